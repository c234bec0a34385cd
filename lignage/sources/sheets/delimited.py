"""CSV and TSV: commas, semicolons, tabs or bars, quoted as RFC 4180 says."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from lignage.sources import limits
from lignage.sources.decoding import UNDECODED
from lignage.sources.sheets.headers import understanding
from lignage.sources.sheets.sheet import Row, Sheet, too_wide

_SEPARATORS = "\t;,|"
_SAMPLE = 60
_LONGEST_CELL = 200
"""In lines. A quotation mark that is not closed by then is a stray one."""


def delimited_sheet(lines: list[str], name: str) -> Sheet:
    # Excel reads and sometimes writes a first line that names the separator.
    if lines and (stated := re.fullmatch(r'"?sep=([^"\n])"?\s*', lines[0], re.IGNORECASE)):
        separator, lines[0] = stated[1], "\n"
    else:
        separator = max(_SEPARATORS, key=lambda separator: _fit(lines, separator))
    if any(line.count(separator) > 20 * limits.COLUMNS for line in lines):
        raise too_wide(name)
    return Sheet(None, lambda: _rows(lines, separator), separator)


def is_delimited(head: str) -> bool:
    """Whether a text is a table rather than prose, which has commas too."""
    lines = head.splitlines(keepends=True)
    for separator in _SEPARATORS:
        known, even, width = _fit(lines, separator)
        if known >= 3 or (separator != "," and width >= 4 and even >= 0.9 and len(lines) > 2):
            return True
    return False


def _fit(lines: Sequence[str], separator: str) -> tuple[int, float, int]:
    """How many headers it brings out, the share of rows as wide as most, and that width."""
    rows = [row.cells for row in islice(_rows(lines[: 5 * _SAMPLE], separator), _SAMPLE)]
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    if not widths:
        return 0, 0.0, 0
    [(width, count)] = widths.most_common(1)
    known = max(map(understanding, rows))
    return known if known > 1 else 0, round(count / len(rows), 1), width


def _rows(lines: Sequence[str], separator: str) -> Iterator[Row]:
    at = 0
    while at < len(lines):
        line, length, fault = lines[at], 1, None
        cells = line.rstrip("\n").split(separator)
        if '"' in line:
            if quoted := _unquoted(lines, at, separator):
                cells, length = quoted
            elif any(cell.lstrip().startswith('"') and cell.strip() != '"' for cell in cells):
                fault = "it has a quotation mark that is not closed"
        if not all(map(str.isascii, cells)) and any(map(UNDECODED.search, cells)):
            fault = "it is not in the same encoding as the rest of the file"
        if any(map(str.strip, cells)):
            yield Row(at + 1, cells, fault)
        at += length


def _unquoted(lines: Sequence[str], at: int, separator: str) -> tuple[list[str], int] | None:
    """A row's cells and its number of lines, unless a stray mark would swallow other rows."""
    following = (lines[index] for index in range(at, min(at + _LONGEST_CELL, len(lines))))
    reader = csv.reader(following, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        try:
            cells = next(reader)
        except csv.Error:
            if lines[at].count('"') % 2:
                return None
            # Text after a closing mark, as in `"Ti-Jean" Roy`.
            return next(csv.reader([lines[at]], delimiter=separator, skipinitialspace=True)), 1
    except csv.Error:
        return None
    for cell in cells if reader.line_num > 1 else ():
        pieces = cell.split("\n")
        # Two stray marks in one column enclose exactly a row's worth of separators a line.
        if len(pieces) > 1 and cell.count(separator) == (len(cells) - 1) * (len(pieces) - 1):
            return None
    return cells, reader.line_num
