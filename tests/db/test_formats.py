"""Every format that was ever released opens, keeps its contents and takes more work."""

import os
from pathlib import Path

import duckdb
import pytest

from lignage import pipeline
from lignage.db import schema
from lignage.db.connection import reading, writing
from tests.db.freeze import FORMATS, write_inputs
from tests.standins import query

COLUMNS = """SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE NOT internal"""
MENTIONS = """SELECT mention_id, role, surname_written, age FROM mentions JOIN acts USING (act_id)
    WHERE role = 'father' ORDER BY date"""


@pytest.fixture(params=range(1, schema.current_format() + 1))
def db(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with duckdb.connect("old.duckdb") as connection:
        connection.begin()
        connection.execute((FORMATS / f"{request.param}.sql").read_text(encoding="utf-8"))
        connection.commit()
    assert query("old.duckdb", "FROM lignage_format") == [(request.param,)]
    return "old.duckdb"


def test_once_opened_it_has_the_tables_of_a_new_database_and_all_its_public_columns(db):
    public = {column for column in query(db, COLUMNS) if column[0] in schema.VIEWS}
    with reading(db) as old, writing("new.duckdb", create=True) as new:
        migrated, fresh = (set(one.execute(COLUMNS).fetchall()) for one in (old, new))
    assert migrated == fresh, "A change to the tables needs a step in schema.MIGRATIONS."
    assert public <= migrated


def test_its_ids_and_decisions_outlive_another_run(db):
    before = query(db, MENTIONS)
    assert [father[2:] for father in before] == [
        ("Gagnon", 31),
        *[("Gagnon", None)] * 3,
        ("Fortin", None),
    ]
    persons = dict(query(db, "SELECT mention_id, person_id FROM mentions"))
    pipeline.run(write_inputs(), db, place="Saint-Alexis", loose=True, year=1811)
    assert query(db, MENTIONS) == before
    now = dict(query(db, "SELECT mention_id, person_id FROM mentions"))
    first, second, _, fourth, _ = (now[father[0]] for father in before)
    assert first != fourth
    assert second == persons[before[1][0]]


@pytest.mark.parametrize("db", [1], indirect=True)
def test_a_users_own_table_or_view_outlives_a_migration_that_wants_its_name(db):
    with duckdb.connect(db) as connection:
        connection.execute(
            "CREATE TABLE Households AS SELECT 7; CREATE VIEW table_rows AS SELECT 8"
        )
    with reading(db) as connection:
        assert connection.sql("FROM households_own, table_rows_own").fetchall() == [(7, 8)]
        assert connection.sql("SELECT household_id FROM households").fetchall() == []


def test_an_archived_file_is_read_without_being_written(db, monkeypatch):
    before = Path(db).read_bytes()
    monkeypatch.setattr(os, "access", lambda path, mode, **_: mode != os.W_OK)
    with reading(db) as connection:
        assert len(connection.execute(MENTIONS).fetchall()) == 5
        assert connection.sql("FROM lignage_format").fetchall() == [(schema.current_format(),)]
    assert Path(db).read_bytes() == before
