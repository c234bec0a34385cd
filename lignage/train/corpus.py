"""Transcribed pages, decoded once and then read from disk as training needs them."""

import hashlib
import statistics
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from lignage.extract.alphabet import spellable
from lignage.extract.strips import Grey, length_of
from lignage.records.errors import LignageError
from lignage.records.page import Line
from lignage.sources.images import open_picture
from lignage.sources.layout_xml import read_layout
from lignage.workers.scans import layout_files


@dataclass(frozen=True, slots=True)
class Example:
    """A page whose lines have their pitch. `group` is its folder, which stands for a hand."""

    pixels: Path
    lines: tuple[Line, ...]
    group: str

    def picture(self) -> Grey:
        pixels: Grey = np.load(self.pixels, mmap_mode="r")
        return pixels


def load_examples(folders: Iterable[Path], cache: Path) -> list[Example]:
    """Every ALTO or PAGE file under `folders` that has its image and some text."""
    examples: list[Example] = []
    for folder in folders:
        found = [_example(path, cache) for path in layout_files(folder)]
        if not any(found):
            raise LignageError(
                f"{folder}: holds no transcribed page. Training needs ALTO or PAGE files "
                "beside their images; for plain scans, add --unlabelled."
            )
        examples += filter(None, found)
    return examples


def _example(path: Path, cache: Path) -> Example | None:
    page = read_layout(path)
    lines = [
        replace(line, text=as_written(line.text))
        for line in page.lines
        if len(line.baseline) > 1 and length_of(line.baseline) > 2
    ]
    if page.image is None or not any(line.text for line in lines):
        return None
    stamp = f"{page.image} {Path(page.image).stat().st_mtime_ns}"
    pixels = cache / f"{hashlib.sha256(stamp.encode()).hexdigest()[:20]}.npy"
    if not pixels.exists():
        cache.mkdir(parents=True, exist_ok=True)
        with pixels.with_suffix(".part").open("wb") as partial:
            np.save(partial, open_picture(Path(page.image)))
        pixels.with_suffix(".part").replace(pixels)
    return Example(pixels, with_pitches(lines), path.parent.name)


def as_written(transcribed: str) -> str:
    """A line's text in the alphabet. Some exports escape the ampersand twice."""
    return spellable(transcribed.replace("&amp;", "&"))


def with_pitches(lines: list[Line]) -> tuple[Line, ...]:
    """Give each line a pitch: its own where it is long, and the page's where it is short."""
    own = [length_of(line.baseline) / max(len(line.text), 1) for line in lines]
    usual = statistics.median(
        pitch for pitch, line in zip(own, lines, strict=True) for _ in line.text
    )
    pitched = []
    for pitch, line in zip(own, lines, strict=True):
        trust = 0.8 * len(line.text) / (len(line.text) + 8)
        pitched.append(replace(line, pitch=usual * np.clip(pitch / usual, 0.4, 2.5) ** trust))
    return tuple(pitched)


def group_shares(sizes: Mapping[str, float], fixed: Mapping[str, float]) -> dict[str, float]:
    """Each group's part of the training: as `fixed`, or else by the square root of its size.

    A large group is mostly one hand or one form, and teaches less than its size suggests.
    """
    free = sum(size**0.5 for group, size in sizes.items() if group not in fixed)
    rest = max(0.0, 1 - sum(fixed.get(group, 0) for group in sizes)) / (free or 1)
    return {group: fixed.get(group, rest * size**0.5) for group, size in sizes.items()}
