"""Ruled pages in handwriting fonts, which supply figures, abbreviations and ditto marks."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.random import Generator
from PIL import Image

from lignage.demo.pens import Hand, Pen
from lignage.demo.tables import Sheet, draw_table
from lignage.export.alto import write_alto
from lignage.extract.tables.template import Template, load_template
from lignage.records.page import Page
from lignage.train.invented_pages import any_hand, pens_in, plain_text

Rows = list[dict[str, str]]


def census_pages(listing: Path, split: str) -> list[Rows]:
    """The pages of one split of the POPP transcriptions, without words that are out of line."""
    names = load_template("paris-census").settings.transcribed
    pages: dict[str, Rows] = {}
    for line in listing.read_text(encoding="utf-8").splitlines()[1:]:
        _, its_split, name, text = line.split("\t")
        cells = [plain_text(re.split("[!?]", cell.strip("!? "))[0]) for cell in text.split("/")]
        if its_split == split and len(cells) == len(names):
            row = {column: cell for column, cell in zip(names, cells, strict=True) if cell}
            pages.setdefault(name.rpartition("_")[0], []).append(row)
    return list(pages.values())


def index_pages(listing: Path, rng: Generator) -> Iterator[Rows]:
    """Pages without end, from lines of ten-year indexes. A date begins with a figure."""
    texts = [plain_text(line) for line in listing.read_text(encoding="utf-8").splitlines()]
    dates = [text for text in texts if text[:1].isdigit()]
    names = [text for text in texts if text[:1].isalpha()]
    while True:
        yield [
            {"name": " ".join(rng.choice(names, 2)), "date": str(rng.choice(dates))}
            for _ in range(25)
        ]


def invent_table(
    template: Template,
    rows: Sequence[Mapping[str, str]],
    pens: tuple[Sequence[Pen], Sequence[Pen]],
    path: Path,
    rng: Generator,
) -> None:
    """Write one image with its ALTO. `pens` are the handwriting fonts, then the printed ones."""
    script, press = (some[int(rng.integers(len(some)))] for some in pens)
    sheet = Sheet(
        width=round(rng.uniform(0.9, 1.2) * (1750 if len(template.columns) > 2 else 700)),
        press=Hand(press, size=0.62, unsteadiness=0),
        rules=float(rng.choice([0, 0.15, 0.5, 0.9], p=[0.1, 0.2, 0.3, 0.4])),
        stray=1,
        degrees=rng.normal(0, 0.8),
    )
    hand = replace(any_hand(script, rng), size=rng.uniform(0.95, 1.2))
    picture, lines = draw_table(template, rows, sheet, hand, int(rng.integers(1 << 30)))
    Image.fromarray(picture).save(path, quality=int(rng.integers(55, 90)))
    height, width = picture.shape
    write_alto(Page(str(path), width, height, tuple(lines)), path.with_suffix(".xml"))


def invent_tables(census: Path, indexes: Path, fonts: Path, out: Path, count: int) -> None:
    """Two census pages, from the `train` split, for each page of an index."""
    rng = np.random.default_rng(0)
    pens = pens_in(fonts / "script"), pens_in(fonts / "print")
    pages, index = census_pages(census, "train"), index_pages(indexes, rng)
    templates = load_template("paris-census"), load_template("decennial-index")
    out.mkdir(parents=True, exist_ok=True)
    for rank in range(count):
        is_index = rank % 3 == 2
        rows = next(index) if is_index else pages[rng.integers(len(pages))]
        invent_table(templates[is_index], rows, pens, out / f"table-{rank:04}.jpg", rng)
