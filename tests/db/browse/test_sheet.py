import pytest

from lignage.db.browse.lives import Kin
from lignage.db.browse.sheet import between, read_sheet
from lignage.db.connection import reading
from tests.village import ask, person, village_in


def sheet_of_parents(db, child):
    [(key,)] = ask(db, "SELECT family_id FROM persons WHERE person_id = ?", person(db, child))
    with reading(db) as connection:
        return read_sheet(Kin(connection), key)


def test_a_closed_family_has_its_ages_intervals_and_fertility(tmp_path):
    sheet = sheet_of_parents(village_in(tmp_path), "josephine")
    assert (sheet.husband.at_marriage.years, sheet.wife.at_marriage.years) == (24, 20)
    # She died on the eve of her thirty-fifth birthday.
    assert (sheet.end, sheet.length.years, sheet.wife.at_death.years) == ("1880-08-19", 14, 34)
    assert [(one.mother_age.years, one.interval.months) for one in sheet.children] == [
        (21, 11),
        (23, 28),
    ]
    assert sheet.children[0].at_marriage.years == 25
    assert sheet.fertility[1] == (20, pytest.approx(4.53, abs=0.01), 2)
    assert sheet.fertility[2] == (25, 5, 0)


def test_an_open_family_has_no_fertility_and_twins_no_interval(tmp_path):
    sheet = sheet_of_parents(village_in(tmp_path), "adele")
    assert (sheet.end, sheet.fertility) == (None, [])
    assert [child.twin for child in sheet.children[:4]] == [False, False, False, True]


def test_incomplete_and_impossible_dates():
    assert not between("1840", "1866-02-06").exact
    assert between("1840-02-30", "1866-02-06") is None
    assert between("1866-02-06", "1840-01-01") is None
