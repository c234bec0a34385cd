"""Classic Fellegi-Sunter linkage of mentions, two at a time, for comparison with published work.

Matches are chained with no regard to the whole person, so it can give someone two births.
"""

import warnings

import numpy as np
import pandas as pd
import recordlinkage

from lignage.linkage import roles
from lignage.linkage.arrays import Floats, Ints, slices
from lignage.linkage.blocking import gather, neighbours
from lignage.linkage.lexicon import Lexicon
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
# Each pass blocks on two names and compares others, with age and place.
PASSES = (
    (("given", "surname"), ("spouse_given", "spouse_surname")),
    (("spouse_given", "spouse_surname"), ("given", "surname")),
    (("given", "surname"), ("father_given", "mother_given", "mother_surname")),
)
JARO_WINKLER = 0.92
BIRTH_YEARS = 20
# The classifier is fitted on about this many pairs at the most.
SAMPLE = 200_000
_MISSING, _DIFFERS, _AGREES = -1, 0, 1
_LEAST = 0.001


def link_pairwise(partition: Partition, journal: Journal) -> None:
    codes, ties = _codes(partition), partition.ties
    slots = np.flatnonzero(~roles.is_bystander(partition.corpus.mentions.role)).astype(np.int32)
    frame, born = _frame(partition, codes), partition.lives.spans.born
    for block, compared in PASSES:
        able = slots[np.maximum.reduce([codes[name][slots] for name in compared]) >= 0]
        key, most = [codes[name][able] for name in block], partition.settings.candidates
        a, b = gather(neighbours(able, key, born[able], 4 * BIRTH_YEARS, most))
        apart = ties.act[a] == ties.act[b]
        apart |= (ties.sex[a] | ties.sex[b]) == roles.MALE | roles.FEMALE
        a, b = a[~apart], b[~apart]
        if len(a):
            _chain(partition, a, b, _weigh(_compare(frame, compared, a, b)), journal)


def _codes(partition: Partition) -> dict[str, Ints]:
    ties, corpus = partition.ties, partition.corpus
    blanks = np.full(len(ties.act) - len(corpus.mentions.act) + 1, -1)
    given, surname = (
        np.append(_main_roots(lexicon)[names], blanks)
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


def _main_roots(lexicon: Lexicon) -> Ints:
    return np.take_along_axis(lexicon.roots, lexicon.votes.argmax(axis=1)[:, None], axis=1).ravel()


def _frame(partition: Partition, codes: dict[str, Ints]) -> pd.DataFrame:
    corpus = partition.corpus
    columns = {
        name: np.array([*(corpus.surnames if "surname" in name else corpus.given).words, None])[
            column
        ]
        for name, column in codes.items()
    }
    place = corpus.acts.place[partition.ties.act]
    return pd.DataFrame(
        {**columns, "age": partition.lives.spans.born, "place": np.where(place < 0, np.nan, place)}
    )


def _compare(frame: pd.DataFrame, fields: tuple[str, ...], a: Ints, b: Ints) -> pd.DataFrame:
    compare = recordlinkage.Compare()
    for name in fields:
        compare.string(name, name, "jarowinkler", JARO_WINKLER, missing_value=_MISSING, label=name)
    compare.numeric("age", "age", "step", offset=BIRTH_YEARS, missing_value=_MISSING, label="age")
    compare.exact("place", "place", missing_value=_MISSING, label="place")
    pairs = pd.MultiIndex.from_arrays([a, b])
    features = pd.concat(compare.compute(pairs[part], frame) for part in slices(len(a), 500_000))
    absent = frame[features.columns].isna().to_numpy()
    return features.mask(absent[a] | absent[b], _MISSING).astype(np.int8)


def _weigh(features: pd.DataFrame) -> Evidence:
    """Weights by expectation-maximisation. The prior is that of a pair in the same block."""
    sample = features.iloc[:: len(features) // SAMPLE + 1].clip(lower=_DIFFERS).to_numpy()
    # The classifier needs to see both values of every feature.
    extremes = np.outer([_DIFFERS, _AGREES], np.ones(features.shape[1], np.int8))
    training = pd.DataFrame(np.concatenate([sample, extremes]), columns=features.columns)
    classifier = recordlinkage.ECMClassifier()
    with warnings.catch_warnings(action="ignore"):
        classifier.fit(training.set_axis(pd.MultiIndex.from_arrays([training.index] * 2)))
    prior = bits_of(float(np.clip(classifier.p, _LEAST, 1 - _LEAST)))
    evidence: Evidence = {"prior": np.full(len(features), prior, np.float32)}
    for name in features.columns:
        chances = [classifier.m_probs[name][_AGREES], classifier.u_probs[name][_AGREES]]
        m, u = np.clip(chances, _LEAST, 1 - _LEAST)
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
