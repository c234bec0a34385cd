"""Everything that the database holds about one act."""

from dataclasses import dataclass

from lignage.db.pages import read_pages
from lignage.db.rows import Connection, Row, fetch, fetch_among
from lignage.records.page import Page

_WRITTEN_ACT = "type, year, month, day, event_year, event_month, event_day, place, spans, flags"


@dataclass(frozen=True, slots=True)
class ActRecord:
    act: Row
    """Its row of `acts`, with the staged row under `written`; likewise for each mention."""
    mentions: list[Row]
    notes: list[Row]
    changes: list[Row]
    lines: list[Row]
    """Its rows of `act_lines`."""
    pages: dict[tuple[str, int], Page]
    corrections: list[Row]
    """The decisions in force on its values and on the lines of its pages, oldest first."""


def read_act(connection: Connection, act_id: str) -> ActRecord | None:
    acts = fetch(connection, "FROM acts WHERE act_id = ?", act_id)
    if not acts:
        return None
    [written] = fetch_among(connection, "staged_acts", "act_id", [act_id], _WRITTEN_ACT)
    staged = fetch(connection, "FROM staged_mentions WHERE act_id = ? ORDER BY rank", act_id)
    keys = [row["mention_id"] for row in staged]
    mentions = fetch(connection, "FROM mentions WHERE act_id = ? ORDER BY rank", act_id)
    lines = fetch(connection, "FROM act_lines WHERE act_id = ? ORDER BY zone, rank", act_id)
    places = list(dict.fromkeys((line["source"], line["frame"]) for line in lines))
    return ActRecord(
        acts[0] | {"written": written},
        [mention | {"written": row} for mention, row in zip(mentions, staged, strict=True)],
        fetch(connection, "FROM staged_notes WHERE act_id = ? ORDER BY rank", act_id),
        fetch(connection, "FROM changes WHERE act_id = ?", act_id),
        lines,
        {(p.source, p.frame): p for p in (read_pages(connection, places) if places else ())},
        fetch(
            connection,
            """FROM decisions WHERE undone_at IS NULL AND (
                   (kind = 'act' AND act_id = ?)
                   OR (kind = 'mention' AND list_contains(?::VARCHAR[], mention_id))
                   OR (kind = 'line' AND list_contains(?::VARCHAR[], source))
               ) ORDER BY decision_id""",
            act_id,
            keys,
            [source for source, _ in places],
        ),
    )


def neighbours(connection: Connection, act_id: str) -> tuple[str | None, str | None]:
    """The acts before and after this one in its register, or else in its file."""
    [around] = fetch(
        connection,
        """WITH placed AS (
               SELECT act_id, register, source, sheet, position,
                   coalesce("row", first_line) AS "row"
               FROM staged_acts LEFT JOIN (
                   SELECT act_id, 10000 * frame::BIGINT + line AS first_line FROM act_lines
                   WHERE zone = 'body' AND rank = 0
               ) USING (act_id)
           ), here AS (FROM placed WHERE act_id = ?), others AS (
               SELECT placed.act_id,
                   coalesce(placed.position - here.position, placed."row" - here."row") AS step
               FROM placed JOIN here USING (register)
               WHERE here.position IS NOT NULL
                   OR (placed.source = here.source AND placed.sheet IS NOT DISTINCT FROM here.sheet)
           )
           SELECT arg_max(act_id, step) FILTER (step < 0) AS before,
               arg_min(act_id, step) FILTER (step > 0) AS after
           FROM others""",
        act_id,
    )
    return around["before"], around["after"]
