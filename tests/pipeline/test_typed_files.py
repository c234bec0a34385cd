import shutil
from pathlib import Path

import pytest

from lignage import pipeline
from lignage.db import decisions
from lignage.db.connection import writing
from lignage.records.errors import LignageError
from tests.sources.gedcom.test_reader import TREE
from tests.standins import baptism, contents, indexed, query, write_acts

DB = "out.duckdb"
FAMILY = [indexed(number) for number in range(4)]


def count(table, db=DB):
    return query(db, f"SELECT count(*) FROM {table}")[0][0]


def test_the_order_of_files_and_lines_changes_nothing():
    for folder, step in (("one", 1), ("two", -1)):
        write_acts(Path(folder, "a.jsonl"), FAMILY[::step])
        write_acts(Path(folder, "b.jsonl"), [indexed(number, "Roy") for number in range(4)][::step])
    summary = pipeline.run(["one/a.jsonl", "one/b.jsonl"], "one.duckdb")
    assert (summary.acts, summary.persons, summary.families) == ({("birth", "valid"): 8}, 12, 2)
    pipeline.extract("two/b.jsonl", "two.duckdb")
    pipeline.extract("two/a.jsonl", "two.duckdb")
    assert pipeline.standardize("two.duckdb").acts == summary.acts
    pipeline.link("two.duckdb")
    one, two = contents("one.duckdb"), contents("two.duckdb")
    for view in ("mentions", "persons", "families", "links"):
        assert one[view] == two[view]


def test_the_same_file_adds_nothing_under_any_name():
    path = write_acts(Path("a.jsonl"), FAMILY)
    shutil.copy(path, "copy.jsonl")
    first = pipeline.extract([path, path.resolve(), "copy.jsonl"], DB)
    assert "copy.jsonl: is a copy of" in first.ignored[0]
    assert pipeline.extract([path.resolve()], DB).unchanged == 1
    path.rename("moved.jsonl")
    pipeline.extract("moved.jsonl", DB)
    write_acts(Path("moved.jsonl"), FAMILY[:3])
    pipeline.extract("moved.jsonl", DB)
    assert (count("acts"), count("sources")) == (3, 1)


def test_files_of_one_name_in_two_folders_stay_apart(monkeypatch, tmp_path):
    for surname in ("Gagnon", "Roy"):
        write_acts(tmp_path / surname / "a.jsonl", [indexed(1, surname)])
        monkeypatch.chdir(tmp_path / surname)
        pipeline.extract("a.jsonl", tmp_path / DB)
    assert query(tmp_path / DB, "SELECT count(DISTINCT source), count(*) FROM acts") == [(2, 2)]


def test_acts_that_two_files_share_are_both_kept_and_reported():
    write_acts(Path("in/a.jsonl"), FAMILY[:2])
    write_acts(Path("in/b.jsonl"), FAMILY)
    assert "2 of its acts are also in in/a.jsonl" in pipeline.extract("in", DB).remarks[0]
    assert query(DB, "SELECT count(DISTINCT act_id) FROM acts") == [(6,)]


def test_a_changed_file_replaces_its_own_acts_and_keeps_decisions():
    header, luc = "Date,Nom,Prénom,Père,Mère\n", "1811-05-03,Roy,Luc,Paul Roy,Anne Côté\n"
    lea = "1813-05-03,Roy,Léa,Paul Roy,Anne Côté\n"
    Path("baptêmes.csv").write_text(header + luc + lea + "1815-01-01,Caron,Zoé,,\n")
    pipeline.run([write_acts(Path("a.jsonl"), FAMILY), "baptêmes.csv"], DB)
    fathers = "SELECT mention_id, person_id, age FROM mentions WHERE given = 'Paul' ORDER BY 1"
    [(first, person, _), (second, same, _)] = query(DB, fathers)
    assert person == same
    with writing(DB) as connection:
        decisions.decide(connection, "different", first, second)
        decisions.correct_mention(connection, first, "age", "31")
    mended = lea.replace("Léa", "Léonie") + luc.replace("05-03", "05-04")
    Path("baptêmes.csv").write_text(header + "1809-01-01,Morin,Jean,,\n" + mended)
    pipeline.run("baptêmes.csv", DB)
    [(one, person, age), (other, different, _)] = query(DB, fathers)
    assert (one, other, age) == (first, second, 31)
    assert person != different
    subjects = (
        "SELECT given FROM mentions JOIN acts USING (act_id) WHERE rank = 0 AND source <> 'a.jsonl'"
    )
    assert (sorted(query(DB, subjects)), count("acts")) == ([("Jean",), ("Luc",), ("Léonie",)], 7)


def test_a_file_that_turns_unreadable_keeps_its_earlier_acts():
    pipeline.extract(write_acts(Path("a.jsonl"), FAMILY), DB)
    Path("a.jsonl").write_text("{broken\n")
    with pytest.raises(LignageError, match=r"a\.jsonl, row 1: it is not JSON"):
        pipeline.extract("a.jsonl", DB)
    assert count("acts") == 4


def test_a_source_is_listed_and_removed_with_what_was_set_aside():
    write_acts(Path("in/a.jsonl"), [*FAMILY, {"type": "picnic"}])
    write_acts(Path("in/b.jsonl"), [indexed(1, "Roy")])
    pipeline.extract("in", DB)
    listed = [(one.name, one.acts, one.set_aside) for one in pipeline.list_sources(DB)]
    assert listed == [("in/a.jsonl", 4, 1), ("in/b.jsonl", 1, 0)]
    assert pipeline.list_set_aside(DB)[0].content == '{"type": "picnic"}'
    with pytest.raises(LignageError, match=r"c\.jsonl: is not in the database"):
        pipeline.remove_sources(["in/a.jsonl", "c.jsonl"], DB)
    assert pipeline.remove_sources("in/a.jsonl", DB).persons == 3
    assert (count("acts"), count("mentions"), count("set_aside")) == (1, 3, 0)


def test_in_a_folder_a_stray_is_passed_over_but_an_ambiguous_file_is_refused():
    write_acts(Path("in/a.jsonl"), FAMILY)
    Path("in/inventory.csv").write_text("file,bytes\n1.jpg,20\n")
    Path("in/README.txt").write_text("Photos du registre : baptême, mariage et sépulture.\n")
    Path("in/décès.csv").write_text("Date,Nom,Prénom\n03/04/1871,Roy,Luc\n")
    summary = pipeline.extract("in", "in/out.duckdb")
    assert (len(summary.ignored), sum(summary.acts.values())) == (2, 4)
    assert ["--dates" in message for message in summary.refused] == [True]
    summary = pipeline.extract("in", "in/out.duckdb", dates="dmy")
    assert (len(summary.ignored), summary.refused, sum(summary.acts.values())) == (2, [], 5)


def test_the_relations_that_a_gedcom_states_are_kept():
    Path("tree.ged").write_text(TREE)
    assert pipeline.run("tree.ged", DB).persons == 6
    children = """SELECT child.given, parent.given FROM parentage
        JOIN persons AS child ON child.person_id = child_id
        JOIN persons AS parent ON parent.person_id = parent_id"""
    expected = [(child, parent) for child in ("Luc", "Noël") for parent in ("François", "Hélène")]
    assert sorted(query(DB, children)) == expected


def test_a_folder_of_small_files_is_stored_at_once_and_each_file_replaces_only_its_own():
    for number in range(12):
        write_acts(Path(f"in/{number}.jsonl"), [indexed(number) | {"id": "1"}])
    steps = []
    pipeline.extract("in", DB, progress=lambda step, done, total: steps.append(step))
    assert steps.count("Storing acts") == 1
    ids = "SELECT source, act_id FROM acts ORDER BY source"
    before = query(DB, ids)
    for number in (0, 6):
        write_acts(Path(f"in/{number}.jsonl"), [indexed(number, "Gagnan") | {"id": "1"}])
    assert pipeline.extract("in", DB).unchanged == 10
    assert (query(DB, ids), count("mentions WHERE surname = 'Gagnan'")) == (before, 2)


def test_a_run_records_the_models_and_settings_that_it_used():
    write_acts(Path("a.jsonl"), [{"text": " ".join(baptism(1))}])
    Path("s.toml").write_text("[limits]\noldest_mother = 47.5\n")
    pipeline.run("a.jsonl", DB, settings="s.toml", place="Saint-Alexis")
    [(models, settings, finished)] = query(DB, "SELECT models, settings, finished FROM runs")
    assert (list(models), bool(finished)) == (["tagger"], True)
    assert (settings["limits.oldest_mother"], settings["place"]) == ("47.5", "Saint-Alexis")
