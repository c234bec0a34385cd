"""Read what linkage needs from the database, and store what it finds."""

from pathlib import Path
from typing import TYPE_CHECKING

import duckdb
import pyarrow as pa
import pyarrow.compute as pc

from lignage.db import decisions
from lignage.db.bulk import insert, lent
from lignage.records.linked import TABLES

if TYPE_CHECKING:
    from lignage.linkage.identifiers import History

Connection = duckdb.DuckDBPyConnection
_ROWS_AT_ONCE = 1_000_000
_NUMBER = "('0x' || {0}[2:])::BIGINT"
_ACTS = """
    SELECT act_id, id, source, type, date, event_date, status,
        coalesce(place_standard, place) AS place
    FROM acts
"""
# A sex that standardisation only guessed from a given name must not forbid a link.
_MENTIONS = f"""
    SELECT s.mention_id, numbered_acts.act, m.rank, s.role, s.given, s.surname, s.given_standard,
        s.surname_standard, s.dit_standard, s.sex, s.age::FLOAT AS age, s.deceased,
        m.sex IS NOT NULL OR s.mention_id IN (
            SELECT mention_id FROM decisions
            WHERE kind = 'mention' AND field = 'sex' AND undone_at IS NULL
        ) AS sex_stated,
        coalesce(s.occupation_standard, s.occupation) AS occupation,
        coalesce(s.residence_standard, s.residence) AS residence,
        m.details['same_as'] AS same_as, {_NUMBER.format("i.person_id")} AS former_id
    FROM staged_mentions AS m
    JOIN standard_mentions AS s ON s.mention_id = m.mention_id
    JOIN numbered_acts ON numbered_acts.act_id = m.act_id
    LEFT JOIN identities AS i ON i.mention_id = m.mention_id
"""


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
    """Link every standardised mention anew, inside the caller's transaction."""
    from lignage.linkage.settings import load_settings
    from lignage.linkage.stage import Rulings, link

    verdicts = decisions.in_force(connection, "same", "different")
    same, different = (
        [(v.mention_id or "", v.other_mention_id or "") for v in verdicts if v.kind == kind]
        for kind in ("same", "different")
    )
    pa.default_memory_pool().release_unused()
    acts = _compact(connection, _ACTS, "act_id", "id")
    numbers = pa.arange(0, len(acts)).cast(pa.int32())
    with lent(connection, "numbered_acts", pa.table({"act_id": acts["act_id"], "act": numbers})):
        # No name is kept here for the mentions, so that the linker can free them.
        parts = link(
            acts,
            _compact(connection, _MENTIONS, "mention_id"),
            load_settings(settings),
            method,
            Rulings(same, different),
            _history(connection),
        )
    for name in TABLES:
        # DELETE would leave the old rows on disk and in every later scan.
        connection.execute(f"CREATE OR REPLACE TABLE {name} AS FROM {name} LIMIT 0")
    for name, part in parts:
        insert(connection, name, part)


def _compact(connection: Connection, query: str, *unique: str) -> pa.Table:
    """A query's rows, with every text but the `unique` ones held once."""

    def coded(batch: pa.RecordBatch) -> pa.RecordBatch:
        columns = [
            pc.dictionary_encode(column)
            if column.type == pa.string() and name not in unique
            else column
            for name, column in zip(batch.schema.names, batch.columns, strict=True)
        ]
        return pa.record_batch(columns, batch.schema.names)

    reader = connection.sql(query).to_arrow_reader(_ROWS_AT_ONCE)
    empty = coded(pa.RecordBatch.from_pylist([], reader.schema))
    return pa.Table.from_batches([*map(coded, reader)] or [empty])


def _history(connection: Connection) -> "History":
    from lignage.linkage.identifiers import History

    person, successor = _NUMBER.format("person_id"), _NUMBER.format("successor_id")
    last = connection.sql(f"SELECT mention_key, {person} FROM identities").fetchnumpy()
    retired = connection.sql(f"SELECT {person}, coalesce({successor}, 0) FROM retired_ids")
    return History(*last.values(), *retired.fetchnumpy().values())
