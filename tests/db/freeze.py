"""Write the dump that pins the current format: `python -m tests.db.freeze`.

Run it when a format is made, and never again once that format is released.
"""

import os
import tempfile
from contextlib import chdir
from pathlib import Path

from lignage import pipeline
from lignage.db import decisions, schema
from lignage.db.connection import reading, writing
from lignage.db.pages import read_page
from tests.standins import baptism, indexed, write_acts

FORMATS = Path(__file__).resolve().parent / "formats"


def write_inputs():
    """Invented: four baptisms typed with one bad line, and a page with another family's."""
    note = {"type": "death", "text": "Décédée le 3 mai 1890", "date": "1890-05-03"}
    acts = [indexed(0) | {"notes": [note], "folio": "1r"}, *map(indexed, (1, 2, 3)), {"type": "?"}]
    write_acts(Path("acts.jsonl"), acts)
    lines = "".join(
        f'<TextLine BASELINE="100 {50 * n} 700 {50 * n}"><String CONTENT="{text}"/></TextLine>'
        for n, text in enumerate(baptism(4, "Louis Fortiu"), 1)
    )
    Path("scans").mkdir()
    Path("scans/1.xml").write_text(f'<alto><Page WIDTH="800" HEIGHT="999">{lines}</Page></alto>')
    return ["acts.jsonl", "scans"]


def build(db):
    pipeline.run(write_inputs(), db, place="Saint-Alexis")
    with writing(db) as connection:
        fathers = connection.execute("""
            SELECT mention_id FROM mentions JOIN acts USING (act_id)
            WHERE role = 'father' AND origin = 'indexed' ORDER BY date
        """).fetchall()
        decisions.decide(connection, "different", fathers[3][0], fathers[0][0], "test")
        decisions.correct_mention(connection, fathers[0][0], "age", "31", "test")
        page = read_page(connection, "scans/1.xml")
        decisions.correct_line(connection, page, 2, baptism(4, "Louis Fortin")[2], "test")
    pipeline.link(db)


def dump(connection):
    tables = connection.execute("SELECT table_name, sql FROM duckdb_tables() ORDER BY 1").fetchall()
    for table, definition in tables:
        yield definition
        rows = connection.execute(f'SELECT COLUMNS(*)::VARCHAR FROM "{table}"').fetchall()
        for row in rows:
            yield f'INSERT INTO "{table}" VALUES ({", ".join(map(_literal, row))});'
    views = dict(
        connection.execute(
            "SELECT view_name, sql FROM duckdb_views() WHERE NOT internal"
        ).fetchall()
    )
    yield from (views.pop(name) for name in schema.VIEWS)
    yield from (views[name] for name in sorted(views))


def _literal(value):
    return "NULL" if value is None else "'" + value.replace("'", "''") + "'"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        build("frozen.duckdb")
        with reading("frozen.duckdb") as opened:
            text = "\n".join(dump(opened)).replace(os.path.realpath(folder), "/nowhere")
    (FORMATS / f"{schema.current_format()}.sql").write_text(text + "\n", encoding="utf-8")
