"""Read the lines of a page."""

import itertools
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path

import numpy as np

from lignage.extract.decoding import BEAM, Letter, decode
from lignage.extract.habits import Seen, in_this_hand
from lignage.extract.language import Language, language
from lignage.extract.models import model_file, session
from lignage.extract.strips import HEIGHT, OVERHANG, Floats, Grey, cut_strip, length_of
from lignage.records.page import Line, Word

_FRAME = 4
"""Columns of the strip to one frame of scores."""
_PADDING = 8
_WIDTH_STEP = 16
_BATCH_COLUMNS = 640
_STRETCH = 1.08
"""Strips are cut this much larger: cramped letters get lost, and wide ones do not."""
_TRIED_LINES = 4
_QUICK_READINGS = 2
_QUICK_BEAM = 6


def with_measured_pitch(picture: Grey, lines: Sequence[Line], model: Path | None) -> list[Line]:
    """Correct the detector's pitch by counting the letters read in a few long lines.

    The detector goes by the look of a hand, and takes a tall, cramped one for a large one.
    """
    widths = {line: length_of(line.baseline) / line.pitch for line in lines}
    long = [line for line in lines if widths[line] > 20]
    if len(long) < 2 * _TRIED_LINES:
        return list(lines)
    tried = long[len(long) // (2 * _TRIED_LINES) :: len(long) // _TRIED_LINES][:_TRIED_LINES]
    words = language(model_file("language", model))
    factor = 1.0
    for _ in range(2):
        cut = [replace(line, pitch=line.pitch * factor) for line in tried]
        letters = sum(len(decode(seen.scores, words)) for seen in look_at(picture, cut, model))
        factor = min(max(sum(map(widths.__getitem__, tried)) / max(letters, 1), 0.7), 1.0)
        if factor > 0.93:
            break
    return [replace(line, pitch=line.pitch * factor) for line in lines]


def look_at(
    picture: Grey, lines: Sequence[Line], model: Path | None = None, pool: Executor | None = None
) -> list[Seen]:
    """Run the recogniser on each line.

    Short lines of about one width are read together, which halves their cost.
    """
    network = session(model_file("recogniser", model))
    strips = [cut_strip(picture, line.baseline, line.pitch / _STRETCH) for line in lines]
    widths = [strip.shape[1] + _PADDING for strip in strips]
    by_width: dict[int, list[int]] = {}
    for rank, width in enumerate(widths):
        by_width.setdefault(width + -width % _WIDTH_STEP, []).append(rank)
    batches = [
        (width, ranks[start : start + size])
        for width, ranks in by_width.items()
        for size in [max(_BATCH_COLUMNS // width, 1)]
        for start in range(0, len(ranks), size)
    ]

    def read(batch: tuple[int, list[int]]) -> dict[int, Seen]:
        width, ranks = batch
        ink = np.zeros((len(ranks), 1, HEIGHT, width), np.float32)
        for row, rank in zip(ink, ranks, strict=True):
            row[0, :, : strips[rank].shape[1]] = strips[rank]
        found = {}
        for rank, *outputs in zip(ranks, *network.run(None, {"ink": ink}), strict=True):
            scores, *traits = (output[: -(-widths[rank] // _FRAME)] for output in outputs)
            found[rank] = Seen(scores, traits)
        return found

    done = pool.map(read, batches) if pool else map(read, batches)
    seen = {rank: line for some in done for rank, line in some.items()}
    return [seen[rank] for rank in range(len(lines))]


def read_lines(lines: Sequence[Line], seen: Sequence[Seen], model: Language | None) -> list[Line]:
    """The lines with their words. Each quick reading teaches the hand to the next."""
    scores = [line.scores for line in seen]
    if model is not None and len(seen) > 1 and seen[0].traits:
        for _ in range(_QUICK_READINGS):
            scores = in_this_hand(seen, _decoded(lines, scores, model, _QUICK_BEAM))
    return [
        with_words(line, _words(letters, len(frames)))
        for line, frames, letters in zip(lines, scores, _decoded(lines, scores, model), strict=True)
    ]


def _decoded(
    lines: Sequence[Line], scores: Sequence[Floats], model: Language | None, width: int = BEAM
) -> list[list[Letter]]:
    """Each line is read as the sequel of the last one in its zone, or else afresh."""
    read = []
    before = {"body": "", "margin": ""}
    for line, frames in zip(lines, scores, strict=True):
        # A lone figure or ditto mark follows from no sentence.
        is_mark = np.count_nonzero(frames.argmax(1)) <= 2
        read.append(decode(frames, None if is_mark else model, (before[line.zone], " "), width))
        if text := "".join(letter.character for letter in read[-1]).strip():
            before[line.zone] += text[:-1] if text.endswith(("-", "¬", "=")) else text + " "
    return read


def with_words(line: Line, words: Sequence[Word]) -> Line:
    letters = sum(len(word.text) for word in words)
    confidence = sum(len(word.text) * word.confidence for word in words) / max(letters, 1)
    text = " ".join(word.text for word in words)
    return replace(line, text=text, words=tuple(words), confidence=round(confidence, 3))


def share_along(frame: float, frames: int) -> float:
    """Where one of a line's frames lies, as a share of its baseline."""
    length = max(frames * _FRAME - 2 * OVERHANG - _PADDING, 1)
    return round(min(max((frame * _FRAME - OVERHANG) / length, 0.0), 1.0), 4)


def _words(letters: Sequence[Letter], frames: int) -> list[Word]:
    runs = itertools.groupby(letters, lambda letter: letter.character == " ")
    return [
        Word(
            "".join(letter.character for letter in word),
            share_along(word[0].frame - 1, frames),
            share_along(word[-1].frame + 2, frames),
            round(sum(letter.confidence for letter in word) / len(word), 3),
        )
        for word in (list(run) for is_space, run in runs if not is_space)
    ]
