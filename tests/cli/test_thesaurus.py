import json

import duckdb
import pytest
from typer.testing import CliRunner

from lignage import pipeline
from lignage.cli.main import app
from lignage.db.thesaurus import import_thesaurus
from lignage.export.thesaurus import export_thesaurus
from lignage.records.errors import LignageError

HEADERS = "kind,variant,standard,sex,hisco,frequency\n"


def lignage(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False).stdout


def test_a_word_is_looked_up_without_a_database():
    assert "Guillaume (given, M)" in lignage("thesaurus", "lookup", "william")
    assert "not in the thesaurus" in lignage("thesaurus", "lookup", "qqq")


def test_imported_variants_count_and_are_exported_again(tmp_path):
    db, own, out = tmp_path / "a.duckdb", tmp_path / "own.csv", tmp_path / "out.csv"
    act = {
        "type": "death",
        "date": "1850",
        "persons": [{"role": "subject", "surname": "Drinkwater", "occupation": "mire"}],
    }
    (tmp_path / "a.jsonl").write_text(json.dumps(act))
    own.write_text(
        "Kind;Variant;Standard;HISCO\nsurname;Drinkwater;Boileau;\noccupation;mire;médecin;6105\n",
        "cp1252",
    )
    lignage("thesaurus", "import", own, "--db", db)
    pipeline.run([tmp_path / "a.jsonl"], db)
    with duckdb.connect(db, read_only=True) as connection:
        found = connection.execute(
            "SELECT surname, surname_standard, hisco FROM mentions"
        ).fetchall()
    assert found == [("Drinkwater", "Boileau", "06105")]
    assert "in the database: Drinkwater 1" in lignage("thesaurus", "lookup", "boileau", "--db", db)
    lignage("thesaurus", "export", out, "--db", db)
    import_thesaurus(db, out)
    assert export_thesaurus(db, tmp_path / "again.csv") == 2
    assert (tmp_path / "again.csv").read_bytes() == out.read_bytes()


def test_the_base_can_be_exported_and_imported(tmp_path):
    count = export_thesaurus(None, tmp_path / "base.csv")
    assert import_thesaurus(tmp_path / "a.duckdb", tmp_path / "base.csv") == count > 3000


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,other\nJan,Jean\n", "no row of headers"),
        (HEADERS, "no row under its headers"),
        (HEADERS + "prénom,Jan,Jean\n", "line 2: the kind"),
        (HEADERS + "given,Jan,\n", "line 2: it needs both"),
        (HEADERS + "given,Jan,Jean,X\n", "line 2: the sex"),
        (HEADERS + "given,Jan,Jean,M,,1.200\n", "line 2: the frequency"),
        (HEADERS + "given,Jan,Jean\ngiven,jan,Janvier\n", "line 3: an earlier row"),
    ],
)
def test_a_bad_file_is_refused_whole(tmp_path, content, cause):
    (tmp_path / "own.csv").write_text(content, encoding="utf-8")
    with pytest.raises(LignageError, match=rf"own\.csv.*{cause}"):
        import_thesaurus(tmp_path / "a.duckdb", tmp_path / "own.csv")
    assert not (tmp_path / "a.duckdb").exists()
