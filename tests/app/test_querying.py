import pytest

from lignage.app import querying
from lignage.records.errors import LignageError
from tests.village import FORMULA, village_in


@pytest.fixture
def db(tmp_path):
    (tmp_path / "private.csv").write_text("word\nsecret\n")
    return village_in(tmp_path)


@pytest.mark.parametrize(
    "sql",
    [
        "FROM '{folder}/private.csv'",
        "FROM read_text('{folder}/private.csv')",
        "FROM glob('{folder}/*')",
        "COPY (SELECT 1) TO '{folder}/village.duckdb'",
        "COPY (PIVOT (SELECT type FROM acts) ON type) TO '{folder}/village.duckdb'",
        "ATTACH '{folder}/other.duckdb'; SELECT 1",
        "SET enable_external_access = true; FROM '{folder}/private.csv'",
        "CREATE TABLE mine AS FROM acts; SELECT 1",
        "DELETE FROM staged_acts",
    ],
)
def test_a_query_reaches_no_other_file_and_changes_nothing(db, tmp_path, sql):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(LignageError, match=r"disabled|Only one query|Parser Error"):
        querying.preview(db, sql.format(folder=tmp_path))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_preview_is_cut_and_the_download_is_whole_and_safe(db):
    sql = "SELECT occupation, n FROM mentions, range(1500) AS t(n) WHERE occupation LIKE '=%';"
    assert querying.preview(db, sql).num_rows == querying.PREVIEW_ROWS + 1
    lines = querying.csv(db, sql).decode("utf-8-sig").splitlines()
    assert len(lines) == 1501
    assert lines[1].startswith(f"\"'{FORMULA[:10]}")


def test_a_pivot_is_a_query(db):
    table = querying.preview(db, "PIVOT (SELECT type FROM acts) ON type -- by type")
    assert table.to_pylist() == [{"birth": 10, "death": 3, "marriage": 4}]


def test_an_endless_query_is_stopped(db, monkeypatch):
    monkeypatch.setattr(querying, "SECONDS", 1)
    with pytest.raises(LignageError, match="stopped after 1 seconds"):
        querying.preview(db, "SELECT sum(hash(n)) FROM range(100000000000000) AS t(n)")
