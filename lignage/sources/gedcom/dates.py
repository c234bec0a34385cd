"""GEDCOM's dates: their calendars, approximations and ranges."""

import datetime
import re

from lignage.records.date import PartialDate
from lignage.sources.aside import BadRow
from lignage.sources.values import YEARS, read_date
from lignage.standardize.calendars import exists, from_republican

_GREGORIAN = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_REPUBLICAN = (
    *("VEND", "BRUM", "FRIM", "NIVO", "PLUV", "VENT", "GERM"),
    *("FLOR", "PRAI", "MESS", "THER", "FRUC", "COMP"),
)
_ESCAPE = re.compile(r"@#D([A-Z _]+)@")
_DATE = re.compile(
    r"(?:(GREGORIAN|JULIAN|FRENCH_R|HEBREW|ROMAN|UNKNOWN|_\w+) )?"
    r"(?:(?:([0-9]{1,2}) )?([A-Z_]+) )?([0-9]{1,4})(/[0-9]{1,4})?( B\.?C\.?E?\.?)?"
)
_RANGE = re.compile(r"(?:BET|FROM) (.+?) (?:AND|TO) (.+)")


def read_gedcom_date(written: str) -> tuple[PartialDate | None, bool]:
    """As much of the date as is sure, in the Gregorian calendar, and whether that is all of it."""
    text = _ESCAPE.sub(lambda escape: escape[1].replace(" ", "_") + " ", written.upper()[:200])
    text = " ".join(text.partition("(")[0].split())
    word, _, rest = text.partition(" ")
    if word in ("ABT", "ABT.", "CAL", "EST"):
        date = _single(rest)
        return date and PartialDate(date.year), False
    if word == "INT":
        return _single(rest), False
    if ends := _RANGE.fullmatch(text):
        first, last = map(_single, ends.groups())
        if first and last and first.year == last.year:
            return PartialDate(
                first.year, first.month if first.month == last.month else None
            ), False
    if word in ("BEF", "BEF.", "AFT", "AFT.", "BET", "FROM", "TO"):
        return None, False
    date = _single(text)
    return date, date is not None and not _is_foreign(text)


def _is_foreign(text: str) -> bool:
    return "/" in text or text.startswith(("JULIAN", "FRENCH_R"))


def _single(text: str) -> PartialDate | None:
    found = _DATE.fullmatch(text)
    if not found or (not found[1] and found[3] not in (None, *_GREGORIAN, *_REPUBLICAN)):
        # Programs let their users type `24 mars 1871`.
        try:
            typed = read_date(text.lower())
        except BadRow:
            return None
        return typed if typed.year else None
    calendar, name, is_before_christ = found[1], found[3], found[6]
    # 1699/00 is January to March of what is now called 1700.
    day, year = int(found[2] or 0) or None, int(found[4]) + bool(found[5])
    if is_before_christ:
        return None
    if calendar == "FRENCH_R" or name in _REPUBLICAN:
        if name not in _REPUBLICAN:
            return None
        date = from_republican(year, _REPUBLICAN.index(name) + 1, day or 1)
        return date if day or date is None else PartialDate(date.year)
    if calendar not in (None, "GREGORIAN", "JULIAN") or name not in (None, *_GREGORIAN):
        return None
    month = _GREGORIAN.index(name) + 1 if name else None
    if year not in YEARS:
        return None
    if calendar == "JULIAN" and month and day:
        return _from_julian(year, month, day)
    return date if exists(date := PartialDate(year, month, day)) else None


def _from_julian(year: int, month: int, day: int) -> PartialDate | None:
    if not exists(PartialDate(2000 if year % 4 == 0 else 2001, month, day)):
        return None
    # The calendars drift apart by the leap days that the Gregorian one drops.
    century = (year - (month <= 2)) // 100
    date = datetime.date(year, month, 1) + datetime.timedelta(day - 1 + century - century // 4 - 2)
    return PartialDate(date.year, date.month, date.day)
