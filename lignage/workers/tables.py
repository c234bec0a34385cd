"""Rows of tables on their way to the database, with the acts and the households that they make."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from lignage.extract.tables.entries import row_act
from lignage.extract.tables.households import Households
from lignage.extract.tables.rows import PageRows, in_columns, typed_row
from lignage.extract.tables.template import Template, template_of
from lignage.extract.tables.values import Clerk
from lignage.records.page import Page
from lignage.records.staged import Entry
from lignage.records.table import STAGED_MEMBERS, STAGED_ROWS, TableRow
from lignage.sources.copied_rows import copied_rows, follows
from lignage.sources.harvest import Harvest
from lignage.sources.source import Kind
from lignage.thesaurus.folding import squeeze

_BATCH = 10_000


class Tabulation:
    """Adds the rows of one file, or of one register's pages, to its harvest."""

    def __init__(self, harvest: Harvest, place: str | None, year: int | None, loose: bool = False):
        self._harvest, self._place, self._year, self._loose = harvest, place, year, loose
        self.households = Households(place, year)
        self._pages = PageRows(loose, year)
        self._rows: list[dict[str, Any]] = []
        self._members: list[dict[str, Any]] = []
        self._assumed: str | None = None

    def add_page(self, page: Page) -> None:
        if self._loose:
            self.households.close()
        for row in self._pages.of(page):
            self.add(row, template_of(page.template or ""))

    def add(self, row: TableRow, template: Template) -> None:
        settings, act = template.settings, None
        if settings.rows == "acts":
            act = row_act(row, template, self._place, self._year)
            self._harvest.keep(Entry(act, row.number, row.sheet))
            if "type" in template.titles and "type" not in row.stated:
                self._assumed = settings.type
        elif settings.rows == "census" and (member := self.households.add(row)):
            self._members.append(member)
        values = row.values.items()
        self._rows.append(
            {
                "row_id": row.row_id,
                "input": self._harvest.source,
                "position": self._harvest.count,
                "source": row.source,
                "frame": row.frame,
                "sheet": row.sheet,
                "row": row.number,
                "template": settings.name,
                "origin": row.origin,
                "written": [(name, value.written) for name, value in values],
                "standard": [(name, value.standard) for name, value in values],
                "rules": [(name, value.rule) for name, value in values if value.rule],
                "act": act and act.id,
            }
        )
        self._harvest.count += 1
        if len(self._rows) >= _BATCH:
            self._flush()

    def finish(self) -> None:
        self._flush()
        if self._assumed:
            self._harvest.remark(
                f"some rows have no title to say what acts they list, and are taken for "
                f"{self._assumed}s. Otherwise, give a template with another `type`."
            )
        if self._harvest.members and not self._year:
            self._harvest.remark("the year of the census is not known. --year gives it.")

    def _flush(self) -> None:
        for rows, schema, tables in (
            (self._rows, STAGED_ROWS, self._harvest.rows),
            (self._members, STAGED_MEMBERS, self._harvest.members),
        ):
            tables += [pa.Table.from_pylist(rows, schema)] if rows else []
            rows.clear()


def typed_rows(
    path: Path, kind: Kind, template: Template, harvest: Harvest
) -> Iterator[tuple[TableRow, bool]]:
    """Each row of a typed table, and whether it follows the last. None for another kind of file."""
    headers = {
        squeeze(column.heading): column.name for column in template.columns if column.heading
    }
    headers |= {squeeze(column.name): column.name for column in template.columns}
    wanted = len(template.settings.transcribed)
    clerk, page, lost = None, None, 0
    for row in copied_rows(path, kind, harvest, headers, wanted):
        cells = row.cells if isinstance(row.cells, dict) else in_columns(row.cells, template)
        if cells is None:
            fault = f"it has {len(row.cells)} cells between slashes, and not {wanted}"
            harvest.reject(row.number, fault, row.content)
        elif any(map(str.strip, cells.values())):
            # After a row that was set aside, a ditto mark would repeat the wrong cell.
            goes_on = bool(clerk) and follows(page, row.page) and lost == len(harvest.set_aside)
            clerk = clerk if clerk and goes_on else Clerk(template, harvest.options.year)
            page, lost = row.page, len(harvest.set_aside)
            yield typed_row(clerk, harvest.source, page, row.number, cells), goes_on


def harvest_typed(path: Path, kind: Kind, template: Template, harvest: Harvest) -> bool:
    """Whether the file is a typed table of this template."""
    tabulation = Tabulation(harvest, harvest.options.place, harvest.options.year)
    for row, goes_on in typed_rows(path, kind, template, harvest):
        if not goes_on:
            tabulation.households.close()
        tabulation.add(row, template)
    tabulation.finish()
    return bool(harvest.count or harvest.set_aside)
