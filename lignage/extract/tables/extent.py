"""Where a table's rows begin and end: under its heading, and apart from titles and footers."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz import fuzz

from lignage.extract.tables.columns import Table
from lignage.extract.tables.rules import BODY, Rule
from lignage.extract.tables.sheet import Piece
from lignage.thesaurus.folding import squeeze

Columns = list[list[Piece]]
"""The lines of each column, from the top."""

_HEADING = 12
"""The most that a heading reaches below its first words."""


def within_rules(table: Table, columns: Columns, spacing: float) -> Columns:
    """Without titles and footers: what lies beyond the rules, and apart from the rest."""
    ruled = [rule for rule in table.boundaries if rule.length]
    levels = sorted(piece.level for some in columns for piece in some)
    if len(ruled) < 2:
        return columns
    top, bottom = min(rule.start for rule in ruled) - 2, max(rule.end for rule in ruled) + 3
    for y in levels:
        bottom = y + 0.1 if bottom <= y < bottom + 1.5 * spacing else bottom
    for y in reversed(levels):
        top = y - 0.1 if top - 1.2 * spacing < y <= top else top
    inside = [[piece for piece in some if top < piece.level < bottom] for some in columns]
    return inside if sum(map(len, inside)) > 0.6 * len(levels) else columns


def under_heading(
    table: Table, columns: Columns, rules: Sequence[Rule], middle: float
) -> Rule | None:
    """The rule that closes the heading, or a line where it would be."""
    levels = [piece.level for some in columns for piece in some]
    highest, lowest = min(levels), max(levels)
    printed = [
        piece
        for column, some in zip(table.columns, columns, strict=True)
        for piece in some
        if piece.level < highest + max(0.4 * (lowest - highest), _HEADING)
        and len(text := squeeze(piece.text)) > 3
        and len(text) < len(squeeze(column.heading)) + 8
        and fuzz.partial_ratio(text, squeeze(column.heading)) >= (90 if len(text) < 7 else 75)
    ]
    if sum(len(piece.text) for piece in printed) >= 10:
        usual = np.median([piece.level for piece in printed])
        last = max((one for one in printed if one.level < usual + 8), key=lambda one: one.level)
        below = [rule for rule in rules if 0 < rule.at(last.middle) - last.level + BODY < _HEADING]
        return below[0] if below else Rule(last.level + 0.4, 0.0)
    for rule in rules:
        above = [[piece for piece in some if rule.is_under(piece)] for some in columns]
        if sum(map(bool, above)) > 1:
            expected = [
                some for one, some in zip(table.columns, above, strict=True) if one.has_figures
            ]
            figured = any(c.isdigit() for some in expected for piece in some for c in piece.text)
            is_high = rule.at(middle) < highest + min(0.3 * (lowest - highest), 2 * _HEADING)
            is_firm = rule.darkness > 1.4 * np.median([other.darkness for other in rules])
            unlike_a_row = not figured if any(expected) else is_firm or len(rules) < 5
            return rule if is_high and unlike_a_row else None
    return None
