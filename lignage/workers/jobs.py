"""The slow work of a job, which is all done while the database is closed."""

import time
from collections.abc import Callable, Container, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from lignage.db.pages import Register
from lignage.records.errors import LignageError
from lignage.records.page import Page
from lignage.records.staged import Entry
from lignage.sources.aside import SetAside, unreadable
from lignage.sources.copied_rows import is_census
from lignage.sources.formats import read_typed
from lignage.sources.harvest import Harvest
from lignage.sources.source import Source
from lignage.workers.pages import Unread, pictures_of, read_in_rounds
from lignage.workers.request import Progress, Request
from lignage.workers.texts import FAULT, understood

if TYPE_CHECKING:
    from lignage.sources.iiif.manifest import Canvas

Outcome = Page | SetAside

_SAVING_SHARE = 0.1
"""Pages are saved as they finish, unless saving would take more than this share of the time."""
_LONGEST_UNSAVED = 30.0
_MOST_UNSAVED = 500
_ACTS_A_PAGE = 3
_BATCH_ACTS = 200_000
_FEW_FILES = 10


def harvest_files(
    sources: Sequence[Source],
    named: Container[str],
    request: Request,
    progress: Progress,
    refuse: Callable[[Source, LignageError], None],
) -> Iterator[list[tuple[Source, Harvest]]]:
    """Typed files in batches, so that a folder of small ones does not take a transaction each."""
    batch: list[tuple[Source, Harvest]] = []
    acts, due = 0, time.monotonic() + _LONGEST_UNSAVED
    are_many = len(sources) > _FEW_FILES
    for done, source in enumerate(sources):
        if are_many:
            progress("Reading files", done, len(sources))
        try:
            tell = (lambda step, done, total: None) if are_many else progress
            batch.append((source, _harvest_file(source, request, source.path in named, tell)))
        except LignageError as error:
            refuse(source, error)
            continue
        acts += batch[-1][1].count
        if acts >= _BATCH_ACTS or len(batch) >= _MOST_UNSAVED or time.monotonic() > due:
            yield batch
            batch, acts, due = [], 0, time.monotonic() + _LONGEST_UNSAVED
    if batch:
        yield batch


def _harvest_file(source: Source, request: Request, named: bool, progress: Progress) -> Harvest:
    """Read a typed file, and understand those of its acts that are only text."""
    step = f"Reading {Path(source.path).name}"
    harvest = Harvest(source.source, request.options, lambda at, of: progress(step, at, of))
    harvest.named = named
    progress(step, 0, None)
    if source.kind == "text":
        harvest.opening = _opening_score
    if _read_table(source, request.template, harvest):
        harvest.check()
        return harvest
    read_typed(Path(source.path), source.kind, harvest)
    total = len(harvest.texts)
    for done, entries in enumerate(understood(harvest.texts, total, request.workers), 1):
        progress("Understanding acts", done, total)
        for entry in entries:
            _keep(harvest, entry)
    return harvest


def _read_table(source: Source, definition: str | None, harvest: Harvest) -> bool:
    """Whether the file was the typed rows of a table. A Paris census needs no template."""
    path = Path(source.path)
    if not definition and not is_census(path, source.kind):
        return False
    from lignage.extract.tables.template import load_template, template_of
    from lignage.workers.tables import harvest_typed

    template = template_of(definition) if definition else load_template("paris-census")
    return harvest_typed(path, source.kind, template, harvest)


def harvest_register(
    register: Register, pages: Iterable[Page], count: int, typed: set[str], workers: int | None
) -> Harvest:
    """Split `count` pages into acts and understand them. People typed the `typed` sources."""
    harvest = Harvest(register.name)
    if not count:
        return harvest
    from lignage.extract.boundaries import split_acts
    from lignage.workers.tables import Tabulation

    tabulation = Tabulation(harvest, register.place, register.year, register.loose)

    def prose() -> Iterator[Page]:
        for page in pages:
            tabulation.add_page(page)
            yield page
        tabulation.finish()

    hinted = (
        replace(
            act,
            origin="transcribed" if act.source in typed else act.origin,
            place=register.place,
            year=register.year,
        )
        for act in split_acts(prose(), register.loose)
    )
    entries = chain.from_iterable(understood(map(Entry, hinted), _ACTS_A_PAGE * count, workers))
    for position, entry in enumerate(entries):
        _keep(harvest, entry if register.loose else replace(entry, position=position))
    return harvest


def _keep(harvest: Harvest, entry: Entry) -> None:
    if fault := entry.act.details.get(FAULT):
        where = f"row {entry.row}" if entry.row else f"act {entry.act.id}"
        harvest.remark(f"{where} is kept without its persons, after a fault in Lignage: {fault}")
    harvest.keep(entry)


def _opening_score(text: str) -> float:
    from lignage.extract.understanding import opening_score

    return opening_score(text)


def read_unread(
    unread: Unread,
    canvases: Mapping[str, "Canvas"],
    request: Request,
    save: Callable[[list[Outcome]], None],
) -> None:
    """Read pages, and hand them to `save` a few at a time."""
    unsaved: list[Outcome] = []
    due = 0.0
    try:
        with closing(_rounds(unread, canvases, request)) as rounds:
            for finished in rounds:
                unsaved += finished
                start = time.monotonic()
                if unsaved and (start >= due or len(unsaved) >= _MOST_UNSAVED):
                    batch, unsaved = unsaved, []
                    save(batch)
                    end = time.monotonic()
                    due = end + min((end - start) / _SAVING_SHARE, _LONGEST_UNSAVED)
    finally:
        if unsaved:
            save(unsaved)


def _rounds(
    unread: Unread, canvases: Mapping[str, "Canvas"], request: Request
) -> Generator[list[Outcome], None, None]:
    yield from (_transcribed(source) for source, _ in unread if source.kind == "layout")
    if any(source.kind != "layout" for source, _ in unread):
        pictures = pictures_of(unread, canvases, request.cache, request.template)
        yield from read_in_rounds(
            pictures, request.model, request.workers, request.scheduler, request.timeout
        )


def _transcribed(source: Source) -> list[Outcome]:
    from lignage.sources.layout_xml import read_layouts

    try:
        return [replace(page, source=source.source) for page in read_layouts(Path(source.path))]
    except LignageError as error:
        return [unreadable(source.source, 0, error, source.path)]
