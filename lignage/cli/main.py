"""The `lignage` command. Each module imports its heavy parts only when its command runs."""

import sys

import typer

from lignage.cli import demo, explore, exporting, families, reading, stages, tables, thesaurus
from lignage.records.errors import LignageError

app = typer.Typer(
    help="Turn registers of births, marriages and deaths into a linked database of families.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for area in (stages, explore, exporting, families, thesaurus, reading, tables, demo):
    app.add_typer(area.commands)


def main() -> None:
    try:
        app(prog_name="lignage")
    except LignageError as error:
        print(error, file=sys.stderr)
        sys.exit(1)
