"""xlsx, xls and ods, through calamine.

It holds a sheet as a full grid, and aborts the process if that cannot be had: one stray cell in
the far corner asks for hundreds of gigabytes. So it runs in a child process with bounded memory.
"""

import datetime
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path

from lignage.records.errors import LignageError
from lignage.sources import limits
from lignage.sources.isolation import CallFailed, Child
from lignage.sources.sheets.sheet import Row, Sheet, too_wide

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
    return [Sheet(title, partial(iter, rows)) for title, rows in sheets if rows]


def load(path: Path, name: str) -> list[tuple[str, list[Row]]]:
    """Runs in the child."""
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

    with suppress(ImportError, ValueError, OSError):  # Windows and macOS do not offer this.
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    try:
        _check_archive(path, name)
        # From the open file, so that its content decides the format and not its name.
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
            sheets, cells = [], 0
            for about in workbook.sheets_metadata:
                if about.typ != SheetTypeEnum.WorkSheet:
                    continue
                sheet = workbook.get_sheet_by_name(about.name)
                height, width = (last + 1 for last in sheet.end or (-1, -1))
                cells += height * width
                if width > limits.COLUMNS or cells > limits.CELLS:
                    raise too_wide(name)
                grid = enumerate(sheet.to_python(skip_empty_area=False), 1)
                rows = (Row(number, [_text(cell) for cell in row]) for number, row in grid)
                sheets.append((about.name, [row for row in rows if any(map(str.strip, row.cells))]))
            return sheets
    except PasswordError:
        raise LignageError(f"{name}: needs a password. Save a copy without one.") from None
    except (CalamineError, zipfile.BadZipFile, OSError) as error:
        cause = " ".join(str(error).split())[:100]
        raise LignageError(f"{name}: cannot be read as a workbook ({cause}).\n{_ADVICE}") from None


def _check_archive(path: Path, name: str) -> None:
    limits.check_size(name, path.stat().st_size, limits.TEXT_BYTES)
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_size(f"{name}, once unzipped", unpacked, limits.TEXT_BYTES)


def _text(cell: object) -> str:
    if isinstance(cell, datetime.datetime):
        return cell.date().isoformat()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell)
