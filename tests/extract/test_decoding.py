import numpy as np
import pytest

from lignage.extract.alphabet import ALPHABET, encode, spellable
from lignage.extract.decoding import decode
from lignage.extract.habits import Seen, in_this_hand
from lignage.extract.handwriting import read_lines
from lignage.extract.language import Language, after
from lignage.records.page import Line
from lignage.train.language import write_language


def frames(*columns):
    """Each column is a character, `_` for the blank, or a dict of characters' chances."""
    chances = np.full((len(columns), len(ALPHABET)), 1e-9, np.float32)
    for row, column in zip(chances, columns, strict=True):
        for character, chance in ({column: 1} if isinstance(column, str) else column).items():
            row[0 if character == "_" else ALPHABET.index(character)] = chance
    return np.log(chances)


def text(scores, language=None):
    return "".join(letter.character for letter in decode(scores, language))


@pytest.fixture(scope="module")
def language(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "language.npz"
    write_language([(["le mari de Marie"] * 500, 1.0)], path)
    return Language(path)


def test_only_a_blank_parts_a_double_letter():
    assert text(frames(*"AAnn_n_ee")) == "Anne"


def test_the_paths_to_one_text_add_up():
    # The blank wins each frame, yet "a" has 0.64 against 0.36.
    assert text(frames(*[{"_": 0.6, "a": 0.4}] * 2)) == "a"


def test_the_language_settles_a_doubtful_letter(language):
    scores = frames(*"Ma", {"n": 0.6, "r": 0.4}, *"ie")
    assert (text(scores), text(scores, language)) == ("Manie", "Marie")


def test_the_language_leaves_a_clearly_written_rare_name(language):
    assert text(frames(*"Ma", {"z": 0.999, "r": 0.001}, *"ie"), language) == "Mazie"


def test_a_line_may_follow_the_last_or_start_afresh(language):
    sequel, fresh = frames({"n": 0.5, "r": 0.5}), frames({"b": 0.5, "d": 0.5}, "e")
    read = [decode(scores, language, ("de Ma", " "))[0].character for scores in (sequel, fresh)]
    assert read == ["r", "d"]


def test_early_doubts_do_not_crowd_out_a_later_letter(language):
    doubts = [{"x": 0.5, "z": 0.5}, "_"] * 6
    scores = frames(*doubts, *" le mari de Ma", {"n": 0.997, "r": 0.003}, {"i": 0.5, "o": 0.5}, "e")
    assert "".join(one.character for one in decode(scores, language, width=2)).endswith("Marie")


def test_a_model_without_the_shares_of_its_letters_still_serves(tmp_path):
    write_language([(["le mari de Marie"] * 500, 1.0)], tmp_path / "whole.npz")
    with np.load(tmp_path / "whole.npz") as whole:
        np.savez(tmp_path / "bare.npz", **{key: whole[key] for key in whole if key != "shares"})
    scores = frames(*"Ma", {"n": 0.6, "r": 0.4}, *"ie")
    assert text(scores, Language(tmp_path / "bare.npz")) == "Marie"


def in_a_hand(*lines):
    """Each line pairs its frames with the shapes drawn there, one letter for each shape."""
    seen = []
    for columns, shapes in lines:
        traits = np.eye(128, dtype=np.float32)[list(map(ord, shapes))]
        seen.append(Seen(frames(*columns), [traits, traits]))
    return seen


def test_a_shape_settled_in_a_formula_is_read_so_in_a_name(language):
    odd = {"n": 0.7, "r": 0.3}
    seen = in_a_hand(*[([*"Ma", odd, *"ie"], "Ma?ie")] * 2, ([*"Go", odd, *"y"], "Go?y"))
    lines = [Line(((0, 0), (50, 0)))] * 3
    assert read_lines(lines, seen, language)[-1].text == "Gory"
    assert read_lines(lines, [Seen(one.scores) for one in seen], language)[-1].text == "Gony"


def test_a_line_does_not_vouch_for_itself():
    seen = in_a_hand((["a", {"n": 0.6, "r": 0.4}] * 5, "a?" * 5), ("xyz", "xyz"))
    scores = in_this_hand(seen, [decode(one.scores, None) for one in seen])
    assert np.exp(scores[0]) == pytest.approx(np.exp(seen[0].scores), abs=0.01)


@pytest.mark.parametrize("columns", ["___", "a__", ["_", {"_": 0.5, "a": 0.5}, "_"]])
def test_lines_with_little_or_no_writing_are_read(language, columns):
    seen = in_a_hand((columns, "..."), ("___", "..."))
    read = read_lines([Line(((0, 0), (50, 0)))] * 2, seen, language)
    assert [line.text for line in read] in (["", ""], ["a", ""])


def test_a_letter_keeps_its_clearest_frame_and_its_chance():
    [letter] = decode(frames("_", {"_": 0.9, "a": 0.1}, {"_": 0.2, "a": 0.8}, "_"), None)
    assert (letter.frame, letter.confidence) == (2, pytest.approx(0.8))


@pytest.mark.parametrize("before", ["", "m", "le mari de M", "xyz"])
def test_the_chances_after_any_context_add_up_to_one(language, before):
    context = 0
    for character in encode(before):
        context = after(context, character)
    assert language.chances(context).sum() == pytest.approx(1, abs=0.01)


def test_rare_signs_are_brought_into_the_alphabet():
    assert spellable("Mᵐᵉ  Núñez l’aînée ☩") == "M^me Nunez l'aînée"
