"""A real explorer in a real Chromium, for the tests and the benchmark."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

_QUIET = ("background-networking", "component-update", "sync", "gpu", "quic")


@contextmanager
def explorer(db: Path, *options: str) -> Iterator[str]:
    """The address of `lignage explore`, on a free port."""
    command = [sys.executable, "-m", "lignage", "explore", "--db", str(db), "--port", "0", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()
            try:
                server.wait(10)
            except subprocess.TimeoutExpired:
                server.kill()


@contextmanager
def chromium() -> Iterator[Browser]:
    names = (
        os.environ.get("LIGNAGE_TEST_BROWSER"),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    program = next(filter(None, map(shutil.which, filter(None, names))), None)
    if program is None:
        raise FileNotFoundError("No Chromium was found. Run: sh .ci/install-system-packages")
    with sync_playwright() as playwright:
        flags = [f"--disable-{name}" for name in _QUIET]
        yield playwright.chromium.launch(executable_path=program, args=flags)
