"""Kinship and inbreeding in a pedigree.

The relationship matrix is T D Tᵀ (Henderson). A row of T holds the share of a person's genes that
each ancestor is expected to have given, and is sparse; D is the variance that each meiosis adds.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from scipy import sparse

from lignage.records.errors import LignageError

Rows = NDArray[np.int64]
# Rows of the kinship matrix computed at once.
BLOCK = 256


@dataclass(frozen=True, slots=True)
class Pedigree:
    """Persons, with the row of each one's father and mother, or -1."""

    name: str
    ids: pa.Array
    parents: Rows

    @classmethod
    def of(cls, name: str, table: pa.Table) -> "Pedigree":
        """From the columns `ind`, `father` and `mother`. A parent with no row is a founder."""
        named = pa.chunked_array([*table["father"].chunks, *table["mother"].chunks], pa.string())
        rowless = pc.unique(
            named.drop_null().filter(pc.invert(pc.is_in(named.drop_null(), table["ind"])))
        )
        ids = pa.concat_arrays([table["ind"].combine_chunks(), rowless])
        parents = np.full((len(ids), 2), -1, np.int64)
        parents[: len(table)] = pc.index_in(named, ids).fill_null(-1).to_numpy().reshape(2, -1).T
        return cls(name, ids, parents)

    def rows(self, probands: Sequence[str] | None) -> Rows:
        """The rows of these persons; by default, of those who have no child."""
        if probands is None:
            return np.setdiff1d(np.arange(len(self.ids)), self.parents)
        wanted = list(dict.fromkeys(map(str, probands)))
        rows = pc.index_in(pa.array(wanted, pa.string()), self.ids).fill_null(-1).to_numpy()
        if (rows < 0).any():
            raise LignageError(
                f"{self.name}: nobody has the id {wanted[int(rows.argmin())]}. Check the probands."
            )
        return np.asarray(rows, np.int64)


@dataclass(frozen=True, slots=True)
class Descent:
    """What some probands inherit from their ancestors."""

    shares: sparse.csr_array
    variance: NDArray[np.float64]
    inbreeding: NDArray[np.float64]

    def kinship(self) -> Iterator[tuple[int, NDArray[np.float64]]]:
        """The kinship matrix in blocks of rows, each with the number of its first row."""
        weighted = (self.shares * (self.variance / 2)).T.tocsr()
        for start in range(0, self.shares.shape[0], BLOCK):
            yield start, (self.shares[start : start + BLOCK] @ weighted).toarray()


def descent(pedigree: Pedigree, probands: Rows) -> Descent:
    layers = _generations(pedigree, probands)
    order = np.concatenate([np.empty(0, np.int64), *layers])
    size = len(order)
    # Row 0 stands for an unknown parent, who gives nothing and counts as inbred by -1.
    row = np.zeros(len(pedigree.ids) + 1, np.int64)
    row[order] = np.arange(1, size + 1)
    shares = sparse.csr_array((1, size + 1))
    inbreeding, variance = np.full(size + 1, -1.0), np.zeros(size + 1)
    for layer in layers:
        own, (fathers, mothers) = row[layer], row[pedigree.parents[layer]].T
        paternal, maternal = shares[fathers], shares[mothers]
        inbreeding[own] = paternal.multiply(maternal) @ variance / 2
        variance[own] = 0.5 - (inbreeding[fathers] + inbreeding[mothers]) / 4
        itself = sparse.csr_array(
            (np.ones(len(own)), own, np.arange(len(own) + 1)), shape=paternal.shape
        )
        shares = sparse.vstack([shares, (paternal + maternal) / 2 + itself], format="csr")
    return Descent(shares[row[probands]], variance, inbreeding[row[probands]])


def known_ancestors(pedigree: Pedigree, probands: Rows) -> NDArray[np.float64]:
    """For each proband and each generation from the parents, the share of ancestors known."""
    depth = len(_generations(pedigree, probands)) - 1
    known = np.append(np.ones(len(pedigree.ids)), 0.0)
    found = np.zeros((len(probands), max(depth, 0)))
    for generation in range(depth):
        known[:-1] = known[pedigree.parents].mean(axis=1)
        found[:, generation] = known[probands]
    return found


def _generations(pedigree: Pedigree, probands: Rows) -> list[Rows]:
    """The probands and their ancestors, in layers that each come after all their parents."""
    waiting = np.zeros(len(pedigree.ids) + 1, bool)
    front = probands
    while len(front):
        waiting[front] = True
        front = np.unique(pedigree.parents[front])
        front = front[(front >= 0) & ~waiting[front]]
    layers = []
    left = np.flatnonzero(waiting)
    while len(left):
        blocked = waiting[pedigree.parents[left]].any(axis=1)
        if blocked.all():
            raise LignageError(
                f"{pedigree.name}: {_in_loop(pedigree, waiting, int(left[0]))} is their own "
                "ancestor. Correct their parents."
            )
        layers.append(left[~blocked])
        waiting[layers[-1]] = False
        left = left[blocked]
    return layers


def _in_loop(pedigree: Pedigree, waiting: NDArray[np.bool_], row: int) -> str:
    seen = set()
    while row not in seen:
        seen.add(row)
        row = next(int(parent) for parent in pedigree.parents[row] if waiting[parent])
    return str(pedigree.ids[row])
