"""Write text on a blank sheet, word by word, with a hand's small irregularities."""

import functools
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import cv2
import numpy as np
from HersheyFonts import HersheyFonts
from numpy.random import Generator

from lignage.extract.strips import Grey
from lignage.records.page import Line, Point, Zone

ABOVE, BELOW, SIDE = 64, 40, 36
"""The room that a word's picture leaves around its baseline."""
PITCH = 13
"""Every pen writes characters of about this width."""

_Stroke = list[Point]
_MARKS: dict[str, list[_Stroke]] = {
    "\u0301": [[(0, -3), (4, -7)]],
    "\u0300": [[(3, -3), (0, -7)]],
    "\u0302": [[(-1, -3), (2, -7), (4, -3)]],
    "\u0308": [[(-1, -4), (-1, -5)], [(4, -4), (4, -5)]],
    "\u0327": [[(-1, 9), (0, 12), (-3, 14)]],
}
"""Accents, which the Hershey script lacks, in its units: small letters span 0 to 9."""
_HERSHEY_BASELINE = 9
_HERSHEY_PITCH = 15.0


class Pen(Protocol):
    def width(self, word: str) -> float:
        """How far the pen moves in writing the word."""

    def word(self, word: str) -> Grey:
        """The word's ink, starting at column `SIDE` on row `ABOVE`."""


class ScriptPen:
    """The Hershey script, a joined hand that needs no font file."""

    def width(self, word: str) -> float:
        return sum(_letter(letter)[1] for letter in word) * PITCH / _HERSHEY_PITCH

    def word(self, word: str) -> Grey:
        ink = blank_word(self.width(word))
        left = 0.0
        for strokes, advance in map(_letter, word):
            for stroke in strokes:
                points = np.add(stroke, (left, -_HERSHEY_BASELINE)) * PITCH / _HERSHEY_PITCH
                sixteenths = np.round(np.add(points, (SIDE, ABOVE)) * 16).astype(np.int32)
                cv2.polylines(ink, [sixteenths], False, 255, 1, cv2.LINE_AA, 4)
            left += advance
        return np.asarray(cv2.dilate(ink, np.ones((1, 2), np.uint8)), dtype=np.uint8)


def blank_word(width: float) -> Grey:
    return np.zeros((ABOVE + BELOW, round(width) + 2 * SIDE), np.uint8)


@functools.cache
def _glyphs() -> dict[str, Any]:
    font = HersheyFonts()
    font.load_default_font("scripts")
    return dict(font.all_glyphs)


@functools.cache
def _letter(letter: str) -> tuple[list[_Stroke], float]:
    base, *marks = list(unicodedata.normalize("NFD", letter))
    glyph = _glyphs().get(base, _glyphs()["?"])
    strokes = [*glyph.strokes]
    for mark in marks:
        lift = 12 * (base.isupper() and mark != "\u0327")
        strokes += [[(x, y - lift) for x, y in stroke] for stroke in _MARKS.get(mark, [])]
    moved = [[(x - glyph.left_offset, y) for x, y in stroke] for stroke in strokes]
    return moved, glyph.char_width


@dataclass(frozen=True, slots=True)
class Hand:
    pen: Pen
    size: float = 1.0
    height: float = 1.0
    slant: float = 0.0
    space: float = 11.0
    unsteadiness: float = 0.3
    darkness: float = 1.0

    def width(self, word: str) -> float:
        return (self.pen.width(word) + self.space) * self.size

    def wrap(self, text: str, width: float) -> Iterator[str]:
        """The text in lines of at most `width` pixels, or of one word."""
        line: list[str] = []
        used = 0.0
        for word in text.split():
            if line and used + self.width(word) > width:
                yield " ".join(line)
                line, used = [], 0.0
            line.append(word)
            used += self.width(word)
        if line:
            yield " ".join(line)

    def write(self, sheet: Grey, text: str, at: Point, rng: Generator, zone: Zone = "body") -> Line:
        """Add the text's ink to `sheet`, from the start of its baseline."""
        x, y = at
        slope = rng.normal(0, 0.008) * self.unsteadiness
        baseline = [at]
        for word in text.split():
            wide, tall, lean, drop = rng.normal(0, (0.06, 0.09, 0.08, 1.3)) * self.unsteadiness
            width = self.pen.width(word) * self.size * (1 + wide)
            tall = self.size * self.height * (1 + tall)
            linear = np.array(
                [[self.size * (1 + wide), -(self.slant + lean) * tall], [slope, tall]]
            )
            self._stamp(sheet, word, linear, (x, y + drop))
            x, y = x + width, y + slope * width
            baseline.append((x, y))
            x += self.space * self.size * (1 + rng.normal(0, 0.35) * self.unsteadiness)
        return Line(tuple(baseline), text, zone=zone)

    def _stamp(self, sheet: Grey, word: str, linear: np.ndarray, at: Point) -> None:
        ink = self.pen.word(word)
        reach = round(ABOVE * linear[1, 1])
        left, top = max(0, round(at[0]) - reach), max(0, round(at[1]) - reach)
        right = round(at[0] + ink.shape[1] * linear[0, 0])
        window = sheet[top : max(top, round(at[1]) + reach), left : max(left, right)]
        if window.size:
            shift = np.subtract(at, (left, top)) - linear @ (SIDE, ABOVE)
            placed = cv2.warpAffine(ink, np.column_stack([linear, shift]), window.shape[::-1])
            np.maximum(window, (placed * self.darkness).astype(np.uint8), out=window)
