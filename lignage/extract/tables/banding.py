"""Part a table's writing into its heading and its rows."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from rapidfuzz import fuzz

from lignage.extract.tables.columns import Table
from lignage.extract.tables.rules import Rule
from lignage.extract.tables.sheet import Piece
from lignage.extract.tables.template import Template
from lignage.thesaurus.folding import squeeze

Columns = list[list[Piece]]
"""The lines of each column, from the top."""

_BODY = 0.6
"""The middle of small letters is this far above their baseline."""
_HEADING = 12
"""The most that a heading reaches below its first words."""


@dataclass(slots=True)
class Band:
    """One row."""

    cells: dict[int, list[Piece]] = field(default_factory=dict)
    baselines: dict[int, float] = field(default_factory=dict)
    """For a row of one line, where its writing is expected in each column."""
    limits: tuple[Rule, Rule] | None = None
    """For a row of several lines, its top and its bottom."""

    def add(self, column: int, pieces: Sequence[Piece]) -> None:
        self.cells.setdefault(column, []).extend(pieces)


def find_rows(
    table: Table, columns: Columns, level: Sequence[Rule], template: Template
) -> tuple[Band, list[Band]]:
    """The heading and the rows. `level` are the level rules within the table's width."""
    spacing = _spacing(columns)
    columns = _within(table, columns, spacing)
    left, right = table.edges(float(np.mean([one.level for some in columns for one in some])))[
        [0, -1]
    ]
    rules = [rule for rule in level if rule.length > 0.55 * (right - left)]
    top = _under_heading(table, columns, rules, (left + right) / 2)
    heading = Band(
        {
            rank: above
            for rank, some in enumerate(columns)
            if top and (above := [one for one in some if _is_above(one, top)])
        }
    )
    body = [[one for one in some if not (top and _is_above(one, top))] for some in columns]
    key = table.columns.index(template.columns[template.key])
    if not any(body):
        return heading, []
    if template.settings.tall:
        limits = _limits(table, body, key, rules, top, template.settings.count, spacing)
        rows = [_between(body, *pair) for pair in itertools.pairwise(limits)]
    else:
        key = (
            key if 3 * len(body[key]) >= max(map(len, body)) else int(np.argmax([*map(len, body)]))
        )
        rows = _merged(_lined(body, key, spacing), key, rules, spacing)
    return heading, [row for row in rows if row.cells and not _numbers_the_columns(row)]


def _is_above(piece: Piece, rule: Rule) -> bool:
    return piece.level - _BODY < rule.at(piece.middle)


def _spacing(columns: Columns) -> float:
    steps = np.diff([piece.level for piece in max(columns, key=len)])
    return float(np.median(steps[steps > 1.2])) if (steps > 1.2).any() else 3.5


def _within(table: Table, columns: Columns, spacing: float) -> Columns:
    """Without titles and footers: what lies beyond the rules, and apart from the rest."""
    ruled = [rule for rule in table.boundaries if rule.length]
    levels = sorted(piece.level for some in columns for piece in some)
    if len(ruled) < 2:
        return columns
    top, bottom = min(rule.start for rule in ruled) - 2, max(rule.end for rule in ruled) + 3
    for y in levels:
        bottom = y + 0.1 if bottom <= y < bottom + 1.5 * spacing else bottom
    for y in reversed(levels):
        top = y - 0.1 if top - 1.2 * spacing < y <= top else top
    inside = [[piece for piece in some if top < piece.level < bottom] for some in columns]
    return inside if sum(map(len, inside)) > 0.6 * len(levels) else columns


def _under_heading(
    table: Table, columns: Columns, rules: Sequence[Rule], middle: float
) -> Rule | None:
    """The rule that closes the heading, or a line where it would be."""
    levels = [piece.level for some in columns for piece in some]
    highest, lowest = min(levels), max(levels)
    printed = [
        piece
        for column, some in zip(table.columns, columns, strict=True)
        for piece in some
        if piece.level < highest + max(0.4 * (lowest - highest), _HEADING)
        and len(text := squeeze(piece.text)) > 3
        and len(text) < len(squeeze(column.heading)) + 8
        and fuzz.partial_ratio(text, squeeze(column.heading)) >= (90 if len(text) < 7 else 75)
    ]
    if sum(len(piece.text) for piece in printed) >= 10:
        usual = np.median([piece.level for piece in printed])
        last = max((one for one in printed if one.level < usual + 8), key=lambda one: one.level)
        below = [rule for rule in rules if 0 < rule.at(last.middle) - last.level + _BODY < _HEADING]
        return below[0] if below else Rule(last.level + 0.4, 0.0)
    for rule in rules:
        above = [[piece for piece in some if _is_above(piece, rule)] for some in columns]
        if sum(map(bool, above)) > 1:
            expected = [
                some for one, some in zip(table.columns, above, strict=True) if one.has_figures
            ]
            figured = any(c.isdigit() for some in expected for piece in some for c in piece.text)
            is_high = rule.at(middle) < highest + min(0.3 * (lowest - highest), 2 * _HEADING)
            is_firm = rule.darkness > 1.4 * np.median([other.darkness for other in rules])
            unlike_a_row = not figured if any(expected) else is_firm or len(rules) < 5
            return rule if is_high and unlike_a_row else None
    return None


def _side_by_side(pieces: Sequence[Piece], spacing: float) -> list[list[Piece]]:
    """The lines of one column, gathered where they are parts of one line."""
    groups: list[list[Piece]] = []
    for piece in sorted(pieces, key=lambda piece: piece.level):
        beside = groups and all(
            abs(piece.level - other.level) < 0.5 * spacing
            and min(piece.right, other.right) - max(piece.left, other.left) < 1.5
            for other in groups[-1]
        )
        groups += [] if beside else [[]]
        groups[-1].append(piece)
    return [sorted(group, key=lambda piece: piece.left) for group in groups]


def reading_order(pieces: Sequence[Piece]) -> list[Piece]:
    return [piece for group in _side_by_side(pieces, 2.6) for piece in group]


def _lined(columns: Columns, key: int, spacing: float) -> list[Band]:
    """Follow each row from the key column outwards, so that rows may slope and sag."""
    rows = [Band({key: group}) for group in _side_by_side(columns[key], spacing)]
    for row in rows:
        row.baselines[key] = float(np.mean([piece.level for piece in row.cells[key]]))
    for ranks, near, far in (
        (range(key + 1, len(columns)), 0, -1),
        (range(key - 1, -1, -1), -1, 0),
    ):
        reached = [
            row.cells[key][far].points[far, 1] if key in row.cells else row.baselines[key]
            for row in rows
        ]
        for rank in ranks:
            groups = _side_by_side(columns[rank], spacing)
            ys = [group[near].points[near, 1] for group in groups]
            steps = [y - min(reached, key=lambda other, y=y: abs(other - y)) for y in ys]  # type: ignore[misc]
            drift = float(np.median(steps)) * len(steps) / (len(steps) + 3) if steps else 0.0
            reached = [y + drift for y in reached]
            for row, y in zip(rows, reached, strict=True):
                row.baselines[rank] = y
            expected = list(reached)
            for group, y in zip(groups, ys, strict=True):
                at = int(np.abs(np.subtract(expected, y)).argmin())
                if abs(expected[at] - y) > 0.6 * spacing:
                    at = len(rows)
                    rows.append(Band({}, dict.fromkeys(range(len(columns)), y)))
                    expected.append(y)
                    reached.append(y)
                rows[at].add(rank, group)
                reached[at] = group[far].points[far, 1] + (expected[at] - y) / 2
    return sorted(rows, key=lambda row: row.baselines[key])


def _merged(rows: list[Band], key: int, rules: Sequence[Rule], spacing: float) -> list[Band]:
    """Words written above or below a row go to the row between the same rules, or the nearest."""
    usual = np.median([len(row.cells) for row in rows])
    full = [row for row in rows if len(row.cells) > 0.5 * usual]
    kept = []
    for row in rows:
        if any(row is other for other in full):
            kept.append(row)
            continue
        rank, (piece, *_) = next(iter(row.cells.items()))
        above = sum(_is_above(piece, rule) for rule in rules)
        homes = [
            (apart - spacing / 2 * together, at)
            for at, other in enumerate(full)
            for y in [other.baselines[rank]]
            for together in [above == sum(y - _BODY < rule.at(piece.middle) for rule in rules)]
            if (apart := abs(y - piece.level))
            < (0.9 if together and len(rules) > len(full) else 0.6) * spacing
        ]
        for rank, pieces in row.cells.items() if homes else ():
            full[min(homes)[1]].add(rank, pieces)
        kept += [] if homes else [row]
    return kept


def _limits(
    table: Table,
    body: Columns,
    key: int,
    rules: Sequence[Rule],
    top: Rule | None,
    count: int,
    spacing: float,
) -> list[Rule]:
    """What parts rows of several lines: firm rules, and the entries of the key column."""
    levels = [piece.level for some in body for piece in some]
    x = float(table.edges(levels[0])[key : key + 2].mean())
    slope = float(np.median([rule.slope for rule in rules])) if rules else 0.0

    def through(y: float) -> Rule:
        return Rule(y - slope * x, slope)

    first, last = top or through(min(levels) - spacing), through(max(levels) + spacing)
    inner = [rule for rule in rules if first.at(x) + spacing < rule.at(x)]
    darkest = max((rule.darkness for rule in inner), default=0.0)
    firm = [rule for rule in inner if rule.darkness > 0.5 * darkest]
    if len(firm) > 2 and np.median(np.diff([rule.at(x) for rule in firm])) < 1.5 * spacing:
        firm = []  # They guide the pen, line by line.
    limits = [first, *firm, *([] if firm and firm[-1].at(x) > max(levels) else [last])]
    entries = [group[0] for group in _side_by_side(body[key], spacing)]
    if table.columns[key].has_figures:
        entries = [piece for piece in entries if any(map(str.isdigit, piece.text))]
    for above, entry in zip([None, *entries], entries, strict=False):
        since = above.level if above else first.at(x)
        is_parted = any(since - _BODY < rule.at(x) < entry.level - _BODY for rule in limits[1:])
        if above and not is_parted and entry.level - since > (1.5 if firm else 0.6) * spacing:
            limits.append(through(entry.level - _BODY - 0.55 * spacing))
    if len(limits) == 2 and count and not entries:
        limits += map(through, np.linspace(first.at(x), last.at(x), count + 1)[1:-1].tolist())
    return sorted(limits, key=lambda rule: rule.at(x))


def _between(body: Columns, top: Rule, bottom: Rule) -> Band:
    inside = (
        [piece for piece in some if _is_above(piece, bottom) and not _is_above(piece, top)]
        for some in body
    )
    return Band({rank: some for rank, some in enumerate(inside) if some}, limits=(top, bottom))


def _numbers_the_columns(row: Band) -> bool:
    """Forms print 1, 2, 3 under their heading."""
    texts = {rank: some[0].text for rank, some in row.cells.items()}
    gaps = [int(text) - rank for rank, text in texts.items() if text.isdecimal()]
    return len(texts) > 3 and max(map(gaps.count, gaps), default=0) > 0.5 * len(texts)
