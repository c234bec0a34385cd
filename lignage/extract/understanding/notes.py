"""Later events, written in an act's margin."""

import re
from collections.abc import Iterable
from functools import cache

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from lignage.records.act import Note
from lignage.records.date import PartialDate
from lignage.standardize.dates import months, parse_date
from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.languages import entries, meanings, word_set

_WORD = re.compile(r"[^\W_]+")
_IN_FIGURES = re.compile(r"\b(\d\d?)[./-] ?(\d\d?)[./-] ?(\d{4})\b")
_PROPER = r"[A-ZÀ-Þ][\w'-]*"
_NAME = rf"{_PROPER}(?: (?:(?:de|du|des|la|les?|sur|sous|dite?) |d'){{0,2}}{_PROPER})*"
# One note may speak of another kind of event: `mariage dissous`, `légitimé par le mariage`.
_OUTRANKS = {"divorce": "marriage", "legitimation": "marriage"}


def _either(words: Iterable[str]) -> str:
    return "|".join(re.escape(word) for word in sorted(words, key=len, reverse=True))


@cache
def _after(key: str) -> re.Pattern[str]:
    words = _either(word for listed in entries("notes", key) for word in listed)
    return re.compile(rf"(?<![\w-])(?i:{words}) (?:(?i:la|le|les) )?({_NAME})")


@cache
def heading() -> re.Pattern[str]:
    """What opens a note that was typed after the act's text."""
    words = _either(word for listed in entries("notes", "headings") for word in listed)
    return re.compile(rf"(?im)(?:^|(?<=[.;] ))[\[(]? ?(?:{words})\b ?[:\])]")


def read_notes(margin: str) -> tuple[Note, ...]:
    """The act's own label, such as `B. 12 Marie Roy`, is no note."""
    text = " ".join(margin.split())
    words = list(_WORD.finditer(text))
    starts: list[tuple[int, str]] = []
    for at, word in enumerate(words):
        kind = _cue([squeeze(one[0]) for one in words[at : at + 4]], word[0])
        if kind is None:
            continue
        start = word.start()
        if starts and not _date(text[starts[-1][0] : start]):
            earlier = starts[-1][1]
            if _OUTRANKS.get(earlier) == kind or earlier == kind:
                continue
            if _OUTRANKS.get(kind) == earlier or earlier == "recognition":
                start = starts.pop()[0]
        starts.append((start, kind))
    if starts and not _date(text[starts[0][0] : starts[1][0] if starts[1:] else None]):
        # `Par jugement du 3 mai 1921, ... le divorce a été prononcé`.
        starts[0] = (0 if _date(text[: starts[0][0]]) else starts[0][0], starts[0][1])
    ends = [start for start, _ in starts[1:]] + [len(text)]
    return tuple(
        _note(kind, text[start:end].strip(" ,;"))
        for (start, kind), end in zip(starts, ends, strict=False)
    )


def _cue(forms: list[str], written: str) -> str | None:
    kinds = meanings("notes", "types")
    # Marie is a name; marié and `marie à` are not.
    if (
        forms[0] == "marie"
        and "é" not in written.lower()
        and forms[1:2] not in (["a"], ["le"], ["avec"])
    ):
        return None
    if forms[0] == "marie" and forms[1:2] == ["le"] and "é" not in written.lower():
        return kinds["marie"] if forms[2:] and forms[2].isdigit() else None
    for size in (4, 3, 2, 1):
        if kind := kinds.get("".join(forms[:size])):
            return kind
    near = process.extractOne(forms[0], kinds.keys(), scorer=Levenshtein.distance, score_cutoff=1)
    return kinds[near[0]] if near and len(near[0]) > 5 and not near[0].startswith("mari") else None


def _date(text: str) -> PartialDate | None:
    """The first date. The second is that on which the note was written."""
    found = []
    if figures := _IN_FIGURES.search(text):
        day, month, year = figures.groups()
        found.append((figures.start(), parse_date(f"{year}-{month}-{day}")))
    words = list(_WORD.finditer(text))
    for at, word in enumerate(words):
        if squeeze(word[0]) in months().values:
            sizes = sorted(((a, b) for a in range(5) for b in range(9)), key=lambda s: -sum(s))
            windows = (words[max(at - a, 0) : at + b + 1] for a, b in sizes)
            dates = (parse_date(" ".join(w[0] for w in window), exact=True) for window in windows)
            if when := next((when for when in dates if when and when.year), None):
                found.append((word.start(), when))
                break
    year_alone = re.search(r"\b1[5-9]\d\d\b", text)
    alone = PartialDate(int(year_alone[0])) if year_alone else None
    return min(found, key=lambda pair: pair[0])[1] if found else alone


def _note(kind: str, text: str) -> Note:
    places = [m[1] for m in _after("place").finditer(text) if squeeze(m[1]) not in months().values]
    person = _after("person").search(text) if kind != "death" else None
    if person is None and kind == "marriage" and len(places) > 1:
        # `Marié à Jeanne Roy à Lévis` is rarer than `marié à Lévis ... à Jeanne Roy`.
        return Note(kind, text, _date(text), _plain(places[0]), _plain(places[-1]))
    return Note(
        kind, text, _date(text), _plain(places[0]) if places else None, person and _plain(person[1])
    )


def _plain(name: str) -> str:
    words = name.rstrip(".").split()
    while len(words) > 1 and fold(words[-1]) in word_set("dates", "fillers"):
        words.pop()
    return " ".join(words)
