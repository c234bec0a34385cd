"""An invented act in the words of a Quebec priest."""

from collections.abc import Mapping
from datetime import date

from lignage.records.act import Act, Mention
from lignage.records.date import PartialDate
from lignage.standardize.numbers import spellings

_MONTHS = "janvier février mars avril mai juin juillet août septembre octobre novembre décembre"
_DAYS_AGO = ("ce jour", "la veille", "l'avant-veille")
_LETTERS = {"birth": "B.", "marriage": "M.", "death": "S."}

_Cast = Mapping[str, Mention]


def act_text(act: Act) -> str:
    cast: _Cast = {person.role: person for person in act.persons}
    day = _day(act.date)
    ago = _DAYS_AGO[(day - _day(act.event_date)).days]
    opening = (
        f"Le {'premier' if day.day == 1 else _number(day.day)} {_MONTHS.split()[day.month - 1]} "
        f"mil {_number(day.year // 100 - 10)} cent"
        + (f" {_number(day.year % 100)}" if day.year % 100 else "")
    )
    if act.type == "marriage":
        return f"{opening}, {_marriage(cast)}"
    return f"{opening}, {(_baptism if act.type == 'birth' else _burial)(cast, ago)}"


def margin_text(act: Act, number: int) -> str:
    father = next((person for person in act.persons if person.role == "father"), act.persons[0])
    surname = (act.persons[0].surname or father.surname or "").partition(" dit ")[0]
    return f"{_LETTERS[act.type or '']} {number} {act.persons[0].given} {surname}"


def _baptism(cast: _Cast, ago: str) -> str:
    child = cast["subject"]
    text = (
        f"nous prêtre soussigné avons baptisé {child.given}, né{_e(child)} {ago} du légitime "
        f"mariage de {_named(cast['father'])} et de {_named(cast['mother'])}, de cette paroisse."
    )
    if "godfather" not in cast:
        return f"{text} Le père n'a su signer."
    return (
        f"{text} Le parrain a été {_named(cast['godfather'])} et la marraine "
        f"{_named(cast['godmother'])}, qui n'ont su signer."
    )


def _marriage(cast: _Cast) -> str:
    groom, bride = (_party(cast, role) for role in ("groom", "bride"))
    return (
        f"après la publication de trois bans de mariage entre {groom}, de cette paroisse, d'une "
        f"part, et {bride}, aussi de cette paroisse, d'autre part, ne s'étant découvert aucun "
        "empêchement, nous prêtre soussigné avons reçu leur mutuel consentement et leur avons "
        "donné la bénédiction nuptiale. Les époux n'ont su signer."
    )


def _party(cast: _Cast, role: str) -> str:
    if former := cast.get(f"{role}_former_spouse"):
        widowed = "veuf" if role == "groom" else "veuve"
        return f"{_named(cast[role])}, {widowed} de {former.given} {former.surname}"
    child = "fils majeur" if role == "groom" else "fille"
    return _named(cast[role]) + _parents(cast, f"{role}_", child)


def _burial(cast: _Cast, ago: str) -> str:
    dead = cast["subject"]
    days = round((dead.age or 0) * 365)
    count, unit = next(
        (days // length, unit)
        for length, unit in ((365, "ans"), (30, "mois"), (1, "jours"))
        if days >= 2 * length or length == 1
    )
    kin = _parents(cast, "", "fille" if dead.sex == "F" else "fils")
    if spouse := cast.get("spouse"):
        kin = f", {'épouse' if dead.sex == 'F' else 'époux'} de {_named(spouse)}"
    return (
        "nous prêtre soussigné avons inhumé dans le cimetière de cette paroisse le corps de "
        f"{_named(dead)}, décédé{_e(dead)} {ago}, âgé{_e(dead)} de {_number(max(count, 2))} "
        f"{unit}{kin}. Les témoins n'ont su signer."
    )


def _parents(cast: _Cast, prefix: str, child: str) -> str:
    named = [_named(cast[role]) for role in (f"{prefix}father", f"{prefix}mother") if role in cast]
    return f", {child} de {' et de '.join(named)}" if named else ""


def _named(person: Mention) -> str:
    name = f"{'feu ' if person.deceased else ''}{person.given} {person.surname}"
    return f"{name}, {person.occupation}" if person.occupation else name


def _e(person: Mention) -> str:
    return "e" if person.sex == "F" else ""


def _number(number: int) -> str:
    return spellings("fr")[number][0]


def _day(when: PartialDate | None) -> date:
    return date.fromisoformat((when and when.iso()) or "")
