"""Family reconstitution: couples first, then sibships, again and again, from sure to less sure."""

from functools import partial

import numpy as np

from lignage.linkage.bystanders import attach_bystanders
from lignage.linkage.couples import CoupleMatcher
from lignage.linkage.grandparents import Grandparents
from lignage.linkage.learning import first_scales, learn
from lignage.linkage.matching import Journal, bits_of, link_chains, link_in_rounds
from lignage.linkage.partition import Partition
from lignage.linkage.persons import PersonMatcher
from lignage.linkage.scales import Scales
from lignage.linkage.sibships import names_given_again

# The probabilities that links need in the passes before the last, which needs `accept`.
CAUTIOUS = (0.99, 0.93)


def reconstitute(partition: Partition, journal: Journal) -> Scales:
    """Join the partition's slots into persons, and return the scales of the last pass."""
    settings = partition.settings
    passes = [max(level, settings.accept) for level in (*CAUTIOUS, settings.accept)]
    scales = first_scales(partition)
    misdated = CoupleMatcher(partition, scales).misdated()
    # Of two mentions that a user has parted, the first leaves: the other takes its place first.
    parted = partition.ties.couple[partition.apart[0]]
    waiting = np.concatenate([misdated, parted[parted >= 0]])
    for chains in (CoupleMatcher.chains, CoupleMatcher.birth_chains):
        couples = CoupleMatcher(partition, scales, waiting)
        link_chains(partition, couples, chains(couples), bits_of(passes[0]), journal)
    for rank, accept in enumerate(passes):
        scales = learn(partition, scales) if rank else scales
        last = rank == len(passes) - 1
        couples_now = partial(CoupleMatcher, partition, scales, misdated if last else waiting)
        link_in_rounds(partition, couples_now, couples_now().candidates(), accept, journal)
        grandparents = Grandparents(partition, scales.given.rarity) if rank else None
        renamed = names_given_again(partition)
        persons_now = partial(PersonMatcher, partition, scales, renamed, grandparents)
        review = settings.review if last else None
        link_in_rounds(partition, persons_now, persons_now().candidates(), accept, journal, review)
    # The children just linked may show two couples to be one.
    couples_now = partial(CoupleMatcher, partition, scales)
    candidates = couples_now().candidates()
    link_in_rounds(partition, couples_now, candidates, settings.accept, journal, settings.review)
    attach_bystanders(partition, scales, journal)
    return scales
