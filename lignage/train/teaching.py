"""Train the recogniser or the detector on folders of transcribed pages."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import torch
from torch import nn

from lignage.extract.models import FILES, model_file
from lignage.train.corpus import load_examples
from lignage.train.detecting import DetectingCourse
from lignage.train.loop import Schedule, fit
from lignage.train.networks import Detector, Recogniser
from lignage.train.reading import ReadingCourse
from lignage.train.shipping import read_network, write_network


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
    written = out / FILES[name]
    read_network(network, written if written.is_file() else model_file(name, model))
    fit(network, course, schedule, out / f"{name}.pt", lambda mean: write_network(mean, written))
    return written
