import gzip
import json

from lignage import pipeline
from lignage.export.acts import export_acts
from tests.standins import indexed, write_acts

NOTE = {"type": "death", "text": "Décédée à Paris", "date": "1890-02", "place": "Paris"}


def exported(db, out):
    count = export_acts(db, out)
    acts = [json.loads(line) for line in gzip.decompress(out.read_bytes()).splitlines()]
    assert len(acts) == count
    return acts


def test_an_export_gives_what_was_read_and_can_be_read_back(tmp_path):
    given = [indexed(number) for number in (10, 9)]
    given[1] |= {"notes": [NOTE], "folio": "3r", "text": 'Le "trois"\nmai', "source": "4.jpg"}
    given[0]["source"] = "4.jpg"
    given[1]["persons"][1] |= {"age": 31, "deceased": False, "street": "rue Haute"}
    pipeline.run(write_acts(tmp_path / "a.jsonl", given), tmp_path / "a.duckdb")
    ninth, tenth = acts = exported(tmp_path / "a.duckdb", tmp_path / "out.jsonl.gz")
    assert {key: ninth[key] for key in ("id", "date", "status", "notes", "details", "text")} == {
        **{"id": "9", "date": "1817-05-02", "status": "valid", "notes": [NOTE]},
        **{"details": {"folio": "3r"}, "text": 'Le "trois"\nmai'},
    }
    father = ninth["persons"][1]
    assert (father["age"], father["deceased"]) == (31, False)
    assert (father["details"], father["person"]) == (
        {"street": "rue Haute"},
        tenth["persons"][1]["person"],
    )
    pipeline.extract(tmp_path / "out.jsonl.gz", tmp_path / "b.duckdb")
    pipeline.standardize(tmp_path / "b.duckdb")
    again = exported(tmp_path / "b.duckdb", tmp_path / "again.jsonl.gz")
    assert list(map(without_keys, again)) == list(map(without_keys, acts))


def without_keys(act):
    persons = [one | {"person": None, "mention_id": None} for one in act["persons"]]
    return act | {"act_id": None, "persons": persons}
