"""Rows of a table that someone has typed: under the template's headers, or parted by slashes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from lignage.sources import limits
from lignage.sources.decoding import UNDECODED, head_of, lines_of
from lignage.sources.harvest import Harvest
from lignage.sources.sheets.delimited import delimited_sheet
from lignage.sources.sheets.sheet import Row, Sheet
from lignage.sources.source import Kind
from lignage.sources.values import tidy_text
from lignage.thesaurus.folding import squeeze

_EMPTY = "¤"
_OUT_OF_LINE = re.compile(r"\s*[!?]\s*(?=\S)")
"""The POPP project marks words below the line with ! and words above it with ?."""
_PLACE = re.compile(r"(.*\D)[_ -]\d+")
_TOP = 40
_FEW_SLASHES = 4
"""Two dates have as many."""
_CENSUS_CELLS = 10


@dataclass(frozen=True, slots=True)
class CopiedRow:
    number: int
    page: str | None
    """The sheet that holds it, or the page that it was copied from."""
    cells: dict[str, str] | list[str]
    """By column, or else in the typist's order."""
    content: str


def is_census(path: Path, kind: Kind) -> bool:
    """Whether the file is in the notation of the POPP project."""
    if kind not in ("table", "text"):
        return False
    head = head_of(path)
    lines = [line for line in head.splitlines()[:_TOP] if "/" in line]
    return _EMPTY in "".join(lines) and _are_slashed(lines, _CENSUS_CELLS)


def copied_rows(
    path: Path, kind: Kind, harvest: Harvest, headers: Mapping[str, str], slashed: int
) -> Iterator[CopiedRow]:
    """Nothing for a file of another form.

    `headers` gives the column of each squeezed header, and `slashed` the cells of a slashed row.
    """
    for sheet in _sheets(path, kind, harvest):
        top = list(islice(sheet.rows(), _TOP))
        named = [
            {
                at: headers[key]
                for at, cell in enumerate(row.cells)
                if (key := squeeze(cell)) in headers
            }
            for row in top
        ]
        header = max(named, key=len, default={})
        if len(header) >= min(2, len(set(headers.values()))):
            body = islice(sheet.rows(), named.index(header) + 1, None)
            for row in _sound(body, sheet, harvest):
                cells = {
                    name: _tidied(row.cells[at])
                    for at, name in header.items()
                    if at < len(row.cells)
                }
                yield CopiedRow(row.number, sheet.name, cells, sheet.separator.join(row.cells))
        elif slashed > 2:
            yield from _slashed(sheet, top, slashed, harvest)


def _tidied(cell: str) -> str:
    """A spreadsheet may have made `1898.0` of a year."""
    return re.sub(r"^(\d+)[.,]0$", r"\1", tidy_text(cell))


def _sheets(path: Path, kind: Kind, harvest: Harvest) -> list[Sheet]:
    if kind == "workbook":
        from lignage.sources.sheets.workbook import workbook_sheets

        return workbook_sheets(path, harvest.source)
    if kind not in ("table", "text"):
        return []
    lines = list(lines_of(path, harvest))
    slashed = [line for line in lines[:_TOP] if line.count("/") > _FEW_SLASHES]
    if not slashed or any(all(mark in line for line in slashed) for mark in ",;|"):
        return [delimited_sheet(lines, harvest.source)]
    # A ditto mark is a quotation mark, so these lines must not be read as CSV.
    rows = [Row(n, _unquoted(line.rstrip("\n").split("\t"))) for n, line in enumerate(lines, 1)]
    return [Sheet(None, lambda: (row for row in rows if any(map(str.strip, row.cells))))]


def _unquoted(cells: list[str]) -> list[str]:
    return [
        cell[1:-1].replace('""', '"')
        if re.fullmatch(r'"(?:[^"]|"")+"', cell) and cell[1] != "/"
        else cell
        for cell in cells
    ]


def _sound(rows: Iterator[Row], sheet: Sheet, harvest: Harvest) -> Iterator[Row]:
    for row in rows:
        content = sheet.separator.join(row.cells)
        if row.fault or UNDECODED.search(content):
            fault = row.fault or "it is not in the same encoding as the rest of the file"
            harvest.reject(row.number, fault, content, sheet.name)
        elif max(map(len, row.cells)) > limits.CELL_CHARACTERS:
            fault = f"a cell is over the limit of {limits.CELL_CHARACTERS:,} characters"
            harvest.reject(row.number, fault, content, sheet.name)
        else:
            yield row


def _are_slashed(texts: Sequence[str], cells: int) -> bool:
    return sum(abs(text.count("/") + 1 - cells) <= 1 for text in texts) > 0.6 * len(texts)


def _slashed(sheet: Sheet, top: list[Row], cells: int, harvest: Harvest) -> Iterator[CopiedRow]:
    start = next(
        (at for at, row in enumerate(top) if "".join(row.cells).count("/") > _FEW_SLASHES), 0
    )
    body = top[start:]
    columns = [
        [row.cells[at] if at < len(row.cells) else "" for row in body]
        for at in range(len(body[0].cells) if body else 0)
    ]
    text = next((at for at, some in enumerate(columns) if _are_slashed(some, cells)), None)
    if text is None:
        return
    placed = [
        at
        for at, some in enumerate(columns)
        if at != text and sum(map(bool, map(_PLACE.fullmatch, some))) > 0.6 * len(some)
    ]
    for row in _sound(islice(sheet.rows(), start, None), sheet, harvest):
        padded = row.cells + [""] * len(columns)
        place = _PLACE.fullmatch(padded[placed[0]]) if placed else None
        parts = [
            _tidied(_OUT_OF_LINE.sub("\n", part.replace(_EMPTY, "")))
            for part in padded[text].split("/")
        ]
        content = sheet.separator.join(row.cells)
        yield CopiedRow(row.number, place[1] if place else sheet.name, parts, content)


def follows(before: str | None, page: str | None) -> bool:
    """Whether a page's name has the numbers of the last one's, or is the next."""
    first, second = (
        [int(n) for n in re.findall(r"[0-9]{1,9}", name or "")] for name in (before, page)
    )
    return before == page or (bool(first) and second in (first, [*first[:-1], first[-1] + 1]))
