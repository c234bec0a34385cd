"""The recogniser's course: which lines it sees, how often, and how it is marked."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor, nn
from torch.nn import functional

from lignage.extract.alphabet import ALPHABET, encode
from lignage.extract.strips import (
    HEIGHT,
    OVERHANG,
    PIXELS_PER_CHARACTER,
    Floats,
    cut_strip,
    length_of,
)
from lignage.records.page import Line
from lignage.train.augment import varied_strip
from lignage.train.corpus import Example, group_shares

_WIDTHS = (64, 96, 128, 176, 224, 288, 352, 416, 480, 560, 640, 736, 864, 1024, 1280, 1600)
"""Batches are padded to these: with free widths, torch's kernel cache grows without end."""
_COLUMNS_PER_BATCH = 2200
LETTERS_PER_BATCH = _COLUMNS_PER_BATCH / PIXELS_PER_CHARACTER
_VALIDATION_LINES = 300


class ReadingCourse:
    """`shares` fixes the part of the training that a group gets; the others split the rest."""

    def __init__(
        self,
        examples: Sequence[Example],
        validation: Sequence[Example] = (),
        shares: Mapping[str, float] | None = None,
    ) -> None:
        self.lines = [
            (example, line)
            for example in examples
            for line in example.lines
            if line.text and 3 * len(line.text) < _columns(line) < _WIDTHS[-1]
        ]
        columns = np.array([_columns(line) for _, line in self.lines])
        chances = _chances(self.lines, columns, shares or {})
        ranks = np.minimum(np.searchsorted(_WIDTHS, columns), len(_WIDTHS) - 1)
        self.buckets = []
        for rank in np.unique(ranks):
            members = np.flatnonzero(ranks == rank)
            self.buckets.append((_WIDTHS[rank], members, np.cumsum(chances[members])))
        self.bucket_chances = np.array([width * sums[-1] for width, _, sums in self.buckets])
        held = [(example, line) for example in validation for line in example.lines if line.text]
        self.validation = [
            (cut_strip(example.picture(), line.baseline, line.pitch), line.text)
            for example, line in held[:: max(1, round(len(held) / _VALIDATION_LINES))]
        ]

    def loss(self, network: nn.Module, seed: int) -> Tensor:
        rng = np.random.default_rng(seed)
        chosen = rng.choice(len(self.buckets), p=self.bucket_chances / self.bucket_chances.sum())
        width, members, sums = self.buckets[chosen]
        count = max(1, round(_COLUMNS_PER_BATCH / width))
        drawn = [
            self.lines[i] for i in members[np.searchsorted(sums, rng.random(count) * sums[-1])]
        ]
        strips = [varied_strip(example.picture(), line, rng, width) for example, line in drawn]
        scores = _scores(network, strips, width)
        targets = [encode(line.text) for _, line in drawn]
        loss = functional.ctc_loss(
            scores.transpose(0, 1),
            torch.tensor([rank for target in targets for rank in target], device=scores.device),
            torch.tensor([scores.shape[1]] * count),
            torch.tensor([len(target) for target in targets]),
            reduction="sum",
            zero_infinity=True,
        )
        return loss * PIXELS_PER_CHARACTER / (count * width)

    def pace(self, name: str) -> float:
        return 1.0

    def error(self, network: nn.Module) -> float | None:
        """The character error rate, on the true baselines and with no language model."""
        errors = 0
        for strip, text in self.validation:
            best = _scores(network, [strip], -(-strip.shape[1] // 64) * 64)[0].argmax(-1)
            read = "".join(ALPHABET[rank] for rank, _ in itertools.groupby(best.tolist()) if rank)
            errors += Levenshtein.distance(text, read.strip())
        return errors / sum(len(text) for _, text in self.validation) if self.validation else None


def _scores(network: nn.Module, strips: Sequence[Floats], width: int) -> Tensor:
    batch = np.zeros((len(strips), 1, HEIGHT, width), np.float32)
    for row, strip in zip(batch, strips, strict=True):
        row[0, :, : strip.shape[1]] = strip
    scores: Tensor = network(torch.from_numpy(batch).to(next(network.parameters()).device))[0]
    return scores


def _columns(line: Line) -> float:
    return length_of(line.baseline) / line.pitch * PIXELS_PER_CHARACTER + 2 * OVERHANG


def _chances(
    lines: Sequence[tuple[Example, Line]], columns: np.ndarray, shares: Mapping[str, float]
) -> np.ndarray:
    """A text that many lines repeat, such as a printed heading, counts for less each time.

    Less so a figure or a ditto mark, which costs little and is another drawing each time.
    """
    repeats = Counter((example.group, line.text) for example, line in lines)
    times = np.array([repeats[example.group, line.text] for example, line in lines])
    chances = times ** np.where([len(line.text) > 8 for _, line in lines], -0.6, -0.25)
    sizes: dict[str, float] = defaultdict(float)
    for (example, _), size in zip(lines, chances * columns, strict=True):
        sizes[example.group] += size
    factors = {group: part / sizes[group] for group, part in group_shares(sizes, shares).items()}
    return np.asarray(chances * [factors[example.group] for example, _ in lines])
