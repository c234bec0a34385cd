"""Find persons and acts by name, place and years."""

from dataclasses import dataclass

import pyarrow as pa

from lignage.db.browse.lives import ACT_HEADING, Kin, act_of, principal_ids
from lignage.db.browse.spellings import BEGINNING, Costs, Vocabulary
from lignage.db.rows import Connection, Row, fetch, fetch_among
from lignage.thesaurus.folding import fold

_MOST_WORDS = 8
_BY_SURNAME = """
    SELECT mention_id, residence_standard, s.cost + coalesce(g.cost, 0) AS cost
    FROM (
        SELECT mention_id, residence_standard, given,
            unnest([surname_standard, dit_standard]) AS surname
        FROM standard_mentions
        WHERE surname_standard IN (SELECT name FROM surnames)
            OR dit_standard IN (SELECT name FROM surnames)
    )
    JOIN surnames AS s ON s.name = surname
    LEFT JOIN givens AS g ON g.name = given AND g.reading = s.reading
    WHERE s.reading = 0 OR g.reading IS NOT NULL
"""
_BY_GIVEN = """
    SELECT mention_id, residence_standard, cost
    FROM standard_mentions JOIN lone_givens ON name = given
"""
_IN_PLACES = """split_part(mention_id, '-', 1) IN (
    SELECT act_id FROM standard_acts WHERE place_standard IN (FROM places)
)"""
_NAMES = pa.schema({"reading": pa.int32(), "name": pa.string(), "cost": pa.float64()})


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


def find_persons(kin: Kin, known: Vocabulary, asked: Criteria, most: int, skip: int = 0) -> Found:
    """The closest names first. `kin` gains the parents and spouses of those found."""
    connection = kin.connection
    if by_id := _by_id(connection, "persons", "person_id", asked.name):
        return _with_kin(kin, by_id, [by_id[0]["person_id"]], 1)
    hits = " UNION ALL ".join(_person_hits(connection, known, asked))
    named = (
        f"JOIN (SELECT person_id, min(cost) AS cost FROM ({hits}) GROUP BY ALL) USING (person_id)"
    )
    ranked = f"""
        SELECT person_id, mentions, {"cost" if hits else "0 AS cost"},
            coalesce(birth_year, first_year) AS start
        FROM persons {named if hits else ""}
        WHERE ($1::INTEGER IS NULL OR coalesce(death_year, last_year) >= $1)
            AND ($2::INTEGER IS NULL OR least(birth_year, first_year) <= $2)"""
    order = (
        "cost, mentions = 1, start, person_id" if asked.name.strip() else "mentions DESC, person_id"
    )
    keys, total = _page(connection, ranked, order, [asked.since, asked.until], most, skip)
    return _with_kin(kin, fetch_among(connection, "persons", "person_id", keys), keys, total)


def find_acts(
    connection: Connection, known: Vocabulary, asked: Criteria, most: int, skip: int = 0
) -> Found:
    """In order of date, each with its `principals`."""
    conditions = {
        "year >= ?": asked.since,
        "year <= ?": asked.until,
        "type = ?": asked.type,
        "status = ?": asked.status,
        "act_id IN (SELECT act_id FROM staged_acts WHERE register = ?)": asked.register,
        """act_id IN (SELECT act_id FROM staged_acts WHERE text IS NOT NULL AND contains(
            regexp_replace(
                replace(lower(strip_accents(concat_ws(' ', margin, text))), 'œ', 'oe'),
                '[^\\pL\\pN]+', ' ', 'g'
            ), ?
        ))""": fold(asked.words) or None,
    }
    wanted = {clause: value for clause, value in conditions.items() if value is not None}
    clauses = ["true", *wanted]
    if asked.place.strip():
        _lend_places(connection, known, asked.place)
        clauses.append("place_standard IN (FROM places)")
    if by_id := _by_id(connection, "staged_acts", "act_id", asked.name):
        keys, total = [by_id[0]["act_id"]], 1
    else:
        if asked.name.strip():
            _lend_names(connection, known, asked.name)
            hits = f"{_BY_SURNAME} UNION ALL {_BY_GIVEN}"
            clauses.append(f"act_id IN (SELECT split_part(mention_id, '-', 1) FROM ({hits}))")
        # Acts that are only staged so far can be listed too.
        ranked = """
            SELECT act_id, year, month, day, type, status, place_standard FROM standard_acts
            UNION ALL BY NAME
            SELECT act_id, year, month, day, type FROM staged_acts
            WHERE (SELECT count(*) FROM staged_acts) > (SELECT count(*) FROM standard_acts)
                AND act_id NOT IN (SELECT act_id FROM standard_acts)"""
        ranked = f"FROM ({ranked}) WHERE {' AND '.join(clauses)}"
        order = "year, month, day, act_id"
        keys, total = _page(connection, ranked, order, list(wanted.values()), most, skip)
    columns = f"{ACT_HEADING}, reason, text[:120] AS opening"
    acts = {a["act_id"]: a for a in fetch_among(connection, "acts", "act_id", keys, columns)}
    principals = [one for key in keys for one in principal_ids(key)]
    names = "mention_id, given, coalesce(surname, surname_standard) AS surname"
    found = fetch_among(connection, "standard_mentions", "mention_id", principals, names)
    for mention in sorted(found, key=lambda row: row["mention_id"], reverse=True):
        acts[act_of(mention["mention_id"])].setdefault("principals", []).append(mention)
    return Found([{"principals": []} | acts[key] for key in keys], total)


def _by_id(connection: Connection, table: str, key: str, name: str) -> list[Row]:
    is_id = name.strip().isalnum() and any(map(str.isdigit, name))
    return fetch_among(connection, table, key, [name.strip()] if is_id else [])


def _page(
    connection: Connection, query: str, order: str, values: list[object], most: int, skip: int
) -> tuple[list[str], int]:
    """Some of the query's first column, and how many rows it has."""
    connection.execute(f"CREATE OR REPLACE TEMP TABLE found AS {query}", values)
    rows = connection.execute(f"FROM found ORDER BY {order} LIMIT {most:d} OFFSET {skip:d}")
    keys = [row[0] for row in rows.fetchall()]
    return keys, fetch(connection, "SELECT count(*) AS n FROM found")[0]["n"]


def _with_kin(kin: Kin, persons: list[Row], keys: list[str], total: int) -> Found:
    kin.persons |= {person["person_id"]: person for person in persons}
    unions = kin.read_unions(keys)
    kin.read(
        row[key]
        for rows, pair in (
            (persons, ("father_id", "mother_id")),
            (unions, ("husband_id", "wife_id")),
        )
        for row in rows
        for key in pair
    )
    return Found([kin.persons[key] for key in keys], total)


def _lend_places(connection: Connection, known: Vocabulary, place: str) -> None:
    names = known.places(place) if fold(place) else []
    connection.register("places", pa.table({"name": pa.array(names, pa.string())}))


def _readings(known: Vocabulary, name: str) -> list[tuple[Costs | None, Costs | None]]:
    """Each way to part the words into given names and a surname, with the names that fit."""
    words = [word for word in name.replace(",", " ").split() if fold(word)][:_MOST_WORDS]
    cuts = [(words[:at], words[at:]) for at in range(len(words) + 1)]
    cuts += [(words[at:], words[:at]) for at in range(1, len(words))]
    readings = []
    for given, surname in cuts if words else ():
        givens = known.givens(" ".join(given)) if given else None
        if givens == {}:
            continue
        surnames = known.surnames(" ".join(surname)) if surname else None
        if surnames == {}:
            continue
        if givens and not surnames:
            # One word is more often meant as a surname.
            givens = {one: cost + BEGINNING / 4 for one, cost in givens.items()}
        readings.append((givens, surnames))
    return readings


def _person_hits(connection: Connection, known: Vocabulary, asked: Criteria) -> list[str]:
    """Queries for the persons who fit the name and the place, each with its spelling's cost."""
    name, place = asked.name.strip(), asked.place.strip()
    owners = "SELECT person_id, cost FROM identities JOIN ({}) USING (mention_id)"
    if name:
        _lend_names(connection, known, name)
    if place:
        _lend_places(connection, known, place)
    if name and place:
        there = f"residence_standard IN (FROM places) OR {_IN_PLACES}"
        return [owners.format(f"FROM ({_BY_SURNAME} UNION ALL {_BY_GIVEN}) WHERE {there}")]
    if name:
        # A third of all mentions may be of a Marie, so a given name alone is sought in persons.
        by_given = "SELECT person_id, cost FROM persons JOIN lone_givens ON name = given"
        return [owners.format(_BY_SURNAME), by_given]
    residents = """SELECT mention_id, 0 AS cost FROM standard_mentions
        WHERE residence_standard IN (FROM places)"""
    named_there = f"SELECT person_id, 0 FROM identities WHERE {_IN_PLACES}"
    return [owners.format(residents), named_there] if place else []


def _lend_names(connection: Connection, known: Vocabulary, name: str) -> None:
    tables: dict[str, list[Row]] = {"givens": [], "surnames": [], "lone_givens": []}
    for rank, (givens, surnames) in enumerate(_readings(known, name)):
        # Reading 0 is that of a surname alone.
        reading = rank + 1 if givens else 0
        for table, costs in (
            ("givens" if surnames else "lone_givens", givens),
            ("surnames", surnames),
        ):
            tables[table] += [
                {"reading": reading, "name": one, "cost": cost}
                for one, cost in (costs or {}).items()
            ]
    for table, rows in tables.items():
        connection.register(table, pa.Table.from_pylist(rows, _NAMES))
