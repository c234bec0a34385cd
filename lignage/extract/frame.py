"""Cut the register out of a microfilm image."""

from collections.abc import Sequence

import cv2
import numpy as np

from lignage.extract.strips import Grey
from lignage.records.page import Line, Point

_SIDE = 400
_LEAST_FRAME = 0.12
"""A picture with a smaller share of black has no frame."""
_SMALLEST_LEAF = 0.3
"""Beside the largest patch of paper. Labels and strips of the next frame are smaller."""
_DEEPEST_STRIP = 0.08
"""Of the picture's height."""
_STRIP_GAP = 1.8
"""In the usual distance between lines."""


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


def without_strips(lines: Sequence[Line], height: int) -> tuple[Line, ...]:
    """The lines of an upright film, less those of a neighbouring frame that no black parts from it.

    Such lines are cut by the picture's edge, and stand apart from the others, on both leaves.
    """
    leaves = [[line for line in lines if line.leaf == leaf] for leaf in (0, 1)]
    strays: set[Line] = set()
    for edge in (0, height):
        strips = [_strip(leaf, edge, _DEEPEST_STRIP * height) for leaf in leaves]
        if all(strips) and any(_depth(one, edge) < one.pitch for some in strips for one in some):
            strays.update(*strips)
    return tuple(line for line in lines if line not in strays)


def _strip(lines: Sequence[Line], edge: int, deepest: float) -> list[Line]:
    """The lines near the edge that a gap parts from the body."""
    depths = np.sort([_depth(line, edge) for line in lines if line.zone == "body"])
    gaps = np.diff(depths)
    if len(gaps) < 5:
        return []
    wide = (gaps > _STRIP_GAP * np.percentile(gaps, 60)) & (depths[:-1] < deepest)
    reach = (depths[:-1] + gaps / 2)[wide]
    return [line for line in lines if len(reach) and _depth(line, edge) < reach[0]]


def _depth(line: Line, edge: int) -> float:
    return float(np.mean([abs(y - edge) for _, y in line.baseline]))
