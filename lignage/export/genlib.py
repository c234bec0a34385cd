"""The pedigree as GENLIB and GeneaKit read it."""

from contextlib import ExitStack
from pathlib import Path

from lignage.db.rows import BATCH, Connection
from lignage.export.atomic import whole_file
from lignage.export.spreadsheet import flat_batches, write_csv

NUMBERED = "SELECT *, row_number() OVER (ORDER BY person_id) AS number FROM persons"
"""Both GENLIB and IDS want integers for ids, and give each person the same one."""

# GENLIB refuses an unknown sex, and a father who is not a man. Being a parent settles the sex.
_PEDIGREE = f"""
    CREATE TEMP TABLE pedigree AS
    SELECT person_id, number, father_id, mother_id, CASE
        WHEN person_id IN (SELECT father_id FROM persons) THEN 1
        WHEN person_id IN (SELECT mother_id FROM persons) THEN 2
        ELSE list_position(['M', 'F'], sex)
    END AS sex
    FROM ({NUMBERED})
"""
_ROWS = """
    SELECT concat_ws(?, p.number, coalesce(f.number, 0), coalesce(m.number, 0), p.sex)
    FROM pedigree AS p
    LEFT JOIN pedigree AS f ON f.person_id = p.father_id
    LEFT JOIN (FROM pedigree WHERE sex = 2) AS m ON m.person_id = p.mother_id
    WHERE p.sex IS NOT NULL
    ORDER BY p.number
"""
_KEY = "SELECT number AS ind, person_id FROM pedigree WHERE sex IS NOT NULL ORDER BY number"


def write_genlib(connection: Connection, out: Path) -> dict[str, int]:
    """Also writes, beside `out`, a key from its numbers to person ids."""
    separator = "," if out.suffix.lower() == ".csv" else "\t"
    connection.execute(_PEDIGREE)
    with ExitStack() as files:
        draft = files.enter_context(whole_file(out))
        with draft.open("w", encoding="ascii", newline="\n") as file:
            file.write(separator.join(("ind", "father", "mother", "sex")) + "\n")
            connection.execute(_ROWS, [separator])
            while rows := connection.fetchmany(BATCH):
                file.writelines(line + "\n" for (line,) in rows)
        if draft != out:  # Nothing can be written beside a pipe.
            with files.enter_context(whole_file(out.with_suffix(".key.csv"))).open("wb") as key:
                write_csv(flat_batches(connection.sql(_KEY)), key)
    [(kept, everyone)] = connection.execute("SELECT count(sex), count(*) FROM pedigree").fetchall()
    return {"persons": kept, "childless persons of unknown sex left out": everyone - kept}
