"""What the recogniser does to a text, and how that is learned from its real output."""

import random
import re
import string
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate

from rapidfuzz import fuzz, process
from rapidfuzz.distance import Levenshtein

from lignage.standardize.visual import RAREST, confusions
from lignage.thesaurus.folding import squeeze
from lignage.train.labelled import Labelled

_HOPELESS = 0.5
"""In a line with more errors than this, the alignment of letters is chance."""


def learn_confusions(pairs: Iterable[tuple[str, str]]) -> dict[str, dict[str, float]]:
    """From lines as written and as read: the table that `standardize.visual` uses."""
    seen: Counter[str] = Counter()
    changes: dict[str, Counter[str]] = defaultdict(Counter)
    for written, read in ((squeeze(a), squeeze(b)) for a, b in pairs):
        edits = Levenshtein.editops(written, read)
        if len(edits) <= _HOPELESS * len(written):
            seen.update([*written, *[""] * len(written)])
            for edit in edits:
                source = "" if edit.tag == "insert" else written[edit.src_pos]
                changes[source]["" if edit.tag == "delete" else read[edit.dest_pos]] += 1
    table = {}
    for letter in ("", *string.ascii_lowercase, *string.digits):
        # A rare letter's counts are shrunk, or one slip would look like a habit.
        chances = {
            to: count / (seen[letter] + 100) for to, count in sorted(changes[letter].items())
        }
        table[letter] = {to: round(chance, 4) for to, chance in chances.items() if chance > RAREST}
    return table


@cache
def _choices(letter: str) -> tuple[list[str], list[float]]:
    row = dict.fromkeys(string.ascii_lowercase, RAREST) | confusions().get(squeeze(letter), {})
    return list(row), list(accumulate(row.values()))


def _slip(letter: str, rng: random.Random) -> str:
    if not letter.isalnum():
        return rng.choice(("", "", "", "", " ", ",", "-", "s", "e"))
    draw = rng.random()
    options, totals = _choices("" if draw < 0.14 else letter)
    new = rng.choices(options, cum_weights=totals)[0]
    if draw < 0.14:
        return letter + new
    if draw < 0.21:
        return letter + " "
    if draw < 0.26:
        return letter.swapcase()
    return new.upper() if letter.isupper() and draw < 0.8 else new


def misread(act: Labelled, rate: float, rng: random.Random, words: Sequence[str] = ()) -> Labelled:
    """About `rate` of the characters wrong. Errors come in runs, and fall most on names.

    The recogniser's language model turns some words into other `words`.
    """

    def mistaken(word: re.Match[str]) -> str:
        if rng.random() > rate * 0.5:
            return word[0]
        other = process.extractOne(word[0].lower(), rng.choices(words, k=150), scorer=fuzz.ratio)
        return str(other[0]) if other else word[0]

    act = act.replace(r"[^\W\d]{3,}", mistaken) if words else act
    pieces, labels, local, skipped = [], [], rate, 0
    for letter, label in zip(act.text, act.labels, strict=True):
        if skipped or rng.random() < rate * 0.04:
            skipped = skipped - 1 if skipped else rng.randint(1, 5)
            continue
        if letter == " ":
            local = rate * rng.expovariate(1) if rng.random() < 0.7 else local
        chance = local * (1.1 if label.field in ("given", "surname") else 0.65)
        new = _slip(letter, rng) if rng.random() < min(chance, 0.7) and letter != "\n" else letter
        pieces.append(new)
        labels += [label] * len(new)
    return Labelled("".join(pieces), labels)


def mistyped(act: Labelled, rate: float, rng: random.Random) -> Labelled:
    """Letters replaced at random: the slips of some other recogniser, or of a typist."""
    letters = string.ascii_lowercase
    text = (rng.choice(letters) if c.isalpha() and rng.random() < rate else c for c in act.text)
    return Labelled("".join(text), act.labels)


def in_lines(act: Labelled, rng: random.Random) -> list[Labelled]:
    """The act as the lines of a page. Some end in a cut word, with or without a hyphen."""
    width, cuts, lines, start = rng.randint(35, 100), rng.random() * 0.4, [], 0
    while len(act.text) - start > width:
        end = start + width
        if not (act.text[end - 2 : end + 2].isalpha() and rng.random() < cuts):
            end = max(act.text.rfind(" ", start, end) + 1, start + width // 2)
        line = act[start:end]
        if act.text[end - 1].isalpha() and rng.random() < 0.7:
            line.add(rng.choice("--¬"), line.labels[-1])
        lines.append(line)
        start = end
    return [*lines, act[start:]]
