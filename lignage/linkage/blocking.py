"""Candidate pairs, counted before they are made, so that no name can exhaust memory."""

from collections.abc import Iterable, Iterator

import numpy as np

from lignage.linkage.arrays import (
    NO_ROWS,
    Floats,
    Hashes,
    Ints,
    Pairs,
    distinct,
    mix,
    slices,
    spread,
    stable_order,
    unordered,
    unpack,
)

# A sort key holds the block's hash above the time, in eighths of a year.
_TIME = np.uint64(0xFFFF)
_TICKS = 8
_YEARS = 4000
_PAIRS_AT_ONCE = 2_000_000

Block = tuple[Ints, Iterable[Ints], Floats]
"""Nodes, the columns of their key, and their dates."""


def neighbours(
    nodes: Ints, key: Iterable[Ints], when: Floats, reach: float, most: int
) -> Iterator[Pairs]:
    """Nodes that share a key and lie within `reach` years, each with at most `most` later ones.

    A node with a missing part of the key joins no block. Undated nodes sort first in theirs, and
    reach any date.
    """
    nodes, keys = _sorted(nodes, key, when)
    after = np.arange(1, len(keys) + 1)
    counts = np.minimum(np.searchsorted(keys, _latest(keys, reach), side="right") - after, most)
    for part in slices(len(keys), _PAIRS_AT_ONCE // most):
        rows, others = spread(after[part], counts[part])
        yield nodes[part][rows], nodes[others]


def nearest(seekers: Block, sought: Block, reach: float, most: int) -> Iterator[Pairs]:
    """Each seeker with at most `most` of those sought on each side of it in time, in its block."""
    (nodes, keys), (others, other_keys) = _sorted(*seekers), _sorted(*sought)
    middle = np.searchsorted(other_keys, keys)
    earliest = keys - np.minimum(keys & _TIME, np.uint64(reach * _TICKS))
    start = np.maximum(np.searchsorted(other_keys, earliest), middle - most)
    end = np.minimum(np.searchsorted(other_keys, _latest(keys, reach), "right"), middle + most)
    for part in slices(len(keys), _PAIRS_AT_ONCE // (2 * most)):
        rows, found = spread(start[part], (end - start)[part])
        yield nodes[part][rows], others[found]


def _sorted(nodes: Ints, key: Iterable[Ints], when: Floats) -> tuple[Ints, Hashes]:
    columns = list(key)
    whole = np.flatnonzero(np.logical_and.reduce([column >= 0 for column in columns]))
    ticks = (np.clip(np.nan_to_num(when[whole]), 0, _YEARS) * _TICKS).astype(np.uint64)
    keys = mix(*(column[whole] for column in columns)) & ~_TIME | ticks
    order = stable_order(keys)
    return nodes[whole[order]], keys[order]


def _latest(keys: Hashes, reach: float) -> Hashes:
    return keys + (np.where(keys & _TIME, reach, _YEARS) * _TICKS).astype(np.uint64)


def gather(batches: Iterable[Pairs]) -> Pairs:
    """The distinct pairs of distinct nodes, the lesser node first, in order."""
    found = [distinct(unordered(a, b)[a != b]) for a, b in batches]
    return unpack(distinct(np.concatenate([NO_ROWS.astype(np.int64), *found])))
