"""Fit the weights of extract/cues.toml on the training scans, and cross-validate them by page.

The recogniser has learnt these scans, so each is also taken with more misreadings, some rows
far worse than others, and at times without its margin.
"""

import json
import os
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein
from scoring import arguments
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GroupKFold, cross_val_predict

from lignage.extract.boundaries import parts_of
from lignage.extract.rows import leaves_of
from lignage.extract.starts import signs
from lignage.extract.understanding.labels import Label
from lignage.thesaurus.folding import squeeze
from lignage.train.labelled import Labelled
from lignage.train.misreading import misread
from lignage.workers.pages import Picture, read_pages

MISREAD = (0, 0.2, 0.4)


def located(rows, texts):
    """The first and the last row of each text, which follow each other down the page."""
    letters = [squeeze(row.text) for row in rows]
    offsets, page = np.cumsum([0, *map(len, letters)]), "".join(letters)
    wanted = [squeeze(text) for text in texts]
    alike = [
        block
        for block in Levenshtein.opcodes("".join(wanted), page).as_matching_blocks()
        if block.size > 3
    ]
    bounds = np.cumsum([0, *map(len, wanted)])
    for text, start, end in zip(wanted, bounds, bounds[1:], strict=False):
        first = next(block for block in alike if block.a + block.size > start)
        last = next(block for block in reversed(alike) if block.a < end)
        errors = [
            Levenshtein.distance(text[:40], page[offset : offset + 40])
            + abs(offset - (first.b - first.a + start)) / 8
            + 20 * (len(row) < 8)
            for offset, row in zip(offsets, letters, strict=False)
        ]
        yield (
            int(np.argmin(errors)),
            int(np.searchsorted(offsets, last.b + min(last.size, end - last.a))) - 1,
        )


def misread_row(row, rate, rng):
    def text(line):
        return misread(Labelled(line.text, [Label()] * len(line.text)), rate, rng).text.strip()

    lines = ((replace(line, text=text(line) or "."), ref) for line, ref in row.lines)
    return replace(row, lines=tuple(lines))


def examples(page, truth, rate, rng):
    """The signs at each row whose truth is known, and whether an act starts there."""
    rows, misread_rows, measured = [], [], []
    for leaf in leaves_of(page):
        body, blocks = parts_of(leaf)
        labels = [] if rate and rng.random() < 0.25 else [block[0].level for block in blocks]
        worse = [misread_row(row, min(rate * rng.expovariate(1), 0.9), rng) for row in body]
        measured += signs(misread_rows, worse, labels)
        rows += body
        misread_rows += worse
    acts = [act for act in truth["acts"] if act.get("text")]
    starts, ends = zip(*located(rows, [act["text"] for act in acts]), strict=True)
    # Rows outside the transcribed acts may start others, unless the page is known whole.
    whole = truth.get("complete", True) and truth["acts"][-1].get("part", "full") == "full"
    first = 0 if truth.get("complete", True) else max(min(starts) - 2, 0)
    last = len(rows) - 1 if whole else max(ends)
    return [(measured[at], at in starts) for at in range(first, last + 1)]


def fit(pages, truths):
    found = [
        (rank, *one)
        for rank, page in enumerate(pages)
        for rate in MISREAD
        for one in examples(page, truths[page.source], rate, random.Random(rank))
    ]
    groups, measured, starts = zip(*found, strict=True)
    table, starts = np.array([list(row.values()) for row in measured], float), np.array(starts)
    model = LogisticRegression(C=1, fit_intercept=False, class_weight={True: 3, False: 1})
    guessed = cross_val_predict(model, table, starts, groups=groups, cv=GroupKFold(8))
    print(f"# {starts.sum()} starts in {len(starts)} rows; held out, ", end="")
    print(f"{(starts & ~guessed).sum()} missed and {(guessed & ~starts).sum()} false")
    for name, weight in zip(measured[0], model.fit(table, starts).coef_[0], strict=True):
        print(f"{name} = {weight:.1f}")


def training_scans(data):
    return {
        os.fspath(listing.with_suffix("") / Path(entry["image"]).name): entry
        for listing in sorted(data.glob("scans/*-train.jsonl"))
        for entry in map(json.loads, listing.read_text(encoding="utf-8").splitlines())
    }


if __name__ == "__main__":
    scans = training_scans(arguments(__doc__).parse_args().data)
    read = read_pages(Picture(name, Path(name)) for name in scans)
    fit(sorted(read, key=lambda page: page.source), scans)
