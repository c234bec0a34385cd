"""Many rows at once, between Arrow and the database."""

from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa
from duckdb import DuckDBPyConnection

AMONG = "IN (SELECT unnest(?::VARCHAR[]))"
"""Tests a column against a list of strings that is passed as one parameter."""


@contextmanager
def lent(connection: DuckDBPyConnection, name: str, rows: pa.Table) -> Iterator[None]:
    """Let queries read `rows` as the table `name`. They are held until the transaction ends."""
    connection.register(name, rows)
    yield
    # Not after a failure: the transaction is then aborted, and this would hide the cause.
    connection.unregister(name)


def insert(connection: DuckDBPyConnection, table: str, inserted_rows: pa.Table) -> None:
    # DuckDB finds the argument by its name. A lent table would stay in memory until the commit.
    if len(inserted_rows):
        connection.execute(f"INSERT INTO {table} BY NAME FROM inserted_rows")


def fetch(connection: DuckDBPyConnection, table: str, schema: pa.Schema, *skip: str) -> pa.Table:
    """The columns of `schema`, less those to skip, in the order that the rows were stored."""
    columns = ", ".join(f'"{name}"' for name in schema.names if name not in skip)
    return connection.sql(f"SELECT {columns} FROM {table}").to_arrow_table()
