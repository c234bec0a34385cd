"""The staging tables: acts and mentions as their sources give them."""

from collections.abc import Iterable
from dataclasses import dataclass

import pyarrow as pa

from lignage.records.act import Act, Mention
from lignage.records.date import PartialDate

_DETAILS = pa.map_(pa.string(), pa.string())
_SPANS = pa.map_(pa.string(), pa.list_(pa.int32()))

STAGED_ACTS = pa.schema(
    {
        "act_id": pa.string(),
        "id": pa.string(),
        "source": pa.string(),
        "register": pa.string(),
        # The act's rank in its register; null where neighbours say nothing of each other.
        "position": pa.int64(),
        "origin": pa.string(),
        "type": pa.string(),
        "year": pa.int16(),
        "month": pa.int8(),
        "day": pa.int8(),
        "event_year": pa.int16(),
        "event_month": pa.int8(),
        "event_day": pa.int8(),
        "year_hint": pa.int16(),
        "place": pa.string(),
        "text": pa.string(),
        "margin": pa.string(),
        "part": pa.string(),
        "flags": pa.list_(pa.string()),
        "details": _DETAILS,
        "spans": _SPANS,
        "confidence": pa.float32(),
        # Where a typed file holds the act; its rows and lines count from 1.
        "sheet": pa.string(),
        "row": pa.int64(),
        # The file, or the register of pages, whose next reading replaces the act.
        "input": pa.string(),
        # The act_id that this content is given when it is met for the first time.
        "fingerprint": pa.string(),
    }
)
STAGED_MENTIONS = pa.schema(
    {
        "mention_id": pa.string(),
        "act_id": pa.string(),
        "rank": pa.int16(),
        "role": pa.string(),
        "given": pa.string(),
        "surname": pa.string(),
        "sex": pa.string(),
        "age": pa.float64(),
        "occupation": pa.string(),
        "residence": pa.string(),
        "deceased": pa.bool_(),
        "details": _DETAILS,
        "spans": _SPANS,
        "confidence": pa.float32(),
    }
)
STAGED_NOTES = pa.schema(
    {
        "act_id": pa.string(),
        "rank": pa.int16(),
        "type": pa.string(),
        "text": pa.string(),
        "date": pa.string(),
        "place": pa.string(),
        "person": pa.string(),
    }
)
ACT_LINES = pa.schema(
    {
        "act_id": pa.string(),
        # `rank` counts the lines of the act's text, or of its margin; `line` those of the page.
        "zone": pa.string(),
        "rank": pa.int32(),
        "source": pa.string(),
        "frame": pa.int32(),
        "line": pa.int32(),
    }
)


def _without(schema: pa.Schema, *names: str) -> list[pa.Field]:
    return [field for field in schema if field.name not in names]


PERSON = pa.struct(_without(STAGED_MENTIONS, "mention_id", "act_id", "rank"))
NESTED_ACTS = pa.schema(
    [
        *_without(STAGED_ACTS, "act_id", "input", "fingerprint"),
        ("persons", pa.list_(PERSON)),
        ("notes", pa.list_(pa.struct(_without(STAGED_NOTES, "act_id")))),
        ("lines", pa.list_(pa.struct(_without(ACT_LINES, "act_id")))),
    ]
)
"""Acts on their way to the staging tables: each holds its persons, and none has a key yet."""


@dataclass(frozen=True, slots=True)
class Entry:
    """An act and its place in its input. The act's id is empty if the input gives none."""

    act: Act
    row: int | None = None
    sheet: str | None = None
    position: int | None = None
    register: str | None = None


def tabulate(entries: Iterable[Entry]) -> pa.Table:
    """The entries as a table of NESTED_ACTS."""
    return pa.Table.from_pylist([_act_row(entry) for entry in entries], schema=NESTED_ACTS)


def _act_row(entry: Entry) -> dict[str, object]:
    act = entry.act
    date, event = act.date or PartialDate(), act.event_date or PartialDate()
    return {
        "id": act.id or None,
        "source": act.source,
        "register": entry.register,
        "position": entry.position,
        "origin": act.origin,
        "type": act.type,
        "year": date.year,
        "month": date.month,
        "day": date.day,
        "event_year": event.year,
        "event_month": event.month,
        "event_day": event.day,
        "year_hint": act.year,
        "place": act.place,
        "text": act.text,
        "margin": act.margin,
        "part": act.part,
        "flags": act.flags,
        "details": list(act.details.items()),
        "spans": list(act.spans.items()),
        "confidence": act.confidence,
        "sheet": entry.sheet,
        "row": entry.row,
        "persons": [_person_row(person) for person in act.persons],
        "notes": [
            (rank, note.type, note.text, note.date and note.date.iso(), note.place, note.person)
            for rank, note in enumerate(act.notes)
        ],
        "lines": [
            (zone, rank, line.source, line.frame, line.rank)
            for zone, lines in (("body", act.lines), ("margin", act.margin_lines))
            for rank, line in enumerate(lines)
        ],
    }


_PERSON_FIELDS = [field.name for field in PERSON]


def _person_row(person: Mention) -> dict[str, object]:
    row = {name: getattr(person, name) for name in _PERSON_FIELDS}
    row.update(details=list(person.details.items()), spans=list(person.spans.items()))
    return row
