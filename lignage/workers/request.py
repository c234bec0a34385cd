"""What a user may say about how their inputs are read."""

import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypedDict

from lignage.records.errors import LignageError
from lignage.sources.decoding import codec
from lignage.sources.harvest import DateOrder, Options
from lignage.sources.source import Source
from lignage.sources.values import YEARS, tidy
from lignage.workers.pages import TIMEOUT

Progress = Callable[[str, int, int | None], None]
"""Told the step under way, how much of it is done, and how much there is if that is known."""


class Reading(TypedDict, total=False):
    """The options of `run` and `extract`, named as on the command line."""

    place: str | None
    year: int | None
    loose: bool
    template: Path | str | None
    model: Path | str | None
    mapping: Path | str | Sequence[Path | str] | None
    dates: DateOrder | None
    encoding: str | None
    cache: Path | str | None
    workers: int | None
    scheduler: str | None
    timeout: float


@dataclass(frozen=True, slots=True)
class Request:
    """The same options, checked and with their defaults."""

    options: Options
    loose: bool
    model: Path | None
    cache: Path
    workers: int | None
    scheduler: str | None
    timeout: float
    template: str | None
    """Its definition."""

    def recipe(self, source: Source) -> str:
        """Changes when a typed file must be read again, although it is the same."""
        options = self.options
        digest = hashlib.sha256(
            repr((options.place, options.year, options.dates, options.encoding)).encode()
        )
        if self.template and source.kind in ("table", "workbook", "text"):
            digest.update(self.template.encode())
        for mapping in options.mappings if source.kind in ("table", "workbook") else ():
            with suppress(OSError):
                digest.update(mapping.read_bytes())
        return digest.hexdigest()[:12]


def check_request(db: Path, reading: Reading) -> Request:
    if unknown := reading.keys() - Reading.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    year, dates, workers = reading.get("year"), reading.get("dates"), reading.get("workers")
    timeout = reading.get("timeout", TIMEOUT)
    for wrong, message in (
        (year is not None and year not in YEARS, f"--year {year}: give four digits, such as 1871."),
        (dates not in (None, "dmy", "mdy"), f"--dates {dates}: give dmy or mdy."),
        (workers is not None and workers < 1, f"--workers {workers}: give 1 or more."),
        (timeout <= 0 or math.isnan(timeout), f"--timeout {timeout}: give a number of seconds."),
    ):
        if wrong:
            raise LignageError(message)
    if encoding := reading.get("encoding"):
        codec(encoding)
    given = reading.get("mapping") or ()
    mappings = tuple(sorted(map(Path, [given] if isinstance(given, str | Path) else given)))
    if mappings:
        from lignage.sources.sheets.mapping import load_mapping

        for mapping in mappings:
            load_mapping(mapping)
    place = tidy((reading.get("place") or "").encode(errors="replace").decode()) or None
    model, template = reading.get("model"), reading.get("template")
    if template is not None:
        from lignage.extract.tables.template import load_template

        template = load_template(template).definition
    return Request(
        options=Options(place, year, dates, encoding, mappings, drafts=db.parent),
        loose=reading.get("loose", False),
        model=Path(model) if model else None,
        cache=Path(reading.get("cache") or f"{db}.images"),
        workers=workers,
        scheduler=reading.get("scheduler"),
        timeout=timeout,
        template=template,
    )


def check_linkage(method: str, settings: Path | str | None) -> dict[str, object]:
    """Called before days of reading, and not after. Returns what to record of the choices."""
    from lignage.linkage.settings import load_settings

    if method not in ("families", "pairwise"):
        raise LignageError(f"--method {method}: give families or pairwise.")
    if not settings:
        return {"method": method}
    usual, given = (dict(_flat(asdict(load_settings(path)))) for path in (None, Path(settings)))
    changed = {name: value for name, value in given.items() if value != usual[name]}
    return {"method": method, "settings": Path(settings).absolute(), **changed}


def _flat(tables: dict[str, Any]) -> Iterator[tuple[str, object]]:
    for name, table in tables.items():
        if isinstance(table, dict):
            yield from ((f"{name}.{key}", value) for key, value in table.items())
        else:
            yield f"linking.{name}", table
