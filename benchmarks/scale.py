"""Time and peak memory of `lignage run` on invented provinces, beside Splink on the first."""

import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb
from scoring import arguments

GIGABYTE = 1 << 30
LIMITS = {"memory_limit": "14GB", "preserve_insertion_order": "false"}
# The pairs of mentions that are one person: in both, in the output, and in truth. This is the `all`
# of score.py, which holds every act in Python objects and so cannot score millions.
F1 = """
    WITH truth AS (
        SELECT hash(id || ' ' || one.role) AS mention, hash(one.person) AS person FROM (
            SELECT id, unnest(persons) AS one FROM read_json($1, format = 'newline_delimited',
                columns = {id: 'VARCHAR', persons: 'STRUCT(role VARCHAR, person VARCHAR)[]'}))
    ), found AS (
        SELECT hash(id || ' ' || role) AS mention, hash(person_id) AS person_id
        FROM staged_mentions JOIN identities USING (mention_id) JOIN staged_acts USING (act_id)
    ), cells AS MATERIALIZED (
        SELECT person, person_id, count(*) AS n FROM found JOIN truth USING (mention) GROUP BY ALL
    )
    SELECT 2 * (SELECT sum(n * (n - 1)) FROM cells) / (
        (SELECT sum(n * (n - 1)) FROM (SELECT sum(n) AS n FROM cells GROUP BY person_id))
        + (SELECT sum(n * (n - 1)) FROM (SELECT sum(n) AS n FROM cells GROUP BY person)))
"""


def run(acts: Path, db: Path, cap: float | None) -> tuple[float, float]:
    """Seconds, and gigabytes of resident memory at the peak."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "lignage", "run", acts, "--db", db]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    # An address-space limit would count what DuckDB and Arrow reserve and never use.
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
        if cap and pages * resource.getpagesize() > cap * GIGABYTE:
            process.kill()
            sys.exit(f"lignage run went over {cap} GB on {acts}")
        time.sleep(0.05)
    if ended[1]:
        sys.exit(f"lignage run failed on {acts}")
    return time.perf_counter() - started, ended[2].ru_maxrss * 1024 / GIGABYTE


def splink(python: Path, data: Path, acts: Path, work: Path) -> float:
    """The peer's own figure: up to its first clustering, with no output written."""
    peer = data.resolve().parent / "tools" / "splink_peer.py"
    command = [python, "-u", peer, acts, work / "peer"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as job:
        times = (re.search(r"linked in ([\d.]+) s", line) for line in job.stdout)
        found = next(filter(None, times), None)
        job.terminate()
    if found is None:
        sys.exit(f"{peer} failed; {python} needs splink, pandas and pyarrow")
    return float(found[1])


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--acts", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--splink", type=Path, metavar="PYTHON", help="an interpreter with Splink")
    parser.add_argument(
        "--cap", type=float, metavar="GB", help="kill a run whose memory passes this"
    )
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="reuse the invented acts there")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        work, first = Path(folder), None
        for count in given.acts:
            acts, db = (given.keep or work) / f"{count}.jsonl", work / f"{count}.duckdb"
            if not acts.exists():
                inventor = Path(__file__).with_name("invented.py")
                subprocess.run([sys.executable, inventor, acts, str(count)], check=True)
            seconds, memory = run(acts, db, given.cap)
            if first is None and given.splink:
                peer = splink(given.splink, given.data, acts, work)
                print(f"Splink, {count:,} acts: {peer:.1f} s, {peer / seconds:.1f} times as long")
            first = first or seconds
            size = db.stat().st_size / GIGABYTE
            print(
                f"{count:,} acts: {seconds:.1f} s ({seconds / first:.1f} times the first),", end=" "
            )
            print(f"{memory:.2f} GB of memory, {size:.2f} GB on disk,", end=" ", flush=True)
            with duckdb.connect(db, read_only=True, config=LIMITS) as connection:
                print(f"F1 {connection.execute(F1, [str(acts)]).fetchall()[0][0]:.4f}", flush=True)


if __name__ == "__main__":
    main()
