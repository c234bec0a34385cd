"""How far two persons' names agree, as one of a few levels."""

import numpy as np

from lignage.linkage.arrays import Flags, Ints, find, unordered
from lignage.linkage.lexicon import Lexicon
from lignage.linkage.lives import Names
from lignage.linkage.tallies import Tally, shared

LEVELS = {
    "identical": "The same letters",
    "equivalent": "The same names, spelt or read differently",
    "included": "One has all the names of the other",
    "partly": "A name in common, and each has another",
    "customary": "One has only a name that the other bears by custom, such as Marie",
    "marginal": "Only a seldom used name in common",
    "alias": "Names that other couples also use for one another, such as a dit name",
    "near": "A rare spelling close to the other name",
    "faint": "A rare spelling somewhat like the other name",
    "akin": "Two common names that are close, such as Ricard and Richard",
    "unreadable": "A spelling seen nowhere else, unlike the other name",
    "different": "Different names",
}
IDENTICAL, EQUIVALENT, INCLUDED, PARTLY, CUSTOMARY, MARGINAL, ALIAS = range(7)
NEAR, FAINT, AKIN, UNREADABLE, DIFFERENT = range(7, 12)
MISSING = -1

# Likeness out of 100; chosen with benchmarks/linkage.py.
NEAR_LIKENESS, FAINT_LIKENESS = 75, 55
# A root is rare with this few mentions, or beside one that is this many times commoner.
FEW, DWARFED = 3, 8


def agree(lexicon: Lexicon, aliases: Ints, a: Names, b: Names) -> tuple[Ints, Ints, Ints]:
    """Each pair's level; then the root and the spelling whose frequencies say what it is worth."""
    mine, theirs = a.spellings.codes[:, 0].copy(), b.spellings.codes[:, 0]
    level = np.where(mine == theirs, IDENTICAL, EQUIVALENT).astype(np.int8)
    named = (mine >= 0) & (theirs >= 0)
    level[~named] = MISSING
    root = a.roots.codes[:, 0].copy()
    rest = np.flatnonzero(named & (lexicon.form[mine] != lexicon.form[theirs]))
    level[rest], root[rest] = _by_roots(lexicon, aliases, a.roots.take(rest), b.roots.take(rest))
    # Someone known by one name is now and then given all those of their baptism.
    rest = rest[level[rest] <= PARTLY]
    for spelling in a.spellings.codes[rest].T:
        form = np.where(lexicon.sole_root[spelling] < 0, lexicon.form[spelling], -1)
        for other in b.spellings.codes[rest].T:
            rows = np.flatnonzero((form >= 0) & (form == lexicon.form[other]))
            level[rest[rows]], mine[rest[rows]] = EQUIVALENT, spelling[rows]
    return level, root, mine


def _by_roots(lexicon: Lexicon, aliases: Ints, a: Tally, b: Tally) -> tuple[Ints, Ints]:
    level = np.full(len(a.codes), DIFFERENT, np.int8)
    root = shared(a.codes, b.codes)
    rows = np.flatnonzero(root >= 0)
    mine, theirs = a.take(rows).majors(), b.take(rows).majors()
    common = shared(mine, theirs)
    both_extra = _has_other(mine, b.codes[rows]) & _has_other(theirs, a.codes[rows])
    # Marie Louise and Marie Anne share nothing that counts.
    level[rows] = np.where(
        common < 0,
        np.where(both_extra, DIFFERENT, MARGINAL),
        np.where(both_extra, PARTLY, INCLUDED),
    )
    root[rows] = np.where(common < 0, root[rows], common)
    level[(level == MARGINAL) & lexicon.customary[root]] = CUSTOMARY
    rest = np.flatnonzero(level == DIFFERENT)
    level[rest], root[rest] = _by_letters(lexicon, aliases, a.take(rest), b.take(rest))
    return level, root


def _has_other(mine: Ints, theirs: Ints) -> Flags:
    other = np.zeros(len(mine), bool)
    for column in mine.T:
        other |= (column >= 0) & np.logical_and.reduce([column != one for one in theirs.T])
    return other


def _by_letters(lexicon: Lexicon, aliases: Ints, a: Tally, b: Tally) -> tuple[Ints, Ints]:
    first, second = a.codes[:, 0], b.codes[:, 0]
    alone = 2 + lexicon.mentions // 200_000
    odd = lexicon.count[np.maximum(first, second)] <= alone
    level = np.where(odd, UNREADABLE, DIFFERENT).astype(np.int8)
    root = np.minimum(first, second)
    own, others = (
        [c for c in np.ascontiguousarray(t.majors().T[:3]) if c.max(initial=-1) >= 0]
        for t in (a, b)
    )
    for mine in own:
        for theirs in others:
            rows = np.flatnonzero((mine >= 0) & (theirs >= 0))
            known = rows[find(aliases, unordered(mine[rows], theirs[rows])) >= 0]
            level[known], root[known] = ALIAS, np.minimum(mine[known], theirs[known])
            likeness = lexicon.likeness(mine[rows], theirs[rows])
            alike = likeness >= FAINT_LIKENESS
            rows, near = rows[alike], likeness[alike] >= NEAR_LIKENESS
            commoner, rarer = np.sort([mine[rows], theirs[rows]], axis=0)
            count = lexicon.count[rarer]
            rare = (count <= FEW) | (count * DWARFED <= lexicon.count[commoner])
            found = np.where(rare, np.where(near, NEAR, FAINT), np.where(near, AKIN, DIFFERENT))
            better = found < level[rows]
            level[rows[better]], root[rows[better]] = found[better], commoner[better]
    return level, root
