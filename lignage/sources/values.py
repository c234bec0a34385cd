"""Single values as people type them: a name, a type of act, a sex, a date."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, cast

from lignage.records.act import ActType, Sex
from lignage.records.date import PartialDate
from lignage.sources.aside import BadRow, quoted
from lignage.sources.harvest import DateOrder
from lignage.standardize.calendars import exists
from lignage.standardize.dates import parse_date
from lignage.thesaurus.folding import fold

YEARS = range(1000, 2101)

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\0-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u2060\ufeff]")
_FAILED_FORMULA = re.compile(r"#[A-Z/0]{3,}[!?]|NaN|nan")
_TIME = r"(?:[T ]+[0-9]{1,2}[:h][0-9]{2}.*)?"
# Indexers put zeros, crosses or question marks for a day or a month that cannot be read.
_PART = r"([0-9]{1,2}|[xX?_*]{1,2})"
_GAP = r" ?[-/. ] ?"
_YEAR_FIRST = re.compile(rf"([0-9]{{4}})(?:{_GAP}{_PART}(?:{_GAP}{_PART}{_TIME})?)?")
_YEAR_LAST = re.compile(rf"(?:{_PART}{_GAP})?{_PART}{_GAP}([0-9]{{4}}){_TIME}")
_SHORT_YEAR = re.compile(rf"[0-9]{{1,2}}{_GAP}(?:[0-9]{{1,2}}|[^\W\d]{{3,9}}\.?){_GAP}[0-9]{{2}}")


@cache
def vocabulary() -> dict[str, Any]:
    return tomllib.loads((files("lignage.sources") / "vocabulary.toml").read_text("utf-8"))


@cache
def meanings(table: str) -> dict[str, str]:
    """For each folded word of a table of the vocabulary, what it means."""
    listed = vocabulary()[table].items()
    return {fold(word): meaning for meaning, words in listed for word in words.split(",")}


def tidy(text: str) -> str:
    """With composed accents, single spaces and nothing invisible."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def tidy_text(text: str) -> str:
    """The same for a text of several lines, which keeps its lines."""
    return "\n".join(map(tidy, re.split(r"\r\n?|\n", text))).strip("\n")


def is_blank(text: str) -> bool:
    """Whether a cell only says that there is nothing to say."""
    plain = fold(text)
    return not plain or plain in meanings("blank") or bool(_FAILED_FORMULA.fullmatch(text))


def read_type(text: str) -> ActType:
    plain = fold(text)
    found = {meanings("types").get(plain)} - {None} or types_in(text)
    if len(found) != 1:
        raise BadRow(f"the type {quoted(text)} is not birth, marriage, death or other")
    return cast(ActType, found.pop())


def types_in(title: str) -> set[str | None]:
    """The types of act that a title names, such as a sheet's or a file's."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\d", " ", title)
    return {meanings("types").get(word) for word in fold(spaced).split() if len(word) > 2} - {None}


def read_sex(text: str) -> Sex | None:
    meaning = meanings("sexes").get(fold(text))
    if meaning is None and not is_blank(text):
        raise BadRow(f"the sex {quoted(text)} is not M or F")
    return cast(Sex, meaning) if meaning in ("M", "F") else None


def read_yes(text: str) -> bool:
    meaning = "yes" if text in ("+", "†") else meanings("answers").get(fold(text))
    if meaning is None:
        raise BadRow(f"{quoted(text)} is not yes or no")
    return meaning == "yes"


def order_shown(text: str) -> str | None:
    """The order that an all-digit date shows: `dmy`, `mdy`, or `either` if it needs one."""
    found = _YEAR_LAST.fullmatch(text)
    if not found or not found[1]:
        return None
    first, second = _number(found[1]), _number(found[2])
    if first and second:
        if min(first, second) > 12 or max(first, second) > 31 or first == second:
            return None
        return "dmy" if first > 12 else "mdy" if second > 12 else "either"
    return None


@lru_cache(maxsize=1 << 16)
def read_date(text: str, order: DateOrder | None = None) -> PartialDate:
    """A date in digits or words. Raises BadRow rather than guess."""
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(_number, found.groups())
    elif found := _YEAR_LAST.fullmatch(text):
        day, month, year = map(_number, found.groups())
        shown = order or order_shown(text)
        if shown == "either":
            raise BadRow(f"{quoted(text)} may be day/month or month/day; add --dates dmy or mdy")
        if shown == "mdy" and found[1]:
            day, month = month, day
    elif _SHORT_YEAR.fullmatch(text) and not ((date := parse_date(text)) and date.year):
        raise BadRow(f"the date {quoted(text)} does not give its century")
    elif date := parse_date(text):
        return date
    else:
        raise BadRow(f"{quoted(text)} is not a date")
    date = PartialDate(year, month, day if month else None)
    if year not in YEARS or (month or 0) > 12 or not exists(date):
        raise BadRow(f"the date {quoted(text)} does not exist")
    return date


def _number(part: str | None) -> int | None:
    return (int(part) or None) if part and part.isdigit() else None
