"""Read scans straight to ALTO files, with no database."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from lignage.export.alto import write_alto
from lignage.export.atomic import whole_file
from lignage.extract.models import model_versions
from lignage.records.errors import LignageError
from lignage.records.page import Page
from lignage.workers.pages import read_pages
from lignage.workers.request import Progress
from lignage.workers.scans import list_paths, list_pictures


@dataclass(slots=True)
class Transcripts:
    written: list[Path] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)
    """Why each page that could not be read was left out."""


def transcribe(
    images: Path | str | Iterable[Path | str],
    out: Path | str,
    *,
    model: Path | str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Transcripts:
    """Write `out/<image stem>.xml`, in ALTO 4, for each image, PDF page or image in a folder.

    The pages of a file that holds several are `<stem>-0001.xml` and so on.
    """
    folder = Path(model) if model else None
    model_versions(folder)
    pictures = list_pictures(list_paths(images))
    frames = Counter(picture.source for picture in pictures)
    names: dict[tuple[str, int], Path] = {}
    owners: dict[str, str] = {}
    for picture in pictures:
        rank = f"-{picture.frame + 1:04}" if frames[picture.source] > 1 else ""
        name = f"{picture.path.stem}{rank}.xml"
        if owners.setdefault(name.casefold(), picture.source) != picture.source:
            raise LignageError(
                f"{picture.source} and {owners[name.casefold()]} would both be written to {name}. "
                "Transcribe them to separate folders."
            )
        names[picture.source, picture.frame] = Path(out) / name
    if Path(out).is_file():
        raise LignageError(f"{out}: is a file. Give the name of a folder to write to.")
    result = Transcripts()
    tell = progress or (lambda step, done, total: None)
    tell("Reading pages", 0, len(pictures))
    pages = read_pages(pictures, model=folder, workers=workers, scheduler=scheduler)
    for done, page in enumerate(pages, 1):
        if isinstance(page, Page):
            result.written.append(names[page.source, page.frame])
            with whole_file(result.written[-1]) as draft:
                write_alto(page, draft)
        else:
            result.failed.append(str(page))
        tell("Reading pages", done, len(pictures))
    if not result.written:
        raise LignageError("\n".join(sorted(result.failed)[:3]))
    return Transcripts(sorted(result.written), sorted(result.failed))
