"""Tabular registers, from files to the database and to CSV."""

import csv
import re
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import lignage
from lignage import pipeline
from lignage.db import decisions
from lignage.db.connection import writing
from lignage.db.pages import read_page
from lignage.demo.pages import draw_page
from tests.ruled import CENSUS, HAND, INDEX, census_rows, family, index_rows, save
from tests.standins import ROOT, baptism, contents, query, write_acts

LINKED = """SELECT m.given, m.role, p.given, p.surname FROM household_members AS m
    JOIN persons AS p USING (person_id) ORDER BY m.birth_year"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def copied(path, rows=CENSUS, page="D2M8_0015_left_page"):
    """In the notation of the POPP project."""
    lines = [
        f"{page}_{n:02}\t" + "/".join(cell or "¤" for cell in row.split("/"))
        for n, row in enumerate(rows)
    ]
    path.write_text("\n".join(["line\ttext", *lines, ""]), encoding="utf-8")
    return path


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_typed_census_makes_households_whose_members_are_found_in_the_acts(tmp_path):
    inputs = [
        copied(tmp_path / "census.tsv", [*CENSUS, "Rue Monge"]),
        write_acts(tmp_path / "acts.jsonl", family()),
    ]
    summary = lignage.run(inputs, "db", year=1926, place="Paris")
    assert (summary.table_rows, summary.households, summary.members_linked) == (8, 3, 4)
    assert [(one.row, one.reason) for one in summary.set_aside] == [
        (10, "it has 1 cells between slashes, and not 10")
    ]
    assert query("db", "SELECT year, place, members FROM households ORDER BY 3") == [
        (1926, "Paris", size) for size in (1, 3, 4)
    ]
    assert query("db", LINKED) == [
        ("Pierre", "head", "Pierre", "Garnier"),
        ("Louise", "spouse", "Louise", "Fabre"),
        ("Marcel", "child", "Marcel", "Garnier"),
        ("Suzanne", "child", "Suzanne", "Garnier"),
    ]
    assert "rows of households" in lignage.export_database("csv", "db", "views")
    before = contents("db")
    assert lignage.run(inputs, "db", year=1926, place="Paris").unchanged == 2
    assert contents("db") == before
    assert pipeline.remove_sources(inputs[1], "db").members_linked == 0
    assert pipeline.remove_sources(inputs[0], "db").table_rows == 0


def test_a_name_alone_or_two_equal_households_make_no_link(tmp_path):
    acts = write_acts(tmp_path / "acts.jsonl", family())
    for rows in (["Garnier/Pierre////m/ch///", *CENSUS[4:]], CENSUS[:4] * 2):
        assert (
            lignage.run([copied(tmp_path / "c.tsv", rows), acts], "db", year=1926).members_linked
            == 0
        )


def test_a_ditto_does_not_reach_over_a_gap_in_the_pages(tmp_path):
    first = copied(tmp_path / "a.tsv", CENSUS[:1]).read_text(encoding="utf-8")
    for page, surname in (("D2M8_0016_left_page", "Garnier"), ("D2M8_0090_left_page", "")):
        rest = copied(tmp_path / "a.tsv", CENSUS[1:4], page).read_text(encoding="utf-8")
        (tmp_path / "a.tsv").write_text(first + rest.partition("\n")[2], encoding="utf-8")
        lignage.read_tables("a.tsv", "paris-census", "out.csv")
        assert read_csv("out.csv")[1]["surname"] == surname


def test_scanned_rows_become_acts_and_a_corrected_cell_changes_its_act(tmp_path):
    save(
        tmp_path / "scans/2.png",
        "decennial-index",
        index_rows(),
        width=750,
        title="Table des décès",
    )
    Image.fromarray(draw_page([("B. 1 Gagnon", " ".join(baptism(0)))])[0]).save("scans/1.png")
    summary = lignage.run("scans", "db", template="decennial-index", place="Lyon")
    assert summary.acts[("death", "special")] == 6
    assert sum(count for (kind, _), count in summary.acts.items() if kind == "birth") == 1
    assert ["1.png: has no table" in text for text in summary.ignored] == [True]
    first = """SELECT act_id, date, surname, given FROM table_rows JOIN acts USING (act_id)
        JOIN mentions USING (act_id) WHERE table_rows.source_row = 1"""
    [(act_id, *read)] = query("db", first)
    assert read == ["1904-03-07", "Aubert", "Marie Louise"]
    with writing("db") as connection:
        page = read_page(connection, "scans/2.png")
        [cell] = [cell for cell in page.cells if (cell.row, cell.column) == (1, "date")]
        decisions.correct_line(connection, page, cell.lines[0], "9 Mars 1904", "test")
    pipeline.link("db")
    assert query("db", first) == [(act_id, "1904-03-09", "Aubert", "Marie Louise")]
    assert lignage.run("scans", "db", template="decennial-index", place="Lyon").pages_read == 0


def test_the_command_writes_a_csv_that_can_be_mended_and_run(tmp_path):
    save(tmp_path / "census.png", "paris-census", census_rows(), width=2000)
    (tmp_path / "torn.jpg").write_bytes(b"\xff\xd8\xff")
    words = ["tables", "census.png", "torn.jpg", "--template", "paris-census", "--out", "out.csv"]
    done = subprocess.run([sys.executable, "-m", "lignage", *words], capture_output=True, text=True)
    assert (done.returncode, "torn.jpg" in done.stderr, "Traceback" in done.stderr) == (
        1,
        True,
        False,
    )
    rows = read_csv("out.csv")
    assert list(rows[0])[:4] == ["source", "row", "district", "street"]
    assert [rows[1][key] for key in ("source", "row", "birth_year", "birth_year_written")] == [
        "census.png",
        "2",
        "1882",
        "82",
    ]
    assert lignage.run("out.csv", "db", template="paris-census", year=1926).households == 3


def test_a_date_cell_gives_its_five_best_dates_and_a_blank_one_none(tmp_path):
    ink, rng = np.zeros((180, 90), np.uint8), np.random.default_rng(0)
    Image.fromarray(230 - ink).save("blank.png")
    for rank, text in enumerate(("1936", "12", "Marts")):
        HAND.write(ink, text, (10, 50 + 40 * rank), rng)
    Image.fromarray(230 - ink // 2).resize((270, 540)).save("cell.png")
    lignage.read_tables(["cell.png", "blank.png"], "danish-date", "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(b'"source","row","date",')
    blank, cell = read_csv("out.csv")
    chances = [float(cell[f"date_{n}_probability"]) for n in range(1, 6)]
    assert (blank["date"], cell["date"], cell["date_1"]) == ("", "1936-03-12", "1936-03-12")
    assert chances == sorted(chances, reverse=True)
    assert 0.3 < sum(chances) < 1.001


def test_a_rejected_cell_is_flagged_and_no_cell_is_a_formula(tmp_path):
    (tmp_path / "index.csv").write_text(f"name,date\n{INDEX[0][0]},=A1\n")
    assert lignage.read_tables("index.csv", "decennial-index", "out.csv").flagged == 1
    [row] = read_csv("out.csv")
    assert (row["date"], row["flags"]) == ("'=A1", "date:rejected")


def test_nothing_is_written_if_no_page_holds_a_table(tmp_path):
    Image.new("L", (600, 800), 220).save("cover.png")
    (tmp_path / "out.csv").write_text("kept")
    with pytest.raises(lignage.LignageError, match=r"cover\.png: has no table"):
        lignage.read_tables("cover.png", "paris-census", "out.csv")
    assert (tmp_path / "out.csv").read_text() == "kept"


def test_the_manuals_template_makes_acts(tmp_path):
    manual = (ROOT / "docs" / "tables.md").read_text(encoding="utf-8")
    template = tmp_path / "deaths.toml"
    template.write_text(re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1], encoding="utf-8")
    (tmp_path / "rows.csv").write_text("name;hamlet;age;date\nLe Gall Yves;bg;6 mois;3 Mai 1871\n")
    lignage.run("rows.csv", "db", template=template)
    found = """SELECT type, date, acts.details['hamlet'], given, surname, age
        FROM acts JOIN mentions USING (act_id)"""
    assert query("db", found) == [("death", "1871-05-03", "Le Bourg", "Yves", "Le Gall", 0.5)]


@pytest.mark.parametrize(
    ("text", "second"),
    [
        ('Roy/Paul/98/P/¤/m/ch/¤/¤/¤\n"/Anne/99/"/¤/m/ep/¤/¤/"\n', "Roy"),
        ('Rue Monge\n\n"n"\t"text"\n"1"\t"Roy/Paul/98//////"\n"2"\t"""/Anne/99///////"\n', "Roy"),
        ("Recensement\nPrénoms;Noms de famille;birth_year\nPaul;Roy\0;1898.0\nAnne;id;99\n", "Roy"),
        ("Roy/Paul/98///////\nBlanc, Luc\nid/Anne/99///////\n", ""),
    ],
    ids=["bare", "quoted under a title", "headings", "a lost row"],
)
def test_typed_rows_as_people_save_them(tmp_path, text, second):
    (tmp_path / "rows.txt").write_text(text, encoding="utf-8")
    lignage.read_tables("rows.txt", "paris-census", "out.csv")
    assert [(row["surname"], row["given"], row["birth_year"]) for row in read_csv("out.csv")] == [
        ("Roy", "Paul", "1898"),
        (second, "Anne", "1899"),
    ]
