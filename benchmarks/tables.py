"""Ruled pages: lines in the right column, field errors with and without grammars, and speed.

`--split train` is for tuning. Census pages are generated from real rows, in the fonts of --fonts.
"""

import statistics
import tempfile
import time
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from scoring import arguments, lignage

from lignage.extract.tables.lexicons import key_of
from lignage.extract.tables.template import load_template
from lignage.extract.tables.values import Clerk
from lignage.records.table import Value
from lignage.sources.layout_xml import read_layout
from lignage.train.invented_pages import pens_in
from lignage.train.invented_tables import census_pages, invent_table
from lignage.workers.pages import Picture, read_pages

NOTARIES = load_template(Path(__file__).parent / "templates" / "notaries.toml")
CENSUS, INDEX = load_template("paris-census"), load_template("decennial-index")
PAGES = 16


def read(images, template, model):
    pictures = [Picture(str(path), path, 0, template.definition, prose=False) for path in images]
    return sorted(read_pages(pictures, model=model), key=lambda page: page.source)


def overlap(true, found, pitch):
    """The length over which two baselines lie within a character's width of each other."""
    (xs, ys), (other_xs, other_ys) = (np.transpose(sorted(line)) for line in (true, found))
    start, end = max(xs[0], other_xs[0]), min(xs[-1], other_xs[-1])
    middle = (start + end) / 2
    apart = abs(np.interp(middle, xs, ys) - np.interp(middle, other_xs, other_ys))
    return end - start if end > start and apart <= 1.2 * pitch else 0


def home(baseline, page):
    """The cell that holds most of a true line, if the line was found."""
    options = [
        (overlap(baseline, page.lines[rank].baseline, page.lines[rank].pitch), cell)
        for cell in page.cells
        for rank in cell.lines
    ]
    length, cell = max(options, key=lambda option: option[0], default=(0, None))
    return cell if length else None


def lines_by_column(path):
    """The labelled column and the baseline of each line that has a column."""
    root = ElementTree.parse(path).getroot()
    labels = {tag.get("ID"): tag.get("LABEL") for tag in root.iterfind(".//{*}OtherTag")}
    for block in root.iterfind(".//{*}TextBlock"):
        label = labels.get(block.get("TAGREFS"), "")
        for line in block.iterfind("{*}TextLine") if label.startswith("Col_") else ():
            points = np.array(line.get("BASELINE").replace(",", " ").split(), float).reshape(-1, 2)
            if any(string.get("CONTENT") for string in line.iterfind("{*}String")):
                yield NOTARIES.columns[int(label[4:]) - 1].name, points.tolist()


def columns(pages):
    count = Counter()
    for page in pages:
        for name, baseline in lines_by_column(Path(page.source).with_suffix(".xml")):
            cell = home(baseline, page)
            count.update(lines=1, found=cell is not None, right=bool(cell and cell.column == name))
    print(
        f"  {count['lines']} lines; in the right column: {count['right'] / count['found']:.3f} of "
        f"the {count['found']} found, {count['right'] / count['lines']:.3f} of all"
    )


def meaning(text, column, template):
    value = Clerk(template, 1926).value(column, Value(text))
    return "ditto" if value.rule == "unresolved" else key_of(value.standard or text)


def fields(pages, template):
    """Over the cells that were found. Two texts agree if they standardise alike."""
    counts = {column.name: Counter() for column in template.columns if template.grammar(column)}
    counts |= {"with a grammar": Counter(), "all": Counter()}
    for page in pages:
        truths = {}
        for line in read_layout(Path(page.source).with_suffix(".xml")).lines:
            if len(line.baseline) > 1 and line.text and (cell := home(line.baseline, page)):
                truths.setdefault(cell, []).append(line.text)
        for cell, texts in truths.items():
            column = next(one for one in template.columns if one.name == cell.column)
            given = " ".join(page.lines[rank].text for rank in cell.lines)
            true, free, bound = (
                meaning(one, column, template) for one in (" ".join(texts), cell.free, given)
            )
            for name in (column.name, "with a grammar", "all")[2 * (column.name not in counts) :]:
                counts[name].update(
                    {
                        "cells": 1,
                        "free": free != true,
                        "bound": bound != true,
                        "rejected": cell.rejected,
                        "falsely rejected": cell.rejected and free == true,
                        "falsely accepted": not cell.rejected and bound != true,
                    }
                    if cell.row
                    else {}
                )
    for name, count in counts.items():
        if cells := count["cells"]:
            share = {what: number / cells for what, number in count.items()}
            print(
                f"  {name}: {cells} cells, field error {share['free']:.3f} free, "
                f"{share['bound']:.3f} with the template "
                f"({count['bound'] / max(count['free'], 1) - 1:+.0%}); "
                f"rejected {share['rejected']:.3f}, falsely {share['falsely rejected']:.3f}; "
                f"falsely accepted {share['falsely accepted']:.3f}"
            )


def generated(data, split, fonts, folder):
    rng, pens = np.random.default_rng(1), (pens_in(fonts / "script"), pens_in(fonts / "print"))
    pages = [
        rows for rows in census_pages(data / "census" / "popp-rows.tsv", split) if len(rows) == 30
    ]
    for rank, rows in enumerate(pages[:PAGES]):
        invent_table(CENSUS, rows, pens, folder / f"{rank:02}.jpg", rng)
    return sorted(folder.glob("*.jpg")), pages[:PAGES]


def seconds(*inputs, out):
    start = time.perf_counter()
    lignage("tables", *inputs, "--template", "paris-census", "--out", out)
    return time.perf_counter() - start


def main():
    parser = arguments(__doc__)
    parser.add_argument("--split", default="test", choices=("train", "test"))
    parser.add_argument("--fonts", type=Path, help="with the folders script and print")
    parser.add_argument("--model", type=Path)
    options = parser.parse_args()
    handwriting = options.data / "handwriting"
    ruled = sorted(handwriting.glob("train/lectaurep-repertoires/*.webp"))[::14]
    if options.split == "test":
        ruled = [
            p for part in ("val", "test") for p in handwriting.glob(f"{part}/lectaurep-rep*/*.webp")
        ]
    print(f"Notaries' registers, {len(ruled)} real pages")
    columns(pages := read(ruled, NOTARIES, options.model))
    fields(pages, NOTARIES)
    lyon = sorted(handwriting.glob("train/tables-decennales-lyon/*.webp"))[::3]
    print(f"Lyon indexes, {len(lyon)} real pages that the models were trained on")
    fields(read(lyon, INDEX, options.model), INDEX)
    if options.fonts:
        with tempfile.TemporaryDirectory() as folder:
            split = "test" if options.split == "test" else "valid"
            images, truth = generated(options.data, split, options.fonts, Path(folder))
            pages = read(images, CENSUS, options.model)
            whole = sum(max((cell.row for cell in page.cells), default=0) == 30 for page in pages)
            found = sum(bool(cell.row) for page in pages for cell in page.cells)
            cells = sum(len(row) for rows in truth for row in rows)
            print(f"Census, {len(pages)} generated pages, {whole} of them read as 30 rows")
            print(f"  {found} cells found, for {cells} written")
            fields(pages, CENSUS)
            if options.split == "test":
                out = Path(folder, "out.csv")
                alone = statistics.median(seconds(image, out=out) for image in images[:5])
                each = seconds(*images, out=out) / len(images)
                print(f"  {alone:.1f} s for one page with start-up; {each:.1f} s a page for all")


if __name__ == "__main__":
    main()
