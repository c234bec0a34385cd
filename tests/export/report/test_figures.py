"""The report's figures, against values worked out from a population whose truth is known."""

import calendar
import json
import shutil
from collections import Counter
from datetime import date
from itertools import pairwise
from statistics import mean, median

import pyarrow as pa
import pytest

from lignage import pipeline
from lignage.db.connection import writing
from lignage.demo.clerks import write_acts as clerks_acts
from lignage.demo.population import invent_population
from lignage.export.report.document import write_report
from lignage.records.linked import FAMILIES, PERSONS
from tests.village import FOUNDERS, act, ask, birth, named, write_acts

FIELDS = ("role", "given", "surname", "sex", "age", "occupation", "deceased")


def figures_of(db):
    write_report(db, db.with_suffix(".json"))
    document = json.loads(db.with_suffix(".json").read_text(encoding="utf-8"))
    return {name: figure["rows"] for name, figure in document["figures"].items()}


def database_of(folder, acts):
    pipeline.run(write_acts(folder / "acts.jsonl", acts), folder / "db.duckdb")
    return folder / "db.duckdb"


@pytest.fixture(scope="module")
def people():
    return invent_population(couples=30, years=(1820, 1890), seed=3)


@pytest.fixture(scope="module")
def linked(people, tmp_path_factory):
    acts = (
        act(
            one.id,
            one.type,
            one.date.iso(),
            *({field: getattr(who, field) for field in FIELDS} for who in one.persons),
            place=one.place,
            event_date=one.event_date.iso(),
        )
        for one, _ in clerks_acts(people)
    )
    return database_of(tmp_path_factory.mktemp("population"), acts)


@pytest.fixture(scope="module")
def figures(people, linked):
    """With the true persons and families in place of the linker's, so that figures are exact."""
    db = shutil.copy(linked, linked.with_name("true.duckdb"))
    act_ids = dict(ask(linked, "SELECT id, act_id FROM acts"))
    persons = {one: {"person_id": str(one.number)} for one in people.persons}
    families = []
    for number, event in enumerate(people.events, 1):
        who, kind = event.person, event.type
        facts = {f"{kind}_date": str(day(event.day)), f"{kind}_act_id": act_ids[f"a{number}"]}
        if kind == "marriage":
            families.append(
                facts | {"husband_id": str(who.number), "wife_id": str(event.partner.number)}
            )
        else:
            persons[who] |= facts
        if kind == "birth":
            persons[who]["family_id"] = f"{who.father.number}+{who.mother.number}"
    with writing(db) as connection:
        for table, rows, schema in (
            ("linked_persons", list(persons.values()), PERSONS),
            ("linked_families", families, FAMILIES),
        ):
            connection.execute(f"DELETE FROM {table}")
            connection.from_arrow(pa.Table.from_pylist(rows, schema)).insert_into(table)
    return figures_of(db)


def events(people, kind):
    return [event for event in people.events if event.type == kind]


def day(ordinal):
    return date.fromordinal(ordinal)


def test_events_per_year(people, figures):
    for kind in ("birth", "marriage", "death"):
        counted = {row["year"]: row[f"{kind}s"] for row in figures["events_per_year"]}
        true = Counter(day(event.day).year for event in events(people, kind))
        assert +Counter(counted) == true


def test_sex_ratio_at_birth(people, figures):
    sexes = Counter(event.person.sex for event in events(people, "birth"))
    whole = figures["sex_ratio"][-1]
    assert whole["sex_ratio"] == round(100 * sexes["M"] / sexes["F"], 2)
    assert whole["low"] < whole["sex_ratio"] < whole["high"]


def test_seasonality_allows_for_the_length_of_months(people, figures):
    months = Counter(day(event.day).month for event in events(people, "death"))
    for row in figures["seasonality"]:
        days = mean(calendar.monthrange(year, row["month"])[1] for year in range(1861, 1865))
        expected = 100 * (months[row["month"]] / days) / (months.total() / 365.25)
        assert row["death_index"] == pytest.approx(expected, abs=0.01)


def test_age_at_first_marriage(people, figures):
    baptised = {event.person for event in events(people, "birth")}
    whole = figures["age_at_marriage"][-1]
    for side, group in enumerate(("men", "women")):
        ages = [
            (event.day - spouse.born) / 365.25
            for event in events(people, "marriage")
            if (spouse := (event.person, event.partner)[side]) in baptised
            and not event.former[side]
        ]
        assert whole[group] == len(ages)
        assert whole[f"{group}_mean"] == pytest.approx(mean(ages), abs=0.01)
        assert whole[f"{group}_median"] == pytest.approx(median(ages), abs=0.01)


def test_birth_intervals_count_twins_once(people, figures):
    deliveries = {}
    for event in events(people, "birth"):
        deliveries.setdefault((event.person.father, event.person.mother), set()).add(event.day)
    months = [
        (later - earlier) * 12 / 365.25
        for days in deliveries.values()
        for earlier, later in pairwise(sorted(days))
    ]
    twins = len(events(people, "birth")) - sum(map(len, deliveries.values()))
    assert twins > 0
    whole = figures["birth_intervals"][-1]
    assert whole["intervals"] == len(months)
    assert whole["mean_months"] == pytest.approx(mean(months), abs=0.01)
    assert sum(row["intervals"] for row in figures["interval_lengths"][:-1]) == whole["intervals"]


def test_infant_mortality_leaves_out_births_not_followed_for_a_year(people, figures):
    first, *_, last = (event.day for event in events(people, "death"))
    opening = date(day(first).year, 1, 1).toordinal()
    lives = [(event.person.born, event.person.dies) for event in events(people, "birth")]
    spans = [dies - born for born, dies in lives if opening <= born <= last - 365]
    whole = figures["infant_mortality"][-1]
    assert whole["births"] == len(spans) < len(lives)
    rate = 1000 * sum(days < 365 for days in spans) / len(spans)
    assert whole["per_thousand_births"] == pytest.approx(rate, abs=0.01)


def test_the_linkers_own_families_give_nearly_the_true_figures(figures, linked):
    found = figures_of(linked)
    for figure, column in (
        ("age_at_marriage", "women_mean"),
        ("birth_intervals", "mean_months"),
        ("infant_mortality", "per_thousand_births"),
    ):
        assert found[figure][-1][column] == pytest.approx(figures[figure][-1][column], rel=0.03)


@pytest.fixture(scope="module")
def skewed(tmp_path_factory):
    """Forty baptisms in the 1850s, all sound; twenty in the 1870s, half of them without parents."""
    acts = []
    for n in range(60):
        when = f"{1850 + n % 10 + 20 * (n >= 40)}-03-{1 + n // 10:02}"
        witness = named("witness", "Paul", "Simard", sex="M", age=23 + n if n < 40 else 30)
        if n < 50:
            acts.append(birth(str(n), when, "Luc", "M", *FOUNDERS, witness))
        else:
            child = named("subject", "Anne", "Quemener", sex="F")
            acts.append(act(str(n), "birth", when, child, witness, place="Bagotville"))
    return figures_of(database_of(tmp_path_factory.mktemp("skewed"), acts))


def test_statuses_and_reasons(skewed):
    births, whole = skewed["status_by_type"]
    assert (births["valid"], births["invalid"], whole["valid_percent"]) == (50, 10, 83.33)
    assert [(row["reason"], row["acts"]) for row in skewed["reasons"]] == [("no-couple", 10)]
    assert [(row["decade"], row["invalid_percent"]) for row in skewed["status_by_decade"]] == [
        (1850, 0),
        (1870, 50),
    ]
    assert skewed["status_by_place"][1]["reasons"] == "no-couple (10)"


def test_bias_shows_where_rejected_acts_fall(skewed):
    late = skewed["bias_by_decade"][1]
    # Wilson's interval for 10 in 20, as tables give it.
    assert (late["rejected_low"], late["rejected_high"]) == (29.93, 70.07)
    dissimilarity = {row["trait"]: row["rejected_dissimilarity"] for row in skewed["bias"]}
    assert dissimilarity == {"decade": 80, "place": 100, "sex": 100}
    assert {row["sex"]: row["unlinked"] for row in skewed["bias_by_sex"]}["F"] == 10


def test_gaps_and_completeness(skewed):
    assert [(row["gap"], row["years"], row["expected"]) for row in skewed["gaps"]] == [
        ("1860–1869", 10, 30)
    ]
    filled = {row["field"]: row["birth_percent"] for row in skewed["completeness"]}
    assert (filled["date"], filled["mother"], filled["occupation"]) == (100, 83.33, 0)


def test_infant_mortality_is_not_given_without_burials(skewed):
    assert skewed["infant_mortality"] == []


def test_whipples_index(skewed):
    # Eight of the ages from 23 to 62 are round, and so are the twenty of 30.
    assert skewed["age_heaping"][-1]["whipple"] == round(500 * 28 / 60, 2)
    assert [row["ages"] for row in skewed["age_digits"]] == [24, *[4] * 9]
