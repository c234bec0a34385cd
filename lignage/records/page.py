"""A scanned page and the lines of writing found on it.

Coordinates are pixels of the image as its file shows it, after EXIF rotation.
"""

from dataclasses import dataclass
from typing import Literal

Point = tuple[float, float]
Zone = Literal["body", "margin"]
PageKind = Literal["acts", "blank", "cover", "index", "table"]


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
class Cell:
    """A cell of a table that holds some writing. Its text is that of its lines."""

    row: int
    """From 1, through all the tables of the page. Row 0 is the heading."""
    column: str
    lines: tuple[int, ...]
    """Their ranks in the page."""
    corners: tuple[Point, ...] = ()
    free: str = ""
    """What the recogniser reads with no grammar."""
    rejected: bool = False
    """Whether the grammar's reading lay too far from the free one, which the lines then keep."""
    alternatives: tuple[tuple[str, float], ...] = ()
    """For a cell that the date model read: its likeliest dates, each with its probability."""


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
    template: str | None = None
    """For a table, the definition of the template with which it was read."""
    cells: tuple[Cell, ...] = ()
