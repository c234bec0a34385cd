"""Count the character model's n-grams, from texts of several kinds."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lignage.extract.alphabet import ALPHABET, encode, spellable
from lignage.extract.language import BITS, CONTEXT, FOLDED

# Chosen on the validation pages, and on training scans whose text was left out of the counts.
_REPEATS = 0.45
_VARIETY = 0.8
"""An n-gram counts as its repeats and its variety, raised to these. Its variety is the number of
distinct characters seen before it, as in Kneser-Ney smoothing."""
_LONGEST_REPEATS = 0.89
"""For the longest n-grams, which have no variety."""
_DISCOUNT = 0.65
_NOVELTY = 6.5
_LONGEST_NOVELTY = 2.4
"""What a context leaves to shorter ones, for each distinct character seen after it."""
_LEAST_COUNT = 0.9
"""Rarer contexts are left out, which keeps the file small."""


class _Grams(NamedTuple):
    """The distinct n-grams of one length in one kind of text, coded as contexts are."""

    codes: np.ndarray
    repeats: np.ndarray
    counts: np.ndarray

    @classmethod
    def longest(cls, text: np.ndarray) -> "_Grams":
        folded = np.append(np.full(CONTEXT, ALPHABET.index(" ")), np.array(FOLDED)[text])
        grams = text.copy()
        for back in range(1, CONTEXT + 1):
            grams |= folded[CONTEXT - back : -back] << BITS * back
        codes, repeats = np.unique(grams, return_counts=True)
        return cls(codes, repeats, repeats**_LONGEST_REPEATS)

    def shortened(self, length: int) -> "_Grams":
        codes, where = np.unique(self.codes % (1 << BITS * length), return_inverse=True)
        repeats = np.bincount(where, self.repeats)
        return _Grams(codes, repeats, repeats**_REPEATS * np.bincount(where) ** _VARIETY)


def write_language(corpora: Sequence[tuple[Iterable[str], float]], path: Path) -> None:
    """`corpora` pairs each kind of text with the weight of its counts."""
    weights = [weight for _, weight in corpora]
    texts = [np.array(encode(" ".join(map(spellable, some))), np.int64) for some, _ in corpora]
    kinds = list(map(_Grams.longest, texts))
    parts = [_contexts(kinds, weights, _LONGEST_NOVELTY)]
    for length in range(CONTEXT, 0, -1):
        kinds = [grams.shortened(length) for grams in kinds]
        parts.insert(0, _contexts(kinds, weights, _NOVELTY))
    contexts, sizes, rests, characters, chances = map(np.concatenate, zip(*parts, strict=True))
    seen = np.average([np.bincount(text, minlength=len(ALPHABET)) for text in texts], 0, weights)
    with path.open("wb") as file:
        np.savez_compressed(
            file,
            steps=np.diff(contexts, prepend=0),
            sizes=sizes.astype(np.uint8),
            rests=_rounded(rests),
            characters=characters.astype(np.uint8),
            chances=_rounded(chances),
            shares=seen / seen.sum(),
        )


def _contexts(
    kinds: Sequence[_Grams], weights: Sequence[float], novelty: float
) -> tuple[np.ndarray, ...]:
    """The contexts of one length, sorted, and what follows each."""
    codes, where = np.unique(np.concatenate([grams.codes for grams in kinds]), return_inverse=True)
    weighed = [weight * grams.counts for grams, weight in zip(kinds, weights, strict=True)]
    counts = np.bincount(where, np.concatenate(weighed))
    once = np.minimum(counts, 1)
    contexts, owner, sizes = np.unique(codes >> BITS, return_inverse=True, return_counts=True)
    kept = (np.bincount(owner, counts) >= _LEAST_COUNT) | (contexts == 0)
    left = counts - _DISCOUNT * once
    novel = novelty * np.bincount(owner, once) + 1
    total = np.bincount(owner, left) + novel
    followers = (codes % (1 << BITS))[kept[owner]], (left / total[owner])[kept[owner]]
    return contexts[kept], sizes[kept], (novel / total)[kept], *followers


def _rounded(chances: np.ndarray) -> np.ndarray:
    """To within 2%, which packs far better."""
    fraction, exponent = np.frexp(chances)
    return np.asarray(np.ldexp(np.round(fraction * 64) / 64, exponent), np.float16)
