"""GENLIB pedigrees, and lists of probands, as R and spreadsheets save them."""

import re
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa

from lignage.records.errors import LignageError
from lignage.sources.aside import quoted
from lignage.sources.decoding import lines_of
from lignage.sources.harvest import Harvest

COLUMNS = {
    "ind": ("ind", "id", "individual", "individu", "person_id"),
    "father": ("father", "pere", "père", "father_id"),
    "mother": ("mother", "mere", "mère", "mother_id"),
}
_UNKNOWN = ("", "0", "NA", "N/A", "NAN", "NULL")
_LAYOUT = "Give the columns ind, father, mother and sex, with 0 for an unknown parent."
_ID = re.compile(r"0*([0-9]+)(?:[.,]0+)?|(P[0-9a-f]{12}|[A-Za-z][\w-]*[0-9][\w-]*)")
_SCIENTIFIC = re.compile(r"[1-9]e\+[0-9]{2}")
# Titles and blank lines may come before the header.
_HEADER_WITHIN = 20


def read_genlib(path: Path) -> pa.Table:
    """The columns ind, father and mother, as text, with null for an unknown parent."""
    rows = list(_rows(path))
    start, columns, width = _header(path, rows)
    seen: dict[str, tuple[str | None, ...]] = {}
    part: dict[str, str] = {}
    for number, cells in rows[start:]:
        # R writes each row's name before its values, and nothing above it in the header.
        cells = cells[1:] if len(cells) == width + 1 and cells[-1] else cells
        if len(cells) <= max(columns):
            raise LignageError(f"{path}: line {number} has too few values. {_LAYOUT}")
        person, *parents = (_id(path, number, cells[column]) for column in columns)
        if person is None:
            raise LignageError(f"{path}: line {number} has no individual. {_LAYOUT}")
        if seen.setdefault(person, tuple(parents)) != tuple(parents):
            raise LignageError(
                f"{path}: line {number} gives {person} a second set of parents. Keep one."
            )
        for parent, role in zip(parents, ("father", "mother"), strict=True):
            if parent and part.setdefault(parent, role) != role:
                raise LignageError(
                    f"{path}: line {number} makes {parent} both a father and a mother. Correct one."
                )
    if not seen:
        raise LignageError(f"{path}: lists nobody. {_LAYOUT}")
    lists = [list(seen), *map(list, zip(*seen.values(), strict=True))]
    return pa.table(lists, schema=pa.schema(dict.fromkeys(COLUMNS, pa.string())))


def read_probands(path: Path) -> list[str]:
    """The ids in the column `ind` of a file, or in its first column."""
    rows = list(_rows(path))
    for at, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        if (column := _column(cells, "ind")) is not None:
            rows = [(number, row[column:] or [""]) for number, row in rows[at + 1 :]]
            break
    found = [key for number, cells in rows if (key := _id(path, number, cells[0]))]
    if not found:
        raise LignageError(f"{path}: lists no proband. Give one id a line.")
    return found


def _rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    if not path.is_file():
        raise LignageError(f"{path}: no such file. Check its name.")
    for number, line in enumerate(lines_of(path, Harvest(str(path))), 1):
        line = line.rstrip("\n")
        cells = line.split(next((mark for mark in "\t;|," if mark in line), None))
        cells = [cell.strip().strip("\"'").strip() for cell in cells]
        if any(cells) and not cells[0].startswith(("# ", "sep=")):
            yield number, cells


def _column(cells: list[str], name: str) -> int | None:
    return next((at for at, cell in enumerate(cells) if cell.lower() in COLUMNS[name]), None)


def _header(path: Path, rows: list[tuple[int, list[str]]]) -> tuple[int, list[int], int]:
    """The first row of values, the columns of ind, father and mother, and the header's width."""
    for at, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        columns = [column for name in COLUMNS if (column := _column(cells, name)) is not None]
        if len(columns) == len(COLUMNS):
            return at + 1, columns, len(cells)
    if rows and len(rows[0][1]) in (3, 4) and all(cell.isdigit() for cell in rows[0][1]):
        return 0, [0, 1, 2], 4
    raise LignageError(f"{path}: is not a GENLIB pedigree. {_LAYOUT}")


def _id(path: Path, number: int, cell: str) -> str | None:
    if cell.isascii() and cell.isdigit():
        return cell.lstrip("0") or None
    if cell.upper() in _UNKNOWN:
        return None
    if _SCIENTIFIC.fullmatch(cell):
        # R writes 100000 as 1e+05.
        return cell[0] + "0" * int(cell[-2:])
    # 10,000 may be ten or ten thousand.
    match = None if re.fullmatch(r"[0-9]+[.,]000", cell) else _ID.fullmatch(cell)
    if match is None:
        raise LignageError(
            f"{path}: line {number} has {quoted(cell)} for an id. "
            "Give whole numbers, with no separator of thousands."
        )
    return None if match[1] == "0" else match[1] or match[2]
