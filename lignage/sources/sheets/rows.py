"""A row of cells as an act, once it is known what each column holds."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

from lignage.records.act import Act, ActType, Mention, Role
from lignage.records.date import PartialDate
from lignage.sources.aside import BadRow
from lignage.sources.sheets.cells import DateStyle, read_age, read_cell_date, translated
from lignage.sources.sheets.mapping import Mapping
from lignage.sources.sheets.names import name_parts, without_cross
from lignage.sources.sheets.targets import NAME_FIELDS, ROLES, Target
from lignage.sources.values import is_blank, read_date, read_sex, read_yes, tidy, tidy_text
from lignage.thesaurus.folding import fold

T = TypeVar("T")
Cells = dict[str, tuple[str, str]]
"""For each field that is filled, its column's label and its cell."""


@dataclass(slots=True)
class RowReader:
    source: str
    labels: Sequence[str]
    """A distinct name for each column, under which a cell is kept if it goes nowhere else."""
    mapping: Mapping = field(default_factory=Mapping)
    style: DateStyle = field(default_factory=DateStyle)
    unread: Counter[str] = field(default_factory=Counter)
    """For each label, how many cells were kept as written because they could not be read."""
    first_unread: dict[str, str] = field(default_factory=dict)
    _row: int = 0

    def act(
        self, row: int, cells: Sequence[str], targets: Sequence[Target | None], kind: ActType
    ) -> Act:
        self._row = row
        own: Cells = {}
        persons: dict[tuple[str, int], Cells] = {}
        details: dict[str, str] = {}
        for label, target, written in zip(self.labels, targets, cells, strict=False):
            if not written:
                continue
            cell = tidy_text(written) if target and target.field == "text" else tidy(written)
            if target is None or self.is_blank(cell):
                # That a father is `inconnu` is worth keeping; a dash is not.
                if len(fold(cell)) > 3 or (target is None and not is_blank(cell)):
                    details[label] = cell
            elif target.role:
                persons.setdefault((target.role, target.number), {})[target.field] = label, cell
            else:
                own[target.field] = label, cell
        mentions = _by_sex(self._mentions(persons, kind, details))
        text = own.pop("text", ("", ""))[1]
        if not mentions and not text:
            raise BadRow("it names nobody")
        date, event_date = self._dates(own, targets, details)
        own.pop("type", None)
        place = self.mapping.place
        if kind == "birth" and mentions and Target("place") not in targets:
            place = place or mentions[0].details.get("birth_place")
        plain = {name: cell for name, (_, cell) in own.items()}
        return Act(
            id=plain.pop("id", ""),
            source=self.source,
            origin="indexed" if mentions else "transcribed",
            type=kind,
            date=date,
            event_date=event_date,
            place=plain.pop("place", place),
            text=text or None,
            margin=plain.pop("margin", None),
            persons=mentions,
            details=details | _as_details(plain),
        )

    def is_blank(self, cell: str) -> bool:
        return cell not in ("+", "†") and (is_blank(cell) or fold(cell) in self.mapping.blank)

    def _dates(
        self, own: Cells, targets: Sequence[Target | None], details: dict[str, str]
    ) -> tuple[PartialDate | None, PartialDate | None]:
        def read(name: str) -> PartialDate | None:
            if name not in own:
                return None
            label, cell = own.pop(name)
            date, is_whole = read_cell_date(translated(cell, self.mapping.words), self.style)
            details.update({} if is_whole else {label: cell})
            return date

        date = read("date")
        day, month, year = (own.pop(name, ("", ""))[1] for name in ("day", "month", "year"))
        if year and (date is None or date.year is None):
            day, month = (str(date.day or ""), str(date.month)) if date else (day, month)
            date = _from_parts(day, translated(month, self.mapping.words), year)
        if Target("date") not in targets and Target("year") not in targets:
            # With no other column, that of the birth or the death has to date the act.
            event_date = read("event_date")
            return event_date, event_date
        label, cell = own.get("event_date", ("", ""))
        return date, self._or_kept(lambda _: read("event_date"), label, cell, details, label)

    def _mentions(
        self, persons: dict[tuple[str, int], Cells], kind: ActType, details: dict[str, str]
    ) -> tuple[Mention, ...]:
        named = {key for key, cells in persons.items() if cells.keys() & NAME_FIELDS}
        if named and kind in ("birth", "death"):
            # A child who died unnamed is still the subject.
            named.add(("subject", 1))
        for key in persons.keys() - named:
            details.update(persons[key].values())
        surnames = {fold(cells["surname"][1]) for cells in persons.values() if "surname" in cells}
        return tuple(
            self._mention(cast(Role, role), persons.get((role, number), {}), kind, surnames)
            for role, number in sorted(named, key=lambda key: (ROLES.index(key[0]), key[1]))
        )

    def _mention(self, role: Role, cells: Cells, kind: ActType, surnames: set[str]) -> Mention:
        names, crossed = {}, False
        for name in NAME_FIELDS:
            names[name], has_cross = without_cross(cells.pop(name, ("", ""))[1])
            crossed |= has_cross
        given, surname = names["given"] or None, names["surname"] or None
        if given and not surname and "," in given and fold(given.partition(",")[0]) in surnames:
            given, surname = name_parts(given, False)
        if names["name"]:
            first, last = name_parts(names["name"], role == "subject" and kind == "birth")
            given, surname = given or first, surname or last
        if "dit" in cells:
            alias = re.sub(r"(?i)^dite? ", "", cells.pop("dit")[1])
            surname = f"{surname or ''} dit {alias}".strip()
        details: dict[str, str] = {}
        readers: dict[str, Callable[[str], Any]] = {
            "sex": read_sex,
            "age": read_age,
            "deceased": read_yes,
            "birth_date": lambda cell: read_cell_date(cell, self.style)[0].iso(),
        }
        values = {
            name: self._or_kept(read, *cells.pop(name), details, f"{name}_written")
            for name, read in readers.items()
            if name in cells
        }
        plain = {name: cell for name, (_, cell) in cells.items()}
        if birth_date := values.pop("birth_date", None):
            details["birth_date"] = birth_date
        return Mention(
            role=role,
            given=given,
            surname=surname,
            sex=values.get("sex"),
            age=values.get("age"),
            occupation=plain.pop("occupation", None),
            residence=plain.pop("residence", None),
            deceased=crossed or values.get("deceased"),
            details=details | _as_details(plain),
        )

    def _or_kept(
        self, read: Callable[[str], T], label: str, cell: str, details: dict[str, str], key: str
    ) -> T | None:
        """A lesser field that cannot be read does not cost the act: it is kept as written."""
        try:
            return read(translated(cell, self.mapping.words))
        except BadRow as fault:
            details[key] = cell
            self.unread[label] += 1
            self.first_unread.setdefault(label, f"row {self._row}: {fault}")
            return None

    def remarks(self) -> list[str]:
        return [
            f"{label}: {count:,} kept as written among the details, "
            f"first in {self.first_unread[label]}."
            for label, count in self.unread.items()
        ]


def _by_sex(mentions: tuple[Mention, ...]) -> tuple[Mention, ...]:
    """An index of marriages may put either spouse first, and give their sex."""
    sexes = {mention.role: mention.sex for mention in mentions}
    if sexes.get("groom") != "F" or sexes.get("bride") == "F":
        return mentions
    other = {"groom": "bride", "bride": "groom"}
    roles = (other.get(one.role[:5], one.role[:5]) + one.role[5:] for one in mentions)
    return tuple(replace(one, role=cast(Role, next(roles))) for one in mentions)


def _from_parts(day: str, month: str, year: str) -> PartialDate:
    if month.isdigit() or not month:
        return read_date("-".join(filter(None, (year, month, month and day))))
    return read_date(f"{day} {month} {year}".strip())


def _as_details(fields: dict[str, str]) -> dict[str, str]:
    return {name.removeprefix("details."): cell for name, cell in fields.items()}
