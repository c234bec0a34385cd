"""The words of the report and the explorer, read from one TOML file for each language."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2

from lignage.records.errors import LignageError

LANGUAGES = {"en": "English", "fr": "Français"}


class Words:
    """The phrases in the `languages` folder of some packages, by dotted key."""

    def __init__(self, language: str, *packages: str) -> None:
        if language not in LANGUAGES:
            raise LignageError(f"No language {language!r}. Choose {' or '.join(LANGUAGES)}.")
        self.language = language
        self.phrases: dict[str, str] = {}
        for package in ("lignage.export", *packages):
            self.phrases |= _phrases(package, language)

    def __call__(self, key: str, /, **values: object) -> str:
        return self.phrases[key].format(**values)

    def term(self, kind: str, code: object, otherwise: str | None = None) -> str:
        """The name of a code from the database, which may be one that we have no word for."""
        if code is None:
            return self("unknown")
        return self.phrases.get(f"{kind}.{code}") or otherwise or str(code).replace("_", " ")

    def number(self, value: float, decimals: int | None = None) -> str:
        if decimals is None:
            decimals = next(n for n in (0, 1, 2) if n == 2 or round(value, n) == round(value, 2))
        marks = {ord(","): self("thousands"), ord("."): self("decimal"), ord("-"): "−"}
        return f"{value:,.{decimals}f}".translate(marks)

    def date(self, iso: str | None) -> str:
        """`13 Dec 1876`, or as much of it as is known."""
        year, *rest = (iso or "").split("-")
        month = [self(f"month.{int(rest[0])}")] if rest else []
        return " ".join([*(str(int(day)) for day in rest[1:]), *month, year])


@cache
def templates(*packages: str) -> jinja2.Environment:
    """The `templates` folders of some packages. Every value put into them is escaped."""
    return jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [jinja2.PackageLoader(package) for package in (*packages, "lignage.export")]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: "" if value is None else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )


@cache
def _phrases(package: str, language: str) -> dict[str, str]:
    text = (files(package) / "languages" / f"{language}.toml").read_text(encoding="utf-8")
    return dict(_flatten(tomllib.loads(text)))


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
