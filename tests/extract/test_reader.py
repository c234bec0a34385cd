"""The shipped models on generated pages, whose every line is known."""

import cv2
import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from lignage.demo.pages import draw_page
from lignage.demo.pens import Hand, ScriptPen
from lignage.extract.boundaries import split_acts
from lignage.extract.outlines import outline
from lignage.extract.reader import read_page

BAPTISM = (
    "Le trois mai mil huit cent douze, nous prêtre soussigné avons baptisé Angèle, née la veille "
    "du légitime mariage de Pierre Gagnon, cultivateur, et de Marie Simard, de cette paroisse. "
    "Le père n'a su signer."
)
BURIAL = (
    "Le neuf juin mil huit cent douze, nous prêtre soussigné avons inhumé dans le cimetière de "
    "cette paroisse le corps de Louis Fortin, décédé la veille, âgé de trente ans, époux de "
    "Rose Bouchard. Les témoins n'ont su signer."
)
PICTURE, LINES = draw_page([("B. 1 Angèle Gagnon", BAPTISM), ("S. 1 Louis Fortin", BURIAL)])


def texts(page):
    return [" ".join(act.text.split()) for act in split_acts([page], loose=True)]


def assert_reads(page, *wanted):
    found = texts(page)
    assert len(found) == len(wanted), found
    for text, truth in zip(found, wanted, strict=True):
        assert Levenshtein.normalized_distance(text, truth) < 0.06, text


@pytest.fixture(scope="module")
def page():
    return read_page(PICTURE, "page.png")


def test_a_page_gives_its_acts_without_margins_or_signatures(page):
    assert_reads(page, BAPTISM, BURIAL)
    assert (page.kind, page.turn, page.quality) == ("acts", 0, "0-1%")


def test_each_label_goes_to_the_act_beside_it(page):
    baptism, burial = split_acts([page], loose=True)
    assert "Gagnon" in baptism.margin
    assert "Fortin" in burial.margin


def test_a_word_is_placed_where_it_was_written(page):
    written = next(line for line in LINES if "Simard" in line.text)
    rank = next(at for at, word in enumerate(written.text.split()) if "Simard" in word)
    (start, level), (end, _) = written.baseline[rank : rank + 2]
    [(line, word)] = [(ln, word) for ln in page.lines for word in ln.words if "Simard" in word.text]
    xs, ys = zip(*outline(line, word.left, word.right), strict=True)
    assert (min(xs), max(xs)) == pytest.approx((start, end), abs=25)
    assert min(ys) < level < max(ys)


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_a_page_on_its_side_or_its_head_is_turned(quarters):
    page = read_page(np.rot90(PICTURE, -quarters).copy(), "page.png")
    assert page.turn == 90 * quarters
    assert_reads(page, BAPTISM, BURIAL)


def askew(picture):
    padded = np.pad(picture, 90, mode="edge")
    turn = cv2.getRotationMatrix2D((padded.shape[1] / 2, padded.shape[0] / 2), 7, 1)
    return cv2.warpAffine(padded, turn, padded.shape[::-1], borderMode=cv2.BORDER_REPLICATE)


SCANNERS = {
    "askew": askew,
    "faint": lambda picture: (70 + picture * 0.12).astype(np.uint8),
    "small": lambda picture: cv2.resize(
        picture, None, fx=0.6, fy=0.6, interpolation=cv2.INTER_AREA
    ),
    "large": lambda picture: cv2.resize(picture, None, fx=3.5, fy=3.5),
}


@pytest.mark.parametrize("scanner", SCANNERS)
def test_a_poor_scan_reads_the_same(scanner):
    assert_reads(read_page(SCANNERS[scanner](PICTURE), "page.png"), BAPTISM, BURIAL)


def test_a_double_page_on_film_is_read_leaf_by_leaf_without_the_next_frame():
    leaves = [draw_page([("B. 1", BAPTISM)] * 2)[0], draw_page([("S. 1", BURIAL)] * 2)[0]]
    height = min(map(len, leaves))
    film = np.pad(np.hstack([leaf[:height] for leaf in leaves]), 260, constant_values=8)
    film[-130:, 260:1510] = PICTURE[:130]
    page = read_page(film, "film.png")
    assert_reads(page, BAPTISM, BAPTISM, BURIAL, BURIAL)
    assert all(line.leaf == (line.baseline[0][0] > 1510) for line in page.lines)
    assert max(y for line in page.lines for _, y in line.baseline) < 260 + height


def test_a_note_written_up_the_margin_is_read():
    picture = draw_page([("", BAPTISM), ("", BURIAL)])[0]
    ink = np.zeros((130, len(picture)), np.uint8)
    for row, text in enumerate(["Mariée le quatre juillet à Québec", "avec Joseph Tremblay"]):
        Hand(ScriptPen()).write(ink, text, (60, 50 + 42 * row), np.random.default_rng(0))
    picture[:, 40:170] -= (np.rot90(ink) * 0.7).astype(np.uint8)
    page = read_page(picture, "page.png")
    assert "juillet" in " ".join(line.text for line in page.lines if line.zone == "margin")
    assert_reads(page, BAPTISM, BURIAL)


@pytest.mark.parametrize("shape", [(900, 700), (1, 1), (3, 4000)])
@pytest.mark.parametrize("shade", [0, 230])
def test_an_empty_picture_is_a_blank_page(shape, shade):
    page = read_page(np.full(shape, shade, np.uint8), "blank.png")
    assert (page.kind, page.lines) == ("blank", ())
