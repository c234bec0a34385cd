"""The one way in to every export."""

import os
from contextlib import suppress
from pathlib import Path

import duckdb

from lignage.db.connection import reading
from lignage.db.rows import Connection
from lignage.export.acts import export_acts
from lignage.export.gedcom import write_gedcom
from lignage.export.genlib import write_genlib
from lignage.export.ids import write_ids
from lignage.export.lines import write_lines
from lignage.export.registers import write_registers
from lignage.export.views import write_csv_views, write_parquet_views
from lignage.records.errors import LignageError

FORMATS = ("acts", "gedcom", "ids", "genlib", "xml", "csv", "parquet", "lines")
_WRITERS = {
    "gedcom": write_gedcom,
    "genlib": write_genlib,
    "xml": write_registers,
    "parquet": write_parquet_views,
    "lines": write_lines,
}


def export_database(
    format: str, db: Path | str, out: Path | str, *, semicolon: bool = False
) -> dict[str, int]:
    """Write the database to `out`, whole or not at all. Returns counts of what was written.

    `out` is a file for `acts`, `gedcom` and `genlib`, and a folder for `ids`, `xml`, `csv`,
    `parquet` and `lines`. `semicolon` writes `csv` and `ids` for an Excel set to French.
    """
    format, db, out = format.lower(), Path(db), Path(out)
    if format not in FORMATS:
        raise LignageError(f"{format}: is not a format. Choose from {', '.join(FORMATS)}.")
    if semicolon and format not in ("csv", "ids"):
        raise LignageError(f"{out}: --semicolon is for csv and ids only. Leave it out.")
    try:
        if format == "acts":
            return {"acts": export_acts(db, out)}
        # Not every step can be done on disk, so a very large database may need a second try.
        with suppress(duckdb.OutOfMemoryException), reading(db) as connection:
            _sort_on_disk(connection, db, frugal=True)
            return _write(connection, format, db, out, semicolon)
        with reading(db) as connection:
            _sort_on_disk(connection, db, frugal=False)
            return _write(connection, format, db, out, semicolon)
    except (duckdb.IOException, duckdb.OutOfMemoryException) as error:
        raise LignageError(
            f"{db}: cannot be exported ({str(error).splitlines()[0]}).\n"
            "Large exports sort in a folder beside the database: check the free space there."
        ) from error


def _write(
    connection: Connection, format: str, db: Path, out: Path, semicolon: bool
) -> dict[str, int]:
    if format == "csv":
        return write_csv_views(connection, out, semicolon)
    if format == "ids":
        return write_ids(connection, out, db.stem, semicolon)
    return _WRITERS[format](connection, out)


def _sort_on_disk(connection: Connection, db: Path, frugal: bool) -> None:
    """Unless `frugal`, DuckDB takes most of the machine's memory before it uses the disk."""
    if os.access(db.resolve().parent, os.W_OK):
        # DuckDB makes the folder if it needs it, and removes it. Two exports must not share one.
        connection.execute("SET temp_directory = ?", [f"{db.resolve()}.{os.getpid()}.tmp"])
        if frugal:
            connection.execute("SET threads = 2; SET memory_limit = '1GB'")
