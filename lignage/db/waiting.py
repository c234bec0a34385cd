"""Decisions made while a job holds the database. They wait in a folder beside it.

Each is a file of its own, which is removed only once the database has it. So a decision outlives
the explorer that took it, and whoever next finds the database free enters it.
"""

import json
import os
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

from filelock import FileLock, Timeout

from lignage.db import decisions
from lignage.db.connection import PATIENCE, DatabaseBusy, writing
from lignage.db.pages import read_page
from lignage.db.rows import Connection
from lignage.records.errors import LignageError

Request = Mapping[str, Any]
"""The `action`, a key of `_ACTIONS`, and that function's arguments."""


def _correct_line(connection: Connection, source: str, frame: int, **rest: Any) -> None:
    decisions.correct_line(connection, read_page(connection, source, frame), **rest)


_ACTIONS: dict[str, Callable[..., object]] = {
    "decide": decisions.decide,
    "correct_mention": decisions.correct_mention,
    "correct_act": decisions.correct_act,
    "correct_line": _correct_line,
    "undo": decisions.undo,
}


def submit(db: Path, request: Request, patience: float = 1.0) -> bool:
    """Enter a decision, or keep it if the database is busy. Returns whether it was entered."""
    try:
        settle(db, patience)
        _enter(db, request, patience)
    except DatabaseBusy:
        _keep(db, request)
        return False
    return True


def settle(db: Path, patience: float = PATIENCE) -> None:
    """Enter the decisions that wait, oldest first. One that is refused is kept with the cause."""
    if not waiting(db):
        return
    try:
        with FileLock(_folder(db) / "lock", timeout=patience):
            for file in waiting(db):
                try:
                    _enter(db, json.loads(file.read_text(encoding="utf-8")), patience)
                except _Refused as refusal:
                    file.with_suffix(".refused").write_text(str(refusal), encoding="utf-8")
                file.unlink()
    except Timeout:
        raise DatabaseBusy(f"{db}: is in use by the explorer. Try again.") from None


def waiting(db: Path) -> list[Path]:
    return sorted(_folder(db).glob("*.json"))


def refusals(db: Path) -> list[str]:
    return [file.read_text(encoding="utf-8") for file in sorted(_folder(db).glob("*.refused"))]


def forget_refusals(db: Path) -> None:
    for file in _folder(db).glob("*.refused"):
        with suppress(FileNotFoundError):
            file.unlink()


class _Refused(LignageError):
    """The decision itself is at fault, unlike a full disk: trying again would not help."""


def _enter(db: Path, request: Request, patience: float) -> None:
    arguments = dict(request)
    action = _ACTIONS[arguments.pop("action")]
    with writing(db, patience) as connection:
        try:
            action(connection, **arguments)
        except LignageError as error:
            raise _Refused(str(error)) from error


def _keep(db: Path, request: Request) -> None:
    folder = _folder(db)
    draft = folder / f"{time.time_ns():020}-{uuid4().hex}.part"
    try:
        folder.mkdir(exist_ok=True)
        with draft.open("w", encoding="utf-8") as file:
            json.dump(request, file)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(draft.with_suffix(".json"))
    except OSError as error:
        raise LignageError(
            f"{folder}: cannot keep the decision while the database is busy ({error.strerror}). "
            "Make it again when the job has ended."
        ) from error


def _folder(db: Path) -> Path:
    return Path(f"{db.resolve()}.waiting")
