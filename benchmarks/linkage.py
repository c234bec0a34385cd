"""Accuracy and calibration of linkage, on the reference populations and on invented ones."""

import gzip
import json
import tempfile
from pathlib import Path

import duckdb
import pyarrow as pa
from invented import write_population
from scoring import arguments, lignage, score, strip

from lignage.demo.clerks import MISREAD, TYPED

REFERENCE = ("silba", "simulated-typed", "simulated-misread")
COUNTRIES = ("quebec", "breton", "polish", "english")
KINDS = (
    "all",
    "parent-parent",
    "marriage-parent",
    "birth-marriage",
    "birth-death",
    "marriage-death",
)
BANDS = (0.15, 0.4, 0.6, 0.8, 0.9, 0.99, 0.999)

# Doubts are the scored pairs below the threshold, so the two together span every score.
CALIBRATION = f"""
    WITH judged AS (
        SELECT mention_id, person FROM mentions JOIN acts USING (act_id) JOIN truth USING (id, role)
    ), scored AS (
        SELECT mention_id, other_mention_id, score FROM links
        UNION ALL SELECT mention_id, other_mention_id, score FROM doubts
    )
    SELECT len([band FOR band IN {list(BANDS)} IF score >= band]) AS band,
        count(*), sum(score), count(*) FILTER (a.person = b.person)
    FROM scored JOIN judged a USING (mention_id) JOIN judged b ON b.mention_id = other_mention_id
    GROUP BY band
"""


def measure(data: Path, truth: Path, work: Path, method: str) -> list[tuple[int, int, float, int]]:
    """Print a population's figures, and return its scores by band."""
    name = truth.name.split(".")[0]
    db, out = work / f"{name}.duckdb", work / "out.jsonl"
    lignage("run", strip(data, truth, work / "acts.jsonl"), "--db", db, "--method", method)
    lignage("export", "acts", "--db", db, out)
    figures = score(data, "links", truth, out)
    print(f"{name:18}", *(f"{figures[kind]['f1']:15.4f}" for kind in KINDS), end=" ")
    print(f"{figures['all']['p']:10.4f} {figures['persons_born_or_buried_twice']:6}", flush=True)
    with (gzip.open if truth.suffix == ".gz" else open)(truth, "rt", encoding="utf-8") as lines:
        acts = [json.loads(line) for line in lines]
    rows = [(act["id"], one["role"], str(one["person"])) for act in acts for one in act["persons"]]
    with duckdb.connect(db, read_only=True) as connection:
        connection.register(
            "truth", pa.table(list(zip(*rows, strict=True)), ["id", "role", "person"])
        )
        return connection.execute(CALIBRATION).fetchall()


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--method", default="families")
    parser.add_argument("--invented", action="store_true", help="four invented countries instead")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    print(f"{'F1':18}", *(f"{kind:>15}" for kind in KINDS), " precision  twice")
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        truths = [given.data / "linkage" / f"{name}.jsonl.gz" for name in REFERENCE]
        if given.invented:
            truths = [
                write_population(
                    work / f"{country}-{name}.jsonl", 15_000, country, faults, given.seed
                )
                for country in COUNTRIES
                for name, faults in (("typed", TYPED), ("misread", MISREAD))
            ]
        bands = [row for truth in truths for row in measure(given.data, truth, work, given.method)]
    print("\nscore from    pairs  mean score  share right")
    for band, least in enumerate(BANDS, 1):
        pairs, scores, right = (sum(row[at] for row in bands if row[0] == band) for at in (1, 2, 3))
        if pairs:
            print(f"{least:10} {pairs:8,} {scores / pairs:11.4f} {right / pairs:12.4f}")


if __name__ == "__main__":
    main()
