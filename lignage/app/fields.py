"""Each value of an act beside what was written, with the rules that changed it."""

from dataclasses import dataclass
from typing import get_args

from lignage.db.browse.acts import ActRecord
from lignage.db.corrections import ACT_FIELDS, MENTION_FIELDS
from lignage.db.rows import Row
from lignage.export.language import Words
from lignage.records.act import ActType, Role, Sex
from lignage.records.date import PartialDate

_CHOICES: dict[str, tuple[str, ...]] = {
    "type": get_args(ActType),
    "role": get_args(Role),
    "sex": ("", *get_args(Sex)),
    "deceased": ("", "true", "false"),
}


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    written: str
    standard: str
    typed: str
    """What the box for correcting it starts with."""
    choices: dict[str, str]
    changes: list[Row]
    correction: Row | None


def act_fields(record: ActRecord, words: Words) -> list[Field]:
    staged = record.act["written"]
    dates = {
        f"{which}date": _parts(*(staged[which + part] for part in ("year", "month", "day")))
        for which in ("", "event_")
    }
    return [_field(record, record.act, staged | dates, name, words) for name in ACT_FIELDS]


def mention_fields(record: ActRecord, mention: Row, words: Words) -> list[Field]:
    return [_field(record, mention, mention["written"], name, words) for name in MENTION_FIELDS]


def _parts(year: int | None, month: int | None, day: int | None) -> str | None:
    return PartialDate(year, month, day).iso() or (f"{day or '?'}/{month}/?" if month else None)


def _field(record: ActRecord, owner: Row, staged: Row, name: str, words: Words) -> Field:
    key = owner.get("mention_id")
    choices = {code: words.term(name, code) if code else "–" for code in _CHOICES.get(name, ())}
    corrections = [
        one
        for one in record.corrections
        if one["kind"] != "line" and (one["mention_id"], one["field"]) == (key, name)
    ]
    written = choices.get(_plain(staged[name]), _plain(staged[name]))
    if (span := (staged["spans"] or {}).get(name)) and record.act["text"]:
        written = record.act["text"][span[0] : span[1]]
    elif choices and record.act["origin"] != "indexed":
        written = ""  # A type, a role or a sex is understood from the text, not written in it.
    # Changes to a date are listed under its parts.
    related = {name, f"{name}_standard", name.replace("date", "year")}
    changes = [c for c in record.changes if c["mention_id"] == key and c["field"] in related]
    typed = _plain(corrections[-1]["value"] if corrections else owner[name])
    return Field(
        name,
        written if staged[name] is not None else "",
        choices.get(_plain(owner[name])) or _standard(owner, name, words),
        typed,
        choices,
        changes,
        corrections[-1] if corrections else None,
    )


def _standard(owner: Row, name: str, words: Words) -> str:
    value = owner.get(f"{name}_standard") or owner[name]
    if value is None:
        return "–"
    if name.endswith("date"):
        return words.date(value)
    if name == "surname" and owner["dit_standard"]:
        return f"{value} dit {owner['dit_standard']}"
    if name == "occupation" and owner["hisco"]:
        return f"{value} (HISCO\u00a0{owner['hisco']})"
    return words.number(value) if name == "age" else str(value)


def _plain(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)
