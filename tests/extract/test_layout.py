import random

from lignage.extract.layout import arrange
from lignage.extract.quality import page_kind, quality_class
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
