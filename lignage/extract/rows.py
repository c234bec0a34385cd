"""A page's lines as rows, with the few measures that act boundaries rest on."""

from dataclasses import dataclass

import numpy as np

from lignage.extract.baselines import rotation
from lignage.extract.layout import overlapping
from lignage.records.act import LineRef
from lignage.records.page import Line, Page

Placed = tuple[Line, LineRef]


@dataclass(frozen=True, slots=True)
class Row:
    """The lines side by side at one level: several on a printed form, and else mostly one.

    Without baselines, as in some ALTO, every row is full and in step with the others.
    """

    lines: tuple[Placed, ...]
    left: float = 0.0
    right: float = 1.0
    """From 0 to 1 across the body."""
    level: float = 0.0
    """Where the row starts down the leaf, in the usual distance between lines."""

    @property
    def text(self) -> str:
        return " ".join(line.text for line, _ in self.lines)

    @property
    def in_margin(self) -> bool:
        return self.lines[0][0].zone == "margin"


def leaves_of(page: Page) -> list[list[Row]]:
    """The written rows of each leaf, in reading order."""
    leaves: dict[int, list[Placed]] = {}
    for rank, line in enumerate(page.lines):
        if line.text:
            leaves.setdefault(line.leaf, []).append((line, LineRef(page.source, page.frame, rank)))
    return [_rows(lines) for _, lines in sorted(leaves.items())]


def _rows(lines: list[Placed]) -> list[Row]:
    body = np.array([line.zone == "body" for line, _ in lines])
    if not body.any() or any(len(line.baseline) < 2 for line, _ in lines):
        return [Row((line,), level=rank) for rank, line in enumerate(lines)]
    ends = np.array([(line.baseline[0], line.baseline[-1]) for line, _ in lines])
    across, down = (ends[body, 1] - ends[body, 0]).sum(0)
    (lefts, rights), (levels, last_levels) = (ends @ rotation(np.arctan2(down, across)).T).T
    letter = np.abs(rights - lefts)[body].sum() / sum(
        len(line.text) for line, _ in lines if line.zone == "body"
    )
    beside = (lefts[1:] > rights[:-1] - 2 * letter) & body[1:] & body[:-1]
    beside &= np.abs(levels[1:] - last_levels[:-1]) < 1.2 * letter
    _level_notes(levels, last_levels, ~body & (np.abs(last_levels - levels) > abs(rights - lefts)))
    firsts = np.flatnonzero(np.append(True, ~beside))
    lasts = np.append(firsts[1:], len(lines)) - 1
    lefts, rights, levels, body = lefts[firsts], rights[lasts], levels[firsts], body[firsts]
    widths = np.abs(rights - lefts)
    long = body & (widths >= 0.6 * np.percentile(widths[body], 85))
    edge = np.percentile(lefts[long], 35)
    width = max(np.percentile(rights[long], 65) - edge, 1)
    steps = np.diff(levels[long])
    spacing = np.median(steps[steps > 1]) if (steps > 1).any() else max(3 * letter, 1)
    places = zip((lefts - edge) / width, (rights - edge) / width, levels / spacing, strict=True)
    return [
        Row(tuple(lines[first : last + 1]), *map(float, place))
        for first, last, place in zip(firsts, lasts, places, strict=True)
    ]


def _level_notes(levels: np.ndarray, last_levels: np.ndarray, on_their_side: np.ndarray) -> None:
    """Put every line of a note that lies on its side at the level of the note's middle."""
    ranks = np.flatnonzero(on_their_side)
    spans = np.sort(np.column_stack([levels, last_levels])[ranks])
    for note in overlapping(spans.tolist()):
        levels[ranks[note]] = (spans[note].min() + spans[note].max()) / 2
