import pytest

from lignage.extract.boundaries import split_acts
from lignage.extract.rows import leaves_of
from lignage.extract.starts import signs
from lignage.records.page import Line, Page

BAPTISM = [
    "Le trois mai mil huit cent douze, nous prêtre soussigné",
    "avons baptisé Angèle, née la veille du légitime mariage de",
    "Pierre Gagnon et de Marie Simard, de cette paroisse. Le père",
    "n'a su signer.",
]
MARRIAGE = [
    "L'an mil huit cent cinquante deux, le vingt novembre, par devant",
    "nous maire sont comparus Jean Morel, laboureur, né en cette commune",
    "le douze mars mil huit cent vingt cinq, fils de Pierre Morel, décédé",
    "le six juillet mil huit cent trente six, et Anne Guillet, fille de Louis",
    "Guillet, lesquels sont unis par le mariage. Les époux ont signé",
    "avec nous après lecture.",
]


def page(source, *leaves, margins=(), kind="acts"):
    """A text that starts with a tab is written at the right. `margins` has (row, text)."""
    lines = []
    for leaf, texts in enumerate(leaves):
        for row, text in enumerate(texts):
            x, y = 1000 * leaf + (620 if text[0] == "\t" else 200), 30 * row
            end = min(x + 11 * len(text), 1000 * leaf + 830)
            lines.append(Line(((x, y), (end, y)), text.strip(), leaf=leaf))
    lines += [Line(((10, 30 * r), (150, 30 * r)), text, zone="margin") for r, text in margins]
    return Page(source, 2000, 1500, tuple(lines), kind=kind)


def found(*pages, loose=False):
    return [(act.part, act.text.split("\n")) for act in split_acts(pages, loose)]


def test_acts_that_follow_with_no_gap_are_parted():
    assert found(page("a", BAPTISM + MARRIAGE + BAPTISM)) == [
        ("full", BAPTISM),
        ("full", MARRIAGE),
        ("full", BAPTISM),
    ]


@pytest.mark.parametrize(
    ("text", "leads"),
    [
        ("âgé de vingt ans, né", True),
        ("décédée le", True),
        ("après lecture", False),
        ("...", False),
    ],
)
def test_a_date_that_a_row_leads_up_to_is_known_for_no_opening(text, leads):
    [rows] = leaves_of(page("a", [text, MARRIAGE[2]]))
    assert signs([], rows, [])[1]["after_leading"] == leads


def test_a_garbled_opening_is_known_by_the_clerks_signature_and_label():
    signed = [*BAPTISM, "\tGuyotte curé"]
    garbled = ["de Julius qu'a mle hmt ceut onre, pai nons Prete sousigue cete", *signed[1:]]
    labels = [(0, "B. 1"), (5, "B. 2"), (10, "13 3")]
    acts = found(page("a", signed + signed + garbled, margins=labels))
    assert [lines[0] for _, lines in acts] == [signed[0], signed[0], garbled[0]]


def test_a_missing_label_counts_only_where_other_acts_have_one():
    [rows] = leaves_of(page("a", BAPTISM * 3))
    assert signs([], rows, [0, 4])[8]["no_label"] > 0.5
    assert signs([], rows, [])[8]["no_label"] == 0


def test_an_act_runs_over_the_gutter_and_leaves_the_folio_out():
    double = page("a", BAPTISM + MARRIAGE[:3], ["\tDixième feuillet", *MARRIAGE[3:]])
    assert found(double, loose=True) == [("full", BAPTISM), ("full", MARRIAGE)]


def test_an_act_runs_over_pages_and_past_a_blank_one():
    pages = page("a", MARRIAGE[:2]), page("b", kind="blank"), page("c", MARRIAGE[2:] + BAPTISM)
    marriage, baptism = split_acts(pages, loose=False)
    assert (marriage.part, marriage.source, baptism.source) == ("full", "a", "c")
    assert [line.source for line in marriage.lines] == list("aacccc")


def test_loose_pages_keep_their_parts_apart():
    pages = page("a", BAPTISM[:2]), page("b", MARRIAGE[1:3]), page("c", BAPTISM[2:] + MARRIAGE)
    assert [part for part, _ in found(*pages, loose=True)] == ["start", "center", "end", "full"]


def test_signatures_are_kept_beside_the_text():
    [act] = split_acts([page("a", [*BAPTISM, "\tJ. Roy ptre"])], loose=True)
    assert act.text.split("\n") == BAPTISM
    assert act.details == {"signatures": "J. Roy ptre"}


def test_labels_go_to_their_acts():
    margins = [(0, "B. 1"), (1, "Angèle"), (3.6, "M. 2"), (4.6, "Morel")]
    acts = split_acts([page("a", BAPTISM + MARRIAGE, margins=margins)], loose=True)
    assert [act.margin for act in acts] == ["B. 1\nAngèle", "M. 2\nMorel"]


def test_a_note_up_the_margin_goes_whole_to_the_act_beside_its_middle():
    upright = page("a", MARRIAGE + BAPTISM + BAPTISM)
    note = [
        Line(((60, 330), (60, 120)), "Mariée à Québec", zone="margin"),
        Line(((90, 160), (90, 100)), "en 1835", zone="margin"),
    ]
    noted = Page("a", 2000, 1500, (*upright.lines, *note))
    assert [act.margin for act in split_acts([noted], True)] == [
        None,
        "Mariée à Québec\nen 1835",
        None,
    ]


def test_lines_with_no_baseline_are_split_by_their_words():
    bare = Page("a.xml", 0, 0, tuple(Line((), text) for text in BAPTISM + MARRIAGE))
    assert found(bare) == [("full", BAPTISM), ("full", MARRIAGE)]


def test_ids_differ_between_the_pages_of_one_file():
    first = page("a.pdf", BAPTISM * 2)
    second = Page("a.pdf", 2000, 1500, first.lines, frame=1)
    assert [act.id for act in split_acts([first, second], True)] == [
        "a-1",
        "a-2",
        "a-p2-1",
        "a-p2-2",
    ]
