"""Whole invented populations, whose true persons are known."""

import random
from collections import Counter
from functools import cache

import networkx as nx
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lignage.db.connection import reading
from lignage.db.genealogy import current_id, family_graph
from lignage.demo.clerks import MISREAD, TYPED
from lignage.demo.population import invent_population
from tests.registers import Linked, birth, death, invented, marriage, named

BYSTANDERS = ("godfather", "godmother")
# Each query lists persons who break one of the default limits.
FORBIDDEN = {
    "born or buried twice": """
        SELECT person_id FROM dated WHERE role = 'subject' GROUP BY person_id, type
        HAVING count(*) > 1""",
    "two sexes": """
        SELECT person_id FROM dated WHERE role NOT LIKE '%spouse' AND role <> 'witness'
            AND (role <> 'subject' OR type = 'birth')
        GROUP BY person_id HAVING count(DISTINCT sex) > 1""",
    "twice in an act": """
        SELECT person_id FROM dated WHERE role <> 'witness' GROUP BY person_id, act_id
        HAVING count(*) > 1""",
    "an act after death": """
        SELECT person_id FROM dated JOIN dead USING (person_id) WHERE
            day - died > 1 AND role IN ('groom', 'bride', 'godfather', 'godmother', 'witness')
            OR type = 'birth' AND day - died > if(role = 'father', 301, 1)""",
    "an impossible age": """
        SELECT person_id FROM dated JOIN born USING (person_id) WHERE age_then < 0
            OR role IN ('groom', 'bride') AND age_then < 11.99
            OR type = 'birth' AND role = 'mother' AND age_then NOT BETWEEN 12.99 AND 55.01
            OR type = 'birth' AND role = 'father' AND age_then NOT BETWEEN 12.99 AND 85.01
            OR role = 'subject' AND age_then > 110.01""".replace(
        "age_then", "(day - birth) / 365.25"
    ),
    "births too close": """
        SELECT person_id FROM dated WHERE type = 'birth' AND role = 'mother'
        QUALIFY day - lag(day) OVER (PARTITION BY person_id ORDER BY day) BETWEEN 16 AND 198""",
}
TABLES = """
    WITH dated AS (
        SELECT person_id, act_id, role, sex, type, coalesce(event_date, date)::DATE AS day,
            date::DATE AS recorded
        FROM mentions JOIN acts USING (act_id)
    ), own AS (FROM dated WHERE role = 'subject'),
    born AS (SELECT person_id, day AS birth FROM own WHERE type = 'birth'),
    dead AS (SELECT person_id, recorded AS died FROM own WHERE type = 'death')
"""


def broken_rules(linked):
    broken = [rule for rule, query in FORBIDDEN.items() if linked.rows(TABLES + query)]
    return broken + ["own ancestor"] * (not nx.is_directed_acyclic_graph(family_graph(linked.db)))


@cache
def parishes(country, faults):
    return invented(invent_population(2, 25, (1830, 1900), country, seed=5), faults, True)


def pairs(labels):
    return sum(count * (count - 1) // 2 for count in Counter(labels).values())


def precision_and_recall(linked, truth):
    both = [(true, linked.person[f"{key}:{role}"]) for (key, role), true in truth.items()]
    right = pairs(both)
    return right / pairs(found for _, found in both), right / pairs(true for true, _ in both)


def of_families(truth):
    return {key: person for key, person in truth.items() if key[1] not in BYSTANDERS}


@pytest.fixture(scope="module")
def quebec(tmp_path_factory):
    return Linked(tmp_path_factory.mktemp("quebec"), parishes("quebec", TYPED)[0])


@pytest.mark.parametrize("country", ["quebec", "breton", "polish", "english"])
def test_one_set_of_defaults_links_misread_acts_of_any_country(tmp_path, country):
    acts, truth = parishes(country, MISREAD)
    linked = Linked(tmp_path, acts)
    precision, recall = precision_and_recall(linked, of_families(truth))
    assert precision > 0.97
    assert recall > 0.88
    assert broken_rules(linked) == []


def test_godparents_are_attached_only_where_that_is_nearly_always_right(quebec):
    truth = parishes("quebec", TYPED)[1]
    true_person = {quebec.person[":".join(key)]: true for key, true in of_families(truth).items()}
    godparents = {key: true for key, true in truth.items() if key[1] in BYSTANDERS}
    verdicts = [
        true_person[person] == true
        for key, true in godparents.items()
        if (person := quebec.person[":".join(key)]) in true_person
    ]
    assert len(verdicts) > 0.4 * len(godparents)
    assert sum(verdicts) > 0.97 * len(verdicts)


def test_order_file_name_and_folder_change_nothing(quebec, tmp_path):
    acts = list(parishes("quebec", TYPED)[0])
    random.Random(1).shuffle(acts)
    acts = [one | {"persons": one["persons"][::-1]} for one in acts]
    shuffled = Linked(tmp_path / "elsewhere", acts, "other name.jsonl")
    assert shuffled.person == quebec.person
    for query in (
        "SELECT * EXCLUDE (birth_act_id, death_act_id) FROM persons ORDER BY ALL",
        "SELECT * EXCLUDE (marriage_act_id) FROM families ORDER BY ALL",
        "SELECT person_id, kind, score FROM links ORDER BY ALL",
    ):
        assert shuffled.rows(query) == quebec.rows(query)


def test_a_tenth_more_acts_keeps_ids_and_retired_ones_lead_to_their_successors(tmp_path):
    acts = list(parishes("quebec", TYPED)[0])
    random.Random(2).shuffle(acts)
    tenth = len(acts) // 11
    linked = Linked(tmp_path, acts[tenth:])
    before = linked.person
    linked.add(acts[:tenth], "more.jsonl")
    family = [name for name in before if not name.endswith(BYSTANDERS)]
    assert sum(linked.person[name] == before[name] for name in family) >= 0.97 * len(family)
    retired = set(before.values()) - set(linked.person.values())
    assert retired
    with reading(linked.db) as connection:
        for old in retired:
            heirs = {linked.person[name] for name in before if before[name] == old}
            assert current_id(connection, old) in heirs


def test_the_pairwise_method_finds_couples_and_explains_its_links(tmp_path):
    acts, truth = parishes("quebec", TYPED)
    linked = Linked(tmp_path, acts[:800], method="pairwise")
    parents = {
        key: true
        for key, true in truth.items()
        if key[1] in ("father", "mother") and ":".join(key) in linked.person
    }
    precision, recall = precision_and_recall(linked, parents)
    assert precision > 0.8
    assert recall > 0.8
    assert linked.rows("SELECT DISTINCT kind, cardinality(evidence) > 2 FROM links") == [
        ("pairwise", True)
    ]


def homonyms(rng, count):
    """Acts with hardly any names to tell people apart, so that only the rules do."""
    men = [f"{given}/{surname}" for given in ("Jean", "Paul") for surname in ("Roy", "Cyr")]
    women = [f"{given}/{surname}" for given in ("Anne", "Luce") for surname in ("Roy", "Cyr")]
    rare = [f"Ovide{letter}/Dion{letter * 3}" for letter in "abcdefghijklmnopqrst"]

    def couple():
        return (rng.choice(men), rng.choice(women)) if rng.random() < 0.9 else (rng.choice(men),)

    for key in map(str, range(count)):
        date = f"{rng.randint(1800, 1900)}-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}"
        sex = rng.choice("MF")
        name, other = (rng.choice(names) for names in (men, women)[:: 1 if sex == "M" else -1])
        age = rng.choice([None, rng.randint(0, 90)])
        witness = named(rng.choice(["witness", "godfather"]), rng.choice(men + rare))
        yield rng.choice(
            [
                birth(key, date, name.split("/")[0], sex, couple(), witness),
                marriage(key, date, (rng.choice(men), rng.choice(women)), couple(), couple()),
                death(key, date, name, age, couple()),
                death(key, date, name, age, spouse=other),
            ]
        )


@settings(max_examples=10, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(seed=st.integers(0, 2**32), count=st.integers(10, 300))
def test_no_rule_is_broken_however_eagerly_homonyms_are_linked(tmp_path_factory, seed, count):
    folder = tmp_path_factory.mktemp("homonyms")
    (folder / "eager.toml").write_text("[linking]\naccept = 0.51")
    linked = Linked(
        folder, list(homonyms(random.Random(seed), count)), settings=folder / "eager.toml"
    )
    assert linked.rows("SELECT count(*) > 0 FROM links") == [(True,)] or count < 40
    assert broken_rules(linked) == []
