"""Give each line to a column, when it may stray over a rule or run two cells together."""

import itertools
from collections.abc import Sequence

import numpy as np

from lignage.extract.tables.columns import Table
from lignage.extract.tables.sheet import Piece

_REACH = 2.5
"""How far from a rule the writing of two cells may meet."""
_CUT = 1.0
"""The least evidence for a cut. Chosen on the training pages of benchmarks/tables.py."""


def cuts(piece: Piece, tables: Sequence[Table]) -> list[tuple[float, float]]:
    """From what x to what x each cell's part of the line runs."""
    letters = [
        (letter, x, rank > 0 and piece.letters[rank - 1][0] == " ")
        for rank, (letter, x, _) in enumerate(piece.letters)
        if letter != " "
    ]
    ends = [piece.left]
    for table in tables if len(letters) > 1 else ():
        edges = table.edges(piece.level).tolist()
        for rank, edge in enumerate(edges):
            if not letters[0][1] < edge < letters[-1][1] + 0.3:
                continue
            sides = edges[max(rank - 1, 0)], edges[min(rank + 1, len(edges) - 1)]
            # The less of a column the line fills, the likelier that it only strays into it.
            filled = min(
                (edge - letters[0][1] + 0.5) / max(min(edge - sides[0], 8), 1),
                (letters[-1][1] + 0.5 - edge) / max(min(sides[1] - edge, 8), 1),
            )
            options = [
                (_evidence(before, after, edge) + 1.5 * min(filled, 0.8) - 0.6, before[1], after[1])
                for before, after in itertools.pairwise(letters)
                if before[1] - _REACH < edge < after[1] + _REACH and before[1] > ends[-1]
            ]
            if options and max(options)[0] > _CUT:
                _, last, first = max(options)
                middle = (last + first) / 2
                ends += [min(last + 0.9, middle - 0.1), max(first - 0.9, middle + 0.1)]
    return list(zip(ends[::2], [*ends[1::2], piece.right], strict=True))


def _evidence(
    before: tuple[str, float, bool], after: tuple[str, float, bool], edge: float
) -> float:
    """That one cell ends between these two letters."""
    (last, left, _), (first, right, spaced) = before, after
    changes = last.isdigit() != first.isdigit() and last.isalnum() and first.isalnum()
    opens = (first.isupper() and not last.isupper()) or first == "("
    off = max(left - edge, edge - right, 0)
    return min(right - left - 1, 2.5) * 0.6 + 0.5 * spaced + 0.7 * (changes or opens) - 0.5 * off


def column_of(piece: Piece, table: Table) -> int | None:
    """The column that holds most of the line. Writing runs over to the right more than it starts
    early, so its beginning counts for more."""
    shares = np.linspace(0.05, 0.85, 9)
    xs = piece.left + shares * (piece.right - piece.left)
    edges = table.edges(piece.level)
    if table.column_at(float(xs[4]), piece.level) is None:
        return None
    return int(np.bincount(np.searchsorted(edges[1:-1], xs)).argmax())
