"""Pages with their lines and cells, and the registers that they form."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lignage.db.bulk import AMONG, insert
from lignage.db.tabular import digest_of
from lignage.records.act import LineRef
from lignage.records.errors import LignageError
from lignage.records.page import Cell, Line, Page, Word, Zone

_PAGE = ("source", "frame", "width", "height", "image", "kind", "quality", "turn")
_THESE = "(source, frame) IN (SELECT unnest(?::VARCHAR[]), unnest(?::INTEGER[]))"

PageKey = tuple[str, int]


@dataclass(frozen=True, slots=True)
class Register:
    """Pages that follow each other, and what the user said of them."""

    name: str
    loose: bool
    place: str | None
    year: int | None


def read_page(connection: DuckDBPyConnection, source: str, frame: int = 0) -> Page:
    """The page as it was read, without users' corrections."""
    pages = read_pages(connection, [(source, frame)])
    if not pages:
        raise LignageError(f"{source}: page {frame + 1} is not in the database.")
    return pages[0]


def read_pages(connection: DuckDBPyConnection, keys: Sequence[PageKey]) -> list[Page]:
    values = _unzip(keys)
    lines: dict[PageKey, list[Line]] = {key: [] for key in keys}
    found = connection.sql(
        f"SELECT * FROM lines WHERE {_THESE} ORDER BY rank", params=values
    ).to_arrow_table()
    for row in found.drop_columns("rank").to_pylist():
        key = row.pop("source"), row.pop("frame")
        row["baseline"] = tuple(map(tuple, row["baseline"]))
        row["words"] = tuple(Word(**word) for word in row["words"])
        lines[key].append(Line(**row))
    rows = connection.execute(
        f"""SELECT {", ".join(_PAGE)}, definition
            FROM pages LEFT JOIN page_templates USING (template) WHERE {_THESE}""",
        values,
    ).fetchall()
    pages = {row[:2]: dict(zip((*_PAGE, "template"), row, strict=True)) for row in rows}
    cells = _read_cells(connection, values) if any(row[-1] for row in rows) else {}
    return [
        Page(**pages[key], lines=tuple(lines[key]), cells=tuple(cells.get(key, ())))
        for key in keys
        if key in pages
    ]


def _read_cells(
    connection: DuckDBPyConnection, keys: list[list[object]]
) -> dict[PageKey, list[Cell]]:
    cells: dict[PageKey, list[Cell]] = {}
    found = connection.sql(f"SELECT * FROM page_cells WHERE {_THESE} ORDER BY rank", params=keys)
    for row in found.to_arrow_table().drop_columns("rank").to_pylist():
        key = row.pop("source"), row.pop("frame")
        row["lines"], row["corners"] = tuple(row["lines"]), tuple(map(tuple, row["corners"]))
        row["alternatives"] = tuple(tuple(one.values()) for one in row["alternatives"])
        cells.setdefault(key, []).append(Cell(**row))
    return cells


def act_lines(
    connection: DuckDBPyConnection, act_id: str, zone: Zone = "body"
) -> tuple[LineRef, ...]:
    """The line of a page behind each line of the act's text, or of its margin."""
    rows = connection.execute(
        "SELECT source, frame, line FROM act_lines WHERE act_id = ? AND zone = ? ORDER BY rank",
        [act_id, zone],
    ).fetchall()
    return tuple(LineRef(*row) for row in rows)


def save_pages(
    connection: DuckDBPyConnection, pages: Sequence[Page], editions: Mapping[str, str]
) -> None:
    """Store pages in place of their earlier readings. `editions` has one for each source."""
    keys = _unzip([(page.source, page.frame) for page in pages])
    connection.execute(f"DELETE FROM set_aside WHERE {_THESE}", keys)
    if connection.execute(f"DELETE FROM pages WHERE {_THESE}", keys).fetchall() != [(0,)]:
        for table in ("lines", "page_cells"):
            connection.execute(f"DELETE FROM {table} WHERE {_THESE}", keys)
    digests = {page.template: digest_of(page.template) for page in pages if page.template}
    for definition, digest in digests.items():
        connection.execute(
            """INSERT INTO page_templates SELECT $1, $2
               WHERE $1 NOT IN (SELECT template FROM page_templates)""",
            [digest, definition],
        )
    rows = [
        {name: getattr(page, name) for name in _PAGE}
        | {"edition": editions[page.source], "template": digests.get(page.template or "")}
        for page in pages
    ]
    lines, cells = (
        [
            {"source": page.source, "frame": page.frame, "rank": rank, **asdict(part)}
            for page in pages
            for rank, part in enumerate(getattr(page, parts))
        ]
        for parts in ("lines", "cells")
    )
    for table, content in (("pages", rows), ("lines", lines), ("page_cells", cells)):
        schema = connection.sql(f"FROM {table} LIMIT 0").to_arrow_table().schema
        insert(connection, table, pa.Table.from_pylist(content, schema))
    mark_stale(connection, keys[0])


def editions_read(connection: DuckDBPyConnection) -> dict[tuple[str, str], set[int]]:
    """For each source and edition, the frames that are stored."""
    rows = connection.execute("SELECT source, edition, list(frame) FROM pages GROUP BY ALL")
    return {(source, edition): set(frames) for source, edition, frames in rows.fetchall()}


def mark_stale(connection: DuckDBPyConnection, sources: Sequence[object]) -> None:
    """Note that the acts of these sources' registers no longer match their pages."""
    connection.execute(
        f"""UPDATE registers SET stale = true
            WHERE register IN (SELECT register FROM sources WHERE source {AMONG})""",
        [sources],
    )


def declare_registers(connection: DuckDBPyConnection, registers: Sequence[Register]) -> None:
    known = {Register(*row) for row in connection.execute(_REGISTERS).fetchall()}
    for register in registers:
        if register not in known:
            connection.execute("DELETE FROM registers WHERE register = ?", [register.name])
            connection.execute(
                "INSERT INTO registers VALUES (?, ?, ?, ?, true, [])",
                [register.name, register.loose, register.place, register.year],
            )


_REGISTERS = "SELECT register, loose, place, year FROM registers"


def stale_registers(connection: DuckDBPyConnection) -> list[tuple[Register, list[int]]]:
    """Those whose pages or corrected lines have changed, each with its corrections' ids."""
    rows = connection.execute("""
        WITH corrected AS (
            SELECT register, list(decision_id ORDER BY decision_id) AS now
            FROM decisions JOIN sources USING (source)
            WHERE decisions.kind = 'line' AND undone_at IS NULL GROUP BY register
        )
        SELECT register, loose, place, year, coalesce(now, [])
        FROM registers LEFT JOIN corrected USING (register)
        WHERE stale OR corrections <> coalesce(now, []) ORDER BY register
    """).fetchall()
    return [(Register(*row[:4]), row[4]) for row in rows]


def mark_fresh(connection: DuckDBPyConnection, register: str, corrections: list[int]) -> None:
    connection.execute(
        "UPDATE registers SET stale = false, corrections = ? WHERE register = ?",
        [corrections, register],
    )
    connection.execute(
        """DELETE FROM registers
           WHERE register = $1 AND NOT EXISTS (FROM sources WHERE register = $1)""",
        [register],
    )


def _unzip(keys: Sequence[PageKey]) -> list[list[object]]:
    return [[source for source, _ in keys], [frame for _, frame in keys]]
