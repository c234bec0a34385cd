"""The printed rules of a sheet. They may be faint, broken, and not quite parallel."""

from dataclasses import dataclass

import cv2
import numpy as np

from lignage.extract.strips import Floats
from lignage.extract.tables.sheet import Piece, Sheet

BODY = 0.6
"""The middle of small letters is this far above their baseline."""
_SLOPES = np.linspace(-0.06, 0.06, 41)
_FAINTEST = 0.045
"""The ink of a rule that is fully seen, where that of writing is 1."""


@dataclass(frozen=True, slots=True)
class Rule:
    """An upright rule is x = offset + slope * y, and a level one y = offset + slope * x."""

    offset: float
    slope: float
    start: float = 0.0
    end: float = 0.0
    length: float = 0.0
    """How much of it is seen. A boundary that no rule marks has none."""
    darkness: float = 0.0

    def at(self, along: float) -> float:
        return self.offset + self.slope * along

    def is_under(self, piece: Piece) -> bool:
        return piece.level - BODY < self.at(piece.middle)


def upright_rules(sheet: Sheet) -> list[Rule]:
    return _rules(sheet.ink, sheet.pixels, 0.0, stretch=5)


def level_rules(sheet: Sheet, left: float, right: float) -> list[Rule]:
    """Those between two x. Joined writing is itself a level stroke, so stretches are longer."""
    start, end = (max(round(x * sheet.pixels), 0) for x in (left, right))
    ink = np.ascontiguousarray(sheet.ink[:, start:end].T)
    return _rules(ink, sheet.pixels, start / sheet.pixels, stretch=7)


def _rules(ink: Floats, pixels: float, origin: float, stretch: int) -> list[Rule]:
    """Cut the ink into bands, keep what runs through a whole band, and line the bands up."""
    band = max(round(stretch * pixels), 4)
    count, width = len(ink) // band, ink.shape[1]
    if count < 3 or width < 10:
        return []
    widened = cv2.dilate(ink[: count * band], np.ones((1, 3), np.uint8)).reshape(count, band, width)
    through = np.partition(widened, band // 8, axis=1)[:, band // 8]
    ridges = through - cv2.morphologyEx(through, cv2.MORPH_OPEN, np.ones((1, 13), np.uint8))
    grain = float(np.percentile(ridges, 70))
    seen = np.clip((ridges - grain) / max(_FAINTEST, 3 * grain), 0, 1) ** 2
    # A bent rule stays within a pixel of a straight one; the darker core says where it lies.
    marks = cv2.dilate(seen, np.ones((1, 3), np.uint8)) + 0.2 * np.minimum(ridges, 1)
    along = (np.arange(count) - (count - 1) / 2) * band
    shifts = np.round(_SLOPES[:, None] * along).astype(int)
    margin, bands = int(shifts.max()), np.arange(count)
    windows = np.lib.stride_tricks.sliding_window_view(
        np.pad(marks, ((0, 0), (margin, margin))), width, axis=1
    )
    totals = np.stack([windows[bands, margin + shift].sum(0) for shift in shifts])
    totals = cv2.GaussianBlur(totals, (3, 3), 0.7)
    rules = []
    for x in _peaks(totals.max(0), round(0.9 * pixels)):
        rank = int(totals[:, x].argmax())
        present = windows[bands, margin + shifts[rank], x] > 0.6
        paired = np.flatnonzero(present[1:] & present[:-1])
        if len(paired) >= 2:
            slope, columns = float(_SLOPES[rank]), np.clip(x + shifts[rank], 0, width - 1)
            rules.append(
                Rule(
                    (x - slope * count * band / 2) / pixels - slope * origin,
                    slope,
                    origin + paired[0] * band / pixels,
                    origin + (paired[-1] + 2) * band / pixels,
                    float(present.sum() * band / pixels),
                    float(np.median(ridges[bands, columns][present])),
                )
            )
    return _uncrossed(rules)


def _peaks(totals: np.ndarray, reach: int) -> list[int]:
    highest = cv2.dilate(totals[None], np.ones((1, 2 * reach + 1), np.uint8))[0]
    return [int(x) for x in np.flatnonzero((totals >= highest) & (totals > 2.5))]


def _uncrossed(rules: list[Rule]) -> list[Rule]:
    """A slanted line through the ends of two true rules crosses them, and is shorter."""
    kept: list[Rule] = []
    for rule in sorted(rules, key=lambda rule: -rule.length):
        gaps = [[rule.at(end) - other.at(end) for end in (rule.start, rule.end)] for other in kept]
        if all(first * last > 0 and min(abs(first), abs(last)) > 0.5 for first, last in gaps):
            kept.append(rule)
    return sorted(kept, key=lambda rule: rule.at((rule.start + rule.end) / 2))
