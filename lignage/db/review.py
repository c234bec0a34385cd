"""Review a database's links: list doubtful cases and warnings, decide, correct, undo.

A decision takes effect at the next `link` or `run`, and binds every one after it.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from lignage.db import decisions
from lignage.db.bulk import AMONG
from lignage.db.connection import reading, writing
from lignage.db.decisions import Connection, Decision
from lignage.records.errors import LignageError

Location = Path | str


@dataclass(frozen=True, slots=True)
class Doubt:
    """Two mentions that may be one person, and were not linked."""

    mention_id: str
    other_mention_id: str
    rival_mention_id: str | None
    """The strongest other candidate, for either of the two."""
    reason: str
    """`rival` where another candidate is about as good, `weak` where the evidence falls short."""
    score: float
    evidence: dict[str, float]
    descriptions: dict[str, str]
    """Each of these mentions in a line, by id."""


@dataclass(frozen=True, slots=True)
class Implausibility:
    """What a plausibility check found."""

    check_id: str
    description: str
    person_id: str
    other_person_id: str | None
    act_id: str | None
    value: float | None


def list_doubts(db: Location, limit: int | None = None) -> list[Doubt]:
    """The cases that nobody has decided, from the likeliest link down, bystanders last."""
    with reading(db) as connection:
        rows = connection.execute(
            """SELECT mention_id, other_mention_id, rival_mention_id, reason, score, evidence
               FROM open_doubts
               ORDER BY kind = 'bystander', score DESC, mention_id, other_mention_id LIMIT ?""",
            [limit],
        ).fetchall()
        lines = _describe(connection, [key for row in rows for key in row[:3] if key])
    return [
        Doubt(
            one,
            other,
            rival,
            reason,
            score,
            evidence,
            {k: lines[k] for k in (one, other, rival) if k in lines},
        )
        for one, other, rival, reason, score, evidence in rows
    ]


def list_warnings(db: Location, check: str | None = None) -> list[Implausibility]:
    """What the plausibility checks found at the last run, or one of them did."""
    from lignage.linkage.plausibility import CHECKS

    if check is not None and check not in CHECKS:
        raise LignageError(f"There is no check '{check}'. Choose from {', '.join(CHECKS)}.")
    with reading(db) as connection:
        rows = connection.execute(
            "FROM warnings WHERE check_id = coalesce(?, check_id) ORDER BY ALL", [check]
        ).fetchall()
    return [Implausibility(check_id, CHECKS[check_id], *rest) for check_id, *rest in rows]


def decide(
    db: Location,
    verdict: Literal["same", "different"],
    first: str,
    second: str,
    *,
    author: str | None = None,
    note: str | None = None,
) -> int:
    """Record that two mentions are one person, or two. Returns the decision's id.

    A person id stands for that person's earliest mention. Where two mentions of one person are
    declared different, the first is the one that leaves. `author` is by default the login name.
    """
    if verdict not in ("same", "different"):
        raise LignageError(f"'{verdict}' is no verdict. Give same or different.")
    with writing(db) as connection:
        one, other = (_mention(connection, key) for key in (first, second))
        return decisions.decide(connection, verdict, one, other, author, note)


def correct(
    db: Location,
    target: str,
    field: str,
    value: str | None,
    *,
    author: str | None = None,
    note: str | None = None,
) -> int:
    """Correct a field of a mention or of an act, given its id. Returns the decision's id.

    A mention has given, surname, role, sex, age, occupation, residence and deceased; an act has
    type, date, event_date and place. An empty value clears the field.
    """
    with writing(db) as connection:
        is_act = connection.execute(
            "SELECT 1 FROM staged_acts WHERE act_id = ?", [target]
        ).fetchone()
        record = decisions.correct_act if is_act else decisions.correct_mention
        return record(connection, target, field, value, author, note)


def undo(db: Location, decision_id: int, *, author: str | None = None) -> None:
    """Withdraw a decision. It stays on record, with who withdrew it and when."""
    with writing(db) as connection:
        decisions.undo(connection, decision_id, author)


def list_decisions(db: Location, undone: bool = False) -> list[Decision]:
    """The decisions in force, oldest first; with `undone`, those withdrawn too."""
    with reading(db) as connection:
        return decisions.listed(connection, undone)


def _mention(connection: Connection, key: str) -> str:
    from lignage.db.genealogy import current_id

    row = connection.execute(
        """SELECT mention_id FROM mentions JOIN acts USING (act_id)
           WHERE person_id = ? ORDER BY date NULLS LAST, mention_id LIMIT 1""",
        [current_id(connection, key)],
    ).fetchone()
    return str(row[0]) if row else key


def _describe(connection: Connection, mention_ids: list[str]) -> dict[str, str]:
    query = f"""
        WITH wanted AS (SELECT mention_id, act_id FROM staged_mentions WHERE mention_id {AMONG}),
        named AS (
            SELECT act_id, mention_id, rank, replace(role, '_', ' ') || ' '
                || concat_ws(' ', given, surname, 'aged ' || format('{{:g}}', age)) AS words
            FROM mentions WHERE act_id IN (SELECT act_id FROM wanted)
        )
        SELECT wanted.mention_id, concat_ws(', ', type, date, place) || ': ' || string_agg(
            if(named.mention_id = wanted.mention_id, '*' || words || '*', words),
            '; ' ORDER BY rank)
        FROM wanted JOIN named USING (act_id) JOIN acts USING (act_id)
        GROUP BY wanted.mention_id, type, date, place
    """
    return dict(connection.execute(query, [mention_ids]).fetchall())
