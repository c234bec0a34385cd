"""From a picture to a page of read lines."""

from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from lignage.extract.baselines import find_lines, rotation
from lignage.extract.frame import in_picture, unframed, without_strips
from lignage.extract.handwriting import look_at, read_lines, with_measured_pitch
from lignage.extract.language import language
from lignage.extract.layout import arrange
from lignage.extract.models import model_file
from lignage.extract.quality import page_kind, quality_class
from lignage.extract.strips import Grey
from lignage.records.page import Line, Page

LEGIBLE = 0.55
"""A page read with less confidence may be the wrong way up."""
_FAINT = 0.72
"""A line that the detector barely saw is kept if it is read with more confidence."""
_NOISE = 0.35
_SHORT = 8


def read_page(picture: Grey, source: str, frame: int = 0, model: Path | None = None) -> Page:
    """Find, order and read the lines of a picture, on one thread."""
    cv2.setNumThreads(0)
    register, corner = unframed(picture)
    lines, turns = _read(register, model, None)
    if lines and _confidence(lines) < LEGIBLE:
        other = _read(register, model, 0 if turns else 2)
        lines, turns = max((lines, turns), other, key=lambda tried: _sure_letters(tried[0]))
    moved = tuple(replace(line, baseline=in_picture(line.baseline, corner)) for line in lines)
    height, width = picture.shape
    if register.shape != picture.shape and not turns:
        moved = without_strips(moved, height)
    kind, quality = page_kind(moved), quality_class(moved)
    return Page(source, width, height, moved, frame, kind=kind, quality=quality, turn=90 * turns)


def _read(picture: Grey, model: Path | None, turns: int | None) -> tuple[list[Line], int]:
    found = find_lines(picture, model, turns)
    lines = with_measured_pitch(picture, arrange(found.lines, found.angle), model)
    read = read_lines(
        lines, look_at(picture, lines, model), language(model_file("language", model))
    )
    is_tabular = sum(len(line.text) <= _SHORT for line in read) > max(len(read) / 3, 20)
    kept = [
        line
        for traced, line in zip(lines, read, strict=True)
        if line.text
        and line.confidence > _least_confidence(line, found.angle, is_tabular)
        and (traced.confidence or line.confidence > _FAINT)
    ]
    return kept, round(found.angle / (np.pi / 2)) % 4


def _least_confidence(line: Line, angle: float, is_tabular: bool) -> float:
    """Below this, a line on its side is the edge of a leaf, and a few characters are a stain,
    except among the figures and ditto marks of a table."""
    along, across = rotation(angle) @ np.subtract(line.baseline[-1], line.baseline[0])
    return (
        LEGIBLE
        if abs(across) > abs(along)
        else _NOISE * (len(line.text) <= _SHORT and not is_tabular)
    )


def _confidence(lines: list[Line]) -> float:
    return float(
        np.average([line.confidence for line in lines], weights=[len(line.text) for line in lines])
    )


def _sure_letters(lines: list[Line]) -> int:
    return sum(len(word.text) for line in lines for word in line.words if word.confidence > 0.8)
