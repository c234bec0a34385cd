"""Find what there is to read in the files, folders and addresses that a user names."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from lignage.records.errors import LignageError
from lignage.sources.formats import Format, format_of
from lignage.sources.harvest import NotActs
from lignage.sources.source import Source, natural_key

if TYPE_CHECKING:
    from lignage.sources.iiif.manifest import Canvas

_CLUTTER = re.compile(r"\.|~\$|__MACOSX$|(thumbs\.db|desktop\.ini)$", re.IGNORECASE)
_BESIDE_DATABASE = ("", ".wal", ".lock", ".new", ".new.wal", ".tmp", ".waiting", ".images")
# Transkribus exports the images in a folder, and their transcriptions in one of these inside it.
_LAYOUT_FOLDERS = ("page", "alto")


@dataclass(slots=True)
class Survey:
    sources: dict[str, Source] = field(default_factory=dict)
    """By path."""
    named: set[str] = field(default_factory=set)
    """The paths that the user gave one by one, which cannot be strays."""
    strays: list[str] = field(default_factory=list)
    superseded: set[str] = field(default_factory=set)
    """The paths of pictures whose transcription is read in their place."""
    canvases: dict[str, "Canvas"] = field(default_factory=dict)


def survey(
    inputs: Iterable[Path | str], cache: Path, db: Path | None = None, tables: bool = False
) -> Survey:
    """Raises LignageError if any input is missing or offers nothing. `db` is never an input.

    For `tables`, an image is read even if it has a transcription, which would not show its rules.
    """
    found = Survey()
    own = {Path(f"{db.resolve()}{end}") for end in _BESIDE_DATABASE if db} | {cache.resolve()}
    for given in sorted({str(one) for one in inputs}, key=natural_key):
        path = Path(given)
        if re.match(r"https?://", given, re.IGNORECASE):
            _add_manifest(found, given, cache)
        elif not given or not os.path.exists(given):
            raise LignageError(f"{given}: no such file or folder. Check the name.")
        elif path.is_dir():
            files = [file for file in _walk(path, set(own)) if file.resolve() not in own]
            _add_folder(found, path, files, cache)
        else:
            _check_name(path)
            _add(found, path, format_of(path, str(path)), cache)
            found.named.add(str(path.resolve()))
    if not found.sources:
        raise LignageError("Nothing to read. Name a file, a folder or a IIIF manifest.")
    _prefer_transcriptions(found, tables)
    return found


def _walk(top: Path, visited: set[Path]) -> Iterator[Path]:
    folders = [top]
    while folders:
        folder = folders.pop()
        # A link may lead back to a folder above it.
        if (real := folder.resolve()) in visited:
            continue
        visited.add(real)
        try:
            names = sorted(os.listdir(folder), key=natural_key)
        except OSError as error:
            raise LignageError(
                f"{folder}: cannot be listed ({error.strerror}). Check its permissions."
            ) from error
        paths = [folder / name for name in names if not _CLUTTER.match(name)]
        inner = [path for path in paths if os.path.isdir(path)]
        folders += reversed(inner)
        yield from (path for path in paths if not os.path.isdir(path) and not _is_loop(path))


def _is_loop(path: Path) -> bool:
    try:
        path.resolve()
    except RuntimeError:
        return True
    return False


def _add_folder(found: Survey, folder: Path, files: list[Path], cache: Path) -> None:
    formats: dict[Path, Format] = {}
    strays = []
    for file in files:
        _check_name(file)
        try:
            formats[file] = format_of(file, str(file))
        except NotActs as stray:
            strays.append(str(stray))
    scanned = {file.parent for file, kind in formats.items() if kind in ("image", "volume")}
    for file, kind in formats.items():
        if kind == "manifest" and file.parent in scanned:
            strays.append(f"{file}: is a manifest beside its images, which are read instead.")
        else:
            _add(found, file, kind, cache)
    if not formats:
        state = (
            f"holds nothing that Lignage reads, only files such as {files[0].name}" if files else ""
        )
        raise LignageError(
            f"{folder}: {state or 'is an empty folder'}. Give a folder of scans or of typed acts."
        )
    found.strays += strays


def _check_name(path: Path) -> None:
    name = str(path.resolve()) + str(path)
    if name.encode("utf-8", "ignore").decode() != name:
        shown = os.fsencode(path).decode("utf-8", "replace")
        raise LignageError(f"{shown}: its name is not UTF-8. Rename it, for instance with convmv.")


def _add(found: Survey, path: Path, kind: Format, cache: Path) -> None:
    if kind == "manifest":
        _add_manifest(found, path, cache)
        return
    register = path.parent if kind in ("image", "volume", "layout") else path
    if kind == "layout" and register.name.lower() in _LAYOUT_FOLDERS:
        register = register.parent
    source = Source(
        source=str(path),
        kind="image" if kind == "volume" else kind,
        register=str(register) if register.name else register.resolve().name or str(register),
        path=str(path.resolve()),
        register_path=str(register.resolve()),
        frames={"image": 1, "layout": 1, "volume": 0}.get(kind),
    )
    found.sources.setdefault(source.path, source)


def _add_manifest(found: Survey, address: Path | str, cache: Path) -> None:
    from lignage.sources.iiif.manifest import load_manifest

    home = str(address.resolve()) if isinstance(address, Path) else address
    for rank, canvas in enumerate(load_manifest(address, cache)):
        source = Source(canvas.name, "iiif", str(address), canvas.name, "", home, rank, frames=1)
        found.sources.setdefault(canvas.name, source)
        found.canvases.setdefault(canvas.name, canvas)


def _prefer_transcriptions(found: Survey, tables: bool) -> None:
    """Keep one source for each page: its transcription if there is one, and PAGE before ALTO."""
    layouts = [source for source in found.sources.values() if source.kind == "layout"]
    if not layouts:
        return
    from lignage.sources.layout_xml import read_layouts

    taken: dict[tuple[str, str], str] = {}
    for source in sorted(layouts, key=lambda one: Path(one.path).parent.name.lower() == "alto"):
        try:
            pages = read_layouts(Path(source.path))
        except LignageError:
            continue
        pictures = {page.image for page in pages if page.image}
        first = taken.setdefault((source.register_path, Path(source.path).stem), source.source)
        if tables and pictures & found.sources.keys():
            reason = "does not show the table's rules, so its image is read instead"
        elif first != source.source:
            reason = f"is the same page as {first}, which is read instead"
        elif pictures & found.sources.keys() and not any(
            line.text for page in pages for line in page.lines
        ):
            reason = "has no text, so its image is read instead"
        else:
            source.frames, source.recipe = len(pages), pages[0].image or ""
            found.superseded |= pictures
            continue
        found.strays.append(f"{source.source}: {reason}.")
        del found.sources[source.path]
    for picture in found.superseded:
        found.sources.pop(picture, None)
