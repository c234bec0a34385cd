"""Decide whether two persons are one: within a sibship, or by name across families."""

from collections.abc import Iterator

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Floats, Ints, Pairs, greatest, least, mix
from lignage.linkage.blocking import gather, neighbours
from lignage.linkage.clues import NOTHING, called_dead, name_bits, parents_bits, trait_bits
from lignage.linkage.partition import Partition
from lignage.linkage.scales import Evidence, Scales, known, total

# Bits that are not learnt. benchmarks/linkage.py shows their effect, and calibration.
# A fertile couple has about this many children of one sex a year.
CHILDREN_A_YEAR = 0.2
# The share of births with no later act in a corpus, which makes each more likely to be the one.
NO_LATER_ACT = 0.4
# The share of a family's children born unrecorded, away from the years of its recorded births.
UNRECORDED_OUTSIDE = 0.6
HALF_SIBLING = -5.0
NAME_REUSED = -4.0
DIED_SINGLE = -4.0
# For a second union: the first spouse is known dead; nothing is known; the unions overlap.
WIDOWED, MAYBE_WIDOWED, BIGAMOUS = 0.5, -4.0, -10.0
# The years over which siblings are born; and over which to look for a person by name.
SIBSHIP_YEARS, REACH = 20, 32
_MOST_SIBLINGS = 40


class PersonMatcher:
    def __init__(self, partition: Partition, scales: Scales, renamed: Floats) -> None:
        self.partition, self.scales, self.renamed = partition, scales, renamed
        self.lives, self.families = partition.lives, partition.families
        self.size = self.lives.size
        families, slots = self.families, len(partition.person)
        by_start = np.argsort(families.start, kind="stable").astype(np.int32)
        spouses = np.concatenate([families.husband[by_start], families.wife[by_start]])
        rank = np.tile(np.arange(len(by_start), dtype=np.int32), 2)
        self._by_start = np.append(by_start, np.int32(-1))
        self._first_union = least(rank, spouses, slots, len(by_start))
        self._last_union = greatest(rank, spouses, slots, -1)
        self._begun, self._lasted = families.begun, families.lasted

    def nodes(self, handles: Ints) -> Ints:
        return self.partition.person[handles]

    def handles(self, nodes: Ints) -> Ints:
        return nodes

    def slots(self, nodes: Ints) -> list[Ints]:
        return [nodes]

    def kinds(self, a: Ints, b: Ints) -> dict[str, Flags]:
        siblings = self._shared_parents(a, b) > 0
        return {"sibship": siblings, "person": ~siblings}

    def candidates(self, by_name: bool) -> Pairs:
        partition = self.partition
        persons = partition.persons()
        persons = persons[persons < len(partition.corpus.mentions.act)].astype(np.int32)
        alone = self.size[persons] == 1
        role = partition.ties.role[persons]
        copied = partition.corpus.acts.copy[partition.ties.act[persons]] & (role == roles.SUBJECT)
        persons = persons[~(alone & (copied | roles.is_bystander(role)))]
        blocks = [self._siblings(persons), *([self._namesakes(persons)] if by_name else [])]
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
        remarried = self._first_union[mothers] != self._last_union[mothers]
        mothers = np.where(remarried, mothers, -1)
        yield from neighbours(children, [mothers], born, 3 * REACH, _MOST_SIBLINGS)

    def _namesakes(self, persons: Ints) -> Iterator[Pairs]:
        """Persons of one name, of whom one is not firmly placed in a family."""
        lives, most = self.lives, self.partition.settings.candidates
        loose = np.zeros(len(self.size), bool)
        loose[persons] = True
        children = persons[lives.has_parents(persons)]
        loose[children] = self.families.size[self._family(children)] == 1
        row, name = lives.full_names(persons)
        nodes = persons[row]
        born, place = lives.spans.born[nodes], lives.places.codes[nodes, 0]
        for key, depth in (([name, place + 1], most), ([name], most // 4 or 1)):
            for a, b in neighbours(nodes, key, born, REACH, depth):
                keep = loose[a] | loose[b]
                yield a[keep], b[keep]

    def _family(self, persons: Ints) -> Ints:
        return self.families.of_couple[self.lives.parents[persons]]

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
        return self.partition.clash(a, b) | ((self._unions(a, b) <= BIGAMOUS) & (a != b))

    def weigh(self, a: Ints, b: Ints) -> Evidence:
        lives, scales, spans = self.lives, self.scales, self.lives.spans
        shared = self._shared_parents(a, b)
        given = np.full(len(a), NOTHING)
        at_birth = (spans.births[a] | spans.births[b]) > 0
        for scale, rows in ((scales.baptismal, at_birth), (scales.given, ~at_birth)):
            given[rows] = name_bits(scale, lives.given, a[rows], b[rows])
        years = np.where(shared > 0, SIBSHIP_YEARS, scales.years).astype(np.float32)
        evidence: Evidence = {
            "prior": self._prior(a, b, shared, at_birth),
            "given": given,
            "age": scales.age.density(spans, a, b) + np.log2(years),
        }
        rows = np.flatnonzero((total(evidence) > -9) | (shared == 0))
        for key, bits in self._weigh_lives(a[rows], b[rows]).items():
            evidence.setdefault(key, np.full(len(a), NOTHING))[rows] = bits
        rows = np.flatnonzero(shared == 0)
        x, y = a[rows], b[rows]
        places = lives.places.take(x), lives.places.take(y)
        where = places[0].codes[:, 0], places[1].codes[:, 0]
        for key, bits in {
            "surname": name_bits(scales.surname, lives.surname, x, y, where),
            "place": scales.place.bits(*places),
            "parents": parents_bits(self.partition, scales, x, y),
        }.items():
            evidence.setdefault(key, np.full(len(a), NOTHING))[rows] = bits
        return evidence

    def _prior(self, a: Ints, b: Ints, shared: Ints, at_birth: Flags) -> Floats:
        """The odds against a person like this whose birth is not in the corpus."""
        families, spans, scales = self.families, self.lives.spans, self.scales
        bits = np.full(len(a), -np.log2(scales.persons / 2), np.float32)
        rows = np.flatnonzero(shared > 0)
        x, y = a[rows], b[rows]
        sharp, vague = np.where(spans.deviation[x] <= spans.deviation[y], (x, y), (y, x))
        family, born = self._family(sharp), spans.born[vague]
        within = (born >= self._begun[family] - 1) & (born <= families.last_birth[family] + 1)
        missed = np.where(within & at_birth[rows], scales.unrecorded, UNRECORDED_OUTSIDE)
        others = np.maximum(missed, scales.unrecorded) * CHILDREN_A_YEAR * SIBSHIP_YEARS
        bits[rows] = np.where(shared[rows] == 1, HALF_SIBLING, 0) - np.log2(others * NO_LATER_ACT)
        return bits

    def _weigh_lives(self, a: Ints, b: Ints) -> Evidence:
        spans = self.lives.spans
        outlives = (self.renamed[a] < spans.alive[b]) & (self.renamed[a] > spans.alive[a])
        outlives |= (self.renamed[b] < spans.alive[a]) & (self.renamed[b] > spans.alive[b])
        married_a, married_b = self._last_union[a] >= 0, self._last_union[b] >= 0
        single = (spans.deaths[a] > 0) & ~married_a & married_b & self.lives.has_parents(a)
        single |= (spans.deaths[b] > 0) & ~married_b & married_a & self.lives.has_parents(b)
        course = known(called_dead(spans, a, b)) + known(self._unions(a, b)) + DIED_SINGLE * single
        return {
            "name_reused": np.where(outlives, np.float32(NAME_REUSED), NOTHING),
            "life_course": np.where(course != 0, course, NOTHING),
            **trait_bits(self.scales, self.lives, a, b),
        }

    def _unions(self, a: Ints, b: Ints) -> Floats:
        """For two persons who are each married: whether one union can follow the other."""
        families, spans, bits = self.families, self.lives.spans, np.full(len(a), NOTHING)
        rows = np.flatnonzero((self._last_union[a] >= 0) & (self._last_union[b] >= 0))
        a, b = a[rows], b[rows]
        early, late = np.where(self._first_union[a] <= self._first_union[b], (a, b), (b, a))
        old, new = self._by_start[self._last_union[early]], self._by_start[self._first_union[late]]
        husband = families.husband[old] == early
        spouse, next_spouse = (
            np.where(husband, families.wife[union], families.husband[union]) for union in (old, new)
        )
        begun = np.where(
            np.isnan(self._begun[new]),
            families.start[new] + 2 * families.deviation[new],
            self._begun[new],
        )
        overlap = np.fmax(self._lasted[old] - 0.8, spans.alive[spouse]) > begun
        since = begun - np.minimum(spans.dead[spouse], spans.late[spouse])
        unnamed = np.maximum(spouse, next_spouse) >= len(self.partition.corpus.mentions.act)
        cases = [(spouse == next_spouse) | unnamed, overlap, (since >= 0) & (since < 8), since >= 0]
        bits[rows] = np.select(cases, [-1, BIGAMOUS, WIDOWED, WIDOWED - 2], MAYBE_WIDOWED)
        return bits


def names_given_again(partition: Partition) -> Floats:
    """By slot, for a birth: when a younger sibling got the same names. The child had likely died."""
    corpus, ties = partition.corpus, partition.ties
    births = np.flatnonzero(ties.parents >= 0)
    births = births[partition.is_newborn(births)]
    name, lexicon = corpus.mentions.given[births], corpus.given
    telling = np.where(
        lexicon.votes > lexicon.votes.max(axis=1, keepdims=True) // 2, lexicon.roots, -1
    )
    names = mix(*np.sort(telling, axis=1).T)[name]
    key = mix(partition.families.of_couple[ties.parents[births]], ties.sex[births], names)
    order = np.argsort(key, kind="stable")
    births, key, name = births[order], key[order], name[order]
    when = corpus.acts.when[ties.act[births]]
    again = (key[1:] == key[:-1]) & (when[1:] > when[:-1] + 0.5) & (lexicon.spelling[name[1:]] >= 0)
    renamed = np.full(len(ties.act), np.inf, np.float32)
    renamed[partition.person[births[:-1][again]]] = when[1:][again]
    return renamed
