"""`lignage export` and `lignage report`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

commands = typer.Typer()

Database = Annotated[Path, typer.Option("--db", metavar="FILE", help="The database.")]
Semicolon = Annotated[
    bool,
    typer.Option(
        "--semicolon", help="Semicolons and decimal commas in CSV, for an Excel set to French."
    ),
]


@commands.command()
def export(
    format: Annotated[
        str,
        typer.Argument(
            metavar="FORMAT",
            help="To a file: acts, gedcom, genlib. To a folder: ids, xml, csv, parquet, "
            "or lines (those corrected in the explorer, for `lignage train`).",
        ),
    ],
    out: Annotated[Path, typer.Argument(metavar="OUT", help="The file or folder to write.")],
    db: Database,
    semicolon: Semicolon = False,
) -> None:
    """Write the database in another format."""
    from lignage.export import formats

    counts = formats.export_database(format, db, out, semicolon=semicolon)
    said = [f"{n:,} {what}" for what, n in counts.items() if n or "left out" not in what]
    _tell(out, f"Wrote {out}: {', '.join(said)}.")


@commands.command()
def report(
    out: Annotated[Path, typer.Argument(metavar="OUT", help="A .html, .csv or .json file.")],
    db: Database,
    language: Annotated[str, typer.Option(metavar="en|fr", help="The report's language.")] = "en",
    semicolon: Semicolon = False,
) -> None:
    """Write the validity report: rejected acts, quality, bias and demographic checks."""
    from lignage.export.report import document

    document.write_report(db, out, language=language, semicolon=semicolon)
    _tell(out, f"Wrote {out}.")


def _tell(out: Path, message: str) -> None:
    """Keep the message out of an export that itself goes to standard output."""
    print(message, file=sys.stdout if out.is_file() or out.is_dir() else sys.stderr)
