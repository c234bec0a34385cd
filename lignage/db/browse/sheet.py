"""The family reconstitution sheet of Fleury and Henry: one couple, with its dates and durations."""

from dataclasses import dataclass
from datetime import date

from lignage.db.browse.lives import Kin, mentions_of, spouse_ids
from lignage.db.rows import Row, fetch_among

YEAR = 365.25
_TWINS = 7
"""Twins may be born, or baptised, this many days apart."""


@dataclass(frozen=True, slots=True)
class Duration:
    days: int
    exact: bool
    """Both dates are known to the day. Otherwise each is the middle of its month or year."""
    months: int
    """Completed calendar months."""

    @property
    def years(self) -> int:
        return self.months // 12


@dataclass(frozen=True, slots=True)
class Spouse:
    person: Row
    rank: int
    """Of this union among those that are known."""
    at_marriage: Duration | None
    declared_age: float | None
    """As the marriage act gives it."""
    at_end: Duration | None
    at_death: Duration | None
    widowhood: Duration | None
    next_union: Row | None
    occupations: list[str]


@dataclass(frozen=True, slots=True)
class Child:
    person: Row
    mother_age: Duration | None
    since_marriage: Duration | None
    interval: Duration | None
    """Since the previous birth, or since the marriage for the first."""
    twin: bool
    at_death: Duration | None
    union: Row | None
    at_marriage: Duration | None


@dataclass(frozen=True, slots=True)
class Sheet:
    family: Row
    husband: Spouse | None
    wife: Spouse | None
    end: str | None
    """The first death of a spouse, unless the other is known to have married again before it."""
    length: Duration | None
    children: list[Child]
    fertility: list[tuple[int, float, int]]
    """The first age of each five-year group, the wife's years of marriage in it, and her births."""


def between(start: str | None, end: str | None) -> Duration | None:
    first, last = _day(start), _day(end)
    if first is None or last is None:
        return None
    exact = len(start or "") == len(end or "") == 10
    if last < first:
        return None
    months = 12 * (last.year - first.year) + last.month - first.month - (last.day < first.day)
    return Duration((last - first).days, exact, months)


def read_sheet(kin: Kin, family_id: str) -> Sheet | None:
    found = fetch_among(kin.connection, "families", "family_id", [family_id])
    if not found:
        return None
    family, couple = found[0], spouse_ids(found[0])
    kin.families[family_id] = family
    kin.read(couple)
    kin.read_parents(couple)
    children = kin.read_children(kin.read_unions(couple))
    kin.read_unions([*(key for key in children if kin.persons[key]["family_id"] == family_id)])
    kin.read_spouses()
    mentions = mentions_of(kin.connection, *couple)
    end = _end(kin, family)
    husband, wife = (
        _spouse(kin, family, family[key], end, mentions) if family[key] else None
        for key in ("husband_id", "wife_id")
    )
    married, born = family["marriage_date"], wife.person["birth_date"] if wife else None
    sibship = _sibship(kin, family, born)
    fertility = _fertility(between(born, married), between(born, end), sibship)
    return Sheet(family, husband, wife, end, between(married, end), sibship, fertility)


def _day(iso: str | None) -> date | None:
    if not iso:
        return None
    year, *rest = map(int, iso.split("-"))
    try:
        return date(year, *([(7, 1), (*rest, 15), rest][len(rest)]))
    except ValueError:  # Clerks do write 30 February.
        return None


def _next_union(kin: Kin, family: Row, person_id: str) -> Row | None:
    unions = [one["family_id"] for one in kin.unions(person_id)]
    later = unions[unions.index(family["family_id"]) + 1 :]
    return kin.families[later[0]] if later else None


def _end(kin: Kin, family: Row) -> str | None:
    couple = spouse_ids(family)
    deaths = [day for key in couple if (day := kin.persons[key]["death_date"])]
    following = [union for key in couple if (union := _next_union(kin, family, key))]
    end: str | None = min(deaths, default=None)
    # A remarriage before that death shows that the union had ended already, at an unknown date.
    if end and any((union["marriage_date"] or "~") < end for union in following):
        return None
    return end


def _spouse(kin: Kin, family: Row, key: str, end: str | None, mentions: list[Row]) -> Spouse:
    person, following = kin.persons[key], _next_union(kin, family, key)
    born, died = person["birth_date"], person["death_date"]
    own = [mention for mention in mentions if mention["person_id"] == key]
    return Spouse(
        person,
        [one["family_id"] for one in kin.unions(key)].index(family["family_id"]) + 1,
        between(born, family["marriage_date"]),
        next((one["age"] for one in own if one["act_id"] == family["marriage_act_id"]), None),
        between(born, end),
        between(born, died),
        None if died == end else between(end, following["marriage_date"] if following else died),
        following,
        list(dict.fromkeys(filter(None, (mention["occupation"] for mention in own)))),
    )


def _sibship(kin: Kin, family: Row, mother_born: str | None) -> list[Child]:
    children: list[Child] = []
    previous = family["marriage_date"]
    for person in kin.children(family["family_id"]):
        born = person["birth_date"]
        interval = between(previous, born)
        union = next(iter(kin.unions(person["person_id"])), None)
        children.append(
            Child(
                person,
                between(mother_born, born),
                between(family["marriage_date"], born),
                interval,
                bool(children and interval and interval.exact and interval.days <= _TWINS),
                between(born, person["death_date"]),
                union,
                between(born, union["marriage_date"]) if union else None,
            )
        )
        previous = born
    return children


def _fertility(
    start: Duration | None, end: Duration | None, children: list[Child]
) -> list[tuple[int, float, int]]:
    """Only for a family that is closed: the wife's birth, the marriage and its end are known."""
    if start is None or end is None:
        return []
    ages = [child.mother_age.years for child in children if child.mother_age]
    return [
        (
            first,
            max(min(end.days / YEAR, first + 5) - max(start.days / YEAR, first), 0),
            sum(first <= age < first + 5 for age in ages),
        )
        for first in range(15, 50, 5)
    ]
