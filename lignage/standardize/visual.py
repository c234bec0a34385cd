"""How unlike two spellings look to the recogniser."""

import json
import math
from functools import cache
from pathlib import Path

from lignage.thesaurus.folding import squeeze

CONFUSIONS = Path(__file__).parents[1] / "models" / "confusions.json"
"""`{written: {read: probability}}`. The empty string stands for a letter dropped or added."""
RAREST = 0.001
"""A confusion this rare, or never seen, costs 1."""


@cache
def confusions() -> dict[str, dict[str, float]]:
    table: dict[str, dict[str, float]] = json.loads(CONFUSIONS.read_text(encoding="utf-8"))
    return table


@cache
def _costs() -> dict[str, dict[str, float]]:
    return {
        written: {
            read: min(1.0, math.log(chance) / math.log(RAREST)) for read, chance in row.items()
        }
        for written, row in confusions().items()
    }


def visual_distance(written: str, read: str) -> float:
    """An edit distance in which a change costs from 0 to 1: less, the more often it is misread.

    Case, accents and spaces are ignored.
    """
    return squeezed_distance(squeeze(written), squeeze(read))


def squeezed_distance(written: str, read: str) -> float:
    while written and read and written[0] == read[0]:
        written, read = written[1:], read[1:]
    while written and read and written[-1] == read[-1]:
        written, read = written[:-1], read[:-1]
    costs = _costs()
    added = [costs[""].get(letter, 1.0) for letter in read]
    row = [0.0]
    for cost in added:
        row.append(row[-1] + cost)
    for letter in written:
        changes = costs.get(letter, {})
        dropped = changes.get("", 1.0)
        best = row[0] + dropped
        below = [best]
        for seen, extra, diagonal, above in zip(read, added, row, row[1:], strict=False):
            changed = diagonal if seen == letter else diagonal + changes.get(seen, 1.0)
            best = min(changed, above + dropped, best + extra)
            below.append(best)
        row = below
    return row[-1]
