"""Pour an act's names into the mould of its type.

The tagger says what each name looks like on its own. The formulas round the name add to that, and
the mould finds the best way to share out the roles: one father and one mother to each child.
"""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, cast

from lignage.extract.understanding import cues
from lignage.extract.understanding.pieces import Name
from lignage.extract.understanding.tagger import Tagged
from lignage.records.act import ActType
from lignage.thesaurus.folding import fold
from lignage.thesaurus.lookup import BASE

_CUE = 2.5
"""The log odds that a formula is worth when it is read without fault."""
_FOLLOWS = 0.7
_MISSING = 2.5
_SIDE_UNSEEN = 2.0
"""The cost of passing to the bride's parents without having met the bride."""
_WRONG_SEX = 1.5
_SETTLED = 0.997
_BEAM = 12
SEXES = {
    "father": "M",
    "godfather": "M",
    "groom": "M",
    "mother": "F",
    "godmother": "F",
    "bride": "F",
}
_RELATIVES = ("father", "mother", "former")


@dataclass(frozen=True, slots=True)
class Cast:
    """A name with its role."""

    name: Name
    role: str
    """One of `labels.ROLES`."""
    side: str
    """The principal whose relative this is, or is named beside."""
    chance: float


class _Path(NamedTuple):
    score: float
    filled: frozenset[tuple[str, str]]
    roles: tuple[tuple[str, str], ...]
    """Each name's role and side."""
    previous: str


@cache
def _moulds() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name("moulds.toml").read_text(encoding="utf-8"))


def act_type(tagged: Tagged) -> tuple[ActType, float]:
    """The type, and how likely it is."""
    chances = tagged.mean("kind", 0, len(tagged.words))
    if max(chances.values()) < 0.9:
        shown = cues.loosely("types", "".join(word.form for word in tagged.words))
        chances = {kind: p * math.exp(shown.get(kind, 0.0)) for kind, p in chances.items()}
    best = max(chances, key=chances.__getitem__)
    return cast(ActType, best), chances[best] / sum(chances.values())


def _sexes(tagged: Tagged, name: Name) -> dict[str, float]:
    """By the thesaurus where the given names that it knows agree, and else by the tagger."""
    if name.given is None:
        return {"M": 0.5, "F": 0.5}
    words = fold(name.given.text(tagged)).split()
    # Beside a name that is not known, Marie tells nothing: men bear it too.
    told = {BASE.sex(word) for word in words if word != "marie" or all(map(BASE.sex, words))}
    told -= {None}
    if told in ({"M"}, {"F"}):
        return {sex: float(sex in told) for sex in "MF"}
    return tagged.mean("sex", name.given.first, name.given.last)


def _evidence(
    tagged: Tagged, names: list[Name], at: int, mould: dict[str, Any]
) -> dict[str, float]:
    """The log odds of each role for one name, before the other names are heard."""
    name = names[at]
    chances = tagged.mean("role", name.first, name.last)
    settled = max(chances.values())
    allowed = (*mould["once"], *mould["many"])
    # Some roles go by another name in another type of act.
    for role, twin in (("former", "spouse"), ("spouse", "former"), ("groom", "subject")):
        if role in allowed and twin not in allowed:
            chances[role] += chances[twin]
    sexes = _sexes(tagged, name)
    # A lone mother stands where the tagger and the formulas expect a father.
    chances["mother"] += chances["father"] * sexes["F"] ** 2 * 0.7
    scores = {role: math.log(chances.get(role, 0.0) + 2e-4) for role in allowed}
    scores["other"] = math.log(chances["other"] + 0.003 + 0.5 * (1 - name.chance))
    if settled < _SETTLED:
        start = max(names[at - 1].last if at else 0, name.first - 8)
        before = "".join(word.form for word in tagged.words[start : name.first])
        after = "".join(word.form for word in tagged.words[name.last : name.last + 6])
        for shown in (cues.loosely("before", before, "end"), cues.loosely("after", after, "start")):
            mother = max(shown.get("mother", 0.0), shown.get("father", 0.0) * sexes["F"] ** 2)
            for role, weight in (shown | {"mother": mother}).items():
                if role in scores:
                    scores[role] += _CUE * weight
    for role in SEXES.keys() & scores.keys():
        scores[role] -= _WRONG_SEX * (1 - sexes[SEXES[role]])
    return scores


def _steps(path: _Path, role: str, mould: dict[str, Any]) -> list[tuple[float, str]]:
    """The sides on which the next name can take this role, each with what it adds to the score."""
    principals = mould["principals"]
    side = path.roles[-1][1] if path.roles else principals[0]
    bonus = _FOLLOWS * (path.previous in mould["follows"].get(role, ()))
    if role in principals:
        return [(bonus, role)]
    if role in _RELATIVES and side != principals[-1]:
        return [(bonus, side), (-_SIDE_UNSEEN, principals[-1])]
    return [(bonus, side)]


def pour(tagged: Tagged, names: list[Name], kind: str, twins: bool = False) -> list[Cast]:
    """Each name with its role. A name that has no place in the mould has the role `other`."""
    mould = _moulds().get(kind)
    if mould is None:
        return []
    once = set(mould["once"]) - ({"subject"} if twins else set())
    paths = [_Path(0.0, frozenset(), (), "")]
    for at in range(len(names)):
        scores = _evidence(tagged, names, at, mould)
        floor = max(scores.values()) - 7
        grown = []
        for role in [role for role in scores if scores[role] > floor or role == "other"]:
            for path in paths:
                for bonus, side in _steps(path, role, mould):
                    seat = (role, side if role in _RELATIVES else "")
                    if role in once and seat in path.filled:
                        continue
                    bonus += _MISSING * (role in mould["expected"] and seat not in path.filled)
                    previous = path.previous if role == "other" else role
                    roles = (*path.roles, (role, side))
                    grown.append(
                        _Path(
                            path.score + scores[role] + bonus, path.filled | {seat}, roles, previous
                        )
                    )
        grown.sort(key=lambda path: -path.score)
        paths = [path for path in grown[:_BEAM] if path.score > grown[0].score - 8]
    odds = [math.exp(path.score - paths[0].score) for path in paths]
    return [
        Cast(
            name,
            *seat,
            sum(odd for odd, path in zip(odds, paths, strict=True) if path.roles[at] == seat)
            / sum(odds),
        )
        for at, (name, seat) in enumerate(zip(names, paths[0].roles, strict=True))
    ]
