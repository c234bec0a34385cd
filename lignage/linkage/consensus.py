"""One name for each person, from all their mentions, so that the family corrects a misread one."""

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from lignage.linkage.arrays import Flags, Floats, Ints, greatest, groups, pack
from lignage.linkage.lexicon import Lexicon

# A child's surname gives way to the father's when this many times rarer, and this few edits away.
RARER, EDITS = 5, 2


def consensus(lexicon: Lexicon, texts: list[str], name: Ints, person: Ints, weak: Flags) -> Ints:
    """Each person's name among those of their mentions, or -1. `weak` ones count for little.

    The form with most votes wins, and within it the spelling that the person's acts and the whole
    corpus use most.
    """
    count = int(person.max(initial=-1)) + 1
    written = np.array([*map(bool, texts), False]) & (lexicon.spelling >= 0)
    rows = np.flatnonzero(written[name])
    usage = np.bincount(name[rows], minlength=len(written))
    first, pair = groups(pack(person[rows], name[rows]))
    votes = np.bincount(pair, np.where(weak[rows], 0.001, 1))
    person, name = person[rows[first]], name[rows[first]]
    form = lexicon.form[lexicon.spelling[name]]
    within = groups(pack(person, form))[1]
    # Between forms with equal votes, the one whose rarest word is commoner is the less misread.
    soundness = 1 / (2 + lexicon.roots[name].max(axis=1))
    of_form = np.round(np.bincount(within, votes)[within], 3) + soundness / 2000
    leading = of_form == greatest(of_form, person, count)[person]
    merit: Floats = np.where(leading, 3 * np.log(votes) + np.log(usage[name]), -np.inf)
    best = merit == greatest(merit, person, count)[person]
    by_text = np.argsort(np.array(texts, object), kind="stable")
    rank = np.argsort(by_text)
    chosen = greatest(rank[name[best]], person[best], count, -1)
    return np.append(by_text, -1).take(np.asarray(chosen, np.int64))


def inherit(texts: list[str], usage: Ints, own: Ints, fathers: Ints, mentions: Ints) -> Ints:
    """Surnames, with the father's for those who have none or a lone misreading of his."""
    words = np.array(texts, object)
    rows = np.flatnonzero((own >= 0) & (fathers >= 0) & (mentions <= 2))
    rows = rows[RARER * usage[own[rows]] <= usage[fathers[rows]]]
    edits = process.cpdist(words[own[rows]], words[fathers[rows]], scorer=Levenshtein.distance)
    surnames = np.where(own < 0, fathers, own)
    surnames[rows[edits <= EDITS]] = fathers[rows[edits <= EDITS]]
    return surnames
