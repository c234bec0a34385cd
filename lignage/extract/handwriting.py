"""Read the lines of a page."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from lignage.extract.alphabet import encode
from lignage.extract.decoding import Letter, decode
from lignage.extract.language import CONTEXT, Language, after, language
from lignage.extract.models import model_file, session
from lignage.extract.strips import OVERHANG, Floats, Grey, cut_strip, length_of
from lignage.records.page import Line, Word

_FRAME = 4
"""Columns of the strip to one frame of scores."""
_PADDING = 8
_STRETCH = 1.08
"""Strips are cut this much larger: cramped letters get lost, and wide ones do not."""
_TRIED_LINES = 4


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
        cut = (replace(line, pitch=line.pitch * factor) for line in tried)
        letters = sum(len(decode(line_scores(picture, line, model), words)) for line in cut)
        factor = min(max(sum(map(widths.__getitem__, tried)) / max(letters, 1), 0.7), 1.0)
        if factor > 0.93:
            break
    return [replace(line, pitch=line.pitch * factor) for line in lines]


def line_scores(picture: Grey, line: Line, model: Path | None = None) -> Floats:
    """The recogniser's log probabilities for the line: (frames, alphabet)."""
    strip = cut_strip(picture, line.baseline, line.pitch / _STRETCH)
    padded = np.pad(strip, ((0, 0), (0, _PADDING + -strip.shape[1] % _FRAME)))
    network = session(model_file("recogniser", model))
    scores: Floats = network.run(None, {"ink": padded[None, None]})[0][0]
    return scores


def read_lines(
    lines: Sequence[Line], scores: Sequence[Floats], model: Language | None
) -> list[Line]:
    """The lines with their words. Each is read as the sequel of the last one in its zone."""
    read = []
    before = {"body": "", "margin": ""}
    for line, frames in zip(lines, scores, strict=True):
        context = 0
        for character in encode(before[line.zone][-CONTEXT:]):
            context = after(context, character)
        letters = decode(frames, model, context)
        read.append(with_words(line, _words(letters, len(frames))))
        if text := read[-1].text:
            before[line.zone] += text[:-1] if text.endswith(("-", "¬", "=")) else text + " "
    return read


def with_words(line: Line, words: Sequence[Word]) -> Line:
    letters = sum(len(word.text) for word in words)
    confidence = sum(len(word.text) * word.confidence for word in words) / max(letters, 1)
    text = " ".join(word.text for word in words)
    return replace(line, text=text, words=tuple(words), confidence=round(confidence, 3))


def _words(letters: Sequence[Letter], frames: int) -> list[Word]:
    length = max(frames * _FRAME - 2 * OVERHANG - _PADDING, 1)

    def share(frame: float) -> float:
        return round(min(max((frame * _FRAME - OVERHANG) / length, 0.0), 1.0), 4)

    runs = itertools.groupby(letters, lambda letter: letter.character == " ")
    return [
        Word(
            "".join(letter.character for letter in word),
            share(word[0].frame - 1),
            share(word[-1].frame + 2),
            round(sum(letter.confidence for letter in word) / len(word), 3),
        )
        for word in (list(run) for is_space, run in runs if not is_space)
    ]
