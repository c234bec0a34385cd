"""Classic Fellegi-Sunter linkage of mentions, two at a time, for comparison with published work.

Matches are chained with no regard to the whole person, so it can give someone two births.
"""

import warnings
from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd
import recordlinkage

from lignage.linkage import roles
from lignage.linkage.arrays import Floats, Ints, Pairs, mix, slices
from lignage.linkage.blocking import gather, neighbours
from lignage.linkage.matching import Journal, Verdicts, bits_of
from lignage.linkage.partition import Partition
from lignage.linkage.scales import Evidence, total

# Each compared name, and the piece of evidence that it counts toward.
NAMES = {
    "given": "given",
    "surname": "surname",
    "spouse_given": "spouse",
    "spouse_surname": "spouse",
    "father_given": "parents",
    "mother_given": "parents",
    "mother_surname": "parents",
}
JARO_WINKLER = 0.92
BIRTH_YEARS = 25
# Pairs taken at random, which show the classifier what strangers are like; and the most it is fitted on.
STRANGERS = 100_000
_MISSING, _DIFFERS, _AGREES = -1, 0, 1


def link_pairwise(partition: Partition, journal: Journal) -> None:
    codes = _codes(partition)
    slots = np.flatnonzero(~roles.is_bystander(partition.corpus.mentions.role)).astype(np.int32)
    frame = _frame(partition, codes)
    # A mention has a spouse or parents or both, and is compared with others on one of the two.
    for relatives in ("spouse", "parents"):
        fields = [name for name, piece in NAMES.items() if piece in ("given", "surname", relatives)]
        able = slots[np.maximum.reduce([codes[name][slots] for name in fields[2:]]) >= 0]
        a, b = gather(_candidates(partition, able, [codes[name][able] for name in fields]))
        a, b = (rows[partition.ties.act[a] != partition.ties.act[b]] for rows in (a, b))
        sex = partition.ties.sex
        a, b = (rows[(sex[a] | sex[b]) != roles.MALE | roles.FEMALE] for rows in (a, b))
        if len(a):
            _chain(partition, a, b, _weigh(frame, fields, able, a, b), journal)


def _codes(partition: Partition) -> dict[str, Ints]:
    ties, corpus = partition.ties, partition.corpus
    blanks = np.full(len(ties.act) - len(corpus.mentions.act) + 1, -1)
    given, surname = (
        np.append(_main_roots(lexicon.roots, lexicon.votes)[names], blanks)
        for lexicon, names in (
            (corpus.given, corpus.mentions.given),
            (corpus.surnames, corpus.mentions.surname),
        )
    )
    husband, wife = np.append(ties.husband, -1), np.append(ties.wife, -1)
    spouse = np.where(ties.sex == roles.MALE, wife[ties.couple], husband[ties.couple])
    father, mother = husband[ties.parents], wife[ties.parents]
    found = (given[:-1], surname[:-1], given[spouse], surname[spouse], given[father], given[mother])
    return dict(zip(NAMES, (*found, surname[mother]), strict=True))


def _main_roots(roots: Ints, votes: Ints) -> Ints:
    return roots[np.arange(len(roots)), votes.argmax(axis=1)]


def _frame(partition: Partition, codes: dict[str, Ints]) -> pd.DataFrame:
    corpus = partition.corpus
    columns = {
        name: np.append((corpus.surnames if "surname" in name else corpus.given).words, None)[
            column
        ]
        for name, column in codes.items()
    }
    place = corpus.acts.place[partition.ties.act]
    return pd.DataFrame(
        {**columns, "age": partition.lives.spans.born, "place": np.where(place < 0, np.nan, place)}
    )


def _candidates(partition: Partition, slots: Ints, names: list[Ints]) -> Iterator[Pairs]:
    """Pairs that agree on all their names but one."""
    born, most = partition.lives.spans.born[slots], partition.settings.candidates // 4 or 1
    for key in (names, *combinations(names, len(names) - 1)):
        yield from neighbours(slots, key, born, 2 * BIRTH_YEARS, most)


def _compare(frame: pd.DataFrame, fields: list[str], a: Ints, b: Ints) -> pd.DataFrame:
    compare = recordlinkage.Compare()
    for name in fields:
        compare.string(name, name, "jarowinkler", JARO_WINKLER, missing_value=_MISSING, label=name)
    compare.numeric("age", "age", "step", offset=BIRTH_YEARS, missing_value=_MISSING, label="age")
    compare.exact("place", "place", missing_value=_MISSING, label="place")
    pairs = pd.MultiIndex.from_arrays([a, b])
    features = pd.concat(compare.compute(pairs[part], frame) for part in slices(len(a), 500_000))
    absent = frame[features.columns].isna().to_numpy()
    return features.mask(absent[a] | absent[b], _MISSING).astype(np.int8)


def _weigh(frame: pd.DataFrame, fields: list[str], slots: Ints, a: Ints, b: Ints) -> Evidence:
    features = _compare(frame, fields, a, b)
    draws = np.arange(min(STRANGERS, 20 * len(slots)))
    x, y = (slots[mix(draws, draws + side) % np.uint64(len(slots))] for side in (0, 1))
    sample = features.iloc[:: 10 * len(a) // STRANGERS + 1]
    training = pd.concat([sample, _compare(frame, fields, x, y)]).clip(lower=_DIFFERS)
    # The classifier needs to see both values of every feature.
    extremes = pd.DataFrame([[_DIFFERS], [_AGREES]] * np.ones(features.shape[1], int))
    training = pd.concat([training, extremes.set_axis(features.columns, axis=1)])
    classifier = recordlinkage.ECMClassifier()
    with warnings.catch_warnings(action="ignore"):
        classifier.fit(training.set_axis(pd.MultiIndex.from_arrays([range(len(training))] * 2)))
    # The odds that two mentions taken at random are one person, who has about five.
    evidence: Evidence = {"prior": np.full(len(a), -np.log2(len(slots) / 5 + 1), np.float32)}
    for name in features.columns:
        m, u = (
            np.clip(table[name][_AGREES], 1e-3, 1 - 1e-3)
            for table in (classifier.m_probs, classifier.u_probs)
        )
        bits = np.log2([(1 - m) / (1 - u), m / u, 1]).astype(np.float32)[features[name].to_numpy()]
        piece = NAMES.get(name, name)
        evidence[piece] = evidence.get(piece, 0) + bits
    return evidence


def _chain(partition: Partition, a: Ints, b: Ints, evidence: Evidence, journal: Journal) -> None:
    """Join matches from the best down, except those that a user or a source keeps apart."""
    bits: Floats = total(evidence)
    order = np.argsort(-bits, kind="stable")
    order = order[bits[order] >= bits_of(partition.settings.accept)]
    above = partition.person.tolist()
    marks: dict[int, set[tuple[int, int]]] = {}
    for mark, pair in enumerate(zip(*partition.apart, strict=True)):
        for slot in pair:
            marks.setdefault(above[slot], set()).add((0, mark))
    for slot, source in zip(*partition.listed, strict=True):
        marks.setdefault(above[slot], set()).add((1, int(source)))

    def head(slot: int) -> int:
        while above[slot] != slot:
            above[slot] = above[above[slot]]
            slot = above[slot]
        return slot

    kept = []
    for row, x, y in zip(order.tolist(), a[order].tolist(), b[order].tolist(), strict=True):
        x, y = head(x), head(y)
        if x != y and marks.get(x, set()).isdisjoint(marks.get(y, ())):
            above[y] = x
            if y in marks:
                marks.setdefault(x, set()).update(marks.pop(y))
            kept.append(row)
    rows = np.array(kept, np.int64)
    pieces = {key: piece[rows] for key, piece in evidence.items()}
    journal.links.append(Verdicts("pairwise", b[rows], a[rows], bits[rows], pieces))
    partition.impose(a[rows], b[rows])
