"""Find persons and acts by name, place and years."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from lignage.db.browse.directory import Directory, Ints
from lignage.db.browse.lives import ACT_HEADING, Kin, act_of, parent_ids, principal_ids, spouse_ids
from lignage.db.browse.spellings import Costs, Vocabulary
from lignage.db.rows import Connection, Row, fetch_among
from lignage.thesaurus.folding import fold

_MOST_WORDS = 8
_NO_SURNAME = 0.5
"""Added to the cost of given names alone: one word is more often meant as a surname."""
_WITH_WORDS = r"""
    SELECT act_id FROM staged_acts
    WHERE text IS NOT NULL AND contains(regexp_replace(
        replace(lower(strip_accents(concat_ws(' ', margin, text))), 'œ', 'oe'),
        '[^\pL\pN]+', ' ', 'g'
    ), ?)
"""


@dataclass(frozen=True, slots=True)
class Criteria:
    name: str = ""
    """Given names and a surname in either order, or one of them, or an id."""
    place: str = ""
    since: int | None = None
    until: int | None = None
    type: str | None = None
    """This and the following apply to acts only."""
    status: str | None = None
    register: str | None = None
    words: str = ""


@dataclass(frozen=True, slots=True)
class Found:
    rows: list[Row]
    total: int


def find_persons(kin: Kin, known: Directory, asked: Criteria, most: int, skip: int = 0) -> Found:
    """The closest names first. `kin` gains the parents and spouses of those found."""
    name = asked.name.strip()
    if (rank := pc.index(known.person_ids, name).as_py()) >= 0:
        ranks = np.array([rank])
    else:
        costs = _person_costs(known, name, asked.place)
        fit = _overlap(known.first_years, known.last_years, asked)
        ranks = np.flatnonzero(np.isfinite(costs) & fit)
        mentions = known.mentions[ranks]
        # Someone named only once is seldom the one who is sought.
        order = np.lexsort((mentions == 1, costs[ranks]) if name else (-mentions,))
        ranks = ranks[order]
    keys = known.person_ids.take(ranks[skip : skip + most]).to_pylist()
    kin.read(keys)
    persons = [kin.persons[key] for key in keys if key in kin.persons]
    unions = kin.read_unions(person["person_id"] for person in persons)
    kin.read(key for ids in (*map(parent_ids, persons), *map(spouse_ids, unions)) for key in ids)
    return Found(persons, len(ranks))


def find_acts(
    connection: Connection, known: Directory, asked: Criteria, most: int, skip: int = 0
) -> Found:
    """In order of date, each with its `principals`."""
    rank = pc.index(known.act_ids, asked.name.strip()).as_py()
    ranks = np.array([rank]) if rank >= 0 else np.flatnonzero(_acts_fit(connection, known, asked))
    keys = known.act_ids.take(ranks[skip : skip + most]).to_pylist()
    columns = f"{ACT_HEADING}, reason, text[:120] AS opening"
    acts: dict[str, Row] = {
        act["act_id"]: act | {"principals": []}
        for act in fetch_among(connection, "acts", "act_id", keys, columns)
    }
    principals = [one for key in acts for one in principal_ids(key)]
    names = "mention_id, given, coalesce(surname, surname_standard) AS surname"
    found = fetch_among(connection, "standard_mentions", "mention_id", principals, names)
    for mention in sorted(found, key=lambda row: principals.index(row["mention_id"])):
        acts[act_of(mention["mention_id"])]["principals"].append(mention)
    return Found([acts[key] for key in keys if key in acts], len(ranks))


def _person_costs(known: Directory, name: str, place: str) -> NDArray[np.float32]:
    """The cost of each person's best mention: infinite if none has the name and the place."""
    if not name and not place.strip():
        return np.zeros(len(known.person_ids), np.float32)
    costs = _mention_costs(known, name) if name else np.zeros(len(known.act), np.float32)
    fit = np.isfinite(costs) & (known.person >= 0)
    if place.strip():
        places = known.vocabulary.places(place)
        fit &= known.places.among(places)[known.act] | known.residences.among(places)
    best = np.full(len(known.person_ids), np.inf, np.float32)
    np.minimum.at(best, known.person[fit], costs[fit])
    return best


def _acts_fit(connection: Connection, known: Directory, asked: Criteria) -> NDArray[np.bool_]:
    fit = _overlap(known.years, known.years, asked)
    for column, value in (
        (known.types, asked.type),
        (known.statuses, asked.status),
        (known.registers, asked.register),
    ):
        if value is not None:
            fit &= column.among([value])
    if asked.place.strip():
        fit &= known.places.among(known.vocabulary.places(asked.place))
    if asked.name.strip():
        named = known.act[np.isfinite(_mention_costs(known, asked.name))]
        fit &= np.bincount(named, minlength=len(fit)) > 0
    if words := fold(asked.words):
        holding = connection.sql(_WITH_WORDS, params=[words]).to_arrow_table()["act_id"]
        fit &= np.asarray(pc.is_in(known.act_ids, holding.combine_chunks()))
    return fit


def _overlap(first: Ints, last: Ints, asked: Criteria) -> NDArray[np.bool_]:
    fit = np.ones(len(first), bool)
    if asked.since is not None:
        fit &= last >= asked.since
    if asked.until is not None:
        fit &= (first >= 0) & (first <= asked.until)
    return fit


def _mention_costs(known: Directory, name: str) -> NDArray[np.float32]:
    best = np.full(len(known.act), np.inf, np.float32)
    for givens, surnames in _readings(known.vocabulary, name):
        cost: NDArray[np.float32] | float = _NO_SURNAME
        if surnames:
            cost = np.minimum(known.surnames.costs(surnames), known.dits.costs(surnames))
        np.minimum(best, known.givens.costs(givens) + cost if givens else cost, out=best)
    return best


def _readings(known: Vocabulary, name: str) -> Iterator[tuple[Costs, Costs]]:
    """Each way to part the words into given names and a surname, with the names that fit."""
    words = [word for word in name.replace(",", " ").split() if fold(word)][:_MOST_WORDS]
    cuts = [(words[:at], words[at:]) for at in range(len(words) + 1)]
    cuts += [(words[at:], words[:at]) for at in range(1, len(words))]
    for given, surname in cuts if words else ():
        givens = known.givens(" ".join(given)) if given else {}
        if givens or not given:
            surnames = known.surnames(" ".join(surname)) if surname else {}
            if surnames or not surname:
                yield givens, surnames
