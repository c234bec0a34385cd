"""CSV that a spreadsheet opens with its accents, and in which no cell is a formula."""

import codecs
from typing import BinaryIO

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyRelation

from lignage.db.rows import BATCH

# Spreadsheets skip leading blanks, and East Asian ones take the full-width signs too.
_FORMULA = r"^(?:[\s\p{Z}\p{Cf}\p{Cc}]*[=+\-@＝＋－＠]|[\t\r])"
_NESTED = ("list", "array", "struct", "map", "union")
_NUMBERS = (
    *("tinyint", "smallint", "integer", "bigint", "hugeint", "float", "double", "decimal"),
    *("utinyint", "usmallint", "uinteger", "ubigint"),
)


def flat_batches(relation: DuckDBPyRelation) -> pa.RecordBatchReader:
    """The relation's rows as numbers and text. A map or a list becomes JSON."""
    cells = []
    for rank, (name, kind) in enumerate(zip(relation.columns, relation.types, strict=True), 1):
        if kind.id in _NESTED:
            cell = f"nullif(to_json(#{rank})::VARCHAR, '{{}}')"
        else:
            cell = f"#{rank}" if kind.id in _NUMBERS else f"#{rank}::VARCHAR"
        cells.append('{} AS "{}"'.format(cell, name.replace('"', '""')))
    return relation.project(", ".join(cells)).to_arrow_reader(BATCH)


def write_csv(batches: pa.RecordBatchReader, file: BinaryIO, semicolon: bool = False) -> int:
    """Returns the number of rows. With `semicolon`, numbers take a decimal comma."""
    # Without the mark, Excel reads UTF-8 as its own code page.
    file.write(codecs.BOM_UTF8)
    write_rows([pa.array([name]) for name in batches.schema.names], file, semicolon)
    rows = 0
    for batch in batches:
        write_rows(batch.columns, file, semicolon)
        rows += batch.num_rows
    return rows


def write_rows(columns: list[pa.Array], file: BinaryIO, semicolon: bool) -> None:
    cells = [_cells(column, semicolon).fill_null("") for column in columns]
    lines = pc.binary_join_element_wise(*cells, ";" if semicolon else ",").to_pylist()
    file.write("\r\n".join([*lines, ""]).encode())


def _cells(column: pa.Array, semicolon: bool) -> pa.Array:
    text = column.cast(pa.string())
    if not pa.types.is_string(column.type) and not pa.types.is_large_string(column.type):
        if pa.types.is_floating(column.type):
            text = pc.replace_substring(text, "-inf", "'-inf")
        return pc.replace_substring(text, ".", ",") if semicolon else text
    text = pc.if_else(
        pc.match_substring_regex(text, _FORMULA), pc.binary_join_element_wise("'", text, ""), text
    )
    return pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
