"""Read tabular registers straight to a CSV file, with no database."""

import codecs
import itertools
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import pyarrow as pa

from lignage.export.atomic import whole_file
from lignage.export.spreadsheet import write_rows
from lignage.extract.models import model_versions
from lignage.extract.tables.rows import PageRows
from lignage.extract.tables.template import Template, template_of
from lignage.records.errors import LignageError
from lignage.records.page import Page
from lignage.records.table import BEST_DATES, FAULTS, TableRow, Value
from lignage.sources.aside import SetAside
from lignage.sources.harvest import Harvest
from lignage.sources.source import Source, natural_key
from lignage.sources.survey import Survey, survey
from lignage.workers.pages import Picture, pictures_of, read_in_rounds
from lignage.workers.request import Progress, Reading, Request, check_request
from lignage.workers.scans import frames_in, list_names
from lignage.workers.tables import typed_rows

_BATCH = 2000


@dataclass(slots=True)
class Tables:
    rows: int = 0
    flagged: int = 0
    """Rows with a cell that was rejected, ambiguous or unresolved."""
    passed_over: list[str] = field(default_factory=list)
    """A message for each page that holds no table, and for each typed row that was left out."""
    failed: list[str] = field(default_factory=list)
    """Why each page that could not be read was left out."""


def read_tables(
    images: Path | str | Iterable[Path | str],
    template: Path | str,
    out: Path | str,
    *,
    year: int | None = None,
    loose: bool = False,
    semicolon: bool = False,
    encoding: str | None = None,
    model: Path | str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Tables:
    """Write the rows of scanned or typed tables to the CSV file `out`.

    `template` is the name of a shipped template, or a TOML file. The columns are `source`, `row`,
    the template's, then `flags` and what each cell says as written. The options are those of
    `lignage tables`.
    """
    result, names = Tables(), list_names(images)
    with tempfile.TemporaryDirectory() as cache:
        reading = Reading(template=template, year=year, loose=loose, model=model, cache=cache)
        request = check_request(
            Path(out), {**reading, "encoding": encoding, "workers": workers, "scheduler": scheduler}
        )
        model_versions(request.model)
        form = template_of(request.template or "")
        found = survey(names, request.cache, tables=True)
        if str(Path(out).resolve()) in found.named:
            raise LignageError(f"{out}: is an input, and is not overwritten. Give another name.")
        found.sources.pop(str(Path(out).resolve()), None)
        tell = progress or (lambda step, done, total: None)
        rows = itertools.chain(
            _scanned(found, request, result, tell), _typed(found, form, request, result)
        )
        with whole_file(Path(out)) as draft, tempfile.TemporaryFile() as body:
            for columns in _batches(rows, form, result):
                write_rows(columns, body, semicolon)
            if not result.rows:
                faults = [*result.failed, *result.passed_over][:3]
                raise LignageError("\n".join(faults) or f"{names[0]}: holds no image.")
            _publish(body, draft)
    return result


def _publish(body: BinaryIO, path: Path) -> None:
    """Excel needs a byte order mark for accents. Without any, it would only trouble scripts."""
    body.seek(0)
    is_plain = all(map(bytes.isascii, body))
    body.seek(0)
    with path.open("wb") as file:
        file.write(b"" if is_plain else codecs.BOM_UTF8)
        shutil.copyfileobj(body, file)


def _scanned(
    found: Survey, request: Request, result: Tables, tell: Progress
) -> Iterator[tuple[str, TableRow]]:
    """Each row with the name of its page, in the register's order whichever page is read first."""
    sources = [one for one in found.sources.values() if one.kind in ("image", "iiif")]
    sources.sort(key=lambda one: (natural_key(one.register_path), one.order()))
    unread = [(one, range(one.frames or frames_in(Path(one.path)))) for one in sources]
    wanted = [(one, frame, len(frames)) for one, frames in unread for frame in frames]
    pictures = pictures_of(unread, found.canvases, request.cache, request.template, prose=False)
    register, rows = None, PageRows(request.loose, request.options.year)
    pages = _in_order([(one.source, frame) for one, frame, _ in wanted], pictures, request)
    tell("Reading pages", 0, len(wanted))
    for done, ((source, frame, frames), page) in enumerate(zip(wanted, pages, strict=True), 1):
        its_register = source.path if frames > 1 else source.register_path
        if its_register != register:
            register, rows = its_register, PageRows(request.loose, request.options.year)
        name = source.source + (f"#page={frame + 1}" if frames > 1 else "")
        if isinstance(page, SetAside):
            result.failed.append(str(page))
        elif page.kind != "table":
            result.passed_over.append(f"{name}: has no table that fits the template.")
        else:
            yield from ((name, row) for row in rows.of(page))
        tell("Reading pages", done, len(wanted))


def _in_order(
    keys: Sequence[tuple[str, int]], pictures: Iterable[Picture | SetAside], request: Request
) -> Iterator[Page | SetAside]:
    early: dict[tuple[str, int | None], Page | SetAside] = {}
    at = 0
    options = request.model, request.workers, request.scheduler, request.timeout
    for finished in read_in_rounds(pictures, *options) if keys else ():
        early |= {(page.source, page.frame): page for page in finished}
        while at < len(keys) and keys[at] in early:
            yield early.pop(keys[at])
            at += 1


def _typed(
    found: Survey, template: Template, request: Request, result: Tables
) -> Iterator[tuple[str, TableRow]]:
    typed: list[Source] = [one for one in found.sources.values() if one.frames is None]
    for source in sorted(typed, key=lambda one: natural_key(one.path)):
        harvest = Harvest(source.source, request.options)
        for row, _ in typed_rows(Path(source.path), source.kind, template, harvest):
            harvest.count += 1
            yield source.source, row
        result.passed_over += map(str, harvest.set_aside)
        if not harvest.count and source.path in found.named:
            result.failed.append(
                f"{source.source}: is not an image, nor rows under the template's headers "
                f"({', '.join(column.name for column in template.columns[:4])}...)."
            )


def _batches(
    rows: Iterator[tuple[str, TableRow]], template: Template, result: Tables
) -> Iterator[list[pa.Array]]:
    """The columns of the header, then those of some rows at a time."""
    names = [column.name for column in template.columns]
    guessed = [column.name for column in template.columns if column.kind == "danish-date"]
    fields = {"source": pa.string(), "row": pa.int64(), **dict.fromkeys(names, pa.string())}
    for name, rank in itertools.product(guessed, range(1, BEST_DATES + 1)):
        fields |= {f"{name}_{rank}": pa.string(), f"{name}_{rank}_probability": pa.float64()}
    fields |= dict.fromkeys(("flags", *(f"{name}_written" for name in names)), pa.string())
    schema = pa.schema(fields)

    def record(source: str, row: TableRow) -> dict[str, object]:
        cells: dict[str, object] = {"source": source, "row": row.number}
        faults = [f"{name}:{one.rule}" for name, one in row.values.items() if one.rule in FAULTS]
        result.flagged += bool(faults)
        for name in names:
            value = row.values.get(name, Value())
            written = " ".join(value.written.split()) or None
            cells[name] = value.standard or (written if value.rule == "rejected" else None)
            cells[f"{name}_written"] = written
            for rank, (text, chance) in enumerate(value.alternatives, 1):
                cells |= {f"{name}_{rank}": text, f"{name}_{rank}_probability": chance}
        return cells | {"flags": " ".join(faults) or None}

    yield [pa.array([name]) for name in schema.names]
    while some := [record(*one) for one in itertools.islice(rows, _BATCH)]:
        result.rows += len(some)
        yield pa.RecordBatch.from_pylist(some, schema).columns
