"""Teach the models a user's register."""

import importlib.util
import logging
from collections.abc import Iterable, Mapping
from pathlib import Path

from lignage.extract.models import FILES, model_file
from lignage.records.errors import LignageError
from lignage.workers.scans import list_paths, list_pictures

log = logging.getLogger(__name__)

_RATES = {"recogniser": 0.0001, "detector": 0.0003, "dates": 0.0003}
"""Low enough to keep what the shipped models know of other hands."""


def train_model(
    pages: Path | str | Iterable[Path | str],
    out: Path | str,
    *,
    minutes: float = 15.0,
    unlabelled: bool = False,
    validation: Path | str | None = None,
    network: str = "recogniser",
    model: Path | str | None = None,
    rate: float | None = None,
    shares: Mapping[str, float] | None = None,
) -> Path:
    """Train on ALTO or PAGE files beside their images, and return the model folder `out`.

    Training carries on from the checkpoint in `out` if there is one, or else starts from `model`
    or the shipped model. With `unlabelled`, `pages` are plain scans: the model reads them, then
    learns its own confident readings under distortion. `shares` fixes the part of the training
    that a subfolder gets, by its name. Progress goes to the `lignage` logger.
    """
    folders, start, out = list_paths(pages), Path(model) if model else None, Path(out)
    held = [Path(validation)] if validation else []
    _check([*folders, *held], out, network, minutes, rate)
    if unlabelled and network != "recogniser":
        raise LignageError("--unlabelled trains only the recogniser. Leave out --network.")
    inherited = {name: model_file(name, start) for name in FILES}
    from lignage.train.loop import Schedule
    from lignage.train.teaching import teach

    if unlabelled:
        folders = [_self_labelled(folders, out / "self-labelled", start)]
    schedule = Schedule(minutes, rate or _RATES[network])
    teach(network, folders, out, schedule, validation=held, shares=shares, model=start)
    for name, path in inherited.items():
        if path != model_file(name) and not (out / FILES[name]).exists():
            (out / FILES[name]).write_bytes(path.read_bytes())
    return out


def _check(inputs: list[Path], out: Path, network: str, minutes: float, rate: float | None) -> None:
    if network not in _RATES:
        raise LignageError(f"--network {network}: give one of {', '.join(_RATES)}.")
    if not minutes > 0 or (rate is not None and not rate > 0):
        raise LignageError("--minutes and --rate must be above zero.")
    for path in inputs:
        if not path.exists():
            raise LignageError(f"{path}: no such file or folder. Check the name.")
    if out.is_file():
        raise LignageError(f"{out}: is a file. Give the name of a folder to write to.")
    if not all(map(importlib.util.find_spec, ("torch", "onnx"))):
        raise LignageError(
            "Training needs PyTorch. In Lignage's folder, run: pip install '.[train]'"
        )


def _self_labelled(scans: list[Path], folder: Path, model: Path | None) -> Path:
    from lignage.train.labelling import label_by_itself

    pictures = list_pictures(scans)
    log.info("Reading %d pages, to learn from the lines that are read surely.", len(pictures))
    if not label_by_itself(pictures, folder, model):
        raise LignageError(
            f"{scans[0]}: no line is read surely enough to learn from. "
            "Correct a few pages, and train on those."
        )
    return folder
