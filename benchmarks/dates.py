"""Whole dates right on the Danish cells, by `lignage tables --template danish-date`."""

import csv
import tempfile
import time
from pathlib import Path

import pyarrow.parquet as pq
from scoring import arguments, lignage

parser = arguments(__doc__)
parser.add_argument("--split", default="test", choices=("validation", "test"))
parser.add_argument("--model", type=Path)
options = parser.parse_args()
cells = pq.read_table(options.data / "dates" / "danish-birth-dates.parquet").to_pylist()
cells = [cell for cell in cells if cell["split"].startswith(options.split)]
with tempfile.TemporaryDirectory() as folder:
    for rank, cell in enumerate(cells):
        Path(folder, f"{rank}.webp").write_bytes(cell["image"])
    out, model = Path(folder, "out.csv"), ["--model", options.model] if options.model else []
    start = time.perf_counter()
    lignage("tables", folder, "--template", "danish-date", "--out", out, *model)
    print(f"{len(cells) / (time.perf_counter() - start):.0f} cells a second")
    with out.open(encoding="utf-8-sig") as file:
        rows = {int(Path(row["source"]).stem): row for row in csv.DictReader(file)}
for split in sorted({cell["split"] for cell in cells}):
    pairs = [
        (cell["date"], rows[rank]) for rank, cell in enumerate(cells) if cell["split"] == split
    ]
    right = [date == row["date"].replace("-", "") for date, row in pairs]
    listed = [
        date in [row[f"date_{n}"].replace("-", "") for n in range(1, 6)] for date, row in pairs
    ]
    sure = [
        ok
        for ok, (_, row) in zip(right, pairs, strict=True)
        if float(row["date_1_probability"] or 0) >= 0.9
    ]
    print(
        f"{split}: {len(pairs)} cells, right {sum(right) / len(pairs):.3f}, among the five best "
        f"{sum(listed) / len(pairs):.3f}; probability of 0.9 or more {len(sure) / len(pairs):.3f}, "
        f"right among those {sum(sure) / len(sure):.3f}"
    )
