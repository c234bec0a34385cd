"""The names in the caption that heads an act's margin: `B. 12 Marie Roy`, `Décès de Roy Jean`."""

import re
from collections.abc import Iterator

from rapidfuzz import fuzz

from lignage.standardize.splitting import split_name
from lignage.thesaurus.folding import squeeze
from lignage.thesaurus.languages import word_set

_MOST_WORDS = 6
_ALIKE = 75


def captioned(margin: str) -> list[dict[str, str]]:
    """The `given` names and `surname` of one person, or of a groom and a bride."""
    names: list[list[str]] = [[]]
    for word in _words(margin):
        if word == "&" or squeeze(word) in word_set("captions", "joiners"):
            names.append([])
        elif names[-1] or squeeze(word) not in word_set("captions", "leads"):
            names[-1].append(word)
    return [
        {key: part for key, part in zip(("given", "surname"), split, strict=True) if part}
        for words in names[:2]
        for split in [split_name(" ".join(words)) if len(words) <= _MOST_WORDS else (None, None)]
    ]


def _words(margin: str) -> Iterator[str]:
    """From the first name up to a number, or to what starts a note."""
    begun = False
    for word in re.findall(r"[^\s,.;:()]+", margin.replace("-\n", "")[:200]):
        form = squeeze(word)
        is_title = form not in word_set("captions", "names") and any(
            fuzz.ratio(form, title) >= _ALIKE for title in word_set("captions", "titles")
        )
        if is_title or any(map(str.isdigit, word)) or form in word_set("captions", "ends"):
            if begun:
                return
        elif len(form) > 1 or word == "&":
            begun = begun or len(form) > 3
            if begun or form not in word_set("captions", "numbers"):
                yield word
