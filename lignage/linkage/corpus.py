"""Acts and mentions as integer arrays, in an order that depends only on what they say."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lignage.linkage import roles
from lignage.linkage.arrays import (
    Flags,
    Floats,
    Hashes,
    Ints,
    coded,
    groups,
    lookup,
    mix,
    ranks,
    stable_order,
    text_hashes,
)
from lignage.linkage.lexicon import Lexicon, Written, given_lexicon, surname_lexicon
from lignage.linkage.settings import DAY, Settings
from lignage.thesaurus.folding import squeeze

_DAYS_BEFORE = (0, *accumulate((31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30)))


@dataclass(frozen=True, slots=True)
class Acts:
    """Times are in years, NaN where unknown."""

    row: Ints
    """In the input table."""
    type: Ints
    when: Floats
    """The event's date, or else the act's."""
    slack: Floats
    """Half the span of a date known only to the month or the year."""
    recorded: Floats
    """The act's date, or else the event's."""
    event_dated: Flags
    place: Ints
    fused: Flags
    copy: Flags
    """An earlier act says exactly the same."""


@dataclass(frozen=True, slots=True)
class Mentions:
    """By act, then role."""

    row: Ints
    key: Hashes
    """Of the act's content and the mention's part in it, whatever the file and the rank."""
    act: Ints
    role: Ints
    sex: Ints
    """Only where the role or the source gives it."""
    likely_sex: Ints
    age: Floats
    deceased: Flags
    given: Ints
    """A name of the lexicon, as is `surname`."""
    surname: Ints
    occupation: Ints
    residence: Ints


@dataclass(frozen=True, slots=True)
class Corpus:
    acts: Acts
    mentions: Mentions
    given: Lexicon
    surnames: Lexicon
    given_texts: list[str]
    """Each name of the lexicon as its act writes it; empty where it writes none."""
    surname_texts: list[str]


def encode(acts: pa.Table, mentions: pa.Table, settings: Settings) -> Corpus:
    """See `stage.link` for the columns."""
    act = mentions["act"].to_numpy().astype(np.int32)
    role = _enumerated(mentions["role"], roles.ROLES, roles.WITNESS)
    likely_sex = _enumerated(mentions["sex"], ("", "M", "F"), 0)
    stated = mentions["sex_stated"].fill_null(False).to_numpy()
    sex = roles.SEX_OF_ROLE[role]
    sex = np.where((sex == 0) & stated, likely_sex, sex)
    age = mentions["age"].cast(pa.float32()).to_numpy()
    age = np.where((age >= 0) & (age < 130), age, np.float32("nan"))

    given, given_names, given_hash = _names(mentions, sex, "given", "given_standard")
    surname, surnames, surname_hash = _names(
        mentions, sex, "surname", "surname_standard", "dit_standard"
    )
    said = mix(role, given_hash, surname_hash, np.nan_to_num(age * 100, nan=-1).astype(np.int32))
    del given_hash, surname_hash
    occupation = _ranked(mentions["occupation"])
    residence = _ranked(mentions["residence"])
    deceased = mentions["deceased"].fill_null(False).to_numpy()
    rest = mix(sex, likely_sex, occupation, residence, deceased)
    ordered, act_keys = _acts(acts, _summed(said, act, len(acts)), _summed(rest, act, len(acts)))
    rank = np.empty(len(acts), np.int32)
    rank[ordered.row] = np.arange(len(acts))
    act = rank[act]

    # Of two mentions with one role, the first in the act takes part in its couples.
    position = np.clip(mentions["rank"].fill_null(0).to_numpy().astype(np.int32), 0, 0xFFFF)
    position = np.where(role >= roles.GROOM_FORMER, said.astype(np.uint16), position)
    order = stable_order((act.astype(np.int64) << 8 | role) << 16 | position).astype(np.int32)
    act, role = act[order], role[order]
    return Corpus(
        ordered,
        Mentions(
            row=order,
            key=mix(act_keys[act], role, ranks(act.astype(np.int64) << 8 | role)),
            act=act,
            role=role,
            sex=sex[order],
            likely_sex=likely_sex[order],
            age=age[order],
            deceased=deceased[order],
            given=given[order],
            surname=surname[order],
            occupation=occupation[order],
            residence=residence[order],
        ),
        given_lexicon(given_names),
        surname_lexicon(surnames, settings.surnames),
        [name.text for name in given_names],
        [name.text for name in surnames],
    )


def _acts(table: pa.Table, said: Hashes, rest: Hashes) -> tuple[Acts, Hashes]:
    kind = _enumerated(table["type"], roles.TYPES, roles.OTHER)
    recorded, recorded_slack, recorded_hash = _times(table["date"])
    event, event_slack, event_hash = _times(table["event_date"])
    event_dated = ~np.isnan(event)
    when = np.where(event_dated, event, recorded)
    places, place_names = coded(table["place"])
    content = mix(said, kind, recorded_hash, event_hash, text_hashes(place_names, places))
    keys = {"when": np.nan_to_num(when, nan=np.inf), "content": content, "rest": rest}
    keys |= {"id": table["id"], "act_id": table["act_id"]}
    order = pc.sort_indices(pa.table(keys), [(key, "ascending") for key in keys]).to_numpy()
    order = order.astype(np.int32)
    copies = ranks(content[order])
    acts = Acts(
        row=order,
        type=kind[order],
        when=when[order],
        slack=np.where(event_dated, event_slack, recorded_slack)[order],
        recorded=np.fmax(recorded, event)[order],
        event_dated=event_dated[order],
        place=_ranked(table["place"])[order],
        fused=_enumerated(table["status"], ("", "fusion"), 0)[order] > 0,
        copy=(copies > 0) & ~np.isnan(when[order]),
    )
    return acts, mix(content[order], copies)


def _summed(hashes: Hashes, act: Ints, count: int) -> Hashes:
    total = np.zeros(count, np.uint64)
    np.add.at(total, act, hashes)
    return total


def _enumerated(column: pa.ChunkedArray, known: tuple[str, ...], default: int) -> Ints:
    codes, texts = coded(column)
    return lookup((known.index(t) if t in known else default for t in texts), codes, default, "i1")


def _times(column: pa.ChunkedArray) -> tuple[Floats, Floats, Hashes]:
    codes, texts = coded(column)
    parts = np.zeros((len(texts) + 1, 3), np.int64)
    for start, end, part in ((0, 4, 0), (5, 7, 1), (8, 10, 2)):
        parts[:-1, part] = [int(text[start:end] or 0) for text in texts]
    year, month, day = parts.T
    before = np.array(_DAYS_BEFORE)[np.clip(month, 1, 12) - 1]
    within = np.where(month > 0, (before + np.where(day > 0, day - 0.5, 15)) * DAY, 0.5)
    when = np.where(year > 0, year + within, np.nan).astype(np.float32)
    slack = np.where(day > 0, 0, np.where(month > 0, 16 * DAY, 0.5)).astype(np.float32)
    return when[codes], slack[codes], mix(year, month, day)[codes]


def _ranked(column: pa.ChunkedArray) -> Ints:
    """Codes for the plain forms of a column's texts, from the commonest."""
    codes, texts = coded(column)
    forms = [squeeze(text) for text in texts]
    # Some registers add the house's number to the name of the village.
    known = set(forms)
    forms = [bare if (bare := form.rstrip("0123456789")) in known else form for form in forms]
    totals: dict[str, int] = {}
    for form, count in zip(forms, np.bincount(codes + 1)[1:].tolist(), strict=False):
        if form and count:
            totals[form] = totals.get(form, 0) + count
    rank = {form: at for at, form in enumerate(sorted(totals, key=lambda f: (-totals[f], f)))}
    return lookup((rank.get(form, -1) for form in forms), codes, -1)


def _names(table: pa.Table, sex: Ints, *columns: str) -> tuple[Ints, list[Written], Hashes]:
    """Each mention's name among the distinct ones, those, and a hash of what is written."""
    parts = [coded(table[column]) for column in columns]
    rows, name = groups(mix(*(codes for codes, _ in parts)))
    bearers = np.bincount(name * 3 + sex, minlength=3 * len(rows)).reshape(-1, 3).tolist()
    texts = [lookup(known, codes[rows], "", object) for codes, known in parts]
    names = [
        Written(text, tuple(standard), tuple(counts))
        for text, *standard, counts in zip(*texts, bearers, strict=True)
    ]
    return name, names, text_hashes(parts[0][1], parts[0][0])
