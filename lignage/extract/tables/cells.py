"""Read the cells of a column under its grammar, or say that they do not fit it."""

import re
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lignage.extract.alphabet import encode
from lignage.extract.decoding import decode
from lignage.extract.language import Language
from lignage.extract.strips import Floats
from lignage.extract.tables.grammar import Grammar, folded_chances, log_chance, respelled
from lignage.extract.tables.lexicons import built_in, key_of
from lignage.extract.tables.sheet import Piece
from lignage.extract.tables.template import Column, Template
from lignage.extract.tables.values import is_free_form

# In nats. Chosen on the training pages of benchmarks/tables.py.
_DITTO = 3.0
"""What speaks for a ditto mark, in a column that has no grammar."""
_USUAL = 1.0
"""For each tenfold of other cells in the column that say the same."""
_OTHER_YEARS = 5.0
"""Against a year far from those of the column."""
_NEAR_YEARS = 11
_INITIAL = 4.0
"""For the initial that the neighbours have, in an alphabetical column."""
_LEAD_IN = {"surname": "de Marie ", "name": "de Marie "}
"""What the language model is told comes before the cell."""
_DITTOS = Grammar("<ditto>", built_in)


@dataclass(frozen=True, slots=True)
class Reading:
    texts: list[str]
    """One for each line of the cell."""
    rejected: bool = False


def read_column(
    cells: Sequence[Sequence[Piece]], column: Column, template: Template, language: Language
) -> list[Reading]:
    """A column is read as a whole, since its cells repeat each other."""
    grammar = template.grammar(column)
    chances = [folded_chances(np.vstack([piece.scores for piece in cell])) for cell in cells]
    if grammar is None:
        initials = _initials(cells) if column.alphabetical else [""] * len(cells)
        each = zip(cells, chances, initials, strict=True)
        return [_prose(cell, some, initial, column, language) for cell, some, initial in each]
    options = [
        (_DITTOS.readings(some) if _may_be_ditto(cell, column) else {}) | grammar.readings(some)
        for cell, some in zip(cells, chances, strict=True)
    ]
    likely = _habits([max(some, key=some.__getitem__) if some else "" for some in options], grammar)
    readings = []
    for rank, (cell, some, logs) in enumerate(zip(cells, chances, options, strict=True)):
        free = "\n".join(piece.text for piece in cell)
        best = max(logs, key=lambda key: logs[key] + likely(key, rank), default=None)
        if is_free_form(free, column):
            readings.append(Reading(free.split("\n")))
        elif best and (best == key_of(free) or _lead(some, free, logs[best]) <= column.tolerance):
            readings.append(Reading(respelled(free, best).split("\n")))
        else:
            readings.append(Reading(free.split("\n"), rejected=True))
    return readings


def _may_be_ditto(cell: Sequence[Piece], column: Column) -> bool:
    return column.ditto and sum(len(key_of(piece.text)) for piece in cell) < 6


def _lead(chances: Floats, free: str, log: float) -> float:
    """By how much the free reading is likelier than one of this log chance."""
    return log_chance(chances, key_of(free)) - log


def _habits(first: Sequence[str], grammar: Grammar) -> Callable[[str, int], float]:
    """From a first reading of the column, what speaks for a key in one of its cells."""

    def year(key: str) -> int | None:
        written = (grammar.parts(key) or {}).get("year") or ""
        return int(written) if re.fullmatch(r"\d{4}", written) else None

    years = list(filter(None, map(year, first)))
    usual = statistics.median(years) if len(years) > 4 else 0
    if sum(abs(one - usual) <= _NEAR_YEARS for one in years) < 0.6 * len(years):
        usual = 0

    def likely(key: str, rank: int) -> float:
        others = first.count(key) - (first[rank] == key)
        is_far = usual and abs((year(key) or usual) - usual) > _NEAR_YEARS
        return _USUAL * float(np.log1p(others)) - _OTHER_YEARS * bool(is_far)

    return likely


def _initials(cells: Sequence[Sequence[Piece]]) -> list[str]:
    """For each cell, the letter that most of its neighbours on both sides begin with, if any."""
    read = [key_of(_first_name(cell).text)[:1].upper() for cell in cells]
    sides = [(read[max(at - 3, 0) : at], read[at + 1 : at + 4]) for at in range(len(read))]
    return [
        next((one for one in above if one in below and (above + below).count(one) > 2), "")
        for above, below in sides
    ]


def _first_name(cell: Sequence[Piece]) -> Piece:
    return next((piece for piece in cell if len(key_of(piece.text)) > 2), cell[0])


def _beginning_with(scores: Floats, initial: str) -> Floats:
    """The scores, with more for this capital up to the first letter."""
    if not initial.isalpha():
        return scores
    favoured, until = scores.copy(), int((scores.argmax(1) > 0).argmax()) + 2
    favoured[:until, encode(initial)] += _INITIAL
    return np.asarray(favoured - np.logaddexp.reduce(favoured, 1, keepdims=True))


def _prose(
    cell: Sequence[Piece], chances: Floats, initial: str, column: Column, language: Language
) -> Reading:
    free = "\n".join(piece.text for piece in cell)
    if _may_be_ditto(cell, column):
        logs = _DITTOS.readings(chances)
        best = max(logs, key=logs.__getitem__, default=None)
        if best and _lead(chances, free, logs[best]) < _DITTO:
            return Reading(respelled(free, best).split("\n"))
    texts, before = [], _LEAD_IN.get(column.kind, ", ")
    for piece in cell:
        scores = _beginning_with(piece.scores, initial if piece is _first_name(cell) else "")
        # The model knows French sentences, and would turn figures and initials into words.
        is_worded = sum(map(str.isalpha, piece.text)) > 3
        letters = decode(scores, language, [before]) if is_worded else ()
        texts.append("".join(letter.character for letter in letters).strip() or piece.text)
        before += texts[-1] + " "
    return Reading(texts)
