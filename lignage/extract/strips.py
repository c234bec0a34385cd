"""Cut a line out of its page as a straight strip, the same way for training and for reading."""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from lignage.records.page import Point

Grey = NDArray[np.uint8]
Floats = NDArray[np.float32]

HEIGHT = 32
BASELINE_ROW = 21
PIXELS_PER_CHARACTER = 10.0
OVERHANG = 8
"""Columns kept beyond each end of the baseline, for flourishes and slanted letters."""


def length_of(baseline: Sequence[Point]) -> float:
    return float(np.hypot(*np.diff(np.asarray(baseline), axis=0).T).sum())


def strip_grid(baseline: Sequence[Point], pitch: float) -> tuple[Floats, Floats]:
    """For each pixel of the strip, the x and the y that it shows of the page."""
    points = np.asarray(baseline, dtype=np.float32)
    chord = points[-1] - points[0]
    along = chord / max(float(np.hypot(*chord)), 1e-6)
    down = np.array([-along[1], along[0]], dtype=np.float32)
    reach, drop = (points - points[0]) @ along, (points - points[0]) @ down
    step = pitch / PIXELS_PER_CHARACTER
    columns = (np.arange(round(reach[-1] / step) + 2 * OVERHANG) - OVERHANG) * step
    order = np.argsort(reach)
    rows = (np.arange(HEIGHT)[:, None] - BASELINE_ROW) * step
    rows = rows + np.interp(columns, reach[order], drop[order])
    x, y = (points[0, axis] + columns * along[axis] + rows * down[axis] for axis in (0, 1))
    return x.astype(np.float32), y.astype(np.float32)


def sample(page: Grey, x: Floats, y: Floats) -> Grey:
    """The page seen through a grid, smoothed first where the grid is coarser than the page."""
    left, top = (
        int(np.clip(axis.min() - 2, 0, size - 1))
        for axis, size in zip((x, y), page.shape[::-1], strict=True)
    )
    right, bottom = max(int(x.max()) + 3, left + 1), max(int(y.max()) + 3, top + 1)
    window = np.ascontiguousarray(page[top:bottom, left:right])
    step = float(np.hypot(x[-1, 0] - x[0, 0], y[-1, 0] - y[0, 0])) / (len(x) - 1)
    smooth = cv2.GaussianBlur(window, (0, 0), 0.38 * step) if step > 1.4 else window
    seen = cv2.remap(smooth, x - left, y - top, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return np.asarray(seen, dtype=np.uint8)


def ink_of(picture: Grey) -> Floats:
    """How much ink each pixel holds, about 0 to 1, whatever the paper's shade and the contrast."""
    paper = cv2.morphologyEx(picture, cv2.MORPH_CLOSE, np.ones((9, 9), np.uint8))
    level = np.asarray(cv2.blur(paper, (9, 9)), dtype=np.float32)
    ink = (level - picture) / (level + 12)
    grain, darkest = np.percentile(ink[::2, ::2], (40, 99))
    scaled = (ink - grain) / max(darkest - grain, 0.06)
    return np.asarray(np.clip(scaled, -0.1, 1.2), dtype=np.float32)


def cut_strip(page: Grey, baseline: Sequence[Point], pitch: float) -> Floats:
    """The line as the recogniser takes it: `HEIGHT` rows of ink."""
    return ink_of(sample(page, *strip_grid(baseline, pitch)))
