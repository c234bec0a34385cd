import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from lignage import pipeline
from lignage.records.errors import LignageError
from lignage.workers import cluster, pages
from tests import standins
from tests.standins import baptism, begun, contents, draw, wait_until


@pytest.fixture
def dask(tmp_path, monkeypatch):
    """Starts `dask scheduler` or `dask worker` on loopback, and ends what it started."""
    monkeypatch.setattr(pages, "recognise", standins.read)
    monkeypatch.setenv(standins.LOG, str(tmp_path / "log"))
    started = []

    def start(role, *words):
        command = [sys.executable, "-m", "dask", role, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", *map(str, words)]
        settings = {"PYTHONPATH": str(standins.ROOT), "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
        started.append(
            subprocess.Popen(command, env=os.environ | settings, stderr=subprocess.DEVNULL)
        )
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_result(tmp_path, dask):
    scans, file = tmp_path / "scans", tmp_path / "scheduler.json"
    for number in range(8):
        draw(scans / f"{number}.png", baptism(number), seconds=0.3, folio=number)
    (scans / "8.jpg").write_text("no image")
    dask("scheduler", "--port", 0, "--scheduler-file", file)
    wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    address = json.loads(file.read_text())["address"]
    doomed = dask("worker", address, "--nthreads", 1, "--no-nanny")
    with ThreadPoolExecutor() as aside:
        running = aside.submit(pipeline.run, scans, tmp_path / "far.duckdb", scheduler=address)
        wait_until(lambda: running.done() or len(begun(tmp_path / "log")) >= 2)
        doomed.kill()
        survivor = dask("worker", address, "--nthreads", 2, "--no-nanny")
        summary = running.result(120)
    assert {parent for _, parent, _ in begun(tmp_path / "log")} == {doomed.pid, survivor.pid}
    assert summary.pages == 8
    assert summary == pipeline.run(scans, tmp_path / "near.duckdb")
    assert contents(tmp_path / "far.duckdb") == contents(tmp_path / "near.duckdb")


def test_an_absent_scheduler_is_explained(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(LignageError, match="no Dask scheduler answers"):
            list(pages.read_pages([], scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}"))
