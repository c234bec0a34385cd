"""An invented population whose every birth, marriage and death is known.

    people = invent_population(parishes=1, couples=6)
    for act, persons in write_acts(people):  # lignage.demo.clerks
        ...

It has what makes linkage hard: homonyms, dead children's names given again, twins, remarriage,
moves between parishes, and people who come and go. The same arguments give the same population.
"""

import math
import random
from dataclasses import dataclass, field
from datetime import date

from lignage.demo.customs import Customs, customs_of
from lignage.records.act import ActType, Sex

YEAR = 365.25
INFANT_MORTALITY = 0.16
CHILD_MORTALITY = 0.11
TWINS = 0.012
BOYS = 0.512
PREGNANCY = 280


@dataclass(slots=True, eq=False, repr=False)
class Person:
    """Days are ordinals, as `date.fromordinal` takes them."""

    number: int
    sex: Sex
    names: tuple[str, ...]
    usual: str
    surname: str
    alias: str | None
    born: int
    dies: int
    """Perhaps after the registers end, or after leaving the country."""
    parish: int
    occupation: str | None
    father: "Person | None" = None
    mother: "Person | None" = None
    spouse: "Person | None" = None
    """The latest."""
    children: tuple["Person", ...] = ()
    """Kept for mothers."""
    gone: bool = False


@dataclass(frozen=True, slots=True)
class Event:
    type: ActType
    day: int
    parish: int
    person: Person
    """The child, the groom or the dead."""
    partner: Person | None = None
    """The bride, or the last spouse of the dead."""
    former: tuple[Person | None, Person | None] = (None, None)
    """The late spouses of the groom and the bride."""
    sponsors: tuple[Person, ...] = ()
    """Godfather and godmother."""


@dataclass(frozen=True, slots=True)
class Population:
    customs: Customs
    parishes: list[str]
    persons: list[Person] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    """In order of date."""


def invent_population(
    parishes: int = 1,
    couples: int = 100,
    years: tuple[int, int] = (1820, 1910),
    country: str = "quebec",
    seed: int = 0,
) -> Population:
    """Simulate parishes that each start with `couples` founding couples.

    A parish of 100 couples leaves about 60 acts a year. `country` is a table of customs.toml.
    """
    customs = customs_of(country)
    people = Population(customs, [customs.parish_name(rank) for rank in range(parishes)])
    world = _World(people, couples, random.Random(seed))
    world.found(date(years[0], 1, 1).toordinal())
    for year in range(years[0], years[1] + 1):
        world.live(date(year, 1, 1).toordinal(), date(year + 1, 1, 1).toordinal())
    people.events.sort(key=lambda event: event.day)
    return people


class _World:
    def __init__(self, people: Population, couples: int, rng: random.Random) -> None:
        self.people, self.couples, self.rng = people, couples, rng
        self.living: list[list[Person]] = [[] for _ in people.parishes]
        self.due: dict[Person, int] = {}
        """Each wife's next confinement."""

    def found(self, today: int) -> None:
        rng = self.rng
        for parish in range(len(self.living)):
            stock = [self._surname() for _ in range(max(8, self.couples // 2))]
            for _ in range(self.couples):
                age = rng.uniform(21, 42)
                husband = self._adult("M", age + rng.uniform(0, 6), today, parish, stock)
                wife = self._adult("F", age, today, parish, stock)
                husband.spouse, wife.spouse = wife, husband
                self.due[wife] = today + rng.randrange(800)

    def live(self, start: int, end: int) -> None:
        for parish in range(len(self.living)):
            self._marry(parish, start, end)
        everyone = self.living
        self.living = [[] for _ in everyone]
        for residents in everyone:
            adults = [one for one in residents if one.born < start - 16 * YEAR and one.dies > end]
            for person in residents:
                if self.due.get(person, end) < end:
                    self._give_birth(person, end, adults)
        for residents in everyone:
            for person in residents:
                self._settle(person, end)

    def _settle(self, person: Person, end: int) -> None:
        if person.gone:
            return
        if person.dies < end:
            self.due.pop(person, None)
            death = Event("death", person.dies, person.parish, person, person.spouse)
            self.people.events.append(death)
        else:
            self.living[person.parish].append(person)

    def _marry(self, parish: int, start: int, end: int) -> None:
        rng, residents = self.rng, self.living[parish]
        crowded = len(residents) > 8 * self.couples
        for groom in [one for one in residents if one.sex == "M" and _free(one, start, end, 21)]:
            if rng.random() > (0.4 if groom.spouse else 0.16):
                continue
            day = rng.randrange(start, end)
            home = self._neighbour(parish) if rng.random() < 0.25 else parish
            bride = self._bride(groom, home, start, end)
            if bride is None:
                continue
            former = (groom.spouse, bride.spouse)
            self.people.events.append(Event("marriage", day, home, groom, bride, former))
            groom.spouse, bride.spouse = bride, groom
            bride.parish = groom.parish = parish
            if crowded and not any(former) and rng.random() < 0.65:
                groom.gone = bride.gone = True
            else:
                self.due[bride] = day + PREGNANCY + int(rng.expovariate(1 / 170))

    def _bride(self, groom: Person, parish: int, start: int, end: int) -> Person | None:
        rng, residents = self.rng, self.living[parish]
        for one in rng.choices(residents, k=min(2 * len(residents), 100)):
            if (
                one.sex == "F"
                and -5 * YEAR < one.born - groom.born < (22 if groom.spouse else 11) * YEAR
                and _free(one, start, end, 17)
                and (one.father is None or one.father is not groom.father)
                and (one.mother is None or one.mother is not groom.mother)
                and one.father is not groom
            ):
                return one
        if rng.random() > 0.4:
            return None
        bride = self._adult("F", rng.uniform(18, 28), start, parish)
        bride.dies = max(bride.dies, end + 1)
        bride.father = self._stranger("M", bride, (bride.surname, bride.alias))
        bride.mother = self._stranger("F", bride, self._surname())
        bride.father.spouse, bride.mother.spouse = bride.mother, bride.father
        return bride

    def _give_birth(self, mother: Person, end: int, adults: list[Person]) -> None:
        rng, father, day = self.rng, mother.spouse, self.due.pop(mother)
        if father is None or day > min(mother.dies, father.dies + 270, mother.born + 44 * YEAR):
            return
        if rng.random() < 0.03 and father.dies > end:
            moved = self._neighbour(mother.parish)
            for one in (father, mother, *(c for c in mother.children if c.spouse is None)):
                one.parish = moved
        for _ in range(2 if rng.random() < TWINS else 1):
            sex: Sex = "M" if rng.random() < BOYS else "F"
            usual = self._usual_name(sex, mother, day)
            child = self._person(sex, usual, (father.surname, father.alias), day, mother.parish)
            child.father, child.mother = father, mother
            mother.children += (child,)
            birth = Event(
                "birth", day, mother.parish, child, sponsors=self._sponsors(child, adults)
            )
            self.people.events.append(birth)
            self._settle(child, end)
        if rng.random() > 0.04:
            self.due[mother] = max(end, day + 340 + int(rng.gammavariate(2, 230)))

    def _sponsors(self, child: Person, adults: list[Person]) -> tuple[Person, ...]:
        near = self.rng.sample(adults, min(len(adults), 6))
        chosen = {one.sex: one for one in near if one not in (child.father, child.mother)}
        return (chosen["M"], chosen["F"]) if len(chosen) == 2 else ()

    def _usual_name(self, sex: Sex, mother: Person, day: int) -> str:
        siblings = [child for child in mother.children if child.sex == sex]
        taken = {child.usual for child in siblings if child.dies >= day}
        freed = [child.usual for child in siblings if child.usual not in taken]
        if freed and self.rng.random() < 0.35:
            return freed[-1]
        draws = (self.people.customs.given[sex].draw(self.rng) for _ in range(20))
        return next((name for name in draws if name not in taken), mother.usual)

    def _person(
        self, sex: Sex, usual: str, family: tuple[str, str | None], born: int, parish: int
    ) -> Person:
        rng, customs = self.rng, self.people.customs
        names = [usual]
        if rng.random() < (0.35 if customs.first_names else 0.1):
            names.insert(rng.randrange(2), customs.given[sex].draw(rng))
        if customs.first_names and rng.random() < 0.6:
            names.insert(0, customs.first_names[sex])
        person = Person(
            len(self.people.persons),
            sex,
            tuple(dict.fromkeys(names)),
            usual,
            *family,
            born=born,
            dies=born + int(self._life_span() * YEAR),
            parish=parish,
            occupation=customs.occupations.draw(rng) if sex == "M" else None,
        )
        self.people.persons.append(person)
        return person

    def _adult(
        self,
        sex: Sex,
        age: float,
        today: int,
        parish: int,
        stock: list[tuple[str, str | None]] | None = None,
    ) -> Person:
        family = self.rng.choice(stock) if stock else self._surname()
        usual = self.people.customs.given[sex].draw(self.rng)
        person = self._person(sex, usual, family, today - int(age * YEAR), parish)
        while person.dies <= today:
            person.dies = person.born + int(self._life_span() * YEAR)
        self.living[parish].append(person)
        return person

    def _stranger(self, sex: Sex, child: Person, family: tuple[str, str | None]) -> Person:
        """A parent who lives outside these parishes."""
        born = child.born - int(self.rng.uniform(22, 40) * YEAR)
        person = self._person(sex, self.people.customs.given[sex].draw(self.rng), family, born, 0)
        person.dies, person.gone = child.born + int(self.rng.uniform(1, 50) * YEAR), True
        return person

    def _surname(self) -> tuple[str, str | None]:
        rng, customs = self.rng, self.people.customs
        alias = rng.choice(customs.aliases) if customs.aliases and rng.random() < 0.08 else None
        return customs.surnames.draw(rng), alias

    def _life_span(self) -> float:
        rng = self.rng
        luck = rng.random()
        if luck < INFANT_MORTALITY:
            return rng.random() ** 2
        if luck < INFANT_MORTALITY + CHILD_MORTALITY:
            return 1 + 14 * math.pow(rng.random(), 2.5)
        if luck < 0.45:
            return rng.uniform(15, 60)
        # Gompertz's law, from the age of 15.
        return min(103, 15 + math.log1p(rng.expovariate(1) * 250) / 0.09)

    def _neighbour(self, parish: int) -> int:
        step = self.rng.choice((-1, 1)) * (1 + int(self.rng.expovariate(0.5)))
        return (parish + step) % len(self.living)


def _free(person: Person, start: int, end: int, youngest: int) -> bool:
    """Whether the person may marry during this year."""
    return (
        start - 58 * YEAR < person.born < start - youngest * YEAR
        and person.dies > end
        and not person.gone
        and (person.spouse is None or person.spouse.dies < start - PREGNANCY)
    )
