"""From a picture and a template to a page of cells."""

import re
from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from lignage.extract.baselines import find_lines
from lignage.extract.frame import in_picture, unframed
from lignage.extract.handwriting import look_at
from lignage.extract.language import language
from lignage.extract.models import model_file
from lignage.extract.quality import quality_class
from lignage.extract.reader import LEGIBLE
from lignage.extract.strips import Grey, length_of, sample
from lignage.extract.tables.banding import Band, find_rows, reading_order
from lignage.extract.tables.cells import Reading, read_column
from lignage.extract.tables.columns import Table, find_tables
from lignage.extract.tables.date_cells import best_dates, is_blank, part_chances
from lignage.extract.tables.marks import loose_marks, missed_lines
from lignage.extract.tables.rules import level_rules, upright_rules
from lignage.extract.tables.sheet import Piece, Sheet
from lignage.extract.tables.straying import column_of, cuts
from lignage.extract.tables.template import Column, Template
from lignage.records.page import Cell, Line, Page, Point, Word

_NOISE = 0.3
_SURE_MARK = 0.5
_FITTING = 0.3
"""A table has at least this share of cells that fit their grammar."""
_MOST_SPANNING = 0.45
"""And at most this share of its writing in lines that a boundary cuts within a word."""


@dataclass(frozen=True, slots=True)
class _Filled:
    """A cell whose lines have yet to get their ranks in the page."""

    cell: Cell
    lines: list[Line]


def read_table(
    picture: Grey,
    source: str,
    template: Template,
    frame: int = 0,
    model: Path | None = None,
    threads: int = 1,
) -> Page | None:
    """The page with its cells, or None if it holds no table that fits."""
    cv2.setNumThreads(0)
    height, width = picture.shape
    page = Page(source, width, height, frame=frame, kind="table", template=template.definition)
    if template.settings.rows == "cell":
        return _assembled(page, [], [_lone_cell(picture, template, model)], (0, 0))
    register, corner = unframed(picture)
    with ThreadPoolExecutor(threads) as pool:
        if threads > 1:
            pool.submit(_warm_up, template, model)
        reader = _Reader(register, template, model, None, pool)
        if reader.pieces and reader.confidence() < LEGIBLE:
            other = _Reader(register, template, model, 0 if reader.turns else 2, pool)
            reader = max(reader, other, key=_Reader.confidence)
        cells = reader.cells() if len(reader.pieces) > 1 else []
    if not any(one.cell.row for one in cells):
        return None
    outside = [_line(piece, piece.text) for piece in reader.pieces if piece not in reader.placed]
    return _assembled(replace(page, turn=90 * reader.turns), outside, cells, corner)


def _warm_up(template: Template, model: Path | None) -> None:
    """Load what the cells will need while another thread finds the lines."""
    for column in template.columns:
        template.grammar(column)
    language(model_file("language", model))


def _assembled(page: Page, outside: list[Line], filled: list[_Filled], corner: Point) -> Page:
    lines, cells = [replace(line, zone="margin") for line in outside], []
    for one in filled:
        ranks = tuple(range(len(lines), len(lines) + len(one.lines)))
        cells.append(replace(one.cell, lines=ranks, corners=in_picture(one.cell.corners, corner)))
        lines += one.lines
    lines = [replace(line, baseline=in_picture(line.baseline, corner)) for line in lines]
    return replace(page, lines=tuple(lines), cells=tuple(cells), quality=quality_class(lines))


def _line(piece: Piece, text: str) -> Line:
    confidence = round(piece.confidence, 3)
    return replace(
        piece.line, text=text, confidence=confidence, words=(Word(text, 0, 1, confidence),)
    )


def _lone_cell(picture: Grey, template: Template, model: Path | None) -> _Filled:
    height, width = picture.shape
    corners = ((0.0, 0.0), (width, 0.0), (width, height), (0.0, height))
    [column] = template.columns
    cell = Cell(1, column.name, (), corners)
    if column.kind != "danish-date":
        reader = _Reader(picture, template, model, 0)
        if pieces := reading_order(reader.pieces):
            return _written(cell, pieces, reader.read([pieces], column)[0])
    elif not is_blank(picture):
        return _dated(picture, cell, model)
    return _Filled(cell, [Line(corners[:1:-1])])


def _dated(picture: Grey, cell: Cell, model: Path | None, year_above: float = 0.0) -> _Filled:
    """The date model always gives a year. One less likely than `year_above` is left out."""
    chances = part_chances(picture, model)
    dates = best_dates(chances)
    (best, chance), corners = dates[0], np.array(cell.corners)
    text = f"{best.day}/{best.month}" if chances[2].max() < year_above else best.iso()
    baseline = tuple(map(tuple, ((corners[[0, 1]] + corners[[3, 2]]) / 2).tolist()))
    line = Line(baseline, text or "", length_of(baseline) / 9, round(chance, 3))
    alternatives = tuple((date.iso() or "", round(chance, 4)) for date, chance in dates)
    return _Filled(replace(cell, free=line.text, alternatives=alternatives), [line])


def _written(cell: Cell, pieces: Sequence[Piece], reading: Reading) -> _Filled:
    free = "\n".join(piece.text for piece in pieces)
    lines = [_line(piece, text) for piece, text in zip(pieces, reading.texts, strict=True)]
    return _Filled(replace(cell, free=free, rejected=reading.rejected), lines)


class _Reader:
    def __init__(
        self,
        picture: Grey,
        template: Template,
        model: Path | None,
        turns: int | None,
        pool: Executor | None = None,
    ) -> None:
        self.picture, self.template, self.model, self.pool = picture, template, model, pool
        found = find_lines(picture, model, turns, thorough=False)
        self.turns = round(found.angle / (np.pi / 2)) % 4
        self.pieces: list[Piece] = []
        self.placed: set[Piece] = set()
        if found.lines:
            pitch = float(np.median([line.pitch for line in found.lines]))
            self.sheet = Sheet(picture, found.angle, pitch)
            self.pieces = [one for one in self._pieces(found.lines) if _is_writing(one, _NOISE)]

    def _pieces(self, lines: Sequence[Line]) -> list[Piece]:
        read = zip(lines, look_at(self.picture, lines, self.model, self.pool), strict=True)
        return [Piece(line, seen.scores, self.sheet.level(line.baseline)) for line, seen in read]

    def confidence(self) -> float:
        chances = [chance for piece in self.pieces for _, _, chance in piece.letters]
        return float(np.mean(chances or 0))

    def read(self, cells: Sequence[Sequence[Piece]], column: Column) -> list[Reading]:
        words = language(model_file("language", self.model))
        return read_column(cells, column, self.template, words)

    def cells(self) -> list[_Filled]:
        tables = find_tables(self.sheet, upright_rules(self.sheet), self.pieces, self.template)
        tables = [table for table in tables if _spanning(table, self.pieces) <= _MOST_SPANNING]
        self.pieces = [part for piece in self.pieces for part in self._parts(piece, tables)]
        marks = loose_marks(self.sheet, self.pieces)
        filled: list[_Filled] = []
        for leaf, table in enumerate(tables):
            heading, rows = self._rows(table, marks)
            cells = self._fill(
                table, heading, rows, max((one.cell.row for one in filled), default=0)
            )
            if self._fits(table, cells):
                filled += [
                    replace(one, lines=[replace(line, leaf=leaf) for line in one.lines])
                    for one in cells
                ]
                bands = (heading, *rows)
                self.placed |= {one for row in bands for some in row.cells.values() for one in some}
        return filled

    def _parts(self, piece: Piece, tables: Sequence[Table]) -> list[Piece]:
        ends = cuts(piece, tables)
        if len(ends) == 1:
            return [piece]
        xs, ys = piece.points.T
        parts = []
        for left, right in ends:
            kept = [left, *xs[(xs > left) & (xs < right)], right]
            baseline = self.sheet.on_page(np.column_stack([kept, np.interp(kept, xs, ys)]))
            parts.append(replace(piece.line, baseline=baseline))
        return [part for part in self._pieces(parts) if part.text]

    def _rows(self, table: Table, marks: np.ndarray) -> tuple[Band, list[Band]]:
        columns: list[list[Piece]] = [[] for _ in table.columns]
        for piece in sorted(self.pieces, key=lambda piece: piece.level):
            if piece not in self.placed and (rank := column_of(piece, table)) is not None:
                columns[rank].append(piece)
        if not any(columns):
            return Band(), []
        left, *_, right = table.edges(max(columns, key=len)[0].level).tolist()
        level = level_rules(self.sheet, left, right)
        heading, rows = find_rows(table, columns, level, self.template)
        missed = [(row, *line) for row in rows for line in missed_lines(table, row, marks)]
        lines = [Line(self.sheet.on_page(points), pitch=self.sheet.pitch) for *_, points in missed]
        for (row, rank, _), piece in zip(missed, self._pieces(lines), strict=True):
            if _is_writing(piece, _SURE_MARK):
                row.add(rank, [piece])
        return heading, rows

    def _fill(self, table: Table, heading: Band, rows: list[Band], before: int) -> list[_Filled]:
        """The table's cells, row by row. `before` rows are in the tables to its left."""
        filled = []
        for rank, column in enumerate(table.columns):
            if pieces := reading_order(heading.cells.get(rank, ())):
                cell = Cell(0, column.name, (), self._corners(table, rank, heading))
                filled.append(_written(cell, pieces, Reading([one.text for one in pieces])))
            cells = [
                (Cell(number, column.name, (), self._corners(table, rank, row)), pieces)
                for number, row in enumerate(rows, before + 1)
                if (pieces := reading_order(row.cells.get(rank, ())))
            ]
            if column.kind == "danish-date":
                filled += [self._date(cell, pieces) for cell, pieces in cells]
            else:
                readings = self.read([pieces for _, pieces in cells], column)
                filled += [_written(*cell, one) for cell, one in zip(cells, readings, strict=True)]
        return sorted(filled, key=lambda one: one.cell.row)

    def _corners(self, table: Table, rank: int, row: Band) -> tuple[Point, ...]:
        levels = [piece.level for piece in row.cells[rank]]
        ys = [min(levels) - 1.9, max(levels) + 0.8]
        if row.limits:
            ys = [rule.at(table.boundaries[rank].at(levels[0])) for rule in row.limits]
        left, right = table.boundaries[rank : rank + 2]
        order = ((left, ys[0]), (right, ys[0]), (right, ys[1]), (left, ys[1]))
        return self.sheet.on_page([(rule.at(y), y) for rule, y in order])

    def _date(self, cell: Cell, pieces: Sequence[Piece]) -> _Filled:
        free = [piece.text for piece in pieces]
        if len(free) == 1 and re.fullmatch(r"\W*1[89]\d\d\W*", free[0]):
            return _written(cell, pieces, Reading(free))
        origin, across, _, down = np.array(cell.corners, np.float32)
        width, height = (float(np.hypot(*(end - origin))) for end in (across, down))
        # The model's cells are about 90 pixels wide, and show a little beyond their rules.
        u = np.linspace(-0.05, 1.05, 90, dtype=np.float32)
        v = np.linspace(0, 1, max(round(82 * height / width), 8), dtype=np.float32)[:, None]
        x, y = (origin[k] + u * (across - origin)[k] + v * (down - origin)[k] for k in (0, 1))
        year_above = 0.4 if re.search(r"\d{3}", " ".join(free)) else 0.9
        return _dated(sample(self.picture, x, y), cell, self.model, year_above)

    def _fits(self, table: Table, filled: Sequence[_Filled]) -> bool:
        cells = [one.cell for one in filled if one.cell.row]
        bound = {column.name for column in table.columns if self.template.grammar(column)}
        judged = [not cell.rejected for cell in cells if cell.column in bound]
        used = {cell.column for cell in cells}
        ruled = sum(bool(rule.length) for rule in table.boundaries) / len(table.boundaries)
        if len(used) < min(len(table.columns), 2):
            return False
        rows = len({cell.row for cell in cells})
        return sum(judged) >= _FITTING * max(len(judged), rows) if bound else ruled >= 0.5


def _is_writing(piece: Piece, least: float) -> bool:
    """Rather than a stain, a dot or a bit of a rule."""
    is_mark = any(letter.isalnum() or letter in '"«»' for letter in piece.text)
    return (
        is_mark and piece.right > piece.left and (len(piece.text) > 8 or piece.confidence > least)
    )


def _spanning(table: Table, pieces: Sequence[Piece]) -> float:
    """The share of the table's writing whose words are cut by a boundary, as those of prose are."""
    cut = total = 0
    for piece in pieces:
        edges = table.edges(piece.level)
        if edges[0] < piece.middle < edges[-1]:
            total += len(piece.text)
            through = any(
                ((edges > first) & (edges < last)).any() for _, first, last in piece.words
            )
            is_deep = ((edges > piece.left + 4) & (edges < piece.right - 4)).any()
            cut += len(piece.text) * bool(through and is_deep)
    return cut / max(total, 1)
