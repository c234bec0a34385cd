"""The families of variants that ship with the package."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Literal

from lignage.thesaurus.languages import DATA

Kind = Literal["given", "surname", "place", "occupation"]
_FILES = {"given": "given.txt", "surname": "surnames.txt", "place": "places.txt"}
_GROUP = re.compile(r"\[(\w+) (\d+)\]")


@dataclass(frozen=True, slots=True)
class Family:
    """Spellings of one name, place or occupation."""

    standard: str
    variants: tuple[str, ...] = ()
    group: str | None = None
    """A given name's sex, an occupation's HISCO code, or the region of a surname or place."""
    weight: float = 1.0
    """A rough frequency per 100,000 names."""


@cache
def families(kind: Kind) -> tuple[Family, ...]:
    text = (DATA / _FILES.get(kind, "occupations.txt")).read_text(encoding="utf-8")
    found = []
    group, weight = "", 1.0
    for line in text.splitlines():
        if not line or line.startswith("#"):
            continue
        if heading := _GROUP.fullmatch(line):
            group, weight = heading[1], float(heading[2])
            continue
        if kind == "occupation":
            group, line = line.split(" ", 1)
        for entry in line.split(";"):
            standard, *variants = entry.split(",")
            found.append(Family(standard, tuple(variants), group, weight))
    return tuple(found)
