"""Two first cousins marry; their grandfather has a son by a second wife."""

import csv

import pytest

from lignage.db import genealogy
from lignage.export.kinship import write_inbreeding, write_kinship
from lignage.linkage.relations import relation_name
from lignage.records.errors import LignageError
from tests.registers import Linked, birth

PARENTS = {
    "Paul": ("M", "Jean", "Anne"),
    "Luce": ("F", "Jean", "Anne"),
    "Remi": ("M", "Jean", "Rose"),
    "Yves": ("M", "Paul", "Zoe"),
    "Emma": ("F", "Leon", "Luce"),
    "Ovide": ("M", "Yves", "Emma"),
}


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    acts = [
        birth(child, None, child, sex, (f"{father}/", f"{mother}/"))
        for child, (sex, father, mother) in PARENTS.items()
    ]
    for person in (person for one in acts for person in one["persons"]):
        person["details"] = {"same_as": person["given"]}
    linked = Linked(tmp_path_factory.mktemp("tree"), acts)
    return linked.db, dict(linked.rows("SELECT given, person_id FROM persons"))


def test_ancestors_and_descendants_come_with_their_generation(tree):
    db, ids = tree
    generations = {
        "Yves": 1,
        "Emma": 1,
        "Paul": 2,
        "Zoe": 2,
        "Leon": 2,
        "Luce": 2,
        "Jean": 3,
        "Anne": 3,
    }
    assert genealogy.ancestors(db, ids["Ovide"]) == {ids[k]: n for k, n in generations.items()}
    assert genealogy.descendants(db, ids["Anne"], 1) == {ids["Paul"]: 1, ids["Luce"]: 1}


@pytest.mark.parametrize(
    ("first", "second", "name", "kinship"),
    [
        ("Yves", "Emma", "first cousin", 1 / 16),
        ("Luce", "Paul", "sister", 1 / 4),
        ("Remi", "Paul", "half-brother", 1 / 8),
        ("Remi", "Emma", "half-uncle", 1 / 16),
        ("Anne", "Ovide", "great-grandmother", 1 / 8),
        ("Ovide", "Ovide", "same person", 17 / 32),
    ],
)
def test_relationships_have_their_names_and_textbook_kinship(tree, first, second, name, kinship):
    db, ids = tree
    found = genealogy.relationship(db, ids[first], ids[second])
    assert (found.name, found.kinship) == (name, kinship)
    assert (found.path[0], found.path[-1]) == (ids[first], ids[second])


def test_distant_relations_are_named():
    assert relation_name(3, 4, None, False) == "second cousin once removed"
    assert relation_name(3, 1, "F", False) == "great-niece"
    assert relation_name(2, 0, None, False) == "grandchild"


def test_spouses_are_not_related_by_blood_and_strangers_are_refused(tree):
    db, ids = tree
    assert genealogy.relationship(db, ids["Jean"], ids["Anne"]) is None
    with pytest.raises(LignageError, match="No person has the id P0"):
        genealogy.ancestors(db, "P0")


def test_the_child_of_first_cousins_is_inbred_by_a_sixteenth(tree):
    db, ids = tree
    assert genealogy.inbreeding(db, ids["Ovide"]) == 1 / 16
    assert genealogy.completeness(db, ids["Ovide"]) == [1, 1, 0.5]
    assert genealogy.completeness(db, ids["Jean"]) == []


def test_the_graph_holds_everyone_or_one_persons_surroundings(tree):
    db, ids = tree
    whole = genealogy.family_graph(db)
    assert (len(whole), whole.size()) == (11, 12)
    assert whole.edges[ids["Rose"], ids["Remi"]]["role"] == "mother"
    assert set(whole.nodes[ids["Jean"]]["spouses"]) == {ids["Anne"], ids["Rose"]}
    near = genealogy.family_graph(db, around=ids["Paul"], steps=1)
    assert {name for _, name in near.nodes("given")} == {"Paul", "Jean", "Anne", "Zoe", "Yves"}


def test_a_databases_probands_are_its_childless_unless_named(tree, tmp_path):
    db, ids = tree

    def written(write, **options):
        write(tmp_path / "out.csv", db=db, **options)
        return list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))

    assert written(write_kinship) == [
        ["ind1", "ind2", "kinship"],
        [*sorted([ids["Remi"], ids["Ovide"]]), "0.0625"],
    ]
    assert written(write_inbreeding, probands=[ids["Ovide"]])[1] == [
        *(ids["Ovide"], "0.0625", "2.5", "1", "1", "0.5")
    ]
