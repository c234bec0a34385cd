"""Time and memory to find and read lines, beside kraken only finding them on the same pages."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from scoring import arguments, score


def measure(*command: object) -> tuple[float, float]:
    """Seconds, start-up included, and the peak gigabytes of all the command's processes."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"{command[0]} failed")
    return time.perf_counter() - start, peak / 1e9


def show(name: str, pages: int, seconds: float, gigabytes: float) -> None:
    print(f"{name}: {pages} pages, {seconds / pages:.2f} s a page, {gigabytes:.2f} GB")


parser = arguments(__doc__)
parser.add_argument("--kraken", type=Path, help="the Python of an environment that has kraken")
parser.add_argument("--every", type=int, default=4, help="take one test page in this many")
options = parser.parse_args()
pages = sorted((options.data / "handwriting" / "test").rglob("*.webp"))[:: options.every]
films = sorted((options.data / "scans" / "quebec-train").iterdir())
with tempfile.TemporaryDirectory() as scratch:
    ours, theirs, truth = (Path(scratch) / name for name in ("lignage", "kraken", "truth"))
    transcribe = sys.executable, "-m", "lignage", "transcribe", "--out", ours
    show("lignage, microfilm double pages", len(films), *measure(*transcribe, *films))
    seconds, gigabytes = measure(*transcribe, *pages)
    show("lignage, test pages", len(pages), seconds, gigabytes)
    if options.kraken:
        theirs.mkdir()
        truth.mkdir()
        files = []
        for page in pages:
            (truth / f"{page.stem}.xml").symlink_to(page.with_suffix(".xml").resolve())
            files += ["-i", page, theirs / f"{page.stem}.xml"]
        kraken = options.kraken, options.data.resolve().parent / "tools" / "kraken_cpu.py"
        peer = measure(*kraken, "--threads", os.cpu_count(), "-a", *files, "segment", "-bl")
        show("kraken, test pages", len(pages), *peer)
        print(f"lignage is {peer[0] / seconds:.1f} times faster")
        for found in (ours, theirs):
            print(found.name, score(options.data, "text", truth, found)["lines"])
