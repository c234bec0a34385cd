"""Evidence that the matchers of couples, of persons and of bystanders all weigh."""

import numpy as np

from lignage.linkage.arrays import Floats, Ints
from lignage.linkage.lives import Lives, Names
from lignage.linkage.partition import Partition
from lignage.linkage.scales import Evidence, NameScale, Scales, known
from lignage.linkage.spans import Spans

NOTHING = np.float32("nan")
# Alive after being called dead; and called dead after the death act.
LIVES_ON, RIGHTLY_LATE = -7.0, 1.0
# What the same two parents are worth, where they are not the prior itself.
SAME_PARENTS = 12.0


def extend(evidence: Evidence, rows: Ints, more: Evidence) -> None:
    """Add pieces that were weighed for some of the pairs."""
    count = len(next(iter(evidence.values())))
    for key, bits in more.items():
        if key not in evidence:
            evidence[key] = np.full(count, NOTHING)
        evidence[key][rows] = bits


def name_bits(
    scale: NameScale, names: Names, a: Ints, b: Ints, places: tuple[Ints, Ints] | None = None
) -> Floats:
    return scale.bits(names.take(a), names.take(b), places)


def surname_bits(
    partition: Partition, scales: Scales, a: Ints, b: Ints, places: tuple[Ints, Ints]
) -> Floats:
    """A woman may be found under her own surname, or later under her husband's."""
    names, spans = partition.lives.surname, partition.lives.spans
    bits = name_bits(scales.surname, names, a, b, places)
    for wife, other in ((a, b), (b, a)):
        husband = partition.named_after[wife]
        rows = np.flatnonzero((husband >= 0) & ~partition.lives.has_parents(other))
        rows = rows[spans.births[other[rows]] == 0]
        where = places[0][rows], places[1][rows]
        married = name_bits(scales.surname, names, husband[rows], other[rows], where)
        bits[rows] = np.fmax(bits[rows], married)
    return bits


def trait_bits(scales: Scales, lives: Lives, a: Ints, b: Ints) -> Evidence:
    evidence = {}
    for key, scale, tally in (
        ("occupation", scales.occupation, lives.occupation),
        ("residence", scales.residence, lives.residence),
    ):
        evidence[key] = np.full(len(a), NOTHING)
        if len(scale.share) > 2:
            rows = np.flatnonzero((tally.codes[a, 0] >= 0) & (tally.codes[b, 0] >= 0))
            evidence[key][rows] = scale.bits(tally.take(a[rows]), tally.take(b[rows]))
    return evidence


def called_dead(spans: Spans, a: Ints, b: Ints) -> Floats:
    late_a, late_b = spans.late[a], spans.late[b]
    lives_on = (late_a < spans.alive[b]) | (late_b < spans.alive[a])
    rightly = np.isfinite(late_a) & (spans.dead[b] <= late_a) & np.isinf(spans.dead[a])
    rightly |= np.isfinite(late_b) & (spans.dead[a] <= late_b) & np.isinf(spans.dead[b])
    cases = [a == b, lives_on, rightly]
    return np.select(cases, [NOTHING, LIVES_ON, RIGHTLY_LATE], NOTHING).astype(np.float32)


def parents_bits(partition: Partition, scales: Scales, a: Ints, b: Ints) -> Floats:
    """For two persons who each have parents: the father's given name and the mother's names."""
    lives, ties, person = partition.lives, partition.ties, partition.person
    bits = np.full(len(a), NOTHING)
    rows = np.flatnonzero(lives.has_parents(a) & lives.has_parents(b) & (a != b))
    if not len(rows):
        return bits
    couples = lives.parents[a[rows]], lives.parents[b[rows]]
    fathers, mothers = (
        [person[half[one]] for one in couples] for half in (ties.husband, ties.wife)
    )
    where = lives.places.codes[fathers[0], 0], lives.places.codes[fathers[1], 0]
    named = known(name_bits(scales.given, lives.given, fathers[0], fathers[1], where))
    named += known(name_bits(scales.given, lives.given, mothers[0], mothers[1], where))
    named += known(name_bits(scales.surname, lives.surname, mothers[0], mothers[1], where))
    same = (fathers[0] == fathers[1]) & (mothers[0] == mothers[1])
    # Parents whose own lives cannot be joined are homonyms, however well their names agree.
    homonyms = partition.clash(*fathers) | partition.clash(*mothers)
    bits[rows] = np.where(same, SAME_PARENTS, np.where(homonyms, np.minimum(named, 0) - 4, named))
    return bits
