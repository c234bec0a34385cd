"""The installed command, from pictures to the public views."""

import subprocess
import sys

import duckdb
from PIL import Image

from lignage.demo.pages import draw_page

MARRIAGE = (
    "Le huit février mil huit cent dix, après la publication de trois bans de mariage entre "
    "Pierre Gagnon, cultivateur, fils majeur de Louis Gagnon et de Rose Fortin, d'une part, et "
    "Marie Simard, fille mineure de Charles Simard et de Louise Bouchard, d'autre part, nous "
    "prêtre soussigné leur avons donné la bénédiction nuptiale. Les époux n'ont su signer."
)
BAPTISM = (
    "Le trois mai mil huit cent {}, nous prêtre soussigné avons baptisé {} la veille du "
    "légitime mariage de Pierre Gagnon, cultivateur, et de Marie Simard, de cette paroisse. "
    "Le père n'a su signer."
)


def lignage(*words):
    command = [sys.executable, "-m", "lignage", *map(str, words)]
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout


def query(db, sql):
    with duckdb.connect(db, read_only=True) as connection:
        return connection.execute(sql).fetchall()


def test_a_page_becomes_a_family(tmp_path):
    acts = [
        ("M. 1", MARRIAGE),
        ("B. 1", BAPTISM.format("onze", "Angèle, née")),
        ("B. 2", BAPTISM.format("treize", "Thomas, né")),
    ]
    Image.fromarray(draw_page(acts)[0]).save(tmp_path / "page.jpg")
    db = tmp_path / "out.duckdb"
    assert "Persons: 8" in lignage("run", tmp_path / "page.jpg", "--db", db, "--place", "Beauport")
    assert query(
        db,
        """SELECT h.given, h.surname, w.given, w.surname, f.marriage_date, c.given, c.birth_date
        FROM families f
        JOIN persons h ON h.person_id = f.husband_id
        JOIN persons w ON w.person_id = f.wife_id
        JOIN persons c ON c.family_id = f.family_id
        WHERE f.marriage_date IS NOT NULL ORDER BY c.birth_date""",
    ) == [
        ("Pierre", "Gagnon", "Marie", "Simard", "1810-02-08", "Angèle", "1811-05-02"),
        ("Pierre", "Gagnon", "Marie", "Simard", "1810-02-08", "Thomas", "1813-05-02"),
    ]


def test_the_demo_says_that_it_is_invented_and_links_four_generations(tmp_path):
    assert "invented" in lignage("demo", "--out", tmp_path)
    assert query(
        tmp_path / "demo.duckdb",
        """SELECT count(*) > 0 FROM parentage a
        JOIN parentage b ON b.child_id = a.parent_id
        JOIN parentage c ON c.child_id = b.parent_id
        JOIN mentions m ON m.person_id = a.child_id
        JOIN acts USING (act_id) WHERE origin = 'read'""",
    ) == [(True,)]


def test_help_imports_nothing_heavy():
    code = "import sys, lignage.cli.main; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True, text=True
    )
    heavy = {"torch", "numpy", "duckdb", "spacy", "cv2", "pyarrow", "streamlit"}
    assert not heavy & set(loaded.stdout.split())
