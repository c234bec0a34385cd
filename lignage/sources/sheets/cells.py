"""Dates and ages in the cells of a sheet, some of which only their whole column explains."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from lignage.records.date import PartialDate
from lignage.records.errors import LignageError
from lignage.sources.aside import BadRow, quoted
from lignage.sources.harvest import DateOrder
from lignage.sources.values import YEARS, order_shown, read_date
from lignage.standardize.ages import parse_age
from lignage.thesaurus.folding import fold
from lignage.thesaurus.languages import meanings, word_set

_SERIAL = re.compile(r"-[0-9]{1,6}(?:[.,][0-9]+)?|[0-9]{5}[.,][0-9]+|[0-9]{1,8}(?:[.,]0)?")
_YEAR = re.compile(r"\b[12][0-9]{3}\b")
_DAY_ZERO = datetime.date(1899, 12, 30)
# Excel counts a 29 February 1900 and LibreOffice does not, so they differ by a day until then.
_FIRST_SURE_SERIAL = 61
_LAST_SERIAL = 73_000
_EARLY_SERIAL = 7_000
"""Until 1919. A sheet with such serials may have others that look like years."""
# The start of a date whose end is torn off, as in `1847-03-[torn]`.
_LEGIBLE_START = re.compile(r"([0-9]{4}(?:-[0-9]{2}(?![0-9]))?)-[0-9]?[^0-9].*")
_SLIPS = 0.05
"""Dates against a file's order are slips of the keyboard while they are at most this share."""


@dataclass(frozen=True, slots=True)
class DateStyle:
    order: DateOrder | None = None
    serials: bool = False
    """Whether the sheet has serials from the years when they had four digits."""
    years: frozenset[int] = frozenset()
    """Those of its dates that are written out."""


def date_style(cells: Iterable[tuple[int, str]], order: DateOrder | None, name: str) -> DateStyle:
    """How a sheet writes its dates, from all its date cells and their rows."""
    shown: Counter[str | None] = Counter()
    years: set[int] = set()
    examples: dict[str | None, str] = {}
    for row, cell in cells:
        if (number := _serial(cell)) is None:
            sign = order_shown(cell)
            years.update(map(int, _YEAR.findall(cell)))
        elif number in YEARS:
            sign = "year"
        else:
            sign = "serial" if _FIRST_SURE_SERIAL <= number <= _EARLY_SERIAL else None
        shown[sign] += 1
        examples.setdefault(sign, f"{cell} (row {row})")
    style = DateStyle(order, shown["serial"] > shown["year"] / 4, frozenset(years))
    if order or not (shown["either"] or (shown["dmy"] and shown["mdy"])):
        return style
    fewer, more = sorted(("dmy", "mdy"), key=shown.__getitem__)
    if not shown[more]:
        doubt = f"cannot tell whether {examples['either']} is day/month or month/day; "
        doubt += "no day above 12 settles it"
    elif shown[fewer] > _SLIPS * shown[more]:
        doubt = f"has dates in both orders, such as {examples['dmy']} and {examples['mdy']}"
    else:
        return replace(style, order="dmy" if more == "dmy" else "mdy")
    raise LignageError(f"{name}: {doubt}.\nAdd --dates dmy or --dates mdy.")


def order_stated(headers: Iterable[str]) -> DateOrder | None:
    """The order that a header such as `Date (JJ/MM/AAAA)` gives."""
    found = {
        match[1] == "mm"
        for header in headers
        if (match := re.search(r"\b(jj|dd|mm) (?:jj|dd|mm) (?:aaaa|yyyy)\b", fold(header)))
    }
    return ("mdy" if found.pop() else "dmy") if len(found) == 1 else None


def read_cell_date(cell: str, style: DateStyle) -> tuple[PartialDate, bool]:
    """The date, and whether it is all that the cell says."""
    number = _serial(cell)
    if number is not None:
        is_year = number in YEARS and _is_year(number, style)
        return PartialDate(number) if is_year else _from_number(number, cell), True
    try:
        return read_date(cell, style.order), True
    except BadRow:
        plain = re.sub(r'[\[\]"]|(?<=[0-9]{2})\?', "", cell)
        if start := _LEGIBLE_START.fullmatch(plain):
            return read_date(start[1]), False
        if plain == cell:
            raise
        return read_date(plain, style.order), False


def read_age(cell: str) -> float:
    if re.fullmatch(r"[0-9][.,][0-9]+[eE][-+]0[0-9]", cell):
        cell = f"{float(cell.replace(',', '.')):f}"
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


def _is_year(number: int, style: DateStyle) -> bool:
    """1871 is also a day of 1905, as spreadsheets count. The sheet's other dates tell which."""
    as_year, as_serial = (
        not style.years.isdisjoint(range(year - 5, year + 6))
        for year in (number, (_DAY_ZERO + datetime.timedelta(number)).year)
    )
    if style.serials and as_year:
        raise BadRow(f"{number} may be a year or a spreadsheet serial; a year is {number}-00-00")
    return not style.serials and (as_year or not as_serial or number >= min(style.years))


def _from_number(number: int, cell: str) -> PartialDate:
    if number // 10_000 in YEARS:
        return read_date(f"{cell[:4]}-{cell[4:6]}-{cell[6:8]}")
    if 0 <= number < _FIRST_SURE_SERIAL or not -300_000 < number <= _LAST_SERIAL:
        raise BadRow(f"the number {cell} is not a date that can be trusted; write it out")
    day = _DAY_ZERO + datetime.timedelta(days=number)
    return PartialDate(day.year, day.month, day.day)
