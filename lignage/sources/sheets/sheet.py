"""A table of text cells, from whichever kind of file."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lignage.records.errors import LignageError
from lignage.sources import limits


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    """From 1: the row of a workbook, or the line of a text file on which the row starts."""
    cells: list[str]
    fault: str | None = None
    """Why it could not be cut into cells."""


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str | None
    """None for a text file."""
    rows: Callable[[], Iterator[Row]]
    """Those that are not empty. They can be gone through more than once."""
    separator: str = "\t"


def too_wide(name: object) -> LignageError:
    return LignageError(
        f"{name}: has more than the limit of {limits.COLUMNS:,} columns or {limits.CELLS:,} cells. "
        "Delete stray cells far from the table, or split it."
    )
