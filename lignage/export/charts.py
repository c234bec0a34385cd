"""The five kinds of chart that the report and the explorer draw, as inline SVG."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from markupsafe import Markup

from lignage.export.svg import COLOURS, FAINT, INK, box, drawing, element, label, points, rule

WIDTH = 720
HEIGHT = 250
TOP, BOTTOM = 32, HEIGHT - 24
LEFT, RIGHT = 58, WIDTH - 22
ROW = 22
NAMES = 190
"""The room for the name of each row, in charts that lie on their side."""

Series = Mapping[str, Sequence[float | None]]
Spell = Callable[[float], str]
"""Writes a number in the reader's language."""


@dataclass(frozen=True, slots=True)
class Axis:
    """Round values that cover some data, and their places on the drawing."""

    ticks: tuple[float, ...]
    start: float
    end: float

    @classmethod
    def covering(
        cls, values: Iterable[float | None], start: float, end: float, most: int = 5
    ) -> "Axis":
        known = [value for value in values if value is not None] or [0]
        low, high = min(known), max(known)
        span = max(high - low, 1)
        unit = 10 ** max(math.floor(math.log10(span / most)), 0)
        step = next(unit * n for n in (1, 2, 5, 10) if unit * n * most >= span)
        first = math.floor(low / step)
        last = max(math.ceil(high / step), first + 1)
        return cls(tuple(n * step for n in range(first, last + 1)), start, end)

    def at(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return self.start + share * (self.end - self.start)


def curves(
    title: str, years: Sequence[int], series: Series, spell: Spell, reference: float | None = None
) -> Markup:
    """A curve for each series over time. A missing value breaks its curve."""
    across = Axis.covering(years, LEFT, RIGHT, 10)
    up, parts = _frame(series, spell, reference)
    parts += [label(across.at(y), HEIGHT - 6, f"{y:.0f}", "middle") for y in across.ticks]
    for colour, (name, values) in zip(COLOURS, series.items(), strict=False):
        for _, run in groupby(zip(years, values, strict=True), lambda pair: pair[1] is None):
            known = [(year, value) for year, value in run if value is not None]
            places = [(across.at(year), up.at(value)) for year, value in known]
            if len(places) > 1:
                style = {"fill": "none", "stroke": colour, "stroke_width": 1.8}
                parts.append(element("polyline", points=points(places), **style))
            if len(years) <= 40 or len(places) == 1:
                for (year, value), (x, y) in zip(known, places, strict=True):
                    tip = element("title", f"{name}, {year}: {spell(value)}")
                    parts.append(element("circle", tip, cx=x, cy=y, r=3, fill=colour))
    return drawing(WIDTH, HEIGHT, title, parts)


def columns(
    title: str, groups: Sequence[str], series: Series, spell: Spell, reference: float | None = None
) -> Markup:
    """Upright bars: one of each series, side by side, in each group."""
    up, parts = _frame(series, spell, reference)
    room = (RIGHT - LEFT) / len(groups)
    width = min(0.8 * room / len(series), 48)
    every = math.ceil((7 * max(map(len, groups)) + 6) / room)
    for rank, group in enumerate(groups):
        middle = LEFT + (rank + 0.5) * room
        if rank % every == 0:
            parts.append(label(middle, HEIGHT - 6, group, "middle"))
        for n, (name, values) in enumerate(series.items()):
            if value := values[rank]:
                x, y = middle + (n - len(series) / 2) * width, up.at(value)
                tip = f"{name}, {group}: {spell(value)}"
                parts.append(box(x, y, width, BOTTOM - y, COLOURS[n], tip))
    return drawing(WIDTH, HEIGHT, title, parts)


def shares(title: str, groups: Sequence[str], series: Series, spell: Spell) -> Markup:
    """A bar for each group, divided among series that are percentages of it."""
    across = Axis((0, 25, 50, 75, 100), NAMES, RIGHT)
    height, parts = _rows(groups, across, spell)
    parts += _legend(series, NAMES)
    for rank, group in enumerate(groups):
        done = 0.0
        for colour, (name, values) in zip(COLOURS, series.items(), strict=False):
            if value := values[rank]:
                x, width = across.at(done), across.at(value) - NAMES
                tip = f"{name}, {group}: {spell(value)}"
                parts.append(box(x, TOP + rank * ROW + 3, width, ROW - 6, colour, tip))
                done += value
    return drawing(WIDTH, height, title, parts)


def intervals(
    title: str, groups: Sequence[str], series: Series, lows: Series, highs: Series, spell: Spell
) -> Markup:
    """A dot for each group and series, on a line that spans its confidence interval."""
    across = Axis.covering([0, *(v for values in highs.values() for v in values)], NAMES, RIGHT)
    height, parts = _rows(groups, across, spell)
    parts += _legend(series, NAMES)
    for n, name in enumerate(series):
        for rank, (value, low, high) in enumerate(
            zip(series[name], lows[name], highs[name], strict=True)
        ):
            if value is not None and low is not None and high is not None:
                y = TOP + (rank + 0.5) * ROW + 7 * (n - (len(series) - 1) / 2)
                tip = element("title", f"{name}: {spell(value)} ({spell(low)}–{spell(high)})")
                parts.append(rule(across.at(low), y, across.at(high), y, COLOURS[n]))
                parts.append(
                    element("circle", tip, cx=across.at(value), cy=y, r=3, fill=COLOURS[n])
                )
    return drawing(WIDTH, height, title, parts)


def balance(title: str, weights: Mapping[str, float], spell: Spell) -> Markup:
    """A bar for each weight: to the right of zero when it speaks for, to the left against."""
    across = Axis.covering([0, *weights.values()], 340, RIGHT - 30)
    height, parts = _rows(list(weights), across, spell, names=300, top=4)
    zero = across.at(0)
    for rank, weight in enumerate(weights.values()):
        x, y = across.at(weight), 4 + rank * ROW
        colour = COLOURS[0] if weight > 0 else COLOURS[2]
        parts.append(box(min(x, zero), y + 3, abs(x - zero), ROW - 6, colour))
        sign = "+" if weight > 0 else ""
        parts.append(label(max(x, zero) + 5, y + 15, sign + spell(round(weight, 1))))
    parts.append(rule(zero, 4, zero, height - 22, INK))
    return drawing(WIDTH, height, title, parts)


def _frame(series: Series, spell: Spell, reference: float | None) -> tuple[Axis, list[Markup]]:
    values = [0, reference, *(value for values in series.values() for value in values)]
    up = Axis.covering(values, BOTTOM, TOP)
    parts = list(_legend(series, LEFT))
    for tick in up.ticks:
        parts.append(rule(LEFT, up.at(tick), RIGHT, up.at(tick)))
        parts.append(label(LEFT - 6, up.at(tick) + 4, spell(tick), "end", fill=FAINT))
    if reference is not None:
        y = up.at(reference)
        parts.append(rule(LEFT, y, RIGHT, y, INK, stroke_dasharray="4 4"))
    return up, parts


def _rows(
    groups: Sequence[str], across: Axis, spell: Spell, names: int = NAMES, top: int = TOP
) -> tuple[int, list[Markup]]:
    bottom = top + ROW * len(groups)
    parts = [
        label(names - 8, top + rank * ROW + 15, group, "end", most=round(names / 6.6))
        for rank, group in enumerate(groups)
    ]
    for tick in across.ticks:
        parts.append(rule(across.at(tick), top, across.at(tick), bottom))
        parts.append(label(across.at(tick), bottom + 15, spell(tick), "middle", fill=FAINT))
    return bottom + 22, parts


def _legend(names: Iterable[str], x: float) -> Iterator[Markup]:
    for colour, name in zip(COLOURS, names, strict=False):
        yield box(x, 6, 11, 11, colour)
        yield label(x + 16, 16, name)
        x += 34 + 6.4 * len(name)
