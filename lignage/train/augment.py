"""Make one line look like another hand's, another pen's and another scanner's."""

import cv2
import numpy as np
from numpy.random import Generator

from lignage.extract.strips import (
    BASELINE_ROW,
    HEIGHT,
    Floats,
    Grey,
    ink_of,
    sample,
    strip_grid,
)
from lignage.records.page import Line

_MIDDLE_ROW = BASELINE_ROW - 4
_NIBS = [np.array(nib, np.uint8) for nib in ([[1, 1]], [[1], [1]], np.eye(2), np.eye(2)[::-1])]


def varied_strip(page: Grey, line: Line, rng: Generator, widest: int) -> Floats:
    """The line's strip in a random other hand, pen and state, at most `widest` columns."""
    x, y = strip_grid(line.baseline, line.pitch * np.exp(rng.normal(0, 0.12)))
    width = int(np.clip(x.shape[1] * np.exp(rng.normal(0, 0.08)), 16, widest))
    grid = np.stack([cv2.resize(axis, (width, HEIGHT)) for axis in (x, y)])
    down = (grid[:, -1:] - grid[:, :1]) / (HEIGHT - 1)
    along = np.stack([down[1], -down[0]])
    # With every line changed in full, the network reads real ones worse.
    strength = rng.random()
    forward, lower = _other_hand(rng, width, strength)
    x, y = (grid + along * forward + down * lower).astype(np.float32)
    ink = ink_of(worn(sample(page, x, y), rng))
    for change in (_other_pen, _crossed):
        if rng.random() < 0.5:
            ink = change(ink, rng)
    return ink


def _other_hand(rng: Generator, width: int, strength: float) -> tuple[np.ndarray, np.ndarray]:
    """How far along the line and how far down each pixel looks.

    A hand has its slant, its bow and its length of stems, and each letter its own size.
    """
    rows = np.arange(HEIGHT, dtype=np.float32)[:, None] - _MIDDLE_ROW
    stems = np.sign(rows) * np.maximum(np.abs(rows) - 4, 0)
    wobble, uneven = rng.uniform(0, 1.1), rng.uniform(0, 1.3) * strength

    def by_letter(cell: float) -> Floats:
        return np.asarray(uneven * smooth_noise(rng, (1, width), cell), np.float32)

    forward = rows * (rng.normal(0, 0.22) + 0.1 * by_letter(24)) + rng.normal(0, 2)
    forward = forward + stems**2 * rng.normal(0, 0.012) * strength + 1.5 * by_letter(17)
    forward = forward + wobble * smooth_noise(rng, (HEIGHT, width), 11)
    lower = rows * (rng.normal(0, 0.1) + 0.12 * by_letter(16)) + rng.normal(0, 1.2)
    lower = lower + stems * rng.normal(0, 0.16) * strength + 0.8 * by_letter(18)
    lower = lower + 0.8 * wobble * smooth_noise(rng, (HEIGHT, width), 11)
    return forward, lower + 0.8 * smooth_noise(rng, (1, width), 90)


def _other_pen(ink: Floats, rng: Generator) -> Floats:
    """A nib that swells in one direction, loses its hairlines, or skips."""
    shape = ink.shape[0], ink.shape[1]
    if rng.random() < 0.2:
        swollen = cv2.dilate(ink, _NIBS[rng.integers(len(_NIBS))], borderType=cv2.BORDER_REPLICATE)
        ink = ink + np.float32(rng.uniform(0.4, 1)) * (swollen - ink)
    if rng.random() < 0.3:
        ink = np.sign(ink) * np.abs(ink) ** np.float32(np.exp(rng.uniform(-0.4, 0.6)))
    if rng.random() < 0.3:
        skips = smooth_noise(rng, shape, rng.uniform(3, 7)) - rng.uniform(1.0, 1.7)
        ink = ink * np.clip(1 - 3 * skips, 0, 1)
    return np.asarray(ink, np.float32)


def _crossed(ink: Floats, rng: Generator) -> Floats:
    """The strip under the stems of the lines above and below, and a register's rules."""
    width = ink.shape[1]
    other = np.zeros_like(ink)
    if rng.random() < 0.25:
        reach = rng.integers(12, 17)
        other[-reach:] = np.roll(ink[:reach], rng.integers(width), 1)
    if rng.random() < 0.25:
        reach = rng.integers(11, 19)
        other[:reach] = np.roll(ink[-reach:], rng.integers(width), 1)
    rules = np.zeros(ink.shape, np.uint8)
    if rng.random() < 0.12:
        left, right = (BASELINE_ROW + rng.normal(1, 2.5) + rng.normal(0, 1, 2)).astype(int).tolist()
        cv2.line(rules, (0, left), (width, right), int(rng.integers(60, 220)), 1, cv2.LINE_AA)
        if rng.random() < 0.4:
            rules[:, np.arange(width) % rng.integers(3, 7) > 1] = 0
    if rng.random() < 0.1:
        column = int(rng.integers(width))
        cv2.line(rules, (column, 0), (column, HEIGHT), int(rng.integers(80, 255)), 1, cv2.LINE_AA)
    other = np.maximum(other, rules / np.float32(255))
    return np.where(other > 0.1, np.maximum(ink, other), ink)


def smooth_noise(rng: Generator, shape: tuple[int, int], cell: float) -> Floats:
    """Noise of about unit size that changes over `cell` pixels."""
    coarse = rng.standard_normal([int(size / cell) + 2 for size in shape], dtype=np.float32)
    return np.asarray(cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC), np.float32)


def worn(picture: Grey, rng: Generator) -> Grey:
    """The picture with thicker or thinner strokes, fading, show-through, blur and grain."""
    shape = picture.shape[0], picture.shape[1]
    grey = picture.astype(np.float32)
    darkest, paper = np.percentile(grey[::2, ::2], (1, 70))
    contrast = max(paper - darkest, 15)
    if rng.random() < 0.3:
        change = cv2.erode if rng.random() < 0.7 else cv2.dilate
        grey += rng.uniform(0.3, 0.9) * (change(grey, np.ones((2, 2), np.uint8)) - grey)
    if rng.random() < 0.25:
        strength = np.clip(0.85 + 0.25 * smooth_noise(rng, shape, 25), 0.3, 1)
        grey = paper - (paper - grey) * strength
    if rng.random() < 0.15:
        behind = np.roll(grey[:, ::-1], rng.integers(shape[0]), 0)
        grey -= rng.uniform(0.1, 0.4) * (paper - cv2.GaussianBlur(behind, (0, 0), 0.9))
    if rng.random() < 0.3:
        grey = np.asarray(cv2.GaussianBlur(grey, (0, 0), rng.uniform(0.4, 0.95)), np.float32)
    if rng.random() < 0.15:
        # Microfilm is nearly black and white.
        depth = (paper - grey) / contrast - rng.uniform(0.25, 0.45)
        grey = paper - contrast * (0.5 + 0.5 * np.tanh(depth * rng.uniform(3, 7)))
    if rng.random() < 0.4:
        grey += contrast * rng.uniform(0.01, 0.08) * smooth_noise(rng, shape, rng.uniform(1, 3))
    return np.asarray(np.clip(grey, 0, 255), dtype=np.uint8)
