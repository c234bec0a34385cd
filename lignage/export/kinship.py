"""Kinship, inbreeding and completeness for the probands of a database or of a GENLIB file."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from lignage.db.genealogy import read_pedigree
from lignage.export.atomic import whole_file
from lignage.linkage.pedigree import Pedigree, Rows, descent, known_ancestors
from lignage.records.errors import LignageError
from lignage.sources.genlib import read_genlib, read_probands

Location = Path | str
Probands = Location | Iterable[str | int] | None

MOST_PROBANDS = 30_000
"""Their pairs fill 15 GB."""
_PAIRS = pa.schema({"ind1": pa.string(), "ind2": pa.string(), "kinship": pa.float64()})


def write_kinship(
    out: Location,
    *,
    pedigree: Location | None = None,
    db: Location | None = None,
    probands: Probands = None,
) -> int:
    """Write the kinship of each pair of distinct probands as CSV, and return how many pairs.

    Give either `pedigree`, a GENLIB file, or `db`. `probands` are ids, or a file of them; by
    default they are the childless (in a database, those with a known parent). The columns are ind1,
    ind2 and kinship.
    """
    people, rows = _read(out, pedigree, db, probands)
    if len(rows) > MOST_PROBANDS:
        raise LignageError(
            f"{people.name}: {len(rows):,} probands make too many pairs. "
            f"Choose at most {MOST_PROBANDS:,} with --probands FILE."
        )
    ids = people.ids.take(rows)

    def pairs() -> Iterator[pa.Table]:
        for start, block in descent(people, rows).kinship():
            first, second = np.nonzero(np.triu(np.ones(block.shape, bool), start + 1))
            columns = [ids.take(first + start), ids.take(second), block[first, second]]
            yield pa.table(columns, schema=_PAIRS)

    return _write(out, _PAIRS, pairs())


def write_inbreeding(
    out: Location,
    *,
    pedigree: Location | None = None,
    db: Location | None = None,
    probands: Probands = None,
) -> int:
    """Write each proband's inbreeding and pedigree completeness as CSV, and return how many.

    The arguments are those of `write_kinship`. The columns are ind, inbreeding, generations (the
    sum of what follows), then completeness_1 for the parents, completeness_2, and so on.
    """
    people, rows = _read(out, pedigree, db, probands)
    known = known_ancestors(people, rows)
    table = pa.table(
        {
            "ind": people.ids.take(rows),
            "inbreeding": descent(people, rows).inbreeding,
            "generations": known.sum(axis=1),
            **{f"completeness_{at}": shares for at, shares in enumerate(known.T, 1)},
        }
    )
    return _write(out, table.schema, [table])


def _read(
    out: Location, pedigree: Location | None, db: Location | None, probands: Probands
) -> tuple[Pedigree, Rows]:
    for source in (pedigree, probands):
        if isinstance(source, Location) and Path(source).resolve() == Path(out).resolve():
            raise LignageError(f"{out}: is also an input. Give --out another file.")
    if isinstance(probands, Location):
        probands = read_probands(Path(probands))
    wanted = None if probands is None else [str(key) for key in probands]
    if pedigree is not None and db is None:
        people = Pedigree.of(str(pedigree), read_genlib(Path(pedigree)))
    elif db is not None and pedigree is None:
        people = read_pedigree(db, wanted)
    else:
        raise LignageError("Give either a GENLIB file or --db FILE.")
    return people, people.rows(wanted)


def _write(out: Location, schema: pa.Schema, tables: Iterable[pa.Table]) -> int:
    count = 0
    # Ids hold only letters, digits, hyphens and underscores, and start with neither sign.
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    with whole_file(Path(out)) as draft, draft.open("wb") as file:
        file.write(f"{','.join(schema.names)}\n".encode())
        for table in tables:
            pyarrow.csv.write_csv(table, file, options)
            count += len(table)
    return count
