"""Open the user's database.

DuckDB lets one process write or several read. So everyone holds the file briefly and waits for
their turn, and a job, which opens it many times, also holds a lock file from start to end.
"""

import atexit
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from threading import Lock

import duckdb
from duckdb import DuckDBPyConnection

from lignage.db import schema
from lignage.records.errors import LignageError

PATIENCE = 15.0
"""Seconds to wait for another process to let go of the file."""

_GIGABYTES = 2
"""What DuckDB may hold while it writes. Beyond that it spills to disk."""
_SIGNS_OF_A_LOCK = (
    "could not set lock",
    "used by another process",
    "already open in",
    # These two come from another thread of this process.
    "different configuration",
    "file handle conflict",
)
_WRITE_FAULTS = (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException)
# Threads of one process share DuckDB's file lock, so it does not keep them apart.
_writers: dict[Path, Lock] = {}


class DatabaseBusy(LignageError):
    """Another process holds the database. The same call may succeed later."""


@contextmanager
def reading(path: Path | str, patience: float = PATIENCE) -> Iterator[DuckDBPyConnection]:
    """A read-only connection. A database of an older format is migrated first."""
    path = Path(path)
    connection = _connect(path, patience, read_only=True)
    try:
        if schema.format_of(connection, path) < schema.current_format():
            connection.close()
            is_writable = all(os.access(one, os.W_OK) for one in (path, path.resolve().parent))
            current = path if is_writable else _copy_of(path.resolve(), path.stat().st_mtime_ns)
            with writing(current, patience):
                pass
            connection = _connect(current, patience, read_only=True)
        yield connection
    except duckdb.IOException as error:
        if not _is_damage(error):
            raise
        raise _unopenable(path, error) from error
    finally:
        connection.close()


@cache
def _copy_of(path: Path, _version: int) -> Path:
    """An archived database cannot be migrated in place. Its copy lasts as long as the process."""
    folder = Path(tempfile.mkdtemp(prefix="lignage-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    try:
        for file in (path, Path(f"{path}.wal")):
            if file.exists():
                shutil.copyfile(file, folder / file.name)
    except OSError as error:
        raise _unwritable(folder / path.name, error) from error
    return folder / path.name


@contextmanager
def writing(
    path: Path | str, patience: float = PATIENCE, *, create: bool = False
) -> Iterator[DuckDBPyConnection]:
    """A connection inside one transaction, which is committed unless the block raises."""
    path = Path(path)
    turn = _writers.setdefault(path.resolve(), Lock())
    if not turn.acquire(timeout=patience):
        raise _busy(path)
    try:
        if create and is_absent(path):
            _create(path)
        # Merely opening a file to write can change it, so a stranger's is only ever read.
        with _connect(path, patience, read_only=True) as connection:
            schema.format_of(connection, path)
        with _connect(path, patience, read_only=False) as connection:
            connection.begin()
            schema.migrate(connection, path)
            yield connection
            connection.commit()
    except _WRITE_FAULTS as error:
        raise (_unopenable if _is_damage(error) else _unwritable)(path, error) from error
    except duckdb.OutOfMemoryException as error:
        raise LignageError(
            f"{path}: out of memory. What was saved is safe; run the command on a larger machine."
        ) from error
    finally:
        turn.release()


@contextmanager
def job(path: Path) -> Iterator[None]:
    """Refuse other jobs on this database until the block ends or the process dies."""
    from filelock import FileLock, Timeout

    if path.is_dir():
        raise LignageError(f"{path}: is a folder. Give --db a file, such as {path / 'out.duckdb'}.")
    if not path.resolve().parent.is_dir():
        raise LignageError(f"{path}: its folder does not exist. Create it or change --db.")
    lock = FileLock(f"{path.resolve()}.lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise DatabaseBusy(
            f"{path}: another Lignage job is writing to this database. "
            "Wait for it to end, or give --db another file."
        ) from None
    except OSError as error:
        raise _unwritable(path, error) from error
    try:
        yield
    finally:
        with suppress(OSError):
            os.unlink(lock.lock_file)
        lock.release()


def is_absent(path: Path) -> bool:
    """An empty file, as `mktemp` leaves, counts as no database yet."""
    return not path.exists() or (path.is_file() and path.stat().st_size == 0)


def _create(path: Path) -> None:
    """Build the file under another name, so that a kill leaves a whole database or none."""
    target = path.resolve()
    draft = target.with_name(f"{target.name}.new")
    debris = [draft, Path(f"{draft}.wal"), Path(f"{target}.wal")]
    try:
        for file in debris:
            file.unlink(missing_ok=True)
        with duckdb.connect(f"duckdb:{draft}") as connection:
            connection.begin()
            schema.create(connection)
            connection.commit()
            connection.execute("CHECKPOINT")
        os.replace(draft, target)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        for file in debris[:2]:
            with suppress(OSError):
                file.unlink()


def _connect(path: Path, patience: float, *, read_only: bool) -> DuckDBPyConnection:
    if is_absent(path):
        raise LignageError(
            f"{path}: no such database. Make it with: lignage run INPUT... --db {path}"
        )
    deadline = time.monotonic() + patience
    while True:
        try:
            # The prefix stops DuckDB from taking the file for SQLite or CSV.
            connection = duckdb.connect(f"duckdb:{path.resolve()}", read_only=read_only)
        except duckdb.Error as error:
            if not any(sign in str(error).lower() for sign in _SIGNS_OF_A_LOCK):
                raise _unopenable(path, error) from error
            if time.monotonic() >= deadline:
                raise _busy(path) from error
            time.sleep(0.05)
        else:
            _configure(connection, path, read_only)
            return connection


def _configure(connection: DuckDBPyConnection, path: Path, read_only: bool) -> None:
    connection.execute("SET enable_progress_bar = false")
    [(folder, memory)] = connection.execute(
        "SELECT current_setting('temp_directory'), current_setting('memory_limit')"
    ).fetchall()
    # DuckDB keeps the prefix in the name of the folder to which it spills.
    if folder.startswith("duckdb:"):
        connection.execute("SET temp_directory = ?", [f"{path.resolve()}.tmp"])
    # By default it would fill most of the memory with cached blocks, and linkage needs it.
    amount, _, unit = memory.partition(" ")
    if not read_only and (unit == "TiB" or (unit == "GiB" and float(amount) > _GIGABYTES)):
        connection.execute(f"SET memory_limit = '{_GIGABYTES}GiB'")


def _cause(error: Exception) -> str:
    return str(error).strip().splitlines()[0].rsplit(": ", 1)[-1].rstrip('."')


def _is_damage(error: Exception) -> bool:
    return any(sign in str(error) for sign in ("orrupt", "Could not read", "truncated"))


def _busy(path: Path) -> DatabaseBusy:
    return DatabaseBusy(
        f"{path}: is in use by another program, which holds its lock. "
        "Close that program or wait for it to end, then try again."
    )


def _unopenable(path: Path, error: Exception) -> LignageError:
    if "not a valid DuckDB" in str(error) or path.is_dir():
        return LignageError(f"{path}: is not a Lignage database. Give --db another file.")
    if _is_damage(error):
        return LignageError(
            f"{path}: is damaged or cut short. Restore a copy, or run the inputs into a new file."
        )
    if "version" in str(error):
        return LignageError(f"{path}: was written by a newer DuckDB. Upgrade Lignage and DuckDB.")
    return LignageError(
        f"{path}: cannot be opened ({_cause(error)}). Check its permissions, or restore a copy."
    )


def _unwritable(path: Path, error: Exception) -> LignageError:
    return LignageError(
        f"{path}: cannot be written ({_cause(error)}). What was saved is safe.\n"
        "Check the free disk space and the permissions, then run the same command to carry on."
    )
