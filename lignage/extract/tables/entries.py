"""A row of an index or of a parish book as an act."""

import re
from collections import defaultdict
from pathlib import PurePath
from typing import Any, cast

from lignage.extract.tables.lexicons import Lexicon, key_of
from lignage.extract.tables.template import Template
from lignage.records.act import Act, ActType, Mention, Role
from lignage.records.date import PartialDate
from lignage.records.table import FAULTS, TableRow
from lignage.standardize.ages import parse_age
from lignage.standardize.splitting import split_name
from lignage.thesaurus.folding import fold
from lignage.thesaurus.languages import word_set
from lignage.thesaurus.names import given_sex

_DASH = re.compile(r"\s*[—,]\s*|\s+-\s*|-\s+")
_REMARK = re.compile(
    r"\s(?:reconnue?|légitimée?|dite?|veu(?:f|ve)|épou(?:x|se)|née)\b.*", re.I | re.S
)
_DIT = re.compile(r"\s(dite?\s+(?:(?:l[ae]|d[eu]s?|st|saint)\s+)*(\w[\w'-]*\w))", re.IGNORECASE)
_TICKS = re.compile(r"^(?:(?:[^\s']|\d+) )+(?=\w\w)")
"""Clerks tick and number entries, and that is read as a letter or a figure before the name."""
_AGE = re.compile(r"\b(\d\d) ?(?:aar|år|ans)\b", re.IGNORECASE)
_SURE_DATE = 0.5

Traits = dict[str, Any]


def row_act(row: TableRow, template: Template, place: str | None, year: int | None) -> Act:
    kind = cast(ActType, row.stated.get("type", template.settings.type))
    persons: dict[str, Traits] = defaultdict(dict)
    facts: dict[str, Any] = {"place": place}
    details, flags = {}, []
    for column in template.columns:
        if (value := row.values.get(column.name)) is None:
            continue
        text, (role, _, trait) = value.standard, column.field.partition(".")
        if role in ("date", "event_date") and text:
            facts[role] = PartialDate(*map(int, text.split("-")))
            if value.rule in FAULTS or (value.alternatives and value.confidence < _SURE_DATE):
                flags.append("uncertain-date")
        elif role == "place" and text:
            facts["place"] = place or text
            details[column.name] = text
        elif role and role not in ("date", "event_date", "place") and text:
            named = {role: _traits(trait, text)} if trait else _couple(role, text, kind, template)
            for whose, traits in named.items():
                sure = min(persons[whose].get("confidence", 1.0), value.confidence)
                persons[whose] |= traits | {"confidence": sure}
        else:
            details[column.name] = text or value.written
    if "subject" in persons and "sex" in row.stated:
        persons["subject"]["sex"] = row.stated["sex"]
    if not any(
        column.field.startswith(("parents", "father", "mother")) for column in template.columns
    ):
        flags.append("index-entry")
    written = [value for value in row.values.values() if value.written]
    where = [PurePath(row.source).stem, row.sheet, row.frame and row.frame + 1, row.number]
    return Act(
        "-".join(str(part) for part in where if part),
        row.source,
        row.origin,
        kind,
        year=year,
        text="\n".join(value.written for value in written) if row.lines else None,
        persons=tuple(Mention(cast(Role, role), **traits) for role, traits in persons.items()),
        flags=tuple(dict.fromkeys(flags)),
        details=details,
        lines=row.lines,
        confidence=min((value.confidence for value in written), default=1.0),
        **facts,
    )


def _traits(trait: str, text: str) -> Traits:
    if trait == "name":
        *given, surname = text.split()
        return {"given": " ".join(given), "surname": surname} if given else {"given": surname}
    if trait == "age":
        return {"age": float(text) if text.isdecimal() else parse_age(text)}
    return {trait: text}


def _couple(field: str, text: str, kind: ActType, template: Template) -> dict[str, Traits]:
    """The `principals` or the `parents` that one cell names."""
    if field == "principals" and kind != "marriage":
        return {"subject": _indexed(text)}
    joiners, words = template.lexicon("joiner").meanings, text.split()
    halves = [text]
    for at in range(1, len(words) - 1):
        if size := next((n for n in (2, 1) if key_of("".join(words[at : at + n])) in joiners), 0):
            halves = [" ".join(words[:at]), " ".join(words[at + size :])]
            break
    occupations = template.lexicon("occupation")
    both = [
        _indexed(half) if field == "principals" else _parent(half, occupations) for half in halves
    ]
    roles = ["groom", "bride"] if field == "principals" else ["father", "mother"]
    # An index lists a marriage under each spouse, and an unmarried mother stands alone.
    sex = given_sex(both[0].get("given") or "")
    if sex == "F" or (sex is None and field == "parents" and len(both) == 1):
        roles.reverse()
    return {role: traits for role, traits in zip(roles, both, strict=False) if traits}


def _indexed(text: str) -> Traits:
    """Indexes put the surname first, often with a dash after it."""
    text = _TICKS.sub("", text)
    # After `dit`, a given name is only what the person was called.
    if (dit := _DIT.search(text)) and not given_sex(dit[2]):
        traits = _indexed(text[: dit.start()] + text[dit.end() :])
        return traits | {"surname": f"{traits['surname'] or ''} {dit[1]}".strip()}
    remark = _REMARK.search(text)
    name = (text[: remark.start()] if remark else text).strip(" .,-")
    details = {"details": {"remark": remark[0].strip()}} if remark else {}
    surname, *rest = _DASH.split(name, maxsplit=1)
    if rest and surname:
        return {"surname": surname, "given": _DASH.sub(" ", rest[0]), **details}
    words = name.split()
    given, surname_first = split_name(name)
    if not (given and surname_first and name.startswith(surname_first)):
        particles = word_set("names", "particles")
        size = 1 + next((at for at, word in enumerate(words) if fold(word) not in particles), 0)
        given, surname_first = " ".join(words[size:]), " ".join(words[:size])
    return {"surname": surname_first or None, "given": given or None, **details}


def _parent(text: str, occupations: Lexicon) -> Traits:
    """`Gaardmand Jens Hansen, 32 Aar, af Terslev`."""
    words = re.split(r"[,(\d]|\s(?:af|i|de|à)\s", text)[0].strip(" .").split()
    traits: Traits = {}
    while len(words) > 1 and (titles := occupations.nearest(key_of(words[0]))):
        traits["occupation"] = titles[0]
        del words[0]
    if age := _AGE.search(text):
        traits["age"] = float(age[1])
    return traits | _traits("name", " ".join(words)) if words else {}
