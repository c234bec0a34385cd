"""A user's own thesaurus, from a CSV or TSV file."""

import math
import re
from pathlib import Path

import pyarrow as pa

from lignage.records.errors import LignageError
from lignage.records.standard import VARIANTS
from lignage.sources.aside import quoted
from lignage.sources.decoding import lines_of
from lignage.sources.harvest import Harvest, Options
from lignage.sources.sheets.delimited import delimited_sheet
from lignage.sources.sheets.sheet import Row
from lignage.thesaurus.folding import squeeze
from lignage.thesaurus.lookup import KINDS

_NEEDED = ("kind", "variant", "standard")


def read_variants(path: Path, encoding: str | None = None) -> pa.Table:
    """Rows of VARIANTS. One bad row refuses the file, so that no thesaurus is half imported."""
    if not path.is_file():
        raise LignageError(f"{path}: no such file. Give a CSV file of variants.")
    lines = list(lines_of(path, Harvest(str(path), Options(encoding=encoding))))
    rows = delimited_sheet(lines, str(path)).rows()
    headers = next((names for row in rows if set(_NEEDED) <= set(names := _headers(row))), None)
    if headers is None:
        raise LignageError(
            f"{path}: has no row of headers with {', '.join(_NEEDED)}.\n"
            "`lignage thesaurus export --base` writes a file to take as a model."
        )
    found: dict[tuple[object, ...], dict[str, object]] = {}
    for row in rows:
        try:
            variant = _variant(row, headers)
            key = (variant["kind"], squeeze(str(variant["variant"])), variant["sex"])
            if found.setdefault(key, variant)["standard"] != variant["standard"]:
                raise ValueError(f"an earlier row makes it a variant of {found[key]['standard']}")
        except ValueError as error:
            raise LignageError(
                f"{path}: line {row.number}: {error}. Mend the row; nothing was imported."
            ) from None
    return pa.Table.from_pylist(list(found.values()), VARIANTS)


def _headers(row: Row) -> list[str]:
    return [squeeze(cell) for cell in row.cells]


def _variant(row: Row, headers: list[str]) -> dict[str, object]:
    if row.fault or any(map(str.strip, row.cells[len(headers) :])):
        raise ValueError(row.fault or "it has more cells than there are headers")
    # The export puts an apostrophe before what a spreadsheet would take for a formula.
    cleaned = (" ".join(re.sub(r"^'(?=[-=+@])", "", cell.strip()).split()) for cell in row.cells)
    cells = dict.fromkeys(VARIANTS.names, "") | dict(zip(headers, cleaned, strict=False))
    kind, sex, hisco = cells["kind"].lower(), cells["sex"].upper(), cells["hisco"]
    if kind not in KINDS:
        raise ValueError(f"the kind {quoted(cells['kind'])} is not one of {', '.join(KINDS)}")
    if not (squeeze(cells["variant"]) and squeeze(cells["standard"])):
        raise ValueError("it needs both a variant and a standard form")
    if sex not in ("", "M", "F"):
        raise ValueError(f"the sex {quoted(cells['sex'])} is not M or F")
    if not re.fullmatch(r"(\d{4,5}|-[1-3])?", hisco, re.ASCII):
        raise ValueError(f"{quoted(hisco)} is not a HISCO code, which has five digits")
    return {
        **cells,
        "kind": kind,
        "sex": sex or None,
        # Spreadsheets drop the zero of 06105.
        "hisco": hisco.zfill(5) if hisco.isdigit() else hisco or None,
        "frequency": _frequency(cells["frequency"]),
    }


def _frequency(cell: str) -> float | None:
    if not cell:
        return None
    plain = re.fullmatch(r"\d+([.,](\d\d?|\d{4,}))?(e[-+]?\d+)?", cell, re.ASCII | re.IGNORECASE)
    if not plain or not 0 < (number := float(cell.replace(",", "."))) < math.inf:
        raise ValueError(f"the frequency {quoted(cell)} is not a plain number such as 1200 or 2.5")
    return number
