"""A row of a tabular register, a member of a census household, and the tables that hold them."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field

import pyarrow as pa

from lignage.records.act import LineRef, Origin


@dataclass(frozen=True, slots=True)
class Value:
    """What one cell says."""

    written: str = ""
    standard: str | None = None
    rule: str | None = None
    """What made the standard value, if it is more than a tidier spelling. See docs/tables.md."""
    confidence: float = 1.0
    alternatives: tuple[tuple[str, float], ...] = ()


BEST_DATES = 5
"""How many alternatives a cell keeps from the date model."""
FAULTS = ("ambiguous", "unresolved", "rejected")
"""The rules for which a cell is flagged."""


@dataclass(frozen=True, slots=True)
class TableRow:
    source: str
    number: int
    """From 1: in its page, or in its typed file."""
    values: Mapping[str, Value]
    """By column. An empty cell has none."""
    origin: Origin = "read"
    frame: int | None = None
    sheet: str | None = None
    """For a typed row: its sheet, or the page that it was copied from."""
    lines: tuple[LineRef, ...] = ()
    stated: Mapping[str, str] = field(default_factory=dict)
    """What the page's title says of all its rows, such as `type` or `sex`."""

    def get(self, column: str) -> str | None:
        return self.values[column].standard if column in self.values else None

    @property
    def row_id(self) -> str:
        place = repr((self.source, self.frame, self.sheet, self.number))
        return "R" + hashlib.sha256(place.encode()).hexdigest()[:14]


_TEXTS = pa.map_(pa.string(), pa.string())
STAGED_ROWS = pa.schema(
    {
        "row_id": pa.string(),
        # The file, or the register of pages, whose next reading replaces the row.
        "input": pa.string(),
        "position": pa.int64(),
        "source": pa.string(),
        "frame": pa.int32(),
        "sheet": pa.string(),
        "row": pa.int64(),
        "template": pa.string(),
        "origin": pa.string(),
        "written": _TEXTS,
        "standard": _TEXTS,
        "rules": _TEXTS,
        # The `id` of the staged act that the row became.
        "act": pa.string(),
    }
)
STAGED_MEMBERS = pa.schema(
    {
        "row_id": pa.string(),
        "household_id": pa.string(),
        "rank": pa.int16(),
        "role": pa.string(),
        "given": pa.string(),
        "surname": pa.string(),
        "sex": pa.string(),
        "birth_year": pa.int16(),
        "birth_place": pa.string(),
        "nationality": pa.string(),
        "marital_status": pa.string(),
        "occupation": pa.string(),
        "year": pa.int16(),
        "place": pa.string(),
        "street": pa.string(),
        "house": pa.string(),
    }
)
MEMBER_LINKS = pa.schema(
    {
        "row_id": pa.string(),
        "person_id": pa.string(),
        "score": pa.float32(),
        # In bits, under the names of `linked.EVIDENCE`.
        "evidence": pa.map_(pa.string(), pa.float32()),
    }
)
