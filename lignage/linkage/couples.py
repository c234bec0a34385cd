"""Decide whether two families are one: the same husband with the same wife."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from lignage.linkage.arrays import (
    NO_ROWS,
    Flags,
    Floats,
    Ints,
    Pairs,
    distinct,
    find,
    groups,
    mix,
    unordered,
)
from lignage.linkage.blocking import gather, nearest, neighbours
from lignage.linkage.clues import NOTHING, called_dead, extend, name_bits, parents_bits, trait_bits
from lignage.linkage.families import days, too_close
from lignage.linkage.partition import Partition
from lignage.linkage.scales import Evidence, Scales, known, student, total
from lignage.linkage.settings import DAY
from lignage.linkage.spans import STATED

# Bits that are not learnt. benchmarks/linkage.py shows their effect, and calibration.
# That two acts of one spouse are of one union: while it is known to last, and otherwise.
SAME_UNION_DURING, SAME_UNION = 7.0, 3.5
# More if the other union would have left this one act and no other.
NO_OTHER_ACT = 1.5
# That a couple with these two surnames is not a brother's and a sister's.
NOT_SIBLINGS = 6.5
SHARED_CHILD = 7.0
PREMARITAL, LONG_PREMARITAL, LONG_CHILDBEARING = -5.0, -10.0, -6.0
# Two births are twins'; are close; are possible only if one was baptised late; are impossible.
TWINS, SHORT_INTERVAL, LATE_BAPTISM, IMPOSSIBLE = 1.0, -3.0, -6.0, -100.0
FULL_TERM_DAYS = 290
# The years over which a spouse's birth may fall, given when the union began.
AGE_SPREAD = 18
# Couples are compared when their unions seem to start within this many years.
REACH = 45


class CoupleMatcher:
    def __init__(self, partition: Partition, scales: Scales, waiting: Ints = NO_ROWS) -> None:
        """The couples that are `waiting` are nobody's candidates."""
        self.partition, self.scales = partition, scales
        self.families, self.lives = partition.families, partition.lives
        self.size = self.families.size
        active = np.ones(len(self.size), bool)
        active[self.nodes(waiting)] = False
        self._active, self._blank = active, len(partition.corpus.mentions.act)
        self._with_child = distinct(unordered(*self._sharing_a_child()))

    def nodes(self, handles: Ints) -> Ints:
        return self.families.of_couple[handles]

    def handles(self, nodes: Ints) -> Ints:
        return self.families.couple[nodes]

    def slots(self, nodes: Ints) -> list[Ints]:
        couple, ties = self.handles(nodes), self.partition.ties
        return [ties.husband[couple], ties.wife[couple]]

    def kinds(self, a: Ints, b: Ints) -> dict[str, Flags]:
        return {"couple": np.ones(len(a), bool)}

    def chains(self) -> Pairs:
        """Families with the same four main names in one place, each with the next in time."""
        nodes = np.flatnonzero(self._active).astype(np.int32)
        start = self.families.start[nodes]
        return gather(neighbours(nodes, self._homonyms(nodes), start, REACH, most=1))

    def misdated(self) -> Ints:
        """Handles of births that come too soon after another, where a couple has few such.

        One wrong date would cut a family in two. Two couples of one name collide far more often.
        """
        born, couples = self.families.first_birth, self.partition.couples
        exact = couples.is_birth
        nodes = np.flatnonzero(exact[self.families.couple]).astype(np.int32)
        a, b = gather(neighbours(nodes, self._homonyms(nodes), born[nodes], reach=1, most=1))
        dated = couples.birth_dated[self.handles(a)] & couples.birth_dated[self.handles(b)]
        early = too_close(
            np.abs(days(born[a]) - days(born[b])), dated, self.partition.settings.limits
        )
        odd = np.where(born[a] > born[b], a, b)[early]
        block = groups(mix(*self._homonyms(np.arange(len(born)))))[1]
        allowed = 1 + np.bincount(block, exact[self.families.couple]) // 12
        return self.handles(odd[np.bincount(block[odd])[block[odd]] <= allowed[block[odd]]])

    def birth_chains(self) -> Pairs:
        """The same with only births that follow each other, for names that two couples share."""
        born = self.families.first_birth
        nodes = np.flatnonzero(self._active & ~np.isnan(born)).astype(np.int32)
        return gather(neighbours(nodes, self._homonyms(nodes), born[nodes], reach=3, most=1))

    def _homonyms(self, nodes: Ints) -> list[Ints]:
        return [*(code[nodes] + 1 for code in self._main_names()), self._place(nodes) + 1]

    def candidates(self) -> Pairs:
        """Handles of families with three names in common, or two and a place, or a person."""
        a, b = gather(self._blocks())
        keep = self._active[a] & self._active[b]
        return self.handles(a[keep]), self.handles(b[keep])

    def _blocks(self) -> Iterator[Pairs]:
        families, most = self.families, self.partition.settings.candidates
        nodes: Ints = np.arange(len(self.size), dtype=np.int32)
        names = self._main_names(guessed=True)
        for key in (*combinations(names, 3), [families.husband], [families.wife]):
            yield from neighbours(nodes, key, families.start, REACH, most // 2 or 1)
        yield from neighbours(nodes, names, families.start, REACH, most)
        yield self._sharing_a_child()

        places = self.lives.places.codes[families.husband, :2]
        places[:, 0] = np.maximum(places[:, 0], 0)
        nodes, rank = np.nonzero(places >= 0)
        place = places[nodes, rank]
        his_given, his_surname, her_given, her_surname = (name[nodes] for name in names)
        keys = [[his_given, his_surname, place], [her_given, her_surname, place]]
        keys += [[his_surname, her_surname, place]]
        # Where wives have no surname of their own, one misreading leaves only two names.
        unnamed = np.where(her_surname < 0, place, -1)
        keys += [[his_surname, her_given, unnamed], [his_given, her_given, unnamed]]
        for key in keys:
            yield from neighbours(nodes, key, families.start[nodes], REACH, most // 2 or 1)

        # A parent named alone has only two names, and one may be past guessing.
        start = families.start[nodes]
        for surname, other in ((his_surname, families.wife), (her_surname, families.husband)):
            lone = np.flatnonzero(other[nodes] >= self._blank)
            seekers = nodes[lone], [surname[lone], place[lone]], start[lone]
            if len(lone):
                yield from nearest(seekers, (nodes, [surname, place], start), REACH / 2, most)

    def _main_names(self, guessed: bool = False) -> list[Ints]:
        corpus, lives = self.partition.corpus, self.lives
        return [
            lexicon.guess[names.roots.codes[half, 0]] if guessed else names.roots.codes[half, 0]
            for half in (self.families.husband, self.families.wife)
            for lexicon, names in ((corpus.given, lives.given), (corpus.surnames, lives.surname))
        ]

    def _place(self, nodes: Ints) -> Ints:
        return self.partition.corpus.acts.place[self.partition.ties.act[self.slots(nodes)[0]]]

    def _sharing_a_child(self) -> Pairs:
        children, partition = self.partition.children, self.partition
        named, first = (
            partition.ties.parents[children],
            self.lives.parents[partition.person[children]],
        )
        rows = np.flatnonzero(named != first)
        named, first = self.nodes(named[rows]), self.nodes(first[rows])
        return named[named != first], first[named != first]

    def clash(self, a: Ints, b: Ints) -> Flags:
        families, clash = self.families, self.partition.clash
        apart = np.abs(families.wedding[a] - families.wedding[b])
        broken = apart > 1 + self.partition.settings.limits.wedding_days * DAY
        broken |= clash(families.husband[a], families.husband[b])
        broken |= clash(families.wife[a], families.wife[b])
        return np.asarray(broken & (a != b))

    def opposed(self, a: Ints, b: Ints) -> Flags:
        return self.clash(a, b) | (self._spacing(a, b) <= LATE_BAPTISM)

    def weigh(self, a: Ints, b: Ints) -> Evidence:
        families, lives, scales = self.families, self.lives, self.scales
        husbands = families.husband[a], families.husband[b]
        wives = families.wife[a], families.wife[b]
        places = lives.places.take(husbands[0]), lives.places.take(husbands[1])
        where = places[0].codes[:, 0], places[1].codes[:, 0]
        sizes = (self.size[a] + self.size[b]).astype(np.float32)
        gap = families.start[a] - families.start[b]
        spread = np.minimum(np.hypot(families.deviation[a], families.deviation[b]), 100)
        evidence: Evidence = {
            "prior": np.log2(sizes / np.float32(scales.families / 6)),
            "place": scales.place.bits(*places),
            "dates": student(gap, spread) + np.float32(np.log2(scales.years)),
            **trait_bits(scales, lives, *husbands),
        }
        for spouse, (x, y) in (("husband", husbands), ("wife", wives)):
            evidence[f"{spouse}_given"] = name_bits(scales.given, lives.given, x, y, where)
            evidence[f"{spouse}_surname"] = name_bits(scales.surname, lives.surname, x, y, where)
        # What is left is costlier, and seldom lifts a pair that its names have sunk.
        one_spouse = (husbands[0] == husbands[1]) | (wives[0] == wives[1])
        with_child = find(self._with_child, unordered(a, b)) >= 0
        rows = np.flatnonzero((total(evidence) > -9) | one_spouse | with_child)
        so_far = {key: bits[rows] for key, bits in evidence.items()}
        extend(evidence, rows, self._weigh_lives(a[rows], b[rows], so_far, with_child[rows]))
        return evidence

    def _weigh_lives(self, a: Ints, b: Ints, evidence: Evidence, with_child: Flags) -> Evidence:
        families, spans = self.families, self.lives.spans
        halves = [(half[a], half[b]) for half in (families.husband, families.wife)]
        timing = self._timing(a, b)
        evidence["dates"] += timing
        ages, parents = [], []
        for x, y in halves:
            stated = (np.maximum(spans.deviation[x], spans.deviation[y]) < STATED) & (x != y)
            ages.append(np.full(len(a), NOTHING))
            density = self.scales.age.density(spans, x[stated], y[stated])
            ages[-1][stated] = density + np.log2(AGE_SPREAD)
            parents.append(np.minimum(parents_bits(self.partition, self.scales, x, y), 8))
        personal = {
            "age": _either(*ages),
            "parents": _either(*parents),
            "children": np.where(with_child, np.float32(SHARED_CHILD), NOTHING),
            "spouse": self._omissions(halves),
            "birth_spacing": self._spacing(a, b),
            "life_course": _either(*(called_dead(spans, x, y) for x, y in halves)),
        }
        evidence |= personal
        his, hers = (
            known(evidence[f"{spouse}_given"]) + known(evidence[f"{spouse}_surname"])
            for spouse in ("husband", "wife")
        )
        common = total(
            {key: personal[key] for key in ("children", "spouse", "birth_spacing", "life_course")}
        )
        common += timing + np.minimum(known(evidence["dates"] - timing), 0)
        begun, lasted = families.begun, families.lasted
        during = (begun[a] <= lasted[b] + 1) & (begun[b] <= lasted[a] + 1)
        union = np.where(during, SAME_UNION_DURING, SAME_UNION).astype(np.float32)
        few = np.where(self.size[a] <= self.size[b], a, b)
        stray = (self.size[few] == 1) & np.isnan(families.wedding[few])
        stray &= np.maximum(families.husband[few], families.wife[few]) < self._blank
        union += NO_OTHER_ACT * stray
        # The odds against each family that is not a stranger's: the husband's with another wife,
        # the wife's with another husband, and a brother's with a sister.
        given = known(evidence["husband_given"]) + known(evidence["wife_given"])
        his += known(ages[0]) + known(parents[0])
        hers += known(ages[1]) + known(parents[1])
        near = [
            union + hers,
            union + his,
            NOT_SIBLINGS + NO_OTHER_ACT * stray + given + known(personal["age"]),
        ]
        bits = total(evidence)
        excess = sum(np.exp2(np.minimum(bits - common - odds, 100)) for odds in near)
        evidence["relatives"] = -np.log2(1 + excess, dtype=np.float32)

        for spouse, (x, y) in zip(("husband", "wife"), halves, strict=True):
            rows = np.flatnonzero(x == y)
            unsaid = ("place", "occupation", "residence", "relatives")
            for key in (*unsaid, f"{spouse}_given", f"{spouse}_surname"):
                evidence[key][rows] = NOTHING
            evidence["prior"][rows] = union[rows]
            evidence["dates"][rows] = np.minimum(evidence["dates"][rows], timing[rows])
        return evidence

    def _omissions(self, halves: list[Pairs]) -> Floats:
        blank, bits = len(self.partition.corpus.mentions.act), np.full(len(halves[0][0]), NOTHING)
        for (x, y), omitted in zip(halves, self.scales.omitted, strict=True):
            bits[(x >= blank) != (y >= blank)] = np.log2(omitted)
        return bits

    def _timing(self, a: Ints, b: Ints) -> Floats:
        families = self.families
        early = np.fmax(
            families.wedding[a] - families.first_birth[b],
            families.wedding[b] - families.first_birth[a],
        )
        first = np.fmin(families.first_birth[a], families.first_birth[b])
        last = np.fmax(families.last_birth[a], families.last_birth[b])
        bits = np.where(early > 6, LONG_PREMARITAL, np.where(early > 0.5, PREMARITAL, 0))
        return (bits + np.where(last - first > 28, LONG_CHILDBEARING, 0)).astype(np.float32)

    def _spacing(self, a: Ints, b: Ints) -> Floats:
        limits = self.partition.settings.limits
        pair, gap, dated = self.families.birth_gaps(a, b)
        cases = [
            too_close(gap, dated, limits),
            gap <= limits.twin_days,
            gap < limits.birth_gap_days,
        ]
        weights = [IMPOSSIBLE, TWINS, LATE_BAPTISM, SHORT_INTERVAL]
        bits = np.bincount(pair, np.select([*cases, gap < FULL_TERM_DAYS], weights), len(a))
        return np.where(bits == 0, NOTHING, np.maximum(bits, IMPOSSIBLE)).astype(np.float32)


def _either(first: Floats, second: Floats) -> Floats:
    return np.where(np.isnan(first), second, first + known(second))
