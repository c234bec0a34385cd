"""Cut prose into words, and describe each to the tagger.

A misread word is described by the known words nearest to it, and words that were read as one are
parted, so that the tagger sees much the same thing however badly a formula was read.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from lignage.standardize.dates import months
from lignage.standardize.numbers import number_form, small_numbers, years
from lignage.thesaurus.base import families
from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.lookup import BASE

ROWS = 12_288
"""The size of the table into which features are hashed. Row 0 stands for no feature."""
_OWN, _TRIGRAMS, _AROUND = 13, 9, 3
SLOTS = _OWN + _TRIGRAMS + _AROUND
_WORD = re.compile(
    r"\[\?\]|(?:7|8|9|10) ?b(?:re|er|ris)|\d+(?:[^\W\d_]{1,2}\b|[eè]me\b)?"
    r"|[A-ZÀ-Þ]+[a-zß-ÿœ]*|[^\W\d_A-ZÀ-Þ]+|&"
)
_SIGNS = re.compile(r"[,.;:()*'°-]")
_LONGEST_WORD = 40
_REMEMBERED = 200_000


class Word(NamedTuple):
    start: int
    end: int
    form: str
    """The nearest word of the formulas if there is a close one, else the word squeezed."""


class _Match(NamedTuple):
    """A word's nearest neighbour in each list, and how many edits away it is."""

    words: tuple[str, ...]
    edits: tuple[int, ...]


class _Part(NamedTuple):
    length: int
    form: str
    features: bytes


def _row(feature: str) -> int:
    return 1 + crc32(feature.encode(errors="replace")) % (ROWS - 1)


def _closeness(edits: int, form: str) -> int:
    """From 0 for the word itself to 4 for no likeness."""
    return bisect_left((0, 0.17, 0.29, 0.45), edits / max(len(form), 1))


class Lexicon:
    """`formulas` are the words of the acts that the tagger was trained on, commonest first."""

    def __init__(self, formulas: Sequence[str]) -> None:
        titles = {
            w
            for f in families("occupation")
            for t in (f.standard, *f.variants)
            for w in fold(t).split()
        }
        given = BASE.index("given").spellings
        self._lists = (
            list(formulas),
            sorted(given, key=lambda form: -given[form][1]),
            list(BASE.index("surname").spellings),
            sorted(title for title in titles if len(title) > 3),
        )
        self._all = [word for words in self._lists for word in words]
        self._ends = np.cumsum([len(words) for words in self._lists]).tolist()
        self.formulas = list(formulas)
        self._formulas = frozenset(formulas)
        self._short = frozenset(word for word in formulas[:120] if len(word) > 1) | {"d", "l", "a"}
        self.known = frozenset(self._all) | BASE.index("occupation").by_form.keys()
        self._matches: dict[str, _Match] = {}
        self._parts: dict[str, list[_Part]] = {}
        self._gaps: dict[str, tuple[int, int]] = {}

    def describe(self, text: str) -> tuple[list[Word], NDArray[np.uint32]]:
        """The words of `text`, and for each its rows in the table of features."""
        found = list(_WORD.finditer(text))
        if len(self._matches) + len(self._gaps) + len(self._parts) > _REMEMBERED:
            self._matches, self._parts, self._gaps = {}, {}, {}
        self._learn({match[0] for match in found if match[0] not in self._parts})
        words, own = [], []
        for match in found:
            start = match.start()
            for part in self._parts[match[0]]:
                words.append(Word(start, start + part.length, part.form))
                own.append(part.features)
                start += part.length
        edges = [0, *(at for word in words for at in word[:2]), len(text)]
        gaps = [self._gap(text[a:b]) for a, b in zip(edges[::2], edges[1::2], strict=True)]
        rows = np.zeros((len(words), SLOTS), np.uint32)
        if words:
            rows[:, :-_AROUND] = np.frombuffer(b"".join(own), np.uint32).reshape(len(words), -1)
            rows[:, -3], rows[:, -2] = [gap[0] for gap in gaps[:-1]], [gap[1] for gap in gaps[1:]]
            rows[:, -1] = [_row(f"at {at}") for at in range(min(len(words), 4))] + [0] * (
                len(words) - 4
            )
        return words, rows

    def _gap(self, gap: str) -> tuple[int, int]:
        if gap not in self._gaps:
            kind = "".join(_SIGNS.findall(gap)[:2]) or " " * bool(gap)
            self._gaps[gap] = _row(f"before {kind}"), _row(f"after {kind}")
        return self._gaps[gap]

    def _learn(self, written: set[str]) -> None:
        cuts = {word: self._cuts(word) for word in written}
        self._look_up(squeeze(part) for options in cuts.values() for cut in options for part in cut)
        for word, options in cuts.items():
            best = min(options, key=self._cost) if len(options) > 1 else options[0]
            self._parts[word] = [self._part(part) for part in best]

    def _cuts(self, word: str) -> list[tuple[str, ...]]:
        """The word itself, then the ways to take a known word off its start or its end."""
        form = squeeze(word)
        found: list[tuple[str, ...]] = [(word,)]
        whole = form in self.known or word.isupper() or not word.isalpha()
        if whole or len(form) != len(word) or not 3 < len(form) <= _LONGEST_WORD:
            return found
        for at in range(1, len(form) - 1):
            head, tail = self._stands(form[:at]), self._stands(form[at:])
            if head or (tail and at > 2):
                found.append((word[:at], word[at:]))
            if head and not tail:
                found += [
                    (word[:at], word[at:end], word[end:])
                    for end in range(at + 2, len(form) - 1)
                    if self._stands(form[at:end])
                    and (self._stands(form[end:]) or end + 3 < len(form))
                ]
        return found

    def _stands(self, form: str) -> bool:
        return (
            form in self._short
            or form in (self.known if len(form) > 3 else ())
            or (len(form) == 3 and form in self._formulas)
        )

    def _cost(self, parts: tuple[str, ...]) -> float:
        cost = 1.1 * (len(parts) - 1) - 0.3 * (
            len(parts) > 1 and all(self._stands(squeeze(p)) for p in parts)
        )
        for form in map(squeeze, parts):
            edits = min(self._matches[form].edits)
            if len(parts) > 1 and not self._stands(form):
                # A scrap is near some word by chance.
                cost += 9 if len(form) < 4 or edits > 0.3 * len(form) else 0
            cost += edits
        return cost

    def _look_up(self, forms: Iterable[str]) -> None:
        new = sorted({form for form in forms if form not in self._matches})
        for first in range(0, len(new), 512):
            batch = new[first : first + 512]
            queries = [form[:_LONGEST_WORD] for form in batch]
            edits = process.cdist(queries, self._all, scorer=Levenshtein.distance, dtype=np.uint8)
            bounds = zip([0, *self._ends], self._ends, strict=False)
            nearest = np.stack([start + edits[:, start:end].argmin(1) for start, end in bounds], 1)
            distances = np.take_along_axis(edits, nearest, 1).tolist()
            for form, at, far in zip(batch, nearest.tolist(), distances, strict=True):
                self._matches[form] = _Match(tuple(self._all[n] for n in at), tuple(far))

    def _part(self, word: str) -> _Part:
        form = squeeze(word)
        match = self._matches[form]
        formula, given, surname, title = (_closeness(edits, form) for edits in match.edits)
        fewest = min(match.edits)
        near = match.words[0] if formula < 4 else ""
        form = form or {"&": "et"}.get(word, "?")
        common = BASE.index("given").spellings[match.words[1]][1] >= 100
        case = (
            "d"
            if word[0].isdigit()
            else "A"
            if word.isupper()
            else "Aa"
            if word[0].isupper()
            else "a"
        )
        features = [
            f"word {len(form) if form.isdigit() else form * (formula == 0 or len(form) < 3)}",
            f"near {near}",
            f"near {near} {formula < 2}",
            f"formula {formula} {min(len(form), 6)}",
            f"given {given} {BASE.sex(match.words[1]) if given < 4 else ''} {common and given < 4}",
            f"surname {surname} {case}",
            f"title {title}",
            f"nearest {match.edits.index(fewest)} {case} {_closeness(fewest, form)}",
            f"case {case} {min(len(form), 10)}",
            f"kind {_kind(form) or _kind(near)}",
            f"end {word[-2:].lower()}",
            f"last {word[-1].lower()}",
            f"first {word[0]}",
        ]
        padded = f"<{form}>"
        trigrams = [padded[at : at + 3] for at in range(len(form))]
        features += trigrams if len(trigrams) <= _TRIGRAMS else trigrams[:5] + trigrams[-4:]
        rows = [_row(feature) for feature in features]
        rows += [0] * (_OWN + _TRIGRAMS - len(rows))
        return _Part(
            len(word), near if formula < 3 and near else form, np.array(rows, np.uint32).tobytes()
        )


def _kind(form: str) -> str:
    if number_form(form) in small_numbers().values:
        return "number"
    if form in months().values:
        return "month"
    if form in years().values or re.fullmatch(r"1[5-9]\d\d", form):
        return "year"
    places = BASE.index("place").by_form
    return str(places[form][0].group in ("department", "country")) if form in places else ""
