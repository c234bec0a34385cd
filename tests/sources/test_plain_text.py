import textwrap

import pytest

from lignage.extract.understanding import opening_score
from lignage.sources.harvest import Harvest, NotActs
from lignage.sources.plain_text import read_text

BAPTISM = (
    "Le trois mai mil huit cent onze, nous prêtre soussigné avons baptisé Angèle, née la veille "
    "du légitime mariage de Pierre Gagnon et de Marie Simard. Le père n'a su signer."
)
BURIAL = (
    "Le douze juin mil huit cent douze, nous prêtre soussigné avons inhumé Louis Fortin, décédé "
    "le dix juin mil huit cent douze, âgé de soixante ans, époux de Rose Tremblay."
)


def read(tmp_path, text):
    (tmp_path / "a.txt").write_text(text)
    found = Harvest("a.txt", opening=opening_score)
    read_text(tmp_path / "a.txt", found)
    return found


def texts(found):
    return [" ".join(entry.act.text.split()) for entry in found.texts]


@pytest.mark.parametrize("between", ["\n", "\n\n", "\n-----\n", "\n\n\n"])
@pytest.mark.parametrize("width", [46, 91, 1000])
def test_acts_are_found_however_they_are_laid_out(tmp_path, between, width):
    text = between.join(textwrap.fill(act, width) for act in (BAPTISM, BURIAL, BAPTISM))
    assert texts(read(tmp_path, text)) == [BAPTISM, BURIAL, BAPTISM]


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_titles_labels_and_signatures_find_their_places(tmp_path, gap):
    parts = ["Registre de Saint-Alexis\n", "B. 1 Angèle", BAPTISM, "J. Roy ptre", "S. 2", BURIAL]
    found = read(tmp_path, gap.join(parts))
    assert texts(found) == [f"{BAPTISM} J. Roy ptre", BURIAL]
    assert [entry.act.margin for entry in found.texts] == ["B. 1 Angèle", "S. 2"]
    assert found.remarks == ['a.txt: line 1, "Registre de Saint-Alexis", is taken for a title.']


def test_tagged_acts_are_cut_at_begin_and_faults_are_told_by_line(tmp_path):
    text = f"<begin>\n<text>\n{BAPTISM}\n<\\text>\n\n<begin>\n<text>\n<ptext>{BURIAL}\n<\\text>\n"
    found = read(tmp_path, text)
    assert [entry.row for entry in found.texts] == [1, 6]
    assert "line 8: <ptext> is not closed" in found.remarks[0]


def test_other_prose_is_not_taken_for_acts(tmp_path):
    with pytest.raises(NotActs, match="does not read like acts"):
        read(tmp_path, "Photos prises aux archives le 3 mai 2019.\nIl manque le folio 12.\n")
