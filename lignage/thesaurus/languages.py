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
            _check(table, found.get("fr", table))
            _merge(found.setdefault(path.name.split(".")[0], {}), table)
        except (OSError, ValueError) as error:
            raise LignageError(
                f"{path}: {error}.\nSave it as TOML in UTF-8, in the form of the package's files."
            ) from error
    return found


def _check(table: Table, model: Table) -> None:
    """Each key holds the same kind of value as it does in the files already read."""
    numbered = bool(model) and all(key.lstrip("-").isdecimal() for key in model)
    for key, value in table.items():
        if numbered and not key.removeprefix("-").isdecimal():
            raise ValueError(f"`{key}` should be a number")
        lists = [other for other in model.values() if isinstance(other, list)]
        usual: Any = model.get(key, lists[0] if lists and len(lists) == len(model) else value)
        sample = usual[0] if isinstance(usual, list) and usual else "word"
        if type(value) is not type(usual):
            raise ValueError(f"`{key}` should be a {type(usual).__name__}")
        if isinstance(value, dict):
            _check(value, usual)
        elif isinstance(value, list) and any(type(one) is not type(sample) for one in value):
            raise ValueError(f"`{key}` should list values such as {sample!r}")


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
