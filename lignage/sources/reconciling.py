"""Set what a survey found against what the database holds: new, changed, moved or a copy."""

import hashlib
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from lignage.records.errors import LignageError
from lignage.sources import limits
from lignage.sources.aside import SetAside, unreadable
from lignage.sources.isolation import CallFailed, Child
from lignage.sources.source import Source, natural_key
from lignage.sources.survey import Survey


@dataclass(slots=True)
class Plan:
    sources: list[tuple[Source, Source | None]] = field(default_factory=list)
    """Each source as it is now, under its lasting name, and as the database last saw it."""
    gone: list[str] = field(default_factory=list)
    """Sources of the database that others now stand for."""
    copies: list[str] = field(default_factory=list)
    unreadable: list[SetAside] = field(default_factory=list)


def reconcile(
    found: Survey,
    known: list[Source],
    home: Path,
    timeout: float,
    advance: Callable[[int, int], None],
) -> Plan:
    """`home` is the database's folder."""
    plan = Plan()
    sources = sorted(found.sources.values(), key=lambda source: natural_key(source.path))
    by_path = {source.path: source for source in known}
    by_relative = {source.relative: source for source in known if source.relative}
    earlier: dict[str, Source] = {}
    for done, source in enumerate(sources):
        advance(done, len(sources))
        old = by_path.get(source.path)
        if source.kind != "iiif":
            with suppress(ValueError):  # Windows has no way from one drive to another.
                source.relative = os.path.relpath(source.path, home)
            if not old and (twin := by_relative.get(source.relative)) and _has_left(twin):
                old = twin
        _digest(source, old)
        if old and (old.frames is None) == (source.frames is None):
            earlier[source.path] = old
    matched = {old.source for old in earlier.values()}
    plan.gone = _replaced(found, (old for old in known if old.source not in matched))
    _drop_copies(plan, sources, earlier, [old for old in known if old.source not in plan.gone])
    with Child() as child:
        names = _Names(known)
        for source, old in plan.sources:
            names.give(source, old)
            if source.frames == 0:
                _count_frames(plan, source, old, child, timeout)
            names.give_register(source, old)
    return plan


def _has_left(source: Source) -> bool:
    return source.kind != "iiif" and not os.path.exists(source.path)


def _digest(source: Source, old: Source | None) -> None:
    source.digest = hashlib.sha256(source.path.encode()).hexdigest()
    # A file that cannot be read is told from others by its path; its reader will say what is wrong.
    if source.kind == "iiif" or not os.path.isfile(source.path):
        return
    with suppress(OSError), open(source.path, "rb") as file:
        state = os.fstat(file.fileno())
        source.stamp = f"{state.st_size} {state.st_mtime_ns} {state.st_ctime_ns}"
        if old and source.kind == "image" and old.stamp == source.stamp:
            source.digest = old.digest
        elif 0 < state.st_size <= _largest(source):
            source.digest = hashlib.file_digest(file, "sha256").hexdigest()


def _largest(source: Source) -> int:
    """A file above its limit is refused without being read through."""
    if source.kind == "image":
        return limits.PICTURE_BYTES if source.frames else limits.VOLUME_BYTES
    return limits.JSON_LINES_BYTES if source.kind == "jsonl" else limits.TEXT_BYTES


def _replaced(found: Survey, unseen: Iterable[Source]) -> list[str]:
    """Pictures transcribed since, files of another kind now, and images gone from a manifest."""
    manifests = {source.register_path for source in found.sources.values() if source.kind == "iiif"}
    return [
        old.source
        for old in unseen
        if old.path in found.superseded
        or old.path in found.sources
        or (old.kind == "iiif" and old.register_path in manifests)
    ]


def _drop_copies(
    plan: Plan, sources: list[Source], earlier: dict[str, Source], known: list[Source]
) -> None:
    """Fill `plan.sources` with one source for each content."""
    matched = {old.source for old in earlier.values()}
    elsewhere = {old.digest: old for old in known if old.source not in matched}
    holders: dict[str, Source] = {}

    def is_unchanged(source: Source) -> bool:
        return source.path in earlier and earlier[source.path].digest == source.digest

    for source in sorted(sources, key=lambda source: not is_unchanged(source)):
        old = earlier.get(source.path)
        holder = holders.get(source.digest)
        if not holder and not is_unchanged(source) and source.digest in elsewhere:
            holder = elsewhere[source.digest]
            if _has_left(holder):
                plan.gone += [old.source] if old else []
                old, holder = holder, None
            else:
                # The copy is as good a reason as the original to finish reading it.
                holders[source.digest] = holder
                if _is_as_recorded(holder):
                    plan.sources.append((replace(holder), holder))
        if holder:
            plan.copies.append(f"{source.source}: is a copy of {holder.source}, and adds nothing.")
            plan.gone += [old.source] if old else []
        else:
            holders[source.digest] = source
            plan.sources.append((source, old))
    plan.sources.sort(key=lambda pair: (natural_key(pair[0].register_path), pair[0].order()))


def _is_as_recorded(source: Source) -> bool:
    now = replace(source)
    _digest(now, source)
    return now.digest == source.digest


def _count_frames(
    plan: Plan, source: Source, old: Source | None, child: Child, timeout: float
) -> None:
    from lignage.sources.images import count_frames

    try:
        if old and old.frames and old.digest == source.digest:
            source.frames = old.frames
        else:
            source.frames = child.call(count_frames, Path(source.path), seconds=timeout)
    except (LignageError, CallFailed) as error:
        cause = error if isinstance(error, LignageError) else Exception(f"opening it {error}.")
        plan.unreadable.append(unreadable(source.source, 0, cause, source.path))


class _Names:
    """Names for sources and registers: as first given, lasting, and never shared."""

    def __init__(self, known: list[Source]) -> None:
        self._taken = {name for source in known for name in (source.source, source.register)}
        self._registers = {source.register_path: source.register for source in known}

    def give(self, source: Source, old: Source | None) -> None:
        source.source = old.source if old else self._free(source.source, source.path)

    def give_register(self, source: Source, old: Source | None) -> None:
        # A volume that can no longer be opened keeps its pages, and so its register.
        was_volume = source.frames == 0 and old and old.register == old.source
        if source.frames is None or source.frames > 1 or was_volume:
            source.register, source.register_path = source.source, source.path
            return
        if source.register_path not in self._registers:
            moved = old and old.register != old.source and not os.path.exists(old.register_path)
            name = old.register if old and moved else None
            self._registers[source.register_path] = name or self._free(
                source.register, source.register_path
            )
        source.register = self._registers[source.register_path]

    def _free(self, name: str, path: str) -> str:
        name = path if name in self._taken else name
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        return name
