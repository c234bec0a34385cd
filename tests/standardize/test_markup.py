import pytest

from lignage.standardize.markup import is_tagged, read_markup


def faults(text):
    return [str(fault) for fault in read_markup(text).faults]


def test_sound_tags_have_no_fault():
    text = "<begin>\n<text>\n<ptext>L'an<\\ptext> <added below>mil</added below>\n<page>\n<\\text>"
    assert is_tagged(text)
    assert faults(text) == []


def test_the_recognisers_struck_words_are_no_tags():
    assert not is_tagged("fils de >Paul< Pierre et de >Anne< Marie")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("<text>\n<ptext>L'an\n<\\text>", "line 2: <ptext> is not closed; add <\\ptext>"),
        ("<begin>\n<text>a\n<begin>", "line 2: <text> is not closed; add <\\text>"),
        ("a\n\n<\\margin>", "line 3: <\\margin> closes nothing; add <margin> before it"),
        ("<stripd>a<\\striped>", "line 1: <stripd> is not a known tag; perhaps <striped>"),
        ("<ptext>a<\\ptext\n", "line 1: <\\ptext lacks its >"),
    ],
)
def test_a_fault_is_reported_by_line(text, fault):
    assert faults(text) == [fault]
