"""From the detector's maps to baselines, in the maps' own cells."""

from dataclasses import dataclass

import cv2
import numpy as np

from lignage.extract.maps import CELL, PITCH, Map
from lignage.extract.strips import Floats

# Chosen on the validation pages with benchmarks/handwriting.py.
_ON_LINE = 0.2
_SURE = 0.42
"""The least mean height of a line's ridge."""
_RAISED = 0.4
_WRITTEN = 0.1
"""The share of ink in a row of letters."""
_STARTS = 0.35
_WIDEST_GAP = 2.5
"""In characters, as are those below."""
_SHORTEST = 0.7
_SHORTEST_FAINT = 4
_BETWEEN_POINTS = 6


@dataclass(slots=True)
class Trace:
    """A ridge of the baseline map: one row for each of its columns."""

    x: np.ndarray
    y: np.ndarray

    @property
    def width(self) -> int:
        return int(self.x[-1] - self.x[0])

    def read(self, plane: np.ndarray) -> np.ndarray:
        rows = np.clip(np.round(self.y).astype(int), 0, len(plane) - 1)
        return np.asarray(plane[rows, self.x])


def trace_lines(maps: Floats, ink: Floats | None = None) -> list[tuple[np.ndarray, float, bool]]:
    """Each line's points and pitch, in pixels of the detector's input, and whether it is clear.

    With `ink`, faint ridges under writing are followed too. The detector is timid about print,
    which many of its training pages leave unlabelled.
    """
    heat = maps[Map.BASELINE]
    traces = clear = _traces(heat, maps)
    if ink is not None:
        raised = heat + _written(ink) * (heat**_RAISED - heat)
        traces = _with_faint(clear, _traces(raised, maps), maps)
    pitches = [_pitch(trace, maps) for trace in traces]
    return [
        ((_points(trace, pitch) + 0.5) * CELL, pitch * CELL, rank < len(clear))
        for rank, (trace, pitch) in enumerate(zip(traces, pitches, strict=True))
    ]


def _traces(heat: Floats, maps: Floats) -> list[Trace]:
    starts = np.asarray(cv2.dilate(maps[Map.START], np.ones((3, 1), np.uint8)), np.float32)
    pieces = [piece for ridge in _ridges(heat) for piece in _cut(ridge, starts)]
    return [
        trace
        for trace in _joined(pieces, starts, maps)
        if trace.width >= _SHORTEST * _pitch(trace, maps) and trace.read(heat).mean() >= _SURE
    ]


def _with_faint(clear: list[Trace], faint: list[Trace], maps: Floats) -> list[Trace]:
    """A faint line is taken where it adds a word or more, and does not join two clear ones.

    It has the rank of the clear line that it lengthens, or else comes after them all.
    """
    owners = np.full(maps.shape[1:], -1, np.int32)
    for rank, trace in enumerate(clear):
        points = np.column_stack([trace.x, trace.y]).round().astype(np.int32)
        cv2.polylines(owners, [points], False, rank, 5)
    lines = dict(enumerate(clear))
    for rank, trace in enumerate(faint, len(clear)):
        met = set(trace.read(owners).tolist()) - {-1}
        known = sum(clear[one].width for one in met)
        if len(met) < 2 and trace.width - known >= _SHORTEST_FAINT * _pitch(trace, maps):
            lines[min(met, default=rank)] = trace
    return list(lines.values())


def _written(ink: Floats) -> Floats:
    """From 0 to 1, whether letters stand on each cell."""
    letter = round(PITCH / CELL)
    above = cv2.blur(ink, (letter + 1, letter), anchor=(-1, letter - 1))
    spread = cv2.dilate(above, np.ones((3, 1), np.uint8))
    closed = cv2.morphologyEx(spread, cv2.MORPH_CLOSE, np.ones((1, 2 * letter + 1), np.uint8))
    return np.asarray(np.clip(closed / _WRITTEN - 0.5, 0, 1), np.float32)


def _pitch(trace: Trace, maps: Floats) -> float:
    return float(np.exp(np.clip(trace.read(maps[Map.PITCH]).mean(), -2, 2))) * PITCH / CELL


def _ridges(heat: Floats) -> list[Trace]:
    smooth = cv2.GaussianBlur(heat, (7, 3), 1.5, sigmaY=0.6)
    crest = (smooth >= cv2.dilate(smooth, np.ones((5, 1), np.uint8))) & (smooth > _ON_LINE)
    _, labels = cv2.connectedComponents(crest.astype(np.uint8), connectivity=8)
    rows, columns = np.nonzero(crest)
    if not len(rows):
        return []
    order = np.lexsort((columns, labels[rows, columns]))
    rows, columns = rows[order], columns[order]
    above, on, below = (smooth[np.clip(rows + d, 0, len(heat) - 1), columns] for d in (-1, 0, 1))
    exact = rows + (below - above) / (above + on + below)
    ends = np.flatnonzero(np.diff(labels[rows, columns])) + 1
    ridges = zip(np.split(columns, ends), np.split(exact, ends), strict=True)
    return [Trace(x, y) for x, y in ridges if len(x) > 1]


def _cut(trace: Trace, starts: Floats) -> list[Trace]:
    """Split where another line starts, as the body does against a margin that touches it."""
    along = trace.read(starts)
    cuts = [0]
    for at in np.flatnonzero(along > _STARTS):
        if at - cuts[-1] > 4 and at < len(along) - 4 and along[at] == along[at - 3 : at + 4].max():
            cuts.append(int(at))
    pieces = zip(np.split(trace.x, cuts[1:]), np.split(trace.y, cuts[1:]), strict=True)
    return [Trace(x, y) for x, y in pieces]


def _joined(pieces: list[Trace], starts: Floats, maps: Floats) -> list[Trace]:
    """Mend ridges that a faint word or a step broke."""
    lines: list[Trace] = []
    ends = np.empty((len(pieces), 2))
    for piece in sorted(pieces, key=lambda piece: (piece.x[0], piece.y[0])):
        pitch = _pitch(piece, maps)
        gap, step = ((piece.x[0], piece.y[:5].mean()) - ends[: len(lines)]).T / pitch
        near = np.flatnonzero((gap > -1) & (gap < _WIDEST_GAP) & (np.abs(step) < 0.85))
        if len(near) and piece.read(starts)[:4].max() <= _STARTS:
            rank = near[np.argmin(np.abs(gap[near]) + 3 * np.abs(step[near]))]
            line = lines[rank]
            beyond = piece.x > line.x[-1]
            line.x, line.y = np.append(line.x, piece.x[beyond]), np.append(line.y, piece.y[beyond])
        else:
            rank = len(lines)
            lines.append(piece)
        ends[rank] = lines[rank].x[-1], lines[rank].y[-5:].mean()
    return lines


def _points(trace: Trace, pitch: float) -> np.ndarray:
    count = 1 + max(1, round((trace.x[-1] - trace.x[0]) / (_BETWEEN_POINTS * pitch)))
    x = np.linspace(trace.x[0], trace.x[-1], count)
    weights = np.exp(-(((x[:, None] - trace.x) / (0.6 * _BETWEEN_POINTS * pitch)) ** 2)) + 1e-12
    slope = np.polyfit(trace.x, trace.y, 1)[0] if count > 2 else 0.0
    level = weights @ (trace.y - slope * trace.x) / weights.sum(1)
    return np.column_stack([x, level + slope * x])
