"""Person ids: made from what a person's acts say, and kept from one run to the next."""

from dataclasses import dataclass
from functools import partial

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
    text_hashes,
)
from lignage.linkage.partition import Partition
from lignage.linkage.tree import Tree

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


def natural_keys(partition: Partition, tree: Tree) -> Hashes:
    """What each new id is made from: something that more acts are unlikely to change.

    For a married person it is the names of their largest family. For the others, and for homonyms
    with fewer mentions, it is their first mention.
    """
    corpus, lives, families = partition.corpus, partition.lives, partition.families
    keys = corpus.mentions.key[tree.head]
    husband, wife = families.husband, families.wife
    given, surname = (
        partial(text_hashes, list(lexicon.words)) for lexicon in (corpus.given, corpus.surnames)
    )
    # A wife under her husband's name gets her own only when the wedding turns up.
    maiden = np.where(partition.named_after[wife] < 0, lives.surname.roots.codes[wife, 0], -1)
    names = [given(lives.given.roots.codes[half, 0]) for half in (husband, wife)]
    names += [surname(lives.surname.roots.codes[husband, 0]), surname(maiden)]
    whole = np.flatnonzero((tree.person[husband] >= 0) & (tree.person[wife] >= 0))
    whole = whole[stable_order(-families.size[whole])]
    couple = mix(*names)[whole]
    leading = np.sort(groups(couple)[0])
    for side, half in enumerate((husband, wife)):
        persons = tree.person[half[whole[leading]]]
        first = groups(persons)[0]
        keys[persons[first]] = mix(couple[leading[first]], np.full(len(first), side))
    return keys


def person_ids(
    person: Ints, keys: Hashes, natural: Hashes, by_mention_id: Ints, history: History
) -> tuple[Ints, Ints, Ints]:
    """The id of each person, then every retired id and its successor.

    `person` numbers each mention's person, and `keys` are the mentions'. A former id goes to
    the person who has most of its mentions. The others get one from their `natural` key.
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

    ids = np.zeros(len(natural), np.int64)
    ids[heir[kept]] = old_ids[kept]
    _fill(ids, natural)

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
