import shutil
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from lignage import pipeline
from lignage.cli.main import app
from lignage.db import decisions, review
from lignage.db.connection import writing
from lignage.records.errors import LignageError
from lignage.records.page import Line, Page
from tests.registers import Linked, act, birth, death, named

MORIN = ("Octave/Morin", "Zoé/Caron")
ACTS = [
    birth("anne", "1860-01-05", "Marie Anne", "F", MORIN),
    birth("louise", "1860-01-05", "Marie Louise", "F", MORIN),
    death("twin", "1860-07-01", "Marie/Morin", 0.5, MORIN),
    birth("paul", "1862-02-01", "Paul", "M", MORIN),
    birth("leon", "1864-02-01", "Léon", "M", MORIN),
    birth("garbled", "1866-02-01", "Luce", "F", ("Xqwv/Kkkz", "Zoé/Wwwy")),
]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return Linked(tmp_path_factory.mktemp("review"), ACTS)


@pytest.fixture
def linked(original, tmp_path):
    copy = object.__new__(Linked)
    shutil.copytree(original.folder, tmp_path, dirs_exist_ok=True)
    copy.__dict__.update(vars(original), folder=tmp_path, db=tmp_path / original.db.name)
    return copy


def decide(linked, verdict, first, second, **more):
    return review.decide(linked.db, verdict, linked.mention[first], linked.mention[second], **more)


def test_same_settles_a_doubt_and_undo_brings_it_back(linked):
    before, doubts = linked.person, review.list_doubts(linked.db)
    doubt = doubts[0]
    assert doubt.reason == "rival"
    assert "*subject Marie" in doubt.descriptions[doubt.mention_id]
    made = review.decide(linked.db, "same", doubt.other_mention_id, doubt.mention_id, author="Ada")
    assert doubt not in review.list_doubts(linked.db)
    linked.relink()
    assert linked.rows("SELECT count(*) FROM persons WHERE birth_year = death_year") == [(1,)]
    assert linked.rows("SELECT score FROM links WHERE kind = 'decision'") == [(1,)]

    review.undo(linked.db, made, author="Bob")
    linked.relink()
    assert linked.person == before
    assert review.list_doubts(linked.db) == doubts
    assert review.list_decisions(linked.db) == []
    [kept] = review.list_decisions(linked.db, undone=True)
    assert (kept.author, kept.undone_by) == ("Ada", "Bob")
    assert kept.made_at <= kept.undone_at


def test_ruling_out_one_candidate_links_the_other(linked):
    decide(linked, "different", "twin:subject", "anne:subject")
    linked.relink()
    assert linked.same("twin:subject", "louise:subject")


@pytest.mark.parametrize("method", ["families", "pairwise"])
def test_different_parts_two_mentions_under_either_method(linked, method):
    decide(linked, "different", "leon:father", "anne:father")
    linked.relink(method=method)
    assert linked.distinct("leon:father", "anne:father")
    if method == "families":
        assert linked.same("anne:father", "louise:father", "twin:father", "paul:father")


def test_a_decision_outranks_the_rules_and_is_warned_of(linked):
    review.decide(linked.db, "same", linked.person["paul:subject"], linked.person["leon:subject"])
    linked.relink()
    assert linked.same("paul:subject", "leon:subject")
    assert [one.person_id for one in review.list_warnings(linked.db, "born-twice")] == [
        linked.person["paul:subject"]
    ]


def test_corrected_values_are_linked_and_what_was_written_is_kept(linked):
    child = linked.person["garbled:subject"]
    for role, field, value in (
        ("father", "given", "Octave"),
        ("father", "surname", "Morin"),
        ("mother", "surname", "Caron"),
    ):
        review.correct(linked.db, linked.mention[f"garbled:{role}"], field, value)
    [(act_id,)] = linked.rows("SELECT act_id FROM acts WHERE id = 'garbled'")
    review.correct(linked.db, act_id, "event_date", "3 mars 1866")
    linked.relink()
    assert linked.same("garbled:father", "paul:father")
    assert linked.person["garbled:subject"] == child
    assert linked.of("garbled:subject", "birth_date") == ("1866-03-03",)
    assert linked.rows(
        "SELECT surname, surname_written FROM mentions WHERE mention_id = ?",
        linked.mention["garbled:father"],
    ) == [("Morin", "Kkkz")]
    assert review.list_decisions(linked.db)[1].previous == "Kkkz"


def test_decisions_follow_their_acts_through_a_changed_file_and_a_new_one(tmp_path):
    linked = Linked(tmp_path, ACTS)
    decide(linked, "same", "twin:subject", "louise:subject")
    retyped = [
        birth("louise", "1860-01-05", "Marie Louisse", "F", MORIN),
        *reversed([one for one in ACTS if one["id"] != "louise"]),
    ]
    linked.add(retyped, "acts.jsonl")
    assert linked.same("twin:subject", "louise:subject")

    linked.add([act("other", "death", "1700", [named("subject", "Jean/Cyr")])], "other.jsonl")
    pipeline.remove_sources(linked.folder / "acts.jsonl", linked.db)
    assert [made.lost for made in review.list_decisions(linked.db)] == [True]
    linked.add(ACTS, "renamed.jsonl")
    assert linked.same("twin:subject", "louise:subject")


def test_a_decision_does_not_pass_to_a_twin_when_its_act_is_gone(tmp_path):
    linked = Linked(tmp_path, ACTS)
    decide(linked, "same", "twin:subject", "louise:subject")
    others = [one for one in ACTS if one["id"] != "louise"]
    linked.add(others, "acts.jsonl")
    assert linked.rows("FROM links WHERE kind = 'decision'") == []
    assert [made.lost for made in review.list_decisions(linked.db)] == [True]


def test_a_corrected_line_is_found_again_on_a_page_read_differently(linked):
    def line(y, text):
        return Line(((100, y), (900, y + 10)), text, pitch=14)

    page = Page("scan.jpg", 1000, 1000, (line(100, "le six mai"), line(150, "Trcmblay")))
    again = replace(page, lines=(line(40, "B. 12"), line(103, "le sin mai"), line(154, "Tremhlay")))
    with writing(linked.db) as connection:
        decisions.correct_line(connection, page, 1, "Tremblay")
        texts = [one.text for one in decisions.corrected_page(connection, again).lines]
        assert texts == ["B. 12", "le sin mai", "Tremblay"]
        without = replace(again, lines=again.lines[:2])
        assert decisions.corrected_page(connection, without) == without


def test_mistakes_are_refused_and_nothing_is_recorded(linked):
    decide(linked, "same", "paul:father", "leon:father")
    decide(linked, "same", "leon:father", "anne:father")
    decide(linked, "different", "garbled:father", "paul:father")
    father = linked.mention["paul:father"]
    for mistake, cause in (
        (lambda: decide(linked, "different", "paul:father", "anne:father"), "contradicts.* 1, 2"),
        (lambda: decide(linked, "same", "garbled:father", "anne:father"), "contradicts.* 3"),
        (lambda: decide(linked, "same", "paul:father", "paul:father"), "twice"),
        (lambda: review.decide(linked.db, "same", father, "nobody"), "No mention has the id"),
        (lambda: review.correct(linked.db, father, "height", "2"), "Choose from given"),
        (lambda: review.correct(linked.db, father, "age", "old"), "Give an age"),
        (lambda: review.undo(linked.db, 9), "No decision 9"),
    ):
        with pytest.raises(LignageError, match=cause):
            mistake()
    assert len(review.list_decisions(linked.db, undone=True)) == 3


def test_the_commands_go_from_a_doubt_to_a_decision_and_back(linked):
    def run(*words):
        result = CliRunner().invoke(app, ["review", *words, "--db", str(linked.db)])
        assert result.exit_code == 0, result.output
        return result.stdout

    twin, anne = linked.mention["twin:subject"], linked.mention["anne:subject"]
    assert twin in run()
    assert (
        run("same", twin, anne, "--author", "Ada", "--note", "margin")
        == "Decision 1 is recorded.\n"
    )
    assert f"Ada  same {twin} {anne} (margin)" in run("decisions")
    run("undo", "1")
    assert run("decisions") == ""
    assert "withdrawn by" in run("decisions", "--undone")
