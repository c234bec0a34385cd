"""What the benchmarks share: the data folder, the product's command and the reference scorer."""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the reference data, with tools/ beside it")
    return parser


def lignage(*words: object) -> str:
    """Run the product as a user does, and return what it prints."""
    return _output("-m", "lignage", *words)


def score(data: Path, measure: str, truth: Path, found: Path) -> dict[str, Any]:
    figures: dict[str, Any] = json.loads(_output(_scorer(data), measure, truth, found))
    return figures


def strip(data: Path, truth: Path, out: Path) -> Path:
    """Write the acts of `truth` without their labels."""
    out.write_text(_output(_scorer(data), "strip", truth), encoding="utf-8")
    return out


def _scorer(data: Path) -> Path:
    return data.resolve().parent / "tools" / "score.py"


def _output(*words: object) -> str:
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
