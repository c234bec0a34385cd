"""An act of a register and the persons that it names, as its source gives them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from lignage.records.date import PartialDate

ActType = Literal["birth", "marriage", "death", "other"]
Status = Literal["valid", "fusion", "invalid", "special"]
Part = Literal["full", "start", "center", "end"]
Origin = Literal["read", "transcribed", "indexed"]
"""Read by the recogniser, typed out in full by a person, or typed as fields by a person."""
Sex = Literal["M", "F"]
Role = Literal[
    "subject",
    "father",
    "mother",
    "spouse",
    "godfather",
    "godmother",
    "witness",
    "declarant",
    "officiant",
    "groom",
    "bride",
    "groom_father",
    "groom_mother",
    "groom_former_spouse",
    "bride_father",
    "bride_mother",
    "bride_former_spouse",
]
Span = tuple[int, int]
"""The start and the end of some words in the act's text."""


@dataclass(frozen=True, slots=True)
class Mention:
    """A person as one act names them."""

    role: Role
    given: str | None = None
    surname: str | None = None
    sex: Sex | None = None
    age: float | None = None
    occupation: str | None = None
    residence: str | None = None
    deceased: bool | None = None
    details: Mapping[str, str] = field(default_factory=dict)
    """Anything else said of the person, such as `birth_date`, `street` or `kinship`."""
    spans: Mapping[str, Span] = field(default_factory=dict)
    """Where each field and detail is written."""
    confidence: float = 1.0


@dataclass(frozen=True, slots=True)
class Note:
    """A later event, written in the act's margin."""

    type: str
    text: str
    date: PartialDate | None = None
    place: str | None = None
    person: str | None = None


@dataclass(frozen=True, slots=True)
class LineRef:
    """A line of a page: the page's `source` and `frame`, and the line's rank in it."""

    source: str
    frame: int
    rank: int


@dataclass(frozen=True, slots=True)
class Act:
    """One act. With `text` and no `persons`, it has yet to be understood."""

    id: str
    """Unique in its source."""
    source: str
    """The file where the act starts."""
    origin: Origin
    type: ActType | None = None
    date: PartialDate | None = None
    event_date: PartialDate | None = None
    place: str | None = None
    year: int | None = None
    """A hint, for an act whose own year is missing or misread."""
    text: str | None = None
    margin: str | None = None
    part: Part = "full"
    persons: tuple[Mention, ...] = ()
    notes: tuple[Note, ...] = ()
    flags: tuple[str, ...] = ()
    """Stable codes for what understanding noticed, from which the status follows."""
    details: Mapping[str, str] = field(default_factory=dict)
    spans: Mapping[str, Span] = field(default_factory=dict)
    lines: tuple[LineRef, ...] = ()
    """For an act from a page, the line behind each line of `text`."""
    margin_lines: tuple[LineRef, ...] = ()
    confidence: float = 1.0
    """How sure the recogniser is of `text`."""
    word_confidences: tuple[float, ...] = ()
    """How sure it is of each word of `text.split()`."""
