"""Estimate the scales from the corpus itself, with no labels.

Before any link, couples that agree on three names show how the fourth varies. After, the persons
found so far do. Defaults fill in where a corpus is too small to say.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lignage.linkage import coverage, roles
from lignage.linkage.agreement import DIFFERENT, IDENTICAL, LEVELS, MARGINAL, MISSING, UNREADABLE
from lignage.linkage.aliases import find_aliases
from lignage.linkage.arrays import NO_ROWS, Floats, Ints, Pairs, mix, pack, stable_order
from lignage.linkage.blocking import neighbours
from lignage.linkage.lexicon import Lexicon
from lignage.linkage.lives import Names, names_of
from lignage.linkage.partition import Partition
from lignage.linkage.rarity import Moves, NameRarity, code_shares
from lignage.linkage.scales import (
    AGE_CLASSES,
    BAND_EDGES,
    AgeScale,
    NameScale,
    Scales,
    TraitScale,
    age_bands,
    student,
)
from lignage.linkage.spans import spans_of
from lignage.linkage.tallies import Tally

# By level of agreement, in the order of LEVELS: the default shares within one person...
GIVEN = np.array([0.70, 0.12, 0.11, 0.008, 0.007, 0.008, 0.006, 0.016, 0.008, 0.003, 0.003, 0.011])
BAPTISMAL = np.array(
    [0.42, 0.08, 0.39, 0.02, 0.035, 0.005, 0.005, 0.016, 0.009, 0.003, 0.004, 0.013]
)
SURNAME = np.array(
    [0.76, 0.14, 0.035, 0.003, 0.001, 0.003, 0.012, 0.02, 0.008, 0.006, 0.003, 0.009]
)
# ...and the least and greatest values allowed to `NameScale.chance`.
LEAST_CHANCE = np.array([1, 0.15, 0.1, 0.03, 0.05, 0.05, 0.1, 0.03, 0.1, 0.1, 0.005, 1])
MOST_CHANCE = np.array([1, 1, 1.5, 1, 1, 1, 1, 1, 4, 2, 1, 1])
# The defaults weigh as much as this many pairs.
PRIOR_PAIRS = 30
# Linked pairs hide the worst disagreements, so this share of the variation seen is added again,
# spread as in the defaults. A corpus with no variation gets none.
HIDDEN_VARIATION = 0.15
# The most pairs that a share is estimated from, and the most persons whose names are counted.
SAMPLE, COUNTED = 20_000, 5_000_000
MENTIONS_OF_A_FAMILY = 6


def first_scales(partition: Partition) -> Scales:
    """The scales for a corpus in which nothing is linked yet."""
    scales = _scales(partition, (NO_ROWS, NO_ROWS))
    ties, lives = partition.ties, partition.lives
    births = np.flatnonzero(partition.couples.is_birth)
    halves = ties.husband[births], ties.wife[births]
    fields = [(names, half) for names in (lives.given, lives.surname) for half in halves]
    # A missing name counts as a value, since whole populations give wives no surname.
    spellings = [names.spellings.codes[half, 0] + 1 for names, half in fields]
    place, when = lives.places.codes[halves[0], 0] + 1, partition.couples.event[births]
    found = []
    for at, (names, half) in enumerate(fields):
        key = [place, *spellings[:at], *spellings[at + 1 :]]
        pairs = [(NO_ROWS, NO_ROWS), *neighbours(half, key, when, reach=3, most=1)]
        a, b = (_thinned(np.concatenate(side)) for side in zip(*pairs, strict=True))
        scale = scales.given if names is lives.given else scales.surname
        found.append(scale.levels(names.take(a), names.take(b))[0])
    given = _shares(np.concatenate(found[:2]), GIVEN)
    variation = np.clip((1 - given[IDENTICAL]) / (1 - GIVEN[IDENTICAL]), 0.3, 1)
    baptismal = variation * BAPTISMAL + (1 - variation) * (np.arange(len(LEVELS)) == IDENTICAL)
    return replace(
        scales,
        omitted=coverage.omissions(partition),
        given=replace(scales.given, within=given),
        baptismal=replace(scales.baptismal, within=baptismal),
        surname=replace(scales.surname, within=_shares(np.concatenate(found[2:]), SURNAME)),
    )


def learn(partition: Partition, before: Scales) -> Scales:
    """The scales that the persons found so far bear out."""
    person = partition.person[: len(partition.corpus.mentions.act)]
    stride = max(1, len(person) // (3 * SAMPLE))
    slots = np.flatnonzero(
        person.astype(np.uint32) * np.uint32(2654435761) <= (2**32 - 1) // stride
    )
    shuffled = (partition.corpus.mentions.key[slots] >> np.uint64(33)).astype(np.int32)
    slots = slots[stable_order(pack(person[slots], shuffled))]
    newborn = partition.is_newborn(slots)
    births, later = slots[newborn], slots[~newborn]
    following = person[later[1:]] == person[later[:-1]]
    birth_of = np.full(len(person), -1, np.int32)
    birth_of[person[births]] = births
    # A child's own later acts are what links it to its birth; the rest follow from those.
    own = later[(birth_of[person[later]] >= 0) & (partition.ties.role[later] <= roles.BRIDE)]
    pairs = later[1:][following], later[:-1][following]
    scales = _scales(partition, pairs, (birth_of[person[own]], own))
    # A birth has no other names to be linked by, so its wrong names go unseen. They are taken to
    # be as frequent as in one of two later mentions.
    shares = np.maximum(
        scales.baptismal.within, (scales.given.within / 2) * (np.arange(len(LEVELS)) >= MARGINAL)
    )
    baptismal = replace(scales.baptismal, within=shares / shares.sum())
    return replace(scales, baptismal=baptismal, omitted=before.omitted)


def learnt_shares(scales: Scales) -> Iterator[tuple[str, str, float]]:
    """Rows of `records.linked.LINK_WEIGHTS`."""
    names = {"given": scales.given, "given at birth": scales.baptismal, "surname": scales.surname}
    for name, scale in names.items():
        yield from ((name, *pair) for pair in zip(LEVELS, scale.within.tolist(), strict=True))
    for kind, shares in zip(AGE_CLASSES, scales.age.within.tolist(), strict=True):
        for low, high, share in zip(BAND_EDGES, BAND_EDGES[1:], shares, strict=False):
            yield f"age {kind}", f"{low:g} to {high:g} deviations", share
    traits = {"place": scales.place, "place of birth": scales.birthplace}
    traits |= {"occupation": scales.occupation, "residence": scales.residence}
    yield from ((name, "identical", trait.within) for name, trait in traits.items())
    yield "births", "unrecorded amid a family's others", scales.unrecorded_births[0]
    yield "births", "unrecorded at other times", scales.unrecorded_births[1]
    yield "deaths", "unrecorded", scales.unrecorded_deaths
    yield "remarriages", "no former spouse named", scales.silent_remarriages
    yield "unnamed fathers", "named in other acts", scales.omitted[0]
    yield "unnamed mothers", "named in other acts", scales.omitted[1]


def _scales(partition: Partition, pairs: Pairs, from_birth: Pairs = (NO_ROWS, NO_ROWS)) -> Scales:
    corpus, ties, lives = partition.corpus, partition.ties, partition.lives
    mentions, persons = corpus.mentions, partition.persons()
    persons = persons[persons < len(mentions.act)]
    persons = persons[:: len(persons) // COUNTED + 1]
    places = lives.places.take(persons)
    count = int(corpus.acts.place.max(initial=0)) + 1
    surnames = ties.surname
    grown = _thinned(np.flatnonzero(ties.couple[: len(mentions.act)] >= 0))
    wedded, newborn = partition.person[grown], _thinned(persons[lives.spans.births[persons] > 0])

    aliases = find_aliases(partition)

    def rarity(lexicon: Lexicon, names: Names, sexes: int) -> NameRarity:
        return NameRarity.of(lexicon, names.take(persons), places.codes[:, 0], count, sexes)

    def name_scale(
        lexicon: Lexicon, known: NameRarity, codes: Ints, same: Pairs, others: Ints, default: Floats
    ) -> NameScale:
        names = lives.given if lexicon is corpus.given else lives.surname
        scale = NameScale(
            lexicon, known, aliases[lexicon is corpus.surnames], default, LEAST_CHANCE
        )
        a, b = _strangers(grown, others, lives.spans.sex, partition.person)
        level, _, frequency = scale.levels(names_of(lexicon, codes[a], 4), names.take(b))
        within = scale.levels(*(names_of(lexicon, codes[side], 4) for side in same))[0]
        return replace(scale, within=_shares(within, default), chance=_chance(level, frequency))

    def trait(tally: Tally, codes: Ints, same: Pairs, moves: Moves | None = None) -> TraitScale:
        a, b = codes[same[0]], codes[same[1]]
        both = (a >= 0) & (b >= 0)
        within = ((a == b)[both].sum() + 0.75 * PRIOR_PAIRS) / (both.sum() + PRIOR_PAIRS)
        share = code_shares(tally.take(persons), int(codes.max(initial=0)) + 1)
        return TraitScale(share, min(float(within), 0.98), moves)

    given, surname = rarity(corpus.given, lives.given, 2), rarity(corpus.surnames, lives.surname, 1)
    place, moves = corpus.acts.place[mentions.act], Moves.of(places, count)
    wed = ties.couple[from_birth[1]] >= 0
    starts = partition.couples.start[~np.isnan(partition.couples.start)]
    return Scales(
        given=name_scale(corpus.given, given, mentions.given, pairs, wedded, GIVEN),
        baptismal=name_scale(corpus.given, given, mentions.given, from_birth, newborn, BAPTISMAL),
        surname=name_scale(corpus.surnames, surname, surnames, pairs, wedded, SURNAME),
        age=_age_scale(partition, *from_birth),
        place=trait(lives.places, place, pairs, moves),
        birthplace=trait(lives.places, place, (from_birth[0][wed], from_birth[1][wed]), moves),
        occupation=trait(lives.occupation, mentions.occupation, pairs),
        residence=trait(lives.residence, mentions.residence, pairs),
        unrecorded_births=coverage.births(partition, persons) if len(from_birth[0]) else (0.2, 0.4),
        unrecorded_deaths=coverage.deaths(partition),
        silent_remarriages=coverage.silent_remarriages(partition),
        omitted=(1, 1),
        families=len(ties.kind) / MENTIONS_OF_A_FAMILY + 30,
        persons=len(corpus.acts.row) * 0.7 + 100,
        # The span of a uniform spread with this deviation.
        years=max(40.0, 12**0.5 * float(starts.std()) if len(starts) else 0),
    )


def _thinned(rows: Ints) -> Ints:
    return rows[:: len(rows) // SAMPLE + 1]


def _strangers(slots: Ints, persons: Ints, sex: Ints, person: Ints) -> Pairs:
    """Slots, each beside a person of its sex who is taken as if at random."""
    if not len(persons):
        return NO_ROWS, NO_ROWS
    others = persons[mix(slots) % np.uint64(len(persons))]
    keep = (sex[person[slots]] == sex[others]) & (person[slots] != others)
    return slots[keep], others[keep]


def _shares(levels: Ints, default: Floats) -> Floats:
    counts = np.bincount(levels[levels != MISSING], minlength=len(LEVELS)).astype(float)
    varied = np.arange(len(LEVELS)) != IDENTICAL
    counts += varied * default / default[varied].sum() * HIDDEN_VARIATION * counts[varied].sum()
    counts += PRIOR_PAIRS * default
    shares: Floats = counts / counts.sum()
    return shares


def _chance(levels: Ints, frequency: Floats) -> Floats:
    named = levels != MISSING
    weights = 1 / np.maximum(frequency[named], 0.002)
    chance = np.bincount(levels[named], weights, len(LEVELS)) / max(named.sum(), 1)
    # With few strangers to go by, each level is taken to be as common as it may be.
    trust = named.sum() / (named.sum() + 100)
    chance = trust * chance + (1 - trust) * np.minimum(MOST_CHANCE, 1)
    chance[UNREADABLE] = max(chance[UNREADABLE], (1 - trust) * chance[DIFFERENT])
    return np.asarray(np.clip(chance, LEAST_CHANCE, MOST_CHANCE))


def _age_scale(partition: Partition, births: Ints, later: Ints) -> AgeScale:
    limits, rows = partition.settings.limits, np.arange(len(births))
    born, aged = (spans_of(partition.corpus, partition.ties, limits, s) for s in (births, later))
    kind, band, deviation = age_bands(aged, rows, born, rows)
    dated, bands = np.isfinite(deviation), len(BAND_EDGES) - 1
    counts = np.bincount((kind * bands + band)[dated], minlength=len(AGE_CLASSES) * bands)
    middles = np.clip((BAND_EDGES[1:] + BAND_EDGES[:-1]) / 2, -30, 30)
    default = 2 ** student(middles, 1.0) * np.minimum(np.diff(BAND_EDGES), 20) + 0.002
    shares = counts.reshape(-1, bands) + 2 * PRIOR_PAIRS * default / default.sum()
    return AgeScale(shares / shares.sum(axis=1, keepdims=True))
