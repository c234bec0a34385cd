"""Decide whether two persons are one: within a sibship, or by name across families."""

from collections.abc import Iterator

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Floats, Ints, Pairs
from lignage.linkage.blocking import gather, neighbours
from lignage.linkage.clues import (
    NOTHING,
    called_dead,
    extend,
    name_bits,
    parents_bits,
    surname_bits,
    trait_bits,
)
from lignage.linkage.grandparents import Grandparents
from lignage.linkage.matching import PersonNodes
from lignage.linkage.partition import Partition
from lignage.linkage.scales import Evidence, Scales, known, student, total
from lignage.linkage.sibships import fertility
from lignage.linkage.spans import STATED
from lignage.linkage.unions import Unions

# Bits that are not learnt. benchmarks/linkage.py shows their effect, and calibration.
# A fertile couple has about this many children of one sex a year.
CHILDREN_A_YEAR = 0.2
# The share of births with no later act in a corpus, which makes each more likely to be the one.
NO_LATER_ACT = 0.25
# The share of a family's children who are really another's, or whose age is far out: where both
# parents are named, and where one is.
MISPLACED = (0.005, 0.1)
HALF_SIBLING = -5.0
# How many times likelier a married person is to be named once more than a stranger is to appear.
LONE_PARENT = 30
# A child lives on after its names are given again; two siblings with one name would both grow up.
NAME_REUSED, LIVING_NAMESAKE = -4.0, 2.5
DIED_SINGLE = -4.0
# How much older people are at a later union than at a first, and the deviation.
LATER_UNION = (13.0, 9.0)
# The years over which siblings are born; and over which to look for a person by name.
SIBSHIP_YEARS, REACH = 20, 32
_MOST_SIBLINGS = 40


class PersonMatcher(PersonNodes):
    def __init__(
        self,
        partition: Partition,
        scales: Scales,
        renamed: Floats,
        grandparents: Grandparents | None,
    ) -> None:
        self.grandparents = grandparents
        self.partition, self.scales, self.renamed = partition, scales, renamed
        self.lives, self.families = partition.lives, partition.families
        self.size = self.lives.size
        self.unions = Unions(partition, scales)

    def kinds(self, a: Ints, b: Ints) -> dict[str, Flags]:
        siblings = self._shared_parents(a, b) > 0
        return {"sibship": siblings, "person": ~siblings}

    def candidates(self) -> Pairs:
        """Siblings; and namesakes too, once there are `grandparents` to judge them by."""
        partition = self.partition
        persons = partition.persons()
        persons = persons[persons < len(partition.corpus.mentions.act)].astype(np.int32)
        alone = self.size[persons] == 1
        role = partition.ties.role[persons]
        copied = partition.corpus.acts.copy[partition.ties.act[persons]] & (role == roles.SUBJECT)
        persons = persons[~(alone & (copied | roles.is_bystander(role)))]
        blocks = [
            self._siblings(persons),
            *([self._namesakes(persons)] if self.grandparents else []),
        ]
        return gather(self._possible(pairs) for block in blocks for pairs in block)

    def _possible(self, pairs: Pairs) -> Pairs:
        a, b = pairs
        births = self.lives.spans.births
        keep = np.flatnonzero(births[a] & births[b] == 0)
        a, b = a[keep], b[keep]
        keep = np.flatnonzero(~self.lives.spans.clash(a, b))
        return a[keep], b[keep]

    def _siblings(self, persons: Ints) -> Iterator[Pairs]:
        children = persons[self.lives.has_parents(persons)]
        family, born = self._family(children), self.lives.spans.born[children]
        fathers, mothers = self.families.husband[family], self.families.wife[family]
        yield from neighbours(children, [fathers], born, 3 * REACH, _MOST_SIBLINGS)
        mothers = np.where(self.unions.remarried(mothers), mothers, -1)
        yield from neighbours(children, [mothers], born, 3 * REACH, _MOST_SIBLINGS)

    def _namesakes(self, persons: Ints) -> Iterator[Pairs]:
        """Persons of one name, of whom one is not firmly placed in a family."""
        lives, most = self.lives, self.partition.settings.candidates
        loose = np.zeros(len(self.size), bool)
        loose[persons] = True
        children = persons[lives.has_parents(persons)]
        loose[children] = self.families.size[self._family(children)] == 1
        row, name = lives.full_names(persons, self.partition.named_after[persons])
        nodes = persons[row]
        born, place = lives.spans.born[nodes], lives.places.codes[nodes, 0]
        for key, depth in (([name, place + 1], most), ([name], most // 4 or 1)):
            for a, b in neighbours(nodes, key, born, REACH, depth):
                keep = loose[a] | loose[b]
                yield a[keep], b[keep]

    def _family(self, persons: Ints) -> Ints:
        return self.families.of_couple[self.lives.parents[persons]]

    def _whole(self, family: Ints) -> Flags:
        """Both parents are named. One name alone may hide two families."""
        last = np.maximum(self.families.husband[family], self.families.wife[family])
        return last < len(self.partition.corpus.mentions.act)

    def _shared_parents(self, a: Ints, b: Ints) -> Ints:
        """2 for the same parents, or one that is the same and one unnamed; 1 for half siblings."""
        families, count = self.families, np.zeros(len(a), np.int8)
        rows = np.flatnonzero(self.lives.has_parents(a) & self.lives.has_parents(b))
        x, y = self._family(a[rows]), self._family(b[rows])
        halves = [(half[x], half[y]) for half in (families.husband, families.wife)]
        same = sum((one == other).astype(np.int8) for one, other in halves)
        blank = len(self.partition.corpus.mentions.act)
        unnamed = np.maximum.reduce([*halves[0], *halves[1]]) >= blank
        count[rows] = np.where((same == 1) & unnamed, 2, same)
        return count

    def clash(self, a: Ints, b: Ints) -> Flags:
        return self.partition.clash(a, b)

    def opposed(self, a: Ints, b: Ints) -> Flags:
        return self.clash(a, b) | (self.unions.bigamous(a, b) & np.asarray(a != b, np.bool_))

    def weigh(self, a: Ints, b: Ints) -> Evidence:
        lives, scales, spans = self.lives, self.scales, self.lives.spans
        shared = self._shared_parents(a, b)
        given = np.full(len(a), NOTHING)
        at_birth = (spans.births[a] | spans.births[b]) > 0
        for scale, these in ((scales.baptismal, at_birth), (scales.given, ~at_birth)):
            given[these] = name_bits(scale, lives.given, a[these], b[these])
        evidence: Evidence = {"given": given, **self._weigh_births(a, b, shared)}
        rows = np.flatnonzero((total(evidence) > -9) | (shared == 0))
        namesakes = (shared[rows] > 0) & (given[rows] > 1)
        namesakes[namesakes] = self._whole(self._family(a[rows[namesakes]]))
        extend(evidence, rows, self._weigh_lives(a[rows], b[rows], namesakes))
        rows = np.flatnonzero(shared == 0)
        x, y = a[rows], b[rows]
        places = lives.places.take(x), lives.places.take(y)
        where = places[0].codes[:, 0], places[1].codes[:, 0]
        strangers = {
            "surname": surname_bits(self.partition, scales, x, y, where),
            "place": np.where(
                at_birth[rows], scales.birthplace.bits(*places), scales.place.bits(*places)
            ),
            "parents": parents_bits(self.partition, scales, x, y),
        }
        if self.grandparents:
            strangers["grandparents"] = self.grandparents.bits(x, y)
        extend(evidence, rows, strangers)
        return evidence

    def _weigh_births(self, a: Ints, b: Ints, shared: Ints) -> Evidence:
        """The other explanation is a person like one of the two, whose birth is not recorded."""
        spans, scales = self.lives.spans, self.scales
        prior = np.full(len(a), -np.log2(scales.persons / 2), np.float32)
        density = scales.age.density(spans, a, b)
        rows, early, late = self.unions.in_order(a, b)
        # An age guessed from a wedding or a child supposes a first union.
        again = (spans.deviation[late] >= STATED) & ~self.unions.lone(late)
        gap = (spans.born[late] - spans.born[early] - LATER_UNION[0])[again]
        density[rows[again]] = np.fmax(student(gap, LATER_UNION[1]), density[rows[again]] - 2)
        age = density + np.float32(np.log2(scales.years))
        # A parent named alone may be plainly someone, though not plainly of which of their unions.
        lone = self.unions.lone(early) != self.unions.lone(late)
        omitted = np.where(spans.sex[early] == roles.FEMALE, *scales.omitted)
        prior[rows[lone]] += np.log2(LONE_PARENT * omitted[lone])

        rows = np.flatnonzero(shared > 0)
        x, y = a[rows], b[rows]
        sharp, vague = np.where(spans.deviation[x] <= spans.deviation[y], (x, y), (y, x))
        years = fertility(self.partition, self._family(sharp))
        before = [
            scales.age.born_before(spans, vague, when)
            for when in (years.start, years.recorded_from, years.recorded_until, years.end)
        ]
        amid, fertile = before[2] - before[1], before[3] - before[0]
        amid_rate, other_rate = scales.unrecorded_births
        missed = np.nan_to_num(amid_rate * amid + other_rate * (fertile - amid), nan=other_rate)
        misplaced = np.where(self._whole(self._family(sharp)), *MISPLACED)
        prior[rows] = np.where(shared[rows] == 1, HALF_SIBLING, 0) - np.log2(
            other_rate * CHILDREN_A_YEAR * SIBSHIP_YEARS * NO_LATER_ACT
        )
        age[rows] = density[rows] + np.log2(SIBSHIP_YEARS * other_rate / (missed + misplaced))
        return {"prior": prior, "age": age}

    def _weigh_lives(self, a: Ints, b: Ints, namesakes: Flags) -> Evidence:
        spans = self.lives.spans
        outlives, single = np.zeros((2, len(a)), bool)
        for one, other in ((a, b), (b, a)):
            renamed = self.renamed[one]
            outlives |= (renamed < spans.alive[other]) & (renamed > spans.alive[one])
            unwed = (spans.deaths[one] > 0) & ~self.unions.married(one)
            single |= unwed & self.lives.has_parents(one) & self.unions.married(other)
        grown = np.minimum(*(spans.alive[one] - spans.born[one] for one in (a, b))) > 12
        course = known(called_dead(spans, a, b)) + known(self.unions.bits(a, b))
        course += DIED_SINGLE * single
        cases = [outlives, namesakes & grown]
        return {
            "name_reused": np.select(cases, [NAME_REUSED, LIVING_NAMESAKE], NOTHING),
            "life_course": np.where(course != 0, course, NOTHING),
            **trait_bits(self.scales, self.lives, a, b),
        }
