import csv
import json
from importlib.metadata import version

import pytest
from lxml import html

from lignage import pipeline
from lignage.db.connection import writing
from lignage.export.report.document import write_report
from lignage.export.report.figures import SECTIONS
from lignage.records.errors import LignageError
from tests.village import ACTS, FORMULA, MARKUP, village_in, write_acts

FIGURES = [figure.id for section in SECTIONS.values() for figure in section]


@pytest.mark.parametrize(("language", "words"), [("en", "Denominator"), ("fr", "Dénominateur")])
def test_the_html_stands_alone_with_every_figure_and_its_definition(tmp_path, language, words):
    write_report(village_in(tmp_path), tmp_path / "report.html", language=language)
    page = html.parse(tmp_path / "report.html").getroot()
    assert [figure.get("id") for figure in page.iter("figure")] == FIGURES
    assert page.get_element_by_id("events_per_year").find("svg/polyline") is not None
    assert words in page.get_element_by_id("infant_mortality").text_content()
    assert version("lignage") in page.get_element_by_id("runs").text_content()
    assert not page.xpath("//script | //link | //@src | //@href[not(starts-with(., '#'))]")


def test_text_from_a_source_stays_text(tmp_path):
    acts = [ACTS[1] | {"place": MARKUP}, *(one for one in ACTS if one["id"] == "odd")]
    pipeline.run(write_acts(tmp_path / "acts.jsonl", acts), tmp_path / "db.duckdb")
    write_report(tmp_path / "db.duckdb", tmp_path / "report.html")
    page = html.parse(tmp_path / "report.html").getroot()
    assert "<img src=x" in page.get_element_by_id("status_by_place").text_content().lower()
    assert page.find(".//img") is None


def test_the_csv_has_the_same_figures_as_the_json(tmp_path):
    db = village_in(tmp_path)
    write_report(db, tmp_path / "report.json")
    write_report(db, tmp_path / "report.csv")
    figures = json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))["figures"]
    with (tmp_path / "report.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    values = {(row["figure"], row["group"], row["measure"]): row["value"] for row in rows}
    assert {row["figure"] for row in rows} == set(figures) == {"contents", *FIGURES}
    for row in figures["status_by_type"]["rows"]:
        for measure in ("acts", "valid", "invalid_percent"):
            assert float(values["status_by_type", row["type"], measure]) == row[measure]
    assert f"'{FORMULA}".lower() in {row["group"].lower() for row in rows}


def test_an_empty_or_unlinked_database_has_a_report(tmp_path):
    with writing(tmp_path / "empty.duckdb", create=True):
        pass
    pipeline.extract(write_acts(tmp_path / "acts.jsonl", ACTS), tmp_path / "staged.duckdb")
    for name in ("empty", "staged"):
        write_report(tmp_path / f"{name}.duckdb", tmp_path / "report.html")
        assert "None in this database" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_an_unknown_suffix_or_language_is_refused(tmp_path):
    with pytest.raises(LignageError, match=r"\.html, \.csv or \.json"):
        write_report(village_in(tmp_path), tmp_path / "report.pdf")
    with pytest.raises(LignageError, match="en or fr"):
        write_report(village_in(tmp_path), tmp_path / "report.html", language="de")
