"""The sources that a database holds, and what was set aside from them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lignage.db import pages, staging, tabular
from lignage.db.bulk import AMONG, insert, lent
from lignage.records.errors import LignageError
from lignage.sources.aside import SetAside
from lignage.sources.source import Source

_SOURCE = [field.name for field in fields(Source)]
_ASIDE = [field.name for field in fields(SetAside)]


@dataclass(frozen=True, slots=True)
class Holding:
    """A typed file, or a register of pages, with what the database holds of it."""

    name: str
    kind: str
    path: str
    files: int
    pages: int
    acts: int
    set_aside: int


def known_sources(connection: DuckDBPyConnection) -> list[Source]:
    rows = connection.execute(f"SELECT {', '.join(_SOURCE)} FROM sources ORDER BY source")
    return [Source(*row) for row in rows.fetchall()]


def record(connection: DuckDBPyConnection, sources: Sequence[Source]) -> None:
    """Add sources, or bring their rows up to date after they changed or moved."""
    if not sources:
        return
    with lent(connection, "given", _table(sources, _SOURCE)):
        # A page that changes place changes the acts of the register that it leaves, too.
        displaced = connection.execute("""
            SELECT source FROM sources AS old JOIN given AS new USING (source)
            WHERE (old.register, parse_filename(old.path), old.rank, old.frames)
                IS DISTINCT FROM (new.register, parse_filename(new.path), new.rank, new.frames)
        """).fetchall()
        names = [name for (name,) in displaced]
        pages.mark_stale(connection, names)
        connection.execute("""
            UPDATE staged_acts AS a SET input = new.register, register = new.register
            FROM sources AS old JOIN given AS new USING (source)
            WHERE a.source = old.source AND a.input = old.register AND old.register <> new.register;
            UPDATE pages SET image = new.path FROM given AS new
            WHERE pages.source = new.source AND new.kind = 'image' AND image <> new.path;
            DELETE FROM sources WHERE source IN (SELECT source FROM given);
            INSERT INTO sources BY NAME FROM given;
        """)
        for table in ("pages", "lines", "page_cells", "set_aside"):
            connection.execute(f"""
                DELETE FROM {table} AS t USING given
                WHERE t.source = given.source AND t.frame >= given.frames AND given.frames > 0
            """)
        pages.mark_stale(connection, names)


def forget(connection: DuckDBPyConnection, names: Sequence[str]) -> None:
    """Remove sources. The registers that lose pages are left stale, to be split into acts anew."""
    if not names:
        return
    pages.mark_stale(connection, names)
    typed = connection.execute(
        f"SELECT source FROM sources WHERE frames IS NULL AND source {AMONG}", [names]
    )
    staging.drop_acts(connection, [name for (name,) in typed.fetchall()])
    tabular.drop_rows(connection, "source", names)
    for table in ("pages", "lines", "page_cells", "set_aside", "sources"):
        connection.execute(f"DELETE FROM {table} WHERE source {AMONG}", [names])


def named(connection: DuckDBPyConnection, name: str) -> list[str]:
    """The sources that a user means by a file, a folder, a register or an address."""
    rows = connection.execute(
        """SELECT source FROM sources
           WHERE $1 IN (source, register, path, register_path) OR $2 IN (path, register_path)
              OR starts_with(path, $3)""",
        [name, str(Path(name).resolve()), str(Path(name).resolve() / "x")[:-1]],
    ).fetchall()
    if not rows or not name:
        raise LignageError(f"{name}: is not in the database. `lignage sources list` shows what is.")
    return [source for (source,) in rows]


def pages_of(connection: DuckDBPyConnection, register: str) -> list[tuple[Source, int]]:
    """The stored pages of a register, in its order."""
    columns = ", ".join(f"sources.{name}" for name in _SOURCE)
    rows = connection.execute(
        f"SELECT {columns}, frame FROM pages JOIN sources USING (source) WHERE register = ?",
        [register],
    ).fetchall()
    found = [(Source(*row[:-1]), row[-1]) for row in rows]
    return sorted(found, key=lambda page: (page[0].order(), page[1]))


def set_rows_aside(
    connection: DuckDBPyConnection, sources: Sequence[str], rows: Sequence[SetAside]
) -> None:
    connection.execute(f"DELETE FROM set_aside WHERE source {AMONG}", [sources])
    insert(connection, "set_aside", _table(rows, _ASIDE))


def set_pages_aside(connection: DuckDBPyConnection, failures: Sequence[SetAside]) -> None:
    """An earlier reading of such a page is kept until another succeeds."""
    if failures:
        with lent(connection, "failed", _table(failures, _ASIDE)):
            connection.execute("""
                DELETE FROM set_aside WHERE (source, frame) IN (SELECT source, frame FROM failed);
                INSERT INTO set_aside BY NAME FROM failed;
            """)


def set_aside(connection: DuckDBPyConnection, names: Sequence[str] | None = None) -> list[SetAside]:
    columns = ", ".join(f'"{name}"' for name in _ASIDE)
    rows = connection.execute(
        f"""SELECT {columns} FROM set_aside WHERE ? OR source {AMONG}
            ORDER BY source, sheet, "row", frame""",
        [names is None, names or []],
    )
    return [SetAside(*row) for row in rows.fetchall()]


def holdings(connection: DuckDBPyConnection) -> list[Holding]:
    rows = connection.execute("""
        WITH paged AS (SELECT source, count(*) AS pages FROM pages GROUP BY source),
        aside AS (SELECT source, count(*) AS aside FROM set_aside GROUP BY source),
        staged AS (SELECT input AS register, count(*) AS acts FROM staged_acts GROUP BY input)
        SELECT register, string_agg(DISTINCT kind, ', ' ORDER BY kind), min(register_path),
            count(*), coalesce(sum(pages), 0), coalesce(min(acts), 0), coalesce(sum(aside), 0)
        FROM sources
        LEFT JOIN paged USING (source)
        LEFT JOIN aside USING (source)
        LEFT JOIN staged USING (register)
        GROUP BY register ORDER BY register
    """)
    return [Holding(*row) for row in rows.fetchall()]


def _table(rows: Sequence[object], columns: list[str]) -> pa.Table:
    return pa.table({name: [getattr(row, name) for row in rows] for name in columns})
