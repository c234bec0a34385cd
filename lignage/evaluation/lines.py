"""Score the lines read from a page against its corrected transcription."""

import statistics
from collections.abc import Sequence

import numpy as np

from lignage.evaluation.tally import Tally, paired
from lignage.extract.strips import length_of
from lignage.records.page import Line


def score_lines(truth: Sequence[Line], found: Sequence[Line], tally: Tally) -> None:
    """A line is found if half of it is covered within a character's width of its baseline.

    All the text of a missed line counts as wrong.
    """
    wanted = [line for line in truth if line.text and len(line.baseline) > 1]
    if not wanted:
        return
    width = statistics.median(length_of(line.baseline) / len(line.text) for line in wanted)

    def distance(line: Line, other: Line) -> float | None:
        (x, y), (u, v) = (np.transpose(sorted(one.baseline)) for one in (line, other))
        start, end = max(x[0], u[0]), min(x[-1], u[-1])
        if 2 * (end - start) < max(x[-1], u[-1]) - min(x[0], u[0]):
            return None
        gap = abs(np.interp((start + end) / 2, x, y) - np.interp((start + end) / 2, u, v))
        return float(gap) if gap <= width else None

    pairs = list(paired(wanted, found, distance))
    tally.detect("lines", sum(match is not None for _, match in pairs), len(found), len(wanted))
    for line, match in pairs:
        tally.compare(line.text, match.text if match else "")
