import random
from dataclasses import replace

import numpy as np
import pytest

from lignage.extract.frame import without_strips
from lignage.extract.layout import arrange
from lignage.extract.maps import Map
from lignage.extract.quality import page_kind, quality_class
from lignage.extract.tracing import trace_lines
from lignage.records.page import Line


def line(text, left, right, y, pitch=10):
    return Line(((left, y), (right, y)), text, pitch)


def order(lines):
    random.Random(1).shuffle(lines)
    return [(one.leaf, one.zone, one.text) for one in arrange(lines, 0.0)]


def test_the_pieces_of_a_forms_row_are_read_rightwards():
    rows = [line(f"row {rank}", 100, 700, 30 * rank) for rank in range(1, 5)]
    pieces = [line("born on", 100, 200, 3), line("May 3", 260, 380, -4), line("at", 600, 700, 2)]
    assert [text for _, _, text in order(rows + pieces)][:4] == ["born on", "May 3", "at", "row 1"]


def test_a_margin_full_of_notes_is_no_leaf():
    body = [line("body", 300, 1000, 30 * rank) for rank in range(10)]
    notes = [line("note", 20, 270, 30 * rank) for rank in range(6)]
    assert order(body + notes) == [(0, "body", "body")] * 10 + [(0, "margin", "note")] * 6


def test_the_right_leaf_owns_the_margin_by_the_gutter():
    left = [line("left", 100, 600, 30 * rank) for rank in range(5)]
    right = [line("right", 730, 1250, 30 * rank) for rank in range(3)]
    assert order([*left, *right, line("label", 630, 720, 0)]) == [
        *[(0, "body", "left")] * 5,
        *[(1, "body", "right")] * 3,
        (1, "margin", "label"),
    ]


@pytest.mark.parametrize(
    ("levels", "dropped"),
    [((995, 996), 2), ((960, 965), 0), ((995, 930), 0)],
    ids=["cut by the edge", "whole", "on one leaf"],
)
def test_the_top_of_the_next_frame_is_left_out(levels, dropped):
    lines = [
        replace(line("text", 700 * leaf, 700 * leaf + 500, y), leaf=leaf)
        for leaf in (0, 1)
        for y in (*range(5, 920, 30), levels[leaf])
    ]
    kept = without_strips(lines, 1000)
    assert [one.baseline[0][1] for one in lines if one not in kept] == list(levels[:dropped])


def traced(*ridges, inked=(20, 180)):
    """The ends of the lines, and whether each is clear, from ridges of (start, end, height)."""
    maps, ink = np.zeros((len(Map), 40, 200), np.float32), np.zeros((40, 200), np.float32)
    ink[16:20, inked[0] : inked[1] : 2] = 1
    for start, end, height in ridges:
        maps[Map.BASELINE, 19:22, start:end] = np.array([[0.9], [1], [0.9]]) * height
    ends = [(points[[0, -1], 0] / 2, clear) for points, _, clear in trace_lines(maps, ink)]
    return [(*(int(round(x, -1)) for x in xs), clear) for xs, clear in ends]


def test_a_faint_ridge_is_followed_only_under_writing():
    assert traced((20, 80, 0.9), (80, 180, 0.1)) == [(20, 180, True)]
    assert traced((20, 80, 0.9), (80, 180, 0.1), inked=(20, 80)) == [(20, 80, True)]
    assert traced((20, 180, 0.17)) == [(20, 180, False)]


def test_a_faint_ridge_does_not_join_two_clear_lines():
    assert traced((20, 80, 0.9), (80, 120, 0.1), (120, 180, 0.9)) == [
        (20, 80, True),
        (120, 180, True),
    ]


def test_quality_is_the_share_of_lines_of_an_odd_height():
    usual = [line("a", 0, 9, 0)] * 18
    assert quality_class(usual) == "0-1%"
    assert quality_class([*usual, line("a", 0, 9, 0, 4), line("a", 0, 9, 0, 16)]) == "5-25%"


def test_covers_and_indexes_are_told_from_acts():
    def kind(*texts):
        return page_kind([Line((), text) for text in texts])

    assert kind("Registre", "Saint-Alexis", "1876") == "cover"
    assert kind(*["Gagnon Pierre", "12", "Simard Marie", "31"] * 8) == "index"
    assert (
        kind("Le trois mai mil huit", "cent douze, nous prêtre", "avons baptisé Angèle") == "acts"
    )


@pytest.mark.parametrize("downwards", [True, False])
def test_a_note_on_its_side_is_read_as_if_the_page_were_turned(downwards):
    body = [line("body", 300, 1000, 30 * rank) for rank in range(20)]
    spans = [(0, 400), (0, 200), (210, 560), (40, 250)]
    notes = []
    for rank, (row, (start, end)) in enumerate(zip((0, 1, 1, 2), spans, strict=True)):
        x = 200 - 30 * row if downwards else 100 + 30 * row
        ends = (start, end) if downwards else (600 - start, 600 - end)
        notes.append(Line(tuple((x, y) for y in ends), str(rank), 10, zone="margin"))
    assert [text for _, zone, text in order(body + notes) if zone == "margin"] == list("0123")
