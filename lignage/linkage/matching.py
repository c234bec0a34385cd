"""Rounds of linking: score candidates, choose among them, and merge what breaks no rule."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from lignage.linkage.arrays import (
    NO_ROWS,
    Flags,
    Floats,
    Ints,
    Pairs,
    components,
    firsts,
    pack,
    slices,
)
from lignage.linkage.blocking import gather
from lignage.linkage.choosing import choose
from lignage.linkage.partition import Partition
from lignage.linkage.scales import Evidence, total

# A pair under this many bits is neither a link nor a rival, and is forgotten.
HOPELESS_BITS = -5.0
MOST_ROUNDS = 8
# A round that makes fewer links than this for each act leaves the rest to the next pass.
FEW_LINKS = 0.005
_PAIRS_AT_ONCE, _THREADS = 50_000, 4


class Matcher(Protocol):
    """Compares nodes, which are families or persons, as the partition now stands."""

    size: Ints

    def nodes(self, handles: Ints) -> Ints:
        """A handle names a node in a way that outlasts merges."""

    def handles(self, nodes: Ints) -> Ints: ...

    def clash(self, a: Ints, b: Ints) -> Flags: ...

    def opposed(self, a: Ints, b: Ints) -> Flags:
        """Whether a third node can be at most one of the two, unless they match each other."""

    def weigh(self, a: Ints, b: Ints) -> Evidence: ...

    def slots(self, nodes: Ints) -> list[Ints]:
        """The slots that stand for nodes: a husband's and a wife's, or one."""

    def kinds(self, a: Ints, b: Ints) -> dict[str, Flags]: ...


class PersonNodes:
    """For matchers whose nodes are persons, and whose handles are any of their slots."""

    partition: Partition

    def nodes(self, handles: Ints) -> Ints:
        return self.partition.person[handles]

    def handles(self, nodes: Ints) -> Ints:
        return nodes

    def slots(self, nodes: Ints) -> list[Ints]:
        return [nodes]


@dataclass(frozen=True, slots=True)
class Verdicts:
    """Pairs of slots that were linked, or nearly."""

    kind: str
    slot: Ints
    other: Ints
    bits: Floats
    evidence: Evidence
    rival: Ints | None = None


@dataclass(slots=True)
class Journal:
    links: list[Verdicts] = field(default_factory=list)
    doubts: list[Verdicts] = field(default_factory=list)


def bits_of(probability: float) -> float:
    return float(np.log2(probability / (1 - probability)))


def scored(matcher: Matcher, a: Ints, b: Ints, floor: float) -> tuple[Ints, Ints, Evidence]:
    """The pairs that break no rule and reach `floor` bits, with their evidence."""

    def score(part: slice) -> tuple[Ints, Ints, Evidence]:
        x, y = a[part], b[part]
        possible = ~matcher.clash(x, y)
        x, y = x[possible], y[possible]
        evidence = matcher.weigh(x, y)
        keep = np.flatnonzero(total(evidence) >= floor)
        return x[keep], y[keep], _taken(evidence, keep)

    # numpy lets go of the interpreter for most of this work.
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _THREADS)) as pool:
        parts = list(pool.map(score, slices(max(len(a), 1), _PAIRS_AT_ONCE)))
    evidence = {key: np.concatenate([p[2].pop(key) for p in parts]) for key in list(parts[0][2])}
    return np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts]), evidence


def link_chains(
    partition: Partition, matcher: Matcher, pairs: Pairs, floor: float, journal: Journal
) -> None:
    """Merge chains of nodes that are sure at each step, unless a chain breaks a rule as a whole."""
    a, b, evidence = scored(matcher, *pairs, floor)
    _merge(partition, matcher, a, b, evidence, journal, salvage=False)


def link_in_rounds(
    partition: Partition,
    matcher_now: Callable[[], Matcher],
    handles: Pairs,
    accept: float,
    journal: Journal,
    review: float | None = None,
) -> None:
    """Link candidates until none reaches `accept`; then note as doubts those that reach `review`.

    Candidates are distinct and sorted.
    """
    matcher = matcher_now()
    pairs = scored(matcher, matcher.nodes(handles[0]), matcher.nodes(handles[1]), HOPELESS_BITS)
    few, done = FEW_LINKS * len(partition.corpus.acts.row), False
    for left in range(MOST_ROUNDS, -1, -1):
        a, b, all_evidence = pairs
        if not len(a):
            return
        choices = choose(a, b, total(all_evidence), matcher.size, matcher.opposed)
        evidence = _taken(all_evidence, choices.pair)
        evidence["rivals"] = np.where(choices.rival_bits < -0.01, choices.rival_bits, np.nan)
        bits, x, y = total(evidence), a[choices.pair], b[choices.pair]
        sure = np.flatnonzero(bits >= bits_of(accept))
        if not len(sure) or not left or done:
            break
        keep = np.ones(len(a), bool)
        refused = _merge(partition, matcher, x[sure], y[sure], _taken(evidence, sure), journal)
        keep[choices.pair[sure[refused]]] = False
        if review is None and len(sure) < few:
            return
        done = len(sure) < few / 20
        handles = matcher.handles(a[keep]), matcher.handles(b[keep])
        matcher = matcher_now()
        pairs = _rescored(partition, matcher, handles, _taken(all_evidence, np.flatnonzero(keep)))
    if review is not None:
        rows = np.flatnonzero(bits >= bits_of(review))
        evidence, rival = _taken(evidence, rows), choices.rival[rows]
        journal.doubts += _doubts(partition, matcher, x[rows], y[rows], evidence, rival)


def _rescored(
    partition: Partition, matcher: Matcher, handles: Pairs, evidence: Evidence
) -> tuple[Ints, Ints, Evidence]:
    """The pairs after a merge, of which only those that it touched are weighed again."""
    a, b = matcher.nodes(handles[0]), matcher.nodes(handles[1])
    slots = [*matcher.slots(a), *matcher.slots(b)]
    touched = np.logical_or.reduce([partition.changed[partition.person[rows]] for rows in slots])
    x, y, fresh = scored(matcher, *gather([(a[touched], b[touched])]), HOPELESS_BITS)
    a, b = np.concatenate([a[~touched], x]), np.concatenate([b[~touched], y])
    order = np.argsort(pack(a, b), kind="stable")
    merged = {key: np.concatenate([bits[~touched], fresh[key]]) for key, bits in evidence.items()}
    return a[order], b[order], _taken(merged, order)


def _taken(evidence: Evidence, rows: Ints) -> Evidence:
    return {key: bits[rows] for key, bits in evidence.items()}


def _merge(
    partition: Partition,
    matcher: Matcher,
    a: Ints,
    b: Ints,
    evidence: Evidence,
    journal: Journal,
    salvage: bool = True,
) -> Ints:
    """Merge pairs, and return the rows of those that break a rule on their own.

    Where several break one together, `salvage` keeps the best and leaves the rest for later.
    """
    first, second = (np.stack(matcher.slots(nodes)) for nodes in (a, b))
    mine, theirs = partition.person[first], partition.person[second]
    bits, rows, refused = total(evidence), np.arange(len(a)), [NO_ROWS]
    while len(rows):
        trial = partition.trial(mine[:, rows].ravel(), theirs[:, rows].ravel())
        objected = partition.objections(trial)[mine[:, rows]].any(axis=0)
        if not objected.any():
            kinds = matcher.kinds(a[rows], b[rows])
            for kind, chosen in kinds.items():
                kept = rows[chosen]
                slots = first[:, kept], second[:, kept]
                journal.links += _verdicts(partition, kind, *slots, _taken(evidence, kept))
            partition.commit(trial)
            break
        guilty, rows = rows[objected], rows[~objected]
        if salvage:
            # Pairs are tangled when they share a person, as husband or as wife.
            ends = np.concatenate([mine[:, guilty], theirs[:, guilty]])
            persons, label = components(np.tile(ends[0], len(ends)), ends.ravel())
            tangle = label[np.searchsorted(persons, ends[0])]
            order = np.lexsort((-bits[guilty], tangle))
            guilty, tangle = guilty[order], tangle[order]
            alone = firsts(tangle) & firsts(tangle[::-1])[::-1]
            refused.append(guilty[alone])
            rows = np.sort(np.concatenate([rows, guilty[firsts(tangle) & ~alone]]))
    return np.concatenate(refused)


def _named(partition: Partition, slots: Ints) -> Ints:
    """For a blank, the first mention of its person; -1 if there is none."""
    count = len(partition.corpus.mentions.act)
    slots = np.where(slots < count, slots, partition.person[slots])
    return np.where(slots < count, slots, -1)


def _verdicts(
    partition: Partition, kind: str, first: Ints, second: Ints, evidence: Evidence
) -> list[Verdicts]:
    """The later mention comes first, as the one that joins a person."""
    bits, found = total(evidence), []
    said = {key: piece for key, piece in evidence.items() if not np.isnan(piece).all()}
    for one, other in zip(_named(partition, first), _named(partition, second), strict=True):
        rows = np.flatnonzero(
            (one >= 0) & (other >= 0) & (partition.person[one] != partition.person[other])
        )
        one, other = one[rows], other[rows]
        pieces = {key: piece[rows].astype(np.float16) for key, piece in said.items()}
        found.append(
            Verdicts(kind, np.maximum(one, other), np.minimum(one, other), bits[rows], pieces)
        )
    return found


def _doubts(
    partition: Partition, matcher: Matcher, a: Ints, b: Ints, evidence: Evidence, rival: Ints
) -> list[Verdicts]:
    """One doubt for a pair of couples: on the husband, or on the wife if he is not in question."""
    small, large = np.where(matcher.size[a] <= matcher.size[b], (a, b), (b, a))
    one, other, third = (
        _named(partition, np.stack(matcher.slots(nodes))) for nodes in (small, large, rival)
    )
    open_ = (one >= 0) & (other >= 0) & (partition.person[one] != partition.person[other])
    side = open_.argmax(axis=0), np.arange(len(a))
    one, other, third = one[side], other[side], np.where(rival >= 0, third[side], -1)
    bits, found = total(evidence), []
    for kind, chosen in matcher.kinds(a, b).items():
        rows = np.flatnonzero(chosen & open_.any(axis=0))
        pieces = _taken(evidence, rows)
        found.append(Verdicts(kind, one[rows], other[rows], bits[rows], pieces, third[rows]))
    return found
