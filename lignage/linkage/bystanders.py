"""Godparents, witnesses, declarants and officiants, who come with little more than a name.

They are attached last, each to a person already found, and so never join two such persons.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Floats, Ints, Pairs, slices, spread
from lignage.linkage.blocking import Block, gather, nearest, neighbours
from lignage.linkage.clues import NOTHING, called_dead, name_bits, surname_bits, trait_bits
from lignage.linkage.matching import Journal, PersonNodes, bits_of, link_chains, link_in_rounds
from lignage.linkage.partition import Partition
from lignage.linkage.scales import Evidence, Scales, known

# The years of life in which one may be a bystander; and those after which a person last seen is
# half as likely to be still alive and near.
ACTIVE_YEARS, HALF_LIFE = 50, 14
# The share of bystanders who have no act of their own in a corpus, and the fewest such strangers.
STRANGERS, FEWEST_STRANGERS = 0.5, 200
# The person is in the act in another role; is the parent or sibling of someone in it; is known
# only by a birth.
IN_THE_ACT, CLOSE_KIN, MAYBE_NEVER_GROWN = 7.0, 4.0, -1.0
# That two acts of a parish within these years have one officiant, before his name is read.
SAME_OFFICIANT, TENURE = -1.0, 10
# Bystanders are many and change no family, so only likely ones are queued for review.
WORTH_REVIEW = 0.5
_BYSTANDERS_AT_ONCE = 500_000


def attach_bystanders(partition: Partition, scales: Scales, journal: Journal) -> None:
    settings, role = partition.settings, partition.corpus.mentions.role
    slots = np.flatnonzero(roles.is_bystander(role)).astype(np.int32)
    slots = slots[(partition.person[slots] == slots) & (partition.lives.size[slots] == 1)]
    if not len(slots):
        return
    now = partial(BystanderMatcher, partition, scales, slots)
    matcher, officiants = now(), slots[role[slots] == roles.OFFICIANT]
    nodes, key, _ = matcher.named(officiants, local=True)
    when = partition.corpus.acts.when[partition.ties.act[nodes]]
    chains = gather(neighbours(nodes, key, when, TENURE, most=1))
    link_chains(partition, matcher, chains, bits_of(settings.accept), journal)
    others, review = slots[role[slots] != roles.OFFICIANT], max(settings.review, WORTH_REVIEW)
    for part in slices(len(others), _BYSTANDERS_AT_ONCE):
        link_in_rounds(
            partition, now, now().candidates(others[part]), settings.accept, journal, review
        )


class BystanderMatcher(PersonNodes):
    def __init__(self, partition: Partition, scales: Scales, bystanders: Ints) -> None:
        self.partition, self.scales, self.lives = partition, scales, partition.lives
        self._alone = np.zeros(len(partition.person), bool)
        self._alone[bystanders] = self.lives.size[partition.person[bystanders]] == 1
        self.size = np.where(self._alone, 0, self.lives.size)

    def kinds(self, a: Ints, b: Ints) -> dict[str, Flags]:
        return {"bystander": np.ones(len(a), bool)}

    def named(self, persons: Ints, local: bool) -> Block:
        rows, name = self.lives.full_names(persons, self.partition.named_after[persons])
        nodes = persons[rows]
        key = [name, self.lives.places.codes[nodes, 0] + 1] if local else [name]
        return nodes, key, self.lives.spans.born[nodes]

    def candidates(self, seekers: Ints) -> Pairs:
        partition = self.partition
        persons = partition.persons().astype(np.int32)
        spans = self.lives.spans
        grown = (
            spans.dead[persons] - spans.born[persons] >= partition.settings.limits.youngest_witness
        )
        persons = persons[~self._alone[persons] & (grown | np.isnan(spans.born[persons]))]
        most = partition.settings.candidates

        def blocks() -> Iterator[Pairs]:
            for local, depth in ((True, most // 2 or 1), (False, most // 8 or 1)):
                yield from nearest(
                    self.named(seekers, local), self.named(persons, local), 45, depth
                )

        return gather(blocks())

    def clash(self, a: Ints, b: Ints) -> Flags:
        # A bystander who is already attached draws nobody else to that person.
        return self.partition.clash(a, b) | ~(self._alone[a] | self._alone[b])

    def opposed(self, a: Ints, b: Ints) -> Flags:
        return self.partition.clash(a, b)

    def weigh(self, a: Ints, b: Ints) -> Evidence:
        lives, scales, spans, ties = self.lives, self.scales, self.lives.spans, self.partition.ties
        seeker, person = np.where(self._alone[a], (a, b), (b, a))
        places = lives.places.take(a), lives.places.take(b)
        where = places[0].codes[:, 0], places[1].codes[:, 0]
        living = scales.persons / 2 * min(1, ACTIVE_YEARS / scales.years)
        prior = -np.log2(max(STRANGERS * living, FEWEST_STRANGERS))
        when = self.partition.corpus.acts.when[ties.act[seeker]]
        last_seen = np.fmax(spans.alive[person], spans.born[person] + 20)
        unseen = np.clip(np.nan_to_num(when - last_seen), 0, 100) / HALF_LIFE
        only_born = (spans.births[person] > 0) & (lives.size[person] == 1)
        course = known(called_dead(spans, a, b)) - unseen + MAYBE_NEVER_GROWN * only_born
        evidence = {
            "prior": np.full(len(a), prior),
            "given": name_bits(scales.given, lives.given, a, b, where),
            "surname": surname_bits(self.partition, scales, a, b, where),
            "place": scales.place.bits(*places),
            "age": scales.age.density(spans, a, b) + np.log2(ACTIVE_YEARS),
            "life_course": np.where(course != 0, course, NOTHING),
            "kin": self._kin(seeker, person),
            **trait_bits(scales, lives, a, b),
        }
        officiant = ties.role[seeker] == roles.OFFICIANT
        evidence["prior"][officiant] = SAME_OFFICIANT
        for key in ("place", "age", "life_course", "kin"):
            evidence[key][officiant] = NOTHING
        return {key: bits.astype(np.float32) for key, bits in evidence.items()}

    def _kin(self, seeker: Ints, person: Ints) -> Floats:
        partition, lives = self.partition, self.lives
        act, role, families = partition.corpus.mentions.act, partition.ties.role, partition.families
        start = np.searchsorted(act, act[seeker])
        pair, host = spread(start, np.searchsorted(act, act[seeker], side="right") - start)
        pair, host = (rows[~roles.is_bystander(role[host])] for rows in (pair, host))
        relative, candidate = partition.person[host], person[pair]
        bits = np.full(len(seeker), NOTHING)
        rows = np.flatnonzero(lives.has_parents(relative))
        home, one = families.of_couple[lives.parents[relative[rows]]], candidate[rows]
        close = (families.husband[home] == one) | (families.wife[home] == one)
        placed = lives.has_parents(one)
        close[placed] |= families.of_couple[lives.parents[one[placed]]] == home[placed]
        bits[pair[rows[close]]] = CLOSE_KIN
        # A godfather with the father's name is another man; a witness with it is the father.
        may_double = roles.among(role[seeker[pair]], roles.WITNESS, roles.DECLARANT)
        may_double &= role[host] > roles.BRIDE
        bits[pair[relative == candidate]] = -100
        bits[pair[(relative == candidate) & may_double]] = IN_THE_ACT
        return bits
