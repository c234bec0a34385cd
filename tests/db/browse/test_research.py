"""The manual's page on the views, held to the database."""

import re
from pathlib import Path

import pytest

from lignage import pipeline
from lignage.db.browse.research import ready_queries
from lignage.db.schema import VIEWS
from tests.village import ACTS, ask, birth, couple, death, marriage, named, write_acts

MANUAL = (Path(__file__).parents[3] / "docs" / "views.md").read_text(encoding="utf-8")
QUERIES = dict(zip(ready_queries(), re.findall(r"```sql\n(.*?)\n```", MANUAL, re.S), strict=True))

OCTAVE, ZOE, LEA = ("Octave", "Pilote"), ("Zoé", "Harvey"), ("Léa", "Munger")
HIS, HERS = (("Abel", "Pilote"), ("Luce", "Savard")), (("Élie", "Munger"), ("Flore", "Brassard"))


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    """The village, and a smith whose first wife dies in childbed."""
    wedding = marriage("first", "1860-01-10", OCTAVE, ZOE, HIS)
    wedding["persons"][0]["occupation"] = "forgeron"
    wedding["persons"][2]["occupation"] = "cultivateur"
    second = marriage("second", "1861-01-20", OCTAVE, LEA, HIS, HERS)
    second["persons"] += (named("groom_former_spouse", *ZOE, deceased=True),)
    more = [
        birth("lea", "1840-06-01", "Léa", "F", *HERS, place="Bagotville"),
        wedding,
        birth("child", "1860-07-10", "Gédéon", "M", OCTAVE, ZOE),
        death("zoe", "1860-07-20", ZOE, "F", 22, named("spouse", *OCTAVE)),
        second,
        birth("other", "1862-03-01", "Arthur", "M", OCTAVE, LEA),
        death("lea-died", "1900-07-01", LEA, "F", 60, named("spouse", *OCTAVE), *couple(*HERS)),
        death("octave", "1905-07-01", OCTAVE, "M", 70, named("spouse", *LEA, deceased=True)),
    ]
    folder = tmp_path_factory.mktemp("research")
    pipeline.run(write_acts(folder / "acts.jsonl", ACTS + more), folder / "db.duckdb")
    return folder / "db.duckdb"


def test_the_manual_and_the_explorer_have_the_same_ten_queries():
    assert len(QUERIES) == 10
    assert ready_queries() == QUERIES


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("events", (1890, "Bagotville", 0, 1, 0)),
        ("given_names", (1870, "M", "Yves", 1)),
        ("completed_families", (1860, 1, 1.0)),
        ("prenuptial_conceptions", (1860, 4, 25.0)),
        ("maternal_deaths", ("Zoé", "Harvey", "1860-07-10", 10)),
        ("remarriage", ("M", 1, 6.0)),
        ("occupations", ("cultivateur", "forgeron", 1)),
        ("migration", ("Bagotville", "Saint-Alexis", 1)),
        ("cousin_marriages", ("1892-11-08", 2)),
    ],
)
def test_each_query_answers_its_question(db, name, ending):
    assert ending in [row[-len(ending) :] for row in ask(db, QUERIES[name])]


def test_the_weakest_link_comes_first(db):
    [(least,)] = ask(db, "SELECT min(score) FROM links")
    assert ask(db, QUERIES["weak_links"])[0][4] == pytest.approx(least, abs=0.001)


@pytest.mark.parametrize("view", VIEWS)
def test_every_column_is_documented_with_its_type(db, view):
    section = re.search(rf"^## `{view}`\n(.*?)^## ", MANUAL, re.M | re.S)[1]
    documented = re.findall(r"^\| `(\w+)` \| (\w+)", section, re.M)
    assert documented == [(one[0], one[1].split("(")[0]) for one in ask(db, f"DESCRIBE {view}")]
