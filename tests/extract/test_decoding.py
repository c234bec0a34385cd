import numpy as np
import pytest

from lignage.extract.alphabet import ALPHABET, encode, spellable
from lignage.extract.decoding import decode
from lignage.extract.language import Language, after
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
