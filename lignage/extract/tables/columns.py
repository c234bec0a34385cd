"""Lay a template over a sheet: where each table is, and where its columns part.

Rules, the template's proportions, the printed heading and the writing all have a say, so a column
is found where its rule is faint, and a rule that parts no column is passed over.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from rapidfuzz import fuzz, process

from lignage.extract.tables.rules import Rule
from lignage.extract.tables.sheet import Piece, Sheet
from lignage.extract.tables.template import Column, Template
from lignage.thesaurus.folding import fold

# What counts for and against a layout, where a rule as long as the table counts 1.
# Chosen on the training pages of benchmarks/tables.py.
_BOUNDARY = -0.3
_CROSSED = -2.5
"""For a boundary that runs through a word of every row. The next four are also for every row."""
_STARTED = 0.4
_COVERED = 0.4
_FIGURES = 0.8
_STARTS_INSIDE = -0.5
_RULE_INSIDE = -0.3
_HEADED = 0.8
_OFF_WIDTH = -2.0
"""For the logarithm of a width over the template's: squared while it is small."""
_MOST_ACROSS = 4
_PLACES = 150
"""The places tried for a boundary, beside those of the rules."""


@dataclass(frozen=True, slots=True)
class Table:
    columns: tuple[Column, ...]
    boundaries: tuple[Rule, ...]
    """One more than the columns."""

    def edges(self, y: float) -> np.ndarray:
        return np.array([rule.at(y) for rule in self.boundaries])

    def column_at(self, x: float, y: float) -> int | None:
        """Writing may begin or end a little outside the table."""
        edges = self.edges(y)
        if not edges[0] - 1.5 < x < edges[-1] + 1.5:
            return None
        return int(np.searchsorted(edges[1:-1], x))


def find_tables(
    sheet: Sheet, rules: Sequence[Rule], pieces: Sequence[Piece], template: Template
) -> list[Table]:
    """The best layout, from left to right. Whether it fits is judged once it is read."""
    evidence = _Evidence(sheet, rules, pieces)
    needed = tuple(column for column in template.columns if not column.optional)
    gains = {column: evidence.of_column(column) for column in template.columns}
    layouts: list[tuple[float, list[int], tuple[Column, ...]]] = []
    for columns in dict.fromkeys((template.columns, needed)):
        width = 1.05 * sheet.width
        while width > max(3 * len(columns), sheet.width / (_MOST_ACROSS + 3)) or not layouts:
            layouts.append((*_best_layout(evidence, gains, columns, width, sheet.width), columns))
            width /= 1.13
    _, places, columns = max(layouts, key=lambda layout: layout[0])
    each = len(columns) + 1
    return [
        Table(columns, tuple(evidence.places[at] for at in places[start : start + each]))
        for start in range(0, len(places), each)
    ]


def _best_layout(
    evidence: "_Evidence",
    gains: dict[Column, np.ndarray],
    columns: Sequence[Column],
    width: float,
    room: float,
) -> tuple[float, list[int]]:
    """The score and the boundaries of one or more tables of about this width."""
    total = sum(column.width for column in columns)
    steps = []
    for column in columns:
        off = np.abs(evidence.log_widths - np.float32(np.log(width * column.width / total)))
        steps.append(gains[column] + _OFF_WIDTH * off * np.minimum(off, 0.3))
    scores, ranks = evidence.boundaries, np.arange(len(evidence.places))
    sources: list[np.ndarray] = []
    best: tuple[float, list[int]] = (-np.inf, [])
    for copy in range(int(np.clip(1.05 * room / width, 1, _MOST_ACROSS))):
        for step in [evidence.between_tables] * (copy > 0) + steps:
            options = step + scores
            sources.append(options.argmax(1))
            scores = options[ranks, sources[-1]]
        if scores.max() > best[0]:
            places = [int(scores.argmax())]
            for source in reversed(sources):
                places.append(int(source[places[-1]]))
            best = float(scores.max()), places[::-1]
    return best


class _Evidence:
    """Each matrix has a row for the place of a right boundary, and a column for the left one."""

    def __init__(self, sheet: Sheet, rules: Sequence[Rule], pieces: Sequence[Piece]) -> None:
        levels = np.array([piece.level for piece in pieces])
        low, middle, high = np.percentile(levels, (3, 50, 97))
        strengths = {rule: _strength(rule, low, high) for rule in rules}
        long = [rule for rule in rules if strengths[rule] > 0.3]
        self._middle, self._slopes = middle, _slopes(long, middle, pieces)
        marked = np.array([rule.at(middle) for rule in long])
        spread = np.arange(0, sheet.width + 1, max(sheet.width / _PLACES, 0.5))
        unmarked = [
            Rule(x - self._slope(x) * middle, self._slope(x))
            for x in spread.tolist()
            if (np.abs(marked - x) > 0.7).all()
        ]
        self.places = sorted([*long, *unmarked], key=lambda rule: rule.at(middle))
        self._xs = xs = np.array([rule.at(middle) for rule in self.places])
        ruled = np.array([strengths.get(rule, 0.0) for rule in self.places])
        self._words = [
            (text, self._upright(first, piece.level), self._upright(last, piece.level))
            for piece in pieces
            for text, first, last in piece.words
        ]
        firsts, lasts = np.array([word[1:] for word in self._words]).T
        lefts, rights = np.array(
            [[self._upright(x, piece.level) for x in (piece.left, piece.right)] for piece in pieces]
        ).T
        self._rows = max(int(((lefts < xs[:, None]) & (rights > xs[:, None])).sum(1).max()), 3)
        crossed = ((firsts - 0.3 < xs[:, None]) & (lasts + 0.3 > xs[:, None])).sum(1)
        started = np.exp(-(((lefts - xs[:, None] - 0.6) / 1.2) ** 2)).sum(1)
        writing = _CROSSED * crossed * (1 - 0.7 * ruled) + _STARTED * started
        self.boundaries = (_BOUNDARY + ruled + writing / self._rows).astype(np.float32)
        apart = xs[:, None] - xs
        self.log_widths = np.log(np.maximum(apart, 0.01)).astype(np.float32)
        before = np.cumsum(ruled)
        self._common = (
            np.where(apart > 0.8, self.boundaries[:, None], -np.inf)
            + _COVERED * self._share((lefts + rights) / 2)
            + _STARTS_INSIDE * np.maximum(self._share(lefts + 1) - 1.3, 0)
            + _RULE_INSIDE * ((before - ruled)[:, None] - before)
        )
        gap = np.where(
            apart > 0, self.boundaries[:, None], np.where(apart == 0, _BOUNDARY, -np.inf)
        )
        self.between_tables = gap.astype(np.float32)

    def _slope(self, x: float) -> float:
        return self._slopes[0] * x + self._slopes[1]

    def _upright(self, x: float, y: float) -> float:
        """Where the point would be, halfway down the writing."""
        return float(x + self._slope(x) * (self._middle - y))

    def _count(self, xs: Sequence[float] | np.ndarray) -> np.ndarray:
        before = np.searchsorted(np.sort(xs), self._xs)
        return np.asarray(before[:, None] - before)

    def _share(self, xs: Sequence[float] | np.ndarray) -> np.ndarray:
        return np.asarray(self._count(xs) / self._rows)

    def of_column(self, column: Column) -> np.ndarray:
        figures, letters, headed = [], [], []
        heading = [word for word in fold(column.heading).split() if len(word) > 3]
        for text, first, last in self._words:
            if sum(map(str.isdigit, text)) > len(text) / 2:
                figures.append((first + last) / 2)
            elif len(text) > 2:
                letters.append((first + last) / 2)
                if process.extractOne(fold(text), heading, scorer=fuzz.ratio, score_cutoff=80):
                    headed.append(letters[-1])
        gain = self._common + _HEADED * np.minimum(self._count(headed) / max(len(heading), 1), 1)
        if column.has_figures:
            gain += _FIGURES * np.minimum(self._share(figures), 1)
        if column.kind in ("number", "year"):
            gain -= _FIGURES * self._share(letters)
        elif column.words or column.kind == "surname":
            gain += _FIGURES * (0.5 * np.minimum(self._share(letters), 1) - self._share(figures))
        return np.asarray(gain, np.float32)


def _strength(rule: Rule, low: float, high: float) -> float:
    """From 0 to 1, how much of the writing's height the rule runs beside."""
    beside = max(min(rule.end, high + 3) - max(rule.start, low - 3), 0)
    seen = beside * rule.length / (rule.end - rule.start)
    return min(seen / max(0.7 * (high - low), 8), 1) * min(0.6 + 2 * rule.darkness, 1)


def _slopes(rules: Sequence[Rule], middle: float, pieces: Sequence[Piece]) -> tuple[float, float]:
    """How an upright's slope varies across the sheet, as it does in a photograph."""
    if len(rules) < 3:
        return 0.0, _slope_of_starts(pieces)
    xs, slopes = np.array([(rule.at(middle), rule.slope) for rule in rules]).T
    first, second = np.triu_indices(len(xs), 1)
    change = np.median((slopes[first] - slopes[second]) / (xs[first] - xs[second] + 1e-9))
    return float(change), float(np.median(slopes - change * xs))


def _slope_of_starts(pieces: Sequence[Piece]) -> float:
    """The slope along which the beginnings of lines gather best."""
    xs, ys = np.array([(piece.left, piece.level) for piece in pieces]).T

    def gathered(slope: float) -> float:
        upright = xs - slope * ys
        return float(np.exp(-(((upright[:, None] - upright) / 0.5) ** 2)).sum())

    return float(max(sorted(np.linspace(-0.05, 0.05, 21), key=abs), key=gathered))
