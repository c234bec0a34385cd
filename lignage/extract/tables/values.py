"""What the cells of a table mean: ditto marks, abbreviations, short years and years left out."""

import re
from collections.abc import Mapping
from dataclasses import replace

from lignage.extract.tables.lexicons import built_in, key_of
from lignage.extract.tables.template import Column, Template
from lignage.records.date import PartialDate
from lignage.records.table import Value
from lignage.standardize.dates import make_date, parse_date

_AGE = re.compile(r"\W*(\d{1,3}) ?(ans?|mois|jours?|semaines?)\W*", re.IGNORECASE)
_YEAR_LAST = re.compile(r"\W*(?:(?:\d\d?|\d\d? ans)\W+){1,2}(\d\d|1[6-9]\d\d)\W*")
"""Some agents put the month, the day or the age before a year of birth."""
_ISO = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?")
_IN_FIGURES = re.compile(r"\W*(\d\d?)\W+(\d\d?)(?:\W+(\d{2,4}))?\W*")
_WHOLE_YEAR = re.compile(r"(?<!\d)(?:1[5-9]|20)\d\d(?!\d)")
_OLDEST = 110


def is_free_form(text: str, column: Column) -> bool:
    """Whether a text that the column's grammar would refuse is plain all the same."""
    return column.kind == "year" and bool(_AGE.fullmatch(text) or _YEAR_LAST.fullmatch(text))


def lone_year(text: str) -> int | None:
    """The year, if the text is no more than a heading such as `Année 1903`."""
    found = re.fullmatch(r"(?:an|annee|aar|anno)?((?:1[5-9]|20)\d\d)", key_of(text))
    return int(found[1]) if found else None


class Clerk:
    """Goes down a table, and remembers what later cells may refer to.

    `year` is that of the register, if the user gave it.
    """

    def __init__(self, template: Template, year: int | None = None) -> None:
        self.template, self.year = template, year
        self._above: dict[str, Value] = {}
        self._dates: dict[str, PartialDate] = {}

    def see_heading(self, column: Column, text: str) -> None:
        """A year at the head of a column holds for the dates under it."""
        if len(years := _WHOLE_YEAR.findall(text)) == 1:
            self._dates[column.name] = PartialDate(int(years[0]))

    def row(self, cells: Mapping[str, Value]) -> dict[str, Value]:
        """The cells with their standard values."""
        values = {}
        for column in self.template.columns:
            cell, above = cells.get(column.name), self._above.get(column.name)
            if cell is not None and cell.written.strip():
                values[column.name] = self._above[column.name] = self.value(column, cell)
            elif column.carry and above and above.standard:
                values[column.name] = Value("", above.standard, "carried", above.confidence)
        return values

    def value(self, column: Column, cell: Value) -> Value:
        text = " ".join(cell.written.split())
        if column.ditto and self._is_ditto(column, text):
            above = self._above.get(column.name, Value())
            rule = "ditto" if above.standard else "unresolved"
            return replace(cell, standard=above.standard, rule=rule)
        # Words above or below the line amend the cell; the whole is tried first.
        lines = [line.strip() for line in cell.written.split("\n") if line.strip()]
        for tried in dict.fromkeys([text, *lines]):
            if found := self._standard(column, tried):
                return replace(cell, standard=found[0], rule=found[1])
        is_worded = column.several or column.words in ("place", "given", "surname", "occupation")
        return replace(
            cell, standard=text if is_worded and not column.has_figures else None, rule="rejected"
        )

    def _is_ditto(self, column: Column, text: str) -> bool:
        key, grammar = key_of(text), self.template.grammar(column)
        if grammar and grammar.parts(key) is not None and "°" not in text:
            return False
        is_stroke = not key and bool(text.strip(" .?"))
        return is_stroke or key == "d" or key in self.template.lexicon("ditto").meanings

    def _standard(self, column: Column, text: str) -> tuple[str | None, str | None] | None:
        """The value and its rule, or None if the text is not one that the column may hold."""
        key, grammar = key_of(text), self.template.grammar(column)
        if column.kind == "year":
            return self._year(text)
        if column.kind in ("date", "danish-date"):
            return self._date(column, text)
        if grammar is None:
            plain = text.replace("^", "").strip(" ,;:-")
            return (plain[:1].upper() + plain[1:] if column.kind != "text" else plain) or None, None
        if grammar.parts(key) is None:
            return None
        if column.grammar or not column.words:
            return key if column.kind == "number" else text, None
        meanings = [listed.meanings[word] for word, listed in grammar.words(key)]
        if any(len(some) > 1 for some in meanings):
            return text, "ambiguous"
        standard = " ".join(some[0] for some in meanings)
        if column.several and len(meanings) > 1 and len(meanings) > len(re.split("[ -]+", text)):
            standard = text  # Rosemonde is not Rose Monde.
        return standard, None if key_of(standard) == key else "abbreviation"

    def _year(self, text: str) -> tuple[str | None, str | None] | None:
        """A year of birth, which cannot follow the register's."""
        latest = self.year or self.template.settings.latest_year
        if (age := _AGE.fullmatch(text)) and int(age[1]) <= _OLDEST:
            years = (
                int(age[1])
                if age[2].lower().startswith("an")
                else int(age[1]) // 12 * (age[2] == "mois")
            )
            return (str(self.year - years), "age") if self.year else (None, "unresolved")
        digits = last[1] if (last := _YEAR_LAST.fullmatch(text)) else key_of(text)
        if not re.fullmatch(r"[0-9]{2,4}", digits):
            return None
        if len(digits) == 4:
            plausible = (
                latest - _OLDEST - 30 <= int(digits) <= latest if latest else digits[0] in "12"
            )
            return (digits, None) if plausible else None
        if not latest:
            return None, "unresolved"
        year = latest - (latest - int(digits)) % 10 ** len(digits)
        return (str(year), "century") if year >= latest - _OLDEST - 30 else None

    def _date(self, column: Column, text: str) -> tuple[str | None, str | None] | None:
        parts = self._date_parts(column, text)
        if parts is None:
            whole = parse_date(text, exact=True)
            return (whole.iso(), None) if whole and whole.year else None
        above = self._dates.get(column.name, PartialDate())
        day, month, year = parts
        rule = "ditto" if '"' in parts else None
        number = int(year) if year and year != '"' else above.year or self.year
        if year and year != '"' and len(year) < 4:
            near, period = above.year or self.year, 10 ** len(year)
            if len(year) == 3:
                number = 1000 + int(year)
            else:
                number = near and near + (int(year) - near + period // 2) % period - period // 2
            rule = "century"
        elif not year:
            rule = "year-above"
        date = make_date(
            number,
            above.month if month == '"' else int(month) if month else None,
            above.day if day == '"' else int(day) if day else None,
        )
        if date is None:
            return None
        self._dates[column.name] = date
        is_whole = date.year and (month != '"' or date.month) and (day != '"' or date.day)
        return date.iso(), rule if is_whole else "unresolved"

    def _date_parts(self, column: Column, text: str) -> tuple[str, str, str] | None:
        """The day, the month and the year: each in figures, a ditto mark, or empty."""
        if iso := _ISO.fullmatch(text):
            return iso[3] or "", iso[2] or "", iso[1]
        if figures := _IN_FIGURES.fullmatch(text):
            return (figures[1], figures[2], figures[3] or "") if int(figures[2]) < 13 else None
        grammar = self.template.grammar(replace(column, kind="date"))
        groups = grammar.parts(key_of(text)) if grammar else None
        if (
            groups is None
            or groups.get("republican")
            or not (groups.get("month") or groups.get("year"))
        ):
            return None
        months, dittos = self.template.lexicon("month").meanings, built_in("ditto").meanings
        day, month, year = (groups.get(part) or "" for part in ("day", "month", "year"))
        parts = [
            '"' if part in dittos else part for part in (day, months.get(month, [month])[0], year)
        ]
        if not all(part in ('"', "") or part.isdecimal() for part in parts):
            return None
        return parts[0], parts[1], parts[2]
