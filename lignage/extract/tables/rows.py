"""The rows of a register, from its pages or from a transcription."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

from rapidfuzz import fuzz

from lignage.extract.tables.template import Template, template_of
from lignage.extract.tables.values import Clerk, lone_year
from lignage.records.act import LineRef
from lignage.records.page import Cell, Page
from lignage.records.table import FAULTS, TableRow, Value
from lignage.thesaurus.folding import fold

_TITLE_LIKENESS = 80


class PageRows:
    """Takes a register's pages in order. Unless `loose`, one may refer to the one before."""

    def __init__(self, loose: bool, year: int | None) -> None:
        self._loose, self._year = loose, year
        self._clerk: Clerk | None = None
        self._stated: dict[str, str] = {}

    def of(self, page: Page) -> Iterator[TableRow]:
        if page.template is None:
            return
        template = template_of(page.template)
        stands_alone = self._loose or template.settings.rows == "cell"
        if stands_alone or self._clerk is None or self._clerk.template.definition != page.template:
            self._clerk = Clerk(template, self._year)
            self._stated = _stated(template, PurePath(page.source).parts[-2:])
        clerk = self._clerk
        titles = [line.text for line in page.lines if line.zone == "margin"]
        titles += [_value(page, cell).written for cell in page.cells if not cell.row]
        self._stated = self._stated | _stated(template, titles)
        columns = {column.name: column for column in template.columns}
        dated = [one for one in template.columns if one.kind in ("date", "danish-date")]
        for number, some in itertools.groupby(page.cells, lambda cell: cell.row):
            cells = list(some)
            values = {cell.column: _value(page, cell) for cell in cells}
            [first, *others] = values.values()
            if not number:
                for name, value in values.items():
                    clerk.see_heading(columns[name], value.written)
            elif dated and len(columns) > 1 and not others and lone_year(first.written):
                for column in dated:
                    clerk.see_heading(column, first.written)
            else:
                yield TableRow(
                    page.source,
                    number,
                    {name: _or_best(value) for name, value in clerk.row(values).items()},
                    frame=page.frame,
                    lines=tuple(
                        LineRef(page.source, page.frame, rank)
                        for cell in cells
                        for rank in cell.lines
                    ),
                    stated=self._stated,
                )


def _value(page: Page, cell: Cell) -> Value:
    lines = [page.lines[rank] for rank in cell.lines]
    written = "\n".join(line.text for line in lines)
    alternatives = cell.alternatives if written == cell.free else ()
    return Value(written, None, None, min(line.confidence for line in lines), alternatives)


def _or_best(value: Value) -> Value:
    """With no year above to take, the date model's own guess stands, still flagged."""
    if value.standard is None and value.alternatives:
        return replace(value, standard=value.alternatives[0][0])
    return value


def _stated(template: Template, texts: Sequence[str]) -> dict[str, str]:
    """What these titles, or names of files, say. Nothing where they say two things."""
    words = set(fold(" ".join(texts)).split())
    stated = {}
    for what, meanings in template.titles.items():
        found = [
            meaning
            for meaning, titles in meanings.items()
            if any(
                fuzz.ratio(fold(one), word) > _TITLE_LIKENESS for one in titles for word in words
            )
        ]
        if len(found) == 1:
            stated[what] = found[0]
    return stated


def typed_row(
    clerk: Clerk, source: str, sheet: str | None, number: int, cells: dict[str, str]
) -> TableRow:
    values = clerk.row({name: Value(text) for name, text in cells.items()})
    stated = _stated(clerk.template, [PurePath(source).name, sheet or ""])
    return TableRow(source, number, values, "indexed", sheet=sheet, stated=stated)


def in_columns(cells: Sequence[str], template: Template) -> dict[str, str] | None:
    """A typist's cells by column. With one too many or too few, the grammars say where."""
    names = template.settings.transcribed
    places = range(len(cells) - 1, -1, -1)
    if len(cells) == len(names):
        return dict(zip(names, cells, strict=True))
    if len(cells) == len(names) + 1:
        ways = [
            [*cells[: at - 1], " ".join(cells[at - 1 : at + 1]).strip(), *cells[at + 1 :]]
            for at in places
            if at
        ]
    elif len(cells) == len(names) - 1:
        ways = [[*cells[: at + 1], "", *cells[at + 1 :]] for at in places]
    else:
        return None

    def faults(way: dict[str, str]) -> int:
        values = Clerk(template).row({name: Value(text) for name, text in way.items()})
        return sum(value.rule in FAULTS for value in values.values())

    return min((dict(zip(names, way, strict=True)) for way in ways), key=faults)
