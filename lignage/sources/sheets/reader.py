"""Spreadsheets of indexed acts, one act a row."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from lignage.records.act import ActType
from lignage.records.errors import LignageError
from lignage.records.staged import Entry
from lignage.sources import limits
from lignage.sources.aside import BadRow, quoted
from lignage.sources.decoding import lines_of
from lignage.sources.harvest import Harvest, NotActs
from lignage.sources.sheets.cells import date_style, order_stated, translated
from lignage.sources.sheets.delimited import delimited_sheet
from lignage.sources.sheets.layout import Layout, find_layout
from lignage.sources.sheets.mapping import draft, load_mapping
from lignage.sources.sheets.rows import RowReader
from lignage.sources.sheets.sheet import Row, Sheet, too_wide
from lignage.sources.sheets.workbook import workbook_sheets
from lignage.sources.values import read_type, tidy

_TOP = 60
"""The rows among which the headers are looked for."""
_DATES = ("date", "event_date", "birth_date")
_OLD_YEAR = re.compile(r"\b1[5-9][0-9]{2}\b")
_DITTO = {'"', "〃", "idem", "id.", "ditto", "d°"}
_TYPES: tuple[ActType, ...] = ("birth", "marriage", "death")


def read_delimited(path: Path, harvest: Harvest) -> None:
    _read_sheets(path, [delimited_sheet(list(lines_of(path, harvest)), harvest.source)], harvest)


def read_workbook(path: Path, harvest: Harvest) -> None:
    _read_sheets(path, workbook_sheets(path, harvest.source), harvest)


def _read_sheets(path: Path, sheets: list[Sheet], harvest: Harvest) -> None:
    mappings = [load_mapping(mapping) for mapping in harvest.options.mappings]
    readable, unknown, foreign = [], [], []
    for sheet in sheets:
        top = list(islice(sheet.rows(), _TOP))
        allowed = [mapping for mapping in mappings if mapping.is_for(path.name, sheet.name)]
        layout = find_layout(top, allowed, harvest.name(sheet.name))
        if len(layout.headers) > limits.COLUMNS:
            raise too_wide(harvest.name(sheet.name))
        if layout.mapping.skip or not top:
            continue
        kind = layout.act_type(path.name, sheet.name)
        if layout.names_somebody(kind) and (kind or layout.column("type") is not None):
            readable.append((sheet, layout, kind))
        elif layout.mapping.path or _looks_like_acts(top):
            unknown.append((sheet, layout, kind))
        else:
            foreign.append((sheet, layout, kind))
    if not readable and not unknown:
        if not harvest.named:
            raise NotActs(f"{harvest.source}: is a table, but does not seem to be of acts.")
        unknown = foreign
    if unknown:
        raise LignageError("\n".join(_ask(path, *one, harvest) for one in unknown))
    for sheet, _, _ in foreign:
        harvest.remark("passed over, as it does not seem to hold acts.", sheet.name)
    for sheet, layout, kind in readable:
        _read_sheet(sheet, layout, kind, harvest)


def _looks_like_acts(top: Sequence[Row]) -> bool:
    dated = [len(row.cells) >= 3 and any(map(_OLD_YEAR.search, row.cells)) for row in top]
    return sum(dated) >= max(1, len(top) / 3)


def _ask(path: Path, sheet: Sheet, layout: Layout, kind: ActType | None, harvest: Harvest) -> str:
    """Say what is missing, and write a draft mapping unless one is already there to finish."""
    doubt = "whether its acts are births, marriages or deaths"
    doubt = doubt if layout.names_somebody(kind) else "which columns hold the names"
    message = f"{harvest.name(sheet.name)}: cannot tell {doubt}.\n"
    file, folder = layout.mapping.path, harvest.options.drafts
    if file is None and folder is not None:
        stem = re.sub(r"[^\w.-]+", "-", ".".join(filter(None, (path.stem, sheet.name))))
        file = folder / f"{stem[:100]}.mapping.toml"
        rows = [row for row in islice(_body(sheet, layout), _TOP) if not row.fault]
        examples = [
            next(
                (tidy(cell) for row in rows for cell in row.cells[at : at + 1] if cell.strip()), ""
            )
            for at in range(len(layout.headers))
        ]
        text = draft(layout.headers, layout.targets(kind), examples, kind, layout.row, sheet.name)
        try:
            with suppress(FileExistsError), file.open("x", encoding="utf-8") as new:
                new.write(text)
        except OSError:
            file = None
    if file is None:
        return message + "Write a mapping as docs/inputs.md shows, and add --mapping FILE."
    return message + f"Finish the draft {file}, and run again with --mapping {file}"


def _body(sheet: Sheet, layout: Layout) -> Iterator[Row]:
    """The rows under the headers, which are typed again at the top of each printed page."""
    headers: list[str] = []
    for row in sheet.rows():
        if row.number == layout.row:
            headers = row.cells
        elif row.number > layout.row and row.cells != headers:
            yield row


def _read_sheet(sheet: Sheet, layout: Layout, kind: ActType | None, harvest: Harvest) -> None:
    name, mapping, width = harvest.name(sheet.name), layout.mapping, len(layout.headers)
    type_column = layout.column("type")
    dated = {
        at
        for each in (_TYPES if type_column is not None else (kind,))
        for at, target in enumerate(layout.targets(each))
        if target and target.field in _DATES
    }
    order = mapping.dates or harvest.options.dates or order_stated(layout.headers)
    total = full = 0
    dates = []
    for row in _body(sheet, layout):
        total, full = total + 1, full + (len(row.cells) >= width)
        dates += [(row.number, tidy(row.cells[at])) for at in dated if at < len(row.cells)]
    style = date_style(dates, order, name)
    reader = RowReader(harvest.source, layout.labels(), mapping, style)
    met: set[ActType] = set()
    above: list[str] = []
    for done, row in enumerate(_body(sheet, layout)):
        if done % 1000 == 0:
            harvest.advance(done, total)
        try:
            _check_shape(row, width, may_be_short=full <= total / 2)
            cells = above = _without_dittos(row.cells, above)
            stated = "" if type_column is None else tidy("".join(cells[type_column:][:1]))
            its_kind = kind if reader.is_blank(stated) else _type(stated, layout, kind)
            if its_kind is None:
                raise BadRow("it does not give the type of its act")
            act = reader.act(row.number, cells, layout.targets(its_kind), its_kind)
            harvest.add(Entry(act, row=row.number, sheet=sheet.name))
            met.add(its_kind)
        except BadRow as fault:
            harvest.reject(row.number, fault, sheet.separator.join(row.cells), sheet.name)
    for each in sorted(met):
        harvest.remark(_explain(layout, each, bool(harvest.options.mappings)), sheet.name)
    if style.serials:
        harvest.remark(
            "dates that are numbers are read as serials: 1871 is a day of 1905.", sheet.name
        )
    for remark in reader.remarks():
        harvest.remark(remark, sheet.name)


def _check_shape(row: Row, width: int, may_be_short: bool) -> None:
    """A separator too many or too few puts every later cell under the wrong header."""
    if row.fault:
        raise BadRow(row.fault)
    if any(map(str.strip, row.cells[width:])) or (len(row.cells) < width and not may_be_short):
        raise BadRow(f"it has {len(row.cells)} cells under {width} headers")
    if width > 3 and sum(bool(cell.strip()) for cell in row.cells) == 1:
        only = "".join(row.cells)
        if len(only) < 100:
            raise BadRow(f"it holds only {quoted(only)}")


def _without_dittos(cells: list[str], above: list[str]) -> list[str]:
    return [
        above[at] if at < len(above) and cell.strip().lower() in _DITTO else cell
        for at, cell in enumerate(cells)
    ]


def _type(stated: str, layout: Layout, kind: ActType | None) -> ActType:
    # A column headed `Acte` often holds the act's number.
    if kind and stated.isdigit():
        return kind
    return read_type(translated(stated, layout.mapping.words))


def _explain(layout: Layout, kind: ActType, had_mappings: bool) -> str:
    columns = list(zip(layout.labels(), layout.targets(kind), strict=True))
    how = f" through {layout.mapping.path}" if layout.mapping.path else ""
    how = how or (" by its headers, as no mapping fits it" if had_mappings else "")
    start = f", with its headers on row {layout.row}" if layout.row > 1 else ""
    lines = [f"read as {kind} acts{how}{start}"]
    lines += [f"  {label} -> {target}" for label, target in columns if target]
    if others := [quoted(label) for label, target in columns if not target]:
        lines.append(f"  Not understood, and kept among the details: {', '.join(others)}")
    return "\n".join(lines)
