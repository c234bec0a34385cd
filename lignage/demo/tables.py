"""Draw a page of a ruled table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.random import Generator

from lignage.demo.pens import Hand, ScriptPen
from lignage.extract.strips import Grey
from lignage.extract.tables.template import Template
from lignage.records.page import Line

_BORDER, _HEADING, _SPACING = 70, 130, 44
_PRESS = Hand(ScriptPen(), size=0.7, unsteadiness=0)


@dataclass(frozen=True, slots=True)
class Sheet:
    """How a table is printed and scanned."""

    width: int = 1800
    title: str = ""
    press: Hand = _PRESS
    rules: float = 0.8
    """Their darkness, from 0 for none."""
    lines: int = 1
    """Of writing, in the height of a row."""
    stray: float = 0.0
    """How far columns differ from the template, and writing from its cell: 1 is careless."""
    degrees: float = 0.0


def draw_table(
    template: Template,
    rows: Sequence[Mapping[str, str | Grey]],
    sheet: Sheet,
    hand: Hand,
    seed: int = 0,
) -> tuple[Grey, list[Line]]:
    """The picture and its lines. A cell is a text, or a picture to paste."""
    rng = np.random.default_rng(seed)
    widths = np.array([column.width for column in template.columns])
    widths = widths * np.exp(rng.normal(0, 0.08 * sheet.stray, len(widths)))
    xs = _BORDER + np.append(0, np.cumsum(widths)) / widths.sum() * sheet.width
    step = _SPACING * sheet.lines + 20 * (sheet.lines > 1)
    top = 2 * _BORDER
    ys = [top + _HEADING + step * n for n in range(max(len(rows), template.settings.count) + 1)]
    ink = np.zeros((ys[-1] + _BORDER, sheet.width + 2 * _BORDER), np.uint8)
    for x in xs.round().astype(int):
        cv2.line(ink, (x, top), (x, ys[-1]), 255 * sheet.rules, 1 + int(rng.random() < 0.3))
    for rank, y in enumerate((top, *ys)):
        darkness = 255 * sheet.rules * (1 if rank < 2 or sheet.lines > 1 else 0.5)
        cv2.line(ink, (_BORDER, y), (_BORDER + sheet.width, y), darkness, 1 + (rank < 2))
    lines = []
    if sheet.title:
        lines.append(replace(sheet.press, size=1.2).write(ink, sheet.title, (300, top - 30), rng))
    for column, left, right in zip(template.columns, xs, xs[1:], strict=False):
        for rank, text in enumerate(list(sheet.press.wrap(column.heading, right - left))[:5]):
            press = _fitted(sheet.press, text, right - left - 4, 0.4)
            x = (left + right - _width(press, text)) / 2
            lines.append(press.write(ink, text, (x, top + 28 + 22 * rank), rng))
        for row, y in zip(rows, ys, strict=False):
            content = row.get(column.name, "")
            if isinstance(content, str):
                lines += _write(ink, content, (left, right, y), sheet, hand, rng)
            else:
                _paste(ink, content, (round(left), round(right), y, y + step))
    return _scanned(ink, lines, sheet.degrees, rng)


def _width(hand: Hand, text: str) -> float:
    return sum(map(hand.width, text.split())) - hand.space * hand.size


def _fitted(hand: Hand, text: str, room: float, least: float) -> Hand:
    """Clerks narrow their writing to fit a cell, up to a point."""
    factor = float(np.clip(room / max(_width(hand, text), 1), least, 1))
    return replace(hand, size=hand.size * factor, height=hand.height / factor**0.6)


def _write(
    ink: Grey, text: str, at: tuple[float, float, int], sheet: Sheet, hand: Hand, rng: Generator
) -> list[Line]:
    left, right, top = at
    pieces = list(hand.wrap(text, right - left - 10)) if sheet.lines > 1 else [text] * bool(text)
    lines = []
    for rank, piece in enumerate(pieces[: sheet.lines]):
        narrowed = _fitted(hand, piece, right - left - 14 + 12 * sheet.stray, 0.55)
        spare = right - left - _width(narrowed, piece)
        x = (
            left
            + min(spare / 2, 8 + 0.25 * spare * (len(piece) < 5))
            + rng.normal(0, 3 * sheet.stray)
        )
        y = top + _SPACING * (rank + 0.8) + rng.normal(0, 2 * sheet.stray)
        lines.append(narrowed.write(ink, piece, (x, y), rng))
    return lines


def _paste(ink: Grey, picture: Grey, box: tuple[int, int, int, int]) -> None:
    left, right, top, bottom = box
    size = right - left, min(bottom - top, round(len(picture) * (right - left) / picture.shape[1]))
    grey = cv2.resize(picture, size).astype(np.float32)
    paper = np.percentile(grey, 60)
    window = ink[top : top + size[1], left:right]
    np.maximum(window, np.clip(330 * (paper - grey) / paper, 0, 255).astype(np.uint8), out=window)


def _scanned(
    ink: Grey, lines: list[Line], degrees: float, rng: Generator
) -> tuple[Grey, list[Line]]:
    height, width = ink.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    soft = cv2.GaussianBlur(cv2.warpAffine(ink, turn, (width, height)), (0, 0), 0.6) / 255
    paper, contrast = rng.uniform(170, 240), rng.uniform(0.6, 0.85)
    grey = paper * (1 - contrast * np.minimum(1.3 * soft, 1)) + rng.normal(0, 2, ink.shape)
    moved = [
        replace(
            line, baseline=tuple(map(tuple, (line.baseline @ turn[:, :2].T + turn[:, 2]).tolist()))
        )
        for line in lines
    ]
    return np.clip(grey, 0, 255).astype(np.uint8), moved
