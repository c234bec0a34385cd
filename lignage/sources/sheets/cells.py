"""Dates and ages in the cells of a sheet, some of which only their whole column explains."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from lignage.records.date import PartialDate
from lignage.records.errors import LignageError
from lignage.sources.aside import BadRow, quoted
from lignage.sources.harvest import DateOrder
from lignage.sources.values import YEARS, order_shown, read_date
from lignage.standardize.ages import parse_age
from lignage.thesaurus.folding import fold
from lignage.thesaurus.languages import meanings, word_set

_SERIAL = re.compile(r"-[0-9]{1,6}(?:[.,][0-9]+)?|[0-9]{5}[.,][0-9]+|[0-9]{1,8}(?:[.,]0)?")
_DAY_ZERO = datetime.date(1899, 12, 30)
# Excel counts a 29 February 1900 and LibreOffice does not, so they differ by a day until then.
_FIRST_SURE_SERIAL = 61
_LAST_SERIAL = 73_000
# The start of a date whose end is torn off, as in `1847-03-[torn]`.
_LEGIBLE_START = re.compile(r"([0-9]{4}(?:-[0-9]{2}(?![0-9]))?)-[0-9]?[^0-9].*")
_SLIPS = 0.05
"""Dates against a file's order are slips of the keyboard while they are at most this share."""


@dataclass(frozen=True, slots=True)
class DateStyle:
    order: DateOrder | None = None
    serials: bool = False
    """Whether 1871 is a day of 1905, as spreadsheets count them, and not a year."""


def date_style(cells: Iterable[tuple[int, str]], order: DateOrder | None, name: str) -> DateStyle:
    """How a sheet writes its dates, from all its date cells and their rows."""
    shown: Counter[str | None] = Counter()
    examples: dict[str | None, str] = {}
    for row, cell in cells:
        if (number := _serial(cell)) is None:
            sign = order_shown(cell)
        elif number in YEARS:
            sign = "year"
        else:
            sign = "serial" if _FIRST_SURE_SERIAL <= abs(number) <= _LAST_SERIAL else None
        shown[sign] += 1
        examples.setdefault(sign, f"{cell} (row {row})")
    serials = shown["serial"] > 0 and shown["year"] > 0
    if serials and shown["serial"] < shown["year"] / 4:
        serials = False
    if order or not (shown["either"] or (shown["dmy"] and shown["mdy"])):
        return DateStyle(order, serials)
    fewer, more = sorted(("dmy", "mdy"), key=shown.__getitem__)
    if not shown[more]:
        doubt = f"cannot tell whether {examples['either']} is day/month or month/day; "
        doubt += "no day above 12 settles it"
    elif shown[fewer] > _SLIPS * shown[more]:
        doubt = f"has dates in both orders, such as {examples['dmy']} and {examples['mdy']}"
    else:
        return DateStyle("dmy" if more == "dmy" else "mdy", serials)
    raise LignageError(f"{name}: {doubt}.\nAdd --dates dmy or --dates mdy.")


def read_cell_date(cell: str, style: DateStyle) -> tuple[PartialDate, bool]:
    """The date, and whether it is all that the cell says."""
    number = _serial(cell)
    if number is not None and (style.serials or number not in YEARS):
        return _from_number(number, cell), True
    if number is not None:
        return PartialDate(number), True
    try:
        return read_date(cell, style.order), True
    except BadRow:
        plain = re.sub(r'[\[\]"]', "", cell)
        if start := _LEGIBLE_START.fullmatch(plain):
            return read_date(start[1]), False
        if plain == cell:
            raise
        return read_date(plain, style.order), False


def read_age(cell: str) -> float:
    # An age such as `9 meses` must not pass for nine years because its unit is unknown.
    after = re.findall(r"\d ?([^\W\d]+)", fold(cell))
    known = meanings("ages", "units").keys() | word_set("ages", "half") | _AROUND_AGES
    age = parse_age(cell) if len(cell) < 200 and known >= set(after) else None
    if age is None:
        raise BadRow(f"{quoted(cell)} is not an age")
    return age


_AROUND_AGES = {"et", "ou", "a", "environ", "env", "and", "or", "to"}


def translated(cell: str, words: Mapping[str, str]) -> str:
    if not words:
        return cell
    if fold(cell) in words:
        return words[fold(cell)]
    return re.sub(r"[^\W\d]+", lambda word: words.get(fold(word[0]), word[0]), cell)


def _serial(cell: str) -> int | None:
    """The whole part of a number; what follows it in a serial is the time of day."""
    return int(float(cell.replace(",", ".")) // 1) if _SERIAL.fullmatch(cell) else None


def _from_number(number: int, cell: str) -> PartialDate:
    if number // 10_000 in YEARS:
        return read_date(f"{cell[:4]}-{cell[4:6]}-{cell[6:8]}")
    if 0 <= number < _FIRST_SURE_SERIAL or not -300_000 < number <= _LAST_SERIAL:
        raise BadRow(f"the number {cell} is not a date that can be trusted; write it out")
    day = _DAY_ZERO + datetime.timedelta(days=number)
    return PartialDate(day.year, day.month, day.day)
