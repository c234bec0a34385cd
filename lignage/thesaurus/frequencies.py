"""How likely a spelling is as a name: by the thesaurus, and by the user's own acts."""

import math
from collections import Counter
from collections.abc import Mapping
from functools import cache, cached_property

from lignage.thesaurus.base import Kind
from lignage.thesaurus.lookup import BASE, Thesaurus

UNLISTED = {"given": 0.06, "surname": 0.5}
"""The share of the names met in registers that the thesaurus lacks."""
_THESAURUS_WORTH = 1500
"""The number of names from the user's acts that weigh as much as the whole thesaurus."""
_LETTERS = 28
_FOREIGN_LETTER = 1 / 18


@cache
def _letter_counts(kind: Kind) -> Counter[str]:
    padded = [f"^^{form}$" for form in BASE.index(kind).spellings]
    grams = Counter(
        form[at - size : at]
        for form in padded
        for size in (1, 2, 3)
        for at in range(3, len(form) + 1)
    )
    grams.update({"^": len(padded), "^^": len(padded), "": sum(map(len, padded))})
    return grams


def spelling_chance(kind: Kind, form: str) -> float:
    """The chance that a name of which nothing is known is spelled so, by its runs of letters."""
    grams, padded, log = _letter_counts(kind), f"^^{form}$", 0.0
    for at in range(3, min(len(padded), 60) + 1):
        chance = 1 / _LETTERS
        for size in (1, 2, 3):
            gram = padded[at - size : at]
            chance = (grams[gram] + 12 * chance) / (grams[gram[:-1]] + 12)
        log += math.log(chance)
    # Some names are foreign, and follow none of these habits.
    return 0.9 * math.exp(log) + 0.1 * _FOREIGN_LETTER ** (min(len(form), 60) + 1)


class Frequencies:
    """The names of one kind. `seen` counts squeezed spellings in the user's acts."""

    def __init__(
        self, kind: Kind, seen: Mapping[str, float] | None = None, thesaurus: Thesaurus = BASE
    ) -> None:
        self.kind, self.seen = kind, seen or {}
        self.listed = thesaurus.index(kind).spellings
        self._total = _THESAURUS_WORTH + sum(self.seen.values())

    @cached_property
    def _per_weight(self) -> float:
        weights = sum(weight for _, weight in self.listed.values())
        return _THESAURUS_WORTH * (1 - UNLISTED[self.kind]) / weights

    def known(self, form: str, less: float = 0.0) -> float:
        """The chance of this spelling as a listed name, or as one seen beyond `less` times."""
        weight = self.listed[form][1] * self._per_weight if form in self.listed else 0.0
        return (weight + max(self.seen.get(form, 0.0) - less, 0.0)) / self._total

    def novel(self, form: str) -> float:
        """Its chance as a name never met before."""
        room = max(_THESAURUS_WORTH / self._total, 0.1)
        return UNLISTED[self.kind] * room * spelling_chance(self.kind, form)

    def chance(self, form: str, less: float = 0.0) -> float:
        return self.known(form, less) + self.novel(form)
