"""The likeliest text of a line, from the recogniser's scores and the language model."""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from lignage.extract.alphabet import ALPHABET
from lignage.extract.language import Language, after
from lignage.extract.strips import Floats

# Chosen on the validation pages and on training scans held out of training.
_LANGUAGE_WEIGHT = 0.7
_CHARACTER_BONUS = 1.6
"""Repays what the language model charges for any character, so that none is dropped."""
_BEAM = 16
_NARROWEST = math.exp(-9)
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
        self.longer: dict[int, tuple[_Prefix, float]] = {}
        self.following: Floats | None = None

    def then(
        self, character: int, frame: int, language: Language | None
    ) -> "tuple[_Prefix, float]":
        """The longer reading, and the language model's factor for it."""
        if character not in self.longer:
            factor = 1.0
            if language is not None:
                if self.following is None:
                    self.following = language.chances(self.context)
                chance = float(self.following[character])
                factor = chance**_LANGUAGE_WEIGHT * math.exp(_CHARACTER_BONUS)
            longer = _Prefix(self, character, frame, after(self.context, character))
            self.longer[character] = longer, factor
        return self.longer[character]


def decode(scores: Floats, language: Language | None, context: int = 0) -> list[Letter]:
    """Prefix beam search over CTC log probabilities (frames, alphabet)."""
    chances = np.exp(scores)
    options: list[list[tuple[int, float]]] = [[] for _ in chances]
    for frame, rank in np.argwhere(chances[:, 1:] > _FAINTEST).tolist():
        options[frame].append((rank + 1, float(chances[frame, rank + 1])))
    # Each reading has two sums: of the paths that end in a blank, and of the others.
    beam = {_Prefix(None, _SPACE, 0, context): [1.0, 0.0]}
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
                if reaching * chance > _NARROWEST:
                    longer, factor = prefix.then(character, frame, language)
                    grown.setdefault(longer, [0.0, 0.0])[1] += reaching * chance * factor
        best = heapq.nlargest(_BEAM, grown.items(), key=lambda entry: entry[1][0] + entry[1][1])
        top = sum(best[0][1])
        if top > 0:
            beam = {p: [c / top, o / top] for p, (c, o) in best if c + o > top * _NARROWEST}
    return _letters(next(iter(beam)), chances)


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
