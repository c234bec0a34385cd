"""The settings of linkage: the defaults of settings.toml, and a user's changes to them."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

from lignage.records.errors import LignageError

DAY = 1 / 365.25


@dataclass(frozen=True, slots=True)
class Limits:
    youngest_parent: float
    oldest_mother: float
    oldest_father: float
    youngest_spouse: float
    oldest_spouse: float
    youngest_witness: float
    oldest: float
    age_error_years: float
    age_error_share: float
    posthumous_days: float
    baptism_days: float
    twin_days: float
    birth_gap_days: float
    wedding_days: float


@dataclass(frozen=True, slots=True)
class Surnames:
    particles: list[str]
    articles: list[str]
    feminine: list[list[str]]


@dataclass(frozen=True, slots=True)
class Settings:
    limits: Limits
    warnings: dict[str, float]
    surnames: Surnames
    accept: float
    review: float
    candidates: int


def default_settings() -> str:
    """The default settings of linkage, as TOML."""
    return (files(__package__) / "settings.toml").read_text(encoding="utf-8")


def load_settings(path: Path | None = None) -> Settings:
    tables = tomllib.loads(default_settings())
    for table, values in _read(path).items() if path else ():
        if table not in tables or not isinstance(values, dict):
            raise LignageError(f"{path}: '{table}' is not one of [{'], ['.join(tables)}].")
        for key, value in values.items():
            if key not in tables[table]:
                raise LignageError(
                    f"{path}: [{table}] has no setting '{key}'. "
                    "`lignage review settings` lists them."
                )
            if expected := _fault(key, value, tables[table][key]):
                raise LignageError(f"{path}: {table}.{key} cannot be {value!r}. Give {expected}.")
            tables[table][key] = value
    return Settings(
        Limits(**tables["limits"]),
        tables["warnings"],
        Surnames(**tables["surnames"]),
        **tables["linking"],
    )


def _read(path: Path) -> dict[str, Any]:
    try:
        raw = path.read_bytes()
        wide = raw.startswith((b"\xff\xfe", b"\xfe\xff"))
        return tomllib.loads(raw.decode("utf-16" if wide else "utf-8-sig"))
    except OSError as error:
        raise LignageError(
            f"{path}: cannot be read ({error.strerror}). Check --settings."
        ) from None
    except ValueError as error:
        raise LignageError(
            f"{path}: is not TOML in UTF-8 ({error}).\n`lignage review settings` prints a model."
        ) from None


def _fault(key: str, value: Any, default: Any) -> str | None:
    """What was expected, if the value will not do."""
    if isinstance(default, list):
        if isinstance(default[0], str):
            return None if _words(value) else "a list of words"
        pairs = isinstance(value, list) and all(_words(pair) and len(pair) == 2 for pair in value)
        return None if pairs else "a list of pairs of words"
    number = isinstance(value, int | float) and not isinstance(value, bool)
    if key == "accept":
        return None if number and 0.5 < value < 1 else "a probability above 0.5 and below 1"
    if key == "review":
        return None if number and 0 < value < 1 else "a probability above 0 and below 1"
    if key == "candidates":
        return None if type(value) is int and 1 <= value <= 1000 else "a whole number, 1 to 1000"
    return None if number and 0 <= value <= 10_000 else "a number from 0 to 10000"


def _words(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(word, str) for word in value)
