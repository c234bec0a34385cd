"""Children named after their grandparents: a custom in some places, and then a clue to parents."""

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Floats, Ints, distinct, find, pack
from lignage.linkage.clues import NOTHING
from lignage.linkage.partition import Partition
from lignage.linkage.rarity import NameRarity
from lignage.linkage.scales import known

# Each child of the right sex leaves this chance that the name is still to be given.
STILL_TO_COME = 0.5
_SAMPLE = 20_000


class Grandparents:
    """Made once a pass: a person who has since joined another keeps what their own row held."""

    def __init__(self, partition: Partition, rarity: NameRarity) -> None:
        self.partition, self.rarity = partition, rarity
        lives, families, persons = partition.lives, partition.families, partition.persons()
        children = persons[lives.has_parents(persons)]
        family = families.of_couple[lives.parents[children]]
        parents = np.concatenate([families.husband[family], families.wife[family]])
        names = np.tile(lives.given.roots.take(children).majors()[:, :2], (2, 1))
        rows, rank = np.nonzero(names >= 0)
        self._borne = distinct(pack(parents[rows], names[rows, rank]))
        sex = np.tile(lives.spans.sex[children], 2)
        self._children = {
            one: np.minimum(np.bincount(parents[sex == one], minlength=len(lives.size)), 12).astype(
                np.int8
            )
            for one in (roles.MALE, roles.FEMALE)
        }
        sample = children[:: len(children) // _SAMPLE + 1]
        self.custom = {sex: self._learn(sample, sex) for sex in self._children}
        """How often a grandparent's name is handed down, beyond chance."""

    def bits(self, a: Ints, b: Ints) -> Floats:
        """For the children of one of each pair against the parents of the other."""
        lives, bits = self.partition.lives, np.full(len(a), NOTHING)
        for parent, child in ((a, b), (b, a)):
            rows = np.flatnonzero(lives.has_parents(child) & ~lives.has_parents(parent))
            for sex, custom in self.custom.items():
                judged, borne, chance, due = self._compare(parent[rows], child[rows], sex)
                odds = np.where(borne, 1 + custom * due * (1 / chance - 1), 1 - custom * due)
                if custom:
                    bits[rows[judged]] = known(bits[rows[judged]]) + np.log2(odds)
        return bits

    def _compare(self, parent: Ints, child: Ints, sex: int) -> tuple[Flags, Flags, Floats, Floats]:
        """Which pairs can be judged; if the name is borne, its chance of that, and of being due."""
        lives, ties = self.partition.lives, self.partition.ties
        half = ties.husband if sex == roles.MALE else ties.wife
        name = lives.given.roots.codes[self.partition.person[half[lives.parents[child]]], 0]
        count = self._children[sex][parent]
        judged = (name >= 0) & (count > 0)
        name, count = name[judged], count[judged]
        chance = 1 - (1 - np.minimum(self.rarity.of_root[name], 0.9)) ** count
        borne = find(self._borne, pack(parent[judged], name)) >= 0
        return judged, borne, np.maximum(chance, 0.01), 1 - STILL_TO_COME**count

    def _learn(self, persons: Ints, sex: int) -> float:
        _, borne, chance, due = self._compare(persons, persons, sex)
        custom = (borne - chance).sum() / ((due * (1 - chance)).sum() + 30)
        return float(min(custom, 0.9)) if custom > 0.05 else 0.0
