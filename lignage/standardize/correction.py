"""Mend names that the recogniser misread.

The pool holds the known names within a few edits of what was read. Each is scored by its frequency
and by how often the recogniser makes the changes that it implies. Against them all stands the
chance that this is simply a name not met before.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from lignage.standardize.visual import RAREST, squeezed_distance
from lignage.thesaurus.base import Kind
from lignage.thesaurus.folding import squeeze
from lignage.thesaurus.frequencies import Frequencies
from lignage.thesaurus.lookup import BASE, Thesaurus
from lignage.thesaurus.names import split_alias
from lignage.thesaurus.sounds import sound_key, spelling_key

SURE = {"given": 0.6, "surname": 0.8}
"""The chance above which a name replaces the reading. Chosen with benchmarks/correction.py."""
_RIGHT_LETTER = 0.85
_USUAL_CONFIDENCE = 0.62
_DOUBT = 9.0
"""How fast the odds of a misreading fall as the mention's confidence rises."""
_READ_WORTH = 0.5
"""What a name counts for when the recogniser read it, beside one that a person typed."""
_OWN_SPELLING = 0.005
"""How often a clerk writes a name in one given way that sounds the same."""
_OTHER_SEX = 0.003
_LARGEST_POOL = 30_000
_CANDIDATES = 25
_RUNNERS_UP = 3
_WORD = re.compile(r"[^\s,.;:-]+")


class Mended(NamedTuple):
    value: str
    alternatives: list[str]
    """The runners-up, likeliest first."""
    chance: float
    """That `value` is what the act says."""


def _parts(kind: Kind, name: str) -> list[str]:
    return _WORD.findall(name) if kind == "given" else list(filter(None, split_alias(name)))


class Corrector:
    """`typed` and `read` count the names of this kind in the user's acts."""

    def __init__(
        self,
        kind: Kind,
        typed: Mapping[str, int] | None = None,
        read: Mapping[str, int] | None = None,
        thesaurus: Thesaurus = BASE,
    ) -> None:
        self.kind, self._thesaurus = kind, thesaurus
        self._tallies = ((typed or {}, 1.0), (read or {}, _READ_WORTH))
        self._spellings: dict[str, str] = {}
        self._mended: dict[tuple[str, str, float], Mended] = {}

    @cached_property
    def frequencies(self) -> Frequencies:
        written: Counter[str] = Counter()
        for tally, worth in self._tallies:
            for name, count in tally.items():
                for part in _parts(self.kind, name):
                    written[part] += count * worth  # type: ignore[assignment]
        seen: dict[str, float] = {}
        for part in sorted(written, key=lambda part: (-written[part], part)):
            self._spellings.setdefault(squeeze(part), part)
            seen[squeeze(part)] = seen.get(squeeze(part), 0.0) + written[part]
        return Frequencies(self.kind, seen, self._thesaurus)

    @cached_property
    def _pool(self) -> list[str]:
        known = self.frequencies
        forms = {*known.listed, *(form for form, count in known.seen.items() if count >= 1)}
        return sorted(forms - {""}, key=lambda form: (-known.known(form), form))[:_LARGEST_POOL]

    def mend(self, name: str, sex: str = "", confidence: float = _USUAL_CONFIDENCE) -> Mended:
        """The name with each of its parts mended. `sex` is the bearer's, if it is known."""
        doubt = min(math.exp(_DOUBT * (_USUAL_CONFIDENCE - confidence)), 2.0)
        value, done, chance = "", 0, 1.0
        others: list[tuple[int, str, list[str]]] = []
        listed = self.frequencies.listed
        if (
            self.kind == "given"
            and " " in name
            and squeeze(name) in listed
            and squeeze(name.split()[-1]) not in listed
        ):
            # A space was read in the middle of one name.
            return Mended(listed[squeeze(name)][0], [], 1.0)
        for part in _parts(self.kind, name):
            start = name.index(part, done)
            # Marie is a man's name too, after his first.
            mended = self._mend_part(part, "" if done and sex == "M" else sex, doubt)
            value += name[done:start]
            others.append((len(value), mended.value, mended.alternatives))
            value += mended.value
            done, chance = start + len(part), chance * mended.chance
        value += name[done:]
        alternatives = [
            value[:at] + other + value[at + len(chosen) :]
            for at, chosen, runners_up in others
            for other in runners_up
        ]
        return Mended(value, alternatives, chance)

    def _mend_part(self, read: str, sex: str, doubt: float) -> Mended:
        if (key := (read, sex, doubt)) not in self._mended:
            self._mended[key] = self._choose(read, squeeze(read), sex, doubt)
        return self._mended[key]

    def _choose(self, read: str, form: str, sex: str, doubt: float) -> Mended:
        if len(form) < 3 or "[" in read:
            return Mended(read, [], 0.5)
        known = self.frequencies
        pool = process.extract(
            form,
            self._pool,
            scorer=Levenshtein.distance,
            score_cutoff=min(4, round(len(form) * 0.38)),
            limit=_CANDIDATES,
        )
        # Its own reading is no evidence for a name.
        odds = {form: known.known(form, less=_READ_WORTH) * _RIGHT_LETTER ** len(form)}
        sound = sound_key if self.kind == "surname" else spelling_key
        for name, edits, _ in pool:
            # Surnames are too many for the thesaurus alone to vouch for one that is far off.
            far = self.kind == "surname" and edits > (2 if name in known.seen else 1)
            if edits and sound(self._spelled(name, read)) == sound(read):
                odds[form] += known.known(name) * _OWN_SPELLING
            elif edits and not far:
                misreading = doubt * RAREST ** squeezed_distance(name, form)
                odds[name] = known.known(name) * misreading * _RIGHT_LETTER ** (len(name) - edits)
        for name in odds if sex and self.kind == "given" else ():
            odds[name] *= 1 if self._thesaurus.sex(name) in (sex, None) else _OTHER_SEX
        novel = known.novel(form)
        faultless = _RIGHT_LETTER ** len(form)
        odds[form] += novel * faultless
        total = sum(odds.values()) + novel * (1 - faultless) * doubt
        ranked = sorted(odds, key=lambda name: (-odds[name], name))
        best = ranked[0] if odds[ranked[0]] >= SURE[self.kind] * total else form
        others = [name for name in ranked if name not in (best, form) and odds[name] > total / 100]
        value = read if best == form else self._spelled(best, read)
        runners_up = [self._spelled(name, read) for name in others[:_RUNNERS_UP]]
        return Mended(value, runners_up, odds[best] / total)

    def _spelled(self, form: str, read: str) -> str:
        listed = self.frequencies.listed.get(form)
        spelling = listed[0] if listed else self._spellings[form]
        return spelling.upper() if read.isupper() else spelling
