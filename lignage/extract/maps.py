"""What the line detector sees and what it draws."""

from enum import IntEnum

import cv2
import numpy as np

from lignage.extract.strips import Floats, Grey

PITCH = 7.0
"""The width of a character, in pixels, at which the detector works best."""
CELL = 2
"""Pixels of the detector's input to one cell of its maps."""
MULTIPLE = 16
"""The input's sides are multiples of this."""


class Map(IntEnum):
    """The detector's planes. All but `PITCH` are logits."""

    BASELINE = 0
    START = 1
    END = 2
    PITCH = 3
    """The logarithm of the writing's pitch over the usual `PITCH`."""
    DOWNWARD = 4
    """Writing that runs down the page; a quarter turn anticlockwise sets it upright."""
    BACKWARD = 5
    UPWARD = 6


TURNED = (Map.DOWNWARD, Map.BACKWARD, Map.UPWARD)
"""The planes of writing that is one, two and three quarter turns from upright."""


def page_ink(picture: Grey) -> Floats:
    """Ink from 0 to 1. Wide dark areas, such as a film's frame, count as paper and vanish."""
    paper = cv2.blur(cv2.morphologyEx(picture, cv2.MORPH_CLOSE, np.ones((9, 9), np.uint8)), (7, 7))
    ink = (paper.astype(np.float32) - picture) / (paper.astype(np.float32) + 30)
    grain, darkest = np.percentile(ink[::3, ::3], (40, 99.5))
    return np.asarray(np.clip((ink - grain) / max(darkest - grain, 0.08), 0, 1.2), np.float32)
