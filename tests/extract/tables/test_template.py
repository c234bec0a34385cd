import pytest

from lignage.extract.tables.template import load_template, shipped_templates, template_of
from lignage.records.errors import LignageError

COLUMN = '[[column]]\nname = "a"\n'


def test_the_shipped_templates_load_and_survive_their_definition():
    assert shipped_templates() == [
        "danish-births",
        "danish-date",
        "decennial-index",
        "paris-census",
    ]
    for name in shipped_templates():
        template = load_template(name)
        assert template_of.__wrapped__(template.definition).columns == template.columns


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("rows = ", "Invalid value"),
        ("", "it has 0 [[column]] tables"),
        ('column = "a"', "`column` should be a list"),
        ("[[column]]\nwidth = 2", "column 1 has no `name`"),
        (COLUMN + "wdith = 2", "column 1 has `wdith`, which is not one of name, width"),
        (COLUMN + 'width = "2"', "`width` should be a number"),
        (COLUMN + "width = 0", "not above zero"),
        (COLUMN + "width = nan", "not above zero"),
        (COLUMN + "heading = 1926-03-07", "should be text"),
        (COLUMN + 'kind = "age"', "`kind` is `age`"),
        (COLUMN + 'words = "towns"', "`words` is `towns`"),
        (COLUMN + 'grammar = "(a"', "the grammar `(a` is wrong"),
        (COLUMN + 'grammar = "<towns>"', "no word list `towns`"),
        (COLUMN + 'field = "uncle.name"', "`field` is `uncle`"),
        (COLUMN + "optional = true", "all its columns are optional"),
        (COLUMN + COLUMN, "`a` is already taken"),
        ('[[column]]\nname = "row"', "`row` is already taken"),
        ('[[column]]\nname = "=1+1"', "cannot name a column"),
        ('key = "b"\n' + COLUMN, "`key` is `b`"),
        ('rows = "census"\n' + COLUMN, "needs columns named `surname` and `given`"),
        ('rows = "acts"\n' + COLUMN, "need a `type`"),
        ('extends = "mine.toml"', "it extends itself"),
        ('[words]\ntowns = "towns.txt"\n' + COLUMN, "towns.txt cannot be read"),
        ("[words]\ntowns = [1]\n" + COLUMN, "should be text"),
    ],
)
def test_a_fault_is_named_with_its_file(tmp_path, text, cause):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(LignageError, match=r"mine\.toml") as raised:
        load_template(tmp_path / "mine.toml")
    assert cause in str(raised.value)


def test_an_unknown_name_lists_the_shipped_ones():
    with pytest.raises(LignageError, match=r"census: no such template.*paris-census"):
        load_template("census")


def test_a_template_adds_words_to_the_one_that_it_extends(tmp_path):
    (tmp_path / "towns.txt").write_text("Plougonver\tPloug.\n", encoding="utf-8")
    (tmp_path / "mine.toml").write_text('extends = "paris-census"\n[words]\nplace = "towns.txt"')
    places = load_template(tmp_path / "mine.toml").lexicon("place").meanings
    assert (places["ploug"], places["p"], places["ain"]) == (["Plougonver"], ["Paris"], ["Ain"])
