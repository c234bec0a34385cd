"""Questions about the family graph of a database: ancestors, relationships, surroundings."""

from collections.abc import Iterator
from pathlib import Path

import duckdb
import networkx as nx
import pyarrow as pa

from lignage.db.connection import reading
from lignage.linkage.pedigree import Pedigree, descent, known_ancestors
from lignage.linkage.relations import Relationship, relation_name
from lignage.records.errors import LignageError

Connection = duckdb.DuckDBPyConnection
_NODE = ("given", "surname", "sex", "birth_date", "birth_year", "death_date", "death_year")
_WANTED = "(SELECT unnest($1::VARCHAR[]))"


def family_graph(db: Path | str, around: str | None = None, steps: int = 2) -> nx.DiGraph:
    """The persons of a database, with an edge from each parent to each child.

    With `around`, only those within `steps` parents, children or spouses of that person. Nodes are
    person ids, with the attributes given, surname, sex, birth_date, birth_year, death_date,
    death_year and spouses (a list of ids). Edges have role (`father` or `mother`) and family_id.
    """
    with reading(Path(db)) as connection:
        near = None if around is None else _around(connection, _current(connection, around), steps)

        def rows(query: str, *keys: str) -> list[tuple[str, ...]]:
            if near is None:
                return connection.execute(f"{query} ORDER BY ALL").fetchall()
            inside = " AND ".join(f"{key} IN {_WANTED}" for key in keys)
            return connection.execute(f"{query} WHERE {inside} ORDER BY ALL", [near]).fetchall()

        graph = nx.DiGraph()
        for key, *values in rows(f"SELECT person_id, {', '.join(_NODE)} FROM persons", "person_id"):
            graph.add_node(key, **dict(zip(_NODE, values, strict=True)), spouses=[])
        for parent, child, role, family in rows(
            "SELECT parent_id, child_id, role, family_id FROM parentage", "parent_id", "child_id"
        ):
            graph.add_edge(parent, child, role=role, family_id=family)
        for husband, wife in rows(
            "SELECT husband_id, wife_id FROM families", "husband_id", "wife_id"
        ):
            if husband and wife:
                graph.nodes[husband]["spouses"].append(wife)
                graph.nodes[wife]["spouses"].append(husband)
    return graph


def ancestors(db: Path | str, person_id: str, generations: int | None = None) -> dict[str, int]:
    """Each ancestor's id, with the generation where they first appear: 1 for parents."""
    return _lineage(db, person_id, generations, "child_id", "parent_id")


def descendants(db: Path | str, person_id: str, generations: int | None = None) -> dict[str, int]:
    """Each descendant's id, with the generation where they first appear: 1 for children."""
    return _lineage(db, person_id, generations, "parent_id", "child_id")


def relationship(db: Path | str, first: str, second: str) -> Relationship | None:
    """What `first` is to `second` by blood; None if they have no known common ancestor."""
    with reading(Path(db)) as connection:
        first, second = _current(connection, first), _current(connection, second)
        table = _ancestry(connection, [first, second])
    known = {row["ind"]: row for row in table.to_pylist()}
    upward = nx.DiGraph()
    upward.add_nodes_from(known)
    for key, row in known.items():
        upward.add_edges_from((key, row[role]) for role in ("father", "mother") if row[role])
    left, right = (nx.single_source_shortest_path(upward, key) for key in (first, second))
    shared = sorted((len(left[k]) + len(right[k]), len(left[k]), k) for k in left if k in right)
    if not shared:
        return None
    nearest = tuple(key for *lengths, key in shared if tuple(lengths) == shared[0][:2])
    rising, falling = left[nearest[0]], right[nearest[0]]
    up, down = len(rising) - 1, len(falling) - 1
    half = min(up, down) > 0 and any(
        len({known[line[-2]][role] for line in (rising, falling)} - {None}) == 2
        for role in ("father", "mother")
    )
    pedigree = Pedigree.of(str(db), table)
    _, matrix = next(descent(pedigree, pedigree.rows([first, second])).kinship())
    name = relation_name(up, down, known[first]["sex"], half)
    path = (*rising, *falling[-2::-1])
    return Relationship(name, up, down, half, nearest, path, float(matrix[0, -1]))


def completeness(db: Path | str, person_id: str) -> list[float]:
    """The share of a person's ancestors that is known at each generation, from the parents up."""
    pedigree, person_id = _pedigree_of(db, person_id)
    return [float(share) for share in known_ancestors(pedigree, pedigree.rows([person_id]))[0]]


def inbreeding(db: Path | str, person_id: str) -> float:
    """Wright's coefficient of inbreeding: the kinship of the person's parents."""
    pedigree, person_id = _pedigree_of(db, person_id)
    return float(descent(pedigree, pedigree.rows([person_id])).inbreeding[0])


def read_pedigree(db: Path | str, probands: list[str] | None) -> Pedigree:
    """The ancestry of these persons; by default, everybody who has a known parent or child."""
    with reading(Path(db)) as connection:
        if probands is not None:
            return Pedigree.of(str(db), _ancestry(connection, probands))
        table = connection.sql("""
            SELECT person_id AS ind, father_id AS father, mother_id AS mother FROM persons
            WHERE coalesce(father_id, mother_id) IS NOT NULL ORDER BY person_id
        """).to_arrow_table()
    return Pedigree.of(str(db), table)


def current_id(connection: Connection, person_id: str) -> str | None:
    """The id itself if a person bears it, its successor if it is retired, or else None."""
    row = connection.execute(
        """SELECT person_id FROM persons WHERE person_id = $1
           UNION ALL SELECT successor_id FROM retired_ids WHERE person_id = $1""",
        [person_id],
    ).fetchone()
    return row[0] if row else None


def _current(connection: Connection, person_id: str) -> str:
    if (current := current_id(connection, person_id)) is None:
        raise LignageError(
            f"No person has the id {person_id}. Take it from the person_id column of `persons`."
        )
    return current


def _pedigree_of(db: Path | str, person_id: str) -> tuple[Pedigree, str]:
    with reading(Path(db)) as connection:
        person_id = _current(connection, person_id)
        return Pedigree.of(str(db), _ancestry(connection, [person_id])), person_id


def _walk(
    connection: Connection, start: list[str], origin: str, target: str
) -> Iterator[list[str]]:
    """One generation after another, each person once."""
    seen, front = set(start), start
    query = f"SELECT DISTINCT {target} FROM parentage WHERE {origin} IN {_WANTED} ORDER BY ALL"
    while front := [k for (k,) in connection.execute(query, [front]).fetchall() if k not in seen]:
        seen.update(front)
        yield front


def _lineage(
    db: Path | str, person_id: str, generations: int | None, origin: str, target: str
) -> dict[str, int]:
    found: dict[str, int] = {}
    with reading(Path(db)) as connection:
        walk = _walk(connection, [_current(connection, person_id)], origin, target)
        for generation, persons in enumerate(walk, 1):
            if generations is not None and generation > generations:
                break
            found |= dict.fromkeys(persons, generation)
    return found


def _ancestry(connection: Connection, persons: list[str]) -> pa.Table:
    above = [key for front in _walk(connection, persons, "child_id", "parent_id") for key in front]
    return connection.sql(
        f"""SELECT person_id AS ind, father_id AS father, mother_id AS mother, sex FROM persons
            WHERE person_id IN {_WANTED} ORDER BY person_id""",
        params=[persons + above],
    ).to_arrow_table()


def _around(connection: Connection, person_id: str, steps: int) -> list[str]:
    ties = (
        ("parentage", "parent_id", "child_id"),
        ("parentage", "child_id", "parent_id"),
        ("families", "husband_id", "wife_id"),
        ("families", "wife_id", "husband_id"),
    )
    query = " UNION ".join(f"SELECT {b} FROM {view} WHERE {a} IN {_WANTED}" for view, a, b in ties)
    seen, front = {person_id}, [person_id]
    for _ in range(steps):
        found = connection.execute(query, [front]).fetchall()
        front = [key for (key,) in found if key and key not in seen]
        seen.update(front)
    return sorted(seen)
