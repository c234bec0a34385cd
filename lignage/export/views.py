"""The public views as CSV or Parquet, one file each."""

from pathlib import Path

import pyarrow.parquet as pq

from lignage.db.rows import Connection
from lignage.export.atomic import whole_folder
from lignage.export.spreadsheet import flat_batches, write_csv

ORDER = {
    "acts": "act_id",
    "mentions": "act_id, rank",
    "persons": "person_id",
    "families": "family_id",
    "parentage": "child_id, role",
    "links": "person_id, mention_id, other_mention_id",
    "validity": "act_id",
}
TABULAR = {
    "table_rows": "register, position",
    "households": "household_id",
    "household_members": "household_id, rank",
}
"""Written only if they hold something."""
_ROW_GROUP = 100_000


def _views(connection: Connection) -> dict[str, str]:
    return ORDER | {
        view: order
        for view, order in TABULAR.items()
        if connection.execute(f"SELECT 1 FROM {view} LIMIT 1").fetchall()
    }


def write_csv_views(connection: Connection, out: Path, semicolon: bool) -> dict[str, int]:
    counts = {}
    with whole_folder(out) as draft:
        for view, order in _views(connection).items():
            rows = flat_batches(connection.sql(f"FROM {view} ORDER BY {order}"))
            with (draft / f"{view}.csv").open("wb") as file:
                counts[f"rows of {view}"] = write_csv(rows, file, semicolon)
    return counts


def write_parquet_views(connection: Connection, out: Path) -> dict[str, int]:
    counts = {}
    with whole_folder(out) as draft:
        for view, order in _views(connection).items():
            batches = connection.sql(f"FROM {view} ORDER BY {order}").to_arrow_reader(_ROW_GROUP)
            path = draft / f"{view}.parquet"
            with pq.ParquetWriter(path, batches.schema, compression="zstd") as writer:
                for batch in batches:
                    writer.write_batch(batch)
            counts[f"rows of {view}"] = pq.read_metadata(path).num_rows
    return counts
