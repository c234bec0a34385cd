"""What each job ran with, and what the database holds after it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib.metadata import version

from duckdb import DuckDBPyConnection

from lignage.sources.aside import SetAside

_LAST = "WHERE run_id = (SELECT max(run_id) FROM runs)"


@dataclass(slots=True)
class Summary:
    """What a job did, and what the database holds once it is done."""

    pages: int = 0
    acts: dict[tuple[str | None, str | None], int] = field(default_factory=dict)
    """How many of each type and status. An act that is not yet standardised has no status."""
    persons: int = 0
    families: int = 0
    pages_read: int = 0
    """By this job, as are the fields below."""
    unchanged: int = 0
    """Files that the database already held."""
    set_aside: list[SetAside] = field(default_factory=list)
    """Rows and pages of the inputs that could not be read."""
    refused: list[str] = field(default_factory=list)
    """A message for each file that the user must mend or explain."""
    ignored: list[str] = field(default_factory=list)
    """A message for each stray file and each copy."""
    remarks: list[str] = field(default_factory=list)
    """How files were understood."""
    table_rows: int = 0
    """In the database, as are the two below."""
    households: int = 0
    members_linked: int = 0
    """Members of households who were found among the persons."""


def count(connection: DuckDBPyConnection, summary: Summary) -> None:
    rows = connection.execute("SELECT type, status, count(*) FROM acts GROUP BY ALL ORDER BY ALL")
    summary.acts = {(kind, status): number for kind, status, number in rows.fetchall()}
    [(summary.pages, summary.persons, summary.families)] = connection.execute("""
        SELECT (SELECT count(*) FROM pages), (SELECT count(*) FROM persons),
            (SELECT count(*) FROM families)
    """).fetchall()
    [(summary.table_rows, summary.households, summary.members_linked)] = connection.execute("""
        SELECT (SELECT count(*) FROM staged_rows),
            (SELECT count(*) FROM staged_members WHERE rank = 0),
            (SELECT count(*) FROM member_links)
    """).fetchall()


def begin(
    connection: DuckDBPyConnection,
    command: str,
    settings: Mapping[str, object],
    models: Mapping[str, str],
) -> None:
    """Record a job. If it is killed, its row keeps no time of finishing."""
    given = {name: str(value) for name, value in settings.items() if value is not None}
    connection.execute(
        """INSERT INTO runs
           SELECT coalesce(max(run_id), 0) + 1, ?, ?, NULL, ?,
               map(?::VARCHAR[], ?::VARCHAR[]), map(?::VARCHAR[], ?::VARCHAR[])
           FROM runs""",
        [
            command,
            _now(),
            version("lignage"),
            *(list(part) for pairs in (models, given) for part in (pairs.keys(), pairs.values())),
        ],
    )


def add_model(connection: DuckDBPyConnection, name: str, digest: str) -> None:
    connection.execute(
        f"UPDATE runs SET models = map_concat(models, MAP {{?: ?}}) {_LAST}", [name, digest]
    )


def finish(connection: DuckDBPyConnection) -> None:
    connection.execute(f"UPDATE runs SET finished = ? {_LAST}", [_now()])


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def last_linkage(connection: DuckDBPyConnection) -> tuple[str, str | None]:
    """The method and the settings file with which the database was last linked."""
    rows = connection.execute("""
        SELECT settings['method'], settings['settings'] FROM runs
        WHERE settings['method'] IS NOT NULL AND finished IS NOT NULL ORDER BY run_id DESC LIMIT 1
    """).fetchall()
    return rows[0] if rows else ("families", None)
