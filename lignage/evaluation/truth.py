"""Measure the product on a user's own ground truth."""

import tempfile
from collections import defaultdict
from pathlib import Path

from lignage import pipeline
from lignage.evaluation.acts import ENTITIES, score_acts
from lignage.evaluation.lines import score_lines
from lignage.evaluation.tally import Figures, Tally
from lignage.export.acts import export_acts
from lignage.extract.models import model_versions
from lignage.records.act import Act
from lignage.records.errors import LignageError
from lignage.records.page import Page
from lignage.sources.aside import BadRow
from lignage.sources.decoding import decode
from lignage.sources.json_act import read_act
from lignage.sources.layout_xml import read_layout
from lignage.workers.pages import Picture, read_pages
from lignage.workers.request import Progress
from lignage.workers.scans import layout_files


def evaluate(
    truth: Path | str,
    *,
    model: Path | str | None = None,
    loose: bool = False,
    progress: Progress | None = None,
) -> Figures:
    """Read the images behind `truth`, and score the result.

    `truth` is an ALTO or PAGE file or a folder of them, for error rates and line detection; or
    acts as JSON Lines, each with its image as `source`, for act detection and entities.
    """
    path, folder = Path(truth), Path(model) if model else None
    if not path.exists():
        raise LignageError(f"{truth}: no such file or folder. Check the name.")
    model_versions(folder)
    tell = progress or (lambda step, done, total: None)
    if path.is_dir() or path.suffix.lower() == ".xml":
        return _of_pages(path, folder, tell)
    return _of_acts(path, folder, loose, tell)


def _of_pages(path: Path, model: Path | None, tell: Progress) -> Figures:
    pages = {str(file): read_layout(file) for file in layout_files(path)}
    if not pages:
        raise LignageError(f"{path}: holds no ALTO or PAGE file to compare with.")
    pictures = []
    for name, page in pages.items():
        if page.image is None:
            raise LignageError(f"{name}: its image is missing. Put it beside the file.")
        pictures.append(Picture(name, Path(page.image)))
    tally = Tally()
    for done, read in enumerate(read_pages(pictures, model=model), 1):
        if not isinstance(read, Page):
            raise LignageError(str(read))
        score_lines(pages[read.source].lines, read.lines, tally)
        tell("Reading pages", done, len(pages))
    return {"pages": len(pages), **tally.errors(), **tally.detection("lines")}


def _of_acts(path: Path, model: Path | None, loose: bool, tell: Progress) -> Figures:
    wanted = _by_image(path)
    if not wanted:
        raise LignageError(f"{path}: holds no act to compare with.")
    with tempfile.TemporaryDirectory() as scratch:
        db, out = Path(scratch) / "found.duckdb", Path(scratch) / "found.jsonl"
        pipeline.run(wanted, db, loose=loose, model=model, progress=tell)
        export_acts(db, out)
        found = _by_image(out)
    tally = Tally()
    for image, acts in wanted.items():
        score_acts(acts, found.get(image, []), tally)
    figures = {**tally.errors(), **tally.detection("acts")}
    figures |= {name: tally.rate(f"{name}s_right", f"{name}s") for name in ("type", "date")}
    for kind in ENTITIES:
        figures |= tally.detection(kind) if tally[kind] else {}
    return {"pages": len(wanted), **figures}


def _by_image(path: Path) -> dict[Path, list[Act]]:
    acts = defaultdict(list)
    for row, line in enumerate(decode(path.read_bytes(), str(path), None).split("\n"), 1):
        if not line.strip():
            continue
        try:
            act = read_act(line, str(path), row).act
        except BadRow as error:
            raise LignageError(f"{path}, line {row}: {error}. Mend that line.") from error
        places = (path.parent / act.source, Path(act.source))
        image = next((place for place in places if place.is_file()), path)
        if image.samefile(path):
            raise LignageError(f"{path}, line {row}: `source` must name the act's image file.")
        acts[image.resolve()].append(act)
    return acts
