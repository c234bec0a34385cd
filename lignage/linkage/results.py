"""A tree and a journal as the tables of `records.linked`, a part at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lignage.linkage.arrays import Floats, Ints, slices, stable_order
from lignage.linkage.corpus import Corpus
from lignage.linkage.identifiers import family_ids, written
from lignage.linkage.matching import Verdicts, bits_of
from lignage.linkage.plausibility import Findings
from lignage.linkage.tree import Tree
from lignage.records import linked

_ROWS_AT_ONCE = 500_000


def _rows(rows: Ints) -> pa.Array:
    return pa.array(rows, mask=rows < 0)


def _texts(texts: list[str], codes: Ints) -> pa.Array:
    return pa.array(texts, pa.string()).take(_rows(codes))


def _years(times: Floats) -> pa.Array:
    known = np.isfinite(times)
    return pa.array(np.where(known, times, 0).astype(np.int16), mask=~known)


def _scores(bits: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp2(-np.maximum(bits, -100))), np.float32)


@dataclass(frozen=True, slots=True)
class Results:
    corpus: Corpus
    tree: Tree
    ids: Ints
    """By person, with a last 0 for nobody."""
    acts: pa.Table
    mention_ids: pa.Array

    def identities(self) -> Iterator[pa.Table]:
        """In the order of the input, which keeps an act's mentions together on disk."""
        mentions = self.corpus.mentions
        slots = np.empty(len(mentions.row), np.int32)
        slots[mentions.row] = np.arange(len(slots))
        for part in slices(len(slots), _ROWS_AT_ONCE):
            person, key = self.tree.person[slots[part]], mentions.key[slots[part]]
            yield pa.table(
                [self.mention_ids[part], self._persons(person), key], linked.IDENTITIES.names
            )

    def persons(self) -> Iterator[pa.Table]:
        """In the order of their ids, so that DuckDB finds one without reading the rest."""
        tree, families = self.tree, np.append(self._family_ids(), 0)
        order = stable_order(self.ids[:-1])
        for part in slices(len(order), _ROWS_AT_ONCE):
            rows = order[part]
            yield pa.table(
                {
                    "person_id": self._persons(rows),
                    "given": _texts(self.corpus.given_texts, tree.given[rows]),
                    "surname": _texts(self.corpus.surname_texts, tree.surname[rows]),
                    "sex": _texts(["M", "F"], tree.sex[rows] - 1),
                    **self._event("birth", tree.birth[rows]),
                    **self._event("death", tree.death[rows]),
                    "father_id": self._persons(tree.father[rows]),
                    "mother_id": self._persons(tree.mother[rows]),
                    "family_id": written("F", families[tree.family[rows]]),
                    "first_year": _years(tree.first_seen[rows]),
                    "last_year": _years(tree.last_seen[rows]),
                    "mentions": tree.mentions[rows],
                }
            )

    def families(self) -> Iterator[pa.Table]:
        tree, ids = self.tree, self._family_ids()
        children = np.bincount(tree.family + 1, minlength=len(ids) + 1)[1:]
        order = stable_order(ids)
        for part in slices(len(order), _ROWS_AT_ONCE):
            rows = order[part]
            yield pa.table(
                {
                    "family_id": written("F", ids[rows]),
                    "husband_id": self._persons(tree.husband[rows]),
                    "wife_id": self._persons(tree.wife[rows]),
                    **self._event("marriage", tree.wedding[rows]),
                    "children": children[rows],
                }
            )

    def links(self, verdicts: list[Verdicts]) -> Iterator[pa.Table]:
        held: list[pa.Table] = []
        for made in verdicts:
            for part in slices(len(made.slot), _ROWS_AT_ONCE):
                columns = self._pair(made, part)
                columns["person_id"] = self._persons(self.tree.person[made.slot[part]])
                for key, bits in made.evidence.items():
                    rounded = np.round(bits[part].astype(np.float32), 2)
                    columns[key] = pa.array(rounded, mask=np.isnan(rounded))
                held.append(pa.table(columns))
                if sum(map(len, held)) >= _ROWS_AT_ONCE:
                    yield pa.concat_tables(held, promote_options="default")
                    held = []
        if held:
            yield pa.concat_tables(held, promote_options="default")

    def doubts(self, verdicts: list[Verdicts], accept: float) -> Iterator[pa.Table]:
        for made in verdicts:
            weights = np.round(np.stack(list(made.evidence.values()), axis=1), 2)
            said = ~np.isnan(weights)
            evidence = pa.MapArray.from_arrays(
                np.append(0, np.cumsum(said.sum(axis=1))).astype(np.int32),
                _texts(list(made.evidence), np.nonzero(said)[1]),
                pa.array(weights[said], pa.float32()),
            )
            rivalled = made.bits - np.nan_to_num(made.evidence["rivals"]) >= bits_of(accept)
            rivalled &= ~np.isnan(made.evidence["rivals"])
            rival = made.slot[:0] if made.rival is None else made.rival
            table = pa.table(
                {
                    **self._pair(made, slice(None)),
                    "evidence": evidence,
                    "reason": _texts(["weak", "rival"], rivalled.astype(np.int8)),
                    "rival_mention_id": self._mentions(rival),
                }
            )
            # A later link may have settled the doubt.
            yield table.filter(self.tree.person[made.slot] != self.tree.person[made.other])

    def warnings(self, check_id: str, found: Findings) -> pa.Table:
        rows = np.flatnonzero(found.wrong)
        columns = {
            "check_id": _texts([check_id], np.zeros(len(rows), np.int8)),
            "person_id": self._persons(rows if found.person is None else found.person[rows]),
        }
        if found.other is not None:
            columns["other_person_id"] = self._persons(found.other[rows])
        if found.act is not None:
            columns["act_id"] = self._of_acts("act_id", found.act[rows])
        if found.value is not None:
            columns["value"] = pa.array(np.round(found.value[rows], 2), pa.float32())
        return pa.table(columns)

    def _pair(self, made: Verdicts, part: slice) -> dict[str, Any]:
        slots = made.slot[part]
        return {
            "mention_id": self._mentions(slots),
            "other_mention_id": self._mentions(made.other[part]),
            "kind": _texts([made.kind], np.zeros(len(slots), np.int8)),
            "score": _scores(made.bits[part]),
        }

    def _family_ids(self) -> Ints:
        return family_ids(self.ids[self.tree.husband], self.ids[self.tree.wife])

    def _persons(self, persons: Ints) -> pa.Array:
        return written("P", self.ids[persons])

    def _mentions(self, slots: Ints) -> pa.Array:
        return self.mention_ids.take(pa.array(self.corpus.mentions.row[slots], mask=slots < 0))

    def _of_acts(self, column: str, acts: Ints) -> pa.ChunkedArray:
        rows = pa.array(self.corpus.acts.row[acts], mask=acts < 0)
        return self.acts[column].take(rows).cast(pa.string())

    def _event(self, name: str, acts: Ints) -> dict[str, Any]:
        when = np.where(acts >= 0, self.corpus.acts.when[acts], np.nan)
        return {
            f"{name}_date": pc.coalesce(*(self._of_acts(c, acts) for c in ("event_date", "date"))),
            f"{name}_year": _years(when),
            f"{name}_place": self._of_acts("place", acts),
            f"{name}_act_id": self._of_acts("act_id", acts),
        }
