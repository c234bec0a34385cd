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


def varied_strip(page: Grey, line: Line, rng: Generator, widest: int) -> Floats:
    """The line's strip under a random slant, scale, wobble and wear, at most `widest` columns."""
    x, y = strip_grid(line.baseline, line.pitch * np.exp(rng.normal(0, 0.11)))
    width = int(np.clip(x.shape[1] * np.exp(rng.normal(0, 0.07)), 16, widest))
    grid = np.stack([cv2.resize(axis, (width, HEIGHT)) for axis in (x, y)])
    down = (grid[:, -1:] - grid[:, :1]) / (HEIGHT - 1)
    along = np.stack([down[1], -down[0]])
    rows = np.arange(HEIGHT, dtype=np.float32)[:, None] - BASELINE_ROW
    wobble = rng.uniform(0, 1)
    forward = (rows + 4) * rng.normal(0, 0.2) + rng.normal(0, 2)
    forward = forward + wobble * smooth_noise(rng, (HEIGHT, width), 11)
    lower = rows * rng.normal(0, 0.1) + rng.normal(0, 1.2)
    lower = lower + 0.8 * wobble * smooth_noise(rng, (HEIGHT, width), 11)
    lower = lower + 0.8 * smooth_noise(rng, (1, width), 90)
    x, y = (grid + along * forward + down * lower).astype(np.float32)
    return ink_of(worn(sample(page, x, y), rng))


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
