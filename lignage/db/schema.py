"""The tables and views of a database, its format version, and the way up from older formats."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from lignage.records.errors import LignageError


def _add_tables(connection: DuckDBPyConnection) -> None:
    from lignage.db import tabular

    tabular.add_tables(connection)


MIGRATIONS: list[Callable[[DuckDBPyConnection], None]] = [_add_tables]
"""The first step takes format 1 to format 2, and so on. Views are made anew after the steps."""

VIEWS = (
    *("acts", "mentions", "validity", "persons", "families", "parentage", "links"),
    *("table_rows", "household_members", "households"),
)

CORRECTABLE = {
    "standard_acts": ("place",),
    "standard_mentions": ("role", "age", "occupation", "residence", "deceased"),
}
"""Staged columns that are stored again beside the standard ones, with the user's corrections."""

_TABLES = """
CREATE TABLE lignage_format (version INTEGER NOT NULL);
CREATE TABLE runs (
    run_id INTEGER, command VARCHAR, started TIMESTAMP, finished TIMESTAMP, version VARCHAR,
    models MAP(VARCHAR, VARCHAR), settings MAP(VARCHAR, VARCHAR)
);
CREATE TABLE sources (
    source VARCHAR, kind VARCHAR, register VARCHAR, path VARCHAR, relative VARCHAR,
    register_path VARCHAR, rank INTEGER, frames INTEGER, digest VARCHAR, stamp VARCHAR,
    recipe VARCHAR
);
CREATE TABLE registers (
    register VARCHAR, loose BOOLEAN, place VARCHAR, year SMALLINT, stale BOOLEAN,
    corrections INTEGER[]
);
CREATE TABLE set_aside (
    source VARCHAR, sheet VARCHAR, "row" BIGINT, frame INTEGER, reason VARCHAR, content VARCHAR
);
CREATE TABLE pages (
    source VARCHAR, frame INTEGER, width INTEGER, height INTEGER, image VARCHAR, kind VARCHAR,
    quality VARCHAR, turn SMALLINT, edition VARCHAR
);
CREATE TABLE lines (
    source VARCHAR, frame INTEGER, rank INTEGER, text VARCHAR, confidence DOUBLE, zone VARCHAR,
    leaf SMALLINT, pitch DOUBLE, baseline DOUBLE[][],
    words STRUCT(text VARCHAR, "left" DOUBLE, "right" DOUBLE, confidence DOUBLE)[]
);
"""


def current_format() -> int:
    return 1 + len(MIGRATIONS)


def format_of(connection: DuckDBPyConnection, path: Path) -> int:
    """The database's format, unless it is a stranger's or newer than this release."""
    try:
        [(version,)] = connection.execute("SELECT version::INTEGER FROM lignage_format").fetchall()
    except (duckdb.ProgrammingError, duckdb.DataError, ValueError):
        version = None
    if version is None or version < 1:
        raise LignageError(
            f"{path}: is a DuckDB file, but not a Lignage database; it is left untouched. "
            "Give --db another file."
        )
    if version > current_format():
        raise LignageError(
            f"{path}: was written by a newer Lignage (format {version}; this one knows "
            f"{current_format()}) and is left untouched. Upgrade Lignage."
        )
    return int(version)


def create(connection: DuckDBPyConnection) -> None:
    from lignage.db import linking, thesaurus
    from lignage.records import staged, standard

    connection.execute(_TABLES)
    connection.execute("INSERT INTO lignage_format VALUES (?)", [current_format()])
    tables = {
        "staged_acts": staged.STAGED_ACTS,
        "staged_mentions": staged.STAGED_MENTIONS,
        "staged_notes": staged.STAGED_NOTES,
        "act_lines": staged.ACT_LINES,
        "standard_acts": standard.STANDARD_ACTS,
        "standard_mentions": standard.STANDARD_MENTIONS,
        "changes": standard.CHANGES,
    }
    for name, columns in tables.items():
        for again in CORRECTABLE.get(name, ()):
            columns = columns.append(tables[name.replace("standard", "staged")].field(again))
        connection.from_arrow(columns.empty_table()).create(name)
    thesaurus.create(connection)
    linking.create(connection)
    _add_tables(connection)
    _create_views(connection)


def migrate(connection: DuckDBPyConnection, path: Path) -> None:
    """Bring the database to the current format, inside the caller's transaction."""
    if steps := MIGRATIONS[format_of(connection, path) - 1 :]:
        for step in steps:
            step(connection)
        _create_views(connection)
        connection.execute("UPDATE lignage_format SET version = ?", [current_format()])


def _create_views(connection: DuckDBPyConnection) -> None:
    for view in VIEWS:
        query = (files("lignage.db") / "views" / f"{view}.sql").read_text(encoding="utf-8")
        connection.execute(f"CREATE OR REPLACE VIEW {view} AS {query}")
