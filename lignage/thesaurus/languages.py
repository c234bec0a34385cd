"""The words and moulds of each language, from the package's files and the user's."""

import os
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lignage.records.errors import LignageError
from lignage.thesaurus.folding import squeeze

DATA = Path(__file__).parent / "data"
USER_FOLDER = "LIGNAGE_LANGUAGES"
"""The environment variable that names a folder of further language files."""

Table = dict[str, Any]


@cache
def languages() -> dict[str, Table]:
    """Each language's tables, by its code. A user's `fr.toml` adds to the package's."""
    files = sorted((DATA / "languages").glob("*.toml"))
    if folder := os.environ.get(USER_FOLDER):
        if not Path(folder).is_dir():
            raise LignageError(f"{folder}: no such folder. Correct or unset {USER_FOLDER}.")
        files += sorted(Path(folder).glob("*.toml"))
    found: dict[str, Table] = {}
    for path in files:
        try:
            table = tomllib.loads(path.read_text(encoding="utf-8-sig"))
            _check(table, found)
            _merge(found.setdefault(path.name.split(".")[0], {}), table)
        except (OSError, ValueError) as error:
            raise LignageError(
                f"{path}: {error}.\nSave it as TOML in UTF-8, in the form of the package's files."
            ) from error
    return found


def _check(table: Table, known: dict[str, Table]) -> None:
    """A key holds the same kind of value as it does in the files already read."""
    for other in known.values():
        for key in table.keys() & other.keys():
            if isinstance(table[key], dict) and isinstance(other[key], dict):
                _check(table[key], {key: other[key]})
            elif type(table[key]) is not type(other[key]):
                raise ValueError(f"`{key}` should be a {type(other[key]).__name__}")


def _merge(base: Table, more: Table) -> None:
    for key, value in more.items():
        if isinstance(value, dict):
            _merge(base.setdefault(key, {}), value)
        elif isinstance(value, list):
            base[key] = [*base.get(key, []), *value]
        elif isinstance(value, str):
            base[key] = f"{base.get(key, '')} {value}"
        else:
            base[key] = value


def entries(*keys: str) -> Iterator[Any]:
    """What each language that has one holds under these nested keys."""
    for table in languages().values():
        for key in keys:
            table = table.get(key, {})
        if table:
            yield table


@cache
def word_set(*keys: str) -> frozenset[str]:
    """The squeezed words or phrases of a list, in all languages."""
    lists = (entry.split() if isinstance(entry, str) else entry for entry in entries(*keys))
    return frozenset(squeeze(word) for words in lists for word in words)


@cache
def meanings(*keys: str) -> dict[str, str]:
    """For a table of lists, the key of each squeezed word or phrase, in all languages."""
    return {
        squeeze(word): key
        for table in entries(*keys)
        for key, words in table.items()
        for word in words
    }
