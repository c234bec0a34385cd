"""Transcriptions in the tags of the Belfort birth registers (AlKendi et al.).

A tag closes with a backslash, as in `<ptext>...<\\ptext>`. A slash is taken too.
"""

import re
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from lignage.records.act import Span

_TAG = re.compile(r"<\s*([\\/]?)\s*([A-Za-z]+(?:[ _-][A-Za-z]+)?)\s*(>?)")
_ALONE = ("begin", "page")
_ZONES = ("text", "margin")
_PAIRED = (*_ZONES, "ptext", "striped", "unreadable", "added above", "added below")


class Fault(NamedTuple):
    line: int
    """From 1."""
    message: str

    def __str__(self) -> str:
        return f"line {self.line}: {self.message}"


class Markup(NamedTuple):
    tags: list[Span]
    regions: dict[str, list[Span]]
    """What each kind of tag encloses. An unclosed one runs to the end of its zone."""
    faults: list[Fault]


def _name(tag: re.Match[str]) -> str:
    return re.sub("[_-]", " ", tag[2].lower())


def is_tagged(text: str) -> bool:
    return any(tag[3] and _name(tag) in (*_ALONE, *_PAIRED) for tag in _TAG.finditer(text))


def read_markup(text: str) -> Markup:
    """The tags of one record or of a whole file, and what is wrong with them."""
    found = Markup([], {name: [] for name in _PAIRED}, [])
    opened: list[tuple[str, int, int]] = []
    line, counted = 1, 0

    def close_to(depth: int, at: int) -> None:
        while len(opened) > depth:
            name, start, where = opened.pop()
            found.regions[name].append((start, at))
            found.faults.append(Fault(where, f"<{name}> is not closed; add <\\{name}>"))

    for tag in _TAG.finditer(text):
        line, counted = line + text.count("\n", counted, tag.start()), tag.start()
        name = _name(tag)
        if name not in (*_ALONE, *_PAIRED):
            near = process.extractOne(name, (*_ALONE, *_PAIRED), scorer=Levenshtein.distance)
            meant = near[0] if near and near[1] <= 2 else None
            if tag[3]:
                hint = f"; perhaps <{tag[1]}{meant}>" if meant else ""
                found.faults.append(Fault(line, f"{tag[0]} is not a known tag{hint}"))
                found.tags.append(tag.span())
            if not (meant and tag[3]):
                continue
            name = meant
        else:
            found.tags.append(tag.span())
            if not tag[3]:
                found.faults.append(Fault(line, f"{tag[0].strip()} lacks its >"))
        names = [one[0] for one in opened]
        if tag[1] and name in names:
            close_to(len(names) - names[::-1].index(name), tag.start())
            found.regions[name].append((opened.pop()[1], tag.start()))
        elif tag[1]:
            found.faults.append(Fault(line, f"{tag[0]} closes nothing; add <{name}> before it"))
        elif name != "page":
            if name == "begin" or name in _ZONES or name in names:
                close_to(names.index(name) if name in names else 0, tag.start())
            if name != "begin":
                opened.append((name, tag.end(), line))
    close_to(0, len(text))
    found.faults.sort()
    return found
