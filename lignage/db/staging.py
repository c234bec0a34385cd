"""Put an input's acts in the staging tables, in place of those that it gave before."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from lignage.db.act_ids import identify
from lignage.db.bulk import insert

_NESTED = {"persons": "staged_mentions", "notes": "staged_notes", "lines": "act_lines"}
_BY_ACT = ("changes", "standard_acts", *_NESTED.values())


def replace_acts(connection: DuckDBPyConnection, name: str, acts: pa.Table) -> None:
    """Stage NESTED_ACTS as all that the file or register `name` holds."""
    keys = identify(connection, name, acts) if len(acts) else None
    drop_acts(connection, name)
    if keys is None:
        return
    act_ids = keys["act_id"].combine_chunks()
    columns = {column: acts[column] for column in acts.column_names if column not in _NESTED}
    inputs = pa.repeat(name, len(acts))
    columns.update(
        act_id=act_ids,
        id=pc.coalesce(acts["id"], act_ids),
        register=pc.coalesce(acts["register"], inputs),
        input=inputs,
        fingerprint=keys["fingerprint"],
    )
    insert(connection, "staged_acts", pa.table(columns))
    for column, table in _NESTED.items():
        parts, start = [], 0
        for lists in acts[column].chunks:
            parts.append(_unnest(lists, act_ids.slice(start, len(lists)), column == "persons"))
            start += len(lists)
        insert(connection, table, pa.concat_tables(parts))


def drop_acts(connection: DuckDBPyConnection, name: str) -> None:
    """Remove an input's acts. Decisions stay, and bind again if the acts come back."""
    if not connection.execute("FROM staged_acts WHERE input = ? LIMIT 1", [name]).fetchall():
        return
    its = "act_id IN (SELECT act_id FROM staged_acts WHERE input = ?)"
    connection.execute(
        f"""DELETE FROM standard_mentions
            WHERE mention_id IN (SELECT mention_id FROM staged_mentions WHERE {its})""",
        [name],
    )
    for table in _BY_ACT:
        connection.execute(f"DELETE FROM {table} WHERE {its}", [name])
    connection.execute("DELETE FROM staged_acts WHERE input = ?", [name])


def repeated_elsewhere(connection: DuckDBPyConnection, name: str) -> list[tuple[str, int]]:
    """The other inputs that hold some of this one's acts word for word, and how many."""
    return connection.execute(
        """SELECT input, count(*) FROM staged_acts
           WHERE input <> $1
             AND fingerprint IN (SELECT fingerprint FROM staged_acts WHERE input = $1)
           GROUP BY input ORDER BY input""",
        [name],
    ).fetchall()


def _unnest(lists: pa.ListArray, act_ids: pa.Array, are_persons: bool) -> pa.Table:
    lengths = pc.list_value_length(lists).to_numpy()
    owners = np.repeat(np.arange(len(lists)), lengths)
    rows = pa.Table.from_struct_array(lists.flatten()).append_column("act_id", act_ids.take(owners))
    if not are_persons:
        return rows
    ranks = np.arange(len(owners)) - (np.cumsum(lengths) - lengths)[owners]
    return rows.append_column("rank", pa.array(ranks, pa.int16())).append_column(
        "mention_id", _mention_ids(rows, owners)
    )


def _mention_ids(mentions: pa.Table, owners: np.ndarray) -> pa.ChunkedArray:
    """`ACT-father`, `ACT-witness`, `ACT-witness-2`: a new person shifts none of another role."""
    roles = mentions["role"].combine_chunks().dictionary_encode()
    groups = owners * len(roles.dictionary) + roles.indices.to_numpy()
    order = np.argsort(groups, kind="stable")
    turns = np.empty(len(groups), np.int32)
    turns[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order]) + 1
    numbers = pa.array(turns, mask=turns == 1).cast(pa.string())
    return pc.binary_join_element_wise(
        mentions["act_id"], mentions["role"], numbers, "-", null_handling="skip"
    )
