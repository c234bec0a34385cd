import pytest
from hypothesis import given as for_any
from hypothesis import strategies as st

from lignage.extract.tables.entries import row_act
from lignage.extract.tables.households import Households
from lignage.extract.tables.rows import in_columns, typed_row
from lignage.extract.tables.template import load_template
from lignage.extract.tables.values import Clerk

CENSUS, INDEX = load_template("paris-census"), load_template("decennial-index")
DANISH = load_template("danish-births")


def down(template, column, *texts, year=None):
    clerk = Clerk(template, year)
    values = [typed_row(clerk, "f", None, 1, {column: text}).values[column] for text in texts]
    return [(value.standard, value.rule) for value in values]


@pytest.mark.parametrize(
    ("column", "text", "standard", "rule"),
    [
        ("birth_year", "98", "1898", "century"),
        ("birth_year", "04", "1904", "century"),
        ("birth_year", "26", "1926", "century"),
        ("birth_year", "35", "1835", "century"),
        ("birth_year", "875", "1875", "century"),
        ("birth_year", "7 25", "1925", "century"),
        ("birth_year", "1900", "1900", None),
        ("birth_year", "23 ans", "1903", "age"),
        ("birth_year", "1950", None, "rejected"),
        ("birth_place", "S & O", "Seine-et-Oise", "abbreviation"),
        ("birth_place", "Hte Saône", "Haute-Saône", "abbreviation"),
        ("birth_place", "P. de C.", "Pas-de-Calais", "abbreviation"),
        ("birth_place", "Loire Infre", "Loire-Inférieure", "abbreviation"),
        ("birth_place", "H S", "H S", "ambiguous"),
        ("birth_place", "Tébriz", "Tébriz", "rejected"),
        ("marital_status", "Vve", "widowed", "abbreviation"),
        ("marital_status", "D", "divorced", "abbreviation"),
        ("marital_status", "d°", None, "unresolved"),
        ("relation", "belle-mère", "in-law", "abbreviation"),
        ("given", "marie louise", "Marie Louise", None),
        ("given", "Annerose", "Annerose", None),
    ],
)
def test_a_census_cell_of_1926(column, text, standard, rule):
    assert down(CENSUS, column, text, year=1926) == [(standard, rule)]


@pytest.mark.parametrize("mark", ["d°", "-do-", "id.", '"', "» »", "idem", "—"])
def test_a_ditto_mark_repeats_the_standard_value_however_far_above(mark):
    assert down(CENSUS, "birth_place", "P", mark, mark)[2] == ("Paris", "ditto")


def test_dates_take_what_they_lack_from_above():
    texts = "26 9^bre 897", "13 id 91", "2 Mai", "30 X^bre id", "1er Janvier 02", "31 Avril 1902"
    assert down(INDEX, "date", *texts) == [
        ("1897-11-26", "century"),
        ("1891-11-13", "century"),
        ("1891-05-02", "year-above"),
        ("1891-12-30", "ditto"),
        ("1902-01-01", "century"),
        (None, "rejected"),
    ]


def test_a_short_year_with_nothing_to_go_by_is_not_guessed():
    assert down(INDEX, "date", "2 Mai 91") == [(None, "unresolved")]
    assert down(INDEX, "date", "2 Mai 91", year=1790) == [("1791-05-02", "century")]


def test_dates_in_figures_and_in_the_republican_calendar():
    assert [date for date, _ in down(INDEX, "date", "1/11/1886", "18 brumaire an 8")] == [
        "1886-11-01",
        "1799-11-09",
    ]


@pytest.mark.parametrize(
    "row",
    ["Roy/Paul/89/Italie//M/ch//maçon//12", "Roy/Paul/89/Italie/M/ch//maçon/12"],
)
def test_a_typists_extra_or_missing_cell_shifts_nothing(row):
    cells = in_columns(row.split("/"), CENSUS)
    assert (cells["marital_status"], cells["relation"], cells["birth_place"]) == (
        "M",
        "ch",
        "Italie",
    )


def test_rows_make_households_with_roles():
    rows = [
        "Roy/Paul/80/P//M/ch///",
        "d°/Camille/83/P//M/F///",
        "/Jean/09/P///F///",
        "Morel/Anne/99/P///D///",
        "Blanc/Luc/70/P//////",
        "Noir/Anne/60/P//V/ch///",
        "d°/Rose/90/P//M/F///",
    ]
    clerk, households = Clerk(CENSUS, 1926), Households(None, 1926)
    members = [
        households.add(typed_row(clerk, "f", None, number, in_columns(row.split("/"), CENSUS)))
        for number, row in enumerate(rows)
    ]
    assert [(one["rank"], one["role"], one["surname"], one["sex"]) for one in members] == [
        (0, "head", "Roy", "M"),
        (1, "spouse", "Roy", "F"),
        (2, "child", "Roy", "M"),
        (3, "servant", "Morel", "F"),
        (0, None, "Blanc", "M"),
        (0, "head", "Noir", "F"),
        (1, "child", "Noir", "F"),
    ]
    assert len({one["household_id"] for one in members}) == 3


def persons(template, file, **cells):
    act = row_act(typed_row(Clerk(template), file, None, 1, cells), template, None, None)
    return act.type, [(one.role, one.given, one.surname) for one in act.persons]


@pytest.mark.parametrize(
    ("name", "given", "surname"),
    [
        ("Tardy - Jean-Marie", "Jean-Marie", "Tardy"),
        ("Martin Paul Louis", "Paul Louis", "Martin"),
        ("X Le Goff - Yves", "Yves", "Le Goff"),
        ("Le Goff Yves", "Yves", "Le Goff"),
        ("Roux- Anne reconnue Blanc", "Anne", "Roux"),
        ("Roy dit La Pensée - Paul", "Paul", "Roy dit La Pensée"),
        ("Roy Paul dit Lafleur", "Paul", "Roy dit Lafleur"),
        ("Roy Anne dite Marie", "Anne", "Roy"),
    ],
)
def test_an_index_puts_the_surname_first(name, given, surname):
    assert persons(INDEX, "décès.csv", name=name) == ("death", [("subject", given, surname)])


@pytest.mark.parametrize(
    ("name", "role"),
    [("Martin Hansen", "father"), ("Anne Hansen", "mother"), ("X. Hansen", "mother")],
)
def test_a_lone_parent_is_the_mother_unless_named_as_a_man(name, role):
    assert [one[0] for one in persons(DANISH, "f.csv", parents=name)[1]] == [role]


@pytest.mark.parametrize(
    ("surname", "given", "is_person"),
    [("Total", "", False), ("À reporter", "31", False), ("Total", "Paul", True)],
)
def test_a_total_is_no_member_of_a_household(surname, given, is_person):
    row = typed_row(Clerk(CENSUS), "f", None, 1, {"surname": surname, "given": given})
    assert bool(Households(None, 1926).add(row)) == is_person


def test_a_marriage_may_be_listed_under_the_bride():
    assert persons(INDEX, "mariages.csv", name="Roy Anne et Blanc Paul") == (
        "marriage",
        [("bride", "Anne", "Roy"), ("groom", "Paul", "Blanc")],
    )


def test_a_danish_row_names_the_child_and_the_parents():
    parents = "Gaardmand Jens Peter Hansen og Hustru Maren Nielsen, 32 Aar, af Terslev"
    assert persons(DANISH, "f.csv", child="Soren Hansen", parents=parents)[1] == [
        ("subject", "Søren", "Hansen"),
        ("father", "Jens Peter", "Hansen"),
        ("mother", "Maren", "Nielsen"),
    ]


PIECES = [
    *'0123456789 /-."°²٣,\n',
    "1886",
    "00",
    "id",
    "Mai",
    "Xbre",
    "an",
    "ans",
    "et",
    "og",
    "Roy",
]


@for_any(
    st.lists(st.lists(st.sampled_from(PIECES), max_size=6).map("".join), min_size=1, max_size=3)
)
def test_whatever_a_cell_says_is_kept_as_written(texts):
    for template in (CENSUS, INDEX, DANISH):
        clerk, households = Clerk(template, 1926), Households(None, 1926)
        for text in filter(str.strip, texts):
            cells = {column.name: text for column in template.columns}
            row = typed_row(clerk, "mariages", None, 1, cells)
            assert {name: value.written for name, value in row.values.items()} == cells
            if template is CENSUS:
                assert 1786 <= (households.add(row)["birth_year"] or 1900) <= 1926
            elif date := row_act(row, template, None, None).date:
                assert date.iso() == row.get("date" if template is INDEX else "baptism")
