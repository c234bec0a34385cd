"""A table's template: its columns, what each may hold, and what its rows are."""

import functools
import json
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, get_args

from lignage.extract.tables.grammar import Grammar
from lignage.extract.tables.lexicons import BUILT_IN, Lexicon, built_in
from lignage.records.act import ActType, Role, Sex
from lignage.records.errors import LignageError

SHIPPED = Path(__file__).parent / "templates"
KINDS = ("text", "name", "surname", "number", "year", "date", "danish-date")
_ROWS = ("plain", "census", "acts", "cell")
_STATED = {"type": get_args(ActType), "sex": get_args(Sex)}
_TRAITS = ("name", "given", "surname", "age", "occupation", "residence")
_COUPLES = ("parents", "principals")
_RESERVED = ("source", "row", "flags")
_MOST_COLUMNS = 60


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    width: float = 1.0
    optional: bool = False
    heading: str = ""
    kind: str = "text"
    words: str = ""
    several: bool = False
    grammar: str = ""
    tolerance: float = 9.0
    """How much less likely than the free reading, in nats, the grammar's may be.
    Chosen on the training pages of benchmarks/tables.py."""
    ditto: bool = True
    carry: bool = False
    alphabetical: bool = False
    field: str = ""

    @property
    def has_figures(self) -> bool:
        return self.kind in ("number", "year", "date", "danish-date")


@dataclass(frozen=True, slots=True)
class _Settings:
    name: str
    rows: str = "plain"
    type: str = ""
    key: str = ""
    tall: bool = False
    count: int = 0
    latest_year: int = 0
    transcribed: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True, eq=False)
class Template:
    """docs/tables.md describes each setting."""

    definition: str
    """All of it as JSON, word lists included: what workers get and the database keeps."""
    settings: _Settings
    columns: tuple[Column, ...]
    titles: Mapping[str, Mapping[str, list[str]]]
    _lexicons: dict[str, Lexicon]
    _grammars: dict[str, Grammar] = field(default_factory=dict)

    @property
    def key(self) -> int:
        """The column that every row fills."""
        names = [column.name for column in self.columns]
        needed = [column.name for column in self.columns if not column.optional]
        return names.index(self.settings.key or needed[0])

    def lexicon(self, name: str) -> Lexicon:
        if name not in self._lexicons and name not in BUILT_IN:
            known = ", ".join(sorted({*self._lexicons, *BUILT_IN}))
            raise ValueError(f"there is no word list `{name}`, only {known}")
        return self._lexicons.get(name) or built_in(name)

    def grammar(self, column: Column) -> Grammar | None:
        words = f"<{column.words}>{'+' * column.several}" if column.words else ""
        pattern = column.grammar or words or _GRAMMARS.get(column.kind, "")
        if pattern and pattern not in self._grammars:
            self._grammars[pattern] = Grammar(pattern, self.lexicon)
        return self._grammars.get(pattern)


_DAY = r"(?:le|d|den)?(?P<day>3[01]|[12]\d|0?[1-9]|<ditto>)(?:er|e|de|te)?"
_YEAR = r"(?:1[5-9]|20)\d\d"
_GRAMMARS = {
    "number": r"\d+(?:bis|ter|[ab])?",
    "year": r"\d\d|[89]\d\d|1[6-9]\d\d",
    "date": (
        rf"{_DAY}(?P<month><month>|<ditto>|1[0-2]|0?[1-9])(?P<year>{_YEAR}|[7-9]?\d\d|<ditto>)?"
        rf"|(?:an|annee)?(?P<year>{_YEAR})(?:{_DAY}(?P<month><month>))?"
        rf"|{_DAY}(?P<republican><republican>)(?:an)?(?:1[0-4]|[1-9]|[ivx]{{1,4}})"
    ),
}


def shipped_templates() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.toml"))


def load_template(given: Path | str) -> Template:
    """A shipped template by its name, or a user's from its file."""
    try:
        tables = _gathered(given, Path(), ())
        # A TOML date becomes a list, which no setting takes.
        template = template_of(json.dumps(tables, ensure_ascii=False, default=lambda _: [None]))
        for column in template.columns:
            if column.grammar:
                template.grammar(column)
    except (ValueError, TypeError) as error:
        raise LignageError(
            f"{given}: {error}.\nThe manual's page on tables describes a template."
        ) from error
    return template


def _gathered(given: Path | str, folder: Path, heirs: tuple[Path, ...]) -> dict[str, Any]:
    """The file's tables, over those of the template that it extends."""
    path = SHIPPED / f"{given}.toml" if given in shipped_templates() else folder / given
    if not path.is_file():
        raise LignageError(
            f"{given}: no such template. Give a TOML file, or one of "
            f"{', '.join(shipped_templates())}."
        )
    if path.resolve() in heirs:
        raise ValueError("it extends itself")
    own = {"name": path.stem} | tomllib.loads(_text(path))
    words = _typed("words", own.pop("words", {}), dict)
    for name, listed in words.items():
        if isinstance(listed, str):
            rows = [line.split("\t") for line in _text(path.parent / listed).splitlines()]
            words[name] = {row[0].strip(): row[1:] for row in rows if row[0].strip()}
    base: dict[str, Any] = {"words": {}}
    if "extends" in own:
        parent = _typed("extends", own.pop("extends"), str)
        base = _gathered(parent, path.parent, (*heirs, path.resolve()))
        if "type" in own:
            base.get("titles", {}).pop("type", None)
    for name, listed in words.items():
        entries = base["words"].setdefault(name, {})
        plain = {word: [] for word in _texts(name, listed)} if isinstance(listed, list) else listed
        for standard, variants in _typed(f"words.{name}", plain, dict).items():
            entries[standard] = [*entries.get(standard, ()), *_texts(standard, variants)]
    return base | own


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise ValueError(f"{path.name} cannot be read ({error.strerror})") from error
    except UnicodeError as error:
        raise ValueError(f"{path.name} is not in UTF-8; save it so") from error


@functools.lru_cache(maxsize=8)
def template_of(definition: str) -> Template:
    tables = json.loads(definition)
    listed, titles, words = tables.pop("column", []), tables.pop("titles", {}), tables.pop("words")
    settings = _built(_Settings, tables, "the template")
    columns = tuple(
        _built(Column, _typed("column", table, dict), f"column {rank}")
        for rank, table in enumerate(_typed("column", listed, list), 1)
    )
    lexicons = {name: Lexicon.of(entries, name) for name, entries in words.items()}
    template = Template(definition, settings, columns, _typed("titles", titles, dict), lexicons)
    _check(template, {*words, *BUILT_IN})
    return template


def _built(shape: Any, table: dict[str, Any], where: str) -> Any:
    types: dict[str, Any] = {
        one.name: getattr(one.type, "__origin__", one.type) for one in fields(shape)
    }
    for key, value in table.items():
        if key not in types:
            raise ValueError(f"{where} has `{key}`, which is not one of {', '.join(types)}")
        _typed(key, value, types[key])
    if "name" not in table:
        raise ValueError(f"{where} has no `name`")
    return shape(**table)


def _typed(key: str, value: Any, kind: type) -> Any:
    if type(value) is not kind and (kind, type(value)) != (float, int):
        wanted = {str: "text in quotes", bool: "true or false", dict: "a table", list: "a list"}
        raise ValueError(f"`{key}` should be {wanted.get(kind, 'a number')}")
    return value


def _texts(key: str, values: Any) -> list[str]:
    return [_typed(key, value, str) for value in _typed(key, values, list)]


def _among(key: str, value: str, choices: tuple[str, ...] | list[str]) -> None:
    if value not in choices:
        raise ValueError(f"`{key}` is `{value}`, and not one of {', '.join(filter(None, choices))}")


def _check(template: Template, lexicons: set[str]) -> None:
    settings, names = template.settings, [column.name for column in template.columns]
    if not 0 < len(names) <= (1 if settings.rows == "cell" else _MOST_COLUMNS):
        raise ValueError(f"it has {len(names)} [[column]] tables")
    _among("rows", settings.rows, _ROWS)
    _among("type", settings.type, ("", *_STATED["type"]))
    if not (needed := [column.name for column in template.columns if not column.optional]):
        raise ValueError("all its columns are optional")
    _among("key", settings.key, ["", *needed])
    if not 0 <= settings.count <= 500:
        raise ValueError("`count` should be a number of rows")
    for name in _texts("transcribed", settings.transcribed):
        _among("transcribed", name, names)
    for what, meanings in template.titles.items():
        _among("titles", what, list(_STATED))
        for meaning, titles in _typed(f"titles.{what}", meanings, dict).items():
            _among(f"titles.{what}", meaning, _STATED[what])
            _texts(meaning, titles)
    for column in template.columns:
        if not re.fullmatch(r"[^\W\d]\w*", column.name) or column.name.endswith("_written"):
            raise ValueError(f"`{column.name}` cannot name a column: use letters, digits and _")
        if names.count(column.name) > 1 or column.name in _RESERVED:
            raise ValueError(f"the name `{column.name}` is already taken")
        if not (0 < column.width < float("inf") and column.tolerance >= 0):
            raise ValueError(f"the width or the tolerance of `{column.name}` is not above zero")
        _among("kind", column.kind, KINDS)
        _among("words", column.words, ["", *sorted(lexicons)])
        role, dot, trait = column.field.partition(".")
        if dot:
            _among("field", role, get_args(Role))
            _among("field", trait, _TRAITS)
        else:
            _among("field", role, ("", "date", "event_date", "place", *_COUPLES))
        if role.endswith("date") and column.kind not in ("date", "danish-date", "year"):
            raise ValueError(f'`{column.name}` gives a date, and so needs kind = "date"')
    if settings.rows == "census" and not {"surname", "given"} <= set(names):
        raise ValueError("a census needs columns named `surname` and `given`")
    if settings.rows == "acts" and not settings.type:
        raise ValueError("rows that are acts need a `type`")
