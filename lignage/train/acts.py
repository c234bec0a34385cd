"""Invented acts, in the formulas of parish and civil registers from 1650 to 1940."""

import random
import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from lignage.extract.understanding.labels import Label
from lignage.standardize.calendars import to_republican
from lignage.standardize.numbers import spellings
from lignage.thesaurus.languages import languages
from lignage.train.cast import Cast, Names, places
from lignage.train.grammar import Node, Rule, Style, grammar
from lignage.train.habits import with_habits
from lignage.train.labelled import Labelled, mark_first_word

_SEXES = {"father": "M", "godfather": "M", "groom": "M", "officiant": "M"}
_SEXES |= {"mother": "F", "godmother": "F", "bride": "F"}
_STRANGERS = ("witness", "declarant", "other", "godfather", "godmother", "twin")
_STREETS = ("rue",) * 12 + ("boulevard", "avenue", "place", "quai", "passage", "impasse", "cité")
_ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII", "XIV"]
_REPUBLIC = (date(1793, 10, 6), date(1805, 12, 31))
_ERAS = (" de la République", " de la République française", " de la République une et indivisible")
_MARGINS = {
    "birth": ("B", "B.", "Bapt.", "Baptême de", "Naissance de", "N°"),
    "marriage": ("M", "M.", "Mariage de", "N°"),
    "death": ("S", "S.", "Sép.", "Sépulture de", "Décès de", "N°"),
}


class InventedAct(NamedTuple):
    text: str
    """On one line."""
    margin: str
    """The act's label in the margin, such as `B. 12 Marie Roy`."""
    type: str
    language: str
    date: date
    labels: list[Label]
    """For each character of `text`."""


@dataclass(frozen=True)
class _Person:
    role: str
    sex: str
    given: str
    surname: str


class _Scope(NamedTuple):
    person: _Person
    principal: _Person
    """Whose father, mother or spouse the next one named is."""
    occasion: str = "other"
    field: str = "none"


def invent_act(
    rng: random.Random, names: Names | None = None, language: str | None = None
) -> InventedAct:
    """One act. `names`, from `Names.read(folder)`, widens the thesaurus's names."""
    styles = [style for style in grammar().styles if language in (None, style.language)]
    (style,) = rng.choices(styles, [style.weight for style in styles])
    return _Clerk(rng, style, names or Names()).act()


def invent_signatures(rng: random.Random, names: Names | None = None) -> Labelled:
    """What stands between two acts: signatures, numbers, the footnotes of a form."""
    clerk = _Clerk(rng, rng.choice([s for s in grammar().styles if s.language == "fr"]), names)
    return clerk.write(grammar().rules["junk"], "")


class _Clerk:
    def __init__(self, rng: random.Random, style: Style, names: Names | None) -> None:
        self.rng, self.style = rng, style
        self.cast = Cast(rng, names or Names(), style.language, style.region)
        self.words = languages()[style.language]
        year = rng.randint(style.first_year, style.last_year)
        self.today = date(year, 1, 1) + timedelta(rng.randrange(365))
        self.digits = rng.random() < (0.3 if year < 1790 or style.language != "fr" else 0.05)
        civil = style.first_year >= 1793
        self.surname_first = rng.random() < (0.22 if civil and style.last_year < 1940 else 0.02)
        self.capitals = rng.random() < (0.8 if style.first_year >= 1900 else 0.05)
        self.most_names = 4 if year > 1880 else 2
        self.persons: dict[tuple[str, str], _Person] = {}
        self.dates = {"act": self.today, "event": self.today - timedelta(rng.randrange(4))}
        self.subject = self._person("subject", None)
        self.out = Labelled()

    def act(self) -> InventedAct:
        written = self.write(self.style.rule, self.style.type)
        mark_first_word(written, 0, opening="yes")
        style = self.style
        margin = self._margin() if style.type in _MARGINS else ""
        return InventedAct(
            written.text, margin, style.type, style.language, self.today, written.labels
        )

    def write(self, rule: Rule, kind: str) -> Labelled:
        self.plain = Label(kind=kind)
        self._rule(rule, _Scope(self.subject, self.subject))
        return with_habits(self.out, self.rng, self.today.year, self.style.language)

    def _margin(self) -> str:
        roles = ("groom", "bride") if self.style.type == "marriage" else ("subject",)
        persons = [self._person(role, None) for role in roles]
        label = [self.rng.choice(_MARGINS[self.style.type]), str(self.rng.randint(1, 150))]
        if label[0].endswith("de"):
            label.reverse()
        return " ".join([*label, " et ".join(f"{p.given} {p.surname}" for p in persons)])

    def _person(self, role: str, principal: _Person | None) -> _Person:
        relative = role in ("father", "mother", "spouse", "former")
        key = (role, principal.role if principal and relative else "")
        if key not in self.persons or role in _STRANGERS:
            sex = _SEXES.get(role) or self.rng.choice("MF" if role == "subject" else "MMMMMF")
            if principal and role in ("spouse", "former"):
                sex = "F" if principal.sex == "M" else "M"
            surname = self.cast.surname() + self.cast.alias(sex)
            if principal and role == "father":
                surname = principal.surname
            most = self.most_names if role in ("subject", "groom", "bride") else 1
            given = self.cast.given(sex, most + (self.rng.random() < self.most_names / 12))
            self.persons[key] = _Person("subject" if role == "twin" else role, sex, given, surname)
        return self.persons[key]

    def _rule(self, rule: Rule, scope: _Scope) -> None:
        self._nodes(self.rng.choices(rule.wordings, rule.weights)[0], scope)

    def _nodes(self, nodes: tuple[Node, ...], scope: _Scope) -> None:
        rng, female = self.rng, scope.person.sex == "F"
        for kind, value, branches in nodes:
            if kind == "text":
                self._say(value[0], scope.field, scope)
            elif kind == "call":
                self._call(value, scope)
            elif kind == "slot":
                self._slot(value[0], scope)
            elif kind == "«":
                self._nodes(branches[0], scope._replace(field=value[0]))
            elif kind == "(":
                self._nodes(branches[female], scope)
            elif kind == "[":
                if rng.random() * 100 < (int(value[-female]) if value else 50):
                    self._nodes(branches[0], scope)
            else:
                for branch in rng.sample(branches, len(branches) if value else 1):
                    self._nodes(branch, scope)
                    self._say(" " * len(value), "none", scope)

    def _call(self, call: tuple[str, ...], scope: _Scope) -> None:
        rule, roles, occasion = call
        if roles:
            person = self._person(self.rng.choice(roles.split("|")), scope.principal)
            principal = person if person.role in ("groom", "bride") else scope.principal
            scope = scope._replace(person=person, principal=principal)
        if occasion:
            scope = scope._replace(occasion=occasion)
        self._rule(grammar().rules[rule], scope)

    def _say(self, text: str, field: str, scope: _Scope) -> None:
        if not text:
            return
        label = self.plain
        if field in ("given", "surname"):
            label = label._replace(
                field=field, role=scope.person.role, sex=scope.person.sex, start="no"
            )
        elif field in ("age", "occupation", "kinship", "deceased"):
            label = label._replace(field=field, role=scope.person.role)
        elif field != "none":
            role = scope.person.role if scope.occasion in ("born", "died", "lives") else ""
            label = label._replace(field=field, role=role, occasion=scope.occasion)
        self.out.add(text, label)

    def _slot(self, slot: str, scope: _Scope) -> None:
        person = scope.person
        if slot == "more":
            self._say(" " + self.cast.given(person.sex, 1), "given", scope)
            return
        if slot in ("again", "signature"):
            person = self._person("other", None) if slot == "signature" else person
            given = person.given[0] if slot == "signature" and self.rng.random() < 0.5 else None
            person = _Person("other", person.sex, given or person.given, person.surname)
        if slot in ("name", "again", "signature", "given", "surname"):
            surname = person.surname.upper() if self.capitals else person.surname
            parts = [("given", self._declined(person.given)), ("surname", surname)]
            if slot in ("given", "surname"):
                parts = [part for part in parts if part[0] == slot]
            elif self.surname_first and self.rng.random() < 0.85:
                parts = [("surname", surname + "," * (self.rng.random() < 0.15)), parts[0]]
            elif person.role in ("officiant", "other", "witness") and self.rng.random() < 0.06:
                del parts[0]
            begun = len(self.out.text)
            for field, words in parts:
                self._say(f" {words}", field, scope._replace(person=person))
            if slot != "surname" or self.style.language == "fr":
                mark_first_word(self.out, begun, start="yes")
            return
        fields = {"nth": "day", "hamlet": "town", "occupations": "occupation", "count": "none"}
        named = fields.get(slot, slot) if scope.field == "none" else scope.field
        value = self._value(slot, scope)
        self._say(value, named, scope)
        if slot == "year" and self._is_republican(scope.occasion) and self.rng.random() < 0.6:
            self._say(self.rng.choice(_ERAS), "none", scope)

    def _is_republican(self, occasion: str) -> bool:
        civil = self.style.language == "fr" and self.style.first_year > 1790
        return civil and _REPUBLIC[0] < self.dates[occasion] < _REPUBLIC[1]

    def _declined(self, given: str) -> str:
        if self.style.language != "la" or self.rng.random() < 0.4:
            return given
        return re.sub(r"a\b", self.rng.choice(("ae", "am")), re.sub(r"us\b", "i", given))

    def _value(self, slot: str, scope: _Scope) -> str:
        rng, cast = self.rng, self.cast
        match slot:
            case "day" | "nth" | "month" | "year":
                return self._date_part(slot, scope.occasion)
            case "age":
                return self._age(scope.occasion == "young")
            case "occupation":
                return cast.occupation(scope.person.sex)
            case "occupations":
                return re.sub(r"^(\S+[^sx\s])\b(?!\S)", r"\1s", cast.occupation("M"))
            case "town" | "hamlet" | "street":
                return {"town": cast.town, "hamlet": cast.hamlet, "street": cast.street}[slot]()
            case "department" | "country":
                return rng.choice(places(slot)).replace("-", rng.choice("- "))
            case "street_type":
                return rng.choice(_STREETS)
            case "number":
                return str(rng.randint(1, 180)) + " bis" * (rng.random() < 0.06)
            case "hour":
                return self._number(rng.randint(1, 18 if self.today.year > 1912 else 11))
            case "minute":
                return self._number(5 * rng.randint(1, 11))
        return str(rng.randint(1, 99))

    def _number(self, number: int, ordinal: bool = False) -> str:
        rng, language = self.rng, self.style.language
        if self.digits and rng.random() < 0.8:
            english = {1: "st", 2: "nd", 3: "rd"}.get(number % 10 * (number // 10 != 1), "th")
            french = "er" if number == 1 else rng.choice(("e", "^e", "ème"))
            ending = {"fr": french, "en": english}.get(language, "")
            return f"{number}{ending * ordinal}"
        forms = spellings(language, ordinal)[number]
        if language == "fr":
            forms = [form for form in forms if not re.search(r"\S (premi|second)", form)]
            rare = "ung|unze|huict|treze|vint|tante|nonante|une|vingts|second|première|neuf.?i"
            usual = [form for form in forms if not re.search(rare, form)]
            forms = usual if usual and rng.random() < 0.94 else forms
        return "premier" if ordinal and forms[0] == "premier" else rng.choice(forms)

    def _date_part(self, part: str, occasion: str) -> str:
        rng, french = self.rng, self.style.language == "fr"
        if occasion not in self.dates or (occasion not in ("act", "event") and rng.random() < 0.3):
            self.dates[occasion] = self.today - timedelta(rng.randrange(15000))
        when = self.dates[occasion]
        republican = self._is_republican(occasion)
        year, month, day = to_republican(when) if republican else (when.year, when.month, when.day)
        if part == "month":
            forms = self.words["dates"]["republican_months" if republican else "months"][str(month)]
            return str(rng.choice(forms) if rng.random() < 0.05 + 0.3 * self.digits else forms[0])
        if part != "year":
            return self._number(day, part == "nth" or (french and day == 1))
        if republican:
            number = rng.choice((_ROMAN[year - 1], self._number(year), self._number(year, True)))
            return "an " * (not re.search(r"an\W*$", self.out.text.lower())) + number
        if self.digits or rng.random() < 0.02:
            return str(year)
        heads = self.words["numbers"]["centuries"][str(year // 100 * 100)]
        head = rng.choice(heads) if rng.random() < 0.15 else heads[0]
        head += " and" * (self.style.language == "en" and year % 100 > 0)
        return (
            f"{head} {self._number(year % 100, self.style.language == 'la')}"
            if year % 100
            else head
        )

    def _age(self, young: bool) -> str:
        rng, units = self.rng, self.words["ages"]["units"]
        if not young and rng.random() < 0.95:
            return f"{self._number(rng.randint(17, 89))} {units['year'][0]}"
        first = rng.randrange(4)
        names = ("year", "month", "week", "day")[first : first + rng.choice((1, 1, 1, 2))]
        age = " ".join(f"{self._number(rng.randint(1, 15))} {units[name][0]}" for name in names)
        return age + " et demi" * (self.style.language == "fr" and rng.random() < 0.15)
