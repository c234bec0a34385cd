"""Time and memory of `lignage extract`: each format at two sizes, and files beyond the limits.

The inputs are made from DATA/linkage/simulated-typed. Linux only, for its memory cap.
"""

import gzip
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import openpyxl
from PIL import Image
from scoring import arguments

CAP = 1024 * 2**20
Act = dict[str, Any]


def extract(path: Path, cap: int | None = None) -> tuple[float, float, str]:
    """Seconds, megabytes in the largest process, and the error if there was one."""
    db = path.with_name(f"{path.name}.duckdb")
    command = [sys.executable, "-m", "lignage", "extract", str(path), "--db", str(db)]
    limit = cap and (lambda: resource.setrlimit(resource.RLIMIT_DATA, (cap, cap)))
    start = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, preexec_fn=limit
    ) as job:
        errors = [line for line in job.stderr if not line.endswith(("...\n", " left\n"))]
        _, status, usage = os.wait4(job.pid, 0)
    db.unlink(missing_ok=True)
    error = errors[0].strip().replace(f"{path}: ", "") if status else ""
    return time.perf_counter() - start, usage.ru_maxrss / 1024, error


def cells(act: Act) -> list[str]:
    """The child's, the father's and the mother's surname and given names."""
    named = {person["role"]: person for person in act["persons"]}
    roles, parts = ("subject", "father", "mother"), ("surname", "given")
    return [named.get(role, {}).get(part) or "" for role in roles for part in parts]


def json_lines(acts: Iterator[Act]) -> Iterator[str]:
    return (json.dumps(act, ensure_ascii=False) for act in acts)


def sheet(acts: Iterator[Act]) -> Iterator[str]:
    yield "N°;Date de baptême;Nom;Prénom;Nom père;Prénom père;Nom mère;Prénom mère"
    yield from (";".join([act["id"], act["date"], *cells(act)]) for act in acts)


def nimegue(acts: Iterator[Act]) -> Iterator[str]:
    for act in acts:
        date = "/".join(reversed(act["date"].split("-")))
        names = "{};{};;;{};{};;;{};{}".format(*cells(act))
        yield f"NIMEGUEV3;;{act['place']};;;N;{date};;;;{names}{';' * 10}{act['id']};"


def gedcom(acts: Iterator[Act]) -> Iterator[str]:
    yield "0 HEAD"
    for act in acts:
        names, key = cells(act), act["id"]
        yield f"0 @F{key}@ FAM\n1 CHIL @I{key}.0@\n1 HUSB @I{key}.1@\n1 WIFE @I{key}.2@"
        for rank in (2, 1, 0):
            yield f"0 @I{key}.{rank}@ INDI\n1 NAME {names[2 * rank + 1]} /{names[2 * rank]}/"
        yield f"1 BIRT\n2 DATE {act['date'][:4]}"
    yield "0 TRLR"


def write(path: Path, lines: Iterator[str]) -> Path:
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook(write_only=True)
        page = book.create_sheet()
        for line in lines:
            page.append(line.split(";"))
        book.save(path)
    else:
        with path.open("w", encoding="utf-8") as file:
            file.writelines(line + "\n" for line in lines)
    return path


FORMATS: dict[str, tuple[Callable[[Iterator[Act]], Iterator[str]], int]] = {
    "jsonl": (json_lines, 100_000),
    "csv": (sheet, 5_000),
    "xlsx": (sheet, 5_000),
    "nim": (nimegue, 5_000),
    "ged": (gedcom, 2_500),
}


def sizes(data: Path, folder: Path, formats: list[str]) -> None:
    with gzip.open(data / "linkage" / "simulated-typed.jsonl.gz") as file:
        known = [json.loads(line) for line in file]
    births = [act for act in known if act["type"] == "birth"]
    for suffix in formats:
        lines, count = FORMATS[suffix]
        for size in (count, 10 * count):
            source = islice(cycle(known if suffix == "jsonl" else births), size)
            acts = (act | {"id": str(number)} for number, act in enumerate(source))
            seconds, megabytes, error = extract(write(folder / f"acts.{suffix}", lines(acts)))
            print(f"{suffix:6}{size:10,} records {seconds:6.1f} s {megabytes:6.0f} MB {error}")


def pages(folder: Path) -> None:
    for count in (50, 500):
        (scans := folder / f"{count} pages").mkdir()
        for number in range(count):
            Image.new("L", (200 + number % 25, 200 + number // 25), 230).save(
                scans / f"{number}.png"
            )
        seconds, megabytes, error = extract(scans)
        print(f"png   {count:10,} blank pages {seconds:6.1f} s {megabytes:6.0f} MB {error}")


def refusals(folder: Path) -> None:
    # In another process: each command's peak would start from the memory of this one.
    draw = "import sys, PIL.Image; PIL.Image.new('1', (30000, 30000)).save(sys.argv[1])"
    subprocess.run([sys.executable, "-c", draw, folder / "pixels.png"], check=True)
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "Nom"
    book.save(folder / "corner.xlsx")
    laughs = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))
    contents = {
        "line.jsonl.gz": gzip.compress(b'{"text": "' + b"a" * 2**24) * 200,
        "blank.jsonl.gz": gzip.compress(b"{}\n" + (b" " * 2**19 + b"\n") * 32) * 200,
        "entities.xml": f'<!DOCTYPE alto [<!ENTITY e0 "ha">{laughs}]><alto a="&e9;"/>'.encode(),
        "nested.xml": b"<alto>" + b"<a>" * 10**6,
        "nested.json": b'{"type": "Manifest", "items": ' + b"[" * 10**6,
        "large.csv": b"Date,Nom\n" * 10_000,
    }
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    os.truncate(folder / "large.csv", 2**33)
    for name in ("pixels.png", "corner.xlsx", *contents):
        seconds, megabytes, error = extract(folder / name, CAP)
        print(f"{name:15}{seconds:5.1f} s {megabytes:5.0f} MB  {error or 'NOT REFUSED'}")


def main() -> None:
    parser = arguments(__doc__)
    parts = [*FORMATS, "pages", "refusals"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        sizes(given.data, Path(folder), [part for part in given.only if part in FORMATS])
        for part in (pages, refusals):
            if part.__name__ in given.only:
                part(Path(folder))


if __name__ == "__main__":
    main()
