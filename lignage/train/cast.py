"""Invented persons, places and occupations."""

import csv
import json
import random
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate
from pathlib import Path

from lignage.records.errors import LignageError
from lignage.thesaurus.base import Family, families
from lignage.thesaurus.folding import fold
from lignage.thesaurus.lookup import feminine

_SYLLABLES = [
    "ba",
    "be",
    "bi",
    "bo",
    "bou",
    "bra",
    "bre",
    "ca",
    "cha",
    "che",
    "chau",
    "co",
    "cor",
    "cou",
    "da",
    "de",
    "do",
    "dou",
    "du",
    "fa",
    "fer",
    "fo",
    "ga",
    "gau",
    "gi",
    "go",
    "gou",
    "gre",
    "gue",
    "guil",
    "ha",
    "he",
    "jo",
    "ker",
    "la",
    "lan",
    "le",
    "li",
    "lo",
    "lou",
    "ma",
    "mar",
    "me",
    "mi",
    "mon",
    "mou",
    "na",
    "ne",
    "no",
    "pa",
    "pe",
    "pi",
    "plou",
    "pon",
    "que",
    "ra",
    "re",
    "ri",
    "ro",
    "rou",
    "sa",
    "se",
    "ta",
    "ter",
    "ti",
    "tou",
    "tre",
    "va",
    "ve",
    "vi",
]
_ENDINGS = [
    "ard",
    "ault",
    "eau",
    "el",
    "et",
    "ier",
    "in",
    "on",
    "ot",
    "ec",
    "ic",
    "an",
    "ais",
    "oux",
    "y",
    "ois",
    "ac",
    "ières",
    "ville",
    "court",
    "ay",
    "é",
]
_FRENCH = re.compile(r"[éèêçôâ]| d[e']|(ier|eur|euse|trice|aire|iste|ant|ante|eau)$")


class Urn:
    """Words to draw from, each as often as its weight says."""

    def __init__(self, weighted: Iterable[tuple[str, float]]) -> None:
        pairs = list(weighted)
        self._words = [word for word, _ in pairs]
        self._totals = list(accumulate(weight for _, weight in pairs))

    def draw(self, rng: random.Random) -> str:
        return rng.choices(self._words, cum_weights=self._totals)[0]


@dataclass
class Names:
    """Lists that widen the thesaurus's own. Any may be empty."""

    men: list[str] = field(default_factory=list)
    women: list[str] = field(default_factory=list)
    surnames: list[str] = field(default_factory=list)
    towns: list[str] = field(default_factory=list)
    occupations: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, folder: Path) -> "Names":
        """The lists in `folder`, and in a `places` folder beside it.

        `*given*.csv` has the columns name and sex; `*surnames*.txt` a name a line;
        `*surnames*.json` objects with a name; `places/*.csv` a column name.
        """
        if not folder.is_dir():
            raise LignageError(f"{folder}: no such folder. Give the folder of the name lists.")
        names = cls()
        for row in _rows(folder.glob("*given*.csv")):
            if row.get("sex") in ("M", "F") and row.get("name"):
                (names.men if row["sex"] == "M" else names.women).append(row["name"])
        for path in sorted(folder.glob("*surnames*.txt")):
            names.surnames += path.read_text(encoding="utf-8").title().splitlines()
        for path in sorted(folder.glob("*surnames*.json")):
            listed = json.loads(path.read_text(encoding="utf-8"))
            names.surnames += [entry["name"] for entry in listed] * 20
        places = _rows((folder.parent / "places").glob("*.csv"))
        names.towns = [row["name"] for row in places if row.get("name")]
        return names


def _rows(paths: Iterable[Path]) -> list[dict[str, str]]:
    texts = (path.read_text(encoding="utf-8") for path in sorted(paths))
    return [row for text in texts for row in csv.DictReader(text.splitlines())]


def _spellings(family: Family, language: str) -> list[tuple[str, float]]:
    latin = [form for form in family.variants if form.endswith(("us", "a", "es", "as"))]
    weight = family.weight**0.75
    if language == "la":
        return [(form, weight) for form in latin]
    others = [form for form in family.variants if not form.endswith("us")]
    share = (3 if language == "en" else 0.1) / max(len(others), 1)
    return [(family.standard, weight), *((form, weight * share) for form in others)]


@cache
def _given(sex: str, language: str) -> Urn:
    chosen = (family for family in families("given") if family.group == sex)
    return Urn(pair for family in chosen for pair in _spellings(family, language))


@cache
def _surnames(region: str) -> Urn:
    return Urn(
        (family.standard, family.weight**0.5 * (1 if family.group == region else 0.06))
        for family in families("surname")
    )


@cache
def places(group: str) -> list[str]:
    found = (family for family in families("place") if family.group == group)
    return [name for family in found for name in (family.standard, *family.variants[:1])]


@cache
def _occupations(language: str) -> Urn:
    english = ("er", "man", "or", "ist", "ess", "smith", "ant")
    found: list[tuple[str, float]] = []
    for family in families("occupation"):
        common = 25 if family.group in ("61110", "99920", "-2") else 1
        if language == "en":
            titles = [t for t in family.variants if t.isascii() and t.endswith(english)]
            found += [(title, common) for title in titles if not _FRENCH.search(title)]
        else:
            titles = [title for title in family.variants if _FRENCH.search(title)]
            found += [(family.standard, common), *((title, 0.4) for title in titles)]
    return Urn(found)


@dataclass
class Cast:
    """Draws the names of one act."""

    rng: random.Random
    names: Names
    language: str
    region: str

    def _coined(self) -> str:
        parts = self.rng.choices(_SYLLABLES, k=self.rng.choice((1, 2, 2)))
        return ("".join(parts) + self.rng.choice("bcdlmnrtv") + self.rng.choice(_ENDINGS)).title()

    def given(self, sex: str, most: int) -> str:
        rng, more = self.rng, self.names.men if sex == "M" else self.names.women
        words = [
            rng.choice(more)
            if more and self.language == "fr" and rng.random() < 0.12
            else _given(sex, self.language).draw(rng)
            for _ in range(rng.randint(1, most))
        ]
        if self.language == "fr" and rng.random() < 0.14:
            pairs = ("Jean Baptiste", "Jean Marie", "J.-Bte", "Pierre Marie", "François Xavier")
            first = rng.choice(pairs) if sex == "M" else f"{rng.choice(('Marie',) * 9 + ('M.',))} "
            words[0] = first if sex == "M" else first + words[0]
        return ("-" if len(words) == 2 and rng.random() < 0.2 else " ").join(dict.fromkeys(words))

    def surname(self) -> str:
        rng, draw = self.rng, self.rng.random()
        if draw < 0.4 and self.names.surnames:
            name = rng.choice(self.names.surnames)
        elif draw > 0.9:
            name = self._coined()
        else:
            name = _surnames(self.region).draw(rng)
        if self.language == "fr" and " " not in name and rng.random() < 0.08:
            particles = ("Le", "Le", "le", "de", "du", "de la", "La", "St", "des")
            return f"{rng.choice(particles)} {name}"
        return name

    def alias(self, sex: str) -> str:
        """What follows a surname now and then: a dit name, or a second surname."""
        draw = self.rng.random() / (1 if self.region == "quebec" else 0.15)
        if self.language == "fr" and self.rng.random() < 0.005:
            return f" {self.rng.choice(('de', 'de la', 'du', 'de Saint'))} {self.surname()}"
        if self.language != "fr" or draw > 0.1:
            return ""
        return (" " if draw < 0.02 else " dit " if sex == "M" else " dite ") + self.surname()

    def town(self) -> str:
        rng, draw = self.rng, self.rng.random()
        if draw < 0.2:
            sex = rng.choice("MMF")
            saint = rng.choice(("Saint", "St")) + "e" * (sex == "F") + rng.choice("- ")
            return saint + _given(sex, "fr").draw(rng)
        if draw < 0.6 and self.names.towns:
            return rng.choice(self.names.towns).replace("-", rng.choice("- "))
        if draw > 0.9:
            return self._coined()
        return rng.choice(places("france" if self.region == "brittany" else self.region))

    def hamlet(self) -> str:
        start = self.rng.choice(("", "", "", "la ", "Ker", "la Ville ", "Bois ", "la Haie ", "Tré"))
        name = self.rng.choice((self._coined, self.surname))()
        return start + (name.lower() if start.isalpha() else name)

    def street(self) -> str:
        rng = self.rng
        person = f"{self.given('M', 1)} {self.surname()}"
        thing = f"{rng.choice(('de', 'de la', 'des', 'du', 'du Faubourg'))} {self.surname()}"
        thing = thing if rng.random() < 0.8 else f"{thing} {self.surname()}"
        return rng.choice((person, thing, thing, self.surname(), f"de {self.town()}", self.town()))

    def occupation(self, sex: str) -> str:
        rng = self.rng
        share = 0.6 if self.region == "france" else 0.1
        if self.names.occupations and self.language == "fr" and rng.random() < share:
            return rng.choice(self.names.occupations)
        title = _occupations(self.language).draw(rng)
        if sex == "F" and self.language == "fr":
            title = next(iter(feminine(fold(title))), title).replace("iere", "ière")
        if self.language == "fr" and rng.random() < 0.06:
            return f"{rng.choice(('maître', 'ancien', 'garçon', 'ouvrier', 'marchand'))} {title}"
        return title
