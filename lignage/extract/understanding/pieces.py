"""Group the tagger's words into names, dates, places and other pieces of information."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from lignage.extract.understanding.labels import FIELDS
from lignage.extract.understanding.tagger import Chances, Tagged
from lignage.records.act import Span
from lignage.standardize.splitting import base_frequencies
from lignage.thesaurus.folding import squeeze
from lignage.thesaurus.languages import word_set

_GIVEN, _SURNAME = FIELDS.index("given"), FIELDS.index("surname")
_NAME = 0.45
"""The chance above which a word is taken as part of a name."""


@dataclass(frozen=True, slots=True)
class Piece:
    """The words from `first` up to `last`, which is left out."""

    field: str
    first: int
    last: int

    def text(self, tagged: Tagged) -> str:
        return tagged.text(self.first, self.last)

    def span(self, tagged: Tagged) -> Span:
        return tagged.prose.span(tagged.words[self.first].start, tagged.words[self.last - 1].end)


@dataclass(frozen=True, slots=True)
class Name:
    first: int
    last: int
    given: Piece | None
    surname: Piece | None
    chance: float
    """That these words are a name, and are parted rightly."""


def find_pieces(tagged: Tagged) -> tuple[list[Name], list[Piece]]:
    """The names, and all the rest, each in the order of the text."""
    chances = tagged.chances["field"].copy()
    _pool_compounds(tagged, chances)
    named = chances[:, _GIVEN] + chances[:, _SURNAME] > _NAME
    for at in np.flatnonzero(named).tolist():
        whole = tagged.gap(at) and (at + 1 == len(named) or tagged.gap(at + 1))
        named[at] = not (whole and squeeze(tagged.text(at, at + 1)) in word_set("names", "never"))
    chances[:, _GIVEN] = named * 2
    chances[:, _SURNAME] = 0
    fields = chances.argmax(1).tolist()
    for at in range(1, len(fields) - 1):
        # One doubtful word does not break a piece.
        if fields[at - 1] == fields[at + 1] != fields[at] == 0 and chances[at, 0] < 0.8:
            fields[at] = fields[at - 1] if fields[at - 1] != _GIVEN else 0
    edges = [0, *(at for at in range(1, len(fields)) if fields[at] != fields[at - 1]), len(fields)]
    names, pieces = [], []
    for first, last in zip(edges, edges[1:] if fields else (), strict=False):
        if fields[first] == _GIVEN:
            names += [_name(tagged, *run) for run in _persons(tagged, first, last)]
        elif fields[first]:
            pieces.append(Piece(FIELDS[fields[first]], first, last))
    return names, pieces


def _pool_compounds(tagged: Tagged, chances: Chances) -> None:
    """The words of `Ille-et-Vilaine` or `quatre-vingt-dix-neuf` stand or fall together."""
    text, words = tagged.prose.text, tagged.words
    apart = [at for at in range(1, len(words)) if text[words[at - 1].end : words[at].start] != "-"]
    for first, last in pairwise([0, *apart, len(words)]):
        if last - first > 1:
            pooled = chances[first:last].mean(0)
            # A stroke may also part two things, and then the tagger is sure of each.
            unsure = chances[first:last, pooled.argmax()] > 0.02
            chances[first:last][unsure] = pooled


def _persons(tagged: Tagged, first: int, last: int) -> list[tuple[int, int]]:
    """Names may follow each other with nothing between them."""
    starts, roles = tagged.chances["start"][:, 1], tagged.chances["role"]
    cuts = [first]
    for at in range(first + 1, last):
        alike = float(np.sqrt(roles[at - 1] * roles[at]).sum())
        gap = tagged.gap(at)
        if gap not in ("", "-", "'") and starts[at] + 0.6 * (1 - alike) > 0.6:
            cuts.append(at)
    return list(zip(cuts, [*cuts[1:], last], strict=True))


@lru_cache(maxsize=1 << 14)
def _given_odds(form: str) -> float:
    """By the thesaurus, against the word being a surname. Tempered: the tagger has seen it too."""
    given, surname = (known.chance(form) for known in base_frequencies())
    return math.exp(0.3 * max(-6.0, min(math.log(given / surname), 6.0)))


def _name(tagged: Tagged, first: int, last: int) -> Name:
    """Part the given names from the surname, whichever comes first."""
    particles, aliases = word_set("names", "particles"), word_set("names", "aliases")
    while (
        last - first > 1
        and tagged.text(last - 1, last) in particles | aliases
        and tagged.gap(last - 1)
    ):
        last -= 1
    rows = tagged.chances["field"][first:last, [_GIVEN, _SURNAME]] + 1e-4
    forms = [squeeze(tagged.text(at, at + 1)) for at in range(first, last)]
    odds = rows * [(_given_odds(form), 1) for form in forms]
    logs = np.log(odds / odds.sum(1, keepdims=True))
    given, surname = ([0.0, *accumulate(column)] for column in logs.T.tolist())
    size, options = last - first, []
    roles = tagged.mean("role", first, last)
    for cut in range(size + 1):
        # Children go without a surname, and at times their fathers. Others hardly do.
        cost = (cut == size) * (2.5 - 2.5 * roles["subject"] - 1.5 * roles["father"])
        if 0 < cut < size:
            gap = tagged.gap(first + cut)
            lower = tagged.text(first + cut, first + cut + 1).islower()
            cost = 3.0 * (gap in ("-", "'") or (not gap and lower)) + 3.0 * (
                forms[cut - 1] in particles
            )
            options.append((surname[cut] + given[-1] - given[cut] - cost, cut, False))
        cost += 6.0 * any(form in aliases for form in forms[:cut])
        options.append((given[cut] + surname[-1] - surname[cut] - cost, cut, True))
    best, cut, given_first = max(options)
    fields = ("given", "surname") if given_first else ("surname", "given")
    bounds = ((first, first + cut), (first + cut, last))
    parts = {
        f: Piece(f, *bound) for f, bound in zip(fields, bounds, strict=True) if bound[0] < bound[1]
    }
    chance = float(rows.sum(1).mean()) / sum(math.exp(score - best) for score, _, _ in options)
    return Name(first, last, parts.get("given"), parts.get("surname"), min(chance, 1.0))
