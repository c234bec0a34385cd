"""The Intermediate Data Structure, version 4: six tables, each a CSV file."""

from importlib.resources import files
from pathlib import Path

from lignage.db.rows import Connection
from lignage.export.atomic import whole_folder
from lignage.export.genlib import NUMBERED
from lignage.export.spreadsheet import flat_batches, write_csv

_TABLES = {
    "INDIVIDUAL": "Id_I, Source, Type, Value, Value_Id_C",
    "INDIV_INDIV": "Id_I_1, Id_I_2, Source, Relation",
    "CONTEXT": "Id_C, Source, Type, Value",
    "INDIV_CONTEXT": "Id_I, Id_C, Source, Relation",
    "CONTEXT_CONTEXT": "Id_C_1, Id_C_2, Source, Relation",
}
_PARTS = (("Day", "[9:10]"), ("Month", "[6:7]"), ("Year", "[1:4]"))
_TIMESTAMP = ", ".join(
    [
        "if(date IS NULL, NULL, Date_type) AS Date_type",
        """CASE WHEN length(date) = 10 THEN 'Exact' WHEN length(date) = 7 THEN 'Month_year'
            WHEN date IS NOT NULL THEN 'Year' END AS Estimation""",
        *(f"try_cast(date{cut} AS INTEGER) AS {part}" for part, cut in _PARTS),
        *(
            f"NULL::INTEGER AS {end}_{part.lower()}"
            for end in ("Start", "End")
            for part, _ in _PARTS
        ),
        """if(date IS NULL, if(Date_type IS NULL, 'Time_invariant', 'Unavailable'), NULL)
            AS Missing""",
    ]
)
_METADATA = (
    ("INDIVIDUAL", "PERSON_ID", "The person_id in the Lignage database"),
    ("INDIVIDUAL", "FIRST_NAME", "Given names, by the consensus of the person's acts"),
    ("INDIVIDUAL", "LAST_NAME", "Surname, by the consensus of the person's acts"),
    ("INDIVIDUAL", "SEX", "Male, Female or Unknown"),
    ("INDIVIDUAL", "BIRTH_DATE", "Assigned where the act's own date stands for it"),
    ("INDIVIDUAL", "BIRTH_LOCATION", "The place of the birth act"),
    ("INDIVIDUAL", "DEATH_DATE", "Assigned where the act's own date stands for it"),
    ("INDIVIDUAL", "DEATH_LOCATION", "The place of the death act"),
    ("INDIVIDUAL", "MARRIAGE_DATE", "One row for each marriage"),
    ("INDIVIDUAL", "MARRIAGE_LOCATION", "The place of the marriage act"),
    ("INDIVIDUAL", "AGE_YEARS", "Completed years, as an act declares them"),
    ("INDIVIDUAL", "OCCUPATION", "As an act declares it"),
    ("INDIVIDUAL", "OCCUPATION_STANDARD", "The standard form of the occupation"),
    ("INDIVIDUAL", "OCCUPATION_HISCO", "The HISCO code of the occupation"),
    ("INDIVIDUAL", "RESIDENCE_LOCATION", "As an act declares it"),
    ("INDIV_INDIV", "RELATION", "What Id_I_1 is to Id_I_2; each tie is written both ways"),
    ("CONTEXT", "NAME", "The name of a place or a register"),
    ("CONTEXT", "LEVEL", "Locality or Register"),
    ("INDIV_CONTEXT", "RELATION", "The person's role in an act of this register"),
    ("CONTEXT_CONTEXT", "RELATION", "Register and Locality: the register has acts of this place"),
)


def write_ids(connection: Connection, out: Path, name: str, semicolon: bool) -> dict[str, int]:
    """`name` is the database's, for the column Id_D."""
    connection.execute(f"CREATE TEMP TABLE numbered AS {NUMBERED}")
    connection.execute((files("lignage.db") / "ids.sql").read_text(encoding="utf-8"))
    connection.execute("SET VARIABLE id_d = ?", [name])
    queries = {
        table: f"""
            SELECT row_number() OVER () AS Id, getvariable('id_d') AS Id_D, {columns}, {_TIMESTAMP}
            FROM (FROM ids_{table} ORDER BY {columns}, date, Date_type)"""
        for table, columns in _TABLES.items()
    }
    connection.execute("CREATE TEMP TABLE metadata (Type_T TEXT, Type TEXT, Description TEXT)")
    connection.executemany("INSERT INTO metadata VALUES (?, ?, ?)", _METADATA)
    queries["METADATA"] = """
        SELECT row_number() OVER () AS Id, getvariable('id_d') AS Id_D, Type_T, Type,
            'DEFINITION' AS Value, Description FROM metadata"""
    counts = {}
    with whole_folder(out) as draft:
        for table, query in queries.items():
            with (draft / f"{table}.csv").open("wb") as file:
                rows = write_csv(flat_batches(connection.sql(query)), file, semicolon)
            counts[f"rows of {table}"] = rows
    return counts
