"""The acts that clerks would write for an invented population, faults included."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from lignage.demo.population import YEAR, Event, Person, Population
from lignage.records.act import Act, Mention, Role
from lignage.records.date import PartialDate

_LOOKALIKES = dict(
    zip("aceilmnorstuvhbdgBLPRST", "oeclteuanrlnrbhaqRSBPLF", strict=True), m="rn", d="cl"
)
_PARENTS: dict[Role, tuple[Role, Role, Role]] = {
    "subject": ("father", "mother", "spouse"),
    "groom": ("groom_father", "groom_mother", "groom_former_spouse"),
    "bride": ("bride_father", "bride_mother", "bride_former_spouse"),
}


@dataclass(frozen=True, slots=True)
class Faults:
    """Shares of names, persons or acts that suffer each fault."""

    respelt: float = 0.0
    """Names spelt another way, and ages rounded or guessed."""
    misread: float = 0.0
    omitted: float = 0.0
    """Parents and spouses left out of their act."""
    lost: float = 0.0
    """Whole acts."""


FAULTLESS = Faults()
TYPED = Faults(respelt=0.15, lost=0.03)
MISREAD = Faults(respelt=0.15, misread=0.25, omitted=0.04, lost=0.03)


def write_acts(
    people: Population, faults: Faults = FAULTLESS, godparents: bool = False, seed: int = 0
) -> Iterator[tuple[Act, tuple[Person, ...]]]:
    """Each act in order of date, with the true person behind each of its mentions."""
    clerk = _Clerk(people, faults, random.Random(seed))
    for number, event in enumerate(people.events, 1):
        if clerk.rng.random() < faults.lost:
            continue
        cast = clerk.cast(event, godparents)
        delay = 0 if event.type == "marriage" else clerk.rng.randrange(3)
        act = Act(
            id=f"a{number}",
            source="invented",
            origin="indexed",
            type=event.type,
            date=_date(event.day + delay),
            event_date=_date(event.day),
            place=people.parishes[event.parish],
            persons=tuple(clerk.mention(event, role, person) for role, person in cast),
        )
        yield act, tuple(person for _, person in cast)


def _date(day: int) -> PartialDate:
    when = date.fromordinal(day)
    return PartialDate(when.year, when.month, when.day)


@dataclass(frozen=True, slots=True)
class _Clerk:
    people: Population
    faults: Faults
    rng: random.Random

    def cast(self, event: Event, godparents: bool) -> list[tuple[Role, Person]]:
        principals: list[tuple[Role, Person, Person | None]]
        if event.type == "marriage" and event.partner:
            principals = [
                ("groom", event.person, event.former[0]),
                ("bride", event.partner, event.former[1]),
            ]
        else:
            principals = [("subject", event.person, event.partner)]
        cast = [(role, person) for role, person, _ in principals]
        for role, person, spouse in principals:
            kin = (None, None, spouse) if spouse else (person.father, person.mother, None)
            cast += [
                (held, relative)
                for held, relative in zip(_PARENTS[role], kin, strict=True)
                if relative and self.rng.random() >= self.faults.omitted
            ]
        if godparents and event.sponsors:
            cast += [("godfather", event.sponsors[0]), ("godmother", event.sponsors[1])]
        return cast

    def mention(self, event: Event, role: Role, person: Person) -> Mention:
        newborn = role == "subject" and event.type == "birth"
        in_full = newborn or self.rng.random() < self.faults.respelt
        dead = role != "subject" and person.dies < event.day
        grown = event.day - person.born > 18 * YEAR
        return Mention(
            role=role,
            given=" ".join(map(self._spell, person.names if in_full else (person.usual,))),
            surname=None if newborn else self._spell(self._surname(event, role, person)),
            sex=person.sex if role == "subject" else None,
            age=self._age(person) if role == "subject" and event.type == "death" else None,
            occupation=person.occupation if grown and not dead else None,
            deceased=True if dead else None,
        )

    def _surname(self, event: Event, role: Role, person: Person) -> str:
        customs = self.people.customs
        if person.sex == "F" and customs.wives_take_surname:
            return (_husband(event, role, person) or person).surname
        if person.alias:
            both = f"{person.surname} dit {person.alias}"
            varies = self.faults.respelt > 0
            return self.rng.choice((person.surname, both, person.alias)) if varies else both
        return customs.woman_surname(person.surname) if person.sex == "F" else person.surname

    def _age(self, person: Person) -> float:
        age = (person.dies - person.born) / YEAR
        if age < 2:
            return round(age, 2)
        if self.rng.random() < 3 * self.faults.respelt:
            age = max(1, age + self.rng.gauss(0, 0.3 + age / 25))
        return int(age)

    def _spell(self, name: str) -> str:
        rng = self.rng
        if rng.random() < self.faults.respelt:
            rules = [rule for rule in self.people.customs.spellings if rule[0] in name]
            if rules:
                old, new = rng.choice(rules)
                name = name.replace(old, new, 1)
        if rng.random() < self.faults.misread:
            for _ in range(rng.choice((1, 1, 2))):
                at = rng.randrange(len(name))
                wrong = _LOOKALIKES.get(name[at], "") if rng.random() < 0.8 else ""
                name = name[:at] + wrong + name[at + 1 :] or name
        return name


def _husband(event: Event, role: Role, woman: Person) -> Person | None:
    """The man under whose surname an English clerk writes this woman."""
    if role == "bride":
        return event.former[1]
    if role == "subject":
        return event.partner
    if role in ("spouse", "groom_former_spouse"):
        return event.person
    if role == "godmother":
        return None
    child = event.partner if role == "bride_mother" else event.person
    return child.father if child else woman
