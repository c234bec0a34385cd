"""The polygon round a line or a part of it."""

import numpy as np

from lignage.extract.strips import length_of
from lignage.records.page import Line, Point

_ABOVE, _BELOW = 1.7, 0.7
"""How far letters reach from the baseline, in widths of a character."""


def stretch(line: Line, left: float, right: float) -> tuple[Point, ...]:
    """The baseline between two shares of its length."""
    points = np.asarray(line.baseline, dtype=np.float64)
    reach = np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()])
    reach /= max(reach[-1], 1e-9)
    shares = [left, *reach[(reach > left) & (reach < right)], right]
    x, y = (np.interp(shares, reach, axis).tolist() for axis in points.T)
    return tuple(zip(x, y, strict=True))


def outline(line: Line, left: float = 0.0, right: float = 1.0) -> list[Point]:
    """The polygon round the line between two shares of its length; empty without a baseline."""
    if len(line.baseline) < 2:
        return []
    pitch = line.pitch or length_of(line.baseline) / max(len(line.text), 1)
    across, down = np.subtract(line.baseline[-1], line.baseline[0])
    up = np.array([down, -across]) / max(np.hypot(across, down), 1e-9) * pitch
    points = np.array(stretch(line, left, right))
    return [
        (x, y) for x, y in np.vstack([points + _ABOVE * up, points[::-1] - _BELOW * up]).tolist()
    ]
