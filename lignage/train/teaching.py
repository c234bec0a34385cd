"""Train one of the networks: on folders of transcribed pages, or on files of dated cells."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import torch
from torch import nn

from lignage.extract.models import FILES, model_file
from lignage.records.errors import LignageError
from lignage.train.corpus import load_examples
from lignage.train.dating import DatingCourse, load_cells
from lignage.train.detecting import DetectingCourse
from lignage.train.loop import Course, Schedule, fit
from lignage.train.networks import DateReader, Detector, Recogniser
from lignage.train.reading import LETTERS_PER_BATCH, ReadingCourse
from lignage.train.shipping import read_network, write_network

_NETWORKS = {"recogniser": Recogniser, "detector": Detector, "dates": DateReader}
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
    network: nn.Module = _NETWORKS[name]()
    course: Course
    if name == "dates":
        out.mkdir(parents=True, exist_ok=True)
        cells, checked = (
            [cell for path in folders for cell in load_cells(path, split)]
            for split in ("train", "validation")
        )
        if not cells:
            raise LignageError(f"{folders[0]}: has no row of the split `train` with a whole date.")
        course = DatingCourse(cells, checked)
    else:
        examples, held = (load_examples(some, out / "cache") for some in (folders, validation))
        course = (DetectingCourse if name == "detector" else ReadingCourse)(examples, held, shares)
    if name == "recogniser":
        letters = sum(len(line.text) for example in examples for line in example.lines)
        schedule = replace(schedule, most_batches=_MOST_PASSES * letters / LETTERS_PER_BATCH)
    written = out / FILES[name]
    read_network(network, written if written.is_file() else model_file(name, model))
    fit(network, course, schedule, out / f"{name}.pt", lambda mean: write_network(mean, written))
    return written
