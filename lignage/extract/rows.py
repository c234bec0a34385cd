"""A page's lines with the few measures that act boundaries rest on."""

from dataclasses import dataclass

import numpy as np

from lignage.extract.baselines import rotation
from lignage.records.act import LineRef
from lignage.records.page import Line, Page


@dataclass(frozen=True, slots=True)
class Row:
    """A line in its leaf. Without baselines, as in some ALTO, every line is full and in step."""

    line: Line
    ref: LineRef
    left: float = 0.0
    right: float = 1.0
    """From 0 to 1 across the body."""
    level: float = 0.0
    """Where the line starts down the leaf, in the usual distance between lines."""

    @property
    def text(self) -> str:
        return self.line.text


def leaves_of(page: Page) -> list[list[Row]]:
    """The written lines of each leaf, in reading order."""
    leaves: dict[int, list[tuple[Line, LineRef]]] = {}
    for rank, line in enumerate(page.lines):
        if line.text:
            leaves.setdefault(line.leaf, []).append((line, LineRef(page.source, page.frame, rank)))
    return [_measured(lines) for _, lines in sorted(leaves.items())]


def _measured(lines: list[tuple[Line, LineRef]]) -> list[Row]:
    body = np.array([line.zone == "body" for line, _ in lines])
    if not body.any() or any(len(line.baseline) < 2 for line, _ in lines):
        return [Row(line, ref, level=rank) for rank, (line, ref) in enumerate(lines)]
    ends = np.array([(line.baseline[0], line.baseline[-1]) for line, _ in lines])
    across, down = (ends[body, 1] - ends[body, 0]).sum(0)
    (lefts, rights), (levels, _) = (ends @ rotation(np.arctan2(down, across)).T).T
    widths = rights - lefts
    long = body & (widths >= 0.6 * np.percentile(widths[body], 85, method="lower"))
    if not long.any():
        long = body
    edge = np.percentile(lefts[long], 35)
    width = max(np.percentile(rights[long], 65) - edge, 1)
    steps = np.diff(levels[long])
    spacing = np.median(steps[steps > 1]) if (steps > 1).any() else width / 20
    places = zip((lefts - edge) / width, (rights - edge) / width, levels / spacing, strict=True)
    return [Row(*line, *map(float, place)) for line, place in zip(lines, places, strict=True)]
