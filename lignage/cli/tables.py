"""`lignage tables`."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from lignage.cli.progress import shown_progress
from lignage.cli.reading import Model
from lignage.cli.startup import spare_pandas
from lignage.cli.summary import show
from lignage.records.errors import LignageError

commands = typer.Typer()

TEMPLATES = "paris-census, decennial-index, danish-births, danish-date, or your own TOML file."


@commands.command()
def tables(
    images: Annotated[
        list[str], Argument(metavar="IMAGE...", help="Images, PDF files, folders or typed rows.")
    ],
    template: Annotated[str, Option(metavar="NAME|FILE", help=TEMPLATES)],
    out: Annotated[Path, Option(metavar="OUT.csv", help="The file to write.")],
    year: Annotated[int | None, Option(help="The register's year, for two-digit years.")] = None,
    loose: Annotated[bool, Option("--loose", help="The pages do not follow each other.")] = False,
    semicolon: Annotated[bool, Option("--semicolon", help="For an Excel set to French.")] = False,
    encoding: Annotated[str | None, Option(help="Of typed rows, such as cp1252.")] = None,
    model: Model = None,
    workers: Annotated[int | None, Option(min=1, help="Pages read at once.")] = None,
    scheduler: Annotated[str | None, Option(help="The address of a Dask scheduler.")] = None,
) -> None:
    """Read ruled tables into a CSV file, with no database."""
    spare_pandas()
    from lignage.export.tables import read_tables

    with shown_progress() as progress:
        result = read_tables(
            images,
            template,
            out,
            year=year,
            loose=loose,
            semicolon=semicolon,
            encoding=encoding,
            model=model,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    show(f"Rows written to {out}: {result.rows:,}, of which flagged: {result.flagged:,}")
    for message in result.passed_over:
        print(message, file=sys.stderr)
    if result.failed:
        raise LignageError("\n".join(result.failed))
