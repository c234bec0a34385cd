"""Drawn tables, read by the shipped models."""

import numpy as np
import pytest
from rapidfuzz import fuzz

from lignage.demo.pages import draw_page
from lignage.extract.tables.date_cells import YEARS, best_dates
from lignage.extract.tables.reader import read_table
from lignage.extract.tables.rows import PageRows
from lignage.extract.tables.template import load_template
from tests.ruled import INDEX, census_rows, index_rows, picture
from tests.standins import baptism


def rows_of(grey, template, year=None):
    page = read_table(grey, "page.png", load_template(template))
    return list(PageRows(False, year).of(page))


@pytest.mark.parametrize(
    "sheet", [{"degrees": 2.5, "stray": 1}, {"rules": 0.12}, {"rules": 0, "degrees": -1}]
)
def test_a_census_is_read_cell_by_cell_with_firm_faint_or_no_rules(sheet):
    rows = rows_of(
        picture("paris-census", census_rows(), width=2000, **sheet), "paris-census", 1926
    )
    assert [row.get("given") for row in rows] == [
        row["given"].replace("Em", "Ém") for row in census_rows()
    ]
    assert [row.get("birth_year") for row in rows[:4]] == ["1878", "1882", "1905", "1909"]
    assert [row.get("relation") for row in rows[:5]] == ["head", "spouse", "child", "child", "head"]
    assert (rows[3].get("surname"), rows[3].get("birth_place")) == (rows[0].get("surname"), "Paris")


def test_two_tables_side_by_side_are_read_in_turn_even_lying_on_their_side():
    halves = [
        picture("decennial-index", index_rows(some), width=750) for some in (INDEX, INDEX[::-1])
    ]
    rows = rows_of(np.ascontiguousarray(np.rot90(np.hstack(halves))), "decennial-index")
    assert [row.number for row in rows] == list(range(1, 13))
    assert [row.get("date") for row in rows[4:8]] == [
        "1903-10-15",
        "1908-07-30",
        "1908-07-30",
        "1903-10-15",
    ]


def test_a_year_written_once_holds_for_the_dates_under_it():
    entries = [("", "1904"), *((name, date[:-5]) for name, date in INDEX)]
    grey = picture("decennial-index", index_rows(entries), width=750, title="Table des mariages")
    rows = rows_of(grey, "decennial-index")
    assert [row.get("date") for row in rows[:2]] == ["1904-03-07", "1904-09-22"]
    assert (len(rows), rows[0].stated) == (6, {"type": "marriage"})


def test_a_name_that_strays_over_the_rule_stays_in_its_cell():
    name = "Marchand - Marguerite Antoinette Henriette Josephine"
    entries = [*INDEX[:3], (name, ""), *INDEX[3:]]
    row = rows_of(picture("decennial-index", index_rows(entries), width=500), "decennial-index")[3]
    assert fuzz.ratio(row.get("name"), name) > 85
    assert "date" not in row.values


@pytest.mark.parametrize("rules", [0.8, 0])
def test_rows_of_several_lines_are_parted_by_rules_or_by_their_numbers(rules):
    entries = [
        {"number": str(n), "date": f"1936 {day} Marts", "child": child, "parents": parents}
        | {
            "birth_place": "Terslev",
            "baptism": "8 April 1936",
            "godparents": "Karen Holm, Ole Lund",
        }
        for n, day, child, parents in (
            (12, 12, "Niels Hansen", "Husmand Jens Hansen og Hustru Maren Nielsen"),
            (13, 21, "Karl Larsen", "Smed Peter Larsen og Hustru Anna Marie Olsen"),
            (14, 28, "Hans Madsen", "Murer Otto Madsen og Hustru Ellen Poulsen"),
        )
    ]
    rows = rows_of(
        picture("danish-births", entries, width=1900, lines=3, rules=rules), "danish-births"
    )
    assert [row.get("child") for row in rows] == ["Niels Hansen", "Karl Larsen", "Hans Madsen"]
    assert fuzz.ratio(rows[1].get("parents"), entries[1]["parents"]) > 85
    assert [len(row.values["date"].alternatives) for row in rows] == [5, 5, 5]
    assert rows[0].get("date") == "1936-03-12"


@pytest.mark.parametrize("template", ["paris-census", "decennial-index", "danish-births"])
def test_running_text_and_a_blank_leaf_are_no_tables(template):
    prose, _ = draw_page([(f"B. {n} Gagnon", " ".join(baptism(n))) for n in range(3)])
    for grey in (prose, np.full((900, 700), 220, np.uint8), np.zeros((2, 2), np.uint8)):
        assert read_table(grey, "page.png", load_template(template)) is None


def test_the_best_dates_are_days_of_the_calendar():
    days, months, years = np.zeros(31), np.zeros(12), np.zeros(len(YEARS))
    days[[27, 28, 29]], months[1], years[[YEARS.index(1900), YEARS.index(1904)]] = (
        (0.1, 0.3, 0.6),
        1,
        0.5,
    )
    dates = best_dates([days, months, years], 3)
    assert [date.iso() for date, _ in dates] == ["1904-02-29", "1900-02-28", "1904-02-28"]
    assert [chance for _, chance in dates] == pytest.approx([0.6, 0.2, 0.2])
