"""Read a Danish date cell whole, with a small model of its own."""

import calendar
from pathlib import Path

import cv2
import numpy as np

from lignage.extract.models import model_file, session
from lignage.extract.strips import Floats, Grey
from lignage.records.date import PartialDate
from lignage.records.table import BEST_DATES

SIDE = 96
"""The model sees a square of this many pixels."""
YEARS = range(1800, 2000)
PARTS = (31, 12, len(YEARS))
"""The model's scores are those of the days, then of the months, then of the years."""
_WIDTHS = (72, 132)
"""Between these, in pixels, a cell's writing is of about the size that the model knows."""
_LEAST_INK = 15
"""In pixels."""


def cell_ink(picture: Grey) -> Floats:
    """The cell's writing, without its rules and with the blanks between its lines closed up."""
    height, width = picture.shape
    scale = (
        1.0 if _WIDTHS[0] <= width <= _WIDTHS[1] else (90 if height > 1.5 * width else 128) / width
    )
    size = max(round(width * scale), 8), min(max(round(height * scale), 8), 8 * SIDE)
    how = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    grey = cv2.resize(picture, size, interpolation=how)
    paper = cv2.blur(cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((9, 9), np.uint8)), (5, 5))
    ink = np.maximum((paper.astype(np.float32) - grey) / (paper.astype(np.float32) + 12), 0)
    rules = np.zeros_like(ink)
    for thick, long in (((1, 3), (min(55, len(ink)), 1)), ((3, 1), (1, 49))):
        widened = cv2.dilate(ink, np.ones(thick, np.uint8))
        rules = np.maximum(
            rules, cv2.morphologyEx(widened, cv2.MORPH_OPEN, np.ones(long, np.uint8))
        )
    loose = np.maximum(ink - 1.3 * rules, 0)
    darkest = max(float(np.percentile(loose, 99.6)), 0.08)
    written = loose > 0.3 * darkest
    ink = np.clip((ink - 0.7 * rules) / darkest, 0, 1.2)
    rows = np.convolve(written.sum(1) > 2, np.ones(7), "same") > 0
    columns = np.convolve(written.sum(0) > 1, np.ones(7), "same") > 0
    if rows.any() and columns.any():
        first, *_, last = np.flatnonzero(columns)
        ink = ink[rows, first : last + 1]
    return np.asarray(ink, np.float32)


def is_blank(picture: Grey) -> bool:
    return bool((cell_ink(picture) > 0.6).sum() < _LEAST_INK)


def framing(ink: Floats) -> np.ndarray:
    """The affine map that centres the ink in the model's square, shrinking it if it must."""
    extent = np.array(ink.shape[::-1])
    scales = np.minimum((SIDE - 2) / extent, 1.15)
    scales = np.minimum(scales, 1.35 * scales.min())
    return np.column_stack([np.diag(scales), (SIDE - scales * extent) / 2])


def framed(ink: Floats, matrix: np.ndarray) -> Floats:
    shrinking = float(min(matrix[0, 0], matrix[1, 1]))
    smooth = cv2.GaussianBlur(ink, (0, 0), 0.35 / shrinking) if shrinking < 0.7 else ink
    return np.asarray(cv2.warpAffine(smooth, matrix, (SIDE, SIDE)), np.float32)


def part_chances(picture: Grey, model: Path | None = None) -> list[np.ndarray]:
    """The chance of each day, of each month and of each of `YEARS`."""
    ink = cell_ink(picture)
    views = np.stack([framed(ink, framing(ink) + shift) for shift in _SHIFTS])
    scores = session(model_file("dates", model)).run(None, {"ink": views[:, None]})[0]
    return np.split(np.exp(scores).mean(0), np.cumsum(PARTS)[:-1])


_SHIFTS = [np.array([[0, 0, x], [0, 0, y]]) for x, y in ((0, 0), (2, -2), (-2, 2))]
_EXISTS = np.array(
    [
        [
            [day <= calendar.monthrange(year, month)[1] for day in range(1, 32)]
            for month in range(1, 13)
        ]
        for year in YEARS
    ]
)


def best_dates(
    chances: list[np.ndarray], count: int = BEST_DATES
) -> list[tuple[PartialDate, float]]:
    """The likeliest days of the calendar, each with its probability."""
    days, months, years = chances
    joint = years[:, None, None] * months[:, None] * days * _EXISTS
    joint = joint.ravel() / joint.sum()
    best = np.argpartition(-joint, count)[:count]
    best = best[np.lexsort((best, -joint[best]))]
    return [
        (PartialDate(YEARS[year], month + 1, day + 1), float(joint[rank]))
        for rank, (year, month, day) in zip(
            best, np.transpose(np.unravel_index(best, _EXISTS.shape)).tolist(), strict=True
        )
    ]
