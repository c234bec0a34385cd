"""List the pictures and transcriptions in the files and folders that a user names."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

from lignage.records.errors import LignageError
from lignage.sources.images import count_frames
from lignage.sources.source import natural_key
from lignage.sources.survey import survey
from lignage.workers.pages import Picture


def list_names(given: Path | str | Iterable[Path | str]) -> list[str]:
    """As text, since an address is no path."""
    return [str(given)] if isinstance(given, Path | str) else [str(one) for one in given]


def list_paths(given: Path | str | Iterable[Path | str]) -> list[Path]:
    return list(map(Path, list_names(given)))


def frames_in(path: Path) -> int:
    try:
        return count_frames(path)
    except LignageError:
        return 1  # Reading it says what is wrong, and the other files go on.


def list_pictures(inputs: Iterable[Path]) -> list[Picture]:
    """Every frame of every image or PDF, whether or not a transcription lies beside it."""
    pictures: dict[Picture, None] = {}
    for given in inputs:
        with tempfile.TemporaryDirectory() as cache:
            found = survey([given], Path(cache))
        images = {source.path for source in found.sources.values() if source.kind == "image"}
        if not images | found.superseded:
            raise LignageError(f"{given}: holds no image. Give images, PDF files or their folder.")
        for path in map(Path, sorted(images | found.superseded, key=natural_key)):
            pictures |= {Picture(str(path), path, frame): None for frame in range(frames_in(path))}
    return list(pictures)


def layout_files(given: Path) -> list[Path]:
    """The file itself, or the ALTO and PAGE files under a folder, without an export's lists."""
    files = sorted(given.rglob("*.xml")) if given.is_dir() else [given]
    lists = ("mets", "metadata", "doc")
    return [
        file for file in files if file.suffix.lower() == ".xml" and file.stem.lower() not in lists
    ]
