"""The likeliest text of a line, from the recogniser's scores and the language model."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lignage.extract.alphabet import ALPHABET
from lignage.extract.language import USUAL_SHARE, Language, after, context_of
from lignage.extract.strips import Floats

# Chosen on the validation pages and on training scans held out of training.
_LANGUAGE_WEIGHT = 0.7
_CHARACTER_BONUS = 1.3
"""Repays what the language model charges for any character, so that none is dropped."""
_RARITY_WEIGHT = 0.65
"""The recogniser and the language model both know that a character is rare; one is repaid."""
_RAREST = 0.0006
BEAM = 16
_NARROWEST = math.exp(-8)
"""A reading this much less likely than the best is given up."""
_FAINTEST = 0.001
"""A character that the recogniser gives less is never written, whatever the context."""

_SPACE = ALPHABET.index(" ")


@dataclass(frozen=True, slots=True)
class Letter:
    character: str
    frame: int
    confidence: float


class _Prefix:
    """A reading so far, as its last character and the reading before that."""

    __slots__ = ("before", "character", "context", "following", "frame", "longer")

    def __init__(self, before: "_Prefix | None", character: int, frame: int, context: int) -> None:
        self.before, self.character, self.frame, self.context = before, character, frame, context
        self.longer: dict[int, _Prefix] = {}
        self.following: Floats | None = None

    def then(self, character: int, frame: int) -> "_Prefix":
        if character not in self.longer:
            self.longer[character] = _Prefix(self, character, frame, after(self.context, character))
        return self.longer[character]


_Beam = dict[_Prefix, list[float]]
"""Each reading has two sums: of the paths that end in a blank, and of the others."""


def decode(
    scores: Floats, language: Language | None, before: Sequence[str] = ("",), width: int = BEAM
) -> list[Letter]:
    """Prefix beam search over CTC log probabilities (frames, alphabet).

    `before` holds each text that may lead up to this one.
    """
    chances = np.exp(scores)
    options: list[list[tuple[int, float]]] = [[] for _ in chances]
    for frame, rank in np.argwhere(chances[:, 1:] > _FAINTEST).tolist():
        options[frame].append((rank + 1, float(chances[frame, rank + 1])))
    bonuses = _bonuses(language)
    beam = {_Prefix(None, _SPACE, 0, context_of(text)): [1.0, 0.0] for text in before}
    for frame, blank in enumerate(chances[:, 0].tolist()):
        grown = {
            prefix: [(closed + open_) * blank, 0.0] for prefix, (closed, open_) in beam.items()
        }
        for character, chance in options[frame]:
            for prefix, (closed, open_) in beam.items():
                reaching = closed + open_
                if character == prefix.character:
                    grown[prefix][1] += (reaching if character == _SPACE else open_) * chance
                    reaching = 0.0 if character == _SPACE else closed
                reaching *= chance
                if reaching > _NARROWEST and language is not None:
                    if prefix.following is None:
                        prefix.following = language.chances(prefix.context)
                    likely = prefix.following.item(character)
                    reaching *= likely**_LANGUAGE_WEIGHT * bonuses[character]
                if reaching > _NARROWEST:
                    grown.setdefault(prefix.then(character, frame), [0.0, 0.0])[1] += reaching
        beam = _best(grown, width) or beam
    return _letters(next(iter(beam)), chances)


def _best(grown: _Beam, width: int) -> _Beam:
    """Of readings that end alike, only the best can win, and the others would crowd the beam."""
    ranked = sorted(grown.items(), key=lambda entry: -entry[1][0] - entry[1][1])
    top = sum(ranked[0][1])
    beam: _Beam = {}
    endings = set()
    for prefix, (closed, open_) in ranked:
        if closed + open_ <= top * _NARROWEST or len(beam) == width:
            break
        if (prefix.context, prefix.character) not in endings:
            endings.add((prefix.context, prefix.character))
            beam[prefix] = [closed / top, open_ / top]
    return beam


@functools.lru_cache(maxsize=2)
def _bonuses(language: Language | None) -> list[float]:
    if language is None:
        return []
    rarities = USUAL_SHARE / (language.shares + _RAREST)
    return list(map(float, math.exp(_CHARACTER_BONUS) * rarities**_RARITY_WEIGHT))


def _letters(prefix: _Prefix, chances: Floats) -> list[Letter]:
    letters = []
    until = len(chances)
    while prefix.before is not None:
        # A character is first proposed a little before the frame where it is clearest.
        around = chances[prefix.frame : max(until, prefix.frame + 1), prefix.character]
        until = prefix.frame + int(around.argmax())
        letters.append(Letter(ALPHABET[prefix.character], until, float(around.max())))
        prefix = prefix.before
    return letters[::-1]
