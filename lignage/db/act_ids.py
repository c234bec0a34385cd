"""Give each act its act_id.

An act's first id is a digest of what it says, so it depends on no file name and no order. When its
file changes or its page is read again, the act that takes its place inherits that id.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import PurePath
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from lignage.db.bulk import AMONG, lent

# Released databases depend on these lists: another digest would give known acts new ids.
_ACT_FACTS = ("type", "year", "month", "day", "event_year", "event_month", "event_day", "place")
_PERSON_FACTS = ("role", "given", "surname", "sex", "age", "occupation", "residence")

# How alike, out of 100, the old and the new wording must be when the acts share a clue.
_LIKENESS = {"id and date": 40, "id": 70, "date": 70, "page": 50, "words": 100}
_CROWD = 10_000
"""A clue that makes more pairs than this tells nothing."""


@dataclass(frozen=True, slots=True)
class _Version:
    key: Any
    input: str
    id: str | None
    date: tuple[int | None, ...]
    page: tuple[str, int] | None
    words: str

    def clues(self) -> Iterator[tuple[str, object]]:
        yield "words", self.words
        if self.page:
            yield "page", self.page
            return
        yield "date", self.date
        if self.id:
            yield "id", self.id
            yield "id and date", (self.id, self.date)


def identify(connection: DuckDBPyConnection, inputs: list[str], acts: pa.Table) -> pa.Table:
    """The act_id and the fingerprint of each of the NESTED_ACTS that these inputs now hold.

    `acts` has one more column, `input`.
    """
    signatures = pa.chunked_array([_signatures(batch) for batch in acts.to_batches()])
    signed = pa.table({"n": np.arange(len(acts)), "input": acts["input"], "words": signatures})
    with lent(connection, "signed", signed):
        connection.execute("""
            CREATE OR REPLACE TEMP TABLE incoming AS
            WITH digested AS (SELECT n, input, 'A' || md5(words)[:14] AS digest FROM signed),
            counted AS (
                SELECT *, row_number() OVER (PARTITION BY digest, input ORDER BY n) AS turn
                FROM digested
            ),
            printed AS (
                SELECT n, input, if(turn = 1, digest, digest || '.' || turn) AS fingerprint
                FROM counted
            )
            SELECT n, input, fingerprint, act_id AS inherited, fingerprint AS fresh
            FROM printed LEFT JOIN staged_acts USING (input, fingerprint)
        """)
    if len(inputs) > 1 or connection.execute("SELECT 1 FROM staged_acts LIMIT 1").fetchall():
        _inherit(connection, inputs, acts)
        _avoid_taken(connection, inputs)
    keys = connection.sql(
        "SELECT coalesce(inherited, fresh) AS act_id, fingerprint FROM incoming ORDER BY n"
    ).to_arrow_table()
    connection.execute("DROP TABLE incoming")
    return keys


def _signatures(acts: pa.RecordBatch) -> pa.Array:
    """What each act says, as one string. A text stands for all that is understood from it."""
    persons = acts["persons"]
    flat = persons.flatten()
    each = _joined([flat.field(name) for name in _PERSON_FACTS])
    offsets = pc.subtract(persons.offsets, persons.offsets[0])
    everyone = pc.binary_join(pa.ListArray.from_arrays(offsets, each), "\n")
    facts = _joined([*(acts[name] for name in _ACT_FACTS), everyone])
    # The id of an act on a page is ours, and made from the name of its file.
    own_id = pc.if_else(pc.equal(pc.list_value_length(acts["lines"]), 0), acts["id"], None)
    return _joined([own_id, pc.coalesce(acts["text"], facts)])


def _joined(columns: list[pa.Array]) -> pa.Array:
    texts = (column.cast(pa.string()) for column in columns)
    return pc.binary_join_element_wise(*texts, "\t", null_handling="replace")


def _inherit(connection: DuckDBPyConnection, inputs: list[str], acts: pa.Table) -> None:
    """Pass the ids of acts that have gone to the new acts that most resemble them."""
    gone = connection.sql(
        f"""
        WITH gone AS (
            FROM staged_acts ANTI JOIN incoming USING (input, fingerprint) WHERE input {AMONG}
        )
        SELECT act_id, input, id, year, month, day, text,
            (SELECT list(struct_pack(given, surname) ORDER BY rank)
             FROM staged_mentions AS m WHERE m.act_id = gone.act_id) AS persons,
            (SELECT list(struct_pack(source, frame) ORDER BY zone, rank)
             FROM act_lines AS l WHERE l.act_id = gone.act_id) AS lines
        FROM gone ORDER BY act_id
        """,
        params=[inputs],
    ).to_arrow_table()
    if not len(gone):
        return
    is_new = connection.sql("SELECT inherited IS NULL FROM incoming ORDER BY n")
    mask = is_new.to_arrow_table().column(0)
    new = acts.select(gone.column_names[1:]).append_column("n", pa.array(np.arange(len(acts))))
    heirs = _pair(list(_versions(gone, "act_id")), list(_versions(new.filter(mask), "n")))
    if heirs:
        with lent(connection, "heirs", pa.table({"n": list(heirs), "id": list(heirs.values())})):
            connection.execute(
                "UPDATE incoming SET inherited = heirs.id FROM heirs WHERE heirs.n = incoming.n"
            )


def _versions(acts: pa.Table, key: str) -> Iterator[_Version]:
    for batch in acts.to_batches(10_000):
        for act in batch.to_pylist():
            names = (f"{one['given'] or ''} {one['surname'] or ''}" for one in act["persons"] or ())
            first = act["lines"][0] if act["lines"] else None
            yield _Version(
                key=act[key],
                input=act["input"],
                id=act["id"],
                date=(act["year"], act["month"], act["day"]),
                page=(PurePath(first["source"]).stem, first["frame"]) if first else None,
                words=(act["text"] or ",".join(names)).lower()[:2000],
            )


def _pair(gone: list[_Version], new: list[_Version]) -> dict[int, str]:
    from rapidfuzz import fuzz

    blocks: dict[tuple[str, object, str], tuple[list[_Version], list[_Version]]]
    blocks = defaultdict(lambda: ([], []))
    for side, versions in enumerate((gone, new)):
        for version in versions:
            for clue in version.clues():
                blocks[*clue, version.input][side].append(version)
    ranked = set()
    for (kind, _, _), (before, after) in blocks.items():
        for old, heir in product(before, after) if len(before) * len(after) <= _CROWD else ():
            likeness = fuzz.ratio(old.words, heir.words)
            if likeness >= _LIKENESS[kind]:
                merit = likeness + 10 * (old.date == heir.date) + 2 * (old.id == heir.id)
                ranked.add((-merit, old.key, heir.words, heir.key))
    heirs: dict[int, str] = {}
    passed_on = set()
    for _, act_id, _, n in sorted(ranked):
        if n not in heirs and act_id not in passed_on:
            heirs[n] = act_id
            passed_on.add(act_id)
    return heirs


def _avoid_taken(connection: DuckDBPyConnection, inputs: list[str]) -> None:
    """Lengthen each new id that an act of another input has, or that another act has inherited."""
    while connection.execute(
        f"""
        UPDATE incoming SET fresh = fresh || '_' || md5(input)[:6]
        WHERE inherited IS NULL AND (
            fresh IN (
                SELECT act_id FROM staged_acts WHERE NOT input {AMONG}
                UNION ALL SELECT inherited FROM incoming WHERE inherited IS NOT NULL
            )
            OR n NOT IN (SELECT min(n) FROM incoming WHERE inherited IS NULL GROUP BY fresh)
        )
        """,
        [inputs],
    ).fetchall() != [(0,)]:
        pass
