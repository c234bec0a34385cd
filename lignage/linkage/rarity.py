"""How common names and places are among the persons found so far."""

from dataclasses import dataclass

import numpy as np

from lignage.linkage.arrays import Floats, Ints
from lignage.linkage.lexicon import Lexicon
from lignage.linkage.lives import Names
from lignage.linkage.tallies import Tally

# Persons who bear none of the names seen, so that no name is common among a handful of acts.
UNSEEN_PERSONS = 300
# A place's frequencies lean toward the whole corpus's by this many persons.
PLACE_PRIOR = 50
# The same for the places that people move to from a place.
MOVE_PRIOR = 10


@dataclass(frozen=True, slots=True)
class PairCounts:
    """Hashed counts of pairs of codes. A collision makes a name seem commoner, never rarer."""

    counts: Floats

    @classmethod
    def of(cls, first: Ints, second: Ints) -> "PairCounts":
        size = 1 << max(16, min(24, len(first).bit_length() + 1))
        return cls(np.bincount(_bucket(first, second, size), minlength=size).astype(np.float32))

    def get(self, first: Ints, second: Ints) -> Floats:
        return self.counts[_bucket(first, second, len(self.counts))]


def _bucket(first: Ints, second: Ints, size: int) -> Ints:
    return (first.astype(np.int64) * 0x9E3779B1 + second) & (size - 1)


@dataclass(frozen=True, slots=True)
class NameRarity:
    of_root: Floats
    of_form: Floats
    of_spelling: Floats
    local: PairCounts
    bearers: Floats
    """By place, with a last row for no place."""

    @classmethod
    def of(
        cls, lexicon: Lexicon, names: Names, place: Ints, places: int, sexes: int
    ) -> "NameRarity":
        """With 2 `sexes`, a name's frequency is among the half of the persons who could bear it."""
        spelling = names.spellings.codes[:, 0]
        named = spelling >= 0
        total = named.sum() / sexes + UNSEEN_PERSONS
        rows, ranks = np.nonzero(names.roots.codes >= 0)
        roots = names.roots.codes[rows, ranks]

        def shares(codes: Ints, size: int) -> Floats:
            return np.asarray(np.maximum(np.bincount(codes, minlength=size), 1) / total, np.float32)

        of_root = shares(roots, len(lexicon.count) + 1)
        bearers = np.bincount(place[named] % (places + 1), minlength=places + 1) / sexes
        return cls(
            of_root,
            shares(lexicon.form[spelling[named]], len(lexicon.form)),
            shares(spelling[named], len(lexicon.form)),
            PairCounts.of(place[rows], roots),
            bearers.astype(np.float32),
        )

    def local_factor(self, root: Ints, place: Ints) -> Floats:
        """How many times commoner a root is in a place than overall."""
        expected = self.of_root[root]
        # The persons being compared are among those counted.
        seen = np.maximum(self.local.get(place, root) - 1, 0) + PLACE_PRIOR * expected
        factor: Floats = seen / ((self.bearers[place] + PLACE_PRIOR) * expected)
        return factor


def code_shares(tally: Tally, size: int) -> Floats:
    """The share of persons with each code, among those who have any."""
    counts = np.bincount(tally.codes[tally.codes >= 0], minlength=size + 1) + 0.5
    shares: Floats = np.minimum(counts / ((tally.codes[:, 0] >= 0).sum() + 1), 1).astype(np.float32)
    return shares


@dataclass(frozen=True, slots=True)
class Moves:
    """Which places share persons."""

    between: PairCounts
    leaving: Floats

    @classmethod
    def of(cls, places: Tally, size: int) -> "Moves":
        pairs = places.codes[places.codes[:, 1] >= 0, :2]
        origin, goal = np.concatenate([pairs, pairs[:, ::-1]]).T
        leaving = np.bincount(origin, minlength=size + 1).astype(np.float32)
        return cls(PairCounts.of(origin, goal), leaving)

    def factor(self, origin: Ints, goal: Ints, share: Floats) -> Floats:
        """How many times likelier the move is than one to a place taken at random."""
        expected = share[goal] / np.maximum(1 - share[origin], share[goal])
        seen = self.between.get(origin, goal) + MOVE_PRIOR * expected
        factor: Floats = seen / ((self.leaving[origin] + MOVE_PRIOR) * expected)
        return factor
