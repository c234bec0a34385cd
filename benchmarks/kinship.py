"""Kinship and inbreeding on GENLIB's sample pedigrees, beside the published values."""

import csv
import tempfile
import time
from pathlib import Path
from statistics import fmean

from scoring import arguments, lignage


def run(command: str, pedigree: Path) -> list[dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "out.csv"
        lignage(command, pedigree, "--out", out)
        return list(csv.DictReader(out.read_text().splitlines()))


def main() -> None:
    folder = arguments(__doc__).parse_args().data / "pedigrees"
    inbred = {row["ind"]: row["inbreeding"] for row in run("inbreeding", folder / "geneaJi.tsv")}
    kin = {(row["ind1"], row["ind2"]): row for row in run("kinship", folder / "geneaJi.tsv")}
    print(f"geneaJi, inbreeding of 1: {inbred['1']} (published: 0.18359375)")
    print(f"geneaJi, kinship of 1 and 2: {kin['1', '2']['kinship']} (published: 0.37109375)")
    started = time.perf_counter()
    pairs = run("kinship", folder / "genea140.tsv")
    seconds = time.perf_counter() - started
    mean = fmean(float(row["kinship"]) for row in pairs)
    print(f"genea140, mean of {len(pairs):,} pairs: {mean} (published: 0.0011437357709631094)")
    print(f"genea140, whole command: {seconds:.1f} s")


if __name__ == "__main__":
    main()
