"""The signs that an act starts at a line, or has ended."""

import functools
import re
import tomllib
from collections.abc import Sequence
from pathlib import Path

from rapidfuzz import fuzz, process

from lignage.extract.rows import Row
from lignage.extract.understanding import opening_score
from lignage.thesaurus.folding import fold

_ALIKE = 80
_LABEL = re.compile(r"^\W*([BMS]|N[°o^]*|Bapt\w*|S[eé]p\w*|Mar\w?)\W*\d|^\W*\d{1,3}\W*[BMS]?\W*$")


@functools.cache
def _words(kind: str) -> list[str]:
    with Path(__file__).with_name("cues.toml").open("rb") as file:
        return [word for language in tomllib.load(file).values() for word in language[kind]]


def _count(kind: str, text: str) -> int:
    """How many words of the text are of this kind, misread or not."""
    words = (fold(word) for word in re.findall(r"[^\W\d]+", text))
    known = _words(kind)
    return sum(
        bool(process.extractOne(w, known, scorer=fuzz.ratio, score_cutoff=_ALIKE)) for w in words
    )


def closes(rows: Sequence[Row]) -> bool:
    """Whether these last lines hold a closing formula or a signature."""
    return bool(rows) and (
        _count("closing", " ".join(row.text for row in rows[-2:])) > 0 or is_signature(rows[-1])
    )


def is_prose(row: Row) -> bool:
    return _count("prose", row.text) >= 2 + (len(row.text) > 45)


def is_signature(row: Row) -> bool:
    return row.left > 0.15 and not is_prose(row)


def is_heading(row: Row) -> bool:
    """A folio number or a running head, if it stands at the top of a leaf."""
    numbered = len(row.text) < 45 and _count("heading", row.text) > 0
    return numbered or (row.left > 0.5 and not is_prose(row))


def margin_blocks(margin: Sequence[Row]) -> list[list[Row]]:
    """The margin's lines, grouped into labels and notes."""
    blocks: list[list[Row]] = []
    for row in margin:
        follows = blocks and -0.5 < row.level - blocks[-1][-1].level < 2.2
        if follows and not (len(blocks[-1]) > 1 and _LABEL.match(row.text)):
            blocks[-1].append(row)
        else:
            blocks.append([row])
    return blocks


def start_odds(body: Sequence[Row], at: int, labels: Sequence[float], act: Sequence[Row]) -> float:
    """The log odds that a new act starts at `body[at]`, after the lines of `act`.

    `labels` are the levels at which the margin's blocks begin. The weights were chosen on the
    training scans. A date alone is not enough, since a marriage is full of dates.
    """
    row = body[at]
    formula = opening_score(" ".join(other.text for other in body[at : at + 4])[:240])
    odds = 7.0 * formula - 5.5
    if not any(map(is_prose, body[at : at + 3])) or row.left > 0.4:
        odds -= 4.0
    odds += 1.6 * any(-0.7 < level - row.level < 1.3 for level in labels)
    if not act:
        return odds + 2.5
    last = act[-1]
    gap = row.level - last.level if at else 1.0
    odds += 1.2 * min(max(gap - 1.25, 0), 1.5) - 5.0 * (abs(gap) < 0.4)
    odds += 1.6 * (last.right < 0.8 or not is_prose(last)) + 0.8 * is_signature(last)
    odds += 1.4 * (_count("closing", " ".join(other.text for other in act[-3:])) > 0)
    return odds - 1.5 * (last.right > 0.9 and is_prose(last) and not closes(act))


def signatures_from(rows: Sequence[Row]) -> int:
    """The rank of the first line after the act's text."""
    end = next((at + 1 for at in reversed(range(len(rows))) if is_prose(rows[at])), len(rows))
    # The last words of the text may stand alone on a line.
    while end < len(rows) and _runs_on(rows[end - 1], rows[end]):
        end += 1
    return end


def _runs_on(before: Row, row: Row) -> bool:
    if _count("closing", row.text) and (_count("prose", row.text) or row.left < 0.1):
        return True
    return (
        row.left < 0.1 and before.right > 0.85 and (row.text[0].islower() or not closes([before]))
    )
