import pytest

from lignage.records.errors import LignageError
from tests.sources.harvesting import acts, bad_rows, date, harvest, names


def line(kind, count, fields):
    """`fields` are by their position in the format's layout, from 1."""
    given = {1: "NIMEGUEV3", 3: "Plouézec", 6: kind, 7: "03/04/1771", count: "12"} | fields
    return ";".join(given.get(at, "") for at in range(1, count + 1)) + ";\r\n"


BIRTH = line(
    "N",
    30,
    {11: "LE GOFF", 12: "Hélène", 13: "F", 15: "LE GOFF", 16: "Yves", 18: "tisserand"}
    | {19: "MORVAN", 20: "Anne", 23: "RIOU", 24: "Jean", 26: "PRIGENT", 27: "Marie", 29: "jumelle"},
)
MARRIAGE = line(
    "M",
    60,
    {11: "RIOU", 12: "Jean", 15: "25", 17: "marin", 18: "COZ", 19: "Anne", 21: "RIOU", 22: "Paul"}
    | {25: "BIHAN", 26: "Rose", 29: "MORVAN", 30: "Louise", 31: "Paimpol", 33: "22", 39: "MORVAN"}
    | {40: "Pierre", 43: "FLOCH", 44: "Marie", 47: "GUEN", 48: "Alain", 56: "ROUX", 57: "Luc"},
)
DEATH = line(
    "D",
    38,
    {11: "RIOU", 12: "Jean", 14: "05/06/1701", 15: "M", 16: "69 ans", 18: "marin", 19: "MORVAN"}
    | {20: "Louise", 23: "RIOU", 24: "Paul", 27: "BIHAN", 28: "Rose", 34: "GUEN", 35: "Alain"},
)


def read(tmp_path, *lines):
    return harvest(tmp_path / "export.txt", "".join(lines).encode("cp1252"))


def test_each_type_gives_its_persons(tmp_path):
    birth, marriage, death = acts(read(tmp_path, BIRTH, MARRIAGE, DEATH))
    assert (birth["type"], date(birth), birth["place"]) == ("birth", (1771, 4, 3), "Plouézec")
    assert (birth["id"], birth["details"]) == ("12", [("comment", "jumelle")])
    assert names(birth) == [
        *[("subject", "Hélène", "LE GOFF"), ("father", "Yves", "LE GOFF")],
        *[("mother", "Anne", "MORVAN"), ("godfather", "Jean", "RIOU")],
        ("godmother", "Marie", "PRIGENT"),
    ]
    assert birth["persons"][1]["occupation"] == "tisserand"
    assert names(marriage) == [
        *[("witness", "Alain", "GUEN"), ("witness", "Luc", "ROUX"), ("groom", "Jean", "RIOU")],
        *[("bride", "Louise", "MORVAN"), ("groom_father", "Paul", "RIOU")],
        *[("groom_mother", "Rose", "BIHAN"), ("groom_former_spouse", "Anne", "COZ")],
        *[("bride_father", "Pierre", "MORVAN"), ("bride_mother", "Marie", "FLOCH")],
    ]
    groom, bride = marriage["persons"][2:4]
    assert (groom["age"], groom["occupation"], bride["age"]) == (25, "marin", 22)
    assert bride["details"] == [("birth_place", "Paimpol")]
    assert names(death) == [
        *[("subject", "Jean", "RIOU"), ("father", "Paul", "RIOU"), ("mother", "Rose", "BIHAN")],
        *[("spouse", "Louise", "MORVAN"), ("witness", "Alain", "GUEN")],
    ]
    subject = death["persons"][0]
    assert (subject["age"], subject["details"]) == (69, [("birth_date", "1701-06-05")])


def test_only_a_marriage_contract_makes_a_couple_of_two_parties(tmp_path):
    parties = {13: "RIOU", 14: "Jean", 32: "COZ", 33: "Anne"}
    contract, sale = (
        line("V", 64, parties | {12: title}) for title in ("Contrat de mariage", "Vente")
    )
    contract, sale = acts(read(tmp_path, contract, sale))
    assert names(contract) == [("groom", "Jean", "RIOU"), ("bride", "Anne", "COZ")]
    assert (sale["type"], names(sale)) == ("other", [("subject", "Jean", "RIOU")])
    assert dict(sale["details"])["second_party.surname"] == "COZ"


def test_unknown_parts_and_republican_dates(tmp_path):
    partial = BIRTH.replace("03/04/1771", "00/04/1771")
    republican = BIRTH.replace("03/04/1771;", ";12/Germ/07")
    assert list(map(date, acts(read(tmp_path, partial, republican)))) == [
        (1771, 4, None),
        (1799, 4, 1),
    ]


def test_a_line_whose_fields_have_moved_is_kept_aside(tmp_path):
    moved, short = BIRTH.replace("Yves", "Yves;dit Youn"), BIRTH.replace("Yves;;", "Yves")
    found = read(tmp_path, BIRTH, moved, short, "NIMEGUEV3;H;RIOU;RIOUX;\r\n", BIRTH)
    assert (bad_rows(found), found.count) == ([2, 3], 2)


def test_version_2_is_refused_by_name(tmp_path):
    with pytest.raises(LignageError, match="only Nimègue V3"):
        read(tmp_path, BIRTH.replace("NIMEGUEV3", "NIMEGUE-V2"))
