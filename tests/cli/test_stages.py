import subprocess
import sys
from pathlib import Path

import pytest

from lignage.cli import progress
from lignage.cli.main import main
from tests.standins import indexed, write_acts


@pytest.fixture
def lignage(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(*words):
        monkeypatch.setattr(sys, "argv", ["lignage", *words])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, *capsys.readouterr()

    return call


def test_a_run_ends_with_its_figures_and_the_next_command(lignage):
    write_acts(Path("a.jsonl"), [indexed(1), {"type": "\x1b[2Jpicnic"}, indexed(2)])
    status, out, errors = lignage("run", "a.jsonl", "--db", "my acts.duckdb")
    assert (status, "Linking" in errors) == (0, True)
    assert [" ".join(line.split()) for line in out.splitlines() if line] == [
        "Rows set aside (1):",
        'a.jsonl, row 2: the type "[2Jpicnic" is not birth, marriage, death or other',
        *["Acts: 2", "valid fusion invalid special all", "birth 2 0 0 0 2"],
        *["Persons: 4", "Families: 1", "Next: lignage explore --db 'my acts.duckdb'"],
    ]
    _, out, _ = lignage("sources", "list", "--db", "my acts.duckdb")
    assert out.splitlines()[1].split() == ["a.jsonl", "jsonl", "1", "0", "2", "1"]
    assert "row 2" in lignage("sources", "problems", "--db", "my acts.duckdb")[1]


def test_a_refused_file_fails_the_command_after_the_rest_have_gone_in(lignage):
    Path("décès.csv").write_text("Date,Nom\n03/04/1871,Roy\n")
    write_acts(Path("a.jsonl"), [indexed(1)])
    status, out, errors = lignage("extract", "décès.csv", "a.jsonl", "--db", "a.duckdb")
    assert (status, "Acts: 1" in out) == (1, True)
    assert errors.endswith("Add --dates dmy or --dates mdy.\n")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["nowhere"], "nowhere: no such file"),
        (["a.jsonl", "--dates", "ymd"], "give dmy or mdy"),
        (["a.jsonl", "--year", "71"], "four digits"),
        (["a.jsonl", "--encoding", "klingon"], "no such encoding"),
        (["a.jsonl", "--mapping", "m.toml"], "m.toml: cannot be read"),
        (["a.jsonl", "--model", "nowhere"], "holds no model"),
        (["a.jsonl", "--method", "magic"], "families or pairwise"),
        (["a.jsonl", "--db", "nowhere/a.duckdb"], "folder does not exist"),
        (["a.jsonl", "--db", "."], "is a folder"),
    ],
)
def test_a_mistake_is_told_before_any_work(lignage, tmp_path, words, message):
    write_acts(Path("a.jsonl"), [indexed(1)])
    status, out, errors = lignage("run", "--db", "a.duckdb", *words)
    assert (status, out, message in errors.splitlines()[-1]) == (1, "", True)
    assert [path.name for path in tmp_path.iterdir()] == ["a.jsonl"]


def test_a_log_gets_the_time_left(capsys, monkeypatch):
    with progress.shown_progress() as tell, monkeypatch.context() as patched:
        for now, done in ((0, 0), (1, 1), (30, 10)):
            patched.setattr(progress.time, "monotonic", lambda now=now: now)
            tell("Reading pages", done, 50)
    assert capsys.readouterr().err == "Reading pages...\nReading pages: 10 of 50, 0:02:00 left\n"


def test_a_terminal_gets_a_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with progress.shown_progress() as tell:
        tell("Reading [red].csv", 10, 50)
    shown = capsys.readouterr().err
    assert "Reading [red].csv" in shown
    assert "10 of 50" in shown


def test_indexed_acts_need_none_of_the_heavy_libraries(tmp_path):
    write_acts(tmp_path / "a.jsonl", [indexed(1)])
    command = [sys.executable, "-X", "importtime", "-m", "lignage", "run", "a.jsonl", "--db", "a"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert imported & {"pyarrow.json", "pandas.core", "spacy", "onnxruntime", "cv2"} == {
        "pyarrow.json"
    }
