"""The thesaurus as a CSV file that can be edited and imported again."""

from pathlib import Path
from typing import Any

import pyarrow as pa

from lignage.db.connection import reading
from lignage.db.thesaurus import read_variants
from lignage.export.atomic import whole_file
from lignage.export.spreadsheet import write_csv
from lignage.records.standard import VARIANTS
from lignage.thesaurus.lookup import BASE, KINDS


def export_thesaurus(db: Path | str | None, out: Path | str) -> int:
    """Write the user's own variants, or the package's if `db` is None. Returns their number."""
    if db is None:
        rows = pa.Table.from_pylist(_base_rows(), VARIANTS)
    else:
        with reading(db) as connection:
            rows = read_variants(connection)
    with whole_file(Path(out)) as draft, draft.open("wb") as file:
        return write_csv(rows.to_reader(), file)


def _base_rows() -> list[dict[str, Any]]:
    rows = []
    for kind in KINDS:
        index = BASE.index(kind)
        for form, (written, weight) in index.spellings.items():
            # The likeliest family of the spelling; for a given name, of each sex.
            found = {f.group if kind == "given" else None: f for f in reversed(index.by_form[form])}
            rows += [
                {"kind": kind, "variant": written, "standard": family.standard, "sex": sex}
                | {"hisco": family.group if kind == "occupation" else None}
                | {"frequency": round(weight, 2) if kind in ("given", "surname") else None}
                for sex, family in found.items()
            ]
    return rows
