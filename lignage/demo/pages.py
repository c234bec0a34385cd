"""Draw a page of a register."""

from collections.abc import Sequence

import cv2
import numpy as np

from lignage.demo.pens import Hand, ScriptPen
from lignage.extract.strips import Grey
from lignage.records.page import Line

_WIDTH, _MARGIN, _EDGE, _SPACING = 1250, 250, 50, 40
_PAPER, _INK = 228, 45


def draw_page(acts: Sequence[tuple[str, str]], seed: int = 0) -> tuple[Grey, list[Line]]:
    """The picture and the lines of some acts, each given as its margin and its text."""
    rng = np.random.default_rng(seed)
    hand = Hand(ScriptPen(), slant=0.1, space=13, unsteadiness=0.5)
    wrapped = [list(hand.wrap(text, _WIDTH - _MARGIN - _EDGE)) for _, text in acts]
    ink = np.zeros(
        (sum(len(rows) + 2 for rows in wrapped) * _SPACING + 2 * _EDGE, _WIDTH), np.uint8
    )
    lines = []
    y = 2 * _EDGE
    for (label, _), rows in zip(acts, wrapped, strict=True):
        for rank, text in enumerate(hand.wrap(label, _MARGIN - 2 * _EDGE)):
            lines.append(hand.write(ink, text, (_EDGE, y + rank * _SPACING), rng, "margin"))
        for text in rows:
            lines.append(hand.write(ink, text, (_MARGIN, y), rng))
            y += _SPACING
        lines.append(hand.write(ink, "J. Lefebvre ptre", (0.7 * _WIDTH, y + 5), rng))
        y += 2 * _SPACING
    soft = cv2.GaussianBlur(ink, (0, 0), 0.6) / 255
    grey = _PAPER - (_PAPER - _INK) * np.minimum(1.3 * soft, 1) + rng.normal(0, 2, ink.shape)
    return np.clip(grey, 0, 255).astype(np.uint8), lines
