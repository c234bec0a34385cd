"""Understand the transcribed acts, as typed and with misread letters, and time it."""

import json
import os
import random
import re
import string
import tempfile
from pathlib import Path
from typing import Any

import paris_fields
from scoring import arguments, lignage, score, strip

from lignage.thesaurus.folding import fold

REGISTERS = ("quebec", "brittany", "paris")
MISREAD = 0.1


def read(path: Path) -> list[dict[str, Any]]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def write(path: Path, acts: list[dict[str, Any]]) -> Path:
    path.write_text("".join(json.dumps(act) + "\n" for act in acts), encoding="utf-8")
    return path


def misread(act: dict[str, Any], rng: random.Random) -> str:
    """One letter in ten replaced at random, outside the words of the persons' names."""
    names = (f"{p.get('given') or ''} {p.get('surname') or ''}" for p in act["persons"])
    spared = set(fold(" ".join(names)).split())

    def spoil(word: re.Match[str]) -> str:
        if fold(re.sub(r"-\n", "", word[0])) in spared or spared & set(fold(word[0]).split()):
            return word[0]
        return "".join(
            rng.choice(string.ascii_lowercase.replace(letter.lower(), ""))
            if letter.isalpha() and rng.random() < MISREAD
            else letter
            for letter in word[0]
        )

    return re.sub(r"\w+(?:-\n\w+)?", spoil, act["text"])


def understood(source: Path) -> Path:
    db, out = source.with_suffix(".duckdb"), source.with_suffix(".out")
    lignage("extract", source, "--db", db)
    lignage("standardize", "--db", db)
    lignage("export", "acts", "--db", db, out)
    return out


def seconds(source: Path) -> tuple[float, float]:
    """On the clock, and of CPU."""
    before = os.times()
    lignage("run", source, "--db", source.with_suffix(".duckdb"))
    spent = [late - early for early, late in zip(before, os.times(), strict=True)]
    return spent[4], spent[2] + spent[3]


def speed(acts: list[dict[str, Any]], count: int, work: Path) -> str:
    """Through `lignage run`, less the time that it takes for a few acts."""
    random.Random(0).shuffle(acts)
    # Numbered, so that none is set aside as a duplicate.
    texts = [{"text": f"{acts[n % len(acts)]['text']} {n}"} for n in range(count + 10)]
    few = seconds(write(work / "few.jsonl", texts[:10]))
    many = seconds(write(work / "many.jsonl", texts))
    clock, cpu = (count / (long - short) for short, long in zip(few, many, strict=True))
    return f"{clock:.0f} acts a second; {cpu:.0f} for each second of CPU"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--split", choices=("test", "train"), default="test")
    parser.add_argument("--speed", type=int, metavar="ACTS", help="time so many, and score none")
    options = parser.parse_args()
    truths = {name: options.data / "acts" / f"{name}-{options.split}.jsonl" for name in REGISTERS}
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        if options.speed:
            acts = [act for truth in truths.values() for act in read(truth)]
            print(speed(acts, options.speed, work))
            return
        for name, truth in truths.items():
            typed = strip(options.data, truth, work / f"{name}.jsonl")
            out = understood(typed)
            print(name, json.dumps(score(options.data, "fields", truth, out)))
            reasons = [act["reason"] for act in read(out) if act["status"] != "valid"]
            print(
                name, "not valid:", {reason: reasons.count(reason) for reason in sorted({*reasons})}
            )
            if name == "paris":
                print(name, "fields", json.dumps(paris_fields.compare(read(truth), read(out))))
                # Its `persons` leave out former spouses, which so count against us above.
                kept = [
                    {**act, "persons": [p for p in act["persons"] if "former" not in p["role"]]}
                    for act in read(out)
                ]
                figures = score(options.data, "fields", truth, write(work / "kept.jsonl", kept))
                print(name, "without former spouses", json.dumps(figures["family"]))
            rng = random.Random(0)
            pairs = zip(read(typed), read(truth), strict=True)
            spoiled = [{**act, "text": misread(labels, rng)} for act, labels in pairs]
            out = understood(write(work / f"{name}-misread.jsonl", spoiled))
            figures = score(options.data, "fields", truth, out)
            print(
                name,
                "misread",
                json.dumps({key: figures[key] for key in ("type", "date", "family")}),
            )


if __name__ == "__main__":
    main()
