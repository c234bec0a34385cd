"""Look for the formulas of the language files in an act's words."""

import re
from collections.abc import Sequence
from functools import cache

from rapidfuzz import fuzz, process

from lignage.extract.understanding.words import Word
from lignage.thesaurus.folding import fold
from lignage.thesaurus.languages import entries, meanings

_ALIKE = 72


def loosely(kind: str, text: str, anchor: str = "") -> dict[str, float]:
    """How well the squeezed text shows each entry of `[cues.KIND]`, from 0 to 1.

    With `anchor`, the formula must stand at the text's `start` or `end`.
    """
    found: dict[str, float] = {}
    cues = meanings("cues", kind)
    near = process.extract(
        text, cues.keys(), scorer=fuzz.partial_ratio, score_cutoff=_ALIKE, limit=None
    )
    for phrase, score, _ in near:
        if anchor:
            edge = text[-len(phrase) - 2 :] if anchor == "end" else text[: len(phrase) + 2]
            score = fuzz.partial_ratio(phrase, edge)
        if len(text) >= len(phrase) - 1 and score > _ALIKE:
            # A short formula is met by chance more often.
            strength = (score - _ALIKE) / (100 - _ALIKE) * min(len(phrase) / 8, 1)
            found[cues[phrase]] = max(found.get(cues[phrase], 0.0), strength)
    return found


@cache
def _patterns(*keys: str) -> dict[str, re.Pattern[str]]:
    phrases: dict[str, list[str]] = {}
    for table in entries(*keys):
        for name, listed in table.items():
            phrases.setdefault(name, []).extend(f" {re.escape(fold(one))} " for one in listed)
    return {name: re.compile("|".join(listed)) for name, listed in phrases.items() if listed}


def exactly(kind: str, folded: str) -> list[str]:
    """The entries of `[cues.KIND]` of which the folded text has a formula, word for word."""
    return [name for name, cue in _patterns("cues", kind).items() if cue.search(f" {folded} ")]


def said(words: Sequence[Word]) -> str:
    """The words folded, with those of the formulas mended."""
    return " ".join(word.form for word in words)
