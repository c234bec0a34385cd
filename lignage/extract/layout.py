"""Tell the leaves of a double page and the margin from the body, and put lines in order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lignage.extract.baselines import rotation
from lignage.records.page import Line

# Lengths are in widths of a character.
_LONG = 16
_ALIGNED = 1.5
_NEIGHBOURS = 9
_NARROWEST_LEAF = 0.55
"""Beside the other leaf's body. A narrower column is a margin full of notes."""


@dataclass(frozen=True, slots=True)
class _Placed:
    """A line with its points on the levelled page."""

    line: Line
    x: np.ndarray
    y: np.ndarray

    @property
    def left(self) -> float:
        return float(self.x.min())

    @property
    def right(self) -> float:
        return float(self.x.max())

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    @property
    def level(self) -> float:
        return float(self.y.mean())

    @property
    def turn(self) -> int:
        """1 if it is written down the page, -1 if up, and else 0."""
        drop = self.y[-1] - self.y[0]
        return int(np.sign(drop)) if abs(drop) > self.right - self.left else 0


def arrange(lines: Sequence[Line], angle: float) -> list[Line]:
    """The lines with their leaf and zone: leaf by leaf, the body and then the margin."""
    if not lines:
        return []
    pitch = float(np.median([line.pitch for line in lines]))
    placed = [
        _Placed(line, *(rotation(angle) @ np.transpose(line.baseline)) / pitch) for line in lines
    ]
    gutter = _gutter(_long(placed))
    arranged = []
    for leaf in (0, 1):
        on_leaf = [one for one in placed if (one.middle > gutter) == leaf]
        long = _long(on_leaf)
        aside = [_in_margin(one, long) for one in on_leaf]
        body = [one for one, margin in zip(on_leaf, aside, strict=True) if not margin]
        margin = [one for one, margin in zip(on_leaf, aside, strict=True) if margin]
        margin = _in_order([one for one in margin if not one.turn]) + _turned_in_order(margin)
        arranged += [replace(one.line, leaf=leaf, zone="body") for one in _in_order(body)]
        arranged += [replace(one.line, leaf=leaf, zone="margin") for one in margin]
    return arranged


def _long(placed: Sequence[_Placed]) -> list[_Placed]:
    """The lines that show where the body is."""
    level = [one for one in placed if one.line.zone == "body"]
    return [one for one in level if one.right - one.left >= _LONG]


def _gutter(long: Sequence[_Placed]) -> float:
    """Where the left leaf's body ends, or infinity on a single page."""
    if len(long) < 4:
        return np.inf
    lefts, rights = np.array([(one.left, one.right) for one in long]).T
    best, gutter = 0.0, np.inf
    for x in rights + 0.5:
        before, beyond = rights < x, lefts > x - 3
        smaller = min(before.sum(), beyond.sum())
        crossing = (~before & ~beyond).sum()
        if smaller < 2 or crossing > 0.25 * smaller:
            continue
        widths = [np.percentile((rights - lefts)[side], 80) for side in (before, beyond)]
        if min(widths) >= _NARROWEST_LEAF * max(widths) and smaller - 2 * crossing > best:
            best, gutter = smaller - 2 * crossing, float(np.percentile(rights[before], 80))
    return gutter


def _in_margin(one: _Placed, long: Sequence[_Placed]) -> bool:
    if one.line.zone == "margin" or not long:
        return one.line.zone == "margin"
    full = np.percentile([other.right - other.left for other in long], 85) * _NARROWEST_LEAF
    body = [other for other in long if other.right - other.left >= full]
    near = sorted(body, key=lambda other: abs(other.level - one.level))[:_NEIGHBOURS]
    lefts = np.sort([other.left for other in near])
    shared = [x for x in lefts if (np.abs(lefts - x - _ALIGNED / 2) < _ALIGNED).sum() >= 3]
    edge = shared[0] if shared else np.median(lefts)
    return bool(one.middle < edge - 0.5 or one.left > max(other.right for other in body) - 1)


def _in_order(placed: Sequence[_Placed]) -> list[_Placed]:
    """Row by row. The pieces of a row, as on a printed form, follow each other rightwards."""
    rows: list[list[_Placed]] = []
    for one in sorted(placed, key=lambda one: one.left):
        steps = [
            abs(one.y[0] - row[-1].y[-1]) if one.left > row[-1].right - 2 else np.inf
            for row in rows
        ]
        if steps and min(steps) < 1.1:
            rows[int(np.argmin(steps))].append(one)
        else:
            rows.append([one])
    return [one for row in _downwards(rows) for one in row]


def _turned_in_order(margin: Sequence[_Placed]) -> list[_Placed]:
    """The lines that lie on their side: note by note, each as it reads when the page is turned."""
    ordered = []
    for turn in (1, -1):
        lines = [
            _Placed(one.line, turn * one.y, -turn * one.x) for one in margin if one.turn == turn
        ]
        for note in overlapping([(one.left, one.right) for one in lines]):
            ordered += _in_order([lines[rank] for rank in note])
    return ordered


def overlapping(spans: Sequence[tuple[float, float]]) -> list[list[int]]:
    """The ranks of the spans, in groups that leave no gap."""
    groups: list[list[int]] = []
    reach = -np.inf
    for rank in sorted(range(len(spans)), key=spans.__getitem__):
        if spans[rank][0] > reach:
            groups.append([])
        groups[-1].append(rank)
        reach = max(reach, spans[rank][1])
    return groups


def _downwards(rows: list[list[_Placed]]) -> list[list[_Placed]]:
    """Rows that slope or sag are compared where they lie over each other."""
    ordered: list[tuple[np.ndarray, np.ndarray, list[_Placed]]] = []
    for row in sorted(rows, key=lambda row: np.mean([one.level for one in row])):
        x, y = np.concatenate([one.x for one in row]), np.concatenate([one.y for one in row])
        rank = len(ordered)
        while rank:
            other_x, other_y, _ = ordered[rank - 1]
            start, end = max(x.min(), other_x.min()), min(x.max(), other_x.max())
            at = (start + end) / 2
            if end <= start or np.interp(at, other_x, other_y) <= np.interp(at, x, y):
                break
            rank -= 1
        ordered.insert(rank, (x, y, row))
    return [row for _, _, row in ordered]
