"""Find the lines of a picture, at whatever size, skew and turn it comes.

A first look at a small copy gives the writing's size and direction. The next is upright, at the
size that the detector knows best.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from lignage.extract.maps import CELL, MULTIPLE, PITCH, TURNED, Map, page_ink
from lignage.extract.models import model_file, session
from lignage.extract.strips import Floats, Grey, length_of
from lignage.extract.tracing import trace_lines
from lignage.records.page import Line

_FIRST_SIDE = 800
_MOST_PIXELS = 3_500_000
"""The largest look, which bounds memory. Smaller writing is then seen below its best size."""
_MOST_LOOKS = 4
_SHORTEST_NOTE = 16
"""In characters, for a note that lies on its side."""
_BEYOND_NOTE = 10

Box = tuple[int, int, int, int]


@dataclass(frozen=True, slots=True)
class Found:
    lines: list[Line]
    angle: float
    """The writing's direction, in radians clockwise from level."""


def rotation(angle: float) -> np.ndarray:
    """The matrix that brings writing at `angle` level."""
    return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


class _Look:
    """The detector's maps of a box of the picture, scaled and turned."""

    def __init__(self, picture: Grey, box: Box, scale: float, angle: float, model: Path) -> None:
        left, top, right, bottom = box
        extent = np.array([right - left, bottom - top])
        self.scale = min(scale, float(np.sqrt(_MOST_PIXELS / extent.prod())))
        self.angle, self.shape = angle, picture.shape
        small = np.maximum(np.round(extent * self.scale), 1).astype(int)
        how = cv2.INTER_AREA if self.scale < 1 else cv2.INTER_CUBIC
        resized = cv2.resize(picture[top:bottom, left:right], small.tolist(), interpolation=how)
        ink = page_ink(np.asarray(resized, np.uint8))
        turn = rotation(angle)
        size = (np.abs(turn) @ small // MULTIPLE + 2).astype(int) * MULTIPLE
        shift = np.round(size / 2 - turn @ small / 2)
        level = cv2.warpAffine(ink, np.column_stack([turn, shift]), size.tolist())
        cells = cv2.resize(level, None, fx=1 / CELL, fy=1 / CELL, interpolation=cv2.INTER_AREA)
        self.ink = np.asarray(cells, np.float32)
        self.maps: Floats = session(model).run(None, {"ink": level[None, None]})[0][0]
        for plane in set(Map) - {Map.PITCH}:
            self.maps[plane] = 0.5 + 0.5 * np.tanh(self.maps[plane] / 2)
        self._back = turn * (extent / small)
        self._origin = (left, top) - shift @ self._back
        self.lines = self.traced()

    def traced(self, faint: bool = False) -> list[Line]:
        """A line that is faint from end to end has no confidence, until it is read."""
        return [
            Line(tuple(map(tuple, self.on_page(points).tolist())), "", pitch / self.scale, clear)
            for points, pitch, clear in trace_lines(self.maps, self.ink if faint else None)
        ]

    def on_page(self, points: np.ndarray) -> np.ndarray:
        limits = np.array(self.shape[::-1]) - 1
        return np.asarray(np.clip(points @ self._back + self._origin, 0, limits))

    def box_of(self, cells: np.ndarray, room: float) -> Box:
        """The picture's box around some (column, row) cells, with `room` characters to spare."""
        points = self.on_page(cells * CELL)
        spare = room * PITCH / self.scale
        left, top = np.maximum(points.min(0) - spare, 0).astype(int).tolist()
        right, bottom = np.minimum(points.max(0) + spare + 1, self.shape[::-1]).astype(int).tolist()
        return left, top, right, bottom

    def length(self) -> float:
        return sum(length_of(line.baseline) for line in self.lines)

    def likely_turns(self) -> tuple[int, ...]:
        """The detector sees that writing is on its side, but seldom which way it runs."""
        upright, *turned = ((self.maps[plane] > 0.4).sum() for plane in (Map.BASELINE, *TURNED))
        # A baseline is drawn about a third as thick as turned writing is.
        return ((), (1, 3), (2,), (1, 3))[int(np.argmax([3 * upright, *turned]))]

    def usual(self) -> tuple[float, float]:
        """The pitch and the direction of most of the writing."""
        lengths = [length_of(line.baseline) for line in self.lines]
        chords = np.array([np.subtract(line.baseline[-1], line.baseline[0]) for line in self.lines])
        across, down = rotation(self.angle) @ chords.T
        values = [[line.pitch for line in self.lines], np.arctan2(down, across)]
        pitch, skew = (
            np.quantile(some, 0.5, weights=np.add(lengths, 1e-6), method="inverted_cdf")
            for some in values
        )
        return float(pitch), self.angle + float(skew)


def find_lines(
    picture: Grey, model: Path | None = None, turns: int | None = None, thorough: bool = True
) -> Found:
    """The lines, with no text and in no order. `turns` fixes the quarter turns to stand it up.

    Unless `thorough`, faint lines and notes that lie on their side are not looked for.
    """
    detector = model_file("detector", model)
    box = (0, 0, picture.shape[1], picture.shape[0])
    first = min(_FIRST_SIDE / max(picture.shape), 2.0)
    look = _Look(picture, box, first, (turns or 0) * np.pi / 2, detector)
    if turns is None and (others := look.likely_turns()):
        turned = (_Look(picture, box, first, other * np.pi / 2, detector) for other in others)
        look = max(look, *turned, key=_Look.length)
    if not look.lines:
        look = _Look(picture, box, 2.5 * first, look.angle, detector)
    for _ in range(_MOST_LOOKS - 1):
        if not look.lines:
            return Found([], 0.0)
        pitch, angle = look.usual()
        scale = min(PITCH / pitch, 3.0)
        askew = abs(angle - look.angle) > np.radians(3)
        if not askew and abs(np.log(scale / look.scale)) < 0.17:
            break
        before, look = look, _Look(picture, box, scale, angle if askew else look.angle, detector)
        if look.scale == before.scale and not askew:
            break
    if not look.lines:
        return Found([], 0.0)
    if not thorough:
        return Found(look.lines, look.usual()[1])
    aside = _notes_on_their_side(picture, look, detector)
    return Found(look.traced(faint=True) + aside, look.usual()[1])


def _notes_on_their_side(picture: Grey, look: _Look, detector: Path) -> list[Line]:
    """Turn and look again at each tall patch of ink that no line accounts for."""
    letter = round(PITCH / CELL)
    baselines = (look.maps[Map.BASELINE] > 0.3).astype(np.uint8)
    written = cv2.dilate(
        baselines, np.ones((5 * letter, 3 * letter), np.uint8), anchor=(-1, letter)
    )
    left = ((look.ink > 0.3) & (written == 0)).astype(np.uint8)
    patches = cv2.morphologyEx(left, cv2.MORPH_CLOSE, np.ones((3 * letter, 3 * letter), np.uint8))
    # Rules and the edges of leaves are thinner than any writing.
    patches = cv2.morphologyEx(patches, cv2.MORPH_OPEN, np.ones((letter, letter), np.uint8))
    joined = cv2.dilate(patches, np.ones((3 * letter, letter), np.uint8))
    # A note goes on past its patch, where it is faint or passes close to an upright line.
    beyond = _BEYOND_NOTE * letter
    notes = np.zeros_like(joined)
    for x, y, width, height in _boxes(joined):
        if height > max(_SHORTEST_NOTE * letter, width):
            notes[max(y - beyond, 0) : y + height + beyond, x : x + width] = 1
    lines = []
    for x, y, width, height in _boxes(notes):
        box = look.box_of(np.array([(x, y), (x + width, y + height)]), room=2)
        angles = (look.angle + np.pi / 2, look.angle - np.pi / 2)
        turned = (_Look(picture, box, look.scale, angle, detector) for angle in angles)
        lines += [
            replace(line, zone="margin")
            for line in max(turned, key=_Look.length).lines
            if length_of(line.baseline) > 0.5 * _SHORTEST_NOTE * line.pitch
        ]
    return lines


def _boxes(patches: np.ndarray) -> list[list[int]]:
    """The left, top, width and height of each."""
    boxes: list[list[int]] = cv2.connectedComponentsWithStats(patches)[2][1:, :4].tolist()
    return boxes
