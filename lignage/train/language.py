"""Count the character model's n-grams, from texts of several kinds."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from lignage.extract.alphabet import encode, spellable
from lignage.extract.language import BITS, CONTEXT, FOLDED

# Chosen by the error on validation pages and held-out training scans.
_DAMPING = 0.75
"""Counts are raised to this, so that a formula repeated a thousand times is not a certainty."""
_NOVELTY = 2.5
"""What a context leaves to shorter ones, for each distinct character seen after it."""
_LEAST_COUNT = 1.5
"""Rarer contexts are left out, which keeps the file small."""


def write_language(corpora: Sequence[tuple[Iterable[str], float]], path: Path) -> None:
    """`corpora` pairs each kind of text with the weight of its counts."""
    coded = [
        (np.array(encode(" ".join(map(spellable, texts))), dtype=np.int64), weight)
        for texts, weight in corpora
    ]
    parts = [_order(coded, length) for length in range(CONTEXT + 1)]
    contexts, sizes, rests, characters, chances = map(np.concatenate, zip(*parts, strict=True))
    with path.open("wb") as file:
        np.savez_compressed(
            file,
            steps=np.diff(contexts, prepend=0),
            sizes=sizes.astype(np.uint8),
            rests=rests.astype(np.float16),
            characters=characters.astype(np.uint8),
            chances=chances.astype(np.float16),
        )


def _order(coded: Sequence[tuple[np.ndarray, float]], length: int) -> tuple[np.ndarray, ...]:
    """The contexts of one length, sorted, and what follows each (Witten-Bell smoothing)."""
    grams, counts = [], []
    for text, weight in coded:
        folded, gram = np.array(FOLDED)[text], text[length:].copy()
        for back in range(1, length + 1):
            gram |= folded[length - back : max(len(text) - back, 0)][: len(gram)] << BITS * back
        distinct, times = np.unique(gram, return_counts=True)
        grams.append(distinct)
        counts.append(weight * times**_DAMPING)
    gram, where = np.unique(np.concatenate(grams), return_inverse=True)
    count = np.bincount(where, np.concatenate(counts))
    contexts, owner, sizes = np.unique(gram >> BITS, return_inverse=True, return_counts=True)
    total = np.bincount(owner, count)
    novel = _NOVELTY * np.bincount(owner, np.minimum(count, 1))
    kept = (total >= _LEAST_COUNT) | (length == 0)
    chances = count / (total + novel)[owner]
    followers = (gram % (1 << BITS))[kept[owner]], chances[kept[owner]]
    return contexts[kept], sizes[kept], (novel / (total + novel))[kept], *followers
