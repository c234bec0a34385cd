import pytest

from lignage.records.errors import LignageError
from tests.sources.harvesting import acts, date, harvest, names

SHEET = (
    "Datum,Kind,Alter,Vater,Alter,Bemerkung\n"
    "03/04/1871,Hans,3 Monate,Peter Weber,31,Zwilling\n"
    "05/04/1871,Anna,2 Wochen,unbekannt,,\n"
)


def read(tmp_path, mapping, sheet=SHEET):
    (tmp_path / "m.toml").write_text(mapping)
    return harvest(tmp_path / "tote.csv", sheet, mappings=(tmp_path / "m.toml",))


def test_unknown_headers_give_a_draft_that_works_once_finished(tmp_path):
    draft = tmp_path / "tote.mapping.toml"
    with pytest.raises(LignageError, match=f"Finish the draft {draft}.*--mapping"):
        harvest(tmp_path / "tote.csv", SHEET)
    text = draft.read_text()
    assert '"Vater" = ""  # "Peter Weber"' in text
    filled = {"type": "death", "dates": "dmy", '"Datum"': "date", '"#3"': "subject.age"}
    filled |= {'"Vater"': "father.name", '"#5"': "father.age"}
    for key, value in filled.items():
        text = text.replace(f'{key} = ""', f'{key} = "{value}"')
    text = text.replace('"Kind" = "type"', '"Kind" = "subject.given"')
    found = read(tmp_path, f'blank = ["unbekannt"]\n{text}[words]\nMonate = "mois"\n')
    first, second = acts(found)
    assert (first["type"], date(first)) == ("death", (1871, 4, 3))
    assert names(first) == [("subject", "Hans", None), ("father", "Peter", "Weber")]
    assert [person["age"] for person in first["persons"]] == [0.25, 31]
    assert first["details"] == [("Bemerkung", "Zwilling")]
    # Two weeks, in a word that was not translated, must not pass for two years.
    assert [person["age"] for person in second["persons"]] == [None]


def test_a_draft_that_the_user_has_begun_is_not_overwritten(tmp_path):
    (tmp_path / "tote.mapping.toml").write_text("# mine")
    with pytest.raises(LignageError, match="Finish the draft"):
        harvest(tmp_path / "tote.csv", SHEET)
    assert (tmp_path / "tote.mapping.toml").read_text() == "# mine"


def test_a_sheet_without_headers_is_mapped_by_numbers(tmp_path):
    mapping = 'type = "birth"\nheader = 0\n[columns]\n"#1" = "year"\n"#2" = "subject.name"'
    found = read(tmp_path, mapping, "1871;ROY Luc\n1872;ROY Léa\n")
    assert [names(act)[0][1] for act in acts(found)] == ["Luc", "Léa"]


def test_a_mapping_for_another_file_is_left_alone(tmp_path):
    mapping = 'file = "ehen*"\ntype = "marriage"'
    found = read(tmp_path, mapping, "Type,Date,Nom\nB,1871,Roy\n")
    assert "no mapping fits" in found.remarks[0]


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ('[columns]\nVater = "father.surnme"', '"father.surnme", given for the column "Vater"'),
        ('[columns]\nDatum = "date"\nVatter = "father.name"', 'no column "Vatter"'),
        ('[columns]\nDatum = "date"\nVater = "date"', "gives date to 2 columns"),
        ('[columns]\n"#9" = "date"', "which the sheet does not have"),
        ('type = "funeral"', "type must be one of"),
        ('colour = "red"', "is not a key"),
        ("type = birth", "is not TOML"),
    ],
)
def test_a_faulty_mapping_is_explained(tmp_path, mapping, message):
    with pytest.raises(LignageError, match=message):
        read(tmp_path, mapping)
