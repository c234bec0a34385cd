"""Put an input's acts in the staging tables, in place of those that it gave before."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from lignage.db.act_ids import identify
from lignage.db.bulk import AMONG, insert

_NESTED = {"persons": "staged_mentions", "notes": "staged_notes", "lines": "act_lines"}
_SMALL = 100
"""Inputs of fewer acts are cheaper to handle as one."""
_BY_ACT = ("changes", "standard_acts", *_NESTED.values())


def replace_acts(connection: DuckDBPyConnection, inputs: Mapping[str, pa.Table]) -> None:
    """Stage NESTED_ACTS as all that each of these files or registers holds."""
    acts = pa.concat_tables(
        table.append_column("input", pa.repeat(name, len(table))) for name, table in inputs.items()
    )
    if len(acts) < _SMALL * len(inputs):
        acts = acts.combine_chunks()
    keys = identify(connection, list(inputs), acts) if len(acts) else None
    drop_acts(connection, list(inputs))
    if keys is None:
        return
    act_ids = keys["act_id"].combine_chunks()
    columns = {column: acts[column] for column in acts.column_names if column not in _NESTED}
    columns.update(
        act_id=act_ids,
        id=pc.coalesce(acts["id"], act_ids),
        register=pc.coalesce(acts["register"], acts["input"]),
        fingerprint=keys["fingerprint"],
    )
    insert(connection, "staged_acts", pa.table(columns))
    for column, table in _NESTED.items():
        parts, start = [], 0
        for lists in acts[column].chunks:
            parts.append(_unnest(lists, act_ids.slice(start, len(lists)), column == "persons"))
            start += len(lists)
        insert(connection, table, pa.concat_tables(parts))


def drop_acts(connection: DuckDBPyConnection, names: Sequence[str]) -> None:
    """Remove the acts of these inputs. Decisions stay, and bind again if the acts come back."""
    theirs = f"FROM staged_acts WHERE input {AMONG}"
    if not connection.execute(f"SELECT 1 {theirs} LIMIT 1", [names]).fetchall():
        return
    doomed = f"act_id IN (SELECT act_id {theirs})"
    connection.execute(
        f"""DELETE FROM standard_mentions
            WHERE mention_id IN (SELECT mention_id FROM staged_mentions WHERE {doomed})""",
        [names],
    )
    for table in _BY_ACT:
        connection.execute(f"DELETE FROM {table} WHERE {doomed}", [names])
    connection.execute(f"DELETE {theirs}", [names])


def repeated(connection: DuckDBPyConnection, names: Sequence[str]) -> list[tuple[str, str, int]]:
    """Each input that repeats acts of another word for word, that other, and how many."""
    return connection.execute(
        f"""WITH shared AS (
                SELECT fingerprint, min(input) AS first FROM staged_acts
                WHERE fingerprint IN (
                    SELECT fingerprint FROM staged_acts WHERE contains(act_id, '_')
                )
                GROUP BY fingerprint
            )
            SELECT input, first, count(*) FROM staged_acts JOIN shared USING (fingerprint)
            WHERE input <> first AND (input {AMONG} OR first {AMONG}) GROUP BY ALL ORDER BY ALL""",
        [names, names],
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
