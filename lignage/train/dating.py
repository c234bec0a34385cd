"""The date model's course: cells of Danish parish books, each with its date."""

import io
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import torch
from numpy.random import Generator
from PIL import Image
from torch import Tensor, nn

from lignage.extract.strips import Floats
from lignage.extract.tables.date_cells import PARTS, SIDE, YEARS, cell_ink, framed, framing
from lignage.records.errors import LignageError
from lignage.train.augment import smooth_noise

_CELLS_PER_BATCH = 16
_VALIDATION_CELLS = 640
_SMOOTHING = 0.03
"""About this share of the labels is wrong, or says more than its cell shows."""
_CORRECTED = 0.15
"""The share of cells that are given a struck-out line, which few of the real ones have."""

Cell = tuple[np.ndarray, tuple[int, int, int]]
"""Its ink, and where its day, month and year stand among the model's scores."""


def load_cells(path: Path, split: str) -> list[Cell]:
    """From a Parquet file of `split`, `date` (YYYYMMDD) and `image`. Partial dates are left out."""
    try:
        rows = pq.read_table(path, columns=["date", "image"], filters=[("split", "=", split)])
    except (OSError, pa.ArrowException) as error:
        raise LignageError(
            f"{path}: is not a Parquet file with the columns split, date and image."
        ) from error
    cells = []
    for date, image in zip(rows["date"].to_pylist(), rows["image"].to_pylist(), strict=True):
        if date and len(date) == 8 and date.isdecimal():
            year, month, day = int(date[:4]), int(date[4:6]), int(date[6:])
            if year in YEARS and 1 <= month <= 12 and 1 <= day <= 31:
                ink = cell_ink(np.asarray(Image.open(io.BytesIO(image)).convert("L")))
                ranks = day - 1, PARTS[0] + month - 1, sum(PARTS[:2]) + YEARS.index(year)
                cells.append((ink.astype(np.float16), ranks))
    return cells


class DatingCourse:
    def __init__(self, cells: Sequence[Cell], validation: Sequence[Cell] = ()) -> None:
        self.cells = cells
        self.validation = validation[:: max(1, len(validation) // _VALIDATION_CELLS)]

    def loss(self, network: nn.Module, seed: int) -> Tensor:
        epoch, start = divmod(seed * _CELLS_PER_BATCH, len(self.cells))
        order = np.random.default_rng(epoch).permutation(len(self.cells))
        drawn = [self.cells[at] for at in np.roll(order, -start)[:_CELLS_PER_BATCH]]
        rng = np.random.default_rng(seed)
        inks = [ink.astype(np.float32) for ink, _ in drawn]
        for rank in np.flatnonzero(rng.random(len(inks)) < _CORRECTED):
            inks[rank] = _corrected(
                inks[rank], self.cells[int(rng.integers(len(self.cells)))][0], rng
            )
        scores = _scores(network, [_varied(ink, rng) for ink in inks])
        right = scores.gather(1, torch.tensor([ranks for _, ranks in drawn], device=scores.device))
        return -(right.exp() + _SMOOTHING / torch.tensor(PARTS).to(right)).log().sum(1).mean()

    def pace(self, name: str) -> float:
        """The recogniser's first layers already know strokes; its head starts from nothing."""
        if name.startswith(("stem", "stages.0", "stages.1")):
            return 0.0
        return 1.0 if name.startswith("stages") else 4.0

    def error(self, network: nn.Module) -> float | None:
        """The share of dates with a wrong day, month or year."""
        wrong = 0
        for start in range(0, len(self.validation), _CELLS_PER_BATCH):
            some = self.validation[start : start + _CELLS_PER_BATCH]
            inks = [ink.astype(np.float32) for ink, _ in some]
            scores = _scores(network, [framed(ink, framing(ink)) for ink in inks])
            best = np.stack(
                [part.argmax(1).cpu() for part in torch.split(scores, list(PARTS), 1)], 1
            )
            best += np.cumsum((0, *PARTS[:2]))
            wrong += int((best != [ranks for _, ranks in some]).any(1).sum())
        return wrong / len(self.validation) if self.validation else None


def _scores(network: nn.Module, views: Sequence[Floats]) -> Tensor:
    batch = torch.from_numpy(np.stack(views)[:, None])
    scores: Tensor = network(batch.to(next(network.parameters()).device))
    return scores


def _line_breaks(ink: np.ndarray) -> list[int]:
    """The top, the rows between lines of writing, and the bottom."""
    blank = np.flatnonzero((ink > 0.4).sum(1) < 3)
    runs = np.split(blank, np.flatnonzero(np.diff(blank) > 8) + 1)
    return [0, *(int(np.median(run)) for run in runs[1:-1]), len(ink)]


def _corrected(ink: Floats, other: np.ndarray, rng: Generator) -> Floats:
    """The cell with a line of another one added, and struck out."""
    breaks = _line_breaks(other)
    top, bottom = breaks[(at := int(rng.integers(len(breaks) - 1))) : at + 2]
    line = cv2.resize(other[top:bottom].astype(np.float32), (ink.shape[1], min(bottom - top, 34)))
    rows, columns = np.nonzero(line[:, 6:-6] > 0.5)
    if len(rows) < 10:
        return ink
    strokes = np.zeros(line.shape, np.uint8)
    for _ in range(rng.integers(1, 4)):
        level, tilt = np.median(rows) + rng.normal(0, 2), rng.normal(1, 2.5)
        ends = (
            (int(columns.min()), round(level + tilt)),
            (int(columns.max()) + 12, round(level - tilt)),
        )
        cv2.line(strokes, *ends, int(rng.integers(150, 256)), 1, cv2.LINE_AA)
    where = rng.choice(_line_breaks(ink))
    return np.vstack([ink[:where], np.maximum(line, strokes / np.float32(255)), ink[where:]])


def _varied(ink: Floats, rng: Generator) -> Floats:
    wide, lean, tilt, tall = rng.normal(0, (0.06, 0.1, 0.03, 0.06))
    linear = np.array([[0.98 + wide, lean], [tilt, 0.98 + tall]])
    matrix = linear @ framing(ink)
    matrix[:, 2] += SIDE / 2 * (1 - linear.sum(1)) + rng.normal(0, 2, 2)
    view = framed(ink, matrix)
    if rng.random() < 0.25:
        view += rng.uniform(0.2, 0.7) * (cv2.dilate(view, np.ones((2, 2), np.uint8)) - view)
    strength = rng.uniform(0.75, 1.2) + 0.12 * smooth_noise(rng, (SIDE, SIDE), 25)
    return np.asarray(np.clip(view * strength, 0, 1.2), np.float32)
