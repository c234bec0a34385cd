import gzip
import json
import random

import pytest

from lignage.records.errors import LignageError
from lignage.sources import decoding, json_lines
from tests.sources.harvesting import acts, bad_rows, date, harvest, names

ACT = {
    "id": "a17",
    "type": "birth",
    "date": "1876-12-13",
    "event_date": "1876-12",
    "place": "Saint-Alexis",
    "persons": [
        {"role": "subject", "given": "Joséphine", "sex": "F", "person": "P1"},
        {"role": "father", "given": "François", "surname": "Simard", "age": 31, "deceased": False},
    ],
}


def lines(*records):
    return "".join((one if isinstance(one, str) else json.dumps(one)) + "\n" for one in records)


@pytest.mark.parametrize("count", [1, 40])
def test_an_indexed_act_keeps_its_fields_and_the_users_own_keys(tmp_path, count):
    content = gzip.compress(lines(*[ACT | {"folio": "12r", "status": "valid"}] * count).encode())
    act = acts(harvest(tmp_path / "acts.jsonl.gz", content, year=1870))[-1]
    assert (act["id"], act["type"], act["place"]) == ("a17", "birth", "Saint-Alexis")
    assert (date(act), date(act, "event_")) == ((1876, 12, 13), (1876, 12, None))
    assert names(act) == [("subject", "Joséphine", None), ("father", "François", "Simard")]
    assert (act["persons"][1]["age"], act["persons"][1]["deceased"]) == (31, False)
    assert (act["details"], act["year_hint"]) == ([("folio", "12r")], 1870)
    assert act["persons"][0]["details"] == []


def test_a_text_without_persons_waits_to_be_understood(tmp_path):
    found = harvest(tmp_path / "a.jsonl", lines({"id": 3, "text": "Le trois\r\nmai", "year": 1811}))
    act = found.texts[0].act
    assert (act.id, act.text, act.year, act.origin) == ("3", "Le trois\nmai", 1811, "transcribed")


def father(**fields):
    return ACT | {"persons": [{"role": "father", "given": "Jean"} | fields]}


BAD = {
    '{"id": "cut", "type": "bir': "not JSON",
    "[1, 2]": "not a JSON object",
    "null": "not a JSON object",
    "{}": "neither",
    json.dumps(ACT) * 2: "not JSON",
    json.dumps(ACT | {"date": "soon"}): "is not a date",
    json.dumps(ACT | {"date": "03/04/1871"}): "--dates",
    json.dumps(ACT | {"type": "wedding cake or burial"}): "the type",
    json.dumps(ACT | {"persons": "Jean"}): "not a list",
    json.dumps(ACT | {"persons": [None]}): "not a JSON object",
    json.dumps(father(role="cousin")): "the role",
    json.dumps(father(role=None)): "no .role",
    json.dumps(father(age=-3)): "not an age",
    json.dumps(father(given=7)): "not a string",
    json.dumps(father(given="\ud800")): "Unicode",
    json.dumps(father(given="x" * 2000)): "limit",
    '{"text": ' + "[" * 5000 + "]" * 5000 + "}": "nested deeper",
}


@pytest.mark.parametrize(("line", "reason"), BAD.items(), ids=range(len(BAD)))
def test_a_bad_line_is_kept_aside_with_its_number_and_the_rest_go_in(tmp_path, line, reason):
    found = harvest(tmp_path / "a.jsonl", lines(*[ACT] * 300, "", line, *[ACT] * 100))
    assert (bad_rows(found), len(found.table())) == ([302], 400)
    assert found.set_aside[0].content == line
    with pytest.raises(LignageError, match=f"a.jsonl, row 1: .*{reason}"):
        harvest(tmp_path / "a.jsonl", lines(line) if line[0] != "[" else lines(line, line))


def test_an_impossible_day_costs_only_the_day(tmp_path):
    odd = [ACT | {"date": written} for written in ("1861-11-31", "1898-98-26")]
    found = harvest(tmp_path / "a.jsonl", lines(*odd, *[ACT] * 30))
    assert list(map(date, acts(found)[:2])) == [(1861, 11, None), (1898, None, None)]
    assert acts(found)[0]["details"] == [("date_impossible", "1861-11-31")]
    assert found.remarks[1].startswith("a.jsonl: row 2: 1898-98-26 does not exist")


def test_a_line_in_another_encoding_is_kept_aside(tmp_path):
    line = json.dumps(ACT, ensure_ascii=False) + "\n"
    found = harvest(tmp_path / "a.jsonl", line.encode() * 50 + line.encode("cp1252"))
    assert bad_rows(found) == [51]


ODD = [
    *[ACT | {"id": value} for value in (7, None, "", " a ")],
    *[
        ACT | {"date": value}
        for value in ("1871", "1871-3-4", "24 mars 1871", "", None, "0001-01-01")
    ],
    *[ACT | {"type": value} for value in ("Baptême", None, "")],
    *[
        ACT | {key: value}
        for key in ("folio", "text", "year", "notes")
        for value in ("x", 1871, None)
    ],
    *[father(given=value) for value in (" Jean ", "Rene\u0301", "", "a\0b")],
    *[father(age=value) for value in (0.5, "6 mois", float("nan"), float("inf"), True)],
    *[father(sex="f"), father(deceased="oui"), father(street="rue Haute"), father(role="Father")],
    *[ACT | {"persons": []}, ACT | {"persons": None}, "  ", " " + json.dumps(ACT), *BAD],
]


@pytest.mark.parametrize("seed", range(8))
def test_columns_and_lines_agree_on_any_file(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(decoding, "_BLOCK", 50_000)
    chance = random.Random(seed)
    usual = [ACT, ACT | {"id": 4}, ACT | {"folio": 3}, father(street="rue Basse")][seed % 4]
    odd = chance.sample(ODD, len(ODD))[: 3 if seed < 4 else None]
    content = lines(*(one for record in odd for one in [usual] * chance.randrange(60) + [record]))
    in_columns = harvest(tmp_path / "a.jsonl", content)
    monkeypatch.setattr(json_lines, "_schema", lambda *_: None)
    by_line = harvest(tmp_path / "a.jsonl", content)
    assert acts(in_columns) == acts(by_line)
    assert (in_columns.set_aside, in_columns.texts) == (by_line.set_aside, by_line.texts)


def test_plain_indexed_acts_are_never_read_line_by_line(tmp_path, monkeypatch):
    monkeypatch.delattr(json_lines, "read_act")
    found = harvest(tmp_path / "a.jsonl", lines(*(ACT | {"id": n, "f": "x"} for n in range(99))))
    assert [act["id"] for act in acts(found)] == [str(n) for n in range(99)]
