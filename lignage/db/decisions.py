"""What users decide: that two mentions are one person or two, and corrected values.

Decisions are never deleted. They take effect at the next run, and at every run after it.
"""

import getpass
import json
import math
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime
from typing import Any, Literal

import duckdb
import pyarrow as pa

from lignage.db.anchors import anchor_act, anchor_mention, locate
from lignage.db.corrections import ACT_FIELDS, MENTION_FIELDS, cells, flagged, overwrite
from lignage.records.errors import LignageError
from lignage.records.page import Line, Page, Point

Connection = duckdb.DuckDBPyConnection
Kind = Literal["same", "different", "mention", "act", "line"]
"""A verdict on two mentions, or what a corrected value belongs to."""


@dataclass(frozen=True, slots=True)
class Decision:
    """One decision. Its ids are those of the last run."""

    decision_id: int
    kind: Kind
    mention_id: str | None
    other_mention_id: str | None
    act_id: str | None
    source: str | None
    frame: int | None
    rank: int | None
    field: str | None
    value: str | None
    previous: str | None
    note: str | None
    author: str
    made_at: datetime
    """In UTC, as is `undone_at`."""
    undone_by: str | None
    undone_at: datetime | None
    lost: bool
    """What it was about is no longer in the database. It binds again if that comes back."""


def create(connection: Connection) -> None:
    connection.execute("""
        CREATE TABLE IF NOT EXISTS decisions (
            decision_id INTEGER NOT NULL, kind VARCHAR NOT NULL,
            mention_id VARCHAR, other_mention_id VARCHAR, act_id VARCHAR,
            source VARCHAR, frame INTEGER, rank INTEGER,
            field VARCHAR, value VARCHAR, previous VARCHAR, note VARCHAR,
            author VARCHAR NOT NULL, made_at TIMESTAMP NOT NULL,
            undone_by VARCHAR, undone_at TIMESTAMP, lost BOOLEAN NOT NULL DEFAULT false,
            anchor VARCHAR, other_anchor VARCHAR)
    """)


def decide(
    connection: Connection,
    kind: Literal["same", "different"],
    mention_id: str,
    other_mention_id: str,
    author: str | None = None,
    note: str | None = None,
) -> int:
    """Record that two mentions are the same person, or different persons. Returns the id.

    Where two mentions of one person are declared different, the first is the one that leaves.
    """
    if mention_id == other_mention_id:
        raise LignageError(f"{mention_id} is given twice. Name two mentions.")
    anchors = [anchor_mention(connection, key).dump() for key in (mention_id, other_mention_id)]
    _refuse_contradiction(connection, kind, mention_id, other_mention_id)
    return _record(
        connection,
        author,
        kind=kind,
        mention_id=mention_id,
        other_mention_id=other_mention_id,
        note=note,
        anchor=anchors[0],
        other_anchor=anchors[1],
    )


def correct_mention(
    connection: Connection,
    mention_id: str,
    field: str,
    value: str | None,
    author: str | None = None,
    note: str | None = None,
) -> int:
    """Correct one of `MENTION_FIELDS`. An empty value clears the field."""
    cells(MENTION_FIELDS, field, value)
    anchor = anchor_mention(connection, mention_id)
    return _record(
        connection,
        author,
        kind="mention",
        mention_id=mention_id,
        act_id=anchor.act_id,
        field=field,
        value=value or None,
        previous=_shown(connection, "mention", mention_id, field),
        note=note,
        anchor=anchor.dump(),
    )


def correct_act(
    connection: Connection,
    act_id: str,
    field: str,
    value: str | None,
    author: str | None = None,
    note: str | None = None,
) -> int:
    """Correct one of `ACT_FIELDS`. An empty value clears the field."""
    cells(ACT_FIELDS, field, value)
    anchor = anchor_act(connection, act_id)
    return _record(
        connection,
        author,
        kind="act",
        act_id=act_id,
        field=field,
        value=value or None,
        previous=_shown(connection, "act", act_id, field),
        note=note,
        anchor=anchor.dump(),
    )


def correct_line(
    connection: Connection,
    page: Page,
    rank: int,
    text: str,
    author: str | None = None,
    note: str | None = None,
) -> int:
    """Correct the text of the line at `rank` in `page`."""
    if not 0 <= rank < len(page.lines):
        raise LignageError(f"{page.source} has no line {rank}: it has {len(page.lines)}, from 0.")
    line = page.lines[rank]
    return _record(
        connection,
        author,
        kind="line",
        source=page.source,
        frame=page.frame,
        rank=rank,
        field="text",
        value=text,
        previous=line.text,
        note=note,
        anchor=json.dumps(_ends(line)),
    )


def undo(connection: Connection, decision_id: int, author: str | None = None) -> None:
    """Withdraw a decision. It stays on record, with who withdrew it and when."""
    if all(made.decision_id != decision_id for made in listed(connection)):
        raise LignageError(
            f"No decision {decision_id} is in force. `lignage review decisions` lists them."
        )
    connection.execute(
        "UPDATE decisions SET undone_by = ?, undone_at = ? WHERE decision_id = ?",
        [_author(author), _now(), decision_id],
    )


def listed(connection: Connection, undone: bool = False) -> list[Decision]:
    """The decisions in force, oldest first; with `undone`, those withdrawn too."""
    columns = ", ".join(field.name for field in fields(Decision))
    rows = connection.execute(
        f"SELECT {columns} FROM decisions WHERE ? OR undone_at IS NULL ORDER BY decision_id",
        [undone],
    ).fetchall()
    return [Decision(*row) for row in rows]


def in_force(connection: Connection, *kinds: Kind) -> list[Decision]:
    """The decisions of these kinds that bind this run, their ids brought up to date."""
    rows = connection.execute(
        """SELECT decision_id, kind, anchor, other_anchor FROM decisions
           WHERE undone_at IS NULL AND list_contains(?, kind)""",
        [list(kinds)],
    ).fetchall()
    if not rows:
        return []
    dumped = [anchor for row in rows for anchor in row[2:] if anchor]
    present = dict(zip(dumped, locate(connection, dumped), strict=True))
    found = pa.table(
        {
            "decision_id": [row[0] for row in rows],
            "first": pa.array([present[row[2]] for row in rows], pa.string()),
            "second": pa.array([present.get(row[3]) for row in rows], pa.string()),
        }
    )
    connection.register("found_anchors", found)
    connection.execute("""
        UPDATE decisions d SET
            lost = f.first IS NULL OR (d.other_anchor IS NOT NULL AND f.second IS NULL),
            mention_id = if(kind = 'act', NULL, coalesce(f.first, mention_id)),
            other_mention_id = coalesce(f.second, other_mention_id),
            act_id = if(kind = 'act', coalesce(f.first, act_id), act_id)
        FROM found_anchors f WHERE f.decision_id = d.decision_id
    """)
    connection.unregister("found_anchors")
    return [made for made in listed(connection) if made.kind in kinds and not made.lost]


def corrected(
    connection: Connection, acts: pa.Table, mentions: pa.Table
) -> tuple[pa.Table, pa.Table]:
    """Staged acts and mentions with users' corrections in place. The latest correction wins."""
    of_acts: dict[str, dict[str, Any]] = {}
    of_mentions: dict[str, dict[str, Any]] = {}
    for made in in_force(connection, "act", "mention"):
        if made.kind == "act":
            key, known, changes = made.act_id, ACT_FIELDS, of_acts
        else:
            key, known, changes = made.mention_id, MENTION_FIELDS, of_mentions
        for column, value in cells(known, made.field or "", made.value).items():
            changes.setdefault(column, {})[key or ""] = value
    if "year" in of_acts and "flags" in acts.column_names:
        acts = flagged(acts, list(of_acts["year"]), "typed-date")
    return overwrite(acts, "act_id", of_acts), overwrite(mentions, "mention_id", of_mentions)


def corrected_page(connection: Connection, page: Page) -> Page:
    """The page with users' corrections of its lines, which are found by where they lie."""
    rows = connection.execute(
        """SELECT anchor, value FROM decisions
           WHERE kind = 'line' AND undone_at IS NULL AND source = ? AND frame = ?
           ORDER BY decision_id""",
        [page.source, page.frame],
    ).fetchall()
    lines = list(page.lines)
    for anchor, text in rows if lines else ():
        start, end = json.loads(anchor)
        apart = [_apart(start, end, line) for line in lines]
        rank = apart.index(min(apart))
        # Neighbouring lines lie about three character widths apart.
        if apart[rank] <= 1.5 * (lines[rank].pitch or math.dist(start, end) / max(len(text), 1)):
            lines[rank] = replace(lines[rank], text=text, confidence=1.0, words=())
    return replace(page, lines=tuple(lines))


def _ends(line: Line) -> tuple[Point, Point]:
    return (line.baseline[0], line.baseline[-1]) if line.baseline else ((0, 0), (0, 0))


def _apart(start: Point, end: Point, line: Line) -> float:
    """How far a line's middle is from a former baseline; infinite if they do not face."""
    (x0, y0), (x1, y1) = _ends(line)
    x, y = (x0 + x1) / 2 - start[0], (y0 + y1) / 2 - start[1]
    dx, dy = end[0] - start[0], end[1] - start[1]
    length = math.hypot(dx, dy) or 1.0
    along = (x * dx + y * dy) / length**2
    return abs(x * dy - y * dx) / length if 0.25 <= along <= 0.75 else math.inf


def _refuse_contradiction(connection: Connection, kind: str, first: str, second: str) -> None:
    made = [one for one in listed(connection) if not one.lost]
    groups: dict[str | None, set[str | None]] = {}
    same = [(one.mention_id, one.other_mention_id) for one in made if one.kind == "same"]
    for a, b in [*same, (first, second)] if kind == "same" else same:
        group = groups.get(a, {a}) | groups.get(b, {b})
        groups.update(dict.fromkeys(group, group))
    group = groups.get(first, set())
    opposed = [
        one.decision_id
        for one in made
        if second in group
        and one.kind == ("different" if kind == "same" else "same")
        and {one.mention_id, one.other_mention_id} <= group
    ]
    if opposed:
        raise LignageError(
            f"This contradicts decision {', '.join(map(str, opposed))}.\n"
            f"Withdraw it first: lignage review undo {opposed[-1]}"
        )


def _shown(connection: Connection, kind: str, key: str, field: str) -> str | None:
    row = connection.execute(
        f'SELECT "{field}"::VARCHAR FROM {kind}s WHERE {kind}_id = ?', [key]
    ).fetchone()
    return row[0] if row else None


def _record(connection: Connection, author: str | None, **values: object) -> int:
    values |= {"author": _author(author), "made_at": _now()}
    [(decision_id,)] = connection.execute(
        f"""INSERT INTO decisions (decision_id, {", ".join(values)})
            SELECT coalesce(max(decision_id), 0) + 1, {", ".join("?" * len(values))} FROM decisions
            RETURNING decision_id""",
        list(values.values()),
    ).fetchall()
    return int(decision_id)


def _author(author: str | None) -> str:
    try:
        return author or getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)
