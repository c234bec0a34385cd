"""A character n-gram model of acts: how likely each next character is."""

import bisect
import functools
from pathlib import Path

import numpy as np

from lignage.extract.alphabet import ALPHABET, encode
from lignage.extract.strips import Floats
from lignage.records.errors import LignageError

BITS = 7
CONTEXT = 8
"""A context is its last characters, `BITS` each, in one integer with the latest lowest."""
FOLDED = [ALPHABET.index(character.lower()) for character in ALPHABET]
"""Contexts ignore case, since clerks capitalise as they please. Predictions keep it."""
USUAL_SHARE = 0.05
"""Of a letter in running text."""

_MASKS = [(1 << BITS * length) - 1 for length in range(CONTEXT + 1)]
_ZERO = ALPHABET.index("0")
_DIGITS = set(range(_ZERO, _ZERO + 10))
_REMEMBERED = 60_000


def after(context: int, character: int) -> int:
    return (context << BITS | FOLDED[character]) & _MASKS[CONTEXT]


def context_of(text: str) -> int:
    return functools.reduce(after, encode(text[-CONTEXT:]), 0)


class Language:
    """Each known context gives some chance to the characters seen after it, and leaves the
    `rest` to be shared out as its next shorter context does."""

    def __init__(self, path: Path) -> None:
        try:
            with np.load(path) as stored:
                self._sorted = np.cumsum(stored["steps"]).data
                self._starts = np.append(0, np.cumsum(stored["sizes"], dtype=np.int64))
                self._characters, self._chances = stored["characters"], stored["chances"]
                self._rests = stored["rests"].astype(np.float32)
                self.shares: Floats = stored.get("shares", np.full(len(ALPHABET), USUAL_SHARE))
                """Of each character in running text. A file may leave them out."""
        except Exception as error:
            raise LignageError(f"{path}: is not a model that `lignage train` wrote.") from error
        self.chances = functools.lru_cache(_REMEMBERED)(self._mixed)
        """The chance of each character of the alphabet after a context."""

    def _mixed(self, context: int) -> Floats:
        if context:
            shorter = self.chances(context & _MASKS[(context.bit_length() - 1) // BITS])
        else:
            shorter = np.full(len(ALPHABET), 1 / len(ALPHABET), np.float32)
        rank = bisect.bisect_left(self._sorted, context)
        if rank == len(self._sorted) or self._sorted[rank] != context:
            return shorter
        chances: Floats = shorter * self._rests[rank]
        seen = slice(self._starts[rank], self._starts[rank + 1])
        chances[self._characters[seen]] += self._chances[seen]
        if context & _MASKS[1] in _DIGITS and context >> BITS & _MASKS[1] in _DIGITS:
            # Which years and sums the training texts happen to hold says nothing of this one.
            chances[_ZERO : _ZERO + 10] = chances[_ZERO : _ZERO + 10].mean()
        return chances


def language(path: Path) -> Language:
    return _language(path, path.stat().st_mtime_ns)


@functools.lru_cache(maxsize=1)
def _language(path: Path, _version: int) -> Language:
    return Language(path)
