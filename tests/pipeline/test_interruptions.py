"""Real processes, really killed."""

import resource
import subprocess
import sys
from collections import Counter

import psutil
import pytest

from lignage import pipeline
from lignage.db.connection import DatabaseBusy, reading
from tests.standins import (
    baptism,
    begun,
    contents,
    draw,
    indexed,
    query,
    start,
    wait_until,
    write_acts,
)


def saved(db):
    if not db.exists():
        return set()
    with reading(db) as connection:
        return {
            name
            for (name,) in connection.sql("SELECT parse_filename(source) FROM pages").fetchall()
        }


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_run_killed_among_its_pages_carries_on_without_redoing_them(tmp_path, log):
    db, scans = tmp_path / "out.duckdb", tmp_path / "scans"
    for number in range(6):
        draw(scans / f"{number}.png", baptism(number), seconds=600 * (number >= 3))
    with start("run", scans, "--db", db, "--workers", 2) as job:
        try:
            wait_until(lambda: len(begun(log)) == 5 and len(saved(db)) == 3)
            with pytest.raises(DatabaseBusy, match="another Lignage job"):
                pipeline.link(db)
        finally:
            job.kill()
    wait_until(lambda: all(has_ended(worker) for worker, _, _ in begun(log)))
    for number in range(3, 6):
        draw(scans / f"{number}.png", baptism(number))
    assert pipeline.run(scans, db).pages_read == 3
    readings = Counter(name for _, _, name in begun(log))
    assert [readings[f"{number}.png"] for number in range(3)] == [1, 1, 1]
    pipeline.run(scans, tmp_path / "clean.duckdb", workers=1)
    assert contents(db) == contents(tmp_path / "clean.duckdb")


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("index")
    surnames = (f"Roy{a}{b}{c}" for a in "bcdfg" for b in "aeiou" for c in "lmnrstvz")
    acts = [indexed(number, surname) for surname in surnames for number in range(6)]
    pipeline.run(write_acts(folder / "a.jsonl", acts), folder / "clean.duckdb")
    return folder / "a.jsonl", contents(folder / "clean.duckdb")


@pytest.mark.parametrize("step", ["Looking", "Storing", "Linking"])
def test_a_run_killed_at_any_step_carries_on_to_the_same_result(tmp_path, index, step):
    (path, expected), db = index, tmp_path / "out.duckdb"
    with start("run", path, "--db", db) as job:
        assert any(line.startswith(step) for line in job.stderr)
        job.kill()
    assert not db.exists() or query(db, "SELECT count(*) FROM acts") in ([(0,)], [(1200,)])
    pipeline.run(path, db)
    assert contents(db) == expected


@pytest.mark.parametrize("kilobytes", [8, 700])
def test_a_full_disk_is_explained_and_loses_nothing(tmp_path, index, kilobytes):
    (path, expected), db = index, tmp_path / "out.duckdb"
    limit = (kilobytes * 1024,) * 2
    job = start(
        "run", path, "--db", db, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit)
    )
    _, errors = job.communicate()
    assert (job.returncode, "Traceback" in errors) == (1, False)
    assert "cannot be written" in errors
    assert "free disk space" in errors
    assert not db.exists() or query(db, "SELECT count(*) FROM acts") in ([(0,)], [(1200,)])
    pipeline.run(path, db)
    assert contents(db) == expected


def test_a_plain_script_needs_no_main_guard(tmp_path):
    draw(tmp_path / "1.png", [])
    (tmp_path / "script.py").write_text(
        "from pathlib import Path\n"
        "from lignage.workers.pages import Picture, read_pages\n"
        "print('started')\n"
        "print(*(type(page).__name__ for page in read_pages([Picture('1', Path('1.png'))])))\n"
    )
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, check=True)
    assert done.stdout == "started\nPage\n"
