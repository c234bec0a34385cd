"""Write the validity report."""

import json
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

import pyarrow as pa

from lignage.db.connection import reading
from lignage.db.rows import Row
from lignage.export.atomic import whole_file
from lignage.export.language import Words, templates
from lignage.export.report.figures import CONTENTS, SECTIONS, Figure
from lignage.export.report.layout import cell, panel
from lignage.export.spreadsheet import write_csv
from lignage.records.errors import LignageError

Measured = dict[Figure, list[Row]]
_LONG = pa.schema(
    {
        **dict.fromkeys(("figure", "group", "subgroup", "measure"), pa.string()),
        "value": pa.float64(),
        "text": pa.string(),
    }
)


def write_report(
    db: Path | str, out: Path | str, *, language: str = "en", semicolon: bool = False
) -> None:
    """Write the validity report of a database, as HTML, CSV or JSON by the suffix of `out`.

    `language` is `en` or `fr`. `semicolon` writes a CSV for an Excel set to French.
    """
    db, out, words = Path(db), Path(out), Words(language)
    suffix = out.suffix.lower()
    if suffix not in (".html", ".htm", ".csv", ".json"):
        raise LignageError(f"{out}: no report has this suffix. End it in .html, .csv or .json.")
    with whole_file(out) as draft:
        with reading(db) as connection:
            figures = (CONTENTS, *(figure for section in SECTIONS.values() for figure in section))
            measured = {figure: figure.rows(connection) for figure in figures}
        if suffix == ".csv":
            table = pa.Table.from_pylist(list(_long_rows(measured, words)), _LONG)
            with draft.open("wb") as file:
                write_csv(table.to_reader(), file, semicolon)
        else:
            write = _json if suffix == ".json" else _html
            draft.write_text(write(db.name, measured, words), encoding="utf-8")


def _html(name: str, measured: Measured, words: Words) -> str:
    [contents] = measured[CONTENTS]
    return (
        templates()
        .get_template("report.html")
        .render(
            words=words,
            name=name,
            version=version("lignage"),
            contents={column: cell(contents, column, words) for column in contents},
            sections={
                section: [panel(figure, measured[figure], words) for figure in figures]
                for section, figures in SECTIONS.items()
            },
        )
    )


def _json(name: str, measured: Measured, words: Words) -> str:
    figures = {
        figure.id: {
            "title": words(f"figure.{figure.id}.title"),
            "definition": words(f"figure.{figure.id}.definition"),
            "rows": list(map(_rounded, rows)),
        }
        for figure, rows in measured.items()
    }
    document = {"database": name, "version": version("lignage"), "figures": figures}
    return json.dumps(document, ensure_ascii=False, indent=1, allow_nan=False) + "\n"


def _long_rows(measured: Measured, words: Words) -> Iterator[Row]:
    for figure, rows in measured.items():
        definition = words(f"figure.{figure.id}.definition")
        yield {"figure": figure.id, "measure": "definition", "text": definition}
        for row in rows:
            cells = list(_rounded(row).items())
            names = [None if value is None else str(value) for _, value in cells[: figure.keys]]
            place = dict(zip(("figure", "group", "subgroup"), [figure.id, *names], strict=False))
            for measure, value in cells[figure.keys :]:
                column = "text" if isinstance(value, str) else "value"
                yield {**place, "measure": measure, column: value}


def _rounded(row: Row) -> Row:
    return {name: round(v, 2) if isinstance(v, float) else v for name, v in row.items()}
