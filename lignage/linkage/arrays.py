"""Grouping, pairing and hashing over integer codes. A missing code is -1."""

from collections.abc import Iterable, Iterator
from hashlib import blake2b
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]
Hashes = NDArray[np.uint64]
Pairs = tuple[Ints, Ints]

NO_ROWS: Ints = np.empty(0, np.int32)


def coded(column: pa.ChunkedArray) -> tuple[Ints, list[str]]:
    """A text column as codes, and the texts that they stand for."""
    if not pa.types.is_dictionary(column.type):
        column = pc.dictionary_encode(column.cast(pa.string()))
    whole = column.unify_dictionaries().combine_chunks()
    return whole.indices.fill_null(-1).to_numpy().astype(np.int32), whole.dictionary.to_pylist()


def lookup(values: Iterable[Any], codes: Ints, missing: Any, dtype: Any = np.int32) -> NDArray[Any]:
    """`values[codes]`, with `missing` for -1."""
    found: NDArray[Any] = np.array([*values, missing], dtype)[codes]
    return found


def text_hashes(texts: list[str], codes: Ints) -> Hashes:
    """A hash of each row's text that is the same on every machine."""
    digests = b"".join(blake2b(text.encode(), digest_size=8).digest() for text in texts)
    hashes: Hashes = np.frombuffer(digests + bytes(8), "<u8")[codes]
    return hashes


def mix(*columns: NDArray[Any]) -> Hashes:
    """One 64-bit hash for each row of these integer columns."""
    mixed = np.full(len(columns[0]), 0x243F6A8885A308D3, np.uint64)
    for column in columns:
        mixed ^= column.astype(np.uint64)
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
        mixed *= np.uint64(0xBF58476D1CE4E5B9)
        mixed ^= mixed >> np.uint64(32)
    return mixed


def pack(first: Ints, second: Ints) -> Ints:
    """Two codes, neither missing, as one that sorts like the pair."""
    return first.astype(np.int64) << 32 | second


def unpack(packed: Ints) -> Pairs:
    return (packed >> 32).astype(np.int32), (packed & 0xFFFFFFFF).astype(np.int32)


def unordered(first: Ints, second: Ints) -> Ints:
    return pack(np.minimum(first, second), np.maximum(first, second))


def firsts(keys: NDArray[Any]) -> Flags:
    """Which rows of a sorted column start a run."""
    starts = np.ones(len(keys), bool)
    starts[1:] = keys[1:] != keys[:-1]
    return starts


def stable_order(keys: NDArray[Any]) -> Ints:
    """A stable `argsort` of integers, three times faster than numpy's own.

    A radix pass on the leading 16 bits leaves timsort little to do.
    """
    if len(keys) < 1000:
        return np.argsort(keys, kind="stable")
    low = keys.min()
    shift = max(int(keys.max() - low).bit_length() - 16, 0)
    order = np.argsort(((keys - low) >> shift).astype(np.uint16), kind="stable")
    return order[np.argsort(keys[order], kind="stable")] if shift else order


def ordered(keys: NDArray[Any]) -> NDArray[Any]:
    return keys[stable_order(keys)]


def distinct(keys: Ints) -> Ints:
    keys = ordered(keys)
    return keys[firsts(keys)]


def ranks(keys: NDArray[Any]) -> Ints:
    """Each row's rank in its run."""
    rows = np.arange(len(keys))
    return rows - np.maximum.accumulate(np.where(firsts(keys), rows, 0))


def groups(keys: NDArray[Any]) -> Pairs:
    """The first row of each distinct key, and each row's group, numbered in the keys' order."""
    order = stable_order(keys)
    starts = firsts(keys[order])
    group = np.empty(len(keys), np.int32)
    group[order] = np.cumsum(starts, dtype=np.int32) - 1
    return order[starts].astype(np.int32), group


def find(among: NDArray[Any], keys: NDArray[Any]) -> Ints:
    """Where each key is in a sorted column, or -1."""
    if not len(among):
        return np.full(len(keys), -1)
    at = np.minimum(np.searchsorted(among, keys), len(among) - 1)
    return np.where(among[at] == keys, at, -1)


def least(values: NDArray[Any], group: Ints, count: int, empty: Any = np.inf) -> NDArray[Any]:
    result = np.full(count, empty, values.dtype)
    np.minimum.at(result, group, values)
    return result


def greatest(values: NDArray[Any], group: Ints, count: int, empty: Any = -np.inf) -> NDArray[Any]:
    result = np.full(count, empty, values.dtype)
    np.maximum.at(result, group, values)
    return result


def spread(starts: Ints, counts: Ints) -> Pairs:
    """Each row `counts` times, beside the numbers from its start upward."""
    rows = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts - starts)[rows]


def slices(length: int, size: int) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, length, size))


def components(first: Ints, second: Ints) -> Pairs:
    """The nodes of these edges, sorted, and for each the least node connected to it."""
    ends = np.concatenate([first, second])
    rows, compact = groups(ends)
    nodes, a, b = ends[rows], compact[: len(first)], compact[len(first) :]
    label = np.arange(len(nodes), dtype=np.int32)
    while len(a):
        np.minimum.at(label, np.maximum(a, b), np.minimum(a, b))
        while not np.array_equal(above := label[label], label):
            label = above
        a, b = label[a], label[b]
        a, b = a[a != b], b[a != b]
    return nodes, nodes[label]
