import pytest

from lignage.db.browse.directory import Directory
from lignage.db.browse.lives import Kin
from lignage.db.browse.search import Criteria, find_acts, find_persons
from lignage.db.connection import reading
from tests.village import person, village_in


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    return village_in(tmp_path_factory.mktemp("search"))


def persons(db, **criteria):
    with reading(db) as connection:
        found = find_persons(Kin(connection), Directory(connection), Criteria(**criteria), 50)
    return [row["person_id"] for row in found.rows]


def acts(db, **criteria):
    with reading(db) as connection:
        found = find_acts(connection, Directory(connection), Criteria(**criteria), 50)
    return [row["id"] for row in found.rows]


@pytest.mark.parametrize(
    ("typed", "key", "role"),
    [
        ("Édouard Tremblay", "edouard", "subject"),
        ("EDOUARD TREMBLAY", "edouard", "subject"),
        ("tremblay, edward", "edouard", "subject"),
        ("Edouard Tremblé", "edouard", "subject"),
        ("edouard termblay", "edouard", "subject"),
        ("edou tremb", "edouard", "subject"),
        ("Jos. Tremblay", "edouard", "father"),
        ("angelique coste", "edouard", "mother"),
        ("yves legoff", "yves", "subject"),
        ("Le Goff Yves", "yves", "subject"),
        ("louise tremblay", "louise", "subject"),
        ("lapensee", "odd", "father"),
        ("Urbain Roy dit Lapensée", "odd", "father"),
        ("zolc", "odd", "mother"),
        ("yves", "yves", "subject"),
    ],
)
def test_accents_case_order_and_spelling_do_not_matter(db, typed, key, role):
    assert persons(db, name=typed)[0] == person(db, key, role)


@pytest.mark.parametrize("typed", ["Yves Gagnon", "Kowalski", "' OR 1=1 --", "%", "\\"])
def test_other_names_find_nobody(db, typed):
    assert persons(db, name=typed) == []


def test_a_place_and_years_narrow_a_search(db):
    at_bagotville = {person(db, key) for key in ("edouard", "adele", "josephine")}
    assert set(persons(db, name="Tremblay", place="BAGOTVILE")) == at_bagotville
    assert person(db, "anne") in persons(db, place="st alexis")
    assert person(db, "josephine") not in persons(db, name="Tremblay", until=1860)
    assert person(db, "anne") not in persons(db, name="Tremblay", since=1860)
    assert person(db, "adele") in persons(db, name="Tremblay", since=1850, until=1855)


def test_an_id_finds_its_person(db):
    assert persons(db, name=person(db, "yves")) == [person(db, "yves")]


def test_acts_are_found_by_their_names_words_and_status(db):
    assert acts(db, name="yves le goff") == ["yves", "cousins"]
    assert acts(db, place="bagotville", type="marriage", since=1890) == ["cousins"]
    assert acts(db, words="ECRIT A L'ETE") == ["odd"]
    assert acts(db, status="invalid") == ["undated"]
