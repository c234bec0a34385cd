"""Every name, place and year that a search can ask for, held in memory as small integers.

The explorer lets go of the file between two pages, so DuckDB keeps no cache for it, and joining
millions of mentions to their persons would take a second at each search.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lignage.db.browse.spellings import Vocabulary
from lignage.db.rows import Connection
from lignage.db.thesaurus import read_variants

Ints = NDArray[np.int32]

# Acts that are only staged so far are listed too.
_ACTS = """
    CREATE OR REPLACE TEMP TABLE listed_acts AS
    SELECT row_number() OVER () - 1 AS act, * FROM (
        SELECT act_id, type, year, status, register, place_standard FROM acts ORDER BY date, act_id
    )
"""
_PERSONS = """
    CREATE OR REPLACE TEMP TABLE listed_persons AS
    SELECT row_number() OVER () - 1 AS person, * FROM (
        SELECT person_id, mentions, least(birth_year, first_year) AS first_year,
            coalesce(death_year, last_year) AS last_year
        FROM persons ORDER BY first_year, person_id
    )
"""
_MENTIONS = """
    SELECT act::INTEGER AS act, person::INTEGER AS person, given_standard, surname_standard,
        dit_standard, residence_standard
    FROM standard_mentions
    JOIN listed_acts ON act_id = split_part(mention_id, '-', 1)
    LEFT JOIN (FROM identities JOIN listed_persons USING (person_id)) USING (mention_id)
"""


@dataclass(frozen=True, slots=True)
class Coded:
    """A column of text as ranks in its distinct values. The rank after the last is for null."""

    values: list[str]
    ranks: Ints

    @classmethod
    def of(cls, column: pa.ChunkedArray) -> "Coded":
        coded = column.dictionary_encode().combine_chunks()
        values = coded.dictionary.to_pylist()
        return cls(values, coded.indices.fill_null(len(values)).to_numpy())

    def costs(self, costs: Mapping[str, float]) -> NDArray[np.float32]:
        """Each row's cost: infinite where its value has none."""
        table = [*(costs.get(value, np.inf) for value in self.values), np.inf]
        return np.array(table, np.float32)[self.ranks]

    def among(self, wanted: list[str]) -> NDArray[np.bool_]:
        return np.isfinite(self.costs(dict.fromkeys(wanted, 0)))


class Directory:
    """Acts are in order of date, and persons of first year. An unknown number is -1."""

    def __init__(self, connection: Connection) -> None:
        connection.execute(_ACTS)
        connection.execute(_PERSONS)
        acts, persons, mentions = (
            connection.sql(query).to_arrow_table()
            for query in ("FROM listed_acts", "FROM listed_persons", _MENTIONS)
        )
        self.act_ids, self.years = acts["act_id"].combine_chunks(), _numbers(acts["year"])
        self.types, self.statuses, self.registers, self.places = (
            Coded.of(acts[name]) for name in ("type", "status", "register", "place_standard")
        )
        self.person_ids = persons["person_id"].combine_chunks()
        self.mentions, self.first_years, self.last_years = (
            _numbers(persons[name]) for name in ("mentions", "first_year", "last_year")
        )
        self.act, self.person = _numbers(mentions["act"]), _numbers(mentions["person"])
        self.givens, self.surnames, self.dits, self.residences = (
            Coded.of(mentions[f"{name}_standard"])
            for name in ("given", "surname", "dit", "residence")
        )
        self.vocabulary = Vocabulary(
            read_variants(connection).to_pylist(),
            self.givens.values,
            {*self.surnames.values, *self.dits.values},
            {*self.places.values, *self.residences.values},
        )


def _numbers(column: pa.ChunkedArray) -> Ints:
    return np.asarray(pc.fill_null(column, -1), np.int32)
