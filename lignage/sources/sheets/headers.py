"""Recognise French and English column headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from lignage.records.act import ActType
from lignage.sources.sheets.targets import NAME_FIELDS, Target, parse_target
from lignage.sources.values import meanings
from lignage.thesaurus.folding import fold

Words = tuple[str, ...]

_LONGEST = 80
_ORDINALS = {"premier": "1", "1er": "1", "first": "1", "second": "2", "deuxieme": "2", "2e": "2"}
_ASIDE = re.compile(
    r"\((?:s|e|[^()]*(?:aaaa|yyyy|jj|dd|ans|years)[^()]*)\)|\b(?:jj|dd|mm|aaaa|yyyy)([-/])mm?\S*"
)
_SPOUSES = ("groom", "bride")


@dataclass(frozen=True, slots=True)
class Clue:
    """What a header says, before the type of act and the neighbouring columns are considered."""

    act_field: str | None = None
    """Such as `date`, or `birth.date` if it is that only in a birth."""
    field: str | None = None
    person: str | None = None
    side: str | None = None
    """Whose parent or former spouse the person is."""
    number: int | None = None


def _words(text: str) -> Words:
    return tuple(word for word in fold(text).split() if word not in meanings("fillers"))


@cache
def _phrases(table: str) -> dict[Words, str]:
    return {_words(phrase): meaning for phrase, meaning in meanings(table).items()}


@lru_cache(maxsize=4096)
def clue_of(header: str) -> Clue | None:
    """Every word of the header must be accounted for: `Nom du notaire` is not a `Nom`."""
    if len(header) > _LONGEST:
        return None
    if "." in header and (target := parse_target(header)) and target.role:
        return Clue(None, target.field, target.role, None, target.number)
    spaced = re.sub(r"(?<=[a-zé])(?=[A-Z][a-zéè])|(?<=[^\W\d])(?=\d)", " ", header)
    for text in (header, spaced):
        words = _words(_ASIDE.sub(" ", text.lower()))
        act_field, field = _phrases("act_fields").get(words), _phrases("person_fields").get(words)
        clue = Clue(act_field, field) if act_field or field else _of_person(words)
        if words and clue:
            return clue
    return None


def _of_person(words: Words) -> Clue | None:
    if len(words) > 8:
        return None
    splits = [((), words)] + [
        (words[start:end], words[:start] + words[end:])
        for start in range(len(words))
        for end in range(len(words), start, -1)
        if words[start:end] in _phrases("person_fields")
    ]
    for field_words, rest in splits:
        numbers = [word for word in rest if _ORDINALS.get(word, word) in tuple("123456789")]
        persons = _persons(tuple(word for word in rest if word not in numbers))
        if persons and len(numbers) <= 1:
            side = next((one for one in persons if one in (*_SPOUSES, "spouse", "subject")), None)
            kin = [one for one in persons if one != side]
            if len(persons) == 1 or (
                len(kin) == 1 and kin[0] in ("father", "mother", "former_spouse")
            ):
                return Clue(
                    field=_phrases("person_fields").get(field_words, "full_name"),
                    person=kin[0] if kin else side,
                    side=side if kin else None,
                    number=int(_ORDINALS.get(numbers[0], numbers[0])) if numbers else None,
                )
    return None


def _persons(words: Words) -> list[str]:
    """The one or two persons that the words name, if that is all they say."""
    known = _phrases("persons")
    if words in known:
        return [known[words]]
    for cut in range(1, len(words)):
        if words[:cut] in known and words[cut:] in known:
            return [known[words[:cut]], known[words[cut:]]]
    return []


def understanding(cells: Sequence[str]) -> int:
    """How many different headers a row holds."""
    return len({clue_of(cell.strip()) for cell in cells[:200]} - {None})


def merge_groups(above: Sequence[str], headers: Sequence[str]) -> list[str] | None:
    """Headers on two rows, with `Père` spread over `Nom` and `Prénom`; None if they are not."""
    clues = [clue_of(cell) for cell in above]
    if not any(clue and clue.person for clue in clues) or sum(map(bool, above)) < 2:
        return None
    merged, group = [], ""
    for at, header in enumerate(headers):
        upper = above[at] if at < len(above) else ""
        group = upper or group
        joined = clue_of(f"{header} {group}")
        merged.append(
            f"{header} {group}" if header and joined and joined.person else header or upper
        )
    return merged


def types_shown(headers: Sequence[str]) -> set[str]:
    """The types of act that only these headers would be used for."""
    clues = [clue for header in headers if (clue := clue_of(header))]
    persons = {name for clue in clues for name in (clue.person, clue.side) if name}
    events = {clue.act_field for clue in clues}
    words = {word for header in headers if clue_of(header) for word in _words(header)}
    found = {
        "birth": "birth.date" in events or persons & {"godfather", "godmother"} or words & _BORN,
        "marriage": "marriage.date" in events or set(_SPOUSES) <= persons,
        "death": events & {"death.date", "death.event_date", "death.place"} or words & _DEAD,
    }
    return {kind for kind, shown in found.items() if shown}


_BORN = {"enfant", "child", "baptise", "baptisee"}
_DEAD = {"defunt", "defunte", "deces"}


def targets_of(headers: Sequence[str], kind: ActType | None) -> list[Target | None]:
    """What each column holds in an act of this type. Of two alike, the first counts."""
    clues = [clue_of(header) for header in headers]
    if kind == "marriage":
        clues = _with_sides(clues)
    has_subject = any(
        c and c.field in (*NAME_FIELDS, "full_name") and c.person in (None, "subject")
        for c in clues
    )
    targets: list[Target | None] = []
    taken: set[Target] = set()
    last: Target | None = None
    side = "groom"
    for clue in clues:
        target = None
        if clue and (field := _act_field(clue, kind)):
            target = Target(field)
        elif clue and clue.field:
            if clue.person:
                target = _named(clue, kind, side, has_subject, taken)
            else:
                target = _unnamed(clue.field, kind, last, taken)
            last = target or last
            side = target.role if target and target.role in _SPOUSES else side
        target = None if target in taken else target
        targets.append(target)
        taken.update([target] if target else [])
    return [target and _settle_name(target, taken) for target in targets]


def _with_sides(clues: list[Clue | None]) -> list[Clue | None]:
    """Say whose are the bare `Père` and `Mère` that come after both spouses' columns.

    Two sets are the groom's and then the bride's. One set could be either's, and is left out.
    """
    parents = [at for at, clue in enumerate(clues) if clue and clue.person in ("father", "mother")]
    brides = [at for at, clue in enumerate(clues) if clue and clue.person in ("bride", "spouse")]
    bare = {at: clue for at in parents if (clue := clues[at]) and not clue.side}
    if not brides or not bare or len(bare) < len(parents) or min(bare) < brides[0]:
        return clues
    if any(clue and clue.person == "groom" for clue in clues[min(bare) :]):
        return clues
    sided = list(clues)
    for at, clue in bare.items():
        twins = [other for other in bare if bare[other] == clue]
        sided[at] = replace(clue, side=_SPOUSES[twins.index(at)]) if len(twins) == 2 else None
    return sided


def _act_field(clue: Clue, kind: ActType | None) -> str | None:
    only_in, _, field = (clue.act_field or "").rpartition(".")
    return field if only_in in ("", kind) else None


def _named(
    clue: Clue, kind: ActType | None, side: str, has_subject: bool, taken: set[Target]
) -> Target | None:
    """`side` is the spouse whose columns came last, to whom a bare `Père` belongs."""
    role, number = clue.person or "", clue.number or 1
    assert clue.field
    if kind == "marriage":
        if role in ("father", "mother", "former_spouse"):
            owner = {"subject": "groom", "spouse": "bride", None: side}.get(clue.side, clue.side)
            role = f"{owner}_{role}"
        elif role == "groom" and has_subject:
            # `Nom` and `Époux` side by side: the sheet lists brides.
            return None
        role = Target("", role).within(kind).role or role
    elif clue.side not in (None, "subject") or role.startswith(("groom_", "bride_")):
        return None
    elif role in (*_SPOUSES, "former_spouse"):
        is_subject = role == "groom" and not has_subject
        role, number = ("subject", 1) if is_subject else ("spouse", 1 + _other_spouse(role))
    target = Target(clue.field, role, number)
    while target in taken and role in ("witness", "declarant") and not clue.number:
        target = replace(target, number=target.number + 1)
    return target


def _other_spouse(role: str) -> int:
    """A sheet of deaths may have a column for the husband and another for the wife."""
    return {"groom": 1, "bride": 2, "former_spouse": 3}[role]


def _unnamed(
    field: str, kind: ActType | None, last: Target | None, taken: set[Target]
) -> Target | None:
    """A bare `Prénom` or `Âge` is the main person's, unless it follows another's columns."""
    main = Target(field, "subject").within(kind)
    if last is None or last.role == main.role:
        is_second_name = kind == "marriage" and field in NAME_FIELDS and main in taken
        return replace(main, role="bride") if is_second_name else main
    is_theirs = (
        main in taken
        or (kind == "marriage" and field not in (*NAME_FIELDS, "sex"))
        or (kind == "birth" and field == "occupation" and last.role == "father")
    )
    if is_theirs:
        return replace(last, field=field)
    return None if kind == "birth" and field == "occupation" else main


def _settle_name(target: Target, taken: set[Target]) -> Target:
    """`Nom` is the surname beside a `Prénom`; alone, it may be the whole name."""
    if target.field not in ("name", "full_name"):
        return target
    given, surname = (replace(target, field=field) for field in ("given", "surname"))
    if target.field == "full_name" and replace(target, field="name") in taken:
        return replace(target, field="details.name") if given in taken else given
    if given in taken and surname in taken:
        return replace(target, field="details.name")
    return (
        surname if given in taken else given if surname in taken else replace(target, field="name")
    )
