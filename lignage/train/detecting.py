"""The line detector's course: windows on pages, and the maps that it should draw there."""

from collections import Counter
from collections.abc import Mapping, Sequence

import cv2
import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn
from torch.nn import functional

from lignage.extract.maps import CELL, PITCH, TURNED, Map, page_ink
from lignage.extract.strips import Floats, Grey
from lignage.train.augment import worn
from lignage.train.corpus import Example, group_shares

_HEIGHT, _WIDTH = 224, 384
_WINDOWS_PER_BATCH = 2
_VALIDATION_WINDOWS = 66
_SUBPIXEL_BITS = 4
_FINER = 2
"""Targets are drawn this much finer than the maps, then reduced."""
_WEIGHTS = {Map.BASELINE: 1.0, Map.START: 0.5, Map.END: 0.3}


class DetectingCourse:
    """`shares` fixes the part of the training that a group gets; the others split the rest."""

    def __init__(
        self,
        examples: Sequence[Example],
        validation: Sequence[Example] = (),
        shares: Mapping[str, float] | None = None,
    ) -> None:
        self.examples = examples
        pages = Counter(example.group for example in examples)
        parts = group_shares(pages, shares or {})
        chances = np.array([parts[example.group] / pages[example.group] for example in examples])
        self.chances = chances / chances.sum()
        rng = np.random.default_rng(0)
        self.validation = [
            _window(validation[rank % len(validation)], rng, varied=False)
            for rank in range(_VALIDATION_WINDOWS if validation else 0)
        ]

    def loss(self, network: nn.Module, seed: int) -> Tensor:
        rng = np.random.default_rng(seed)
        drawn = rng.choice(len(self.examples), _WINDOWS_PER_BATCH, p=self.chances)
        found, wanted = _maps(network, [_window(self.examples[rank], rng) for rank in drawn])
        loss = torch.zeros((), device=found.device)
        for plane, weight in _WEIGHTS.items():
            truth = wanted[:, plane]
            entropy = functional.binary_cross_entropy_with_logits(found[:, plane], truth)
            loss = loss + weight * (4 * entropy + _mismatch(found[:, plane].sigmoid(), truth))
        turned = functional.binary_cross_entropy_with_logits(found[:, TURNED], wanted[:, TURNED])
        on_lines = wanted[:, Map.BASELINE]
        off_pitch = (found[:, Map.PITCH] - wanted[:, Map.PITCH]).abs() * on_lines
        return loss + 4 * turned + off_pitch.sum() / (on_lines.sum() + 100)

    def pace(self, name: str) -> float:
        """The head starts from nothing, and the rest from PP-OCRv6."""
        return 1.0 if name.startswith(("stem", "fine", "middle", "coarse")) else 7.0

    def error(self, network: nn.Module) -> float | None:
        """One minus the Dice overlap of the baseline map with the true one."""
        if not self.validation:
            return None
        pairs = [_maps(network, [window]) for window in self.validation]
        found, wanted = (torch.cat(side)[:, Map.BASELINE] for side in zip(*pairs, strict=True))
        return float(_mismatch(found.sigmoid(), wanted))


def _mismatch(found: Tensor, wanted: Tensor) -> Tensor:
    return (found - wanted).square().sum() / (found.square().sum() + wanted.square().sum() + 20)


def _maps(network: nn.Module, windows: Sequence[tuple[Floats, Floats]]) -> tuple[Tensor, Tensor]:
    device = next(network.parameters()).device
    ink, wanted = (
        torch.from_numpy(np.stack(side)).to(device) for side in zip(*windows, strict=True)
    )
    return network(ink[:, None]), wanted


def _window(example: Example, rng: Generator, varied: bool = True) -> tuple[Floats, Floats]:
    """Ink and target maps around a random line, or anywhere on the page."""
    page = example.picture()
    line = example.lines[rng.integers(len(example.lines))]
    centre = np.array(line.baseline[rng.integers(len(line.baseline))], dtype=np.float64)
    scale = PITCH / float(np.median([other.pitch for other in example.lines]))
    centre += rng.uniform(-0.45, 0.45, 2) * (_WIDTH, _HEIGHT) / scale
    linear = np.eye(2) * scale
    if varied:
        if rng.random() < 0.2:
            centre = rng.random(2) * page.shape[::-1]
        # The first look at a page is at an unknown scale, so some windows are far off.
        zoom = rng.normal(0, 0.17) if rng.random() < 0.8 else rng.uniform(-1.0, 0.9)
        angle = rng.normal(0, 0.03 if rng.random() < 0.8 else 0.12)
        angle += np.pi / 2 * rng.integers(1, 4) * (rng.random() < 0.12)
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        shape = np.array([[1, rng.normal(0, 0.12)], [0, np.exp(rng.normal(-0.04, 0.12))]])
        linear = turn @ shape * scale * np.exp(zoom)
    shift = np.array([_WIDTH, _HEIGHT]) / 2 - linear @ centre
    seen = _warped(page, linear, shift)
    return page_ink(worn(seen, rng) if varied else seen), _targets(example, linear, shift)


def _warped(page: Grey, linear: np.ndarray, shift: np.ndarray) -> Grey:
    """Twice too large at first, so that the reduction averages thin strokes and keeps them."""
    matrix = np.column_stack([2 * linear, 2 * shift + 0.5])
    large = cv2.warpAffine(page, matrix, (2 * _WIDTH, 2 * _HEIGHT), borderMode=cv2.BORDER_REPLICATE)
    return np.asarray(cv2.resize(large, (_WIDTH, _HEIGHT), interpolation=cv2.INTER_AREA), np.uint8)


def _targets(example: Example, linear: np.ndarray, shift: np.ndarray) -> Floats:
    size = _WIDTH // CELL, _HEIGHT // CELL
    drawn = np.zeros((len(Map), size[1] * _FINER, size[0] * _FINER), np.uint8)
    pitches = np.zeros(size[::-1], np.float32)
    for line in example.lines:
        points = np.asarray(line.baseline) @ linear.T + shift
        if (points.max(0) < -20).any() or (points.min(0) > (_WIDTH + 20, _HEIGHT + 20)).any():
            continue
        across, down = chord = points[-1] - points[0]
        pitch = line.pitch * np.hypot(*chord) / max(np.hypot(*np.linalg.solve(linear, chord)), 1e-6)
        quarter = round(np.arctan2(down, across) / (np.pi / 2)) % 4
        if quarter:
            middle = points + 0.6 * pitch * np.array([down, -across]) / np.hypot(*chord)
            _stroke(drawn[TURNED[quarter - 1]], middle, 2 * pitch)
            continue
        _stroke(drawn[Map.BASELINE], points, np.clip(0.5 * pitch, 2, 6))
        for plane, end in ((Map.START, points[0]), (Map.END, points[-1])):
            _stroke(drawn[plane], np.array([end, end + 0.1]), np.clip(1.1 * pitch, 5, 12))
        cells = np.round(points / CELL).astype(np.int32)
        cv2.polylines(pitches, [cells], False, float(np.log(max(pitch, 1) / PITCH)), 5)
    reduced = [cv2.resize(plane, size, interpolation=cv2.INTER_AREA) for plane in drawn]
    maps = (np.stack(reduced) / 255).astype(np.float32)
    maps[Map.PITCH] = pitches
    return maps


def _stroke(plane: Grey, points: np.ndarray, thickness: float) -> None:
    fixed = np.round(points * _FINER / CELL * 2**_SUBPIXEL_BITS).astype(np.int32)
    width = max(1, round(thickness * _FINER / CELL))
    cv2.polylines(plane, [fixed], False, 255, width, cv2.LINE_AA, _SUBPIXEL_BITS)
