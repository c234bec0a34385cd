"""Cut the register out of a microfilm image."""

from collections.abc import Sequence

import cv2
import numpy as np

from lignage.extract.strips import Grey
from lignage.records.page import Point

_SIDE = 400
_LEAST_FRAME = 0.12
"""A picture with a smaller share of black has no frame."""
_SMALLEST_LEAF = 0.3
"""Beside the largest patch of paper. Labels and strips of the next frame are smaller."""


def unframed(picture: Grey) -> tuple[Grey, tuple[int, int]]:
    """The register alone, and where its top left corner lies in the picture."""
    scale = _SIDE / max(picture.shape)
    if min(picture.shape) * scale < 20 or scale > 1:
        return picture, (0, 0)
    small = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    shade = cv2.medianBlur(small, 5)
    paper = (shade > 0.25 * np.percentile(shade, 95)).astype(np.uint8)
    if not _LEAST_FRAME < 1 - paper.mean() < 1:
        return picture, (0, 0)
    apart = cv2.morphologyEx(paper, cv2.MORPH_OPEN, np.ones((5, 5), np.uint8))
    count, _, patches, _ = cv2.connectedComponentsWithStats(apart, connectivity=4)
    if count < 2:
        return picture, (0, 0)
    areas = patches[1:, cv2.CC_STAT_AREA]
    leaves = patches[1:][areas >= _SMALLEST_LEAF * areas.max()]
    left, top = (np.maximum(leaves[:, :2].min(0) - 2, 0) / scale).astype(int).tolist()
    right, bottom = (((leaves[:, :2] + leaves[:, 2:4]).max(0) + 2) / scale).astype(int).tolist()
    return picture[top:bottom, left:right], (left, top)


def in_picture(points: Sequence[Point], corner: Point) -> tuple[Point, ...]:
    """Points of the register, in the picture that it was cut from."""
    return tuple(map(tuple, np.add(points, corner).round(1).tolist()))
