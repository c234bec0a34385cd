"""One line of JSON Lines as an act, or the reason why it is not one."""

import json
import re
from typing import Any, cast, get_args

from lignage.records.act import Act, Mention, Note, Origin, Part, Role
from lignage.records.date import PartialDate
from lignage.records.staged import Entry
from lignage.sources import limits
from lignage.sources.aside import BadRow, quoted
from lignage.sources.harvest import DateOrder
from lignage.sources.values import (
    YEARS,
    is_blank,
    read_date,
    read_sex,
    read_type,
    read_yes,
    tidy,
    tidy_text,
)
from lignage.standardize.ages import parse_age

ROLES: tuple[str, ...] = get_args(Role)
OLDEST = 150

# What an export adds is worked out anew; any other key is kept among the details.
DERIVED_OF_ACT = ("act_id", "status", "reason", "place_standard", "year_inferred")
DERIVED_OF_PERSON = (
    *("person", "mention_id", "given_written", "surname_written", "given_standard"),
    *("surname_standard", "dit_standard", "occupation_standard", "hisco", "residence_standard"),
)

IMPOSSIBLE = "_impossible"
"""Ends the name of the detail that keeps a date which does not exist."""

_ISO = re.compile(r"(1[0-9]{3})-([0-9]{2})(?:-[0-9]{2})?")
_STRINGS = re.compile(r'"(?:[^"\\]|\\.)*+"?')
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")

Fields = dict[str, Any]


def read_act(line: str, source: str, row: int, order: DateOrder | None = None) -> Entry:
    fields = _object(_parse(line), "the line", DERIVED_OF_ACT)
    text = _text(fields, "text")
    persons = tuple(_person(person) for person in _list(fields, "persons"))
    register = _string(fields, "register")
    origin = "transcribed" if text and not persons else "indexed"
    kind = _string(fields, "type")
    act = Act(
        id=_string(fields, "id", numbers=True) or "",
        source=_string(fields, "source") or source,
        origin=cast(Origin, _choice(fields, "origin", get_args(Origin), origin)),
        type=read_type(kind) if kind else None,
        date=_date(fields, "date", order),
        event_date=_date(fields, "event_date", order),
        place=_string(fields, "place"),
        year=_year(fields),
        text=text,
        margin=_text(fields, "margin"),
        part=cast(Part, _choice(fields, "part", get_args(Part), "full")),
        persons=persons,
        notes=tuple(_note(note, order) for note in _list(fields, "notes", objects=True)),
        flags=tuple(_as_text(flag) for flag in _list(fields, "flags")),
        confidence=_confidence(fields),
        details=_details(fields),
    )
    if not (act.text or act.persons or act.type or act.date):
        raise BadRow('it has neither "text" nor "persons"')
    return Entry(act, row=row, register=register)


def is_too_deep(text: str) -> bool:
    if text.count("[") + text.count("{") <= limits.NESTING:
        return False
    depth = 0
    for bracket in re.finditer(r"[][{}]", _STRINGS.sub("", text)):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > limits.NESTING:
            return True
    return False


def _parse(line: str) -> object:
    if _LONE_SURROGATE.search(line):
        raise BadRow("it is not in the same encoding as the rest of the file")
    if is_too_deep(line):
        raise BadRow(f"it is nested deeper than the limit of {limits.NESTING} levels")
    try:
        # Python writes a missing number as NaN, which JSON does not have.
        value = json.loads(line.lstrip("\ufeff"), parse_constant=lambda _: None)
    except json.JSONDecodeError as error:
        raise BadRow(f"it is not JSON ({error.msg.lower()} at column {error.colno})") from None
    except ValueError:
        raise BadRow("it holds a number that is too long") from None
    if "\\ud" in line.lower() and _LONE_SURROGATE.search(json.dumps(value, ensure_ascii=False)):
        raise BadRow("it holds half of a Unicode escape")
    return value


def _object(value: object, what: str, dropped: tuple[str, ...] = ()) -> Fields:
    if not isinstance(value, dict):
        raise BadRow(f"{what} is not a JSON object")
    return {key: held for key, held in value.items() if held is not None and key not in dropped}


def _person(value: object) -> Mention:
    fields = _object(value, "a person", DERIVED_OF_PERSON)
    role = _choice(fields, "role", ROLES, "")
    if not role:
        raise BadRow('a person has no "role"')
    sex, deceased = _string(fields, "sex", numbers=True), fields.pop("deceased", "")
    return Mention(
        role=cast(Role, role),
        given=_string(fields, "given"),
        surname=_string(fields, "surname"),
        sex=read_sex(sex) if sex else None,
        age=_age(fields.pop("age", "")),
        occupation=_string(fields, "occupation"),
        residence=_string(fields, "residence"),
        deceased=None if deceased == "" else read_yes(_as_text(deceased)),
        confidence=_confidence(fields),
        details=_details(fields),
    )


def _note(value: Fields, order: DateOrder | None) -> Note:
    fields = _object(value, "a note")
    return Note(
        type=_string(fields, "type") or "other",
        text=_text(fields, "text") or "",
        date=_date(fields, "date", order),
        place=_string(fields, "place"),
        person=_string(fields, "person"),
    )


def _string(fields: Fields, key: str, numbers: bool = False) -> str | None:
    value = fields.pop(key, "")
    if numbers and type(value) in (int, float):
        return str(value).removesuffix(".0")
    if not isinstance(value, str):
        raise BadRow(f'"{key}" is not a string')
    return tidy(value) or None


def _text(fields: Fields, key: str) -> str | None:
    value = fields.pop(key, "")
    if not isinstance(value, str):
        raise BadRow(f'"{key}" is not a string')
    return tidy_text(value) or None


def _list(fields: Fields, key: str, objects: bool = False) -> list[Any]:
    """With `objects`, a value of another shape is the user's own, and stays for the details."""
    value = fields.get(key, [])
    if objects and not (isinstance(value, list) and all(isinstance(one, dict) for one in value)):
        return []
    if not isinstance(value, list):
        raise BadRow(f'"{key}" is not a list')
    fields.pop(key, None)
    return value


def _choice(fields: Fields, key: str, choices: tuple[str, ...], default: str) -> str:
    written = _string(fields, key)
    if written is None:
        return default
    if (value := re.sub("[ -]", "_", written.lower())) not in choices:
        raise BadRow(f"the {key} {quoted(written)} is not one of {', '.join(choices)}")
    return value


def _date(fields: Fields, key: str, order: DateOrder | None) -> PartialDate | None:
    written = _string(fields, key, numbers=True)
    if not written:
        return None
    try:
        return read_date(written, order)
    except BadRow:
        # Published reconstitutions have their 31 November. The act is sound, and so is the year.
        if not (iso := _ISO.fullmatch(written)):
            raise
    fields[key + IMPOSSIBLE] = written
    return PartialDate(int(iso[1]), int(iso[2]) if 1 <= int(iso[2]) <= 12 else None)


def _year(fields: Fields) -> int | None:
    written = _string(fields, "year", numbers=True)
    if written and not (re.fullmatch("[0-9]{4}", written) and int(written) in YEARS):
        raise BadRow(f"{quoted(written)} is not a year")
    return int(written) if written else None


def _age(value: object) -> float | None:
    if isinstance(value, str) and is_blank(value):
        return None
    age = parse_age(value[:200]) if isinstance(value, str) else value
    if isinstance(age, bool) or not isinstance(age, int | float) or not 0 <= age <= OLDEST:
        raise BadRow(f"{quoted(value)} is not an age in years")
    return float(age)


def _confidence(fields: Fields) -> float:
    value = fields.get("confidence")
    if isinstance(value, int | float) and 0 <= value <= 1:
        return float(fields.pop("confidence"))
    return 1.0


def _details(fields: Fields) -> dict[str, str]:
    """The `details` object, and every key that has not been taken."""
    if isinstance(fields.get("details"), dict):
        fields = _object(fields.pop("details"), "details") | fields
    return {key: _as_text(value) for key, value in fields.items() if value != ""}


def _as_text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
