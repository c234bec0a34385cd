import re
from pathlib import Path

from lignage import pipeline
from lignage.sources import limits
from tests.standins import ROOT, query

INPUTS = (ROOT / "docs" / "inputs.md").read_text(encoding="utf-8")


def example(language):
    return re.search(rf"```{language}\n(.*?)```", INPUTS, re.DOTALL)[1]


def test_the_manuals_acts_and_mapping_are_read_as_it_says():
    Path("acts.jsonl").write_text(example("json"), encoding="utf-8")
    Path("mapping.toml").write_text(example("toml"), encoding="utf-8")
    Path("tote.csv").write_text(
        "Datum,Kind,Alter,Vater,Stand,Bemerkung\n03/04/1871,Hans,3 Monate,Peter Weber,Bauer,\n"
    )
    pipeline.extract(["acts.jsonl", "tote.csv"], "out.duckdb", mapping="mapping.toml")
    subjects = """SELECT type, given, age FROM acts JOIN mentions USING (act_id)
        WHERE role = 'subject' ORDER BY given"""
    assert query("out.duckdb", subjects) == [
        ("death", "Hans", 0.25),
        ("birth", "Joséphine", None),
        ("death", "Louis", 60),
    ]


def test_the_manual_gives_the_limits_that_the_code_has():
    table = {row.split("|")[1]: row for row in INPUTS.splitlines() if row.startswith("| ")}
    stated = {
        "JPEG": [f"{limits.PICTURE_BYTES >> 20} MB", f"{limits.PIXELS // 10**6} million pixels"],
        "TIFF": [f"{limits.VOLUME_BYTES >> 30} GB", f"{limits.FRAMES:,} pages"],
        "IIIF": [f"{limits.MANIFEST_BYTES >> 20} MB"],
        "ALTO": [f"{limits.LAYOUT_BYTES >> 20} MB", f"{limits.NESTING} levels"],
        "CSV": [f"{limits.TEXT_BYTES >> 20} MB", f"{limits.LINE_BYTES >> 20} MB a line"],
        "xlsx": [f"{limits.COLUMNS:,} columns", f"{limits.CELLS // 10**6} million cells"],
        "JSON": [f"{limits.JSON_LINES_BYTES >> 30} GB"],
    }
    for name, figures in stated.items():
        row = next(row for first, row in table.items() if name in first)
        assert [figure for figure in figures if figure not in row] == []
