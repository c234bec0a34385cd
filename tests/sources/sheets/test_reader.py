import csv
import io

import pytest

from lignage.records.errors import LignageError
from tests.sources.harvesting import acts, bad_rows, date, harvest, names

ROWS = [
    ["Date", "Paroisse", "Nom", "Prénom", "Prénom du père", "Nom de la mère", "Prénom de la mère"],
    ["24/03/1871", "Saint-Éloi", "Côté", "Hélène", "François", "Bélanger", "Angèle"],
    ["03/04/1871", "Saint-Éloi", "Roy", "Noël, Louis", "André", "d’Amour", "Rose"],
]


def written(rows=ROWS, separator=",", end="\n"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=end).writerows(rows)
    return out.getvalue()


def read(tmp_path, content, name="baptêmes.csv", **options):
    return harvest(tmp_path / name, content, **options)


def test_usual_headers_are_understood_and_explained(tmp_path):
    found = read(
        tmp_path,
        written([[*row, cell] for row, cell in zip(ROWS, ["Cote", "E 4", ""], strict=True)]),
    )
    first, second = acts(found)
    assert (first["type"], date(first), first["place"]) == ("birth", (1871, 3, 24), "Saint-Éloi")
    assert names(first) == [
        *[("subject", "Hélène", "Côté"), ("father", "François", None)],
        ("mother", "Angèle", "Bélanger"),
    ]
    assert (date(second), first["details"]) == ((1871, 4, 3), [("Cote", "E 4")])
    assert "Prénom du père -> father.given" in found.remarks[0]
    assert found.remarks[0].endswith('kept among the details: "Cote"')


TITLED = [["Relevé de Saint-Éloi, 1871"], [], ROWS[0], [""] * 7, ROWS[1], ROWS[0], ROWS[2], []]
ORDINARY = {
    "utf-8 with a mark": written().encode("utf-8-sig"),
    "utf-16 with tabs": written(separator="\t", end="\r\n").encode("utf-16"),
    "cp1252 with semicolons": written(separator=";", end="\r\n").encode("cp1252"),
    "mac roman": written(end="\r").encode("mac_roman"),
    "a sep line": "sep=;\n" + written(separator=";"),
    "titles and empty rows": written(TITLED, ";"),
    "capitals": written([[header.upper() for header in ROWS[0]], *ROWS[1:]]),
    "snake case": written([[header.replace(" ", "_") for header in ROWS[0]], *ROWS[1:]]),
    "padding": written([[f" {cell}\xa0" for cell in row] + ["", ""] for row in ROWS], ";"),
    "ditto": written([*ROWS[:2], [ROWS[2][0], "idem", *ROWS[2][2:]]]),
    "english": "Date,Parish,Surname,First name,Father's first name,Mother's maiden name,"
    + "MotherGivenName\n"
    + written(ROWS[1:]),
    "two rows of headers": ",,Enfant,,Père,Mère,\nDate,Paroisse,Nom,Prénom,Prénom,Nom,Prénom\n"
    + written(ROWS[1:]),
}


@pytest.mark.parametrize("content", ORDINARY.values(), ids=ORDINARY)
@pytest.mark.parametrize("name", ["baptêmes.csv", "BAPTISMS_1871.txt"])
def test_an_ordinary_file_gives_the_same_as_a_clean_one(tmp_path, content, name):
    found = read(tmp_path, content, name)
    assert (acts(found), found.set_aside) == (acts(read(tmp_path, written())), [])


def dated(tmp_path, *cells, **options):
    rows = [["Date", "Nom", "Prénom"], *([cell, "Roy", "Jean"] for cell in cells)]
    return read(tmp_path, written(rows), **options)


DATES = {
    "24/03/1871": (1871, 3, 24),
    "24.3.1871": (1871, 3, 24),
    "1871-03-24 00:00:00": (1871, 3, 24),
    "18710324": (1871, 3, 24),
    "24 MARS 1871": (1871, 3, 24),
    "5 9bre 1874": (1874, 11, 5),
    "12 germinal an VII": (1799, 4, 1),
    "4019": (1911, 1, 1),
    "-10508": (1871, 3, 24),
    "1871": (1871, None, None),
    "00/03/1871": (1871, 3, None),
    "1871-03-[déchiré]": (1871, 3, None),
    "#DIV/0!": (None, None, None),
    "?": (None, None, None),
}


@pytest.mark.parametrize(("cell", "expected"), DATES.items())
def test_dates_as_people_write_them(tmp_path, cell, expected):
    assert date(acts(dated(tmp_path, cell))[0]) == expected


def test_among_serials_four_digits_are_a_serial_too(tmp_path):
    found = dated(tmp_path, "1462", "1828", "2193")
    assert list(map(date, acts(found))) == [(1904, 1, 1), (1905, 1, 1), (1906, 1, 1)]


def test_four_digits_among_both_serials_and_written_dates_are_not_guessed(tmp_path):
    found = dated(tmp_path, "24/03/1871", "1872", "2193", "1872-00-00")
    assert (bad_rows(found), date(acts(found)[-1])) == ([3], (1872, None, None))


def test_a_lone_serial_is_known_by_the_years_around_it(tmp_path):
    found = dated(tmp_path, "24/03/1899", "1828", "24/03/1906", "1898")
    assert list(map(date, acts(found)))[1::2] == [(1905, 1, 1), (1898, None, None)]


def test_a_row_deep_in_the_data_is_never_taken_for_the_headers(tmp_path):
    with pytest.raises(LignageError, match="which columns hold the names"):
        read(tmp_path, "a,b,c,d\n" * 5 + "x,Nom,Prénom,y\n" + "a,b,c,d\n")


def test_day_and_month_are_settled_by_the_file_or_by_the_user(tmp_path):
    assert date(acts(dated(tmp_path, "03/04/1871", "03/24/1871"))[0]) == (1871, 3, 4)
    assert date(acts(dated(tmp_path, "03/04/1871", dates="dmy"))[0]) == (1871, 4, 3)
    stated = read(tmp_path, "Date (MM/JJ/AAAA),Nom\n03/04/1871,Roy\n")
    assert date(acts(stated)[0]) == (1871, 3, 4)
    for cells in (["03/04/1871"], ["24/03/1871", "03/24/1871"]):
        with pytest.raises(LignageError, match=r"row 2.*\nAdd --dates dmy or --dates mdy"):
            dated(tmp_path, *cells)
    assert bad_rows(dated(tmp_path, "24/03/1871", "03/24/1871", dates="dmy")) == [3]


@pytest.mark.parametrize("cell", ["31/02/1871", "24/03/71", "12", "hier soir", "1871-13-01"])
def test_a_date_that_cannot_be_trusted_sets_its_row_aside(tmp_path, cell):
    found = dated(tmp_path, "24/03/1871", cell)
    assert (bad_rows(found), found.set_aside[0].content) == ([3], f"{cell},Roy,Jean")


@pytest.mark.parametrize(
    "row", ["1871,Roy,Jean,Louis", "1871,Roy", '1871,"Roy,Jean', "1871,,", "1871,R\udce9,Jean"]
)
def test_a_row_out_of_shape_is_kept_aside_and_swallows_no_other(tmp_path, row):
    text = f'Date,Nom,Prénom\n1870,Côté,Éloi\n{row}\n1872,Côté,Zoé\n1873,"Côté",Léa\n'
    found = read(tmp_path, text.encode("utf-8", "surrogateescape"))
    assert (bad_rows(found), [act["year"] for act in acts(found)]) == ([3], [1870, 1872, 1873])


def test_a_quoted_cell_may_run_over_lines(tmp_path):
    found = read(tmp_path, 'Date,Nom,Notes\n1870,Roy,"un,\ndeux"\n1871,Roy,\n')
    assert [act["details"] for act in acts(found)] == [[("Notes", "un, deux")], []]


def test_a_type_column_changes_what_the_other_columns_mean(tmp_path):
    text = (
        "Type;Jour;Mois;Année;Nom;Prénom;Père;Conjoint\n"
        "B;3;4;1871;Roy;Luc;Paul Roy;\nM;5;mai;1891;Roy;Luc;ROY Paul (+);Côté, Anne\n"
        "Sépulture;;;1931;Roy;Luc;inconnu;Anne Côté\nZ;1;1;1900;Roy;Luc;;\n"
    )
    found = read(tmp_path, text, "index.csv")
    birth, marriage, death = acts(found)
    assert list(map(date, acts(found))) == [(1871, 4, 3), (1891, 5, 5), (1931, None, None)]
    assert names(birth) == [("subject", "Luc", "Roy"), ("father", "Paul", "Roy")]
    assert names(marriage) == [
        *[("groom", "Luc", "Roy"), ("bride", "Anne", "Côté"), ("groom_father", "Paul", "ROY")]
    ]
    assert marriage["persons"][2]["deceased"]
    assert names(death) == [("subject", "Luc", "Roy"), ("spouse", "Anne", "Côté")]
    assert (death["details"], bad_rows(found)) == ([("Père", "inconnu")], [5])


def test_bare_headers_belong_to_the_spouse_that_they_follow(tmp_path):
    text = (
        "Date,Nom de l'époux,Prénom,Âge,Père,Nom de l'épouse,Prénom,Âge,Père,"
        "Mère de l'époux,Témoin 1,Témoin 2\n"
        "1891,Roy,Luc,25,Paul Roy,Côté,Anne,majeure,Jean Côté,Rose Gagnon,Léon Roy,Marc Roy\n"
    )
    found = read(tmp_path, text, "index.csv")
    [act] = acts(found)
    assert [(role, given) for role, given, _ in names(act)] == [
        *[("witness", "Léon"), ("witness", "Marc"), ("groom", "Luc"), ("bride", "Anne")],
        *[("groom_father", "Paul"), ("groom_mother", "Rose"), ("bride_father", "Jean")],
    ]
    groom, bride = act["persons"][2:4]
    assert (groom["age"], bride["age"], bride["details"]) == (
        25,
        None,
        [("age_written", "majeure")],
    )
    assert 'row 2: "majeure" is not an age' in found.remarks[1]


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("Prénom,Prénom", "Luc,Anne", {}),
        ("Prénom,Sexe,Prénom du conjoint,Père", "Anne,F,Luc,", {}),
        ("Époux,Épouse,Père", "Luc Roy,Anne Côté,Paul Roy", {}),
        (
            "Époux,Épouse,Père,Père",
            "Luc Roy,Anne Côté,Paul Roy,Jean Côté",
            {"groom_father": "Paul", "bride_father": "Jean"},
        ),
    ],
)
def test_nobody_is_put_on_the_wrong_side_of_a_marriage(tmp_path, headers, cells, expected):
    [act] = acts(read(tmp_path, f"Date,{headers}\n1871,{cells}\n", "mariages.csv"))
    assert {role: given for role, given, _ in names(act)} == {
        "groom": "Luc",
        "bride": "Anne",
    } | expected


def test_headers_tell_a_burial_from_its_death_and_its_birth(tmp_path):
    text = "Date de sépulture,Date de décès,Date de naissance,Nom,Prénom,Âge\n"
    [act] = acts(
        read(tmp_path, text + "1871-03-24,1871-03-22,1870-09-22,Roy,Luc,6 mois\n", "x.csv")
    )
    assert (act["type"], date(act), date(act, "event_")) == ("death", (1871, 3, 24), (1871, 3, 22))
    subject = act["persons"][0]
    assert (subject["age"], subject["details"]) == (0.5, [("birth_date", "1870-09-22")])


def test_the_type_is_asked_for_when_nothing_gives_it(tmp_path):
    with pytest.raises(LignageError, match="births, marriages or deaths"):
        read(tmp_path, written(), "index.csv")
    assert acts(read(tmp_path, "Décès de 1871\n" + written(), "index.csv"))[0]["type"] == "death"
