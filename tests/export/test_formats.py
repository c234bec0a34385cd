import csv
import json
import resource
import subprocess
import sys
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from lxml import etree

from lignage import pipeline
from lignage.db import waiting
from lignage.db.connection import writing
from lignage.db.schema import VIEWS
from lignage.export.formats import FORMATS, export_database
from lignage.export.registers import file_stem
from lignage.export.views import TABULAR
from lignage.records.errors import LignageError
from tests.village import ACTS, FORMULA, OVIDE, ask, person, village_in, write_acts


@pytest.fixture
def db(tmp_path):
    return village_in(tmp_path)


def rows(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def correct_a_line(db):
    [(source,)] = ask(db, "SELECT source FROM pages")
    request = {"action": "correct_line", "source": source, "frame": 0, "rank": 1}
    waiting.submit(db, request | {"text": "avons baptisé Octave"})


def test_csv_and_parquet_hold_every_row_and_column_of_every_view(db, tmp_path):
    export_database("csv", db, tmp_path / "csv")
    export_database("parquet", db, tmp_path / "parquet")
    for view in set(VIEWS) - set(TABULAR):
        columns = [column[0] for column in ask(db, f"DESCRIBE {view}")]
        [(count,)] = ask(db, f"SELECT count(*) FROM {view}")
        text, table = (
            rows(tmp_path / f"csv/{view}.csv"),
            pq.read_table(tmp_path / f"parquet/{view}.parquet"),
        )
        assert (
            (list(text[0]), len(text)) == (table.column_names, table.num_rows) == (columns, count)
        )


def test_only_the_csv_marks_a_formula_as_text(db, tmp_path):
    export_database("csv", db, tmp_path / "out")
    export_database("parquet", db, tmp_path / "out")
    assert f"'{FORMULA}" in {row["occupation"] for row in rows(tmp_path / "out/mentions.csv")}
    assert FORMULA in pq.read_table(tmp_path / "out/mentions.parquet")["occupation"].to_pylist()
    assert any(json.loads(row["evidence"] or "{}") for row in rows(tmp_path / "out/links.csv"))


def test_genlib_numbers_the_pedigree_and_leaves_out_unknown_sexes(db, tmp_path):
    counts = export_database("genlib", db, tmp_path / "pedigree.tsv")
    pedigree = {row["ind"]: row for row in rows(tmp_path / "pedigree.tsv", "\t")}
    number = {row["person_id"]: row["ind"] for row in rows(tmp_path / "pedigree.key.csv")}
    yves, father, mother = (number[person(db, "yves", r)] for r in ("subject", "father", "mother"))
    assert pedigree[yves] == {"ind": yves, "father": father, "mother": mother, "sex": "1"}
    assert pedigree[father] == {"ind": father, "father": "0", "mother": "0", "sex": "1"}
    assert {row["sex"] for row in pedigree.values()} == {"1", "2"}
    assert {row[key] for row in pedigree.values() for key in ("father", "mother")} <= {
        "0",
        *pedigree,
    }
    assert person(db, "odd") not in number
    assert ask(db, "SELECT count(*) FROM persons") == [(sum(counts.values()),)]


def test_ids_dates_events_and_writes_each_relation_both_ways(db, tmp_path):
    export_database("ids", db, tmp_path / "ids")
    tables = {path.stem: rows(path) for path in (tmp_path / "ids").iterdir()}
    individual = tables["INDIVIDUAL"]
    number = {row["Value"]: row["Id_I"] for row in individual if row["Type"] == "PERSON_ID"}
    yves, father = number[person(db, "yves")], number[person(db, "yves", "father")]
    facts = {row["Type"]: row for row in individual if row["Id_I"] == yves}
    stamp = [
        facts["BIRTH_DATE"][key] for key in ("Date_type", "Estimation", "Day", "Month", "Year")
    ]
    assert stamp == ["Event", "Exact", "5", "4", "1870"]
    assert (facts["SEX"]["Value"], facts["SEX"]["Missing"]) == ("Male", "Time_invariant")
    names = {row["Id_C"]: row["Value"] for row in tables["CONTEXT"] if row["Type"] == "NAME"}
    assert names[facts["BIRTH_LOCATION"]["Value_Id_C"]] == "Bagotville"
    ties = {(row["Id_I_1"], row["Id_I_2"], row["Relation"]) for row in tables["INDIV_INDIV"]}
    assert {(father, yves, "Father"), (yves, father, "Child")} <= ties
    assert {tie[:2] for tie in ties} == {(second, first) for first, second, _ in ties}
    described = {(row["Type_T"], row["Type"]) for row in tables["METADATA"]}
    assert {("INDIVIDUAL", row["Type"]) for row in individual} <= described
    assert {row["Id_C"] for row in tables["INDIV_CONTEXT"]} <= set(names)
    assert tables["CONTEXT_CONTEXT"]


def test_each_register_is_valid_against_the_schema_beside_it(db, tmp_path):
    export_database("xml", db, tmp_path / "xml")
    schema = etree.XMLSchema(file=tmp_path / "xml/register.xsd")
    registers = [etree.parse(path) for path in (tmp_path / "xml").glob("*.xml")]
    for register in registers:
        schema.assertValid(register)
    assert sum(len(register.findall("act")) for register in registers) == len(ACTS) + 1
    [scanned] = [register for register in registers if register.find("page") is not None]
    assert tuple(line.text for line in scanned.iterfind("page/line")) == OVIDE
    entity = scanned.find("act/mention[@role='mother']/entity[@field='surname']")
    cut = scanned.findtext("act/text")[int(entity.get("start")) : int(entity.get("end"))]
    assert cut == entity.text == "Gagnon"
    scanned.find("act/on").set("frame", "7")
    assert not schema.validate(scanned)


def test_registers_with_awkward_names_get_files_of_their_own():
    taken = set()
    stems = [file_stem(name, taken) for name in ("../a/b", "A b", "", "CON", "Île d'Orléans")]
    assert stems == ["a-b", "A-b-2", "register", "CON-register", "Île-d-Orléans"]


def test_corrected_lines_alone_are_exported_beside_their_image(db, tmp_path):
    with pytest.raises(LignageError, match="no line has been corrected"):
        export_database("lines", db, tmp_path / "lines")
    correct_a_line(db)
    assert export_database("lines", db, tmp_path / "lines")["lines"] == 1
    alto = etree.parse(tmp_path / "lines/page.xml")
    assert [one.get("CONTENT") for one in alto.iterfind(".//{*}String")] == ["avons baptisé Octave"]
    assert (tmp_path / "lines" / alto.findtext(".//{*}fileName")).is_file()


@pytest.mark.parametrize("format", [one for one in FORMATS if one != "lines"])
def test_an_empty_or_unlinked_database_can_be_exported(tmp_path, format):
    with writing(tmp_path / "empty.duckdb", create=True):
        pass
    pipeline.extract(write_acts(tmp_path / "acts.jsonl", ACTS[:2]), tmp_path / "staged.duckdb")
    for name in ("empty", "staged"):
        export_database(format, tmp_path / f"{name}.duckdb", tmp_path / name)
        assert (tmp_path / name).exists()


@pytest.mark.parametrize("format", FORMATS)
def test_a_full_disk_leaves_nothing_behind(db, tmp_path, format):
    correct_a_line(db)
    before = set(tmp_path.iterdir())
    done = subprocess.run(
        [sys.executable, "-B", "-m", "lignage", "export", format, "--db", db, tmp_path / "out"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "cannot be written" in done.stderr and "Traceback" not in done.stderr
    assert set(tmp_path.iterdir()) == before


def test_mistakes_are_named(db, tmp_path):
    with pytest.raises(LignageError, match="Choose from acts, gedcom"):
        export_database("excel", db, tmp_path / "out")
    with pytest.raises(LignageError, match="no such database"):
        export_database("csv", Path("absent.duckdb"), tmp_path / "out")
    with pytest.raises(LignageError, match="is a database"):
        export_database("gedcom", db, db)
