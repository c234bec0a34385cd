"""Pages that carry their own text, and a reader of them, for tests that are not about handwriting.

`python -m tests.standins ARGUMENTS` is the real command with this reader in its workers.
"""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
LOG = "STANDIN_LOG"
GIVEN = ("Angèle", "Thomas", "Louise", "Étienne", "Rosalie", "Xavier")
YEARS = ("onze", "treize", "quinze", "dix-sept", "dix-neuf", "vingt")


def baptism(number, father="Pierre Gagnon"):
    return [
        f"Le trois mai mil huit cent {YEARS[number % 6]}, nous prêtre soussigné",
        f"avons baptisé {GIVEN[number % 6]} né la veille du légitime mariage de",
        f"{father}, cultivateur, et de Marie Simard, de cette paroisse.",
        "Le parrain et la marraine ont déclaré ne savoir signer.",
    ]


def draw(path, lines, **more):
    """`more` may say that reading takes `seconds`, or that it ends in a `crash`."""
    from PIL import Image, PngImagePlugin

    path.parent.mkdir(parents=True, exist_ok=True)
    info = PngImagePlugin.PngInfo()
    info.add_text("page", json.dumps({"lines": lines, **more}))
    Image.new("L", (8, 8)).save(path, "PNG", pnginfo=info)
    return path


def read(picture, model):
    from PIL import Image

    from lignage.records.page import Line, Page, Word
    from lignage.sources.images import open_picture

    open_picture(picture.path, picture.frame)
    with Image.open(picture.path) as image:
        page = json.loads(image.info.get("page") or json.dumps({"lines": baptism(picture.frame)}))
    if log := os.environ.get(LOG):
        with open(log, "a") as file:
            print(os.getpid(), os.getppid(), Path(picture.source).name, file=file)
    if page.get("crash"):
        os.kill(os.getpid(), signal.SIGKILL)
    time.sleep(page.get("seconds", 0))
    lines = tuple(
        Line(((100, 50 * n), (700, 50 * n)), text, 10, 0.9, (Word(text, 0, 1, 0.9),))
        for n, text in enumerate(page["lines"], 1)
    )
    return Page(picture.source, 800, 1000, lines, picture.frame)


def begun(log):
    """The process, its parent and the file's name, for each reading that has begun."""
    lines = log.read_text().splitlines() if log.exists() else []
    return [(int(own), int(parent), name) for own, parent, name in map(str.split, lines)]


def start(*words, **options):
    command = [sys.executable, "-m", "tests.standins", *map(str, words)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, cwd=ROOT, encoding="utf-8", **pipes, **options)


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return outcome


def indexed(number, surname="Gagnon"):
    """A child of Pierre Gagnon and Marie Simard, or of a couple unlike them."""
    mother = {"given": "Marie", "surname": "Simard"}
    if not surname.startswith("Gagn"):
        mother = {"given": "Ursule", "surname": f"Le{surname.lower()}"}
    return {
        "id": str(number),
        "type": "birth",
        "date": f"{1811 + 2 * (number % 6)}-05-{1 + number // 6 % 28:02}",
        "persons": [
            {"role": "subject", "given": GIVEN[number % 6]},
            {"role": "father", "given": "Pierre", "surname": surname},
            {"role": "mother", **mother},
        ],
    }


def write_acts(path, acts):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(json.dumps(act) + "\n" for act in acts))
    return path


def query(db, sql):
    import duckdb

    with duckdb.connect(db, read_only=True) as connection:
        return connection.execute(sql).fetchall()


def contents(db):
    """Everything that the public views hold."""
    from lignage.db.schema import VIEWS

    return {view: sorted(map(repr, query(db, f"FROM {view}"))) for view in VIEWS}


if __name__ == "__main__":
    from lignage.cli.main import main
    from lignage.workers import pages
    from tests import standins

    pages.recognise = standins.read
    main()
