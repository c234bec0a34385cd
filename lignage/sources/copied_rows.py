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
from lignage.thesaurus.folding import squeeze

_EMPTY = "¤"
_OUT_OF_LINE = re.compile(r"\s*[!?]\s*(?=\S)")
"""The POPP project marks words below the line with ! and words above it with ?."""
_PLACE = re.compile(r"(.*\D)[_ -]\d+")
_TOP = 40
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
    lines = [line for line in head.splitlines()[:_TOP] if line.strip()]
    return _EMPTY in head and _are_slashed(lines[1:] or lines, _CENSUS_CELLS)


def copied_rows(
    path: Path, kind: Kind, harvest: Harvest, headers: Mapping[str, str], slashed: int
) -> Iterator[CopiedRow]:
    """Nothing for a file of another form.

    `headers` gives the column of each squeezed header, and `slashed` the cells of a slashed row.
    """
    for sheet in _sheets(path, kind, harvest):
        top = list(islice(sheet.rows(), _TOP))
        if not top:
            continue
        named = {
            at: headers[key]
            for at, cell in enumerate(top[0].cells)
            if (key := squeeze(cell)) in headers
        }
        if len(named) >= min(2, len(set(headers.values()))):
            for row in _sound(islice(sheet.rows(), 1, None), sheet, harvest):
                cells = {name: row.cells[at] for at, name in named.items() if at < len(row.cells)}
                yield CopiedRow(row.number, sheet.name, cells, sheet.separator.join(row.cells))
        elif slashed > 2:
            yield from _slashed(sheet, top, slashed, harvest)


def _sheets(path: Path, kind: Kind, harvest: Harvest) -> list[Sheet]:
    if kind == "workbook":
        from lignage.sources.sheets.workbook import workbook_sheets

        return workbook_sheets(path, harvest.source)
    if kind not in ("table", "text"):
        return []
    lines = list(lines_of(path, harvest))
    if "\t" not in "".join(lines[:_TOP]) and all(line.count("/") > 3 for line in lines[:1]):
        rows = [Row(number, [line.strip()]) for number, line in enumerate(lines, 1) if line.strip()]
        return [Sheet(None, lambda: iter(rows))]
    # A ditto mark is a quotation mark, so slashed rows between tabs are never quoted.
    if all("\t" in line and line.count("/") > 3 for line in lines[1:3]):
        rows = [
            Row(n, line.rstrip("\n").split("\t")) for n, line in enumerate(lines, 1) if line.strip()
        ]
        return [Sheet(None, lambda: iter(rows))]
    return [delimited_sheet(lines, harvest.source)]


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
    body = top[1:] or top
    columns = [
        [row.cells[at] if at < len(row.cells) else "" for row in body]
        for at in range(len(top[0].cells))
    ]
    text = next((at for at, some in enumerate(columns) if _are_slashed(some, cells)), None)
    if text is None:
        return
    placed = [
        at for at, some in enumerate(columns) if at != text and all(map(_PLACE.fullmatch, some))
    ]
    has_header = "/" not in top[0].cells[text]
    for row in _sound(islice(sheet.rows(), has_header, None), sheet, harvest):
        padded = row.cells + [""] * len(columns)
        place = _PLACE.fullmatch(padded[placed[0]]) if placed else None
        parts = [
            _OUT_OF_LINE.sub("\n", part.replace(_EMPTY, "")).strip()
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
