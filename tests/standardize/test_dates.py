from datetime import date, timedelta
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from num2words import num2words

from lignage.records.date import PartialDate
from lignage.standardize.ages import parse_age
from lignage.standardize.calendars import from_republican, to_republican
from lignage.standardize.dates import parse_date

MONTHS = [
    "janvier",
    "février",
    "mars",
    "avril",
    "mai",
    "juin",
    "juillet",
    "août",
    "septembre",
    "octobre",
    "novembre",
    "décembre",
]
DAYS = st.dates(date(1600, 1, 1), date(1950, 12, 31))


@cache
def french(number, to="cardinal"):
    return num2words(number, lang="fr", to=to)


def parts(day):
    return PartialDate(day.year, day.month, day.day)


def test_every_date_from_1600_to_1950_reads_back():
    day = date(1600, 1, 1)
    while day.year <= 1950:
        number = "premier" if day.day == 1 else french(day.day)
        assert parse_date(f"{number} {MONTHS[day.month - 1]} {french(day.year)}") == parts(day)
        day += timedelta(1)


@given(DAYS, st.booleans(), st.booleans())
def test_a_date_reads_back_with_its_year_first(day, ordinal, by_hundreds):
    year = french(day.year).replace("mille", "mil")
    if by_hundreds:
        year = f"{french(day.year // 100)} cent {french(day.year % 100) if day.year % 100 else ''}"
    number = f"{french(day.day, 'ordinal')} jour du mois de" if ordinal else french(day.day)
    assert parse_date(f"L'an {year}, le {number} {MONTHS[day.month - 1]}") == parts(day)


@given(DAYS)
def test_an_english_date_reads_back(day):
    year = num2words(day.year).replace(",", "")
    text = f"the {num2words(day.day, to='ordinal')} day of {day:%B} in the year of our Lord {year}"
    assert parse_date(text) == parts(day)


@given(st.dates(date(1792, 9, 22), date(1805, 12, 31)))
def test_each_republican_day_is_one_gregorian_day(day):
    assert from_republican(*to_republican(day)) == parts(day)


@pytest.mark.parametrize(
    ("text", "iso"),
    [
        ("9 thermidor an II", "1794-07-27"),
        ("dix-huit brumaire an huit de la République", "1799-11-09"),
        ("l'an treize, le onze frimaire", "1804-12-02"),
        ("5 9bre 1874", "1874-11-05"),
        ("1er X^bre 1790", "1790-12-01"),
        ("5 sept. 1800", "1800-09-05"),
        ("sept mai mil sept cent septante-sept", "1777-05-07"),
        ("le sixiesme iour de febvrier mil six cens quatre vingt huict", "1688-02-06"),
        ("trois mars mil huit quatre-vingt-douze", "1892-03-03"),
        ("anno Domini millesimo septingentesimo quinto, die vigesima prima martii", "1705-03-21"),
        ("March 5th, 1874", "1874-03-05"),
        ("25/03/1871", "1871-03-25"),
        ("mars 1874", "1874-03"),
        ("1874", "1874"),
    ],
)
def test_dates_are_read_as_registers_write_them(text, iso):
    assert parse_date(text).iso() == iso


@pytest.mark.parametrize(
    "text", ["", "Marie", "29 février 1800", "1874-13-01", "03/04/1871", "6 complémentaire an II"]
)
def test_what_is_not_one_date_gives_none(text):
    assert parse_date(text) is None


@given(st.text(max_size=40))
def test_any_text_gives_a_possible_value_or_none(text):
    when, age = parse_date(text), parse_age(text)
    assert when is None or when.year or when.month
    assert age is None or 0 <= age < 120


@pytest.mark.parametrize(
    ("text", "years"),
    [
        ("quatre mois et demi", 0.375),
        ("1 an 6 mois", 1.5),
        ("vingt et un ans", 21),
        ("environ quatre-vingt-dix ans", 90),
        ("about forty years", 40),
        ("annorum triginta", 30),
        ("3/12", 0.25),
        ("2,5", 2.5),
        ("quelques instants", 0),
        ("9 meses", None),
        ("majeur", None),
        ("1874", None),
    ],
)
def test_ages_are_in_years(text, years):
    assert parse_age(text) == years


def test_a_misread_age_is_the_nearest_one():
    assert parse_age("quaraute trois ams", misread=True) == 43
    assert parse_age("dix ans et six mois", misread=True) == 10.5
