"""Understand what an act says: a tagger finds the pieces, and moulds give out the roles."""

from collections.abc import Iterable, Iterator

from lignage.extract.understanding.cleaning import Prose
from lignage.extract.understanding.reading import read_act
from lignage.extract.understanding.tagger import tagger
from lignage.records.act import Act

_FIRST_WORDS = 3
"""A number or a scrap of the margin may be read in front of an act's first word."""


def understand(acts: Iterable[Act]) -> Iterator[Act]:
    """Fill in each act that has text and no persons, and pass the others on.

    What the input states is kept. A text that holds several acts yields each, as `ID.1`, `ID.2`.
    """
    for act in acts:
        if act.text and not act.persons:
            yield from read_act(act)
        else:
            yield act


def opening_score(text: str) -> float:
    """The chance that an act starts at the start of these few lines, however badly read."""
    chances = tagger().tag(Prose.of(text)).chances["opening"][:_FIRST_WORDS, 1]
    return min(float(chances.sum()), 1.0)
