"""Decoding under a grammar, from scores that are written by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lignage.extract.alphabet import ALPHABET
from lignage.extract.language import language
from lignage.extract.models import model_file
from lignage.extract.tables.cells import read_column
from lignage.extract.tables.grammar import Grammar, respelled
from lignage.extract.tables.lexicons import built_in, key_of
from lignage.extract.tables.sheet import Piece
from lignage.extract.tables.template import load_template
from lignage.records.page import Line

CENSUS, INDEX = load_template("paris-census"), load_template("decennial-index")


def piece(*letters):
    """Each argument is sure letters, or the chances of one letter."""
    frames = []
    for some in letters:
        for chances in [some] if isinstance(some, dict) else [{letter: 1} for letter in some]:
            frames += [chances, {"\0": 1}]
    scores = np.array([[frame.get(letter, 1e-9) for letter in ALPHABET] for frame in frames])
    return Piece(Line(()), np.log(scores).astype(np.float32), np.array([(0, 0), (9, 0)]))


def read(template, name, *cells):
    [column] = [column for column in template.columns if column.name == name]
    words = language(model_file("language"))
    readings = read_column([[cell] for cell in cells], column, template, words)
    return [(reading.texts[0], reading.rejected) for reading in readings]


def test_a_likely_second_choice_that_obeys_is_taken_with_the_clerks_spelling():
    cell = piece("Hte Sa", {"r": 0.8, "v": 0.2}, "oie")
    assert read(CENSUS, "birth_place", cell) == [("Hte Savoie", False)]
    assert read(CENSUS, "birth_year", piece({"g": 0.9, "9": 0.1}, "8")) == [("98", False)]


def test_a_reading_far_from_the_grammar_is_kept_free_and_flagged():
    far = piece("Sa", {"r": 1, "v": 0.00003}, "oie")
    assert read(CENSUS, "birth_place", piece("Tébriz"), far) == [("Tébriz", True), ("Saroie", True)]


def test_a_doubtful_year_follows_its_column_and_a_sure_one_does_not():
    others = [piece(f"3 Mai 190{n}") for n in range(6)]
    doubtful, sure = piece("7 Mars 19", {"6": 0.7, "0": 0.3}, "8"), piece("7 Mars 1968")
    assert [text for text, _ in read(INDEX, "date", doubtful, sure, *others)[:2]] == [
        "7 Mars 1908",
        "7 Mars 1968",
    ]


def test_a_ditto_mark_is_seen_in_a_column_with_no_grammar():
    assert read(CENSUS, "surname", piece("d", {"e": 0.6, "°": 0.4})) == [("do", False)]
    assert read(CENSUS, "surname", piece("Dor")) == [("Dor", False)]


@given(st.text("aAé1 2-.&\n", max_size=9), st.text("ae12t", max_size=9))
def test_respelling_gives_the_key_and_keeps_the_lines(text, key):
    spelled = respelled(text, key)
    assert key_of(spelled) == key
    assert spelled.count("\n") == text.count("\n")


@pytest.mark.parametrize(("key", "obeys"), [("12mai", True), ("12", False), ("12maix", False)])
def test_a_grammar_names_a_list_beside_its_own_groups(key, obeys):
    grammar = Grammar(r"(?P<day>\d+)<month>", built_in)
    assert (grammar.parts(key) is not None) == obeys
    assert grammar.begins(key) == (key != "12maix")


def test_in_an_index_a_doubtful_initial_follows_its_neighbours():
    doubtful = piece({"R": 0.8, "A": 0.2}, "mien")
    names = [piece("Amelot"), piece("Amic"), doubtful, piece("Ancian"), piece("Blanc")]
    assert [text for text, _ in read(INDEX, "name", *names)[2:]] == ["Amien", "Ancian", "Blanc"]
