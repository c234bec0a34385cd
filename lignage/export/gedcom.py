"""Persons and families as GEDCOM 5.5.1, with a citation of each act behind them."""

import re
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from lignage.db.rows import Connection, Follower, Row, stream
from lignage.export.atomic import whole_file

Lines = Iterator[str]

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_EVENTS = {"birth": "BIRT", "marriage": "MARR", "death": "DEAT"}
_ROLES = {"father": "FATH", "mother": "MOTH", "groom": "HUSB", "bride": "WIFE", "spouse": "SPOU"}
_ROOM = 230
"""Bytes of value on a line. With its level and tag, a line may not pass 255."""
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")

_CITED = "a.act_id, a.id, a.type, a.date, a.register, a.source, a.status, a.origin, a.text"
_MENTIONS = f"""
    SELECT person_id, role, occupation, residence,
        {_CITED.replace("a.text", "if(role = 'subject', a.text, NULL) AS text")}
    FROM mentions JOIN acts AS a USING (act_id)
    WHERE person_id IS NOT NULL ORDER BY person_id, a.date, act_id, rank
"""
_UNIONS = """
    SELECT person_id, family_id
    FROM (SELECT *, unnest([husband_id, wife_id]) AS person_id FROM families)
    WHERE person_id IS NOT NULL ORDER BY person_id, marriage_date, family_id
"""
_SPONSORS = """
    SELECT DISTINCT principal.person_id, sponsor.person_id AS sponsor_id, sponsor.role
    FROM mentions AS principal JOIN mentions AS sponsor USING (act_id)
    WHERE principal.role IN ('subject', 'groom', 'bride')
        AND sponsor.role IN ('godfather', 'godmother', 'witness')
        AND principal.person_id <> sponsor.person_id
    ORDER BY ALL
"""
_FAMILIES = f"""
    SELECT families.*, {_CITED}
    FROM families LEFT JOIN acts AS a ON a.act_id = marriage_act_id ORDER BY family_id
"""
_CHILDREN = """
    SELECT family_id, person_id FROM persons WHERE family_id IS NOT NULL
    ORDER BY family_id, birth_date, person_id
"""


def write_gedcom(connection: Connection, out: Path) -> dict[str, int]:
    names = stream(connection, "SELECT DISTINCT register FROM acts ORDER BY register")
    registers = {row["register"]: f"@S{rank}@" for rank, row in enumerate(names, 1)}
    mentions = Follower(connection, _MENTIONS, "person_id")
    unions = Follower(connection, _UNIONS, "person_id")
    sponsors = Follower(connection, _SPONSORS, "person_id")
    counts = {"persons": 0, "families": 0, "sources": len(registers)}
    with whole_file(out) as draft, draft.open("w", encoding="utf-8", newline="\r\n") as file:
        file.writelines(_head())
        for person in stream(connection, "FROM persons ORDER BY person_id"):
            key = person["person_id"]
            ties = _ties(person, unions.take(key), sponsors.take(key))
            file.write("".join([*_person(person, mentions.take(key), registers), *ties]))
            counts["persons"] += 1
        children = Follower(connection, _CHILDREN, "family_id")
        for family in stream(connection, _FAMILIES):
            file.write("".join(_family(family, children.take(family["family_id"]), registers)))
            counts["families"] += 1
        for name, pointer in registers.items():
            file.writelines([f"0 {pointer} SOUR\n", *_text(1, "TITL", name or "?")])
        file.write("0 TRLR\n")
    return counts


def _head() -> Lines:
    yield f"0 HEAD\n1 SOUR Lignage\n2 VERS {version('lignage')}\n2 NAME Lignage\n1 SUBM @U1@\n"
    yield "1 GEDC\n2 VERS 5.5.1\n2 FORM LINEAGE-LINKED\n1 CHAR UTF-8\n0 @U1@ SUBM\n1 NAME Lignage\n"


def _person(person: Row, mentions: list[Row], registers: dict[str, str]) -> Lines:
    yield f"0 @{person['person_id']}@ INDI\n"
    # Slashes mark the surname, and GEDCOM has no way to escape one.
    given, surname = ((person[part] or "").replace("/", "|") for part in ("given", "surname"))
    yield from _value(1, "NAME", f"{_cut(given, 110)} /{_cut(surname, 110)}/")
    yield f"1 SEX {person['sex'] or 'U'}\n"
    uncited = {mention["act_id"]: mention for mention in mentions}
    for event in ("birth", "death"):
        act = uncited.pop(person[f"{event}_act_id"], None)
        yield from _event(event, person, act, registers)
    for field, tag in (("occupation", "OCCU"), ("residence", "RESI")):
        earliest = {mention[field]: mention for mention in reversed(mentions) if mention[field]}
        for value, mention in reversed(earliest.items()):
            yield from _value(1, tag, value) if tag == "OCCU" else ["1 RESI\n"]
            yield from _value(2, "DATE", _date(mention["date"]))
            yield from _value(2, "PLAC", value if tag == "RESI" else None)
            yield from _pointer(2, mention, registers)
    for mention in uncited.values():
        yield from _pointer(1, mention, registers)
        role = _ROLES.get(mention["role"]) or f"({mention['role'].replace('_', ' ')})"
        yield f"2 EVEN {_EVENTS.get(mention['type'], 'EVEN')}\n3 ROLE {role}\n"
        yield from _data(2, mention)
    yield f"1 REFN {person['person_id']}\n"


def _ties(person: Row, unions: list[Row], sponsors: list[Row]) -> Lines:
    if person["family_id"]:
        yield f"1 FAMC @{person['family_id']}@\n"
    for union in unions:
        yield f"1 FAMS @{union['family_id']}@\n"
    for sponsor in sponsors:
        yield f"1 ASSO @{sponsor['sponsor_id']}@\n2 RELA {sponsor['role'].capitalize()}\n"


def _family(family: Row, children: list[Row], registers: dict[str, str]) -> Lines:
    yield f"0 @{family['family_id']}@ FAM\n"
    for spouse, tag in (("husband_id", "HUSB"), ("wife_id", "WIFE")):
        if family[spouse]:
            yield f"1 {tag} @{family[spouse]}@\n"
    for child in children:
        yield f"1 CHIL @{child['person_id']}@\n"
    yield from _event("marriage", family, family if family["act_id"] else None, registers)
    yield f"1 REFN {family['family_id']}\n"


def _event(event: str, owner: Row, act: Row | None, registers: dict[str, str]) -> Lines:
    date, place = _date(owner[f"{event}_date"]), owner[f"{event}_place"]
    if act:
        yield f"1 {_EVENTS[event]}{'' if date or place else ' Y'}\n"
        yield from _value(2, "DATE", date)
        yield from _value(2, "PLAC", place)
        yield from _pointer(2, act, registers)
        yield from _data(3, act)


def _pointer(level: int, act: Row, registers: dict[str, str]) -> Lines:
    yield f"{level} SOUR {registers[act['register']]}\n"
    number = "" if act["id"] in (None, act["act_id"]) else f", No. {act['id'][-60:]}"
    yield from _value(level + 1, "PAGE", f"Act {act['act_id']}{number}, in {act['source'][-120:]}")


def _data(level: int, act: Row) -> Lines:
    if act["date"] or act["text"]:
        yield f"{level} DATA\n"
        yield from _value(level + 1, "DATE", _date(act["date"]))
        if act["text"]:
            yield from _text(level + 1, "TEXT", act["text"])
    # 1 is "questionable reliability", 2 "secondary evidence": no act here is the original itself.
    yield f"{level} QUAY {2 if act['status'] == 'valid' and act['origin'] != 'read' else 1}\n"


def _date(iso: str | None) -> str | None:
    if not iso:
        return None
    year, *rest = map(int, iso.split("-"))
    return " ".join([*map(str, rest[1:]), *(_MONTHS[month - 1] for month in rest[:1]), str(year)])


def _value(level: int, tag: str, value: str | None) -> Lines:
    """A tag that may not go on over a second line."""
    if value and (plain := _CONTROL.sub(" ", value).strip()):
        yield f"{level} {tag} {_cut(plain).replace('@', '@@')}\n"


def _text(level: int, tag: str, text: str) -> Lines:
    opening = f"{level} {tag}"
    for line in text.splitlines():
        rest = _CONTROL.sub(" ", line).strip()
        while True:
            end = len(_cut(rest))
            # Readers trim the ends of lines, so a line is broken inside a word.
            while 1 < end < len(rest) and " " in rest[end - 1 : end + 1]:
                end -= 1
            yield f"{opening} {rest[:end].replace('@', '@@')}".rstrip() + "\n"
            if not (rest := rest[end:]):
                break
            opening = f"{level + 1} CONC"
        opening = f"{level + 1} CONT"


def _cut(text: str, room: int = _ROOM) -> str:
    """As much of the text as fits in `room` bytes, with each @ doubled."""
    text = text[:room]
    while (excess := len(text.encode()) + text.count("@") - room) > 0:
        text = text[: -max(excess // 4, 1)]
    return text
