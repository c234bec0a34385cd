"""Read the lines of a page."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from lignage.extract.alphabet import encode
from lignage.extract.decoding import Letter, decode
from lignage.extract.language import CONTEXT, Language, after
from lignage.extract.models import model_file, session
from lignage.extract.strips import OVERHANG, Floats, Grey, cut_strip
from lignage.records.page import Line, Word

_FRAME = 4
"""Columns of the strip to one frame of scores."""
_PADDING = 8


def line_scores(picture: Grey, line: Line, model: Path | None = None) -> Floats:
    """The recogniser's log probabilities for the line: (frames, alphabet)."""
    strip = cut_strip(picture, line.baseline, line.pitch)
    padded = np.pad(strip, ((0, 0), (0, _PADDING + -strip.shape[1] % _FRAME)))
    network = session(model_file("recogniser", model))
    scores: Floats = network.run(None, {"ink": padded[None, None]})[0][0]
    return scores


def read_lines(
    lines: Sequence[Line], scores: Sequence[Floats], language: Language | None
) -> list[Line]:
    """The lines with their words. Each is read as the sequel of the last one in its zone."""
    read = []
    before = {"body": "", "margin": ""}
    for line, frames in zip(lines, scores, strict=True):
        context = 0
        for character in encode(before[line.zone][-CONTEXT:]):
            context = after(context, character)
        letters = decode(frames, language, context)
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
