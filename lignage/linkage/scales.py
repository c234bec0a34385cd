"""Turn comparisons into bits: the log of how much likelier they are for one person than for two."""

from dataclasses import dataclass

import numpy as np

from lignage.linkage.agreement import (
    CUSTOMARY,
    DIFFERENT,
    EQUIVALENT,
    IDENTICAL,
    INCLUDED,
    MISSING,
    UNREADABLE,
    agree,
)
from lignage.linkage.arrays import Floats, Ints
from lignage.linkage.lexicon import ALONE, Lexicon
from lignage.linkage.lives import Names
from lignage.linkage.rarity import Moves, NameRarity
from lignage.linkage.spans import PRECISE, STATED, Spans
from lignage.linkage.tallies import Tally, shared

Evidence = dict[str, Floats]
"""Bits by key of `records.linked.EVIDENCE`; NaN where a piece says nothing."""

# The gap between two estimates of a birth, in standard deviations, falls in one of these bands.
_OUTER = np.array([0.5, 1, 1.5, 2.2, 3.2, 5, 9, 20, 400], np.float32)
BAND_EDGES = np.concatenate([-_OUTER[::-1], [0], _OUTER])
AGE_CLASSES = ("in days or months", "in years", "guessed from the role")


def total(evidence: Evidence) -> Floats:
    pieces = iter(evidence.values())
    bits = np.zeros(len(next(iter(evidence.values()))), np.float32)
    for piece in pieces:
        np.add(bits, piece, out=bits, where=piece == piece)
    return bits


def known(bits: Floats) -> Floats:
    return np.where(bits == bits, bits, np.float32(0))


def student(gap: Floats, deviation: Floats | float) -> Floats:
    """The log2 density of a gap, with tails wide enough for clerks' mistakes (4 degrees)."""
    bits: Floats = np.log2(0.375 / deviation) - 2.5 * np.log2(1 + (gap / deviation) ** 2 / 4)
    return bits


@dataclass(frozen=True, slots=True)
class NameScale:
    lexicon: Lexicon
    rarity: NameRarity
    aliases: Ints
    within: Floats
    """By level: its share among two mentions of one person."""
    chance: Floats
    """By level: its share among strangers, as a multiple of the name's frequency."""

    def levels(self, a: Names, b: Names) -> tuple[Ints, Ints, Floats]:
        """The level, the root that the names share, and its frequency (1 where they share none)."""
        level, root, spelling = agree(self.lexicon, self.aliases, a, b)
        of_form = self.rarity.of_form[self.lexicon.form[spelling]]
        # Two clerks' agreement on a variant is worth little more than on the name itself.
        variation = np.float32(min(2 * (1 - self.within[IDENTICAL]), 0.5))
        of_spelling = np.maximum(self.rarity.of_spelling[spelling], of_form * variation)
        frequency = np.where(level > EQUIVALENT, self.rarity.of_root[root], of_form)
        frequency = np.where(level == IDENTICAL, of_spelling, frequency)
        return level, root, np.where(level >= UNREADABLE, np.float32(1), frequency)

    def bits(self, a: Names, b: Names, places: tuple[Ints, Ints] | None = None) -> Floats:
        level, root, frequency = self.levels(a, b)
        if places:
            rows = np.flatnonzero((level < UNREADABLE) & (level != MISSING))
            factors = (self.rarity.local_factor(root[rows], place[rows]) for place in places)
            frequency[rows] = np.minimum(frequency[rows] * np.maximum(*factors), 1)
        by_level = np.append(np.log2(self.within / self.chance), np.nan).astype(np.float32)
        bits = np.maximum(by_level[level] - np.log2(frequency), by_level[DIFFERENT])
        # Whoever goes by Marie was mostly baptised so, and not with Marie among other names.
        rows = np.flatnonzero(
            (level >= IDENTICAL) & (level <= EQUIVALENT) & self.lexicon.customary[root]
        )
        rows = rows[self.lexicon.sole_root[a.spellings.codes[rows, 0]] >= 0]
        alone = self.within[: INCLUDED + 1].sum() - self.within[CUSTOMARY] / self.chance[CUSTOMARY]
        bits[rows] += np.log2(max(alone / self.within[: EQUIVALENT + 1].sum(), 1))
        # A name that several acts confirm on each side is unlikely to be a slip.
        rows = np.flatnonzero(level == DIFFERENT)
        acts = np.minimum(a.roots.votes[rows, 0], b.roots.votes[rows, 0]) / np.float32(ALONE)
        bits[rows] *= 1 + np.log2(np.clip(acts, 1, 4)) / 2
        return np.asarray(bits)


@dataclass(frozen=True, slots=True)
class TraitScale:
    """For a place, an occupation or a residence."""

    share: Floats
    within: float
    """How often two mentions of one person agree."""
    moves: Moves | None = None

    def bits(self, a: Tally, b: Tally) -> Floats:
        mine, theirs = a.codes[:, 0], b.codes[:, 0]
        common = shared(a.codes, b.codes)
        common = np.where(mine == theirs, mine, common)
        elsewhere = 1 - np.maximum(self.share[mine], self.share[theirs])
        apart = np.minimum((1 - self.within) / np.maximum(elsewhere, 0.01), 1)
        if self.moves:
            apart *= self.moves.factor(mine, theirs, self.share)
        odds = np.where(common >= 0, np.maximum(self.within / self.share[common], 1), apart)
        return np.where((mine >= 0) & (theirs >= 0), np.log2(odds), np.nan).astype(np.float32)


def age_bands(a: Spans, rows_a: Ints, b: Spans, rows_b: Ints) -> tuple[Ints, Ints, Floats]:
    """The class of the vaguer estimate of birth, the band of its error, and the deviation."""
    mine, theirs = a.deviation[rows_a], b.deviation[rows_b]
    deviation = np.hypot(mine, theirs)
    gap = (a.born[rows_a] - b.born[rows_b]) * np.where(mine >= theirs, 1, -1).astype(np.float32)
    vaguer = np.maximum(mine, theirs)
    kind = (vaguer >= PRECISE).astype(np.int8) + (vaguer >= STATED)
    return kind, np.searchsorted(BAND_EDGES[1:-1], gap / deviation), deviation


@dataclass(frozen=True, slots=True)
class AgeScale:
    within: Floats
    """By class and band: the share among two estimates for one person."""

    def density(self, spans: Spans, a: Ints, b: Ints) -> Floats:
        """The log2 density, per year, of the gap between the births; NaN if one is undated."""
        kind, band, deviation = age_bands(spans, a, spans, b)
        table = np.log2(self.within / np.diff(BAND_EDGES)).astype(np.float32)
        bits = table[kind, band] - np.log2(deviation)
        # However precise, an age is now and then just wrong, by years.
        wrong = student(spans.born[a] - spans.born[b], 4.0) - 8
        return np.where(np.isfinite(deviation), np.maximum(bits, wrong), np.nan).astype(np.float32)

    def born_before(self, spans: Spans, persons: Ints, when: Floats) -> Floats:
        """The probability, by each person's own estimate."""
        deviation = spans.deviation[persons]
        gap = (spans.born[persons] - when) / deviation
        chance = np.empty(len(persons), np.float32)
        kinds = (deviation >= PRECISE).astype(np.int8) + (deviation >= STATED)
        for kind, shares in enumerate(self.within):
            rows = np.flatnonzero(kinds == kind)
            chance[rows] = 1 - np.interp(gap[rows], BAND_EDGES, np.append(0, np.cumsum(shares)))
        return chance


@dataclass(frozen=True, slots=True)
class Scales:
    given: NameScale
    baptismal: NameScale
    """For the given names at birth against those of later life."""
    surname: NameScale
    age: AgeScale
    place: TraitScale
    birthplace: TraitScale
    """For the place of a birth against those of later life."""
    occupation: TraitScale
    residence: TraitScale
    unrecorded_births: tuple[float, float]
    """The share of births that are missing: amid a family's recorded ones, and at other times."""
    unrecorded_deaths: float
    """The same for the deaths of married people."""
    silent_remarriages: float
    """The share of remarriages that name no former spouse."""
    omitted: tuple[float, float]
    """The share of acts with no husband, or no wife, whose couple other acts name in full."""
    families: float
    persons: float
    years: float
    """The span over which those families began."""
