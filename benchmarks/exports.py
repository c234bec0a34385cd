"""Time each export and the report, and measure their memory.

    python benchmarks/exports.py FILE [FORMAT...]

FILE is a linked database, such as one of acts from benchmarks/invented.py.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FORMATS = ("report", "gedcom", "ids", "genlib", "xml", "csv", "parquet")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("db", type=Path)
    parser.add_argument("formats", nargs="*", default=FORMATS)
    asked = parser.parse_args()
    for name in asked.formats:
        with tempfile.TemporaryDirectory() as folder:
            words = ["report"] if name == "report" else ["export", name]
            out = Path(folder, "out.html" if name == "report" else "out")
            start = time.perf_counter()
            command = [sys.executable, "-m", "lignage", *words, "--db", asked.db, out]
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
            seconds = time.perf_counter() - start
            if status:
                sys.exit(f"{name} failed")
            size = sum(file.stat().st_size for file in Path(folder).rglob("*"))
        print(
            f"{name:8}{seconds:7.1f} s, {usage.ru_utime + usage.ru_stime:6.1f} s of processor, "
            f"{usage.ru_maxrss / 2**20:4.1f} GB of memory, {size / 1e6:7.1f} MB written",
            flush=True,
        )


if __name__ == "__main__":
    main()
