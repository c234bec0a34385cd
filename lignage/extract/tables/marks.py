"""Find the ditto marks and lone letters that the line detector passes over."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from lignage.extract.tables.banding import Band
from lignage.extract.tables.columns import Table
from lignage.extract.tables.sheet import Piece, Sheet

_INK = 0.3
_LEAST_AREA = 0.16
"""In squares of a character's width. Specks are smaller."""


def loose_marks(sheet: Sheet, pieces: Sequence[Piece]) -> np.ndarray:
    """The left, top, right and bottom of each patch of ink that is no rule and touches no line."""
    ink, long = sheet.ink, round(5 * sheet.pixels)
    for thick, along in (((1, 3), (long, 1)), ((3, 1), (1, long))):
        widened = cv2.dilate(sheet.ink, np.ones(thick, np.uint8))
        ink = ink - cv2.morphologyEx(widened, cv2.MORPH_OPEN, np.ones(along, np.uint8))
    inked = (ink > _INK).astype(np.uint8)
    joined = cv2.morphologyEx(inked, cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8))
    _, labels, patches, _ = cv2.connectedComponentsWithStats(joined)
    written = np.zeros_like(inked)
    cores = [
        np.round((piece.points - (0, 0.4)) * sheet.pixels).astype(np.int32) for piece in pieces
    ]
    cv2.polylines(written, cores, False, 1, max(round(sheet.pixels), 1))
    boxes: np.ndarray = np.delete(patches, np.union1d(labels[written > 0], [0]), 0)
    boxes = boxes[boxes[:, 4] > 0.4 * _LEAST_AREA * sheet.pixels**2] / sheet.pixels
    return np.column_stack([boxes[:, :2], boxes[:, :2] + boxes[:, 2:4], boxes[:, 4] / sheet.pixels])


def missed_lines(table: Table, row: Band, marks: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """For each cell of a one-line row that has ink and no line: its column and a baseline."""
    xs, ys = ((marks[:, :2] + marks[:, 2:4]) / 2).T
    for rank, y in row.baselines.items():
        if rank not in row.cells:
            left, right = table.edges(y)[rank : rank + 2]
            inside = marks[(left + 0.5 < xs) & (xs < right - 0.5) & (np.abs(ys - y + 0.6) < 1)]
            if inside[:, 4].sum() > _LEAST_AREA:
                level = (y + min(inside[:, 3].max(), y + 0.6)) / 2
                ends = inside[:, 0].min() - 0.3, inside[:, 2].max() + 0.3
                yield rank, np.array([(x, level) for x in ends])
