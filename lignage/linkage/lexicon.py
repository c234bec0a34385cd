"""The given names or the surnames of a corpus, with their spellings gathered under roots.

A name as written is a *spelling*. Its words, in their standard forms, each have a *root*: the
common word of this corpus that they are a variant or a misreading of. Spellings with the same
roots have one *form*. Every code is ranked by frequency, then alphabet, never by input order.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import process
from rapidfuzz.distance import Indel, Levenshtein

from lignage.linkage.arrays import Floats, Ints, slices
from lignage.linkage.roles import FEMALE, MALE
from lignage.linkage.settings import Surnames
from lignage.standardize.visual import squeezed_distance
from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.sounds import sound_key, spelling_key

WORDS = 4
"""The most words kept of a name."""
# A word's votes: alone in its name, among others, or given to nearly everyone, as Marie is.
ALONE, AMONG_OTHERS, CUSTOMARY = 3, 2, 1
# A customary word begins at least this share of the names of several words.
CUSTOMARY_SHARE = 0.2
# A word is taken for a misreading only of one this many times commoner, among the commonest.
COMMONER = 6
COMMONEST = 3000
# Likeness is tabled for this many roots, and computed for rarer ones.
TABLED = 768


@dataclass(frozen=True, slots=True)
class Written:
    """A distinct name of the input, and how many men, women and others bear it."""

    text: str
    standard: tuple[str, ...]
    """The standard form, then the dit name's."""
    bearers: tuple[int, int, int]
    """By the code of their sex."""


@dataclass(frozen=True, slots=True)
class Lexicon:
    """Arrays by name and by spelling end with a row for the missing one."""

    spelling: Ints
    """By name, as are `roots`, `votes` and `maleness`."""
    roots: Ints
    votes: NDArray[np.uint8]
    maleness: Floats
    """The log odds that a bearer is a man, by the roles that bear these words."""
    form: Ints
    """By spelling, as is `sole_root`, which is -1 for a name of several words."""
    sole_root: Ints
    words: NDArray[Any]
    """By root, as is `count`."""
    count: Ints
    mentions: int
    _likeness: NDArray[np.uint8]

    def likeness(self, first: Ints, second: Ints) -> NDArray[np.uint8]:
        """How alike roots are, out of 100."""
        tabled = len(self._likeness) - 1
        found: NDArray[np.uint8] = self._likeness[
            np.minimum(first, tabled), np.minimum(second, tabled)
        ]
        if len(rare := np.flatnonzero(np.maximum(first, second) > tabled)):
            found[rare] = process.cpdist(
                self.words[first[rare]],
                self.words[second[rare]],
                scorer=Indel.normalized_similarity,
                score_multiplier=100,
                dtype=np.uint8,
            )
        return found


def given_lexicon(names: list[Written]) -> Lexicon:
    words = [fold(name.standard[0]).split() for name in names]
    counts = _count(names, words)
    return _lexicon(names, words, counts, _roots(counts, {}, spelling_key, sexed=True))


def surname_lexicon(names: list[Written], rules: Surnames) -> Lexicon:
    particles = set(rules.particles)
    words = [
        [word for part in name.standard for word in _surname_words(part, particles)]
        for name in names
    ]
    counts = _count(names, words)
    ruled = dict(_ruled(counts, rules))
    return _lexicon(names, words, counts, _roots(counts, ruled, sound_key, sexed=False))


_Counts = dict[str, list[int]]
"""For each word, from the commonest, its bearers by sex."""


def _count(names: list[Written], words: list[list[str]]) -> _Counts:
    counts: _Counts = {}
    for name, held in zip(names, words, strict=True):
        unknown, men, women = name.bearers
        for word in held:
            count = counts.setdefault(word, [0, 0, 0])
            count[0] += unknown
            count[MALE] += men
            count[FEMALE] += women
    return dict(sorted(counts.items(), key=lambda item: (-sum(item[1]), item[0])))


def _surname_words(surname: str, particles: set[str]) -> Iterator[str]:
    held = ""
    for word in fold(surname).split():
        held += word
        if word not in particles and len(held) > 2:
            yield held
            held = ""
    if held:
        yield held


def _ruled(counts: _Counts, rules: Surnames) -> Iterator[tuple[str, str]]:
    """Surnames that are another of this corpus with an article or a woman's ending."""
    endings = tuple(ending for ending, _ in rules.feminine)
    for word, (_, men, women) in counts.items():
        others = [word[len(one) :] for one in rules.articles if word.startswith(one)]
        others = [other for other in others if len(other) > 3 and other in counts]
        if word.endswith(endings) and women >= men:
            stems = (
                word[: -len(hers)] + his for hers, his in rules.feminine if word.endswith(hers)
            )
            others += [stem for stem in stems if stem in counts and counts[stem][MALE]]
        if others:
            yield word, max(others, key=lambda other: sum(counts[other]))


def _roots(
    counts: _Counts, ruled: dict[str, str], sound: Callable[[str], str], sexed: bool
) -> dict[str, str]:
    def agree(word: str, other: str) -> bool:
        lean, other_lean = (counts[w][MALE] - counts[w][FEMALE] for w in (word, other))
        return not sexed or lean * other_lean >= 0

    root = {}
    for word, near in _misreadings(counts):
        near = [other for other in near if agree(word, other)]
        if len(near) > 1:
            near = [max(near, key=lambda other: _plausibility(other, word, counts))]
        if near:
            root[word] = near[0]
    heard: dict[str, str] = {}
    for word in counts:
        if word not in root and (first := heard.setdefault(sound(word), word)) != word:
            root[word] = first if agree(word, first) else word
    above = root | ruled
    found = {}
    for word in counts:
        path = [word]
        while (step := above.get(path[-1], word)) not in path:
            path.append(step)
        looped = path[-1] in above
        found[word] = min(path[path.index(step) :]) if looped else path[-1]
    return found


def _plausibility(true: str, read: str, counts: _Counts) -> float:
    return math.log(sum(counts[true])) - 7 * squeezed_distance(true, read)


def _misreadings(counts: _Counts) -> Iterable[tuple[str, list[str]]]:
    """Each word with the far commoner words nearest to it, within one or two edits."""
    words = list(counts)
    total = np.array([sum(count) for count in counts.values()])
    length = np.array([len(word) for word in words])
    common = min(COMMONEST, int((total >= COMMONER).sum()))
    found: dict[str, list[str]] = {}
    for part in slices(len(words) if common else 0, 4000):
        edits = process.cdist(
            words[part], words[:common], scorer=Levenshtein.distance, score_cutoff=2, dtype=np.uint8
        )
        rows, others = np.nonzero(edits <= 2)
        cost, rows = edits[rows, others], rows + part.start
        longer = np.maximum(length[rows], length[others])
        # Two edits away lie many real names, so the word must be much rarer still.
        fits = (longer >= 2 + 2 * cost) & (total[others] >= COMMONER * cost**2 * total[rows])
        fits &= cost > 0
        nearest = np.full(len(words), 2)
        nearest[rows[fits & (cost == 1)]] = 1
        fits &= (cost == nearest[rows]) | (total[others] >= 200 * total[rows])
        for row, other in zip(rows[fits].tolist(), others[fits].tolist(), strict=True):
            found.setdefault(words[row], []).append(words[other])
    return found.items()


def _ranked(counts: Counter[Any]) -> dict[Any, int]:
    return {key: code for code, key in enumerate(sorted(counts, key=lambda k: (-counts[k], k)))}


def _lexicon(
    names: list[Written], words: list[list[str]], counts: _Counts, root: dict[str, str]
) -> Lexicon:
    totals: Counter[str] = Counter()
    for word, count in counts.items():
        totals[root[word]] += sum(count)
    code = _ranked(totals)
    code_of = {word: code[root[word]] for word in counts}
    held = [tuple(dict.fromkeys([code_of[word] for word in some]))[:WORDS] for some in words]
    # A spelling that standardises in two ways, for a man and a woman, counts as two.
    keys = [(squeeze(n.text), tuple(sorted(h))) for n, h in zip(names, held, strict=True)]
    borne = np.array([*(name.bearers for name in names), (0, 0, 0)])
    spellings: Counter[tuple[str, tuple[int, ...]]] = Counter()
    for key, count in zip(keys, borne.sum(axis=1).tolist(), strict=False):
        if key[1]:
            spellings[key] += count
    spelling = _ranked(spellings)
    form: dict[tuple[int, ...], int] = {}
    roots = np.array([some + (-1,) * (WORDS - len(some)) for some in [*held, ()]], np.int32)
    texts = np.array(list(code), object)
    tabled = list(texts[:TABLED])
    return Lexicon(
        spelling=np.array([*(spelling.get(key, -1) for key in keys), -1], np.int32),
        roots=roots,
        votes=_votes(roots, borne.sum(axis=1)),
        maleness=_maleness(roots, borne),
        form=np.array([*(form.setdefault(key, len(form)) for _, key in spelling), -1], np.int32),
        sole_root=np.array([*(k[0] if len(k) == 1 else -1 for _, k in spelling), -1], np.int32),
        words=texts,
        count=np.array([totals[word] for word in code], np.int64),
        mentions=int(borne.sum()),
        _likeness=process.cdist(
            tabled, tabled, scorer=Indel.normalized_similarity, score_multiplier=100, dtype=np.uint8
        ),
    )


def _votes(roots: Ints, bearers: Ints) -> NDArray[np.uint8]:
    several = roots[:, 1] >= 0
    begun = np.bincount(roots[several, 0], bearers[several], roots.max() + 2)
    customary = begun > max(CUSTOMARY_SHARE * begun.sum(), 20)
    votes = np.where(several[:, None], np.where(customary[roots], CUSTOMARY, AMONG_OTHERS), ALONE)
    return np.where(roots >= 0, votes, 0).astype(np.uint8)


def _maleness(roots: Ints, borne: Ints) -> Floats:
    first = roots[:, 0] + 1
    men, women = (np.bincount(first, borne[:, sex]) + 0.5 for sex in (MALE, FEMALE))
    odds: Floats = np.where(first > 0, np.log(men / women)[first], 0).astype(np.float32)
    return odds
