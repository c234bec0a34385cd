"""One XML file for each register, with its pages, lines, acts and entities."""

import re
from collections.abc import Iterable, Iterator
from importlib.resources import files
from itertools import count
from pathlib import Path

from lxml import etree

from lignage.db.rows import Connection, Follower, Row, stream
from lignage.export.atomic import whole_folder

SCHEMA = "register.xsd"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

_ORDER = "ORDER BY a.register, a.position, a.source, a.row, a.act_id"
_REGISTERS = (
    "SELECT register FROM acts UNION SELECT register FROM sources JOIN pages USING (source)"
)
_PAGES = """
    SELECT register, source, frame, width, height, pages.kind, quality, turn,
        source || '#' || frame AS page
    FROM pages JOIN sources USING (source) ORDER BY register, sources.rank, source, frame
"""
_LINES = """
    SELECT lines.rank, zone, leaf, text, confidence, baseline, source || '#' || frame AS page
    FROM lines JOIN sources USING (source)
    ORDER BY register, sources.rank, source, frame, lines.rank
"""
_ACTS = f"SELECT acts.*, spans FROM acts JOIN staged_acts AS a USING (act_id) {_ORDER}"
_MENTIONS = f"""
    SELECT m.*, s.spans FROM mentions AS m JOIN staged_mentions AS s USING (mention_id)
    JOIN staged_acts AS a ON a.act_id = m.act_id {_ORDER}, m.rank
"""
_NOTES = f"SELECT n.* FROM staged_notes AS n JOIN staged_acts AS a USING (act_id) {_ORDER}, rank"
_ACT_LINES = f"""
    SELECT l.* FROM act_lines AS l JOIN staged_acts AS a USING (act_id) {_ORDER}, zone, rank
"""
_ACT = (
    *("act_id", "id", "type", "date", "event_date", "year_inferred", "place", "place_standard"),
    *("status", "reason", "source", "origin", "part", "confidence"),
)
_MENTION = (
    *("mention_id", "person_id", "role", "given", "surname", "given_written", "surname_written"),
    *("given_standard", "surname_standard", "dit_standard", "sex", "age", "occupation"),
    *("occupation_standard", "hisco", "residence", "residence_standard", "deceased", "confidence"),
)


def write_registers(connection: Connection, out: Path) -> dict[str, int]:
    pages, acts = (Follower(connection, query, "register") for query in (_PAGES, _ACTS))
    lines = Follower(connection, _LINES, "page")
    parts = [Follower(connection, query, "act_id") for query in (_ACT_LINES, _MENTIONS, _NOTES)]
    counts = {"registers": 0, "pages": 0, "acts": 0}
    taken: set[str] = set()
    with whole_folder(out) as draft:
        (draft / SCHEMA).write_bytes((files("lignage.export") / SCHEMA).read_bytes())
        for row in stream(connection, f"{_REGISTERS} ORDER BY register"):
            name = row["register"]
            counts["registers"] += 1
            with (draft / f"{file_stem(name, taken)}.xml").open("wb") as file:
                root = _element(None, "register", {"name": name, "version": 1}, text="\n")
                opening = etree.tostring(root, encoding="utf-8", xml_declaration=True)
                file.write(opening.removesuffix(b"</register>"))
                for page in pages.each(name):
                    file.write(_written(_page(page, lines.each(page["page"]))))
                    counts["pages"] += 1
                for act in acts.each(name):
                    file.write(_written(_act(act, *(part.each(act["act_id"]) for part in parts))))
                    counts["acts"] += 1
                file.write(b"</register>\n")
    return counts


def file_stem(name: str | None, taken: set[str]) -> str:
    """A name that every file system takes, and that is not in `taken`, to which it is added."""
    stem = re.sub(r"[\W_]+", "-", name or "")[-60:].strip("-") or "register"
    if re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", stem, re.IGNORECASE):
        stem += "-register"
    names = (stem if rank == 1 else f"{stem}-{rank}" for rank in count(1))
    free = next(one for one in names if one.casefold() not in taken)
    taken.add(free.casefold())
    return free


def _page(page: Row, lines: Iterator[Row]) -> etree._Element:
    element = _element(
        None, "page", page, ("source", "frame", "width", "height", "kind", "quality", "turn")
    )
    for line in lines:
        line["baseline"] = " ".join(f"{x:.0f},{y:.0f}" for x, y in line["baseline"]) or None
        names = ("rank", "zone", "leaf", "confidence", "baseline")
        _element(element, "line", line, names, line["text"])
    return element


def _act(
    act: Row, lines: Iterator[Row], mentions: Iterator[Row], notes: Iterator[Row]
) -> etree._Element:
    element = _element(None, "act", act, _ACT)
    for name in ("text", "margin"):
        if act[name]:
            _element(element, name, {}, text=act[name])
    for line in lines:
        _element(element, "on", line, ("zone", "source", "frame", "line"))
    _entities(element, act, act["text"])
    for mention in mentions:
        _entities(_element(element, "mention", mention, _MENTION), mention, act["text"])
    for note in notes:
        _element(element, "note", note, ("type", "date", "place", "person"), note["text"])
    return element


def _entities(parent: etree._Element, owner: Row, text: str | None) -> None:
    for field, (start, end) in (owner["spans"] or {}).items():
        place = {"field": field, "start": start, "end": end}
        _element(parent, "entity", place, text=(text or "")[start:end])
    for name, value in (owner["details"] or {}).items():
        _element(parent, "detail", {"name": name}, text=value)


def _element(
    parent: etree._Element | None,
    tag: str,
    row: Row,
    names: Iterable[str] | None = None,
    text: str | None = None,
) -> etree._Element:
    values = {name: _plain(row[name]) for name in names or row if row[name] is not None}
    made = etree.Element(tag, values) if parent is None else etree.SubElement(parent, tag, values)
    made.text = _plain(text) if text else None
    return made


def _plain(value: object) -> str:
    if isinstance(value, str):
        # One character for one, so that entities keep their offsets.
        return value if value.isprintable() else _NOT_XML.sub("\ufffd", value)
    return f"{value:.5g}" if isinstance(value, float) else str(value).lower()


def _written(element: etree._Element) -> bytes:
    return bytes(etree.tostring(element, encoding="utf-8", pretty_print=True))
