"""What a column may hold, and the likeliest reading of a cell that obeys it.

A grammar is a regular expression over a text's key (see `lexicons.key_of`), in which `<name>`
stands for any word of a list. Spaces, accents and punctuation are then free.
"""

import functools
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import regex
from rapidfuzz.distance import Levenshtein

from lignage.extract.alphabet import ALPHABET
from lignage.extract.strips import Floats
from lignage.extract.tables.lexicons import Lexicon, key_of

_LIST = regex.compile(r"(?<!\(\?P?)<([^\W\d][\w-]*)>")
_BEAM = 24
_FAINTEST = 2e-5
_NARROWEST = 1e-6
"""A reading this much less likely than the best that obeys is not carried on."""
_FREQUENCY = 0.5
"""The weight of how common a word is, beside how well it matches the ink."""
_PATIENCE = 0.2
"""Seconds allowed to one match: a user's expression may backtrack without end."""

_SYMBOLS = sorted({key_of(character) for character in ALPHABET})
"""What a character adds to a key. The first is nothing, as for the CTC blank."""
_FOLDING = np.array(
    [[key_of(character) == symbol for symbol in _SYMBOLS] for character in ALPHABET], np.float32
)


class Grammar:
    def __init__(self, pattern: str, lexicon: Callable[[str], Lexicon]) -> None:
        self._lists = [lexicon(name) for name in _LIST.findall(pattern)]
        ranks = iter(range(len(self._lists)))

        def spelled(_: object) -> str:
            rank = next(ranks)
            return f"(?P<_{rank}>{_tree(self._lists[rank].meanings)})"

        try:
            self._compiled = regex.compile(_LIST.sub(spelled, pattern))
        except regex.error as error:
            raise ValueError(
                f"the grammar `{pattern}` is wrong: {str(error).split(' at position')[0]}"
            ) from error
        self.begins = functools.lru_cache(1 << 16)(lambda key: bool(self._match(key, True)))

    def _match(self, key: str, partial: bool) -> Any:
        try:
            return self._compiled.fullmatch(key, partial=partial, timeout=_PATIENCE)
        except TimeoutError:
            return None

    def parts(self, key: str) -> dict[str, str | None] | None:
        """The named groups, or None if the key does not obey."""
        match = self._match(key, False)
        return dict(match.groupdict()) if match else None

    def words(self, key: str) -> list[tuple[str, Lexicon]]:
        """The listed words in a key that obeys, in order, each with its list."""
        match = self._match(key, False)
        found = [
            (span, lexicon)
            for rank, lexicon in enumerate(self._lists if match else ())
            for span in match.spans(f"_{rank}")
        ]
        found.sort(key=lambda word: word[0])
        return [(key[start:end], lexicon) for (start, end), lexicon in found]

    def readings(self, chances: Floats) -> dict[str, float]:
        """The likeliest keys that obey, each with its log chance as weighed by its words."""
        return {
            key: log + _FREQUENCY * sum(listed.weights[word] for word, listed in self.words(key))
            for key, log in _search(chances, self.begins).items()
            if self.parts(key) is not None
        }


def _tree(keys: Iterable[str]) -> str:
    """An expression that branches letter by letter, and tries longer words first."""
    branches: dict[str, list[str]] = {}
    for key in keys:
        branches.setdefault(key[:1], []).append(key[1:])
    ends = branches.pop("", None)
    either = "|".join(regex.escape(first) + _tree(rest) for first, rest in branches.items())
    if not branches:
        return "" if ends else "(?!)"
    return f"(?:{either})?" if ends else either if len(branches) == 1 else f"(?:{either})"


def folded_chances(scores: Floats) -> Floats:
    """From log probabilities of characters to the chances of what they add to a key."""
    return np.asarray(np.exp(scores) @ _FOLDING, np.float32)


def log_chance(chances: Floats, key: str) -> float:
    return _search(chances, key.startswith).get(key, -math.inf)


def _search(chances: Floats, allowed: Callable[[str], bool]) -> dict[str, float]:
    """CTC prefix beam search among the keys whose every beginning is `allowed`."""
    # Each key has two sums: of the paths that end in a blank, and of the others.
    beam, scale = {"": [1.0, 0.0]}, 0.0
    options: list[list[tuple[str, float]]] = [[] for _ in chances]
    for frame, rank in np.argwhere(chances[:, 1:] > _FAINTEST).tolist():
        options[frame].append((_SYMBOLS[rank + 1], float(chances[frame, rank + 1])))
    for blank, symbols in zip(np.maximum(chances[:, 0], _FAINTEST).tolist(), options, strict=True):
        grown = {key: [(closed + open_) * blank, 0.0] for key, (closed, open_) in beam.items()}
        for symbol, chance in symbols:
            for key, (closed, open_) in beam.items():
                if (closed + open_) * chance < _NARROWEST:
                    break
                if key.endswith(symbol):
                    grown[key][1] += open_ * chance
                    open_ = 0.0
                if closed + open_ and allowed(key + symbol):
                    grown.setdefault(key + symbol, [0.0, 0.0])[1] += (closed + open_) * chance
        best = sorted(grown.items(), key=lambda entry: -entry[1][0] - entry[1][1])[:_BEAM]
        top = sum(best[0][1])
        beam = {key: [closed / top, open_ / top] for key, (closed, open_) in best}
        scale += math.log(top)
    return {key: scale + math.log(sum(sums)) for key, sums in beam.items() if sum(sums) > 0}


def respelled(text: str, key: str) -> str:
    """`text` with the fewest changes that give it this key. It keeps its spaces and capitals."""
    owners = [rank for rank, character in enumerate(text) for _ in key_of(character)]
    old = "".join(map(key_of, text))
    if not old:
        return key + "\n" * text.count("\n") if key else text
    before, letters, behind = [""] * len(old), list(old), [""] * len(old)
    for edit in Levenshtein.editops(old, key):
        at, new = edit.src_pos, key[edit.dest_pos : edit.dest_pos + 1]
        if edit.tag != "insert":
            letters[at] = new if edit.tag == "replace" else ""
        # Between a word and a number, a figure joins the number and a letter the word.
        elif at == len(old) or (at and not before[at] and new.isdigit() != old[at].isdigit()):
            behind[at - 1] += new
        else:
            before[at] += new
    letters = list(map("".join, zip(before, letters, behind, strict=True)))
    now = [""] * len(text)
    for owner, letter in zip(owners, letters, strict=True):
        now[owner] += letter
    return "".join(
        character if new == key_of(character) else new.capitalize() if character.isupper() else new
        for character, new in zip(text, now, strict=True)
    )
