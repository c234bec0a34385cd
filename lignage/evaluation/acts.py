"""Score the acts found on an image against its true ones."""

from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

from lignage.evaluation.tally import Tally, paired
from lignage.records.act import Act
from lignage.thesaurus.folding import fold

ENTITIES = ("names", "occupations", "residences", "ages")
_TOLERANCE = 0.3
"""Nerval's: an entity is right if at most this share of its characters differ."""
_SAME_ACT = 0.5
"""Two texts that differ by more are not the same act: a fused or cut act counts as missed."""

_Entity = tuple[str, str]
"""A role and a value."""


def score_acts(truth: Sequence[Act], found: Sequence[Act], tally: Tally) -> None:
    pairs = list(paired(truth, found, _act_distance))
    tally.detect("acts", sum(match is not None for _, match in pairs), len(found), len(truth))
    for act, match in pairs:
        if act.text:
            tally.compare(_running(act), _running(match) if match else "")
        for name in ("type", "date"):
            if value := getattr(act, name):
                right = match is not None and getattr(match, name) == value
                tally.update({f"{name}s": 1, f"{name}s_right": right})
    spurious = [(None, act) for act in found if all(act is not match for _, match in pairs)]
    for wanted, match in (*pairs, *spurious):
        for kind in ENTITIES:
            _score_entities(kind, _entities(wanted, kind), _entities(match, kind), tally)


def _score_entities(kind: str, wanted: list[_Entity], found: list[_Entity], tally: Tally) -> None:
    def distance(truth: _Entity, other: _Entity) -> float | None:
        errors = Levenshtein.distance(truth[1], other[1])
        allowed = 0 if kind == "ages" else _TOLERANCE * len(truth[1])
        return errors if truth[0] == other[0] and errors <= allowed else None

    right = sum(match is not None for _, match in paired(wanted, found, distance))
    tally.detect(kind, right, len(found), len(wanted))


def _entities(act: Act | None, kind: str) -> list[_Entity]:
    entities = []
    for person in act.persons if act else ():
        values = {
            "names": f"{person.given or ''} {person.surname or ''}",
            "occupations": person.occupation or "",
            "residences": person.residence or "",
            "ages": "" if person.age is None else f"{person.age:.0f}",
        }
        if value := fold(values[kind]).replace(" ", ""):
            entities.append((str(person.role), value))
    return entities


def _running(act: Act) -> str:
    return " ".join((act.text or "").split())


def _act_distance(truth: Act, other: Act) -> float | None:
    """By the text, or by the names where the truth is only an index."""
    wanted, found = (
        fold(_running(act))
        if truth.text
        else " ".join(n for _, n in sorted(_entities(act, "names")))
        for act in (truth, other)
    )
    distance = Levenshtein.normalized_distance(wanted, found)
    return distance if distance < _SAME_ACT else None
