import pytest

from lignage.records.errors import LignageError
from lignage.sources.gedcom.dates import read_gedcom_date
from tests.sources.harvesting import acts, bad_rows, date, harvest, names

TREE = """0 HEAD
1 GEDC
2 VERS 5.5.1
1 CHAR UTF-8
0 @I1@ INDI
1 NAME François /Côté/
1 SEX M
1 OCCU forgeron
1 DEAT
2 DATE ABT 1890
2 AGE 70y 6m
1 FAMS @F1@
0 @I2@ INDI
1 NAME Hélène /Côté/
2 TYPE married
1 NAME Hélène /Bél
2 CONC anger/
1 SEX F
0 @I3@ INDI
1 NAME Noël /Côté/
1 BIRT
2 DATE 23 MAR 1851
1 CHR
2 DATE 24 MAR 1851
2 PLAC Saint-Éloi
1 FAMC @F1@
1 ASSO @I4@
2 RELA Marraine
0 @I4@ INDI
1 NAME Rose /Roy/
1 FAMC @F1@
2 PEDI adopted
0 @I5@ INDI
1 NAME Luc /Côté/
0 @I6@ INDI
1 NAME Seul //
0 @F1@ FAM
1 WIFE @I2@
1 CHIL @I4@
1 CHIL @I5@
1 MARR
2 DATE FEB 1850
0 TRLR
"""


def by_id(found):
    return {act["id"]: act for act in acts(found)}


def test_events_and_stated_relations_become_acts(tmp_path):
    found = by_id(harvest(tmp_path / "tree.ged", TREE))
    assert found.keys() == {"I1-death", "I3-birth", "I5-birth", "I6-other", "F1-marriage"}
    baptism, marriage, death = found["I3-birth"], found["F1-marriage"], found["I1-death"]
    parents = [("father", "François", "Côté"), ("mother", "Hélène", "Bélanger")]
    assert names(baptism) == [("subject", "Noël", "Côté"), *parents, ("godmother", "Rose", "Roy")]
    assert (date(baptism), date(baptism, "event_")) == ((1851, 3, 24), (1851, 3, 23))
    assert names(found["I5-birth"])[1:] == parents
    assert [dict(one["details"])["same_as"] for one in marriage["persons"]] == ["I1", "I2"]
    assert (date(marriage), baptism["place"]) == ((1850, 2, None), "Saint-Éloi")
    assert (death["persons"][0]["age"], death["persons"][0]["occupation"]) == (70.5, "forgeron")
    assert death["details"] == [("event_date_written", "ABT 1890")]


# ANSEL writes an accent before its letter.
TO_ANSEL = str.maketrans(
    {"é": "\xe2e", "É": "\xe2E", "è": "\xe1e", "ë": "\xe8e", "ô": "\xe3o", "ç": "\xf0c"}
)


@pytest.mark.parametrize(
    ("declared", "encode"),
    [
        ("ANSEL", lambda text: text.translate(TO_ANSEL).encode("latin-1")),
        ("ANSI", lambda text: text.encode("cp1252")),
        ("MACINTOSH", lambda text: text.replace("\n", "\r").encode("mac_roman")),
        ("IBMPC", lambda text: text.encode("cp850")),
        ("UNICODE", lambda text: text.encode("utf-16-le")),
        ("UNICODE", lambda text: text.replace("\n", "\r\n").encode("utf-16")),
        # Programs often declare what they do not write.
        ("ANSEL", lambda text: text.encode("cp1252")),
        ("ANSI", lambda text: text.encode("utf-8-sig")),
    ],
)
def test_each_encoding_gives_the_same_acts(tmp_path, declared, encode):
    found = harvest(tmp_path / "a.ged", encode(TREE.replace("UTF-8", declared)))
    assert acts(found) == acts(harvest(tmp_path / "b.ged", TREE))


def test_version_7_has_void_pointers_and_witnesses_on_events(tmp_path):
    tree = TREE.replace("5.5.1\n1 CHAR UTF-8", "7.0").replace("1 CHIL @I5@", "1 CHIL @VOID@")
    found = harvest(tmp_path / "a.ged", tree.replace("1 MARR", "1 MARR\n2 ASSO @I5@\n3 ROLE WITN"))
    assert names(by_id(found)["F1-marriage"])[-1] == ("witness", "Luc", "Côté")
    assert found.set_aside == []


def test_bad_lines_and_pointers_are_kept_aside(tmp_path):
    tree = TREE.replace("1 SEX M", "1 SEX M\nstray words\n4 NOTE deep").replace("@I5@\n", "@I9@\n")
    found = harvest(tmp_path / "a.ged", tree.replace("0 TRLR\n", ""))
    assert bad_rows(found) == [8, 9, 42]
    assert "cut short" in found.remarks[0]


def test_deep_nesting_is_refused(tmp_path):
    with pytest.raises(LignageError, match="nested deeper"):
        harvest(tmp_path / "a.ged", "0 HEAD\n" + "".join(f"{n} NOTE\n" for n in range(1, 999)))


DATES = {
    "2 Oct 1822": "1822-10-02",
    "@#DJULIAN@ 2 SEP 1752": "1752-09-13",
    "JULIAN 29 FEB 1700": "1700-03-11",
    "@#DFRENCH R@ 12 GERM 7": "1799-04-01",
    "FRENCH_R 18 BRUM 8": "1799-11-09",
    "11 FEB 1731/32": "1732-02-11",
    "CAL 3 MAY 1811": "1811",
    "INT 3 MAY 1811 (la veille)": "1811-05-03",
    "BET 1 MAY 1811 AND 9 MAY 1811": "1811-05",
    "24 mars 1871": "1871-03-24",
    **dict.fromkeys(["BEF 1828", "BET 1800 AND 1810", "1401 BCE", "HEBREW 1 TSH 5600"]),
    **dict.fromkeys(["31 FEB 1800", "(vers Pâques)", "03/04/1871", ""]),
}


@pytest.mark.parametrize(("written", "iso"), DATES.items())
def test_a_date_gives_only_what_is_sure(written, iso):
    found, _ = read_gedcom_date(written)
    assert (found and found.iso()) == iso
