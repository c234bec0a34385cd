"""Read what linkage needs from the database, and store what it finds."""

from pathlib import Path

import duckdb
import pyarrow as pa

from lignage.db import decisions
from lignage.records import linked

Connection = duckdb.DuckDBPyConnection
TABLES = {
    "identities": linked.IDENTITIES,
    "linked_persons": linked.PERSONS,
    "linked_families": linked.FAMILIES,
    "weighed_links": linked.WEIGHED_LINKS,
    "doubts": linked.DOUBTS,
    "warnings": linked.WARNINGS,
    "retired_ids": linked.RETIRED_IDS,
    "link_weights": linked.LINK_WEIGHTS,
}


def create(connection: Connection) -> None:
    for name, schema in TABLES.items():
        connection.from_arrow(schema.empty_table()).create(name)
    decisions.create(connection)
    connection.execute("""
        CREATE VIEW open_doubts AS
        SELECT doubts.* FROM doubts ANTI JOIN (FROM decisions WHERE undone_at IS NULL) AS decided
        ON least(doubts.mention_id, doubts.other_mention_id)
            = least(decided.mention_id, decided.other_mention_id)
        AND greatest(doubts.mention_id, doubts.other_mention_id)
            = greatest(decided.mention_id, decided.other_mention_id)
    """)


def relink(connection: Connection, method: str = "families", settings: Path | None = None) -> None:
    """Link every mention anew, and replace the tables of linkage."""
