"""Standard forms of places and occupations."""

import re

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from lignage.thesaurus.base import Family
from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.languages import word_set
from lignage.thesaurus.lookup import BASE, Thesaurus

_SAINT = re.compile(r"\bs(?:ain|\^)?t(e?)\b\.?[ -]*", re.IGNORECASE)
_DISTRICT = re.compile(r",? *\S+ arrondissement( de )?", re.IGNORECASE)
_LINKS = frozenset(
    [
        "de",
        "du",
        "des",
        "d",
        "la",
        "le",
        "les",
        "l",
        "sur",
        "sous",
        "en",
        "et",
        "au",
        "aux",
        "of",
        "the",
        "on",
        "upon",
    ]
)
_MISREAD_SHARE = 0.26


def is_here(place: str) -> bool:
    """Whether the words mean the act's own place, as `cette paroisse` does."""
    near = process.extractOne(
        squeeze(place), word_set("names", "here"), scorer=Levenshtein.normalized_distance
    )
    return near is not None and near[1] <= (_MISREAD_SHARE if len(place) > 9 else 0)


def standard_place(place: str, thesaurus: Thesaurus = BASE) -> str | None:
    """The thesaurus's name for the place, or else its name with regular capitals and saints."""
    index = thesaurus.index("place")
    plain = _DISTRICT.sub("", " ".join(place.split())).strip(" ,.;:*")
    plain = _SAINT.sub(lambda saint: f"Saint{saint[1].lower()}-", plain)
    for written in (place, plain):
        # Too many distinct places sound alike for a match by sound to be safe.
        if squeeze(written) in index.by_form:
            return index.find(written)[0].standard
    if not squeeze(plain):
        return None
    return re.sub(
        r"[^\W\d]+",
        lambda word: (
            word[0].lower() if word.start() and fold(word[0]) in _LINKS else word[0].title()
        ),
        plain,
    )


def find_occupation(
    title: str, thesaurus: Thesaurus = BASE, misread: bool = False
) -> Family | None:
    """The family of the longest known title in these words: `ancien maître maçon` is a mason."""
    index, words = thesaurus.index("occupation"), fold(title).split()[:8]
    runs = [
        " ".join(words[start : start + size])
        for size in range(len(words), 0, -1)
        for start in range(len(words) - size + 1)
    ]
    found = [known[0] for known in map(index.find, runs) if known]
    # `Ouvrier maçon` and `apprenti menuisier` name a trade after a rank.
    trades = [family for family in found if family.group not in ("-1", "99930")]
    if found or not misread:
        return next(iter(trades or found), None)
    near = process.extractOne(
        squeeze(title),
        index.by_form.keys(),
        scorer=Levenshtein.normalized_distance,
        score_cutoff=_MISREAD_SHARE,
    )
    return index.by_form[near[0]][0] if near else None
