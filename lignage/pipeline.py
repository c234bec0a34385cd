"""The stages, in order: the one place that joins them to the database.

Each step commits on its own and notes what is left to do, so a job that is killed at any moment
is carried on by the same call.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Unpack

from duckdb import DuckDBPyConnection

from lignage.db import catalogue, decisions, pages, runs, staging, tabular, waiting
from lignage.db.catalogue import Holding
from lignage.db.connection import is_absent, job, reading, writing
from lignage.db.runs import Summary
from lignage.records.errors import LignageError
from lignage.records.page import Page
from lignage.sources.aside import SetAside
from lignage.sources.harvest import NotActs
from lignage.sources.reconciling import Plan, reconcile
from lignage.sources.source import Source
from lignage.sources.survey import Survey, survey
from lignage.workers.jobs import Outcome, harvest_files, harvest_register, read_unread
from lignage.workers.request import Progress, Reading, Request, check_linkage, check_request
from lignage.workers.scans import list_names
from lignage.workers.texts import tagger_version

Location = Path | str

_PATIENCE = 600.0
"""Seconds that a job under way waits for a reader to let go, rather than stop."""
_PAGES_AT_ONCE = 200
_NO_TABLE = "has no table that fits the template, and was read as running text."


def run(
    inputs: Location | Iterable[Location],
    db: Location,
    *,
    method: str = "families",
    settings: Location | None = None,
    progress: Progress | None = None,
    **options: Unpack[Reading],
) -> Summary:
    """Add files, folders and IIIF manifests to the database `db`, then standardise and link.

    Inputs that it already holds are skipped, and a changed one replaces its own acts. Bad rows,
    unreadable pages and refused files are listed in the summary while the rest go in; if nothing
    can go in, LignageError is raised. The options are those of `lignage run`.
    """
    linkage = check_linkage(method, settings)
    with _job(db, progress) as work:
        work.extract("run", inputs, options, **linkage)
        work.link(method, settings)
    return work.summary


def extract(
    inputs: Location | Iterable[Location],
    db: Location,
    *,
    progress: Progress | None = None,
    **options: Unpack[Reading],
) -> Summary:
    """Add inputs to the staging tables of `db`, as `run` does, and stop there."""
    with _job(db, progress) as work:
        work.extract("extract", inputs, options)
        with work.write() as connection:
            work.finish(connection)
    return work.summary


def standardize(db: Location, *, progress: Progress | None = None) -> Summary:
    """Standardise every act of `db` and give it a status, with the user's corrections."""
    with _job(db, progress) as work:
        work.resume("standardize")
        with work.write() as connection:
            work.standardize(connection)
            work.finish(connection)
    return work.summary


def link(
    db: Location,
    *,
    method: str = "families",
    settings: Location | None = None,
    progress: Progress | None = None,
) -> Summary:
    """Link the mentions of `db` into persons and families.

    It standardises first, so that every decision and every change to the thesaurus counts.
    """
    linkage = check_linkage(method, settings)
    with _job(db, progress) as work:
        work.resume("link", **linkage)
        work.link(method, settings)
    return work.summary


def list_sources(db: Location) -> list[Holding]:
    """The typed files and the registers of pages that `db` holds."""
    with reading(db) as connection:
        return catalogue.holdings(connection)


def list_set_aside(db: Location) -> list[SetAside]:
    """The rows and pages that could not be read, each with its reason."""
    with reading(db) as connection:
        return catalogue.set_aside(connection)


def remove_sources(
    names: Location | Iterable[Location], db: Location, *, progress: Progress | None = None
) -> Summary:
    """Take files, folders or manifests out of `db` with their acts, and link what remains.

    Decisions are kept, and bind again if the same acts come back.
    """
    names = list_names(names)
    with _job(db, progress) as work:
        with writing(db) as connection:
            doomed = [one for name in names for one in catalogue.named(connection, name)]
            method, settings = runs.last_linkage(connection)
            linkage = check_linkage(method, settings)
            runs.begin(connection, "sources remove", {"sources": ", ".join(names), **linkage}, {})
            catalogue.forget(connection, doomed)
        work.split_registers()
        work.link(method, settings)
    return work.summary


@contextmanager
def _job(db: Location, progress: Progress | None) -> Iterator["_Job"]:
    with job(Path(db)):
        yield _Job(Path(db), progress or (lambda step, done, total: None))


@dataclass(slots=True)
class _Job:
    db: Path
    progress: Progress
    summary: Summary = field(default_factory=Summary)

    def write(self) -> AbstractContextManager[DuckDBPyConnection]:
        return writing(self.db, _PATIENCE)

    def extract(
        self, command: str, inputs: Location | Iterable[Location], options: Reading, **rest: object
    ) -> None:
        request, inputs = check_request(self.db, options), list_names(inputs)
        is_new = is_absent(self.db)
        known = []
        if not is_new:
            with reading(self.db) as connection:
                known = catalogue.known_sources(connection)
        self.progress("Looking at the inputs", 0, None)
        found = survey(inputs, request.cache, self.db, bool(request.template))
        plan = reconcile(
            found,
            known,
            self.db.resolve().parent,
            request.timeout,
            lambda done, total: self.progress("Looking at the inputs", done, total),
        )
        models = _write_recipes(plan, request)
        self.summary.ignored += found.strays + plan.copies
        with writing(self.db, create=True) as connection:
            runs.begin(
                connection, command, {"inputs": ", ".join(inputs), **options, **rest}, models
            )
            unread = _enrol(connection, plan, request)
        held = self._take_files(plan, found, request)
        self._read_pages(unread, found, request)
        self.split_registers(request.workers)
        names = [source.source for source, _ in plan.sources]
        with reading(self.db, _PATIENCE) as connection:
            self.summary.set_aside = catalogue.set_aside(connection, names)
        paged = sum(source.frames or 0 for source, _ in plan.sources)
        read_before = paged - sum(len(frames) for _, frames in unread)
        if plan.sources and not (held or read_before or self.summary.pages_read):
            if is_new:
                self.db.resolve().unlink()
            raise _nothing_read(self.summary)

    def resume(self, command: str, **settings: object) -> None:
        with writing(self.db) as connection:
            runs.begin(connection, command, settings, {})
        self.split_registers()

    def _take_files(self, plan: Plan, found: Survey, request: Request) -> int:
        """How many of the typed files the database now holds."""
        typed = [(source, old) for source, old in plan.sources if source.frames is None]
        changed = [source for source, old in typed if not old or old.edition != source.edition]
        wanted = found.named | {source.path for source, old in typed if old}
        held = self.summary.unchanged = len(typed) - len(changed)

        def refuse(source: Source, error: LignageError) -> None:
            is_stray = isinstance(error, NotActs) and source.path not in wanted
            (self.summary.ignored if is_stray else self.summary.refused).append(str(error))

        for batch in harvest_files(changed, wanted, request, self.progress, refuse):
            self.progress("Storing acts", 0, None)
            tables = {source.source: harvest.table() for source, harvest in batch}
            bad_rows = [row for _, harvest in batch for row in harvest.set_aside]
            with self.write() as connection:
                catalogue.record(connection, [source for source, _ in batch])
                catalogue.set_rows_aside(connection, list(tables), bad_rows)
                staging.replace_acts(connection, tables)
                tabular.replace_rows(connection, [harvest for _, harvest in batch])
                if any(harvest.texts for _, harvest in batch):
                    runs.add_model(connection, "tagger", tagger_version())
                repeats = staging.repeated(connection, list(tables))
            self.summary.remarks += [text for _, harvest in batch for text in harvest.remarks]
            self.summary.remarks += [
                f"{name}: {count:,} of its acts are also in {other}, and now count twice. "
                "`lignage sources remove` takes one of the two out."
                for name, other, count in repeats
            ]
            held += len(batch)
        return held

    def _read_pages(
        self, unread: Sequence[tuple[Source, list[int]]], found: Survey, request: Request
    ) -> None:
        editions = {source.source: source.edition for source, _ in unread}
        total, done = sum(len(frames) for _, frames in unread), 0

        def save(outcomes: list[Outcome]) -> None:
            nonlocal done
            read = [page for page in outcomes if isinstance(page, Page)]
            failed = [failure for failure in outcomes if isinstance(failure, SetAside)]
            with self.write() as connection:
                pages.save_pages(connection, read, editions)
                catalogue.set_pages_aside(connection, failed)
            self.summary.pages_read += len(read)
            self.summary.ignored += [
                str(SetAside(page.source, _NO_TABLE, frame=page.frame))
                for page in read
                if request.template and page.kind != "table"
            ]
            done += len(outcomes)
            self.progress("Reading pages", done, total)

        if unread:
            self.progress("Reading pages", 0, total)
            read_unread(unread, found.canvases, request, save)

    def split_registers(self, workers: int | None = None) -> None:
        """Make the acts of each register whose pages have changed."""
        # Lines may have been corrected in the explorer while the database was held.
        waiting.settle(self.db, _PATIENCE)
        with reading(self.db, _PATIENCE) as connection:
            stale = pages.stale_registers(connection)
            listed = [catalogue.pages_of(connection, register.name) for register, _ in stale]
        total, done = sum(map(len, listed)), 0

        def stored(keys: list[pages.PageKey]) -> Iterator[Page]:
            nonlocal done
            for start in range(0, len(keys), _PAGES_AT_ONCE):
                with reading(self.db, _PATIENCE) as connection:
                    batch = pages.read_pages(connection, keys[start : start + _PAGES_AT_ONCE])
                    batch = [decisions.corrected_page(connection, page) for page in batch]
                for page in batch:
                    self.progress("Finding acts", done, total)
                    done += 1
                    yield page

        for (register, corrections), its_pages in zip(stale, listed, strict=True):
            keys = [(source.source, frame) for source, frame in its_pages]
            typed = {source.source for source, _ in its_pages if source.kind == "layout"}
            harvest = harvest_register(register, stored(keys), len(keys), typed, workers)
            self.summary.remarks += harvest.remarks
            with self.write() as connection:
                staging.replace_acts(connection, {register.name: harvest.table()})
                tabular.replace_rows(connection, [harvest])
                if keys:
                    runs.add_model(connection, "tagger", tagger_version())
                pages.mark_fresh(connection, register.name, corrections)

    def standardize(self, connection: DuckDBPyConnection) -> None:
        from lignage.db.standardizing import restandardize

        self.progress("Standardising", 0, None)
        restandardize(connection)

    def link(self, method: str, settings: Location | None) -> None:
        from lignage.db.linking import relink

        with self.write() as connection:
            self.standardize(connection)
            self.progress("Linking", 0, None)
            relink(connection, method, Path(settings) if settings else None)
            tabular.link_members(connection)
            self.finish(connection)

    def finish(self, connection: DuckDBPyConnection) -> None:
        runs.finish(connection)
        runs.count(connection, self.summary)


def _write_recipes(plan: Plan, request: Request) -> dict[str, str]:
    """Say how each source is to be read. Returns the versions of the models that this needs."""
    models: dict[str, str] = {}
    if request.model or any(source.kind in ("image", "iiif") for source, _ in plan.sources):
        from lignage.extract.models import model_versions

        models = model_versions(request.model, dates="danish-date" in (request.template or ""))
        if request.template:
            models["template"] = tabular.digest_of(request.template)
    for source, _ in plan.sources:
        if source.frames is None:
            source.recipe = request.recipe(source)
        elif source.kind != "layout":
            source.recipe = " ".join(models.values())
    return models


def _enrol(
    connection: DuckDBPyConnection, plan: Plan, request: Request
) -> list[tuple[Source, list[int]]]:
    """Record the sources of pages, and return the frames that are yet to be read.

    A typed file that is new or changed is recorded later, in one transaction with its acts.
    """
    catalogue.forget(connection, plan.gone)
    paged = [source for source, _ in plan.sources if source.frames is not None]
    options = request.options
    pages.declare_registers(
        connection,
        [
            pages.Register(name, request.loose, options.place, options.year)
            for name in sorted({source.register for source in paged})
        ],
    )
    catalogue.record(
        connection,
        [
            source
            for source, old in plan.sources
            if source != old
            and (source.frames is not None or (old and old.edition == source.edition))
        ],
    )
    catalogue.set_pages_aside(connection, plan.unreadable)
    read = pages.editions_read(connection) if paged else {}
    unread = (
        (
            source,
            sorted(
                set(range(source.frames or 0)) - read.get((source.source, source.edition), set())
            ),
        )
        for source in paged
    )
    return [(source, frames) for source, frames in unread if frames]


def _nothing_read(summary: Summary) -> LignageError:
    faults = [*summary.refused, *map(str, summary.set_aside)] or summary.ignored
    shown = faults if summary.refused else faults[:3]
    more = [f"And {len(faults) - len(shown):,} more."] if len(faults) > len(shown) else []
    return LignageError("\n".join(shown + more))
