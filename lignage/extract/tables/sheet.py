"""A page set level, and the writing on it. Lengths are in widths of a character."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from lignage.extract.alphabet import ALPHABET
from lignage.extract.baselines import rotation
from lignage.extract.handwriting import share_along
from lignage.extract.maps import PITCH, page_ink
from lignage.extract.strips import Floats, Grey
from lignage.records.page import Line, Point

_MOST_PIXELS = 6_000_000


class Sheet:
    def __init__(self, picture: Grey, angle: float, pitch: float) -> None:
        scale = min(PITCH / pitch, float(np.sqrt(_MOST_PIXELS / picture.size)))
        self.pitch, self.pixels = pitch, scale * pitch
        """A character's width in the picture, and in `ink`."""
        small = np.maximum(np.round(np.array(picture.shape[::-1]) * scale), 1).astype(int)
        how = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
        ink = page_ink(np.asarray(cv2.resize(picture, small.tolist(), interpolation=how), np.uint8))
        self._turn = rotation(angle)
        size = np.ceil(np.abs(self._turn) @ small).astype(int)
        shift = size / 2 - self._turn @ small / 2
        matrix = np.column_stack([self._turn, shift])
        self.ink = np.asarray(cv2.warpAffine(ink, matrix, size.tolist()), np.float32)
        self._shift = shift / self.pixels
        self.width = float(size[0] / self.pixels)

    def level(self, points: Sequence[Point]) -> np.ndarray:
        return np.asarray(np.array(points) @ self._turn.T / self.pitch + self._shift)

    def on_page(self, points: Sequence[Point] | np.ndarray) -> tuple[Point, ...]:
        back = (np.array(points) - self._shift) @ self._turn * self.pitch
        return tuple(map(tuple, back.tolist()))


@dataclass(eq=False)
class Piece:
    """A line, with the recogniser's scores and its place on the sheet."""

    line: Line
    scores: Floats
    points: np.ndarray

    @property
    def left(self) -> float:
        return float(self.points[0, 0])

    @property
    def right(self) -> float:
        return float(self.points[-1, 0])

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    @cached_property
    def level(self) -> float:
        return float(self.points[:, 1].mean())

    @cached_property
    def letters(self) -> list[tuple[str, float, float]]:
        """The free reading: each frame's likeliest character, with its x and its chance."""
        best = self.scores.argmax(1)
        frames = np.flatnonzero((best > 0) & (best != np.append(0, best[:-1]))).tolist()
        width, count = self.right - self.left, len(best)
        return [
            (
                ALPHABET[best[frame]],
                self.left + width * share_along(frame + 0.5, count),
                float(np.exp(self.scores[frame].max())),
            )
            for frame in frames
        ]

    @cached_property
    def text(self) -> str:
        return " ".join("".join(letter for letter, _, _ in self.letters).split())

    @property
    def confidence(self) -> float:
        return float(np.mean([chance for _, _, chance in self.letters] or 0))

    @cached_property
    def words(self) -> list[tuple[str, float, float]]:
        """Each with the x of its first and of its last letter."""
        words = [("", 0.0, 0.0)]
        for letter, x, _ in self.letters:
            text, first, _ = words[-1]
            if letter == " ":
                words.append(("", 0.0, 0.0))
            else:
                words[-1] = text + letter, first if text else x, x
        return [word for word in words if word[0]]
