"""The user's own thesaurus, which the database keeps."""

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lignage.db.bulk import fetch
from lignage.records.standard import VARIANTS


def create(connection: DuckDBPyConnection) -> None:
    connection.from_arrow(VARIANTS.empty_table()).create("variants")


def read_variants(connection: DuckDBPyConnection) -> pa.Table:
    return fetch(connection, "variants", VARIANTS)
