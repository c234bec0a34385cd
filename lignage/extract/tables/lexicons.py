"""Lists of the words that a column may hold, each with its abbreviations."""

import functools
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from lignage.thesaurus.base import Kind, families
from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.languages import languages
from lignage.thesaurus.lookup import BASE

BUILT_IN = ("ditto", "joiner", "month", "republican", "given", "surname", "place", "occupation")
DITTO = '"'
_DITTOS = ("d°", "d0", "id", "idem", "dito", "ditto", '"', '""')
_SIGNS = str.maketrans(
    {"°": "o", "º": "o", "&": "et", "ß": "ss"} | dict.fromkeys("«»“”„〃″", DITTO)
)
_LINKS = ("et", "de", "du", "d")
_SHORTENED = {"haute": "hte", "hautes": "htes", "haut": "ht", "basses": "bses bsses", "deux": "2"}
_SHORTENED |= {"inferieure": "infre infe", "maritimes": "mmes mes", "orientales": "or"}
_VARIANT = 0.2
"""How often a variant is written, beside its standard form."""


@functools.lru_cache(maxsize=1 << 14)
def key_of(text: str) -> str:
    """What grammars see of a text: its letters and digits, folded, and its ditto marks."""
    return DITTO.join(map(squeeze, text.translate(_SIGNS).split(DITTO)))


@dataclass(frozen=True, slots=True)
class Lexicon:
    meanings: dict[str, list[str]] = field(default_factory=dict)
    """The standard forms that each key may stand for."""
    weights: dict[str, float] = field(default_factory=dict)
    """The logarithm of how common each key is, beside the commonest."""

    @classmethod
    def of(cls, entries: Mapping[str, Iterable[str]], name: str = "") -> "Lexicon":
        """A template's list. It adds to a built-in list of the same name, and overrules it."""
        own = cls()
        for standard, variants in entries.items():
            for written in (standard, *variants):
                own.add(written, standard)
        if name not in BUILT_IN:
            return own
        base = built_in(name)
        return cls(base.meanings | own.meanings, base.weights | own.weights)

    def add(self, written: str, standard: str, weight: float = 1.0) -> None:
        if key := key_of(written):
            meanings = self.meanings.setdefault(key, [])
            meanings += [standard] * (standard not in meanings)
            self.weights[key] = max(self.weights.get(key, -math.inf), math.log(weight))

    def nearest(self, key: str) -> list[str]:
        """The meanings of the key, or of a long one that differs by a letter in four."""
        cutoff = len(key) // 4 * (len(key) > 6)
        near = process.extractOne(
            key, self.meanings.keys(), scorer=Levenshtein.distance, score_cutoff=cutoff
        )
        return self.meanings[near[0]] if near else []


@functools.cache
def built_in(name: str) -> Lexicon:
    lexicon = Lexicon()
    if name == "ditto":
        return Lexicon.of({DITTO: _DITTOS})
    if name == "joiner":
        return Lexicon.of({"et": ["avec"]})
    if name in ("month", "republican"):
        months = languages()["fr"]["dates"]["months" if name == "month" else "republican_months"]
        for number, spellings in months.items():
            for written in spellings:
                lexicon.add(written, number)
    elif name == "place":
        _add_places(lexicon)
    elif name == "occupation":
        for form in BASE.index("occupation").by_form:
            lexicon.add(form, BASE.index("occupation").by_form[form][0].standard)
    else:
        kind: Kind = "given" if name == "given" else "surname"
        spellings = BASE.index(kind).spellings.values()
        commonest = max(weight for _, weight in spellings)
        for written, weight in spellings:
            lexicon.add(written, written, weight / commonest)
    return lexicon


def _add_places(lexicon: Lexicon) -> None:
    """French towns, countries, and departments as they were named before 1940."""
    departments = []
    for family in families("place"):
        if family.group == "department":
            departments.append((family.standard, *family.variants)[-1])
            lexicon.add(departments[-1], departments[-1])
        elif family.group in ("france", "country"):
            lexicon.add(family.standard, family.standard, _VARIANT)
    whole = set(lexicon.meanings)
    for name in departments:
        for short in _abbreviations(name):
            if key_of(short) not in whole:
                lexicon.add(short, name, _VARIANT)


def _abbreviations(name: str) -> Iterator[str]:
    """`S et O`, `Hte Saône`, `Loire Infre`, `Mne & Loire`: each word is cut or contracted."""
    words = re.split(r"\s+", fold(name))
    if len(words) == 1:
        yield from (words[0][:size] for size in range(5, len(words[0])))
        return
    forms = [
        (word, "")
        if word in _LINKS
        else (
            word,
            word[0],
            word[:3],
            word[:4],
            word[0] + word[-2:],
            *_SHORTENED.get(word, "").split(),
        )
        for word in words
    ]
    yield from map("".join, itertools.product(*forms))
