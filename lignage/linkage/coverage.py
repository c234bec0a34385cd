"""How much the registers leave out, which says how much an absence proves."""

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Ints
from lignage.linkage.blocking import neighbours
from lignage.linkage.partition import Partition
from lignage.linkage.sibships import fertility

# In full registers, the married dead for each wedding, and the former spouses.
DEATHS_A_WEDDING, FORMER_SPOUSES_A_WEDDING = 1.2, 0.2


def births(partition: Partition, persons: Ints) -> tuple[float, float]:
    """From children who marry or die with no birth found, amid their siblings' births or not."""
    lives, families = partition.lives, partition.families
    children = persons[lives.has_parents(persons)]
    children = children[(lives.spans.deaths[children] > 0) | (lives.size[children] > 1)]
    family = families.of_couple[lives.parents[children]]
    children, family = (
        rows[~np.isnan(families.first_birth[family])] for rows in (children, family)
    )
    born, unrecorded = lives.spans.born[children], lives.spans.births[children] == 0
    years = fertility(partition, family)
    amid = ~unrecorded | ((born >= years.recorded_from) & (born <= years.recorded_until))
    share = ((unrecorded & amid).sum() + 4) / (amid.sum() + 20)
    years = fertility(partition, np.flatnonzero(~np.isnan(families.first_birth)))
    recorded = float((years.recorded_until - years.recorded_from + 1).sum())
    otherwise = max(float((years.end - years.start + 1).sum()) - recorded, 1)
    expected = amid.sum() * otherwise / max(recorded, 1)
    return float(share), float(np.clip(((~amid).sum() + 8) / (expected + 20), share, 1))


def _for_each_wedding(partition: Partition, kind: int) -> float:
    kinds = partition.ties.kind
    return float((kinds == kind).sum() / ((kinds == roles.AT_WEDDING).sum() + 10))


def deaths(partition: Partition) -> float:
    return max(1 - _for_each_wedding(partition, roles.AS_SPOUSES) / DEATHS_A_WEDDING, 0.15)


def silent_remarriages(partition: Partition) -> float:
    return max(1 - _for_each_wedding(partition, roles.AS_FORMER) / FORMER_SPOUSES_A_WEDDING, 0.15)


def omissions(partition: Partition) -> tuple[float, float]:
    """Whether a missing parent is a clerk's slip, or unknown: as a natural child's father is.

    After a slip, the other parent's name recurs in full couples as often as any parent's does.
    """
    ties, lives, blank = partition.ties, partition.lives, len(partition.corpus.mentions.act)
    rows = np.flatnonzero(partition.couples.is_birth)
    found = []
    for missing, named in ((ties.husband, ties.wife), (ties.wife, ties.husband)):
        lone, parent = missing[rows] >= blank, named[rows]
        key = [names.roots.codes[parent, 0] for names in (lives.given, lives.surname)]
        key.append(lives.places.codes[parent, 0] + 1)
        recurs = np.zeros(len(rows), bool)
        when = partition.couples.event[rows]
        for a, b in neighbours(np.arange(len(rows)), key, when, 3, 1) if lone.any() else ():
            recurs[a[~lone[b]]] = recurs[b[~lone[a]]] = True
        usual = (recurs[~lone].sum() + 1) / ((~lone).sum() + 1)
        ratio = (recurs[lone].sum() + 3 * usual) / (lone.sum() + 5) / usual
        # Some recur by chance, as homonyms; the square discounts them.
        found.append(float(np.clip(ratio**2, 0.02, 1)))
    return found[0], found[1]
