"""Tabular registers: the cells of their pages, their rows, and the members of their households."""

import hashlib
from collections.abc import Sequence

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lignage.db.bulk import AMONG, insert
from lignage.records.table import MEMBER_LINKS, STAGED_MEMBERS, STAGED_ROWS
from lignage.sources.harvest import Harvest

_NAMES = {"page_templates", "page_cells", "staged_rows", "staged_members", "member_links"}
_NAMES |= {"table_rows", "households", "household_members"}
_TABLES = """
ALTER TABLE pages ADD COLUMN template VARCHAR;
CREATE TABLE page_templates (template VARCHAR, definition VARCHAR);
CREATE TABLE page_cells (
    source VARCHAR, frame INTEGER, rank INTEGER, "row" INTEGER, "column" VARCHAR, lines INTEGER[],
    corners DOUBLE[][], free VARCHAR, rejected BOOLEAN,
    alternatives STRUCT(text VARCHAR, probability DOUBLE)[]
);
"""
# Someone known only as a spouse or a parent has a year of birth from the ages that acts give.
_PERSONS = """
    WITH aged AS (
        SELECT person_id, median(coalesce(
            try_cast(left(m.details['birth_date'], 4) AS INTEGER), a.year - m.age - 0.5
        )) AS about
        FROM mentions AS m JOIN acts AS a USING (act_id)
        WHERE NOT coalesce(m.deceased, false) GROUP BY person_id
    )
    SELECT person_id, given, surname, sex, birth_year, about, birth_place, death_year, first_year,
        father_id, mother_id
    FROM persons LEFT JOIN aged USING (person_id)
    -- Those long dead can be neither a member nor a member's kin.
    WHERE coalesce(death_year, first_year + 110, 9999) >= (
        SELECT coalesce(min(coalesce(year - 100, birth_year)), 0) FROM staged_members
    )
    ORDER BY person_id
"""


def add_tables(connection: DuckDBPyConnection) -> None:
    """The step from format 1 to format 2."""
    _make_room(connection)
    connection.execute(_TABLES)
    for name, schema in (
        ("staged_rows", STAGED_ROWS),
        ("staged_members", STAGED_MEMBERS),
        ("member_links", MEMBER_LINKS),
    ):
        connection.from_arrow(schema.empty_table()).create(name)


def _make_room(connection: DuckDBPyConnection) -> None:
    """A user's own table or view may have one of the new names. It is kept, as NAME_own."""
    found = connection.execute("""
        SELECT lower(table_name), table_type FROM information_schema.tables
        WHERE table_catalog = current_database() AND table_schema = 'main'
    """).fetchall()
    taken = dict(found)
    for name in taken.keys() & _NAMES:
        free = f"{name}_own"
        while free in taken:
            free += "_own"
        kind = "VIEW" if taken[name] == "VIEW" else "TABLE"
        connection.execute(f"ALTER {kind} {name} RENAME TO {free}")


def digest_of(definition: str) -> str:
    return hashlib.sha256(definition.encode()).hexdigest()[:12]


def replace_rows(connection: DuckDBPyConnection, harvests: Sequence[Harvest]) -> None:
    """Stage these rows as all that each of the files or registers holds."""
    drop_rows(connection, "input", [harvest.source for harvest in harvests])
    if rows := [table for harvest in harvests for table in harvest.rows]:
        whole = pa.concat_tables(rows)
        # A page may have come from another register.
        drop_rows(connection, "source", whole["source"].unique().to_pylist())
        insert(connection, "staged_rows", whole)
    if members := [table for harvest in harvests for table in harvest.members]:
        insert(connection, "staged_members", pa.concat_tables(members))


def drop_rows(connection: DuckDBPyConnection, column: str, names: Sequence[str]) -> None:
    theirs = f"FROM staged_rows WHERE {column} {AMONG}"
    if connection.execute(f"SELECT 1 {theirs} LIMIT 1", [names]).fetchall():
        for table in ("member_links", "staged_members"):
            doomed = f"row_id IN (SELECT row_id {theirs})"
            connection.execute(f"DELETE FROM {table} WHERE {doomed}", [names])
        connection.execute(f"DELETE {theirs}", [names])


def link_members(connection: DuckDBPyConnection) -> None:
    """Find the members of households among the persons, inside the caller's transaction."""
    connection.execute("DELETE FROM member_links")
    both = "SELECT EXISTS (FROM staged_members) AND EXISTS (FROM persons)"
    if connection.execute(both).fetchall() != [(True,)]:
        return
    from lignage.linkage.census import link_census

    members = connection.sql("FROM staged_members ORDER BY household_id, rank").to_arrow_table()
    persons = connection.sql(_PERSONS).to_arrow_table()
    couples = connection.sql("SELECT husband_id, wife_id FROM families").to_arrow_table()
    insert(connection, "member_links", link_census(members, persons, couples))
