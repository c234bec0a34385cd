"""The given names or the surnames of a corpus, with their spellings gathered under roots.

A name as written is a *spelling*. Its words, in their standard forms, each have a *root*: the
common word of this corpus that they are a variant or a misreading of. Spellings with the same
roots have one *form*. Every code is ranked by frequency, then alphabet, never by input order.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import process
from rapidfuzz.distance import Indel

from lignage.linkage.arrays import Flags, Floats, Ints
from lignage.linkage.roles import FEMALE, MALE
from lignage.linkage.rooting import Counts, likeliest, likeness_table, roots_of, surname_rules
from lignage.linkage.settings import Surnames
from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.sounds import sound_key, spelling_key

WORDS = 4
"""The most words kept of a name."""
# A word's votes: alone in its name, among others, or given to nearly everyone, as Marie is.
ALONE, AMONG_OTHERS, CUSTOMARY = 3, 2, 1
# A customary word begins at least this share of the names of several words.
CUSTOMARY_SHARE = 0.2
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
    """By root, as are `count`, `guess` and `customary`."""
    count: Ints
    guess: Ints
    customary: Flags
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
    counts, variants = _count(names, words, lambda text: fold(text).split())
    root = roots_of(counts, variants, spelling_key, sexed=True)
    return _lexicon(names, words, _as_written(root, counts, variants))


def surname_lexicon(names: list[Written], rules: Surnames) -> Lexicon:
    split = partial(_surname_words, particles=set(rules.particles))
    words = [[word for part in name.standard for word in split(part)] for name in names]
    counts, variants = _count(names, words, split)
    ruled = dict(surname_rules(counts, rules)) | variants
    root = roots_of(counts, ruled, sound_key, sexed=False)
    return _lexicon(names, words, _as_written(root, counts, variants))


def _count(
    names: list[Written], words: list[list[str]], split: Callable[[str], list[str]]
) -> tuple[Counts, dict[str, str]]:
    """Standard words and their written variants, since it is the variant that gets misread."""
    counts: Counts = defaultdict(lambda: [0, 0, 0])
    written: Counts = defaultdict(lambda: [0, 0, 0])
    variants: dict[str, str] = {}

    def add(count: list[int], bearers: tuple[int, int, int]) -> None:
        count[0] += bearers[0]
        count[MALE] += bearers[MALE]
        count[FEMALE] += bearers[FEMALE]

    for name, held in zip(names, words, strict=True):
        for word in held:
            add(counts[word], name.bearers)
        if len(held) == 1 and len(own := split(name.text)) == 1 and own != held:
            add(written[own[0]], name.bearers)
            variants[own[0]] = min(held[0], variants.get(own[0], held[0]))
    variants = {word: standard for word, standard in variants.items() if word not in counts}
    counts |= {word: written[word] for word in variants}
    return dict(sorted(counts.items(), key=lambda item: (-sum(item[1]), item[0]))), variants


def _as_written(root: dict[str, str], counts: Counts, variants: dict[str, str]) -> dict[str, str]:
    """Roots spelt as this corpus mostly has them, which is what its misreadings resemble."""
    usual: dict[str, str] = {}
    for word in counts:
        if word in variants and 3 * sum(counts[word]) > sum(counts[variants[word]]):
            usual.setdefault(variants[word], word)
    return {word: usual.get(above, above) for word, above in root.items()}


def _surname_words(surname: str, particles: set[str]) -> list[str]:
    words, held = [], ""
    for word in fold(surname).split():
        held += word
        if word not in particles and len(held) > 2:
            words.append(held)
            held = ""
    return [*words, held] if held else words


def _ranked(counts: Counter[Any]) -> dict[Any, int]:
    return {key: code for code, key in enumerate(sorted(counts, key=lambda k: (-counts[k], k)))}


def _lexicon(names: list[Written], words: list[list[str]], root: dict[str, str]) -> Lexicon:
    totals: Counter[str] = Counter()
    for name, some in zip(names, words, strict=True):
        for word in some:
            totals[root[word]] += sum(name.bearers)
    code = _ranked(totals)
    held = [tuple(dict.fromkeys([code[root[word]] for word in some]))[:WORDS] for some in words]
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
    count = np.array([totals[word] for word in code], np.int64)
    customary = _customary(roots, borne.sum(axis=1))
    return Lexicon(
        spelling=np.array([*(spelling.get(key, -1) for key in keys), -1], np.int32),
        roots=roots,
        votes=_votes(roots, customary),
        maleness=_maleness(roots, borne),
        form=np.array([*(form.setdefault(key, len(form)) for _, key in spelling), -1], np.int32),
        sole_root=np.array([*(k[0] if len(k) == 1 else -1 for _, k in spelling), -1], np.int32),
        words=texts,
        count=count,
        mentions=int(borne.sum()),
        customary=customary,
        guess=likeliest(texts, count),
        _likeness=likeness_table(texts[:TABLED], texts[:TABLED]),
    )


def _customary(roots: Ints, bearers: Ints) -> Flags:
    several = roots[:, 1] >= 0
    begun = np.bincount(roots[several, 0], bearers[several], roots.max() + 2)
    return np.asarray(begun > max(CUSTOMARY_SHARE * begun.sum(), 20))


def _votes(roots: Ints, customary: Flags) -> NDArray[np.uint8]:
    several = roots[:, 1] >= 0
    votes = np.where(several[:, None], np.where(customary[roots], CUSTOMARY, AMONG_OTHERS), ALONE)
    return np.where(roots >= 0, votes, 0).astype(np.uint8)


def _maleness(roots: Ints, borne: Ints) -> Floats:
    first = roots[:, 0] + 1
    men, women = (np.bincount(first, borne[:, sex]) + 0.5 for sex in (MALE, FEMALE))
    odds: Floats = np.where(first > 0, np.log(men / women)[first], 0).astype(np.float32)
    return odds
