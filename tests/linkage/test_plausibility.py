"""Each check on a case made for it. A source states the persons: linkage would refuse many."""

import pytest

from lignage.linkage.plausibility import CHECKS
from tests.registers import Linked, act, named


def stated(kind, date, **roles):
    """A role's value is the individual's key, or that and other fields."""
    persons = []
    for role, value in roles.items():
        key, more = (value, {}) if isinstance(value, str) else value
        persons.append(named(role, f"{key}/{key}", details={"same_as": key}, **more))
    return act(None, kind, date, persons)


def born(key, date, **parents):
    return stated("birth", date, subject=key, **parents)


def wed(date, groom, bride, **others):
    return stated("marriage", date, groom=groom, bride=bride, **others)


def died(key, date):
    return stated("death", date, subject=key)


CASES = {
    "born-twice": lambda k: [born(k, "1800"), born(k, "1801")],
    "buried-twice": lambda k: [died(k, "1800"), died(k, "1801")],
    "two-sexes": lambda k: [wed("1820", k, k + "a"), wed("1830", k + "b", k)],
    "act-after-death": lambda k: [died(k, "1820"), wed("1830", k, k + "a")],
    "impossible-ages": lambda k: [born(k, "1800"), born(k + "a", "1870", mother=k)],
    "own-ancestor": lambda k: [born(k, None, father=k + "a"), born(k + "a", None, father=k)],
    "two-sets-of-parents": lambda k: [
        born(k, "1800", father=k + "a"),
        wed("1825", k, k + "b", groom_father=k + "c"),
    ],
    "named-dead-too-soon": lambda k: [
        born(k + "a", "1830", father=(k, {"deceased": True})),
        died(k, "1850"),
    ],
    "mother-age": lambda k: [born(k + "a", "1800"), born(k, "1851", mother=k + "a")],
    "father-age": lambda k: [born(k + "a", "1800"), born(k, "1815", father=k + "a")],
    "birth-interval": lambda k: [
        born(k + "a", "1830-01-01", mother=k + "b"),
        born(k, "1830-09-01", mother=k + "b"),
    ],
    "childbearing-span": lambda k: [
        born(k + "a", "1820", mother=k),
        born(k + "b", "1853", mother=k),
    ],
    "birth-before-marriage": lambda k: [
        born(k, "1820", father=k + "a", mother=k + "b"),
        wed("1828", k + "a", k + "b"),
    ],
    "marriage-age": lambda k: [born(k, "1800"), wed("1813", k + "a", k)],
    "spouses-age-gap": lambda k: [born(k, "1800"), born(k + "a", "1840"), wed("1860", k, k + "a")],
    "bigamy": lambda k: [wed("1820", k, k + "a"), wed("1830", k, k + "b"), died(k + "a", "1850")],
    "close-kin-union": lambda k: [
        wed("1825", k, k + "a", groom_mother=k + "b", bride_mother=k + "b")
    ],
    "lifespan": lambda k: [born(k, "1800"), died(k, "1907")],
    "stated-age": lambda k: [born(k, "1800"), died((k, {"age": 65}), "1850")],
    "duplicate-act": lambda k: [wed("1820", k, k + "a")] * 2,
}
KEYS = {check: check.replace("-", "").capitalize() for check in CASES}
SOUND = [
    born("Sound", "1800-01-01"),
    wed("1825-01-01", "Sound", "Soundwife"),
    born("Soundchild", "1826-01-01", father="Sound", mother="Soundwife"),
    died(("Sound", {"age": 60}), "1860-06-01"),
]


@pytest.fixture(scope="module")
def warned(tmp_path_factory):
    acts = [*SOUND, *(one for check, case in CASES.items() for one in case(KEYS[check]))]
    linked = Linked(tmp_path_factory.mktemp("checks"), acts)
    return set(
        linked.rows(
            "SELECT check_id, details['same_as'] FROM warnings JOIN mentions USING (person_id)"
        )
    )


@pytest.mark.parametrize("check", CHECKS)
def test_each_check_finds_its_case(warned, check):
    assert (check, KEYS[check]) in warned


def test_a_sound_family_is_not_warned_of(warned):
    assert [found for found in warned if found[1].startswith("Sound")] == []
