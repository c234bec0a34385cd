"""The fields that a user may correct, and how a typed value becomes staged cells."""

from collections.abc import Callable, Mapping
from typing import Any, get_args

import pyarrow as pa
import pyarrow.compute as pc

from lignage.records.act import ActType, Role
from lignage.records.errors import LignageError
from lignage.standardize.ages import parse_age
from lignage.standardize.dates import parse_date

Reader = Callable[[str], tuple[Any, ...]]
"""Reads a typed value. Its ValueError says what was expected."""
Fields = Mapping[str, tuple[tuple[str, ...], Reader]]
"""For each field, its staged columns and its reader."""


def _text(value: str) -> tuple[str]:
    return (value,)


def _choice(choices: Mapping[str, Any]) -> Reader:
    def read(value: str) -> tuple[Any]:
        for word, meaning in choices.items():
            if word.lower() == value.lower():
                return (meaning,)
        raise ValueError(f"one of {', '.join(choices)}")

    return read


def _age(value: str) -> tuple[float]:
    if (age := parse_age(value)) is None:
        raise ValueError("an age, such as 31 or 6 mois")
    return (age,)


def _date(value: str) -> tuple[int | None, ...]:
    date = parse_date(value)
    if date is None or date.year is None:
        raise ValueError("a date, such as 1876-12-13")
    return date.year, date.month, date.day


MENTION_FIELDS: Fields = {
    "given": (("given",), _text),
    "surname": (("surname",), _text),
    "role": (("role",), _choice({role: role for role in get_args(Role)})),
    "sex": (("sex",), _choice({"M": "M", "F": "F"})),
    "age": (("age",), _age),
    "occupation": (("occupation",), _text),
    "residence": (("residence",), _text),
    "deceased": (("deceased",), _choice({"true": True, "false": False})),
}
ACT_FIELDS: Fields = {
    "type": (("type",), _choice({kind: kind for kind in get_args(ActType)})),
    "date": (("year", "month", "day"), _date),
    "event_date": (("event_year", "event_month", "event_day"), _date),
    "place": (("place",), _text),
}


def cells(known: Fields, field: str, value: str | None) -> dict[str, Any]:
    """The staged columns that a correction sets."""
    if field not in known:
        raise LignageError(f"{field} cannot be corrected here. Choose from {', '.join(known)}.")
    columns, read = known[field]
    value = (value or "").strip()
    if not value and field not in ("role", "type"):
        return dict.fromkeys(columns)
    try:
        return dict(zip(columns, read(value), strict=True))
    except ValueError as expected:
        raise LignageError(f"'{value}' cannot be the {field}. Give {expected}.") from None


def overwrite(table: pa.Table, key: str, changes: Mapping[str, Mapping[str, Any]]) -> pa.Table:
    """`table` with `changes[column][id]` in place."""
    for column, values in changes.items():
        table = _set(table, key, column, values)
        if column in ("given", "surname") and "confidence" in table.column_names:
            # Standardisation mends doubtful names, and a name that a user typed is not one.
            table = _set(table, key, "confidence", dict.fromkeys(values, 1.0))
    return table


def flagged(acts: pa.Table, act_ids: list[str], flag: str) -> pa.Table:
    """`acts` with a flag added to some."""
    chosen = acts.select(["act_id", "flags"]).filter(pc.is_in(acts["act_id"], pa.array(act_ids)))
    flags = {row["act_id"]: [*(row["flags"] or ()), flag] for row in chosen.to_pylist()}
    return _set(acts, "act_id", "flags", flags)


def _set(table: pa.Table, key: str, column: str, values: Mapping[str, Any]) -> pa.Table:
    index = pc.index_in(table[key], pa.array(list(values), table[key].type))
    new = pa.array(list(values.values()), table[column].type).take(index)
    merged = pc.if_else(pc.is_valid(index), new, table[column])
    return table.set_column(table.column_names.index(column), column, merged)
