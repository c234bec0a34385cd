"""Find the members of census households among the persons whom the acts made.

A census gives no parents' names, so a name alone never makes a link. The year of birth or the
rest of the household must agree too. The persons themselves are left as they are.
"""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from lignage.records.table import MEMBER_LINKS
from lignage.thesaurus.folding import squeeze
from lignage.thesaurus.frequencies import Frequencies
from lignage.thesaurus.names import given_key, surname_key
from lignage.thesaurus.terms import standard_place

# Checked on the simulated census of benchmarks/census.py. Weights are in bits.
_ACCEPT = 0.9
_LEAST_POPULATION = 50_000
"""A small database is still drawn from a town, where namesakes live who are in no act."""
_BY_GAP = (5.3, 2.5, 0.0, -2.0)
"""For a year of birth that is off by so many years. A wider gap forbids the link."""
_BY_GAP_FROM_AGES = (4.0, 3.5, 2.0, 0.5, -1.0, -2.5)
_MISSPELT = -4.0
_OTHER_SPOUSE = -5.0
_OTHER_PARENT = -7.0
_SAME_PLACE = 2.0
_MOST_FOR_A_NAME = 13.0
_MOST_FOR_KIN = 12.0
_CROWD = 500
"""More namesakes than this cannot be told apart."""
_ADULT = 14

Row = dict[str, Any]
Evidence = dict[str, float]


@dataclass(slots=True, eq=False)
class _Person:
    row: Row
    names: frozenset[str]
    surname: str
    kin: dict[str, list["_Person"]] = field(default_factory=lambda: defaultdict(list))
    """Under `spouse`, `parents` and `children`."""

    @classmethod
    def of(cls, row: Row) -> "_Person":
        names = frozenset(given_key(row["given"] or "").split())
        return cls(row, names, surname_key(row["surname"] or ""))


def link_census(members: pa.Table, persons: pa.Table, couples: pa.Table) -> pa.Table:
    """MEMBER_LINKS for STAGED_MEMBERS, which come household by household."""
    known = _Known(persons.to_pylist(), couples.to_pylist(), members)
    rows = (row for batch in members.to_batches() for row in batch.to_pylist())
    candidates = []
    for _, household in itertools.groupby(rows, lambda row: row["household_id"]):
        for member in _related([_Person.of(row) for row in household]):
            found = [(one, known.weigh(member, one)) for one in known.namesakes(member)]
            odds = [
                (one, evidence, 2 ** sum(evidence.values())) for one, evidence in found if evidence
            ]
            total = sum(chance for _, _, chance in odds)
            row_id, year = member.row["row_id"], member.row["year"]
            candidates += [(row_id, year, total, *one) for one in odds if one[2] > 0.01]
    # A person is counted once in a census, as a row stands for one person.
    claims: dict[tuple[_Person, int | None], float] = defaultdict(float)
    for _, year, _, person, _, odds_of in candidates:
        claims[person, year] += odds_of
    links = []
    for row_id, year, total, person, evidence, odds_of in candidates:
        rivals = total + claims[person, year] - 2 * odds_of
        if (score := odds_of / (1 + odds_of + rivals)) >= _ACCEPT:
            weights = evidence | {"rivals": -math.log2(1 + max(rivals, 0))}
            links.append((row_id, person.row["person_id"], score, list(weights.items())))
    names = MEMBER_LINKS.names
    return pa.Table.from_pylist([dict(zip(names, one, strict=True)) for one in links], MEMBER_LINKS)


def _related(household: list[_Person]) -> list[_Person]:
    """Give each member the kin that the roles imply."""
    head = household[0]
    roles = defaultdict(list)
    for member in household[1:] if head.row["role"] == "head" else ():
        roles[member.row["role"]].append(member)
    couple = [head, *roles["spouse"][:1]]
    for first, second in itertools.permutations(couple, 2):
        first.kin["spouse"].append(second)
    for parents, children in ((couple, roles["child"]), (roles["ascendant"], [head])):
        for parent, child in itertools.product(parents, children):
            parent.kin["children"].append(child)
            child.kin["parents"].append(parent)
    return household


class _Known:
    def __init__(self, rows: Iterable[Row], couples: Iterable[Row], members: pa.Table) -> None:
        persons = {row["person_id"]: _Person.of(row) for row in rows}
        for couple in couples:
            both = [persons[key] for key in couple.values() if key in persons]
            for first, second in itertools.permutations(both, 2):
                first.kin["spouse"].append(second)
        self._borne: dict[str, dict[str, list[_Person]]] = defaultdict(lambda: defaultdict(list))
        for person in persons.values():
            for parent in filter(
                None, map(persons.get, (person.row["father_id"], person.row["mother_id"]))
            ):
                parent.kin["children"].append(person)
                person.kin["parents"].append(parent)
            # A wife or a widow is listed under her husband's surname.
            husbands = person.kin["spouse"] if person.row["sex"] == "F" else []
            for surname in {one.surname for one in (person, *husbands)} - {""}:
                for name in person.names:
                    self._borne[surname][name].append(person)
        self._surnames, self._near = sorted(self._borne), {"": {"": 0.0}}
        surnames = Counter(person.surname for person in persons.values())
        givens = Counter(name for person in persons.values() for name in person.names)
        surnames.update(surname_key(name or "") for name in members["surname"].to_pylist())
        for given in members["given"].to_pylist():
            givens.update(given_key(given or "").split())
        self._given = Frequencies("given", givens)
        self._surname = Frequencies("surname", surnames)
        self._prior = -math.log2(max(len(persons), len(members), _LEAST_POPULATION))

    def _spellings(self, surname: str) -> dict[str, float]:
        """The known surnames that this one may be, each with what the difference costs."""
        if surname not in self._near:
            near = process.extract(
                surname,
                self._surnames,
                scorer=Levenshtein.distance,
                score_cutoff=(len(surname) > 4) + (len(surname) > 8),
                limit=None,
            )
            self._near[surname] = {form: _MISSPELT * distance for form, distance, _ in near}
        return self._near[surname]

    def namesakes(self, member: _Person) -> Iterator[_Person]:
        found = {
            person.row["person_id"]: person
            for surname in self._spellings(member.surname)
            for name in member.names
            for person in self._borne.get(surname, {}).get(name, ())
        }
        return (found[key] for key in sorted(found) if len(found) <= _CROWD)

    def _shared(self, first: _Person, second: _Person) -> float:
        """What their given names have in common. A census gives the name in daily use."""
        shared = [
            -math.log2(self._given.chance(name, less=2)) for name in first.names & second.names
        ]
        if not shared:
            return 0.0
        others = len(first.names ^ second.names)
        return max(min(sum(shared), _MOST_FOR_A_NAME) - math.log2(1 + others), 0.5)

    def weigh(self, member: _Person, person: _Person) -> Evidence | None:
        """None if they cannot be the same, or if only the name says so."""
        said, known = member.row, person.row
        age = _age(member, person)
        is_dead = known["death_year"] and known["death_year"] < (
            said["year"] or said["birth_year"] or 0
        )
        if age is None or is_dead or {said["sex"], known["sex"]} == {"M", "F"}:
            return None
        spellings = self._spellings(member.surname)
        husbands = person.kin["spouse"] if known["sex"] == "F" and said["role"] != "child" else []
        borne = [one.surname for one in (person, *husbands) if one.surname in spellings]
        if not borne:
            return None
        surname = max(borne, key=spellings.__getitem__)
        # A family's own members must not make its name look common.
        rarity = min(-math.log2(self._surname.chance(surname, less=8)), _MOST_FOR_A_NAME)
        evidence = {"prior": self._prior, "given": self._shared(member, person)}
        evidence |= {"surname": rarity + spellings[surname], "age": age}
        evidence |= self._kin(member, person)
        places = {squeeze(standard_place(row["birth_place"] or "") or "") for row in (said, known)}
        if len(places) == 1 and "" not in places:
            evidence["place"] = _SAME_PLACE
        is_borne_out = (
            max(evidence.get(name, 0) for name in ("age", "spouse", "parents", "children")) > 1
        )
        return {name: bits for name, bits in evidence.items() if bits} if is_borne_out else None

    def _kin(self, member: _Person, person: _Person) -> Evidence:
        evidence: Evidence = {}
        for tie, against in (
            ("spouse", _OTHER_SPOUSE),
            ("parents", _OTHER_PARENT),
            ("children", 0.0),
        ):
            bits = 0.0
            for listed in member.kin[tie]:
                sexes = (None, listed.row["sex"])
                known = [
                    one
                    for one in person.kin[tie]
                    if not listed.row["sex"] or one.row["sex"] in sexes
                ]
                agreements = [
                    shared + min(age, 3) - math.log2(len(known))
                    for one in known
                    if (shared := self._shared(listed, one))
                    and (age := _age(listed, one)) is not None
                ]
                bits += max(agreements, default=against if known and listed.names else 0.0)
            evidence[tie] = min(bits, _MOST_FOR_KIN)
        return evidence


def _age(member: _Person, person: _Person) -> float | None:
    """The weight of the year of birth; None if it forbids the link."""
    born, census, known = member.row["birth_year"], member.row["year"], person.row
    estimate = known["birth_year"] or known["about"]
    if census and (estimate or 0) > census + (not known["birth_year"]) * len(_BY_GAP_FROM_AGES):
        return None
    if born and estimate:
        weights, gap = (
            _BY_GAP if known["birth_year"] else _BY_GAP_FROM_AGES,
            int(abs(born - estimate)),
        )
        return weights[gap] if gap < len(weights) else None
    if born and known["first_year"]:
        is_adult = bool(person.kin["spouse"] or person.kin["children"])
        return 0.0 if _ADULT * is_adult <= known["first_year"] - born <= 100 else None
    return 0.0
