"""Why links were made, which were not, and what users decided."""

from collections.abc import Collection

from lignage.db.rows import Connection, Row, fetch, fetch_among

Pair = tuple[str, str]


def links_of(connection: Connection, person_id: str) -> list[Row]:
    """The weakest first."""
    links = fetch_among(connection, "links", "person_id", [person_id])
    return sorted(links, key=lambda link: (link["score"], link["mention_id"]))


def next_doubt(connection: Connection, skipped: Collection[Pair]) -> tuple[Row | None, int]:
    """The likeliest case that is neither decided nor skipped, and how many are undecided."""
    first = fetch(
        connection,
        "FROM open_doubts ORDER BY score DESC, mention_id, other_mention_id LIMIT ?",
        len(skipped) + 1,
    )
    [total] = fetch(connection, "SELECT count(*) AS cases FROM open_doubts")
    fresh = (row for row in first if (row["mention_id"], row["other_mention_id"]) not in skipped)
    return next(fresh, None), total["cases"]


def last_verdict(connection: Connection, author: str) -> int | None:
    [last] = fetch(
        connection,
        """SELECT max(decision_id) AS id FROM decisions
           WHERE kind IN ('same', 'different') AND undone_at IS NULL AND author = ?""",
        author,
    )
    return None if last["id"] is None else int(last["id"])


def verdicts_on(connection: Connection, mention_ids: Collection[str]) -> dict[frozenset[str], Row]:
    rows = fetch(
        connection,
        """FROM decisions WHERE kind IN ('same', 'different') AND undone_at IS NULL
               AND list_contains(?::VARCHAR[], mention_id) ORDER BY decision_id""",
        list(mention_ids),
    )
    return {frozenset((row["mention_id"], row["other_mention_id"])): row for row in rows}


def latest_decisions(connection: Connection, most: int, skip: int) -> list[Row]:
    query = "FROM decisions ORDER BY decision_id DESC LIMIT ? OFFSET ?"
    return fetch(connection, query, most, skip)


def warnings(connection: Connection, most: int, skip: int) -> list[Row]:
    query = "FROM warnings ORDER BY check_id, person_id, other_person_id, act_id LIMIT ? OFFSET ?"
    return fetch(connection, query, most, skip)
