"""One date, in digits or in words of any known language."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from lignage.records.date import PartialDate
from lignage.standardize.calendars import LAST_REPUBLICAN_YEAR, exists, from_republican
from lignage.standardize.guesses import Phrases
from lignage.standardize.numbers import number_form, read_number, small_numbers, years
from lignage.thesaurus.folding import fold
from lignage.thesaurus.languages import meanings, word_set

REPUBLICAN = 100
"""Added to the number of a Republican month, to tell it from a Gregorian one."""
YEARS = range(1400, 2100)
_ISO = re.compile(r"(\d{4})(?:[-/.](\d\d?)(?:[-/.](\d\d?)(?:[T ]\d\d?:\d\d.*)?)?)?")
_YEAR_LAST = re.compile(r"(?:(\d\d?)[-/. ])?(\d\d?)[-/. ](\d{4})")
_SURE = 0.95
_LONGEST = 40
_BREAK = "|"


@cache
def months() -> Phrases[int]:
    found = {form: int(month) for form, month in meanings("dates", "months").items()}
    for form, month in meanings("dates", "republican_months").items():
        found[form] = REPUBLICAN + int(month)
    return Phrases(found)


def make_date(year: int | None, month: int | None, day: int | None) -> PartialDate | None:
    """The Gregorian date for these parts of either calendar, or None if there is no such day."""
    if month is not None and month > REPUBLICAN:
        if year is None:
            return None
        if year in YEARS:
            found = (make_date(year - gap, month, day) for gap in (1791, 1792))
            return next((when for when in found if when and when.year == year), None)
        when = from_republican(year, month - REPUBLICAN, day or 1)
        # A Republican month lies across two Gregorian ones.
        return when if day or when is None else PartialDate(when.year)
    when = PartialDate(year, month, day)
    return when if (year is None or year in YEARS) and exists(when) else None


@lru_cache(maxsize=1 << 14)
def parse_date(text: str, exact: bool = False) -> PartialDate | None:
    """The date that `text` gives, or None if it is not one date.

    `03/04/1871` is None too: only its neighbours can tell the day from the month. A misspelt
    word is forgiven where there is no doubt of it, unless `exact`.
    """
    text = text.strip()
    if iso := _ISO.fullmatch(text):
        year, month, day = (int(part or 0) or None for part in iso.groups())
        return (
            make_date(year, month, day if month else None) if year and (month or 0) < 13 else None
        )
    if digits := _YEAR_LAST.fullmatch(text):
        first, second, year = (int(part or 0) or None for part in digits.groups())
        orders = [(second, first), (first, second)] if first else [(second, None)]
        found = {make_date(year, month, day) for month, day in orders if month} - {None}
        return found.pop() if len(found) == 1 else None
    words = _words(text)
    if len(words) > _LONGEST:
        return None
    return _read(words, exact=True) or (None if exact else _read(words, exact=False))


def _words(text: str) -> list[str]:
    plain = re.sub(r"\b(7|8|9|10|x) (?=b(?:re|er|ris)\b)", r"\1", fold(text.replace(",", " le ")))
    plain = plain.replace("sans culottide", "sansculottide")
    fillers, joiners = word_set("dates", "fillers"), word_set("numbers", "joiner")
    return [_BREAK if word in fillers else word for word in plain.split() if word not in joiners]


def _read(words: list[str], exact: bool) -> PartialDate | None:
    # `sept` is a number before it is September.
    for at in sorted(range(len(words)), key=lambda at: words[at] == "sept"):
        month = months().values.get(words[at])
        if month is None and not exact and len(words[at]) > 4 and not read_number(words[at]):
            month = _sure(months(), words[at])
        if month and (words[at] != "sept" or any(word[0].isdigit() for word in words)):
            for day, year in _arrangements(words[:at], words[at + 1 :], month > REPUBLICAN):
                if when := _assemble(day, month, year, exact):
                    return when
            return None
    alone = _number(_said(words), years(), exact)
    return PartialDate(alone) if alone is not None and alone in YEARS else None


def _arrangements(
    before: list[str], after: list[str], republican: bool
) -> Iterator[tuple[list[str], list[str]]]:
    """The ways to share the words round the month between a day and a year."""
    left, right = _said(before), _said(after)
    side = after if right else before
    cuts = [] if left and right else range(1, len(side))
    halves = [(side[cut] == _BREAK, _said(side[:cut]), _said(side[cut:])) for cut in cuts]
    splits = [
        (marked, (head, tail) if right else (tail, head))
        for marked, head, tail in halves
        if head and tail
    ]
    # `mil huit cent vingt, le huit mai` is not May 1828.
    yield from (split for marked, split in splits if marked)
    yield left, right
    if not republican:
        yield right, left
    yield from (split for marked, split in splits if not marked)


def _said(words: list[str]) -> list[str]:
    return [word for word in words if word != _BREAK]


def _assemble(day: list[str], month: int, year: list[str], exact: bool) -> PartialDate | None:
    day_number = _number(day, small_numbers(31), exact)
    spelled = small_numbers(LAST_REPUBLICAN_YEAR) if month > REPUBLICAN else years()
    year_number = _number(year, spelled, exact)
    if (day and not day_number) or (year and not year_number) or not (day or year):
        return None
    return make_date(year_number, month, day_number)


def _number(words: list[str], phrases: Phrases[int], exact: bool) -> int | None:
    if len(words) > 1 and words[0].isdigit() and words[1][0].isdigit():
        return None
    text = "".join(words)
    number = read_number(text)
    if number or exact or not text.isalpha():
        return number
    return _sure(phrases, number_form(text))


def _sure(phrases: Phrases[int], form: str) -> int | None:
    found = phrases.guesses(form)
    return found[0].value if found and found[0].chance >= _SURE else None
