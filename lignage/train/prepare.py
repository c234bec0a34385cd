"""Make the shipped models' training material: `python -m lignage.train.prepare --help`."""

import gzip
import itertools
import json
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

import typer

from lignage.extract.handwriting import look_at, read_lines
from lignage.extract.language import language as load_language
from lignage.extract.models import FILES, model_file
from lignage.extract.understanding.cleaning import ILLEGIBLE
from lignage.sources.layout_xml import read_layout
from lignage.train.acts import invent_act
from lignage.train.cast import Cast, Names
from lignage.train.corpus import as_written, load_examples
from lignage.train.invented_pages import invent_pages
from lignage.train.invented_tables import invent_tables
from lignage.train.labelling import align_scans
from lignage.train.language import write_language
from lignage.train.misreading import learn_confusions
from lignage.train.transcribed import read_acts

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)

# What a count from each kind of text is worth to the language model.
_INVENTED, _REAL, _ALIKE, _GENERAL, _NAMES, _WORDS = 0.44, 3.5, 0.5, 0.9, 0.2, 0.1
_WORDS_DRAWN = 400_000
_INVENTED_ACTS = 8000
_NAMED = 120_000
_REGIONS = ("quebec", "france", "brittany")


def _invented(names: Path, seed: int) -> Iterator[tuple[str, str]]:
    rng, cast = random.Random(seed), Names.read(names)
    while True:
        act = invent_act(rng, cast)
        yield act.text, act.margin


def _texts(acts: list[Path]) -> list[str]:
    return [act["text"].replace(ILLEGIBLE, "") for path in acts for act in read_acts(path)]


def _full_names(names: Path) -> list[str]:
    rng, lists = random.Random(0), Names.read(names)
    casts = [Cast(rng, lists, "fr", region) for region in _REGIONS]
    return [
        f"de {cast.given(rng.choice('MF'), 1)} {cast.surname()}{rng.choice(('', ','))}"
        for cast in rng.choices(casts, k=_NAMED)
    ]


@app.command()
def start(ppocr: Path, out: Path) -> None:
    """A model folder that starts from PP-OCRv6, whose ONNX files are in PPOCR."""
    from lignage.train.pretrained import start_detector, start_recogniser
    from lignage.train.shipping import write_network

    out.mkdir(parents=True, exist_ok=True)
    write_network(start_detector(ppocr / "PP-OCRv6_det_small.onnx"), out / FILES["detector"])
    write_network(start_recogniser(ppocr / "PP-OCRv6_rec_small.onnx"), out / FILES["recogniser"])


@app.command()
def start_dates(out: Path, model: Path | None = None) -> None:
    """A model folder whose date model starts from the recogniser."""
    from lignage.train.networks import Recogniser
    from lignage.train.pretrained import start_date_reader
    from lignage.train.shipping import read_network, write_network

    out.mkdir(parents=True, exist_ok=True)
    recogniser = read_network(Recogniser(), model_file("recogniser", model))
    write_network(start_date_reader(recogniser), out / FILES["dates"])


@app.command()
def pages(names: Path, fonts: Path, out: Path, count: int = 200, seed: int = 0) -> None:
    """Pages of invented acts, in the fonts of FONTS/script and FONTS/print."""
    invent_pages(_invented(names, seed), fonts, out, count, seed)


@app.command()
def tables(census: Path, indexes: Path, fonts: Path, out: Path, count: int = 150) -> None:
    """Ruled pages, from the rows in CENSUS and the lines of ten-year indexes in INDEXES."""
    invent_tables(census, indexes, fonts, out, count)


@app.command()
def align(listing: Path, out: Path, model: Path | None = None) -> None:
    """Training pages from scans whose acts are transcribed line by line in LISTING."""
    print(align_scans(listing, out, model), "lines aligned")


@app.command()
def language(
    names: Path,
    handwriting: Path,
    acts: list[Path],
    out: Path,
    words: Path | None = None,
    alike: Path | None = None,
) -> None:
    """The language model, from invented acts, transcribed pages and transcribed acts.

    WORDS is a gzipped JSON object of French words and their counts. ALIKE holds many acts of one
    kind and place, which count for less than ACTS.
    """
    invented = itertools.islice(_invented(names, 0), _INVENTED_ACTS)
    written = (read_layout(path) for path in sorted(handwriting.rglob("*.xml")))
    general = dict.fromkeys(as_written(line.text) for page in written for line in page.lines)
    corpora = [
        ([f"{margin} {text}" for text, margin in invented], _INVENTED),
        (_texts(acts), _REAL),
        (_texts([alike] if alike else []), _ALIKE),
        (list(general), _GENERAL),
        (_full_names(names), _NAMES),
    ]
    if words:
        counts = json.loads(gzip.decompress(words.read_bytes()))
        # Flattened, since common words are known from the pages already.
        weights = [count**0.6 for count in counts.values()]
        corpora.append((random.Random(0).choices(list(counts), weights, k=_WORDS_DRAWN), _WORDS))
    write_language(corpora, out)


@app.command()
def confusions(pages: list[Path], out: Path, model: Path | None = None) -> None:
    """How often the recogniser takes each letter for another, on folders of transcribed PAGES."""
    words, pairs = load_language(model_file("language", model)), []
    with tempfile.TemporaryDirectory() as cache:
        for page in load_examples(pages, Path(cache)):
            read = read_lines(page.lines, look_at(page.picture(), page.lines, model), words)
            pairs += [(true.text, found.text) for true, found in zip(page.lines, read, strict=True)]
    rows = (f"{json.dumps(key)}: {json.dumps(row)}" for key, row in learn_confusions(pairs).items())
    out.write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")


@app.command()
def tagger(
    names: Path,
    acts: list[Path],
    out: Path,
    steps: int = 7000,
    start: Path | None = None,
    readings: Path | None = None,
) -> None:
    """The tagger, from invented acts and the transcribed ACTS."""
    from lignage.train.tagger import train_tagger

    read = [readings] if readings else []
    train_tagger(out, acts, names, readings=read, start=start, steps=steps, report=print)


if __name__ == "__main__":
    app()
