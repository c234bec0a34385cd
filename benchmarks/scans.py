"""Acts read from real registers: text, types, dates, persons and boundaries."""

import json
import tempfile
from pathlib import Path

from scoring import arguments, lignage, score

parser = arguments(__doc__)
parser.add_argument("--split", default="test", choices=("train", "test"))
parser.add_argument("--model", type=Path)
parser.add_argument("--db", type=Path, help="keep the database here")
options = parser.parse_args()
registers = [options.data / "scans" / f"{name}-{options.split}" for name in ("quebec", "brittany")]
with tempfile.TemporaryDirectory() as scratch:
    db, acts = options.db or Path(scratch) / "scans.duckdb", Path(scratch) / "acts.jsonl"
    model = ["--model", options.model] if options.model else []
    print(lignage("run", *registers, "--loose", "--db", db, *model))
    lignage("export", "acts", "--db", db, acts)
    for register in registers:
        figures = score(options.data, "scans", register.with_suffix(".jsonl"), acts)
        print(register.name, json.dumps(figures))
