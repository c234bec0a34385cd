import pytest
from PIL import Image

from lignage.demo.pages import draw_page
from lignage.export.transcripts import transcribe
from lignage.records.errors import LignageError
from lignage.sources.layout_xml import read_layout

TEXT = "Le trois mai mil huit cent douze, nous prêtre soussigné avons baptisé Angèle Gagnon"
PICTURE = Image.fromarray(draw_page([("B. 1", TEXT)])[0])


def test_each_page_gets_its_alto_and_a_broken_one_stops_nothing(tmp_path):
    PICTURE.save(tmp_path / "one page.png")
    PICTURE.save(tmp_path / "book.tif", save_all=True, append_images=[PICTURE])
    (tmp_path / "cut.png").write_bytes((tmp_path / "one page.png").read_bytes()[:500])
    result = transcribe(tmp_path, tmp_path / "out", workers=1)
    assert [path.name for path in result.written] == [
        "book-0001.xml",
        "book-0002.xml",
        "one page.xml",
    ]
    assert ["cut.png" in failure for failure in result.failed] == [True]
    first = read_layout(result.written[-1]).lines[0]
    assert first.text.startswith("Le trois mai")
    assert first.baseline[0] == pytest.approx((250, 100), abs=12)


def test_two_images_of_one_stem_are_refused(tmp_path):
    PICTURE.save(tmp_path / "a.png")
    PICTURE.save(tmp_path / "a.jpg")
    with pytest.raises(LignageError, match=r"both be written to a\.xml"):
        transcribe(tmp_path, tmp_path / "out")


@pytest.mark.parametrize("name", ["missing.jpg", "empty", "words.jpg"])
def test_an_input_with_no_image_is_named(tmp_path, name):
    (tmp_path / "empty").mkdir()
    (tmp_path / "words.jpg").write_text("These are words.")
    with pytest.raises(LignageError, match=name):
        transcribe(tmp_path / name, tmp_path / "out")
