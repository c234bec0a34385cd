"""The lines of GEDCOM 5.5, 5.5.1 and 7, as trees of tags."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lignage.sources import limits
from lignage.sources.decoding import UNDECODED, head_of, lines_of
from lignage.sources.harvest import Harvest
from lignage.sources.values import tidy

_LINE = re.compile(r"\s*+([0-9]{1,4}) +(?:(@[^@\s]+@) +)?(\w+)(?: (.*))?\n?")
_CHARACTER_SET = re.compile(r"^ *1 CHAR +(.+)", re.MULTILINE | re.IGNORECASE)
_ENCODINGS = {
    **{"ANSEL": "ansel", "ANSI": "cp1252", "WINDOWS": "cp1252", "IBM WINDOWS": "cp1252"},
    **{"MACINTOSH": "mac_roman", "IBMPC": "cp850", "IBM PC": "cp850", "MSDOS": "cp850"},
}


@dataclass(slots=True)
class Node:
    row: int
    tag: str
    pieces: list[str]
    """Its value, and what CONC and CONT lines add to it."""
    key: str | None = None
    children: list["Node"] = field(default_factory=list)

    @property
    def value(self) -> str:
        # CONC may cut a letter of several bytes in two.
        joined = "".join(self.pieces).encode("utf-8", "surrogateescape").decode("utf-8", "replace")
        return tidy(joined).replace("@@", "@")

    def each(self, *tags: str) -> list["Node"]:
        return [child for child in self.children if child.tag in tags]

    def first(self, *tags: str) -> "Node | None":
        return next(iter(self.each(*tags)), None)

    def text(self, *tags: str) -> str:
        return child.value if (child := self.first(*tags)) else ""


def read_records(path: Path, harvest: Harvest) -> Iterator[Node]:
    """Each record of level 0. A line that is not GEDCOM is set aside with those under it."""
    declared = _CHARACTER_SET.search(head_of(path))
    encoding = _ENCODINGS.get(declared[1].strip().upper()) if declared else None
    trail: list[Node] = []
    for row, line in enumerate(lines_of(path, harvest, encoding), 1):
        found = _LINE.fullmatch(line)
        if not found:
            if line.strip():
                harvest.reject(row, "it does not start with a level and a tag", line.strip())
            continue
        level, key, tag, value = int(found[1]), found[2], found[3].upper(), found[4] or ""
        if level > len(trail):
            harvest.reject(row, f"no line of level {level - 1} comes before it", line.strip())
            continue
        if level >= limits.NESTING:
            raise limits.too_deep(harvest.source)
        if tag in ("NAME", "PLAC", "GIVN", "SURN") and UNDECODED.search(value):
            harvest.remark(
                f"line {row} is not in the same encoding as the rest; check its accents."
            )
        if level and tag in ("CONC", "CONT"):
            trail[level - 1].pieces.append(value if tag == "CONC" else f"\n{value}")
            continue
        node = Node(row, tag, [value], key and tidy(key.encode(errors="replace").decode()))
        if level:
            trail[level - 1].children.append(node)
        elif trail:
            yield trail[0]
        trail[level:] = [node]
    yield from trail[:1]
    if not trail or trail[0].tag != "TRLR":
        harvest.remark("does not end with TRLR, so it may have been cut short.")
