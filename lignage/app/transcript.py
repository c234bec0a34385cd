"""An act's text, line by line, with its entities and its doubtful words marked."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from lignage.app.scans import line_key
from lignage.db.browse.acts import ActRecord
from lignage.db.rows import Row
from lignage.export.language import Words
from lignage.records.page import Line, Zone

DOUBTFUL = 0.6
"""A word read with less confidence than this is shown as doubtful."""
_TRANSCRIBERS_DOUBT = re.compile(r"\[[^\]\n]*(\?|illisible|illegible|\.\.\.)[^\]\n]*\]", re.I)
_KINDS = {
    **dict.fromkeys(("given", "surname"), "name"),
    **dict.fromkeys(("date", "hour"), "date"),
    **dict.fromkeys(("place", "residence", "street", "commune", "department"), "place"),
}
"""By a word of the field's name, as in `birth_place`."""

Entity = tuple[str, str]
"""Its kind, which sets its colour, and its description."""


@dataclass(frozen=True, slots=True)
class Piece:
    text: str
    entity: Entity | None
    doubtful: bool


@dataclass(frozen=True, slots=True)
class TextLine:
    pieces: list[Piece]
    key: str | None
    place: Row | None
    """Its row of `act_lines`, if it comes from a page."""
    on_page: str
    """The page's whole line, of which the act may hold only a part."""
    correction: Row | None


def transcript(
    record: ActRecord, zone: Zone, words: Words, only: str | None = None
) -> list[TextLine]:
    """With `only`, the entities of that mention alone are marked."""
    text = record.act["text" if zone == "body" else "margin"] or ""
    entities: list[Entity | None] = [None] * len(text)
    for (start, end), entity in _entities(record, words, only) if zone == "body" else ():
        entities[start:end] = [entity] * len(text[start:end])
    places = {row["rank"]: row for row in record.lines if row["zone"] == zone}
    corrections = {(c["source"], c["frame"], c["rank"]): c for c in record.corrections}
    lines, start = [], 0
    for rank, written in enumerate(text.split("\n") if text else ()):
        place, line, correction = places.get(rank), None, None
        page = record.pages.get((place["source"], place["frame"])) if place else None
        if place and page and place["line"] < len(page.lines):
            line = page.lines[place["line"]]
            correction = corrections.get((page.source, page.frame, place["line"]))
        doubts = _doubts(written, None if correction else line)
        letters = zip(written, entities[start : start + len(written)], doubts, strict=True)
        pieces = [
            Piece("".join(letter[0] for letter in run), *marks)
            for marks, run in groupby(letters, lambda letter: letter[1:])
        ]
        on_page = correction["value"] if correction else line.text if line else ""
        key = line_key(place) if place else None
        lines.append(TextLine(pieces, key, place if line else None, on_page, correction))
        start += len(written) + 1
    return lines


def _entities(
    record: ActRecord, words: Words, only: str | None
) -> Iterator[tuple[list[int], Entity]]:
    for owner in (record.act, *record.mentions):
        if only in (None, owner.get("mention_id")):
            role = [words.term("role", owner["role"])] if "role" in owner else []
            for field, span in (owner["written"]["spans"] or {}).items():
                kind = next(filter(None, map(_KINDS.get, field.split("_"))), "trait")
                yield span, (kind, " · ".join([*role, words.term("value", field)]))


def _doubts(text: str, line: Line | None) -> list[bool]:
    doubts, at = [False] * len(text), 0
    spans = [match.span() for match in _TRANSCRIBERS_DOUBT.finditer(text)]
    for word in line.words if line else ():
        if (start := text.find(word.text, at)) >= 0:
            at = start + len(word.text)
            if word.confidence < DOUBTFUL:
                spans.append((start, at))
    for start, end in spans:
        doubts[start:end] = [True] * (end - start)
    return doubts
