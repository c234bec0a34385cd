"""Find again what a decision was about, after its file was changed or its page read again.

Most acts keep their id. For the rest, a decision also keeps a description of its act.
"""

import json
from dataclasses import asdict, dataclass
from typing import Any

import duckdb
from rapidfuzz import fuzz, process

from lignage.records.errors import LignageError
from lignage.thesaurus.folding import fold

# How alike two versions of an act's names must be, out of 100. A second reading of a page differs
# more than a corrected index does, where siblings' acts would otherwise pass for each other.
ALIKE_READ = 55
ALIKE_TYPED = 85
# How far the best candidate must lead the next.
LEAD = 5

_ACTS = """
    SELECT a.act_id, a.source, a.id, a.origin, concat_ws('-', a.year, a.month, a.day),
           coalesce(
               list([m.mention_id, m.role, concat_ws(' ', m.given, m.surname)] ORDER BY m.rank)
                   FILTER (m.mention_id IS NOT NULL), [])
    FROM staged_acts a LEFT JOIN staged_mentions m USING (act_id)
    WHERE {} GROUP BY ALL ORDER BY a.act_id
"""


@dataclass(frozen=True, slots=True)
class Anchor:
    """An act as it stood when a decision was made, and perhaps one of its mentions."""

    act_id: str
    source: str
    id: str
    date: str
    names: str
    role: str | None = None
    name: str | None = None
    rank: int = 0
    """Among the mentions with this role."""

    def dump(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)


@dataclass(frozen=True, slots=True)
class _Act:
    act_id: str
    source: str
    id: str
    origin: str
    date: str
    mentions: list[list[str]]

    @property
    def names(self) -> str:
        return " ".join(fold(name) for _, _, name in self.mentions)

    def in_role(self, role: str) -> list[tuple[str, str]]:
        return [(key, fold(name)) for key, held, name in self.mentions if held == role]


def anchor_act(connection: duckdb.DuckDBPyConnection, act_id: str) -> Anchor:
    acts = _acts(connection, "a.act_id = ?", act_id)
    if not acts:
        raise LignageError(f"No act has the id {act_id}. Take it from the act_id column of `acts`.")
    act = acts[0]
    return Anchor(act_id, act.source, act.id, act.date, act.names)


def anchor_mention(connection: duckdb.DuckDBPyConnection, mention_id: str) -> Anchor:
    row = connection.execute(
        "SELECT act_id, role FROM staged_mentions WHERE mention_id = ?", [mention_id]
    ).fetchone()
    if row is None:
        raise LignageError(
            f"No mention has the id {mention_id}. Take it from the mention_id column of `mentions`."
        )
    act_id, role = row
    act = _acts(connection, "a.act_id = ?", act_id)[0]
    peers = act.in_role(role)
    rank = [key for key, _ in peers].index(mention_id)
    return Anchor(act_id, act.source, act.id, act.date, act.names, role, peers[rank][1], rank)


def locate(connection: duckdb.DuckDBPyConnection, dumped: list[str]) -> list[str | None]:
    """The present id of each anchor's mention or act; None where it can no longer be told."""
    anchors = [Anchor(**json.loads(text)) for text in dumped]
    if not anchors:
        return []
    wanted = [anchor.act_id for anchor in anchors]
    present = {act.act_id: act for act in _acts(connection, _among("a.act_id"), wanted)}
    found = {
        anchor: act
        for anchor in anchors
        if (act := present.get(anchor.act_id))
        and (
            act.date == anchor.date or fuzz.token_sort_ratio(act.names, anchor.names) >= ALIKE_READ
        )
    }
    if moved := [anchor for anchor in anchors if anchor not in found]:
        near = _acts(
            connection,
            f"{_among('a.act_id')} OR {_among(_DATE)} OR "
            f"(a.origin <> 'indexed' AND {_among('a.source')})",
            [anchor.act_id for anchor in moved],
            [anchor.date for anchor in moved],
            [anchor.source for anchor in moved],
        )
        names = [act.names for act in near]
        found |= {anchor: act for anchor in moved if (act := _closest(anchor, near, names))}
    return [_within(anchor, found[anchor]) if anchor in found else None for anchor in anchors]


_DATE = "concat_ws('-', a.year, a.month, a.day)"


def _among(column: str) -> str:
    return f"{column} IN (SELECT unnest(?::VARCHAR[]))"


def _acts(connection: duckdb.DuckDBPyConnection, condition: str, *values: Any) -> list[_Act]:
    rows = connection.execute(_ACTS.format(condition), list(values)).fetchall()
    return [_Act(*row) for row in rows]


def _closest(anchor: Anchor, acts: list[_Act], names: list[str]) -> _Act | None:
    ranked = []
    alike = process.extract(
        anchor.names, names, scorer=fuzz.token_sort_ratio, score_cutoff=ALIKE_READ, limit=None
    )
    for _, likeness, index in alike:
        act = acts[index]
        same_day, same_file = act.date == anchor.date, act.source == anchor.source
        retyped = act.id == anchor.id and likeness >= ALIKE_TYPED
        if (same_day and likeness == 100) or (same_file and (retyped or act.origin != "indexed")):
            ranked.append((likeness + 2 * LEAD * (same_day + same_file), index))
    ranked.sort(reverse=True)
    if not ranked or (len(ranked) > 1 and ranked[0][0] - ranked[1][0] < LEAD):
        return None
    return acts[ranked[0][1]]


def _within(anchor: Anchor, act: _Act) -> str | None:
    if anchor.role is None:
        return act.act_id
    peers = act.in_role(anchor.role)
    if len(peers) == 1 and anchor.role != "witness":
        return peers[0][0]
    ranked = [
        (fuzz.ratio(anchor.name or "", name), rank == anchor.rank, key)
        for rank, (key, name) in enumerate(peers)
    ]
    likeness, _, key = max(ranked, default=(0.0, False, None))
    return key if likeness >= ALIKE_READ else None
