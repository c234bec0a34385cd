"""Run a user's query in a process of its own, which can be confined, timed and stopped."""

import subprocess
import sys
from pathlib import Path

import duckdb
import pyarrow as pa

from lignage.db.browse.sandbox import confined
from lignage.db.connection import DatabaseBusy, reading
from lignage.export.spreadsheet import flat_batches, write_csv
from lignage.records.errors import LignageError

PREVIEW_ROWS = 1000
SECONDS = 60.0
"""A query keeps jobs from writing for as long as it runs."""
MOST_BYTES = 1 << 30
"""A download is held in memory."""
_BUSY = 75


def preview(db: Path, sql: str) -> pa.Table:
    """The first rows, with one more than PREVIEW_ROWS if there are more."""
    return pa.ipc.open_stream(_run(db, sql, "preview")).read_all()


def csv(db: Path, sql: str, semicolon: bool = False) -> bytes:
    return _run(db, sql, ";" if semicolon else ",")


def _run(db: Path, sql: str, form: str) -> bytes:
    command = [sys.executable, "-P", "-X", "utf8", "-m", __name__, str(db), form]
    try:
        done = subprocess.run(command, input=sql.encode(), capture_output=True, timeout=SECONDS)
    except subprocess.TimeoutExpired:
        raise LignageError(
            f"The query was stopped after {SECONDS:g} seconds. Narrow it, or run it in DuckDB."
        ) from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip() or "The query ended abnormally."
        raise (DatabaseBusy if done.returncode == _BUSY else LignageError)(said)
    return done.stdout


def _answer(db: Path, sql: str, form: str) -> pa.Buffer:
    answer = pa.BufferOutputStream()

    def within_bounds(batch: pa.RecordBatch) -> pa.RecordBatch:
        if answer.tell() + batch.nbytes > MOST_BYTES:
            raise LignageError("The result passes 1 GB. Narrow it, or use `lignage export csv`.")
        return batch

    with reading(db, patience=2) as connection:
        relation = confined(connection, sql)
        rows = flat_batches(relation.limit(PREVIEW_ROWS + 1) if form == "preview" else relation)
        bounded = pa.RecordBatchReader.from_batches(rows.schema, map(within_bounds, rows))
        if form == "preview":
            with pa.ipc.new_stream(answer, rows.schema) as writer:
                writer.write_table(bounded.read_all())
        else:
            write_csv(bounded, answer, form == ";")
    return answer.getvalue()


if __name__ == "__main__":
    try:
        sys.stdout.buffer.write(_answer(Path(sys.argv[1]), sys.stdin.read(), sys.argv[2]))
    except (LignageError, duckdb.Error, pa.ArrowException, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(_BUSY if isinstance(error, DatabaseBusy) else 1)
