"""Write a file or a folder whole, or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lignage.records.errors import LignageError


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A path to write to, which becomes `path` once the block has ended well."""
    if path.is_dir():
        raise LignageError(f"{path}: is a folder. Give the name of a file to write.")
    if path.exists() and not path.is_file():
        # A pipe or a device, such as /dev/stdout, must not be replaced.
        yield path
        return
    if _is_database(path):
        raise LignageError(f"{path}: is a database, and is not overwritten. Give another name.")
    with _workshop(path) as folder:
        draft = folder / path.name
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        os.replace(draft, path.resolve())


@contextmanager
def whole_folder(path: Path) -> Iterator[Path]:
    """An empty folder, whose files move to `path` once the block has ended well.

    Files that `path` already holds under other names are left alone.
    """
    if path.exists() and not path.is_dir():
        raise LignageError(f"{path}: is a file. Give the name of a folder to write to.")
    with _workshop(path / "files" if path.exists() else path) as folder:
        draft = folder / "files"
        draft.mkdir()
        yield draft
        if path.exists():
            for file in draft.iterdir():
                os.replace(file, path / file.name)
        else:
            os.replace(draft, path)


@contextmanager
def _workshop(path: Path) -> Iterator[Path]:
    """A hidden folder on the same disk as `path`, so that a move from it is one step."""
    folder = None
    try:
        parent = path.resolve().parent
        parent.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix=".lignage-", dir=parent))
        yield folder
    except OSError as error:
        raise LignageError(
            f"{path}: cannot be written ({error.strerror or error}). "
            "Check the free disk space and the permissions."
        ) from error
    finally:
        if folder is not None:
            shutil.rmtree(folder, ignore_errors=True)


def _is_database(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(12)[8:] == b"DUCK"
    except OSError:
        return False
