"""Wives written under their husband's surname, as English registers have them."""

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Ints
from lignage.linkage.corpus import Corpus

# The share of wives with their husband's surname, beyond those born with it, from which it is a
# custom of the place; and from which it is the rule.
CUSTOM, RULE = 0.15, 0.6
# How alike, out of 100, two readings of one surname are at the least.
ALIKE = 55


def married_names(corpus: Corpus, husband: Ints, wife: Ints, kind: Ints, slots: int) -> Flags:
    """By slot, judged place by place.

    A bride has not yet taken the name, so weddings show how often spouses share one by birth.
    """
    mentions, married = corpus.mentions, np.zeros(slots, bool)
    named = wife < len(mentions.act)
    husband, wife, kind = husband[named], wife[named], kind[named]
    surname = _padded(corpus, slots)
    his, hers = (corpus.surnames.roots[surname[rows], 0] for rows in (husband, wife))
    judged, wedding = (his >= 0) & (hers >= 0), kind == roles.AT_WEDDING
    same, later = judged & (his == hers), judged & ~wedding
    by_birth = same[wedding].sum() / (judged[wedding].sum() + 10)
    place = corpus.acts.place[mentions.act[wife]] + 1
    shared, seen = np.bincount(place, same & later), np.bincount(place, later)
    overall = shared.sum() / max(seen.sum(), 1)
    excess = ((shared + 20 * overall) / (seen + 20) - by_birth)[place]
    # Where only a few families keep the custom, it still explains a shared surname that is rare.
    common = np.append(corpus.surnames.count, 0)[his] / (len(mentions.act) + 1000)
    taken = same & (excess > np.clip(4 * common, 0.03, CUSTOM))
    rows = np.flatnonzero(later & ~same & (excess > CUSTOM))
    taken[rows] = corpus.surnames.likeness(his[rows], hers[rows]) >= ALIKE
    taken |= (excess > RULE) & (seen[place] >= 20) & (kind == roles.AS_PARENTS)
    married[wife[taken & ~wedding]] = True
    return married


def own_surnames(corpus: Corpus, husband: Ints, wife: Ints, married: Flags) -> Ints:
    """A married name is a second reading of the husband's, which mends or replaces his."""
    surname = _padded(corpus, len(married))
    husband, wife = husband[married[wife]], wife[married[wife]]
    his, hers = (corpus.surnames.roots[surname[rows], 0] for rows in (husband, wife))
    better = (his < 0) & (hers >= 0)
    rows = np.flatnonzero((hers >= 0) & (hers < his))
    better[rows] = corpus.surnames.likeness(his[rows], hers[rows]) >= ALIKE
    surname[husband[better]] = surname[wife[better]]
    surname[married] = -1
    return surname


def _padded(corpus: Corpus, slots: int) -> Ints:
    surname = corpus.mentions.surname
    return np.concatenate([surname, np.full(slots - len(surname), -1, np.int32)])
