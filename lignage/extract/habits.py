"""Learn a page's hand from a first reading of it.

A clerk draws a letter much the same way each time. Where the language model has settled what a
shape means, in the words of a formula, that tells what it means in a name on another line.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lignage.extract.alphabet import ALPHABET
from lignage.extract.decoding import Letter
from lignage.extract.strips import Floats


class Seen(NamedTuple):
    """What the recogniser makes of a line. Each array has a row for each frame."""

    scores: Floats
    """Log probabilities of the alphabet."""
    traits: Sequence[Floats] = ()
    """Its features, before and after it takes in the rest of the line; or none."""


# Fitted to the validation pages. For each of the traits: the weight of how the frames that look
# alike were read, and that of what the recogniser had made of them, which is known already.
_WEIGHTS = ((1.0, 0.5), (0.65, 0.9))
_SHARPNESS = 11.0
"""How fast a frame's say falls with its unlikeness."""
_DOUBT, _DOUBT_SHARE = 0.004, 0.002
"""The say that every character has: a fixed part, and a share of the whole."""
_BLANK = 0.98
_SURE = 0.995
_MOST_EXAMPLES = 6000
_FRAMES_AT_ONCE = 500


def in_this_hand(seen: Sequence[Seen], readings: Sequence[Sequence[Letter]]) -> list[Floats]:
    """The lines' scores, with each doubtful frame drawn towards its likes on the other lines."""
    sizes = [len(line.scores) for line in seen]
    cuts, owners = np.cumsum(sizes)[:-1], np.arange(len(seen)).repeat(sizes)
    scores = np.concatenate([line.scores for line in seen])
    chances = np.exp(scores)
    read = np.concatenate(
        [_as_read(line.scores, letters) for line, letters in zip(seen, readings, strict=True)]
    )
    is_written = (chances[:, 0] < _BLANK) | (read[:, 0] < 0.9)
    written = np.flatnonzero(is_written)
    doubtful = np.flatnonzero(chances[written].max(1) < _SURE)
    examples = slice(None, None, len(written) // _MOST_EXAMPLES + 1)
    answers = np.hstack([read[written[examples]], chances[written[examples]]])
    for rank, (as_read, as_seen) in enumerate(_WEIGHTS if len(doubtful) else ()):
        lines = zip(seen, np.split(is_written, cuts), strict=True)
        looks = _levelled(np.concatenate([line.traits[rank][frames] for line, frames in lines]))
        for start in range(0, len(doubtful), _FRAMES_AT_ONCE):
            some = doubtful[start : start + _FRAMES_AT_ONCE]
            says = np.exp(_SHARPNESS * (looks[some] @ looks[examples].T - 1))
            # A line's own reading would only confirm itself.
            says *= owners[written[some], None] != owners[written[examples]]
            votes = np.log(says @ answers + _DOUBT + _DOUBT_SHARE * says.sum(1, keepdims=True))
            of_read, of_seen = np.hsplit(votes, 2)
            scores[written[some]] += as_read * of_read - as_seen * of_seen
    scores -= np.log(np.exp(scores).sum(1, keepdims=True))
    return np.split(scores, cuts)


def _as_read(scores: Floats, letters: Sequence[Letter]) -> Floats:
    """The chances of each frame, given the reading. A letter may spill over on either side."""
    chances = np.zeros_like(scores)
    chances[:, 0] = np.exp(scores[:, 0]) + 1e-6
    frames = np.array([letter.frame for letter in letters], int)
    ranks = np.array([ALPHABET.index(letter.character) for letter in letters], int)
    for step in (-1, 1):
        beside = np.clip(frames + step, 0, len(scores) - 1)
        chances[beside, ranks] = np.exp(scores[beside, ranks])
    chances[frames] = 0
    chances[frames, ranks] = 1
    return np.asarray(chances / chances.sum(1, keepdims=True))


def _levelled(traits: Floats) -> Floats:
    """Of unit length, with what the whole page shares taken out."""
    traits = traits - traits.mean(0)
    traits /= traits.std(0) + 1e-3 * traits.std() + 1e-9
    return np.asarray(traits / (np.linalg.norm(traits, axis=1, keepdims=True) + 1e-9))
