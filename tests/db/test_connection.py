import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest

from lignage import pipeline
from lignage.db import schema
from lignage.db.connection import DatabaseBusy, reading, writing
from lignage.records.errors import LignageError
from tests.standins import indexed, query, write_acts


@pytest.fixture
def db(tmp_path):
    """Named as a view is, which DuckDB could take for the name of its catalogue."""
    with writing(tmp_path / "acts.duckdb", create=True):
        return tmp_path / "acts.duckdb"


def run_sql(path, sql):
    with duckdb.connect(path) as connection:
        connection.execute(sql)


def make_sqlite(path):
    connection = sqlite3.connect(path)
    connection.execute("CREATE TABLE acts (id)")
    connection.close()


def make_newer(path):
    with writing(path, create=True) as connection:
        connection.execute("UPDATE lignage_format SET version = 99")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: run_sql(path, "CREATE TABLE acts (id INT)"), "not a Lignage database"),
        (
            lambda path: run_sql(
                path, "PRAGMA disable_checkpoint_on_shutdown; CREATE TABLE t (a INT)"
            ),
            "not a Lignage",
        ),
        (lambda path: path.write_text("my,notes\n1,2\n"), "not a Lignage database"),
        (make_sqlite, "not a Lignage database"),
        (make_newer, "newer Lignage"),
    ],
)
def test_a_strange_or_newer_file_is_refused_untouched(tmp_path, make, message):
    acts = write_acts(tmp_path / "a.jsonl", [indexed(1)])
    make(tmp_path / "theirs.db")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for job in (lambda db: pipeline.run(acts, db), pipeline.link, pipeline.list_sources):
        with pytest.raises(LignageError, match=message):
            job(tmp_path / "theirs.db")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_missing_database_is_not_made_by_looking_at_it(tmp_path):
    with pytest.raises(LignageError, match="no such database"):
        pipeline.link(tmp_path / "typo.duckdb")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("size", [100, 20_000])
def test_a_database_cut_short_is_explained(db, size):
    db.write_bytes(db.read_bytes()[:size])
    with pytest.raises(LignageError, match=r"cut short|not a Lignage"):
        pipeline.list_sources(db)


@pytest.mark.parametrize("opening", [reading, writing])
def test_a_query_larger_than_memory_spills_beside_the_file(db, opening):
    with opening(db) as connection:
        connection.execute("SET memory_limit = '30MB'; SET threads = 1")
        connection.execute("CREATE TEMP TABLE big AS SELECT hash(range) FROM range(6000000)")
        assert list(db.with_name("acts.duckdb.tmp").iterdir())


def test_a_block_that_raises_writes_nothing(db):
    with pytest.raises(KeyError), writing(db) as connection:
        connection.execute("DELETE FROM lignage_format")
        raise KeyError
    assert query(db, "FROM lignage_format") == [(schema.current_format(),)]


def test_another_program_is_waited_for_and_then_named(db):
    code = "import duckdb, sys; held = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code, db], **pipes) as other:
        other.stdout.readline()
        with pytest.raises(DatabaseBusy, match="in use by another program"), writing(db, 0.1):
            pass
        other.stdin.write(b"\n")
        other.stdin.flush()
        with writing(db) as connection:
            assert connection.execute("FROM acts").fetchall() == []


def test_threads_take_turns(db):
    def work(number):
        with (writing if number % 2 else reading)(db) as connection:
            add = "INSERT INTO runs (run_id) SELECT count(*) FROM runs"
            connection.execute(add if number % 2 else "FROM runs")

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(work, range(8)))
    assert query(db, "SELECT run_id FROM runs ORDER BY 1") == [(0,), (1,), (2,), (3,)]


def test_an_older_format_is_migrated_whole_or_not_at_all(db, monkeypatch):
    def add_column(connection):
        connection.execute("ALTER TABLE staged_acts ADD COLUMN later INTEGER")

    old, steps = schema.current_format(), [*schema.MIGRATIONS, add_column]
    monkeypatch.setattr(schema, "MIGRATIONS", [*steps, lambda connection: 1 / 0])
    with pytest.raises(ZeroDivisionError), reading(db):
        pass
    assert query(db, "FROM lignage_format") == [(old,)]
    monkeypatch.setattr(schema, "MIGRATIONS", steps)
    with reading(db) as connection:
        assert connection.execute("SELECT later FROM staged_acts, acts").fetchall() == []
    assert query(db, "FROM lignage_format") == [(old + 1,)]
