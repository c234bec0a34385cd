"""Names that this corpus uses for one another, which no thesaurus need know.

Adalbertus for Wojciech, Frse for Françoise, a dit name for a surname: couples that agree on their
three other names show the same substitution again and again, where homonyms would show any.
"""

import numpy as np

from lignage.linkage.arrays import NO_ROWS, Ints, firsts, groups, mix, unordered, unpack
from lignage.linkage.blocking import neighbours
from lignage.linkage.partition import Partition

# A substitution counts when this many couples show it, this share of those with the rarer name,
# and this many times more than chance would give.
COUPLES, SHARE, OVER_CHANCE = 2, 0.06, 6


def find_aliases(partition: Partition) -> tuple[Ints, Ints]:
    """Pairs of roots, packed and sorted: for given names, and for surnames."""
    families, lives = partition.families, partition.lives
    halves = (families.husband, families.wife)
    main = [names.roots.codes[half, 0] for names in (lives.given, lives.surname) for half in halves]
    place, nodes = lives.places.codes[families.husband, 0], np.arange(len(families.size))
    seen, borne = [], []
    for at, roots in enumerate(main):
        others = [*main[:at], *main[at + 1 :]]
        # Two names are all that is left where wives have no surname.
        able = (roots >= 0) & (sum(other >= 0 for other in others) >= 2)
        context = (mix(place, *others) >> np.uint64(1)).astype(np.int64)
        context[~able] = -1
        pairs = [(NO_ROWS, NO_ROWS), *neighbours(nodes, [context], families.start, 20, most=1)]
        a, b = (np.concatenate(side) for side in zip(*pairs, strict=True))
        a, b = (rows[roots[a] != roots[b]] for rows in (a, b))
        changes = unordered(roots[a], roots[b])
        seen.append(changes[groups(mix(context[a], changes))[0]])
        borne.append(roots[able][groups(mix(context[able], roots[able]))[0]])
    both = lives.surname.roots.codes[np.concatenate(halves), :2]
    dit = unordered(*both[both[:, 1] >= 0].T)
    given = _recurring(np.concatenate(seen[:2]), np.concatenate(borne[:2]))
    return given, _recurring(np.concatenate([*seen[2:], dit]), np.concatenate(borne[2:]))


def _recurring(changes: Ints, borne: Ints) -> Ints:
    keys = np.sort(changes)
    starts = np.flatnonzero(firsts(keys))
    counts, keys = np.diff(starts, append=len(keys)), keys[starts]
    bearers = np.bincount(borne, minlength=int((keys & 0xFFFFFFFF).max(initial=0)) + 1)
    one, other = (bearers[roots] for roots in unpack(keys))
    chance = 4 * len(changes) * (one / (len(borne) + 1)) * (other / (len(borne) + 1))
    least = np.maximum(SHARE * np.minimum(one, other), OVER_CHANCE * chance)
    return keys[(counts >= COUPLES) & (counts >= least)]
