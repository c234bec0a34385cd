"""How far the work on a database has gone."""

from lignage.db.rows import Connection, Row, fetch

_STATE = """
    SELECT
        EXISTS (FROM staged_acts) AS has_acts,
        EXISTS (FROM staged_rows) AS has_rows,
        EXISTS (FROM persons) AS has_persons,
        (SELECT count(*) FROM pages) AS pages,
        (SELECT count(*) FROM set_aside) AS set_aside,
        (SELECT count(*) FROM decisions
         WHERE coalesce(undone_at, made_at) >= (
             SELECT date_trunc('second', max(started)) FROM runs
             WHERE finished IS NOT NULL AND command IN ('run', 'link')
         )) AS unapplied,
        concat_ws(
            ' ',
            (SELECT concat_ws(' ', count(*), count(finished), max(started)) FROM runs),
            (SELECT count(*) FROM staged_acts)
        ) AS edition
"""


def read_state(connection: Connection) -> Row:
    """`edition` changes whenever a job changes the data; `unapplied` counts later decisions."""
    return fetch(connection, _STATE)[0]
