"""Understand the texts of acts, on every core when there are many."""

import hashlib
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from dataclasses import replace
from functools import cache
from itertools import islice

from lignage.records.errors import LignageError
from lignage.records.staged import Entry
from lignage.sources.isolation import CallFailed
from lignage.workers.crew import cores, local_crew, own_child

FAULT = "not_understood"
"""The detail of an act that made understanding fail. It keeps its text, and has no persons."""

_CHUNK = 100
_WORTH_SPREADING = 1500
"""Fewer acts are done before other processes have loaded the tagger."""
_SECONDS = 3600


def understood(
    entries: Iterable[Entry], expected: int, workers: int | None
) -> Iterator[list[Entry]]:
    """For each entry in turn, its acts: a fused one gives several."""
    waiting = iter(entries)
    chunks = iter(lambda: list(islice(waiting, _CHUNK)), [])
    size = workers or cores()
    if size == 1 or expected < _WORTH_SPREADING:
        for chunk in chunks:
            yield from _understand(chunk)
        return
    under_way: deque[Future[list[list[Entry]]]] = deque()
    with local_crew(size) as crew:
        for chunk in chunks:
            under_way.append(crew.submit(_in_child, chunk))
            if len(under_way) > 2 * size:
                yield from under_way.popleft().result()
        for future in under_way:
            yield from future.result()


@cache
def tagger_version() -> str:
    from lignage.extract.models import SHIPPED

    files = sorted(path for path in (SHIPPED / "tagger").rglob("*") if path.is_file())
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:12]


def _in_child(chunk: list[Entry]) -> list[list[Entry]]:
    try:
        return own_child().call(_understand, chunk, seconds=_SECONDS)
    except CallFailed as failure:
        raise LignageError(
            f"{chunk[0].act.source}: understanding its acts {failure}. Try --workers 1."
        ) from None


def _understand(chunk: list[Entry]) -> list[list[Entry]]:
    from lignage.extract.understanding import understand

    # Ids in a file may be missing or repeated, so acts go through under their ranks.
    ranked = (replace(entry.act, id=str(rank)) for rank, entry in enumerate(chunk))
    try:
        acts = list(understand(ranked))
    except (LignageError, OSError, MemoryError):
        raise
    except Exception as error:  # One strange act must not stop a run of days at every attempt.
        if len(chunk) > 1:
            return [_understand([entry])[0] for entry in chunk]
        details = {**chunk[0].act.details, FAULT: repr(error)}
        return [[replace(chunk[0], act=replace(chunk[0].act, details=details))]]
    found: list[list[Entry]] = [[] for _ in chunk]
    for act in acts:
        rank, dot, part = act.id.partition(".")
        entry = chunk[int(rank)]
        own_id = entry.act.id and entry.act.id + dot + part
        found[int(rank)].append(replace(entry, act=replace(act, id=own_id)))
    return found
