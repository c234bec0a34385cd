import json

import pytest
from PIL import Image

from lignage.demo.pages import draw_page
from lignage.evaluation.acts import score_acts
from lignage.evaluation.lines import score_lines
from lignage.evaluation.tally import Tally
from lignage.evaluation.truth import evaluate
from lignage.export.alto import write_alto
from lignage.records.act import Act, Mention
from lignage.records.errors import LignageError
from lignage.records.page import Line, Page

TEXT = (
    "Le trois mai mil huit cent douze, nous prêtre soussigné avons baptisé Angèle, née la veille "
    "du légitime mariage de Pierre Gagnon et de Marie Simard. Le père n'a su signer."
)


def test_a_missed_line_counts_as_wholly_wrong():
    truth = [Line(((0, y), (100, y)), "abcde fghi") for y in (0, 50)]
    found = [Line(((0, 3), (90, 3)), "abcde fghx"), Line(((0, 50), (30, 50)), "abc")]
    tally = Tally()
    score_lines(truth, found, tally)
    assert tally.errors() == {"cer": 11 / 20, "wer": 3 / 4}
    assert tally.detection("lines")["lines_recall"] == 0.5


def test_a_name_is_right_within_three_letters_in_ten_and_in_its_role():
    def act(*persons):
        return Act("a", "a.png", "read", text=TEXT, persons=tuple(Mention(*one) for one in persons))

    truth = act(("father", "Jean", "Gagnon"), ("mother", "Anne", "Simard"), ("subject", "Luc"))
    found = act(("father", "Jean", "Gaxxxn"), ("mother", "Anne", "Sxxxxd"), ("witness", "Luc"))
    tally = Tally()
    score_acts([truth], [found], tally)
    assert (tally["names_right"], tally["names_found"], tally["names"]) == (1, 3, 3)


@pytest.fixture
def folder(tmp_path):
    picture, lines = draw_page([("B. 1", TEXT)])
    Image.fromarray(picture).save(tmp_path / "one.png")
    write_alto(Page("one.png", *picture.shape[::-1], tuple(lines)), tmp_path / "one.xml")
    return tmp_path


def test_pages_are_scored_against_their_alto(folder):
    figures = evaluate(folder)
    assert (figures["pages"], figures["lines_recall"]) == (1, 1)
    assert figures["cer"] < 0.1


def test_acts_are_scored_against_json_lines(folder):
    persons = [
        {"role": "father", "given": "Pierre", "surname": "Gagnon"},
        {"role": "godfather", "given": "Not", "surname": "Written"},
    ]
    act = {"source": "one.png", "type": "birth", "date": "1812-05-04", "text": TEXT}
    (folder / "acts.jsonl").write_text(json.dumps({**act, "persons": persons}))
    figures = evaluate(folder / "acts.jsonl")
    assert [figures[name] for name in ("acts_f1", "type", "date", "names_recall")] == [1, 1, 0, 0.5]


def test_a_truth_without_its_image_is_refused(folder):
    (folder / "one.png").unlink()
    with pytest.raises(LignageError, match=r"one\.xml: its image is missing"):
        evaluate(folder)
    (folder / "acts.jsonl").write_text(json.dumps({"source": "one.png", "text": TEXT}))
    with pytest.raises(LignageError, match="line 1: `source` must name"):
        evaluate(folder / "acts.jsonl")


@pytest.mark.parametrize(
    ("content", "cause"), [("", "holds no act"), ("{,}", "line 1: .*not JSON")]
)
def test_an_unsound_list_of_acts_is_refused(tmp_path, content, cause):
    (tmp_path / "acts.jsonl").write_text(content)
    with pytest.raises(LignageError, match=cause):
        evaluate(tmp_path / "acts.jsonl")
