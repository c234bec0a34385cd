"""Make training pages from scans: by matching a known text to their lines, or with no text."""

import hashlib
import json
import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from lignage.export.alto import write_alto
from lignage.records.page import Line, Page
from lignage.sources.images import open_picture
from lignage.workers.pages import Picture, read_pages

log = logging.getLogger(__name__)

_ERROR_COST = 2.0
"""A line is matched only if fewer than one character in this many differs."""
_CUT_COST = 2.0
"""For each end of a match that falls inside a line of the text."""
_CONFIDENT = 0.8


def align_scans(listing: Path, out: Path, model: Path | None = None) -> int:
    """Label the scans of a JSON Lines listing (`image`, `acts[].text`); return the lines kept."""
    texts = {
        listing.with_suffix("") / Path(entry["image"]).name: [
            line for act in entry["acts"] for line in act.get("text", "").splitlines()
        ]
        for entry in map(json.loads, listing.read_text(encoding="utf-8").splitlines())
    }
    kept = 0
    for page in _read([Picture(str(path), path) for path in texts], model):
        body = [line for line in page.lines if line.zone == "body"]
        kept += _save(page, aligned(body, texts[Path(page.source)]), out, Path(page.source).stem)
    return kept


def aligned(lines: Sequence[Line], texts: Sequence[str]) -> list[Line]:
    """The lines that match a stretch of `texts`, in order, with that stretch as their text."""
    spans = []
    count = 0
    for words in map(str.split, texts):
        for start in range(len(words)):
            for end in range(start + 1, len(words) + 1):
                cuts = (start > 0) + (end < len(words))
                spans.append((count + start, count + end, cuts, " ".join(words[start:end])))
        count += len(words)
    if not spans or not lines:
        return []
    starts, ends, cut, stretches = map(np.array, zip(*spans, strict=True))
    read = [line.text for line in lines]
    errors = cdist(read, stretches.tolist(), scorer=Levenshtein.distance, processor=str.lower)
    sizes = (np.char.str_len(stretches) + np.char.str_len(read)[:, None]) / 2
    gains = sizes - _ERROR_COST * errors - _CUT_COST * cut - 1
    # best[i, j]: the most that the first i lines gain from the first j words.
    best = np.zeros((len(lines) + 1, count + 1))
    for rank, gain in enumerate(gains):
        best[rank + 1] = best[rank]
        np.maximum.at(best[rank + 1], ends, best[rank, starts] + gain)
        best[rank + 1] = np.maximum.accumulate(best[rank + 1])
    matched = []
    for rank in reversed(range(len(lines))):
        if best[rank + 1, count] > best[rank, count]:
            span = np.argmax(np.where(ends <= count, best[rank, starts] + gains[rank], -np.inf))
            matched.append(replace(lines[rank], text=str(stretches[span]), words=()))
            count = starts[span]
    return [line for line in reversed(matched) if "[" not in line.text]


def label_by_itself(pictures: Sequence[Picture], out: Path, model: Path | None = None) -> int:
    """Keep the lines that the model reads with confidence, as it reads them; return how many."""
    kept = 0
    for page in _read(pictures, model):
        sure = [line for line in page.lines if line.confidence >= _CONFIDENT and len(line.text) > 8]
        digest = hashlib.sha256(f"{page.source} {page.frame}".encode()).hexdigest()
        kept += _save(page, sure, out, f"{Path(page.source).stem}-{digest[:8]}")
    return kept


def _read(pictures: Sequence[Picture], model: Path | None) -> Iterator[Page]:
    for page in read_pages(pictures, model=model):
        if isinstance(page, Page):
            yield page
        else:
            log.warning("%s", page)


def _save(page: Page, lines: Sequence[Line], out: Path, name: str) -> int:
    out.mkdir(parents=True, exist_ok=True)
    image = out / f"{name}.png"
    Image.fromarray(open_picture(Path(page.source), page.frame)).save(image, compress_level=1)
    write_alto(replace(page, lines=tuple(lines), image=str(image)), image.with_suffix(".xml"))
    return len(lines)
