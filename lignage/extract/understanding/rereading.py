"""Weigh the recogniser's readings of a name against each other.

An act writes a surname several times: for the child and the father, in the margin, in the
signatures. The recogniser seldom misreads them all in the same way.
"""

import math
import re
from bisect import bisect_right
from typing import NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from lignage.extract.understanding.captions import captioned
from lignage.extract.understanding.persons import Person
from lignage.records.act import Act, Span
from lignage.standardize.splitting import base_frequencies
from lignage.standardize.visual import squeezed_distance
from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.frequencies import Frequencies

_PRINCIPALS = ("subject", "groom", "bride")
_ALIKE = 0.45
_ALIKE_IF_KIN = 0.7
_ALIKE_IN_CAPTION = 0.8
_SAME_IN_CAPTION = 0.85
_CAPTION = 0.7
_ASIDE = 0.55
"""The confidence given to the margin and the signatures, for which the act holds none."""


class Sureness:
    """The recogniser's confidence in any stretch of an act's text."""

    def __init__(self, act: Act) -> None:
        self._starts = [word.start() for word in re.finditer(r"\S+", act.text or "")]
        known = len(act.word_confidences) == len(self._starts)
        self._values = act.word_confidences if known else (act.confidence,) * len(self._starts)

    def words(self, span: Span) -> tuple[float, ...]:
        first = max(bisect_right(self._starts, span[0]) - 1, 0)
        return self._values[first : bisect_right(self._starts, span[1] - 1)] or (0.0,)

    def mean(self, span: Span) -> float:
        values = self.words(span)
        return sum(values) / len(values)


class _Reading(NamedTuple):
    written: str
    form: str
    confidence: float
    same: float
    """The chance, before it is read, that this is the same name."""


def reread(persons: list[Person], act: Act) -> None:
    """Give each person the likeliest reading of their names. Their own is kept as a detail."""
    sureness = Sureness(act)
    asides = _runs(act.margin or "") + _runs(act.details.get("signatures", ""))
    captions = captioned(act.margin or "")
    twins = sum(person.role == "subject" for person in persons) > 1
    chosen = []
    for person in (person for person in persons if person.role != "other"):
        for key, known in zip(("given", "surname"), base_frequencies(), strict=True):
            if len(person.form(key)) < 2:
                continue
            own = _Reading(person.facts[key], person.form(key), sureness.mean(person.spans[key]), 1)
            others = [
                _Reading(other.facts[key], other.form(key), sureness.mean(other.spans[key]), same)
                for other in persons
                if other is not person and (same := _same(person, other, key))
            ]
            named = None if twins and key == "given" else _in_caption(person, key, captions)
            if named and _apart(named.form, own.form) <= _ALIKE_IN_CAPTION:
                others.append(named)
            elif key == "surname" or person.role in _PRINCIPALS:
                near = min(asides, key=lambda run: _apart(run.form, own.form), default=None)
                others += [near] if near and _apart(near.form, own.form) <= _ALIKE else []
            best = _likeliest([own, *others], known)
            if named and key == "given" and _is_fuller(named, person, known):
                best = named
            agreed = [r.confidence for r in (own, *others) if _apart(r.form, best.form) < 0.2]
            person.legible[key] = 1 - math.prod(1 - confidence for confidence in agreed)
            if best.form != own.form:
                chosen.append((person, key, best.written))
    for person, key, written in chosen:
        person.facts[f"{key}_read"], person.facts[key] = person.facts[key], written


def _in_caption(person: Person, key: str, captions: list[dict[str, str]]) -> _Reading | None:
    """The caption names the principals, and so gives the surname of their fathers."""
    rank = int(person.cast.side == "bride")
    is_named = person.role in _PRINCIPALS or (person.role, key) == ("father", "surname")
    written = captions[rank].get(key) if is_named and rank < len(captions) else None
    return _Reading(written, squeeze(written), _CAPTION, _SAME_IN_CAPTION) if written else None


def _is_fuller(named: _Reading, person: Person, known: Frequencies) -> bool:
    """Whether the caption has given names that were missed in the text, beside those read there."""
    words = fold(named.written).split()
    return (
        len(words) > len(fold(person.facts["given"]).split())
        and all(map(known.known, words))
        and fuzz.partial_ratio(person.form("given"), named.form) >= 75
        and all(_apart(word, person.form("surname")) > _ALIKE for word in words)
    )


def _runs(text: str) -> list[_Reading]:
    words = re.findall(r"[^\W\d_]{2,}", text)[:40]
    runs = (" ".join(words[at : at + size]) for at in range(len(words)) for size in (1, 2, 3, 4))
    return [_Reading(run, squeeze(run), _ASIDE, 0.3) for run in dict.fromkeys(runs)]


def _apart(one: str, other: str) -> float:
    return Levenshtein.normalized_distance(one, other)


def _same(person: Person, other: Person, key: str) -> float:
    if not other.form(key):
        return 0.0
    apart = _apart(person.form(key), other.form(key))
    if key == "given":
        again = (
            other.role == "other" and _apart(person.form("surname"), other.form("surname")) < 0.6
        )
        return 0.5 * (again and apart <= _ALIKE)
    roles = {person.role, other.role}
    if person.cast.side == other.cast.side and roles == {"father", person.cast.side}:
        return 0.9 * (apart <= _ALIKE_IF_KIN)
    # Someone else's name with a second part is no better reading of this one.
    if fold(other.facts[key]).startswith(fold(person.facts[key]) + " "):
        return 0.0
    return (0.3 if other.role == "other" else 0.03) * (apart <= _ALIKE)


def _likeliest(readings: list[_Reading], known: Frequencies) -> _Reading:
    def chance(reading: _Reading) -> float:
        forms = fold(reading.written).split() if known.kind == "given" else [reading.form]
        return math.prod(map(known.chance, forms)) + 1e-30

    def fit(candidate: _Reading) -> float:
        log = math.log(chance(candidate))
        for reading in readings:
            # The surer the recogniser, the less it is likely to have misread.
            cost = (3 + 6 * reading.confidence) * squeezed_distance(candidate.form, reading.form)
            log += math.log(
                reading.same * math.exp(-cost) + (1 - reading.same) * chance(reading) + 1e-300
            )
        return log

    distinct = {reading.form: reading for reading in reversed(readings[:8])}
    return max(distinct.values(), key=fit) if len(distinct) > 1 else readings[0]
