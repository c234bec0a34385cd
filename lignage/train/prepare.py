"""Make the shipped models' training material: `python -m lignage.train.prepare --help`."""

import itertools
import json
import random
from collections.abc import Iterator
from pathlib import Path

import typer

from lignage.sources.layout_xml import read_layout
from lignage.train.acts import invent_act
from lignage.train.cast import Names
from lignage.train.invented_pages import invent_pages
from lignage.train.labelling import align_scans
from lignage.train.language import write_language

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)

# What a count from each kind of text is worth to the language model.
_INVENTED, _REAL, _GENERAL = 0.3, 1.5, 0.6
_INVENTED_ACTS = 8000


def _invented(names: Path, seed: int) -> Iterator[tuple[str, str]]:
    rng, cast = random.Random(seed), Names.read(names)
    while True:
        act = invent_act(rng, cast)
        yield act.text, act.margin


@app.command()
def pages(names: Path, fonts: Path, out: Path, count: int = 200, seed: int = 0) -> None:
    """Pages of invented acts, in the fonts of FONTS/script and FONTS/print."""
    invent_pages(_invented(names, seed), fonts, out, count, seed)


@app.command()
def align(listing: Path, out: Path, model: Path | None = None) -> None:
    """Training pages from scans whose acts are transcribed line by line in LISTING."""
    print(align_scans(listing, out, model), "lines aligned")


@app.command()
def language(names: Path, handwriting: Path, acts: list[Path], out: Path) -> None:
    """The language model, from invented acts, transcribed pages and transcribed acts."""
    invented = itertools.islice(_invented(names, 0), _INVENTED_ACTS)
    lines = (line for path in acts for line in path.read_text(encoding="utf-8").splitlines())
    written = (read_layout(path) for path in sorted(handwriting.rglob("*.xml")))
    general = dict.fromkeys(line.text for page in written for line in page.lines)
    corpora = [
        ([f"{margin} {text}" for text, margin in invented], _INVENTED),
        ([json.loads(line)["text"].replace("[?]", "") for line in lines], _REAL),
        (list(general), _GENERAL),
    ]
    write_language(corpora, out)


if __name__ == "__main__":
    app()
