"""From scored pairs to probabilities: candidates that cannot all be right share theirs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lignage.linkage.arrays import (
    Flags,
    Floats,
    Ints,
    find,
    greatest,
    pack,
    ranks,
    spread,
    stable_order,
    unordered,
)

# Each node's best few candidates are weighed against each other.
RIVALS = 6
# Two candidates that score this much with each other may well both be right.
COMPATIBLE_BITS = -2.0
_MOST_BITS = 100


@dataclass(frozen=True, slots=True)
class Choices:
    """The best pair of each node that has no better one with a smaller node."""

    pair: Ints
    rival_bits: Floats
    """What rivals take from the pair's bits."""
    rival: Ints
    """The strongest rival's node, or -1."""


def choose(
    a: Ints, b: Ints, bits: Floats, size: Ints, clash: Callable[[Ints, Ints], Flags]
) -> Choices:
    """Pairs are distinct and sorted, with `a` below `b`.

    A rival counts for less if it has a good match of its own elsewhere. So the deaths and marriages
    of a sibship are assigned jointly: this is belief propagation for a matching, stopped after an
    even number of steps, where it errs on the side of doubt.
    """
    count = len(a)
    node, other = np.concatenate([a, b]), np.concatenate([b, a])
    coarse = np.rint((_MOST_BITS - np.clip(bits, -_MOST_BITS, _MOST_BITS)) * 1024).astype(np.int64)
    ends = stable_order(pack(node, np.tile(coarse, 2)))
    rank = ranks(node[ends])
    ends, rank = ends[rank < RIVALS], rank[rank < RIVALS]
    best = ends[rank == 0]
    chosen = np.zeros(count, bool)
    chosen[best[size[node[best]] <= size[other[best]]] % count] = True

    later, earlier = spread(np.arange(len(ends)) - rank, rank)
    first, second = ends[earlier], ends[later]
    x, y = other[first], other[second]
    between = find(pack(a, b), unordered(x, y))
    open_ = (between < 0) | (bits[between] < COMPATIBLE_BITS)
    first, second, x, y = first[open_], second[open_], x[open_], y[open_]
    # Two stray mentions may each belong to a large family, however unlike each other they are.
    opposed = size[node[first]] <= np.minimum(size[x], size[y])
    rest = np.flatnonzero(~opposed)
    opposed[rest] = clash(x[rest], y[rest])
    end = np.concatenate([first[opposed], second[opposed]])
    against = np.concatenate([second[opposed], first[opposed]])

    odds = np.tile(np.exp2(np.minimum(bits, _MOST_BITS).astype(float)), 2)
    claim = odds
    for _ in range(2):
        claim = odds / (1 + np.roll(np.bincount(end, claim[against], 2 * count), count))
    pair, force = end % count, claim[against]
    strongest = force == greatest(force, pair, count)[pair]
    rival = greatest(other[against[strongest]], pair[strongest], count, -1)
    taken = -np.log2(1 + np.bincount(pair, force, count))
    # A pair beyond a node's best few was not weighed against them there, and waits its turn.
    weighed = np.bincount(ends % count, minlength=count) == 2
    crowded = np.flatnonzero(chosen & ~weighed)
    chosen[crowded] = _stands_alone(crowded, a, b, other[ends], node[ends], size, clash)
    rows = np.flatnonzero(chosen)
    return Choices(rows, taken[rows].astype(np.float32), rival[rows])


def _stands_alone(
    pairs: Ints,
    a: Ints,
    b: Ints,
    others: Ints,
    nodes: Ints,
    size: Ints,
    clash: Callable[[Ints, Ints], Flags],
) -> Flags:
    """Whether the smaller node of each pair clashes with none of the larger one's best."""
    small, large = np.where(
        size[a[pairs]] <= size[b[pairs]], (a[pairs], b[pairs]), (b[pairs], a[pairs])
    )
    start = np.searchsorted(nodes, large)
    pair, at = spread(start, np.searchsorted(nodes, large, side="right") - start)
    return ~np.bincount(pair, clash(small[pair], others[at]), len(pairs)).astype(bool)
