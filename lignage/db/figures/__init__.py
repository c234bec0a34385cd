"""The queries behind the validity report. Each file can be read and run alone."""

from importlib.resources import files

from lignage.db.rows import Connection, Row, fetch


def measure(connection: Connection, query: str, by: str | None = None) -> list[Row]:
    """The rows of one query, with the column `by` in place of its `$by`."""
    text = _text(query)
    if "FROM outcomes" in text:
        connection.execute(f"CREATE TEMP TABLE IF NOT EXISTS outcomes AS {_text('outcomes')}")
    return fetch(connection, text.replace("$by", by or ""))


def _text(query: str) -> str:
    return (files(__name__) / f"{query}.sql").read_text(encoding="utf-8")
