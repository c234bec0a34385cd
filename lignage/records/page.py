"""A scanned page and the lines of writing found on it.

Coordinates are pixels of the image as its file shows it, after EXIF rotation.
"""

from dataclasses import dataclass
from typing import Literal

Point = tuple[float, float]
Zone = Literal["body", "margin"]
PageKind = Literal["acts", "blank", "cover", "index"]


@dataclass(frozen=True, slots=True)
class Word:
    """A word of a line. `left` and `right` are shares of the baseline's length."""

    text: str
    left: float
    right: float
    confidence: float


@dataclass(frozen=True, slots=True)
class Line:
    """A line of writing. Its baseline runs in the direction of reading."""

    baseline: tuple[Point, ...]
    text: str = ""
    pitch: float = 0.0
    """The mean width of a character in pixels, which sets the line's height; 0 if unknown."""
    confidence: float = 1.0
    words: tuple[Word, ...] = ()
    zone: Zone = "body"
    leaf: int = 0
    """Which side of a double page holds the line, from 0 on the left."""


@dataclass(frozen=True, slots=True)
class Page:
    """One image, with its lines in reading order."""

    source: str
    """The file or address that the user gave."""
    width: int
    height: int
    lines: tuple[Line, ...] = ()
    frame: int = 0
    """The image's rank in a file that holds several, from 0."""
    image: str | None = None
    """The absolute path of the picture, where there is one on disk."""
    kind: PageKind = "acts"
    quality: str | None = None
    """The line-quality class; see `extract.quality`."""
    turn: int = 0
    """Degrees by which the image must be turned anticlockwise to stand upright."""
