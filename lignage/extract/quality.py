"""What kind of page this is, and how sound its lines look."""

import statistics
from collections.abc import Sequence

from lignage.extract.understanding import opening_score
from lignage.records.page import Line, PageKind

_CLASSES = ((0.01, "0-1%"), (0.05, "1-5%"), (0.25, "5-25%"), (0.5, "25-50%"), (1.0, "50-100%"))
_PROSE = 32
"""The length of a line of running text, in characters."""
_HINT_OF_AN_ACT = 0.3


def quality_class(lines: Sequence[Line]) -> str | None:
    """The share of lines under half or over one and a half times the page's median height."""
    if not lines:
        return None
    median = statistics.median(line.pitch for line in lines)
    odd = sum(not 0.5 * median <= line.pitch <= 1.5 * median for line in lines) / len(lines)
    return next(name for most, name in _CLASSES if odd <= most)


def page_kind(lines: Sequence[Line]) -> PageKind:
    """Judged on what was read, and `acts` at any sign of one."""
    texts = [line.text for line in lines]
    letters = sum(map(len, texts))
    if letters < 12:
        return "blank"
    prose = [text for text in texts if len(text) >= _PROSE]
    if len(prose) >= 2 and sum(map(len, prose)) > 0.25 * letters:
        return "acts"
    if any(
        opening_score(" ".join(texts[at : at + 3])) > _HINT_OF_AN_ACT for at in range(len(texts))
    ):
        return "acts"
    return "index" if len(texts) >= 15 else "cover"
