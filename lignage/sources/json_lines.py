"""Acts as JSON Lines.

Plain indexed acts, which come by the million, are parsed and checked a block at a time as columns.
Every line that is anything else goes through `json_act`, which has the last word on what a line
means and says what is wrong with it.
"""

import json
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeAlias, get_args

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.json
from numpy.typing import NDArray

from lignage.records.act import ActType
from lignage.records.staged import NESTED_ACTS, PERSON
from lignage.sources import limits
from lignage.sources.aside import BadRow
from lignage.sources.decoding import blocks
from lignage.sources.harvest import Harvest
from lignage.sources.json_act import (
    DERIVED_OF_ACT,
    DERIVED_OF_PERSON,
    IMPOSSIBLE,
    OLDEST,
    ROLES,
    read_act,
)
from lignage.sources.values import read_date, tidy

Mask = NDArray[np.bool_]
Piece: TypeAlias = pa.Table | Iterator[tuple[int, bytes]]
"""Acts that are done, or numbered lines that must be read one by one."""

_TEXT = pa.string()
_NAMES = ("given", "surname", "occupation", "residence")
_PERSON = dict.fromkeys(("role", "sex", *_NAMES), _TEXT) | {
    "age": pa.float64(),
    "deceased": pa.bool_(),
}
_ACT = dict.fromkeys(("id", "type", "date", "event_date", "place", "source", "register"), _TEXT)
_NOT_COLUMNS = {
    "text",
    "margin",
    "year",
    "origin",
    "part",
    "notes",
    "flags",
    "confidence",
    "details",
}
_PLAIN_TYPES = {str: _TEXT, int: pa.int64(), bool: pa.bool_()}
_THREADS = 2
_SAMPLE = 50
_PIECES = 16
"""A block that does not parse as columns is cut in this many, until the pieces are this short."""


def read_json_lines(path: Path, harvest: Harvest) -> None:
    first = 1
    under_way: deque[Future[list[Piece]]] = deque()
    # Arrow works without Python's lock, so blocks are sorted side by side.
    with ThreadPoolExecutor(_THREADS) as threads:
        for block in blocks(path, harvest, limits.JSON_LINES_BYTES):
            ends = np.flatnonzero(np.frombuffer(block, np.uint8) == ord("\n")) + 1
            if not block.endswith(b"\n"):
                ends = np.append(ends, len(block))
            under_way.append(threads.submit(list, _sort(block, np.append(0, ends), first, harvest)))
            first += len(ends)
            if len(under_way) > _THREADS:
                _take(under_way.popleft().result(), harvest)
        for future in under_way:
            _take(future.result(), harvest)


def _sort(block: bytes, cuts: NDArray[np.int64], first: int, harvest: Harvest) -> Iterator[Piece]:
    """Sort the lines between `cuts`, the first of which has the number `first`."""
    left = filled = np.flatnonzero(np.frombuffer(block, np.uint8)[cuts[:-1]] != ord("\n"))
    schema = _schema(block, cuts, filled) if len(filled) >= _PIECES else None
    if schema is not None:
        parsed = _parse(block, cuts, filled, schema)
        if parsed is None:
            step = len(cuts) // _PIECES + 1
            for start in range(0, len(cuts) - 1, step):
                yield from _sort(block, cuts[start : start + step + 1], first + start, harvest)
            return
        acts, sound = _nest(parsed, first + filled, harvest)
        yield acts if sound.all() else acts.filter(sound)
        left = filled[~sound]
    yield ((first + index, block[cuts[index] : cuts[index + 1]]) for index in left.tolist())


def _take(pieces: list[Piece], harvest: Harvest) -> None:
    for piece in pieces:
        if isinstance(piece, pa.Table):
            harvest.add_table(piece)
        else:
            for row, line in piece:
                _take_line(row, line.decode("utf-8", "surrogateescape").strip(), harvest)


def _take_line(row: int, line: str, harvest: Harvest) -> None:
    if not line:
        return
    try:
        entry = read_act(line, harvest.source, row, harvest.options.dates)
        harvest.add(entry)
    except BadRow as fault:
        harvest.reject(row, fault, line)
        return
    for key, written in entry.act.details.items():
        if key.endswith(IMPOSSIBLE) and key not in line:
            harvest.remark(f"row {row}: {written} does not exist; the act is kept without its day.")


def _schema(block: bytes, cuts: NDArray[np.int64], filled: NDArray[np.int64]) -> pa.Schema | None:
    """The columns that a sample of the lines has, or None if most are not plain indexed acts."""
    act, person = dict(_ACT), dict(_PERSON)
    sample = filled[:: len(filled) // _SAMPLE + 1].tolist()
    plain = 0
    for index in sample:
        try:
            fields = json.loads(block[cuts[index] : cuts[index + 1]])
            persons = fields.pop("persons")
            plain += _widen(act, fields) and all(_widen(person, one) for one in persons)
        except (ValueError, RecursionError, TypeError, AttributeError, KeyError):
            continue
    if plain <= len(sample) / 2 or len(act) + len(person) > 100:
        return None
    return pa.schema(act | {"persons": pa.list_(pa.struct(person))})


def _widen(columns: dict[str, pa.DataType], fields: dict[str, Any]) -> bool:
    """Add the user's own keys to the columns; false if one cannot be a column."""
    for key, value in fields.items():
        kind = _PLAIN_TYPES.get(type(value))
        if key == "id" and kind == pa.int64():
            columns[key] = kind
        elif key not in columns:
            if not key.isprintable() or (value is not None and (key in _NOT_COLUMNS or not kind)):
                return False
            columns[key] = kind or _TEXT
    return True


def _parse(
    block: bytes, cuts: NDArray[np.int64], filled: NDArray[np.int64], schema: pa.Schema
) -> pa.RecordBatch | None:
    """One row for each line that is not empty, or None if the lines do not all fit the schema."""
    data = np.frombuffer(block, np.uint8)
    # Arrow would also take an object that runs over several lines, or a bare null.
    if (data[cuts[filled]] != ord("{")).any():
        return None
    size = int(cuts[-1] - cuts[0])
    try:
        table = pyarrow.json.read_json(
            pa.BufferReader(pa.py_buffer(block).slice(int(cuts[0]), size)),
            pyarrow.json.ReadOptions(block_size=2 * limits.LINE_BYTES),
            pyarrow.json.ParseOptions(schema, unexpected_field_behavior="error"),
        )
        table.validate(full=True)
    except pa.ArrowException:
        return None
    return table.combine_chunks().to_batches()[0] if len(table) == len(filled) else None


def _nest(
    parsed: pa.RecordBatch, rows: NDArray[np.int64], harvest: Harvest
) -> tuple[pa.Table, Mask]:
    """NESTED_ACTS, and which of them are just what `json_act` would make of their lines."""
    lists = parsed["persons"]
    sizes = pc.list_value_length(lists).fill_null(0).to_numpy()
    persons, sound_persons = _persons(lists.flatten())
    sound = (sizes > 0) & (sizes <= limits.PERSONS)
    sound[np.repeat(np.arange(len(sizes)), sizes)[~sound_persons]] = False
    columns = {name: parsed[name].cast(_TEXT) for name in _ACT}
    for name in ("id", "place", "source", "register"):
        sound &= _is_tidy(columns[name])
    sound &= _is_among(columns["type"], (*get_args(ActType), None))
    for name, prefix in (("date", ""), ("event_date", "event_")):
        parts, readable = _dates(columns.pop(name), harvest)
        columns.update({prefix + part: values for part, values in parts.items()})
        sound &= readable
    others = {name: parsed[name] for name in parsed.schema.names if name not in (*_ACT, "persons")}
    columns["details"], plain = _details(others, DERIVED_OF_ACT, len(parsed))
    columns.update(
        source=columns["source"].fill_null(harvest.source),
        origin=pa.repeat("indexed", len(parsed)),
        part=pa.repeat("full", len(parsed)),
        row=pa.array(rows),
        persons=pa.ListArray.from_arrays(np.append(0, sizes.cumsum()).astype(np.int32), persons),
    )
    acts = pa.Table.from_arrays(_completed(columns, NESTED_ACTS, len(parsed)), schema=NESTED_ACTS)
    return acts, sound & plain


def _persons(parsed: pa.StructArray) -> tuple[pa.StructArray, Mask]:
    others = dict(zip(parsed.type.names, parsed.flatten(), strict=True))
    columns = {name: others.pop(name) for name in _PERSON}
    columns["details"], sound = _details(others, DERIVED_OF_PERSON, len(parsed))
    sound &= _is_among(columns["role"], ROLES) & _is_among(columns["sex"], ("M", "F", None))
    ages = columns["age"].fill_null(0).to_numpy()
    sound &= (ages >= 0) & (ages <= OLDEST)
    for name in _NAMES:
        sound &= _is_tidy(columns[name])
    arrays = _completed(columns, PERSON, len(parsed))
    return pa.StructArray.from_arrays(arrays, fields=list(PERSON)), sound


def _details(
    others: dict[str, pa.Array], derived: tuple[str, ...], count: int
) -> tuple[pa.MapArray, Mask]:
    """The user's own keys as one map a row, and the rows that have no key of ours among them."""
    sound = np.ones(count, bool)
    for name in others.keys() & _NOT_COLUMNS:
        sound &= _mask(others[name].is_null())
    names = [name for name in others if name not in derived]
    if not names:
        return _empty(PERSON.field("details").type, count), sound
    values = pa.concat_arrays([others[name].cast(_TEXT) for name in names])
    held = _mask(pc.not_equal(values, "").fill_null(False)).reshape(len(names), count)
    rows, keys = np.nonzero(held.T)
    offsets = np.append(0, held.sum(axis=0).cumsum()).astype(np.int32)
    items = values.take(keys * count + rows)
    return pa.MapArray.from_arrays(offsets, pa.array(names).take(keys), items), sound


def _dates(written: pa.Array, harvest: Harvest) -> tuple[dict[str, pa.Array], Mask]:
    """Whole ISO dates are read as a column, and any others once for each spelling."""
    stamps = pc.strptime(written, "%Y-%m-%d", "s", error_is_null=True)
    whole = _mask(pc.equal(stamps.cast(pa.date32()).cast(_TEXT), written).fill_null(False))
    parts = [getattr(pc, part)(stamps).fill_null(0) for part in ("year", "month", "day")]
    values = np.stack([part.to_numpy() for part in parts], axis=1)
    whole &= (values[:, 0] >= 1500) & (values[:, 0] < 2100)
    odd = ~whole & _mask(written.is_valid())
    spellings = written.filter(odd).dictionary_encode()
    read = [_date_parts(text, harvest) for text in spellings.dictionary.to_pylist()]
    values[odd] = np.array(read, np.int64).reshape(-1, 3)[spellings.indices.to_numpy()]
    columns = {
        name: pa.array(column.astype(kind), mask=column <= 0)
        for name, kind, column in zip(
            ("year", "month", "day"), (np.int16, np.int8, np.int8), values.T, strict=True
        )
    }
    return columns, values[:, 0] >= 0


def _date_parts(text: str, harvest: Harvest) -> tuple[int, int, int]:
    try:
        date = read_date(tidy(text), harvest.options.dates)
    except BadRow:
        return -1, 0, 0
    return date.year or 0, date.month or 0, date.day or 0


def _is_tidy(column: pa.Array) -> Mask:
    """Where the column is null, or is as `tidy` would leave it."""
    distinct = column.unique().drop_null()
    # Latin letters with single spaces need no second look.
    plain = _mask(pc.match_substring_regex(distinct, "^[!-~À-ſ]+( [!-~À-ſ]+)*$"))
    plain &= pc.binary_length(distinct).to_numpy() <= limits.NAME_CHARACTERS
    others = distinct.filter(~plain).to_pylist()
    untidy = [
        text for text in others if not 0 < len(text) <= limits.NAME_CHARACTERS or tidy(text) != text
    ]
    if not untidy:
        return np.ones(len(column), bool)
    return ~_mask(pc.is_in(column, pa.array(untidy, _TEXT)))


def _is_among(column: pa.Array, choices: tuple[str | None, ...]) -> Mask:
    return _mask(pc.is_in(column, pa.array(choices, _TEXT)))


def _completed(columns: dict[str, pa.Array], fields: pa.Schema, count: int) -> list[pa.Array]:
    columns["confidence"] = pa.array(np.ones(count, np.float32))
    return [
        columns[field.name] if field.name in columns else _empty(field.type, count)
        for field in fields
    ]


def _empty(kind: pa.DataType, count: int) -> pa.Array:
    if not pa.types.is_nested(kind):
        return pa.nulls(count, kind)
    offsets = pa.py_buffer(np.zeros(count + 1, np.int32))
    return pa.Array.from_buffers(kind, count, [None, offsets], children=[pa.array([], kind).values])


def _mask(column: pa.Array) -> Mask:
    mask: Mask = column.to_numpy(zero_copy_only=False)
    return mask
