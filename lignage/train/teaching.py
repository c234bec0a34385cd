"""Train the recogniser or the detector on folders of transcribed pages."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import torch
from torch import nn

from lignage.extract.models import FILES, model_file
from lignage.train.corpus import load_examples
from lignage.train.detecting import DetectingCourse
from lignage.train.loop import Schedule, fit
from lignage.train.networks import Detector, Recogniser
from lignage.train.reading import LETTERS_PER_BATCH, ReadingCourse
from lignage.train.shipping import read_network, write_network

_MOST_PASSES = 5
"""Over the lines, in one run. With more, a few pages are learnt by heart and others read worse.
Chosen with benchmarks/adaptation.py."""


def teach(
    name: str,
    folders: Sequence[Path],
    out: Path,
    schedule: Schedule,
    *,
    validation: Sequence[Path] = (),
    shares: Mapping[str, float] | None = None,
    model: Path | None = None,
) -> Path:
    """Train from the checkpoint in `out`, or else from `model`; return the file written."""
    torch.manual_seed(0)
    examples, held = (load_examples(some, out / "cache") for some in (folders, validation))
    network: nn.Module = Detector() if name == "detector" else Recogniser()
    course = (DetectingCourse if name == "detector" else ReadingCourse)(examples, held, shares)
    if name == "recogniser":
        letters = sum(len(line.text) for example in examples for line in example.lines)
        schedule = replace(schedule, most_batches=_MOST_PASSES * letters / LETTERS_PER_BATCH)
    written = out / FILES[name]
    read_network(network, written if written.is_file() else model_file(name, model))
    fit(network, course, schedule, out / f"{name}.pt", lambda mean: write_network(mean, written))
    return written
