"""The user's own thesaurus, which the database keeps, and what the database says of a name."""

from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lignage.db.bulk import fetch, insert
from lignage.db.connection import reading, writing
from lignage.records.errors import LignageError
from lignage.records.standard import VARIANTS
from lignage.thesaurus.base import Kind
from lignage.thesaurus.folding import squeeze
from lignage.thesaurus.lookup import KINDS, Thesaurus

_COLUMNS = {
    "given": ("given", "given_standard"),
    "surname": ("surname", "surname_standard"),
    "place": ("residence", "residence_standard"),
    "occupation": ("occupation", "occupation_standard"),
}


@dataclass(frozen=True, slots=True)
class ThesaurusEntry:
    """A family of spellings."""

    kind: str
    standard: str
    variants: tuple[str, ...]
    sex: str | None
    hisco: str | None
    mentions: dict[str, int]
    """How often the database has each spelling, commonest first."""


def create(connection: DuckDBPyConnection) -> None:
    connection.from_arrow(VARIANTS.empty_table()).create("variants")


def read_variants(connection: DuckDBPyConnection) -> pa.Table:
    return fetch(connection, "variants", VARIANTS)


def import_thesaurus(
    db: Path | str, file: Path | str, *, replace: bool = False, encoding: str | None = None
) -> int:
    """Add the variants of a CSV file to the database's thesaurus, and return their number.

    A variant that is there already takes its new standard form. With `replace`, all the earlier
    ones go. They count from the next `run`, `standardize` or `link`.
    """
    from lignage.sources.variants import read_variants as read_file

    new = read_file(Path(file), encoding).to_pylist()
    if not new and not replace:
        raise LignageError(
            f"{file}: has no row under its headers. Check that it is the right file."
        )
    with writing(db, create=True) as connection:
        old = [] if replace else read_variants(connection).to_pylist()
        rows = {(r["kind"], squeeze(r["variant"]), r["sex"] or ""): r for r in (*old, *new)}
        connection.execute("DELETE FROM variants")
        insert(
            connection, "variants", pa.Table.from_pylist([rows[k] for k in sorted(rows)], VARIANTS)
        )
    return len(new)


def look_up(word: str, db: Path | str | None = None) -> list[ThesaurusEntry]:
    """The families to which a name, a place or an occupation belongs.

    With `db`, they include the user's own variants and the spellings found in the acts.
    """
    if db is None:
        return [entry for kind in KINDS for entry in _entries(kind, word, [], None)]
    with reading(db) as connection:
        own = read_variants(connection).to_pylist()
        return [entry for kind in KINDS for entry in _entries(kind, word, own, connection)]


def _entries(
    kind: Kind, word: str, own: list[dict[str, str]], connection: DuckDBPyConnection | None
) -> list[ThesaurusEntry]:
    thesaurus = Thesaurus(own)
    index = thesaurus.index(kind)
    known = index.find(word) if kind != "place" or squeeze(word) in index.by_form else []
    found = []
    for standard, group in dict.fromkeys((f.standard, f.group) for f in known) or [
        (word.title(), None)
    ]:
        forms = (written for written, _ in index.spellings.values() if written != standard)
        variants = [f for f in forms if any(one.standard == standard for one in index.find(f))]
        mentions = _spellings(connection, kind, standard) if connection else {}
        if known or mentions:
            sex, hisco = (group if kind == only else None for only in ("given", "occupation"))
            found.append(ThesaurusEntry(kind, standard, tuple(variants), sex, hisco, mentions))
    return found


def _spellings(connection: DuckDBPyConnection, kind: Kind, standard: str) -> dict[str, int]:
    written, column = _COLUMNS[kind]
    query = f"""
        SELECT {written}, count(*) FROM mentions
        WHERE lower(strip_accents({column})) = lower(strip_accents(?)) AND {written} IS NOT NULL
        GROUP BY 1 ORDER BY 2 DESC, 1
    """
    return dict(connection.execute(query, [standard]).fetchall())
