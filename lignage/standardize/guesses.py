"""The values that some misread words may stand for."""

import math
from collections.abc import Mapping
from typing import Generic, NamedTuple, TypeVar

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from lignage.standardize.visual import squeezed_distance

T = TypeVar("T")
_SHARPNESS = 4.5
"""The log odds that one unit of visual distance is worth."""
_POOL = 8
_FARTHEST = 0.6
"""The share of a phrase's letters that may be wrong."""
_CHANCE_FIT = 0.42
"""The visual distance per letter at which a phrase fits no better than unrelated words do."""


class Guess(NamedTuple, Generic[T]):
    value: T
    chance: float


class Phrases(Generic[T]):
    """A closed list of squeezed phrases, each with its value."""

    def __init__(self, values: Mapping[str, T]) -> None:
        self.values = values
        self._forms = list(values)

    def guesses(self, form: str) -> list[Guess[T]]:
        """The values that `form` may be, likeliest first. The chances sum to 1 at most."""
        if form in self.values:
            return [Guess(self.values[form], 1.0)]
        limit = math.ceil(len(form) * _FARTHEST)
        pool = process.extract(
            form, self._forms, scorer=Levenshtein.distance, score_cutoff=limit, limit=3 * _POOL
        )
        odds: dict[T, float] = {}
        for phrase, edits, _ in pool:
            value = self.values[phrase]
            if edits > pool[0][1] + 2 or (value not in odds and len(odds) == _POOL):
                continue
            gain = _CHANCE_FIT * len(form) - squeezed_distance(phrase, form)
            odds[value] = max(odds.get(value, 0.0), math.exp(min(_SHARPNESS * gain, 500)))
        total = 1 + sum(odds.values())
        return sorted((Guess(v, odd / total) for v, odd in odds.items()), key=lambda g: -g.chance)
