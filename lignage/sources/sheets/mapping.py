"""Mapping files, in which a user says what the columns of a sheet hold."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Mapping as Table
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, get_args

from lignage.records.act import ActType
from lignage.records.errors import LignageError
from lignage.sources import limits
from lignage.sources.aside import quoted
from lignage.sources.decoding import decode
from lignage.sources.harvest import DateOrder
from lignage.sources.sheets.targets import ACT_FIELDS, PERSON_FIELDS, ROLES, Target, parse_target
from lignage.sources.values import tidy
from lignage.thesaurus.folding import fold

_KEYS: dict[str, type] = {
    **dict.fromkeys(("file", "sheet", "type", "dates", "place"), str),
    **{"header": int, "skip": bool, "blank": list, "columns": dict, "words": dict},
}
_NUMBERED = re.compile(r"#([1-9][0-9]{0,3})")


@dataclass(frozen=True, slots=True)
class Mapping:
    path: Path | None = None
    file: str = "*"
    sheet: str = "*"
    type: ActType | None = None
    dates: DateOrder | None = None
    place: str | None = None
    header: int | None = None
    """The row of the headers; 0 if there is none."""
    skip: bool = False
    blank: frozenset[str] = frozenset()
    """Folded cells that say nothing."""
    words: Table[str, str] = field(default_factory=dict)
    """Folded words of another language, and the French or English that stands for each."""
    columns: Table[str, Target | None] = field(default_factory=dict)
    """By header, or by `#` and the column's number."""

    def is_for(self, file: str, sheet: str | None) -> bool:
        pairs = ((file, self.file), (sheet or "", self.sheet))
        return all(
            name == pattern or fnmatch(tidy(name).lower(), tidy(pattern).lower())
            for name, pattern in pairs
        )

    def headers(self) -> list[str]:
        return [key for key in self.columns if not _NUMBERED.fullmatch(key)]

    def missing_from(self, cells: Sequence[str]) -> list[str]:
        present = set(map(_key, cells))
        return [header for header in self.headers() if _key(header) not in present]

    def targets(self, headers: Sequence[str]) -> dict[int, Target | None]:
        """By the column's index."""
        first = {_key(header): at for at, header in reversed(list(enumerate(headers)))}
        found = {}
        for key, target in self.columns.items():
            numbered = _NUMBERED.fullmatch(key)
            at = int(numbered[1]) - 1 if numbered else first.get(_key(key), len(headers))
            if at >= len(headers):
                raise LignageError(
                    f"{self.path}: names the column {quoted(key)}, which the sheet does not have. "
                    'Correct it, or say with `file = "NAME"` which file the mapping is for.'
                )
            found[at] = target
        return found


def _key(header: str) -> str:
    return fold(header) or header.strip()


def load_mapping(path: Path) -> Mapping:
    try:
        limits.check_size(path, path.stat().st_size, limits.MEGABYTE)
        given = tomllib.loads(
            decode(path.read_bytes(), str(path)).replace("\r\n", "\n").replace("\r", "\n")
        )
    except OSError as error:
        raise LignageError(f"{path}: cannot be read ({error.strerror}). Check --mapping.") from None
    except (ValueError, RecursionError) as error:
        raise LignageError(f"{path}: is not TOML ({error}). Check its quotation marks.") from None
    _check(path, given)
    given = {key: value for key, value in given.items() if value != ""}
    given["blank"] = frozenset(fold(str(cell)) for cell in given.get("blank", ()))
    given["words"] = {fold(word): str(meant) for word, meant in given.get("words", {}).items()}
    given["columns"] = {key: _target(path, key, to) for key, to in given.get("columns", {}).items()}
    for target, count in Counter(given["columns"].values()).items():
        if target and count > 1:
            raise LignageError(
                f"{path}: gives {target} to {count} columns. Keep one, or number the persons, "
                "as in witness2.given."
            )
    return Mapping(path, **given)


def _check(path: Path, given: dict[str, Any]) -> None:
    choices = {"type": get_args(ActType), "dates": get_args(DateOrder)}
    for key, value in given.items():
        if key not in _KEYS:
            raise LignageError(f"{path}: {quoted(key)} is not a key. They are {', '.join(_KEYS)}.")
        if type(value) is not _KEYS[key]:
            raise LignageError(f"{path}: {key} cannot be {quoted(value)}. See docs/inputs.md.")
        if value and key in choices and value not in choices[key]:
            raise LignageError(f"{path}: {key} must be one of {', '.join(choices[key])}.")


def _target(path: Path, key: str, written: object) -> Target | None:
    target = parse_target(written) if isinstance(written, str) else None
    if target is None and written != "":
        raise LignageError(
            f"{path}: {quoted(written)}, given for the column {quoted(key)}, is not a field.\n"
            f"Use {', '.join(ACT_FIELDS)}, or a role and a field such as father.surname."
        )
    return target


def draft(
    headers: Sequence[str],
    targets: Sequence[Target | None],
    examples: Sequence[str],
    kind: str | None,
    header_row: int,
    sheet: str | None,
) -> str:
    """A mapping with what was recognised filled in, and an example beside each column."""
    lines = [
        '# Say what each column holds. One left as "" is kept among the details of the act.',
        f"# Of the act: {', '.join(ACT_FIELDS)}.",
        "# Of a person: ROLE.FIELD, such as father.surname or witness2.given.",
        f"#   ROLE: {', '.join(ROLES)}.",
        f"#   FIELD: {', '.join(PERSON_FIELDS)}.",
        "#   `name` is a whole name, and `details.WORD` keeps anything else under that word.",
        "",
        *([f"sheet = {_string(sheet)}", "skip = false"] if sheet else []),
        f'type = "{kind or ""}"  # birth, marriage, death or other; "" if a column gives it',
        'dates = ""  # dmy or mdy, for dates such as 03/04/1871',
        f"# header = {header_row}  # the row of the headers; 0 if there is none",
        "",
        "[columns]",
    ]
    counts = Counter(map(_key, headers))
    for at, (header, target, example) in enumerate(zip(headers, targets, examples, strict=True)):
        is_own = header and counts[_key(header)] == 1 and not _NUMBERED.fullmatch(header)
        note = " ".join(quoted(text) for text in ("" if is_own else header, example) if text)
        line = f'{_string(header if is_own else f"#{at + 1}")} = "{target or ""}"'
        lines.append(f"{line}  # {note}" if note else line)
    return "\n".join(lines) + "\n"


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
