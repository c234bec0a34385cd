"""A GEDCOM tree as the acts that it implies.

Each mention carries its individual's key as the detail `same_as`, so linkage keeps every relation
that the file states.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import cast

from lignage.records.act import Act, ActType, Mention, Role, Sex
from lignage.records.date import PartialDate
from lignage.records.staged import Entry
from lignage.sources.aside import BadRow
from lignage.sources.gedcom.dates import read_gedcom_date
from lignage.sources.gedcom.lines import Node, read_records
from lignage.sources.harvest import Harvest
from lignage.thesaurus.folding import fold

# For each type, the tags of the act itself and of the event that it records.
_EVENTS = {
    "birth": (("CHR", "BAPM"), ("BIRT",)),
    "marriage": (("MARR",), ()),
    "death": (("BURI", "CREM"), ("DEAT",)),
}
_BY_BIRTH = ("", "birth", "natural", "naissance", "biological", "unknown")
_BYSTANDERS = {
    **dict.fromkeys(("godp", "godparent"), "godparent"),
    **dict.fromkeys(("godfather", "parrain"), "godfather"),
    **dict.fromkeys(("godmother", "marraine"), "godmother"),
    **dict.fromkeys(("witn", "witness", "temoin"), "witness"),
    **dict.fromkeys(("officiator", "clergy", "officiant"), "officiant"),
}
_AGE = re.compile(
    r"(?:([0-9]{1,3})y?\b ?)?(?:([0-9]{1,3})m ?)?(?:([0-9]{1,3})w ?)?(?:([0-9]{1,4})d)?"
)
_YEARS_IN = (1, 1 / 12, 7 / 365.25, 1 / 365.25)


@dataclass(slots=True)
class _Tree:
    harvest: Harvest
    persons: dict[str, Node] = field(default_factory=dict)
    families: dict[str, Node] = field(default_factory=dict)
    parents: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each child, the keys of the father and the mother by birth."""
    couples: dict[str, dict[str, str]] = field(default_factory=dict)
    mentions: dict[str, Mention] = field(default_factory=dict)
    named: set[str] = field(default_factory=set)

    def follow(self, pointer: Node | None, records: dict[str, Node]) -> str | None:
        if pointer is None or pointer.value == "@VOID@":
            return None
        if pointer.value not in records:
            content = f"{pointer.tag} {pointer.value}"
            self.harvest.reject(pointer.row, "it points to a record that is not there", content)
            return None
        return pointer.value

    def mention(self, role: str, key: str) -> Mention:
        self.named.add(key)
        if key not in self.mentions:
            self.mentions[key] = _mention(key, self.persons[key])
        return replace(self.mentions[key], role=cast(Role, role))

    def parents_of(self, key: str, prefix: str = "") -> list[Mention]:
        return [self.mention(prefix + role, one) for role, one in self.parents.get(key, {}).items()]


def read_gedcom(path: Path, harvest: Harvest) -> None:
    tree = _Tree(harvest)
    for record in read_records(path, harvest):
        records = {"INDI": tree.persons, "FAM": tree.families}.get(record.tag)
        if records is not None and record.key in records:
            harvest.reject(record.row, "an earlier record has the same key", record.key or "")
        elif records is not None:
            records[record.key or f"@line{record.row}@"] = record
    _relate(tree)
    for row, act in _acts(tree):
        try:
            harvest.add(Entry(act, row=row))
        except BadRow as fault:
            harvest.reject(row, fault, act.id)
    harvest.remark(f"{len(tree.persons):,} individuals and {len(tree.families):,} families.")


def _relate(tree: _Tree) -> None:
    """A link may be written on the family, on the individual, or on both."""
    born_in: dict[str, dict[str, set[str]]] = {key: {} for key in tree.persons}
    for key, family in tree.families.items():
        tags = {"father": "HUSB", "mother": "WIFE"}
        found = {role: tree.follow(family.first(tag), tree.persons) for role, tag in tags.items()}
        tree.couples[key] = {role: person for role, person in found.items() if person}
    for key, person in tree.persons.items():
        for pointer in person.each("FAMS"):
            couple = tree.couples.get(tree.follow(pointer, tree.families) or "", {})
            role = {"M": "father", "F": "mother"}.get(person.text("SEX").upper()[:1])
            if role and key not in couple.values():
                couple.setdefault(role, key)
        adoptive = {event.text("FAMC") for event in person.each("ADOP")}
        for pointer in person.each("FAMC"):
            is_own = fold(pointer.text("PEDI")) in _BY_BIRTH and pointer.value not in adoptive
            is_own &= fold(pointer.text("STAT")) != "disproven"
            if home := tree.follow(pointer, tree.families):
                born_in[key][home] = {"father", "mother"} if is_own else set()
    for key, family in tree.families.items():
        for pointer in family.each("CHIL"):
            if child := tree.follow(pointer, tree.persons):
                roles = born_in[child].setdefault(key, {"father", "mother"})
                for role, tag in (("father", "_FREL"), ("mother", "_MREL")):
                    roles -= set() if fold(pointer.text(tag)) in _BY_BIRTH else {role}
    for key, homes in born_in.items():
        # Where there are several, the standard lists the preferred one first.
        home, roles = next(((home, roles) for home, roles in homes.items() if roles), ("", set()))
        parents = sorted(tree.couples.get(home, {}).items())
        tree.parents[key] = {role: one for role, one in parents if role in roles and one != key}


def _acts(tree: _Tree) -> Iterator[tuple[int, Act]]:
    for key, couple in tree.couples.items():
        family = tree.families[key]
        if len(set(couple.values())) == 2 or (couple and _is_stated(family, "marriage")):
            persons, event = [], family.first("MARR")
            for role, parent, tag in (("groom", "father", "HUSB"), ("bride", "mother", "WIFE")):
                if spouse := couple.get(parent):
                    age = _age(event and event.first(tag))
                    persons.append(replace(tree.mention(role, spouse), age=age))
                    persons += tree.parents_of(spouse, f"{role}_")
            yield family.row, _act(tree, key, family, "marriage", persons)
    for key, person in tree.persons.items():
        if tree.parents[key] or _is_stated(person, "birth"):
            persons = [tree.mention("subject", key), *tree.parents_of(key)]
            yield person.row, _act(tree, key, person, "birth", persons)
        if _is_stated(person, "death"):
            subject = replace(
                tree.mention("subject", key),
                age=_age(person.first("DEAT")) or _age(person.first("BURI")),
                occupation=person.text("OCCU") or None,
            )
            yield person.row, _act(tree, key, person, "death", [subject, *tree.parents_of(key)])
    for key, person in tree.persons.items():
        if key not in tree.named:
            yield person.row, _act(tree, key, person, "other", [tree.mention("subject", key)])


def _events(record: Node, kind: str) -> list[Node | None]:
    return [record.first(*tags) for tags in _EVENTS.get(kind, ((), ()))]


def _is_stated(record: Node, kind: str) -> bool:
    return any(event and event.text("DATE") + event.text("PLAC") for event in _events(record, kind))


def _act(tree: _Tree, key: str, record: Node, kind: ActType, persons: list[Mention]) -> Act:
    events = _events(record, kind)
    details = {} if _is_stated(record, kind) else {"gedcom": "no event: only a relation is stated"}
    dates: list[PartialDate | None] = []
    for event, name in zip(events, ("date_written", "event_date_written"), strict=True):
        written = event.text("DATE") if event else ""
        date, is_whole = read_gedcom_date(written)
        details.update({name: written} if written and not is_whole else {})
        dates.append(date)
    known = [event for event in events if event]
    if others := [one.text("DATE") for one in record.each("MARR")[1:] if one.text("DATE")]:
        details["later_marriages"] = "; ".join(others)
    return Act(
        id=f"{key.strip('@')}-{kind}",
        source=tree.harvest.source,
        origin="indexed",
        type=kind,
        date=dates[0] or dates[1],
        event_date=dates[1],
        place=next(filter(None, (event.text("PLAC").strip(", ") for event in known)), None),
        persons=(*persons, *_bystanders(tree, record, known, kind)),
        details=details,
    )


def _bystanders(tree: _Tree, record: Node, events: list[Node], kind: str) -> Iterator[Mention]:
    """Version 7 puts them on the event, and 5.5 puts godparents on the individual."""
    for holder in [*events, record] if kind in ("birth", "marriage") else events:
        for pointer in holder.each("ASSO"):
            role = _BYSTANDERS.get(fold(pointer.text("ROLE", "RELA")), "")
            fits = holder is not record or role.startswith("god") == (kind == "birth")
            if role and fits and (key := tree.follow(pointer, tree.persons)):
                if role == "godparent":
                    sex = tree.mention("witness", key).sex
                    role = {"M": "godfather", "F": "godmother", None: "witness"}[sex]
                yield tree.mention(role, key)


def _mention(key: str, person: Node) -> Mention:
    names = person.each("NAME")
    # A married name would hide the one that the registers use.
    name = next((one for one in names if fold(one.text("TYPE")) != "married"), None)
    given = surname = ""
    if name := name or person.first("NAME"):
        before, _, rest = name.value.partition("/")
        surname, _, after = rest.partition("/")
        is_mixed = name.text("NPFX") or (name.text("SURN") and not surname)
        given = (name.text("GIVN") if is_mixed else "") or before or after
        given, surname = given or name.text("GIVN"), surname or name.text("SURN")
    sex = person.text("SEX").upper()[:1]
    return Mention(
        role="subject",
        given=given.strip() or None,
        surname=surname.strip() or None,
        sex=cast(Sex, sex) if sex in ("M", "F") else None,
        details={"same_as": key.strip("@")},
    )


def _age(holder: Node | None) -> float | None:
    written = holder.text("AGE").lower() if holder else ""
    if written and (found := _AGE.fullmatch(written)):
        parts = zip(found.groups(), _YEARS_IN, strict=True)
        return round(sum(int(number or 0) * years for number, years in parts), 4)
    return None
