"""Part a table's writing into its heading and its rows."""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lignage.extract.tables.columns import Table
from lignage.extract.tables.extent import Columns, under_heading, within_rules
from lignage.extract.tables.rules import BODY, Rule
from lignage.extract.tables.sheet import Piece
from lignage.extract.tables.template import Template


@dataclass(slots=True, eq=False)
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
    columns = within_rules(table, columns, spacing)
    left, right = table.edges(float(np.mean([one.level for some in columns for one in some])))[
        [0, -1]
    ]
    rules = [rule for rule in level if rule.length > 0.55 * (right - left)]
    top = under_heading(table, columns, rules, (left + right) / 2)
    heading = Band(
        {
            rank: above
            for rank, some in enumerate(columns)
            if top and (above := [one for one in some if top.is_under(one)])
        }
    )
    body = [[one for one in some if not (top and top.is_under(one))] for some in columns]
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


def _spacing(columns: Columns) -> float:
    steps = np.diff([piece.level for piece in max(columns, key=len)])
    return float(np.median(steps[steps > 1.2])) if (steps > 1.2).any() else 3.5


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
            steps = [min((y - other for other in reached), key=abs) for y in ys]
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

    def distance(row: Band, home: Band) -> float:
        rank, (piece, *_) = next(iter(row.cells.items()))
        ys = sorted((piece.level, home.baselines[rank]))
        is_parted = any(ys[0] < rule.at(piece.middle) + BODY < ys[1] for rule in rules)
        shares_a_band = len(rules) > len(full) and not is_parted and key not in row.cells
        return (ys[1] - ys[0]) / spacing - 0.3 * shares_a_band

    for row in (row for row in rows if row not in full):
        home = min(full, key=functools.partial(distance, row))
        if distance(row, home) < 0.6:
            for rank in list(row.cells):
                home.add(rank, row.cells.pop(rank))
    return rows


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
        is_parted = any(since - BODY < rule.at(x) < entry.level - BODY for rule in limits[1:])
        if above and not is_parted and entry.level - since > (1.5 if firm else 0.6) * spacing:
            limits.append(through(entry.level - BODY - 0.55 * spacing))
    if len(limits) == 2 and count and not entries:
        limits += map(through, np.linspace(first.at(x), last.at(x), count + 1)[1:-1].tolist())
    return sorted(limits, key=lambda rule: rule.at(x))


def _between(body: Columns, top: Rule, bottom: Rule) -> Band:
    inside = (
        [piece for piece in some if bottom.is_under(piece) and not top.is_under(piece)]
        for some in body
    )
    return Band({rank: some for rank, some in enumerate(inside) if some}, limits=(top, bottom))


def _numbers_the_columns(row: Band) -> bool:
    """Forms print 1, 2, 3 under their heading."""
    texts = {rank: some[0].text for rank, some in row.cells.items()}
    gaps = [int(text) - rank for rank, text in texts.items() if text.isdecimal()]
    return len(texts) > 3 and max(map(gaps.count, gaps), default=0) > 0.5 * len(texts)
