"""Standardise what is staged, with the user's corrections and thesaurus."""

from duckdb import DuckDBPyConnection

from lignage.db import decisions
from lignage.db.bulk import fetch, insert
from lignage.db.schema import CORRECTABLE
from lignage.db.thesaurus import read_variants
from lignage.records.staged import STAGED_ACTS, STAGED_MENTIONS
from lignage.standardize.stage import standardize

_BULKY = ("text", "margin", "details", "spans")
_BOOKKEEPING = ("sheet", "row", "input", "fingerprint")


def restandardize(connection: DuckDBPyConnection) -> None:
    """Replace the standard tables, inside the caller's transaction."""
    acts, mentions = decisions.corrected(
        connection,
        fetch(connection, "staged_acts", STAGED_ACTS, *_BULKY, *_BOOKKEEPING),
        fetch(connection, "staged_mentions", STAGED_MENTIONS, *_BULKY),
    )
    result = standardize(acts, mentions, read_variants(connection))
    for table, rows, staged in (
        ("standard_acts", result.acts, acts),
        ("standard_mentions", result.mentions, mentions),
        ("changes", result.changes, acts),
    ):
        for column in CORRECTABLE.get(table, ()):
            rows = rows.append_column(column, staged[column])
        # DELETE would leave the old rows on disk and in every later scan.
        connection.execute(f"CREATE OR REPLACE TABLE {table} AS FROM {table} LIMIT 0")
        insert(connection, table, rows)
