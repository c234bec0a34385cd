"""Where acts start on a leaf, from the wording, the layout and the margin together.

A date alone is not enough, since a marriage is full of dates; nor is a gap, since priests
leave none.
"""

import math
from collections.abc import Sequence

from rapidfuzz import fuzz

from lignage.extract.cues import (
    cue_file,
    ends_with_a_title,
    is_prose,
    leads_to_a_date,
    opens_as_an_act,
    words_of,
)
from lignage.extract.rows import Row
from lignage.extract.understanding import opening_score
from lignage.thesaurus.folding import squeeze

_SHORTEST_ACT = 110
"""Characters. Of two starts that are closer, the likelier one is kept."""
_CONTEXT = 4
"""How many rows before a start bear on it."""


def find_starts(before: Sequence[Row], body: Sequence[Row], labels: Sequence[float]) -> set[int]:
    """The ranks of the rows of `body` that start an act.

    `before` are the rows that lead up to the leaf, and `labels` the levels at which the blocks
    of its margin begin.
    """
    weights = cue_file()["weights"]
    odds = [
        sum(weights[name] * value for name, value in row.items())
        for row in signs(before, body, labels)
    ]
    starts: set[int] = set()
    for at in sorted((at for at, one in enumerate(odds) if one > 0), key=lambda at: -odds[at]):
        between = (body[min(at, other) : max(at, other)] for other in starts)
        if all(sum(len(row.text) for row in rows) >= _SHORTEST_ACT for rows in between):
            starts.add(at)
    return starts


def signs(
    before: Sequence[Row], body: Sequence[Row], labels: Sequence[float]
) -> list[dict[str, float]]:
    """For each row of `body`, the signs that an act starts there, each about 0 to 1."""
    texts = [" ".join(row.text for row in body[at : at + 4])[:240] for at in range(len(body))]
    formulas = [min(max(opening_score(text), 0.002), 0.998) for text in texts]
    heads = [squeeze(text)[:70] for text in texts]
    rows = [*before[-_CONTEXT:], *body]
    tails = ["", *(squeeze(row.text)[-14:] for row in rows)][len(rows) - len(body) :]
    clear = [at for at, formula in enumerate(formulas) if formula > 0.9]
    labelled = [any(-0.7 < level - row.level < 1.3 for level in labels) for row in body]
    found = []
    for at, row in enumerate(body):
        behind = rows[: at + len(rows) - len(body)][-_CONTEXT:]
        # Where the clear starts have a label, a row without one is seldom a start.
        customs = [labelled[other] for other in clear if abs(other - at) > 2]
        gap = row.level - body[at - 1].level if at else 1.0
        found.append(
            {
                "always": 1.0,
                "formula": math.log(formulas[at] / (1 - formulas[at])) / 6,
                "echo": _echo(heads, at, clear),
                "first_word": opens_as_an_act(row),
                "indent": 0.04 < row.left < 0.3,
                "date": min(len(words_of("date", row)), 4) / 4,
                "full_row": row.right - row.left > 0.75,
                "label": labelled[at],
                "no_label": (not labelled[at]) * sum(customs) / (len(customs) + 1),
                "gap": min(max(gap - 1.2, 0), 1),
                "nothing_before": not any(map(is_prose, behind)),
                "after_full_row": bool(behind)
                and behind[-1].left < 0.15
                and behind[-1].right > 0.85,
                "after_prose": bool(behind) and is_prose(behind[-1]),
                "after_closing": bool(words_of("closing", *behind)),
                "after_title": bool(behind) and ends_with_a_title(behind[-1]),
                "after_echo": _echo(tails, at, clear),
                "after_date": min(len(words_of("date", *behind[-2:])), 4) / 4,
                "after_leading": bool(behind) and leads_to_a_date(behind[-1]),
            }
        )
    return found


def _echo(texts: Sequence[str], at: int, clear: Sequence[int]) -> float:
    """A priest opens and signs every act alike, so a clear start vouches for a misread one."""
    models = (texts[other] for other in clear if abs(other - at) > 2 and texts[other])
    likeness = max((fuzz.ratio(texts[at], model) for model in models), default=0)
    return min(max(likeness - 45, 0) / 25, 1)
