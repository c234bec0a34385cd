"""Gather words under roots: the common words that they are variants or misreadings of."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import process
from rapidfuzz.distance import Indel, Levenshtein

from lignage.linkage.arrays import Ints, slices
from lignage.linkage.roles import FEMALE, MALE
from lignage.linkage.settings import Surnames
from lignage.standardize.visual import squeezed_distance

Counts = dict[str, list[int]]
"""For each word, from the commonest, its bearers by the code of their sex."""

# A word is taken for a misreading only of one this many times commoner, among the commonest.
COMMONER, COMMONEST = 6, 3000
# In a short word an edit changes much, so it must be one that looks at least this easy to make.
EASY_EDIT = 0.75
# What a unit of visual distance costs, against the log of a candidate's frequency.
VISUAL_COST = 7
# A root is taken for a real name with this many mentions, or this share of all.
SETTLED_MENTIONS, SETTLED_SHARE = 8, 2e-5
_WORDS_AT_ONCE = 4000


def surname_rules(counts: Counts, rules: Surnames) -> Iterator[tuple[str, str]]:
    """Surnames that are another of this corpus with an article or a woman's ending."""
    endings = tuple(ending for ending, _ in rules.feminine)
    for word, (_, men, women) in counts.items():
        others = [word[len(one) :] for one in rules.articles if word.startswith(one)]
        others = [other for other in others if len(other) > 3 and other in counts]
        if word.endswith(endings) and women >= men:
            stems = [word[: -len(f)] + m for f, m in rules.feminine if word.endswith(f)]
            others += [stem for stem in stems if stem in counts and counts[stem][MALE]]
        best = max(others, key=lambda other: sum(counts[other]), default=word)
        # A misreading that lost its first letter must not become the root of a common name.
        if best != word and COMMONER**2 * sum(counts[best]) >= sum(counts[word]):
            yield word, best


def roots_of(
    counts: Counts, ruled: dict[str, str], sound: Callable[[str], str], sexed: bool
) -> dict[str, str]:
    """Each word's root. `ruled` words are known to be forms of others."""

    def fits(word: str, other: str) -> bool:
        lean, other_lean = (counts[w][MALE] - counts[w][FEMALE] for w in (word, other))
        return not sexed or lean * other_lean >= 0

    above = dict(ruled)
    for word, near in _misreadings(counts, ruled).items():
        near = [other for other in near if fits(word, other)]
        if len(near) > 1:
            near = [max(near, key=lambda other: _plausibility(other, word, counts))]
        if near:
            above[word] = near[0]
    heard: dict[str, str] = {}
    for word in counts:
        if word not in above:
            first = heard.setdefault(sound(word), word)
            if first != word and fits(word, first):
                above[word] = first
    found = {}
    for word in counts:
        path = [word]
        while (step := above.get(path[-1], word)) not in path:
            path.append(step)
        found[word] = min(path[path.index(step) :]) if path[-1] in above else path[-1]
    return found


def _plausibility(true: str, read: str, counts: Counts) -> float:
    return math.log(sum(counts[true])) - VISUAL_COST * squeezed_distance(true, read)


def _misreadings(counts: Counts, ruled: dict[str, str]) -> dict[str, list[str]]:
    """Each word with the far commoner words nearest to it, within one or two edits."""
    words = list(counts)
    total = np.array([sum(count) for count in counts.values()])
    length = np.array([len(word) for word in words])
    common = min(COMMONEST, int((total >= COMMONER).sum()))
    found: dict[str, list[str]] = {}
    for part in slices(len(words) if common else 0, _WORDS_AT_ONCE):
        edits = process.cdist(
            words[part], words[:common], scorer=Levenshtein.distance, score_cutoff=2, dtype=np.uint8
        )
        rows, others = np.nonzero(edits <= 2)
        cost, rows = edits[rows, others].astype(int), rows + part.start
        longer = np.maximum(length[rows], length[others])
        # Two edits away lie many real names, so the word must be much rarer still.
        fits = (longer >= 2 + cost) & (total[others] >= COMMONER * cost**2 * total[rows])
        fits &= cost > 0
        nearest = np.full(len(words), 2)
        nearest[rows[fits & (cost == 1)]] = 1
        fits &= (cost == nearest[rows]) | (total[others] >= 200 * total[rows])
        short = longer < 2 + 2 * cost
        for row, other, edit, is_short in zip(
            *(column[fits].tolist() for column in (rows, others, cost, short)), strict=True
        ):
            word, true = words[row], words[other]
            if word not in ruled and not (
                is_short and squeezed_distance(true, word) > EASY_EDIT * edit
            ):
                found.setdefault(word, []).append(true)
    return found


def likeliest(roots: NDArray[Any], count: Ints) -> Ints:
    """For a rare root, the settled one that it is most like, if any; for the others, themselves.

    Blocking takes this guess, which scoring then judges. A last -1 stands for no root.
    """
    guess = np.append(np.arange(len(roots), dtype=np.int32), np.int32(-1))
    settled = int((count >= max(SETTLED_MENTIONS, SETTLED_SHARE * count.sum())).sum())
    known = roots[: min(settled, COMMONEST)]
    bonus = np.log2(count[: len(known)]).astype(np.uint8)
    for part in slices(len(roots) - settled if settled else 0, _WORDS_AT_ONCE):
        alike = likeness_table(roots[settled:][part], known)
        best = (alike + bonus).argmax(axis=1)
        near = alike[np.arange(len(best)), best] >= 50
        guess[settled:-1][part][near] = best[near]
    return guess


def likeness_table(words: NDArray[Any], others: NDArray[Any]) -> NDArray[np.uint8]:
    """How alike words are, out of 100."""
    table: NDArray[np.uint8] = process.cdist(
        words, others, scorer=Indel.normalized_similarity, score_multiplier=100, dtype=np.uint8
    )
    return table
