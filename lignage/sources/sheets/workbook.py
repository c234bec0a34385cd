"""Workbooks: xlsx and ods through calamine, and xls through xlrd.

They are read in a child process with bounded memory, because a damaged or a vast sheet can make
native code abort.
"""

import datetime
import io
import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from lignage.records.errors import LignageError
from lignage.sources import limits
from lignage.sources.isolation import CallFailed, Child
from lignage.sources.sheets.sheet import Row, Sheet, too_wide

Grids = dict[str, list[list[Any]]]

_MEMORY = 4096 * limits.MEGABYTE
_SECONDS = 600
_ADVICE = "Open it in a spreadsheet program and save it again, as xlsx or CSV."


def workbook_sheets(path: Path, name: str) -> list[Sheet]:
    with Child() as child:
        try:
            sheets = child.call(load, path, name, seconds=_SECONDS)
        except CallFailed as failure:
            raise LignageError(
                f"{name}: is damaged, or beyond the limit of {limits.CELLS:,} cells "
                f"(reading it {failure}).\n{_ADVICE}"
            ) from None
    return [Sheet(title, partial(iter, rows)) for title, rows in sheets.items() if rows]


def load(path: Path, name: str) -> dict[str, list[Row]]:
    """Runs in the child."""
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS do not offer this.
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    try:
        limits.check_size(name, path.stat().st_size, limits.TEXT_BYTES)
        with path.open("rb") as file:
            is_zipped = file.peek(2).startswith(b"PK")
            grids = _zipped(file, name) if is_zipped else _binary(file.read(), name)
    except LignageError:
        raise
    except Exception as error:  # These libraries report damage with nearly any exception.
        cause = " ".join(str(error).split())[:100]
        if "limit exceeded" in cause:
            raise too_wide(name) from None
        if "encrypted" in cause or "password" in cause.lower() or "OLE2" in cause:
            cause = "it may need a password"
        raise LignageError(f"{name}: cannot be read as a workbook ({cause}).\n{_ADVICE}") from None
    return {title: list(_rows(grid)) for title, grid in grids.items()}


def _zipped(file: BinaryIO, name: str) -> Grids:
    archive = zipfile.ZipFile(file)
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.check_size(f"{name}, once unzipped", unpacked, limits.TEXT_BYTES)
    grids = _grids(file, name)
    times = [
        (title, down, across)
        for title, grid in grids.items()
        for down, row in enumerate(grid)
        for across, cell in enumerate(row)
        if isinstance(cell, datetime.time)
    ]
    # A date before 1900 is a negative serial, which calamine gives as a time of day. Without the
    # workbook's styles it gives the number.
    if times and "xl/workbook.xml" in archive.namelist():
        with zipfile.ZipFile(bare := io.BytesIO(), "w") as copy:
            for member in set(archive.namelist()) - {"xl/styles.xml"}:
                copy.writestr(member, archive.read(member))
        numbers = _grids(bare, name)
        from_1904 = re.search(rb'date1904="(1|true)"', archive.read("xl/workbook.xml"))
        for title, down, across in times:
            if isinstance(serial := numbers[title][down][across], int | float) and serial < 0:
                grids[title][down][across] = _day(serial, bool(from_1904))
    return grids


def _grids(file: BinaryIO, name: str) -> Grids:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    grids, cells = {}, 0
    file.seek(0)
    with CalamineWorkbook.from_filelike(file) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_name(about.name)
                height, width = (last + 1 for last in sheet.end or (-1, -1))
                cells += height * width
                if width > limits.COLUMNS or cells > limits.CELLS:
                    raise too_wide(name)
                grids[about.name] = sheet.to_python(skip_empty_area=False)
    return grids


def _binary(content: bytes, name: str) -> Grids:
    import xlrd

    with open(os.devnull, "w") as log:
        book = xlrd.open_workbook(file_contents=content, logfile=log)
    if sum(sheet.nrows * sheet.ncols for sheet in book.sheets()) > limits.CELLS:
        raise too_wide(name)

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE and not 0 <= cell.value < 1:
            return _day(cell.value, book.datemode == 1)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    return {sheet.name: [list(map(value, row)) for row in sheet] for sheet in book.sheets()}


def _day(serial: float, from_1904: bool) -> datetime.date | float:
    start = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
    # Excel counts a 29 February 1900, which never was.
    days = serial // 1 + (0 < serial < 60 and not from_1904)
    try:
        return start + datetime.timedelta(days)
    except (OverflowError, ValueError):
        return serial


def _rows(grid: list[list[Any]]) -> Iterator[Row]:
    for number, values in enumerate(grid, 1):
        cells = [_text(value) for value in values]
        if any(map(str.strip, cells)):
            yield Row(number, cells)


def _text(cell: object) -> str:
    if isinstance(cell, datetime.datetime):
        return cell.date().isoformat()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell)
