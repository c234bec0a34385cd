"""Count the names that correction mends and spoils in the recogniser's reading of the scans."""

import json
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import duckdb
from rapidfuzz.distance import Levenshtein
from scoring import arguments, lignage

from lignage.thesaurus.folding import squeeze

REGISTERS = ("quebec", "brittany")
FARTHEST = 0.5
"""Beyond this share of wrong letters, a mention is not taken for a labelled person."""
MENTIONS = """
    SELECT a.source, m.role, m.given_written, m.surname_written, m.given, m.surname
    FROM mentions m JOIN acts a USING (act_id) WHERE a.origin = 'read'
"""


def count(db: Path, truths: list[Path]) -> Counter[str]:
    persons = defaultdict(list)
    for truth in truths:
        for page in map(json.loads, truth.read_text(encoding="utf-8").splitlines()):
            persons[page["image"]] = [p for act in page["acts"] for p in act.get("persons", ())]
    with duckdb.connect(db, read_only=True) as connection:
        mentions = connection.execute(MENTIONS).fetchall()
    found: Counter[str] = Counter()
    for source, role, *names in mentions:
        read, value = ([squeeze(name or "") for name in pair] for pair in (names[:2], names[2:]))
        labelled = [
            [squeeze(person.get(key) or "") for key in ("given", "surname")]
            for person in persons[Path(source).name]
            if person["role"] == role
        ]
        # Paired by what was read, so that correction has no say in it.
        far = [(Levenshtein.normalized_distance("".join(n), "".join(read)), n) for n in labelled]
        if far and min(far)[0] <= FARTHEST:
            for true, before, after in zip(min(far)[1], read, value, strict=True):
                if true and before:
                    found["names"] += 1
                    found["right as read"] += before == true
                    found["mended"] += before != true == after
                    found["spoiled"] += before == true != after
                    found["changed and still wrong"] += len({true, before, after}) == 3
    return found


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--split", choices=("test", "train"), default="test")
    parser.add_argument(
        "--db", type=Path, nargs="+", help="databases that hold these scans already"
    )
    options = parser.parse_args()
    scans = [options.data / "scans" / f"{name}-{options.split}" for name in REGISTERS]
    with tempfile.TemporaryDirectory() as folder:
        databases = options.db or [Path(folder) / "scans.duckdb"]
        if not options.db:
            lignage("run", *scans, "--loose", "--db", databases[0])
        truths = [path.with_suffix(".jsonl") for path in scans]
        print(json.dumps(sum((count(db, truths) for db in databases), Counter())))


if __name__ == "__main__":
    main()
