import os
import re
import subprocess

import pytest
from lxml import etree

from lignage.export.formats import export_database
from tests.village import LONG_TEXT, ask, person, village_in


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    db = village_in(tmp_path_factory.mktemp("gedcom"))
    export_database("gedcom", db, db.with_suffix(".ged"))
    return db, db.with_suffix(".ged")


def record(path, key):
    text = path.read_text(encoding="utf-8")
    return re.search(rf"^0 @{key}@ .*?(?=^0 )", text, re.M | re.S)[0]


def test_gramps_imports_every_person_and_family_without_an_error(written, tmp_path):
    db, ged = written
    back = tmp_path / "back.gramps"
    homes = dict.fromkeys(("HOME", "GRAMPSHOME", "XDG_CACHE_HOME"), str(tmp_path))
    done = subprocess.run(
        ["gramps", "--yes", "--quiet", "--import", ged, "--export", back],
        env={**os.environ, **homes, "LANG": "C.UTF-8", "LANGUAGE": "en"},
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    )
    assert "GEDCOM import report: No errors detected" in done.stdout + done.stderr
    tree = etree.parse(back, etree.XMLParser(decompress=True))
    found = [len(tree.findall(f".//{{*}}{tag}")) for tag in ("person", "family", "childref")]
    counts = "(SELECT count(*) FROM families), count(family_id)"
    assert [tuple(found)] == ask(db, f"SELECT count(*), {counts} FROM persons")
    assert "Żółć" in {name.text for name in tree.iterfind(".//{*}surname")}
    notes = [note.text for note in tree.iterfind(".//{*}note/{*}text")]
    assert any(LONG_TEXT.split("\n")[1].strip() in note for note in notes)


def test_a_birth_cites_its_act(written):
    db, ged = written
    [(act_id,)] = ask(db, "SELECT act_id FROM acts WHERE id = 'adele'")
    assert re.search(
        rf"1 BIRT\n2 DATE 10 MAY 1843\n2 PLAC Saint-Alexis\n2 SOUR @S\d@\n"
        rf"3 PAGE Act {act_id}, No. adele",
        record(ged, person(db, "adele")),
    )


def test_family_ties_are_written_in_both_directions(written):
    db, ged = written
    child, father = person(db, "yves"), person(db, "yves", "father")
    [(family,)] = ask(db, "SELECT family_id FROM persons WHERE person_id = ?", child)
    assert f"1 FAMC @{family}@" in record(ged, child)
    assert f"1 FAMS @{family}@" in record(ged, father)
    assert f"1 HUSB @{father}@" in record(ged, family)
    assert f"1 CHIL @{child}@" in record(ged, family)


def test_a_godmother_is_associated_with_the_child(written):
    db, ged = written
    godmother = person(db, "josephine", "godmother")
    assert f"1 ASSO @{godmother}@\n2 RELA Godmother" in record(ged, person(db, "josephine"))


def test_text_from_a_source_cannot_break_a_line_or_open_a_record(written):
    _, ged = written
    lines = ged.read_bytes().split(b"\r\n")[:-1]
    assert max(map(len, lines)) <= 253
    assert all(re.fullmatch(rb"\d (@\w+@ )?[A-Z]+( [^\x00-\x1f]+)?", line) for line in lines)
    assert b"5 CONT 0 @@I1@@ INDI" in lines
    assert lines[-1] == b"0 TRLR"
