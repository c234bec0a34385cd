"""The share of mentions that keep their person id when acts are shuffled, or a tenth is added."""

import json
import random
import tempfile
from pathlib import Path

import duckdb
from scoring import arguments, lignage, strip


def ids(lines: list[str], name: str, db: Path) -> dict[tuple[str, str], str]:
    acts = db.with_name(f"{name}.jsonl")
    acts.write_text("\n".join(lines), encoding="utf-8")
    lignage("run", acts, "--db", db)
    with duckdb.connect(db, read_only=True) as connection:
        query = "SELECT (id, role), person_id FROM mentions JOIN acts USING (act_id)"
        return dict(connection.execute(query).fetchall())


def kept(before: dict[tuple[str, str], str], after: dict[tuple[str, str], str]) -> float:
    return sum(after[mention] == person for mention, person in before.items()) / len(before)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument(
        "--only", nargs="+", default=["silba", "simulated-typed", "simulated-misread"]
    )
    given = parser.parse_args()
    print(f"{'':18} shuffled  added at random  rebuilt  added later  rebuilt")
    for name in given.only:
        with tempfile.TemporaryDirectory() as folder:
            work = Path(folder)
            stripped = strip(given.data, given.data / "linkage" / f"{name}.jsonl.gz", work / "all")
            lines = stripped.read_text(encoding="utf-8").splitlines()
            whole = ids(lines, "whole", work / "whole.duckdb")
            shuffled = random.Random(0).sample(lines, len(lines))
            shares = [kept(whole, ids(shuffled, "shuffled", work / "shuffled.duckdb"))]
            dated = sorted(lines, key=lambda line: json.loads(line)["date"])
            for label, order in (("random", shuffled), ("later", dated)):
                db, cut = work / f"{label}.duckdb", len(lines) * 10 // 11
                before = ids(order[:cut], label, db)
                shares += [kept(before, ids(order[cut:], f"{label}-more", db)), kept(before, whole)]
        print(f"{name:18}", *(f"{share:11.4f}" for share in shares), flush=True)


if __name__ == "__main__":
    main()
