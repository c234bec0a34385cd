"""Give each person what the act says of them."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Any, cast

from rapidfuzz.distance import Levenshtein

from lignage.extract.understanding import cues
from lignage.extract.understanding.dating import DatePhrase, read_date
from lignage.extract.understanding.moulds import SEXES, Cast
from lignage.extract.understanding.pieces import Name, Piece
from lignage.extract.understanding.tagger import Tagged
from lignage.records.act import Mention, Role, Span
from lignage.records.date import PartialDate
from lignage.standardize.ages import parse_age
from lignage.standardize.splitting import split_name
from lignage.thesaurus.folding import squeeze
from lignage.thesaurus.languages import word_set

_PLACES = {
    "lives": {"town": "residence", "department": "residence_department"}
    | {"country": "residence_country", "number": "street_number"}
    | {"street_type": "street_type", "street": "street"},
    "born": {"town": "birth_place", "department": "birth_department", "country": "birth_country"},
    "died": {"town": "death_place", "department": "death_department", "country": "death_country"},
}
_DATES = {"born": "birth_date", "died": "death_date"}
_COLUMNS = ("given", "surname", "age", "occupation", "residence", "deceased")
_PRESENT = ("godfather", "godmother", "witness", "declarant", "officiant", "groom", "bride")
_FARTHER = 0.5
"""How much less likely a person is to be meant for each name that comes between."""


@dataclass(slots=True)
class Person:
    cast: Cast
    role: str
    facts: dict[str, Any] = field(default_factory=dict)
    spans: dict[str, Span] = field(default_factory=dict)

    legible: dict[str, float] = field(default_factory=dict)
    """For each part of a name that the recogniser read, how sure it was."""

    def note(self, key: str, value: object, span: Span | None = None) -> None:
        """What is said first stands."""
        if value is not None and value != "" and key not in self.facts:
            self.facts[key] = value
            if span:
                self.spans[key] = span

    def form(self, key: str) -> str:
        return squeeze(self.facts.get(key, ""))


def tidy(text: str) -> str:
    """Without the stars and strokes that fill out a line."""
    return " ".join(re.sub(r"[*_=/]|\(\d+\)|(?<= )[-¬]+(?= )", " ", text).split()).strip(" ,;:-¬")


def gather(
    tagged: Tagged,
    casts: list[Cast],
    pieces: list[Piece],
    dates: list[DatePhrase],
    today: PartialDate | None,
    kind: str,
) -> list[Person]:
    """Everyone named, strangers and repeated names included, with what is said of each."""
    persons = [Person(_beside_namesake(tagged, one, casts, kind), one.role) for one in casts]
    for person in persons:
        for piece in filter(None, (person.cast.name.given, person.cast.name.surname)):
            person.note(piece.field, tidy(piece.text(tagged)), piece.span(tagged))
    for piece in pieces:
        key, value = _fact(tagged, piece)
        for person in _owners(tagged, persons, piece, key) if key else ():
            if (
                key == "residence"
                and key in person.facts
                and piece.span(tagged)[0] - person.spans[key][1] < 25
            ):
                person.note("residence_commune", value, piece.span(tagged))
            person.note(key, value, piece.span(tagged))
    for phrase in dates:
        if phrase.occasion in _DATES and (dated := read_date(tagged, phrase, today)):
            key = _DATES[phrase.occasion]
            for person in _owners(tagged, persons, Piece("", phrase.first, phrase.last), key):
                person.note(key, dated.date.iso(), dated.span)
    _note_states(tagged, persons, kind)
    return persons


def _beside_namesake(tagged: Tagged, one: Cast, casts: list[Cast], kind: str) -> Cast:
    """A child's surname shows where the father's starts, and the other way round."""
    name, pair = one.name, {"father", one.side}
    other = next((c for c in casts if c.side == one.side and {c.role, one.role} == pair), None)
    if other is None and one.role == "subject" and name.surname is None and kind == "death":
        return _with_surname(tagged, one)
    if other is None or other.name.surname is None:
        return one
    theirs = squeeze(other.name.surname.text(tagged))

    def apart(piece: Piece | None) -> float:
        return Levenshtein.normalized_distance(squeeze(piece.text(tagged)) if piece else "", theirs)

    if apart(name.surname) <= 0.3 or (name.surname and name.chance > other.name.chance):
        return one
    for cut in range(name.first + 1, name.last):
        head, tail = (name.first, cut), (cut, name.last)
        for given, surname in ((head, tail), (tail, head)):
            if apart(found := Piece("surname", *surname)) <= 0.2:
                chance = max(name.chance, other.name.chance)
                mended = replace(name, given=Piece("given", *given), surname=found, chance=chance)
                return replace(one, name=mended)
    return one


def _with_surname(tagged: Tagged, one: Cast) -> Cast:
    """Someone buried without a father's name beside theirs has a surname of their own."""
    first, last = one.name.first, one.name.last
    given, surname = split_name(tagged.text(first, last))
    cuts = (cut for cut in range(first + 1, last) if surname and tagged.text(first, cut) == given)
    if cut := next(cuts, None):
        parts = {"given": Piece("given", first, cut), "surname": Piece("surname", cut, last)}
        return replace(one, name=Name(first, last, **parts, chance=one.name.chance))
    return one


def _fact(tagged: Tagged, piece: Piece) -> tuple[str, object]:
    if piece.field not in ("age", "deceased", "occupation", "kinship", *_PLACES["lives"]):
        return "", None
    text = tidy(piece.text(tagged))
    if piece.field == "age":
        return "age", parse_age(text, misread=True)
    if piece.field == "deceased":
        return "deceased", True
    if piece.field in ("occupation", "kinship"):
        return piece.field, text
    occasions = tagged.mean("occasion", piece.first, piece.last)
    return _PLACES.get(max(occasions, key=occasions.__getitem__), {}).get(piece.field, ""), text


def _owners(tagged: Tagged, persons: list[Person], piece: Piece, key: str) -> list[Person]:
    roles = tagged.mean("role", piece.first, piece.last)
    before = [person for person in persons if person.cast.name.last <= piece.first]
    after = persons[len(before) :]
    # `feu` comes before the name; nearly all else follows it.
    leads = bool(after) and after[0].cast.name.first - piece.last <= (2 if key == "deceased" else 0)
    odds = [
        ((roles[person.role] + 0.02) * _FARTHER**far, [person])
        for far, person in enumerate(reversed(before[-6:]))
    ]
    pair = before[-2:]
    if key == "deceased" and leads:
        close = after[0].cast.name.first == piece.last and not tagged.gap(piece.last).strip()
        odds.append(((roles[after[0].role] + 0.02) * (2 if close else 0.7), after[:1]))
        pair = after[:2] if close and after[0].role == "father" else pair
    elif pair and pair[-1].role in ("witness", "declarant"):
        pair = [person for person in before if person.role == pair[-1].role]
    if len({person.role for person in pair} - {"father", "mother"}) > 1:
        pair = pair[-1:]
    odds.append((roles["shared"], pair))
    return max(odds, key=lambda odd: odd[0])[1]


def _note_states(tagged: Tagged, persons: list[Person], kind: str) -> None:
    ends = [person.cast.name.first for person in persons[1:]] + [len(tagged.words)]
    for at, (person, end) in enumerate(zip(persons, ends, strict=False)):
        name = person.cast.name
        if (
            squeeze(tagged.text(name.first - 1, name.first)) in word_set("names", "deceased")
            and tagged.gap(name.first) == " "
        ):
            person.note("deceased", True)
        principal = next((p for p in persons if p.role == person.cast.side), None)
        if person.role in ("spouse", "former"):
            start = max(persons[at - 1].cast.name.last if at else 0, name.first - 7)
            for state in cues.exactly("states", cues.said(tagged.words[start : name.first])):
                if state == "widowed":
                    person.note("deceased", True)
                if principal and state in ("widowed", "divorced"):
                    principal.note("marital_status", state)
        elif person.role in ("father", "mother", "subject", "groom", "bride"):
            states = cues.exactly(
                "states", cues.said(tagged.words[name.last : min(end, name.last + 45)])
            )
            if "single" in states and principal:
                # At a birth it is the mother who is said to be single.
                (person if kind == "birth" else principal).note("marital_status", "single")
            if "alive" in states and person is not principal:
                person.note("deceased", False)


def _alike(one: Person, other: Person, tolerance: float) -> bool:
    if not (one.form("surname") and other.form("surname")):
        return False
    return all(
        Levenshtein.normalized_distance(one.form(key), other.form(key)) <= tolerance
        for key in ("given", "surname")
    )


def merge(persons: list[Person], kind: str, tolerance: float) -> list[Person]:
    """Each person once. A father who is named again as a witness or a declarant is the father."""
    family = [person for person in persons if person.role in ("father", "mother", "spouse")]
    kept: list[Person] = []
    for person in persons:
        if person.role in ("witness", "declarant"):
            kin = cues.exactly("kin", person.form("kinship"))
            same = [
                one
                for one in family
                if _alike(person, one, tolerance) and not one.facts.get("deceased")
            ]
            if same and (kin or "kinship" not in person.facts):
                for key, value in person.facts.items():
                    if key != "kinship":
                        same[0].note(key, value, person.spans.get(key))
                same[0].note("also", person.role)
                same[0].note("deceased", False)
                continue
            # One who has been named already is named again as signing, with nothing more said.
            if person.facts.keys() <= {"given", "surname"} and any(
                _alike(person, one, tolerance) for one in kept if one.role == person.role
            ):
                continue
            if kind != "marriage" and kin and all(one.role != kin[0] for one in persons):
                person.note("also", person.role)
                person.role = kin[0]
        if person.role != "other" and (
            person.form("given") or person.form("surname") or person.role not in _PRESENT
        ):
            kept.append(person)
    return kept


def as_mention(tagged: Tagged, person: Person, sureness: float) -> Mention:
    role, name = person.role, person.cast.name
    if person.cast.side != "subject" and role in ("father", "mother", "former"):
        role = f"{person.cast.side}_{role.replace('former', 'former_spouse')}"
    if person.role in _PRESENT:
        person.facts["deceased"] = False
    if person.role == "subject":
        person.facts.pop("deceased", None)
    sureness *= math.exp(min(person.legible.values(), default=1.0) - 1)
    told = name.given or name.surname
    sexes = tagged.mean("sex", told.first, told.last) if told else {}
    return Mention(
        cast(Role, role),
        sex=cast(Any, SEXES.get(person.role) or next((s for s in sexes if sexes[s] > 0.8), None)),
        details={key: value for key, value in person.facts.items() if key not in _COLUMNS},
        spans=person.spans,
        confidence=round(min(person.cast.chance * name.chance * sureness, 0.999), 3),
        **{key: person.facts.get(key) for key in _COLUMNS},
    )
