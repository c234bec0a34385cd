"""Query results as dictionaries: a few at once, or any number as a stream."""

from collections.abc import Iterable, Iterator
from typing import Any

from duckdb import DuckDBPyConnection

Connection = DuckDBPyConnection
Row = dict[str, Any]

BATCH = 20_000


def fetch(connection: Connection, query: str, *values: object) -> list[Row]:
    result = connection.execute(query, values)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def fetch_among(
    connection: Connection, table: str, key: str, wanted: Iterable[str | None], columns: str = "*"
) -> list[Row]:
    """The rows of `table` whose `key` is one of `wanted`."""
    keys = sorted({value for value in wanted if value is not None})
    if not keys:
        return []
    places = ", ".join("?" * len(keys))
    return fetch(connection, f"SELECT {columns} FROM {table} WHERE {key} IN ({places})", *keys)


def stream(connection: Connection, query: str) -> Iterator[Row]:
    """Each stream has a cursor of its own, so that several can be read side by side."""
    with connection.cursor() as cursor:
        result = cursor.execute(query)
        names = [column[0] for column in result.description]
        while batch := result.fetchmany(BATCH):
            for row in batch:
                yield dict(zip(names, row, strict=True))


class Follower:
    """The rows that belong to each row of another stream.

    Both streams are in the same order, and this one has no key that the other lacks.
    """

    def __init__(self, connection: Connection, query: str, key: str) -> None:
        self._rows, self._key = stream(connection, query), key
        self._next = next(self._rows, None)

    def each(self, value: object) -> Iterator[Row]:
        while self._next is not None and self._next[self._key] == value:
            yield self._next
            self._next = next(self._rows, None)

    def take(self, value: object) -> list[Row]:
        return list(self.each(value))
