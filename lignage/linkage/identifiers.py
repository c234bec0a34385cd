"""Person ids: made from what a person's first act says, and kept from one run to the next."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from lignage.linkage.arrays import (
    Hashes,
    Ints,
    distinct,
    find,
    firsts,
    groups,
    mix,
    ordered,
    pack,
    stable_order,
)

DIGITS = 12
"""An id is a letter and this many hexadecimal digits. As a number, 0 stands for none."""
_HEXADECIMAL = np.frombuffer(b"0123456789abcdef", np.uint8)


@dataclass(frozen=True, slots=True)
class History:
    """Ids of earlier runs, as numbers."""

    keys: Hashes
    """The key of each mention of the last run, and beside it, its person's id."""
    ids: Ints
    retired: Ints
    successors: Ints


def person_ids(
    person: Ints, keys: Hashes, by_mention_id: Ints, history: History
) -> tuple[Ints, Ints, Ints]:
    """The id of each person, then every retired id and its successor.

    `person` numbers each mention's person, in the order of their first mentions. A former id goes
    to the person who has most of its mentions.
    """
    former = _former_ids(keys, by_mention_id, history)
    known = np.flatnonzero(former > 0)
    rows, old = groups(former[known])
    old_ids = former[known[rows]]
    rows, pair = groups(pack(old, person[known]))
    old, new, shared = old[rows], person[known[rows]], np.bincount(pair)
    order = np.lexsort((new, -shared, old))
    heirs = order[firsts(old[order])]
    heir = new[heirs]
    order = np.lexsort((old_ids, -shared[heirs], heir))
    kept = order[firsts(heir[order])]

    first = groups(person)[0]
    ids = np.zeros(len(first), np.int64)
    ids[heir[kept]] = old_ids[kept]
    _fill(ids, keys[first])

    def successors(of: Ints) -> Ints:
        at = find(old_ids, of)
        return np.append(ids[heir], 0)[at]

    last = distinct(history.ids)
    retired = np.concatenate([last, history.retired])
    following = successors(np.concatenate([last, history.successors]))
    gone = find(ordered(ids), retired) < 0
    return ids, retired[gone], following[gone]


def _former_ids(keys: Hashes, by_mention_id: Ints, history: History) -> Ints:
    """By content; or by mention id, for a mention that was corrected or read again."""
    if not len(history.keys):
        return np.zeros(len(keys), np.int64)
    order = stable_order(history.keys)
    by_key = stable_order(keys)
    at = np.empty(len(keys), np.int64)
    at[by_key] = find(history.keys[order], keys[by_key])
    ids = history.ids[order]
    vanished = np.ones(len(ids), bool)
    vanished[at[at >= 0]] = False
    changed = (at < 0) & (find(distinct(ids[vanished]), by_mention_id) >= 0)
    return np.where(at >= 0, ids[at], np.where(changed, by_mention_id, 0))


def _fill(ids: Ints, keys: Hashes) -> None:
    """Give each row that has no id one from its key, hashing again until it is free."""
    while len(rows := np.flatnonzero(ids == 0)):
        keys[rows] = mix(keys[rows])
        wanted = (keys[rows] >> np.uint64(64 - 4 * DIGITS)).astype(np.int64)
        first = groups(wanted)[0]
        first = first[find(ordered(ids), wanted[first]) < 0]
        ids[rows[first]] = wanted[first]


def family_ids(husband_ids: Ints, wife_ids: Ints) -> Ints:
    ids = np.zeros(len(husband_ids), np.int64)
    _fill(ids, mix(husband_ids, wife_ids))
    return ids


def written(letter: str, ids: Ints) -> pa.Array:
    text = np.empty((len(ids), 1 + DIGITS), np.uint8)
    text[:, 0] = ord(letter)
    for digit in range(DIGITS):
        text[:, DIGITS - digit] = _HEXADECIMAL[ids >> 4 * digit & 15]
    offsets = np.arange(len(ids) + 1, dtype=np.int32) * (1 + DIGITS)
    valid = np.packbits(ids != 0, bitorder="little")
    return pa.Array.from_buffers(
        pa.string(), len(ids), [*map(pa.py_buffer, (valid, offsets, text))]
    )
