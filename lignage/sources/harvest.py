"""What a reader of typed files is told, and where it puts what it finds."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import pyarrow as pa

from lignage.records.errors import LignageError
from lignage.records.staged import NESTED_ACTS, Entry, tabulate
from lignage.sources import limits
from lignage.sources.aside import BadRow, SetAside

DateOrder = Literal["dmy", "mdy"]

HOPELESS = 10_000
"""A file is refused when this many rows are bad and they are most of those read so far."""
_MOST_REMARKS = 200
_BATCH = 10_000


@dataclass(frozen=True, slots=True)
class Options:
    """What the user says about their files."""

    place: str | None = None
    year: int | None = None
    dates: DateOrder | None = None
    encoding: str | None = None
    mappings: tuple[Path, ...] = ()
    drafts: Path | None = None
    """The folder where draft mappings are written; none are without it."""


class NotActs(LignageError):
    """The file holds no acts at all. In a folder, it is a stray and not a mistake."""


@dataclass(slots=True)
class Harvest:
    """The acts of one file, with the rows set aside and what its user should be told."""

    source: str
    options: Options = field(default_factory=Options)
    advance: Callable[[int, int], None] = lambda done, total: None
    """Told how much of the file has been read."""
    opening: Callable[[str], float] = lambda text: 0.0
    """From 0 to 1, how much a text looks like the start of an act."""
    named: bool = True
    """Whether the user named the file itself, rather than its folder."""
    texts: list[Entry] = field(default_factory=list)
    """Acts that have yet to be understood."""
    set_aside: list[SetAside] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    rows: list[pa.Table] = field(default_factory=list)
    """For a tabular register: its STAGED_ROWS, and below, its STAGED_MEMBERS."""
    members: list[pa.Table] = field(default_factory=list)
    count: int = 0
    _entries: list[Entry] = field(default_factory=list)
    _tables: list[pa.Table] = field(default_factory=list)

    def add(self, entry: Entry) -> None:
        """Take an act, or raise BadRow if it is beyond the limits."""
        act = entry.act
        if len(act.text or "") > limits.ACT_CHARACTERS:
            raise BadRow(f"its text is over the limit of {limits.ACT_CHARACTERS:,} characters")
        if len(act.persons) > limits.PERSONS:
            raise BadRow(f"it names more than the limit of {limits.PERSONS:,} persons")
        for person in act.persons:
            if max(len(person.given or ""), len(person.surname or "")) > limits.NAME_CHARACTERS:
                raise BadRow(f"a name is over the limit of {limits.NAME_CHARACTERS:,} characters")
        place, year = act.place or self.options.place, act.year or self.options.year
        if (place, year) != (act.place, act.year):
            entry = replace(entry, act=replace(act, place=place, year=year))
        self.count += 1
        if act.text and not act.persons:
            self.texts.append(entry)
        else:
            self.keep(entry)

    def keep(self, entry: Entry) -> None:
        """Take an act as it stands."""
        self._entries.append(entry)
        if len(self._entries) >= _BATCH:
            self._flush()

    def add_table(self, acts: pa.Table) -> None:
        """Take NESTED_ACTS that are already checked."""
        for column, hint in (("place", self.options.place), ("year_hint", self.options.year)):
            if hint is not None:
                index = acts.schema.get_field_index(column)
                acts = acts.set_column(index, column, acts[column].fill_null(hint))
        self.count += len(acts)
        self._tables.append(acts)

    def reject(self, row: int, reason: object, content: str, sheet: str | None = None) -> None:
        reason, content = (
            text.encode("utf-8", "backslashreplace").decode() for text in (str(reason), content)
        )
        self.set_aside.append(SetAside(self.source, reason, sheet=sheet, row=row, content=content))
        if len(self.set_aside) >= max(HOPELESS, self.count):
            raise self._hopeless()

    def remark(self, text: str, sheet: str | None = None) -> None:
        if len(self.remarks) < _MOST_REMARKS:
            self.remarks.append(f"{self.name(sheet)}: {text}")
        elif len(self.remarks) == _MOST_REMARKS:
            self.remarks.append(f"{self.source}: further remarks are left out.")

    def name(self, sheet: str | None = None) -> str:
        return f"{self.source}, sheet {sheet}" if sheet else self.source

    def check(self) -> None:
        """Refuse a file that gave nothing."""
        if not self.count and self.set_aside:
            raise self._hopeless()
        if not self.count:
            raise NotActs(f"{self.source}: holds no act. Check that it is the right file.")

    def table(self) -> pa.Table:
        self._flush()
        return pa.concat_tables(self._tables) if self._tables else NESTED_ACTS.empty_table()

    def _flush(self) -> None:
        if self._entries:
            self._tables.append(tabulate(self._entries))
            self._entries.clear()

    def _hopeless(self) -> LignageError:
        share = "most of its rows cannot" if self.count else "none of its rows can"
        return LignageError(
            f"{self.source}: {share} be read. Mend them, starting with this one:\n"
            f"{self.set_aside[0]}"
        )
