"""Apply a rule once to each distinct value of a column, however many rows hold it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lignage.records.standard import CHANGES

Mask = NDArray[np.bool_]
Numbers = NDArray[np.int64]
Rows = NDArray[np.intp]


def whole(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column


def mask(column: pa.Array | pa.ChunkedArray) -> Mask:
    """A boolean column, with null for false."""
    found: Mask = whole(column).fill_null(False).to_numpy(zero_copy_only=False)
    return found


def among(column: pa.Array | pa.ChunkedArray, *values: str) -> Mask:
    return mask(pc.is_in(column, pa.array(values, pa.string())))


def only(column: pa.Array, kept: Mask) -> pa.Array:
    """The column with null in the other rows."""
    return pc.if_else(kept, column, None)


def mapped(
    column: pa.Array, rule: Callable[[str], Sequence[Any]], *types: pa.DataType
) -> list[pa.Array]:
    """A column for each value that `rule` returns. Null gives null."""
    coded = whole(column).dictionary_encode()
    results = [rule(value) for value in coded.dictionary.to_pylist()]
    return [
        pa.array([result[at] for result in results], kind).take(coded.indices)
        for at, kind in enumerate(types)
    ]


def counts(column: pa.Array) -> dict[str, int]:
    tally = pc.value_counts(column.drop_null())
    return dict(zip(tally.field(0).to_pylist(), tally.field(1).to_pylist(), strict=True))


def changes(rows: pa.Table, field: str, changed: Mask, **columns: pa.Array | str) -> pa.Table:
    """Rows of CHANGES for the acts or mentions that changed."""
    at = np.flatnonzero(changed)
    given = {name: rows[name] for name in ("act_id", "mention_id") if name in rows.column_names}
    given |= {"field": field, **columns}
    found = []
    for column in CHANGES:
        value = given.get(column.name)
        if value is None or isinstance(value, str):
            found.append(pa.repeat(pa.scalar(value, column.type), len(at)))
        else:
            found.append(value.take(at).cast(column.type))
    return pa.table(found, schema=CHANGES)


def numbers(column: pa.Array | pa.ChunkedArray) -> Numbers:
    """With 0 for null."""
    found: Numbers = whole(column).fill_null(0).to_numpy(zero_copy_only=False).astype(np.int64)
    return found
