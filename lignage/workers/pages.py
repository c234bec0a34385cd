"""Read pages in worker processes, on this machine's cores or on a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any

from lignage.records.errors import LignageError
from lignage.records.page import Page
from lignage.sources.aside import SetAside, unreadable
from lignage.sources.isolation import CallFailed
from lignage.sources.source import Source
from lignage.workers.crew import Crew, cores, local_crew, own_child

if TYPE_CHECKING:
    from lignage.sources.iiif.manifest import Canvas

TIMEOUT = 300.0
"""Seconds allowed to a page: about a hundred times what one takes."""
_QUEUED_EACH = 3
_MOST_THREADS = 4
_TICK = 0.25


@dataclass(frozen=True, slots=True)
class Picture:
    """A page to read: its name for the user, the file that holds it, and its rank there."""

    source: str
    path: Path
    frame: int = 0
    template: str | None = None
    """The definition of the template, if it may be a table."""
    prose: bool = True
    """Whether it is read as running text if it is no table."""
    threads: int = 1
    """For a table: more than one where there are fewer pages than cores."""


Unread = Sequence[tuple[Source, Sequence[int]]]
"""Sources, each with the frames that are still to be read."""
Reader = Callable[[Picture, Path | None], Page]


def pictures_of(
    unread: Unread,
    canvases: Mapping[str, "Canvas"],
    cache: Path,
    template: str | None,
    prose: bool = True,
) -> Iterator[Picture | SetAside]:
    """Images of IIIF manifests are fetched as they are asked for."""
    spare = cores() // max(sum(len(frames) for _, frames in unread), 1)
    how = template, prose, min(max(spare, 1), _MOST_THREADS)
    for source, frames in unread:
        if source.kind == "image":
            yield from (Picture(source.source, Path(source.path), frame, *how) for frame in frames)
    if remote := [source for source, _ in unread if source.kind == "iiif"]:
        from lignage.sources.iiif.fetching import Fetcher
        from lignage.sources.iiif.images import download

        with Fetcher(cache) as fetcher:
            for source in remote:
                try:
                    yield Picture(source.source, download(canvases[source.path], fetcher), 0, *how)
                except LignageError as error:
                    yield unreadable(source.source, 0, error)


def recognise(picture: Picture, model: Path | None) -> Page:
    from lignage.sources.images import open_picture

    grey = open_picture(picture.path, picture.frame)
    # Only now, so that a file that is no picture is refused without loading the models.
    from lignage.extract.reader import read_page

    if picture.template:
        from lignage.extract.tables.reader import read_table
        from lignage.extract.tables.template import template_of

        form = template_of(picture.template)
        if table := read_table(grey, picture.source, form, picture.frame, model, picture.threads):
            return table
        if not picture.prose:
            return Page(picture.source, grey.shape[1], grey.shape[0], frame=picture.frame)
    return read_page(grey, picture.source, picture.frame, model)


def read_pages(
    pictures: Iterable[Picture],
    *,
    model: Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    timeout: float = TIMEOUT,
) -> Iterator[Page | SetAside]:
    """Each picture's page, or why it could not be read, in the order that they finish."""
    for finished in read_in_rounds(pictures, model, workers, scheduler, timeout):
        yield from finished


def read_in_rounds(
    pictures: Iterable[Picture | SetAside],
    model: Path | None,
    workers: int | None,
    scheduler: str | None,
    timeout: float,
) -> Iterator[list[Page | SetAside]]:
    """What has finished since the last round, several times a second, even if nothing has.

    Only a few pictures are taken ahead of each worker, so memory does not grow with their number.
    """
    waiting = iter(pictures)
    done: SimpleQueue[tuple[Picture, Any]] = SimpleQueue()
    model = model and model.resolve()
    under_way, exhausted = 0, False
    with _hire(workers, scheduler) as crew:
        while under_way or not exhausted:
            finished: list[Page | SetAside] = []
            room = not exhausted and under_way < _QUEUED_EACH * crew.size()
            if room:
                picture = next(waiting, None)
                if picture is None:
                    exhausted = True
                elif isinstance(picture, SetAside):
                    finished.append(picture)
                else:
                    picture = replace(picture, path=picture.path.absolute())
                    future = crew.submit(supervise, recognise, picture, model, timeout)
                    future.add_done_callback(lambda over, of=picture: done.put((of, over)))
                    under_way += 1
            for picture, future in _drain(done, 0 if room else _TICK):
                under_way -= 1
                try:
                    finished.append(crew.result(future))
                except CallFailed as failure:
                    finished.append(_failed(picture, failure))
            yield finished


def _drain(queue: SimpleQueue[tuple[Picture, Any]], seconds: float) -> list[tuple[Picture, Any]]:
    try:
        first = queue.get(timeout=seconds)
    except Empty:
        return []
    return [first, *(queue.get() for _ in range(queue.qsize()))]


def supervise(
    reader: Reader, picture: Picture, model: Path | None, timeout: float
) -> Page | SetAside:
    """Runs in a worker's thread."""
    try:
        page = own_child().call(reader, picture, model, seconds=timeout)
    except LignageError as error:
        return unreadable(picture.source, picture.frame, error, picture.path)
    except CallFailed as failure:
        return _failed(picture, failure)
    return replace(page, image=str(picture.path))


def _failed(picture: Picture, failure: CallFailed) -> SetAside:
    advice = "raise --timeout" if str(failure).startswith("took") else "try it again"
    reason = f"reading it {failure}. Check the file, or {advice}."
    return SetAside(picture.source, reason, frame=picture.frame)


def _hire(workers: int | None, scheduler: str | None) -> AbstractContextManager[Crew]:
    if scheduler is None:
        return local_crew(workers or cores())
    from lignage.workers.cluster import cluster_crew

    return cluster_crew(scheduler)
