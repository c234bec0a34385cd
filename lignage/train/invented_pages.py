"""Pages of invented acts in handwriting fonts, laid out and worn like real registers.

They supply what the transcribed pages lack: the words of acts, margins that touch the body,
double pages, film frames and printed forms.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw, ImageFont

from lignage.demo.pens import ABOVE, PITCH, SIDE, Hand, Pen, ScriptPen, blank_word
from lignage.export.alto import write_alto
from lignage.extract.alphabet import spellable
from lignage.extract.strips import Grey
from lignage.records.errors import LignageError
from lignage.records.page import Line, Page, Zone
from lignage.train.augment import smooth_noise

Texts = Iterator[tuple[str, str]]
"""Acts without end, each with the label of its margin."""

_SAMPLE = "Le vingt mai nous avons baptisé Marie fille de Pierre"
_FONTS = (".ttf", ".otf", ".woff", ".woff2")


class FontPen:
    def __init__(self, path: Path) -> None:
        try:
            font = ImageFont.truetype(path, 100, layout_engine=ImageFont.Layout.BASIC)
        except OSError as error:
            raise LignageError(f"{path}: cannot be read as a font ({error}).") from error
        self.font = font.font_variant(size=100 * PITCH * len(_SAMPLE) / font.getlength(_SAMPLE))

    def width(self, word: str) -> float:
        return self.font.getlength(word)

    def word(self, word: str) -> Grey:
        ink = Image.fromarray(blank_word(self.width(word)))
        ImageDraw.Draw(ink).text((SIDE, ABOVE), word, 255, self.font, anchor="ls")
        return np.asarray(ink)


def invent_pages(texts: Texts, fonts: Path, out: Path, count: int, seed: int = 0) -> None:
    """Write `count` images with their ALTO. `fonts` has the folders `script` and `print`."""
    scripts, prints = (pens_in(fonts / kind) for kind in ("script", "print"))
    out.mkdir(parents=True, exist_ok=True)
    plain = ((plain_text(text), plain_text(label)) for text, label in texts)
    for rank in range(count):
        rng = np.random.default_rng([seed, rank])
        pen = ScriptPen() if rng.random() < 0.06 else scripts[rng.integers(len(scripts))]
        form = prints[rng.integers(len(prints))] if rng.random() < 0.25 else None
        picture, lines = _page(plain, any_hand(pen, rng), form, scripts, rng)
        path = out / f"{seed}-{rank:04}.jpg"
        Image.fromarray(picture).save(path, quality=int(rng.integers(45, 90)))
        height, width = picture.shape
        write_alto(Page(str(path), width, height, tuple(lines)), path.with_suffix(".xml"))


def pens_in(folder: Path) -> list[Pen]:
    pens: list[Pen] = [FontPen(path) for path in sorted(folder.glob("*")) if path.suffix in _FONTS]
    if not pens:
        raise LignageError(f"{folder}: holds no font. Put {', '.join(_FONTS)} files there.")
    return pens


def plain_text(text: str) -> str:
    return spellable(text).translate(str.maketrans("", "", "^><¬"))


def any_hand(pen: Pen, rng: Generator) -> Hand:
    return Hand(
        pen,
        height=rng.uniform(0.75, 1.2),
        slant=rng.normal(0.1, 0.2),
        space=rng.uniform(4, 17),
        unsteadiness=rng.uniform(0.6, 1.5),
        darkness=rng.uniform(0.55, 1),
    )


def _page(
    texts: Texts, hand: Hand, form: Pen | None, scripts: Sequence[Pen], rng: Generator
) -> tuple[Grey, list[Line]]:
    leaves = 1 + int(rng.random() < 0.6)
    width, height, border = int(rng.integers(650, 1150)), int(rng.integers(600, 900)), 50
    ink = np.zeros((height + 2 * border, leaves * width + 2 * border), np.uint8)
    lines: list[Line] = []
    for left in range(border, leaves * width, width):
        leaf = _Leaf(ink, hand, rng, left, left + width, border + height)
        leaf.fill(texts, form, scripts, top=border + rng.uniform(20, 60))
        lines += leaf.lines
    shape = ink.shape[0], ink.shape[1]
    rows, columns = np.indices(shape, dtype=np.float32)
    shaking = rng.uniform(0.4, 1.3) * (0.4 if form else 1)
    x, y = (axis + shaking * smooth_noise(rng, shape, 11) for axis in (columns, rows))
    shaken = cv2.remap(ink, x, y, cv2.INTER_LINEAR).astype(np.float32) / 255
    shaken *= np.clip(1.2 + 0.3 * smooth_noise(rng, shape, 8), 0.4, 2)
    behind = cv2.GaussianBlur(shaken[:, ::-1], (0, 0), 1.6) * rng.uniform(0, 0.5) ** 2 * 1.6
    paper = rng.uniform(110, 245) * (1 + 0.05 * smooth_noise(rng, shape, 150))
    if leaves == 2:
        fold = np.exp(-np.abs(columns[0] - border - width) / rng.uniform(1.5, 14))
        paper *= 1 - rng.uniform(0.1, 0.95) * fold
    if rng.random() < 0.6:
        inside = np.minimum(np.minimum(rows, rows[::-1]), np.minimum(columns, columns[:, ::-1]))
        paper *= np.clip((inside - border + 12 + 5 * smooth_noise(rng, shape, 20)) / 6, 0.04, 1)
    blots = np.clip(4 * (smooth_noise(rng, shape, rng.uniform(4, 25)) - rng.uniform(2.6, 4)), 0, 1)
    grey = paper * (1 - rng.uniform(0.5, 0.95) * np.clip(shaken + behind + blots, 0, 1))
    return np.clip(grey + 3 * smooth_noise(rng, shape, 2), 0, 255).astype(np.uint8), lines


class _Leaf:
    """One side of a page, written from top to bottom."""

    def __init__(
        self, ink: Grey, hand: Hand, rng: Generator, left: int, right: int, bottom: int
    ) -> None:
        self.ink, self.hand, self.rng, self.bottom = ink, hand, rng, bottom
        self.left = left + rng.uniform(2, 20)
        self.edge = self.left + (rng.uniform(90, 240) if rng.random() < 0.85 else 0)
        self.right = right - rng.uniform(-15, 15)
        self.spacing = PITCH * rng.uniform(1.8, 3.3) * hand.height
        self.lines: list[Line] = []

    def fill(self, texts: Texts, form: Pen | None, scripts: Sequence[Pen], top: float) -> None:
        rng, y = self.rng, top
        if rng.random() < 0.3:
            self._rule((self.edge - 5, top - 30), (self.edge - 5, self.bottom))
        if rng.random() < 0.2:
            for row in np.arange(top + 2, self.bottom, self.spacing):
                self._rule((self.left, row), (self.right, row))
        while y < self.bottom:
            text, label = next(texts)
            self._label(label, y + self.spacing * rng.choice([0, 0, 1, rng.uniform(0, 2)]))
            y = self._form(text, Hand(form, unsteadiness=0), y) if form else self._prose(text, y)
            for _ in range(rng.integers(3)):
                signer = replace(any_hand(scripts[int(rng.integers(len(scripts)))], rng), size=1.3)
                y = self._signature(" ".join(label.split()[-2:]), signer, y + 0.3 * self.spacing)
            y += self.spacing * rng.choice([0, 0, 0.5, 1])

    def _write(self, hand: Hand, text: str, x: float, y: float, zone: Zone = "body") -> None:
        if y < self.bottom and text:
            self.lines.append(hand.write(self.ink, text, (x, y), self.rng, zone))

    def _prose(self, text: str, y: float) -> float:
        for line in itertools.islice(self.hand.wrap(text, self.right - self.edge), 12):
            self._write(self.hand, line, self.edge + self.rng.normal(0, 2.5), y)
            y += self.spacing * self.rng.normal(1, 0.03)
        return y

    def _form(self, text: str, press: Hand, y: float) -> float:
        """Printed words, with blanks between them that the hand fills in part."""
        rng, words = self.rng, text.split()[:120]
        x, printed, joined = self.edge, True, False
        press = replace(press, size=rng.uniform(0.65, 0.95), darkness=rng.uniform(0.8, 1))
        while words and y < self.bottom:
            hand = press if printed else self.hand
            run = next(hand.wrap(" ".join(words[: rng.integers(1, 8)]), self.right - x))
            del words[: len(run.split())]
            self._write(hand, run, x, y)
            if joined:
                before, after = self.lines[-2:]
                self.lines[-2:] = [Line(before.baseline + after.baseline, f"{before.text} {run}")]
            end = self.lines[-1].baseline[-1][0]
            gap = rng.uniform(8, 35) if printed or rng.random() < 0.6 else rng.uniform(80, 250)
            if not printed and rng.random() < 0.5:
                for dot in np.arange(x, min(end + gap, self.right), 7):
                    self._rule((dot, y + 2), (dot + 1, y + 2))
            x, printed, joined = end + gap, not printed, gap < 40
            if x > self.right - 110:
                x, y, joined = self.edge, y + self.spacing, False
        return y + self.spacing

    def _label(self, label: str, y: float) -> None:
        room = self.edge - self.left
        hand = replace(self.hand, size=self.rng.uniform(0.8, 1.35))
        for line in hand.wrap(label, room):
            spare = room - sum(map(hand.width, line.split()))
            if spare > -4:
                self._write(hand, line, self.left + spare * self.rng.uniform(0.1, 1), y, "margin")
                y += self.spacing * hand.size

    def _signature(self, name: str, hand: Hand, y: float) -> float:
        x = self.rng.uniform(self.edge, max(self.edge, self.right - 1.1 * hand.width(name)))
        self._write(hand, name, x, y)
        if y < self.bottom and self.rng.random() < 0.5:
            turn = np.linspace(0, self.rng.uniform(6, 25), 150)
            wide, tall, drift = self.rng.uniform((20, 4, 0), (100, 16, 6))
            loops = [
                x + 100 + wide * np.cos(turn) + drift * turn,
                y + 18 + tall * np.sin(1.3 * turn),
            ]
            cv2.polylines(
                self.ink, [np.array(loops, np.int32).T.copy()], False, 220, 1, cv2.LINE_AA
            )
        return y + 1.2 * self.spacing

    def _rule(self, start: tuple[float, float], end: tuple[float, float]) -> None:
        ends = [(round(x), round(y)) for x, y in (start, end)]
        cv2.line(self.ink, ends[0], ends[1], int(self.rng.integers(90, 200)))
