"""Rows of tabular registers and census households, for the explorer."""

from dataclasses import dataclass

from lignage.db.pages import read_pages
from lignage.db.rows import Connection, Row, fetch, fetch_among
from lignage.records.page import Page
from lignage.records.table import FAULTS

_FOLDED = "strip_accents(lower({}))"
_SAYING = _FOLDED.format("array_to_string(map_values(standard) || map_values(written), ' ')")


@dataclass(frozen=True, slots=True)
class RowRecord:
    row: Row
    """Its row of `table_rows`."""
    page: Page | None
    corrections: dict[int, Row]
    """The decision in force on each line of the page that has one."""
    household: Row | None
    before: str | None
    after: str | None


def find_rows(
    connection: Connection, words: str, flagged: bool, limit: int, skip: int
) -> tuple[list[Row], int]:
    """The rows that say all these words, in their registers' order, and their number."""
    wanted = words.split()[:8]
    tests = [f"contains({_SAYING}, {_FOLDED.format('?')})" for _ in wanted]
    tests += [f"list_has_any(map_values(rules), {list(FAULTS)})"] * flagged
    found = f"FROM staged_rows WHERE {' AND '.join(tests) or 'true'}"
    [counted] = fetch(connection, f"SELECT count(*) AS n {found}", *wanted)
    rows = fetch(
        connection, f"{found} ORDER BY input, position LIMIT {limit} OFFSET {skip}", *wanted
    )
    return rows, counted["n"]


def read_row(connection: Connection, row_id: str) -> RowRecord | None:
    rows = fetch(connection, "FROM table_rows WHERE row_id = ?", row_id)
    if not rows:
        return None
    [row] = rows
    place = row["source"], row["frame"]
    pages = read_pages(connection, [place]) if row["frame"] is not None else []
    corrections = fetch(
        connection,
        """FROM decisions WHERE undone_at IS NULL AND kind = 'line' AND source = ? AND frame = ?
           ORDER BY decision_id""",
        *place,
    )
    beside = fetch(
        connection,
        "SELECT position, row_id FROM staged_rows WHERE input = ? AND abs(position - ?) = 1",
        row["register"],
        row["position"],
    )
    steps = {one["position"] - row["position"]: one["row_id"] for one in beside}
    return RowRecord(
        row,
        next(iter(pages), None),
        {correction["rank"]: correction for correction in corrections},
        next(iter(households_of(connection, "row_id", row_id)), None),
        steps.get(-1),
        steps.get(1),
    )


def households_of(connection: Connection, key: str, value: str) -> list[Row]:
    """The households of a `person_id` or of a `row_id`, oldest first, each with its `listed`."""
    found = fetch_among(connection, "household_members", key, [value], "household_id")
    keys = [one["household_id"] for one in found]
    members = fetch_among(connection, "household_members", "household_id", keys)
    members.sort(key=lambda member: member["rank"])
    households = fetch_among(connection, "households", "household_id", keys)
    return [
        one | {"listed": [m for m in members if m["household_id"] == one["household_id"]]}
        for one in sorted(households, key=lambda one: (one["year"] or 0, one["household_id"]))
    ]
