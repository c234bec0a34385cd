"""Run a user's SQL so that it can change nothing and reach no other file."""

import duckdb

from lignage.db.rows import Connection
from lignage.records.errors import LignageError

_CONFINEMENT = """
    SET memory_limit = '4GB';
    SET temp_directory = '';
    SET autoinstall_known_extensions = false;
    SET autoload_known_extensions = false;
    SET python_enable_replacements = false;
    SET enable_external_access = false;
    SET lock_configuration = true;
"""


def confined(connection: Connection, sql: str) -> duckdb.DuckDBPyRelation:
    """The query's result. The confinement lasts, and binds every connection of this process."""
    connection.execute(_CONFINEMENT)
    kinds = [statement.type for statement in connection.extract_statements(sql)]
    if kinds == [duckdb.StatementType.MULTI]:
        # A statement of any kind that holds a PIVOT. Only a query can stand in brackets.
        return connection.sql(f"FROM (\n{sql.strip().removesuffix(';')}\n)")
    if kinds != [duckdb.StatementType.SELECT]:
        raise LignageError("Only one query can be run here. Start it with SELECT, FROM or WITH.")
    return connection.sql(sql)
