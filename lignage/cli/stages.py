"""`lignage run`, its stages one by one, and `lignage sources`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from lignage.cli.progress import shown_progress
from lignage.cli.startup import spare_pandas
from lignage.cli.summary import print_summary, show, table
from lignage.cli.tables import TEMPLATES
from lignage.records.errors import LignageError

commands = typer.Typer()
sources = typer.Typer(help="List or remove what a database was made from.")
commands.add_typer(sources, name="sources")


def _option(panel: str, metavar: str | None, text: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


_FORMATS = (
    "Files, folders or IIIF addresses: scans (JPEG, PNG, WebP, JPEG 2000, TIFF, PDF), ALTO, PAGE, "
    "plain text, spreadsheets (CSV, TSV, xlsx, xls, ods), Nimègue, GEDCOM or JSON Lines."
)
Inputs = Annotated[list[str], Argument(metavar="INPUT...", help=_FORMATS, show_default=False)]
Database = Annotated[Path, Option(metavar="FILE", help="The database.", show_default=False)]
Place = Annotated[str | None, _option("Acts", "NAME", "The place of acts that give none.")]
Year = Annotated[int | None, _option("Acts", "YEAR", "A hint for missing years.", "--year")]
Loose = Annotated[bool, _option("Scans", None, "The pages do not follow each other.", "--loose")]
Template = Annotated[str | None, _option("Tables", "NAME|FILE", TEMPLATES)]
Model = Annotated[Path | None, _option("Scans", "DIR", "A model that `lignage train` wrote.")]
Workers = Annotated[int | None, _option("Scans", "N", "Pages read at once; by default one a core.")]
Scheduler = Annotated[str | None, _option("Scans", "ADDRESS", "Read pages on this Dask cluster.")]
Timeout = Annotated[float | None, _option("Scans", "SECONDS", "Allowed to a page; by default 300.")]
Cache = Annotated[Path | None, _option("Scans", "DIR", "For IIIF images; by default FILE.images.")]
Mappings = Annotated[
    list[Path] | None, _option("Typed files", "FILE", "What a sheet's columns hold. Repeatable.")
]
Dates = Annotated[str | None, _option("Typed files", "dmy|mdy", "The order in 03/04/1871.")]
Encoding = Annotated[str | None, _option("Typed files", "NAME", "Such as cp1252 or mac_roman.")]
Method = Annotated[str, _option("Linkage", "NAME", "families (the default) or pairwise.")]
Settings = Annotated[Path | None, _option("Linkage", "FILE", "Limits and thresholds, in TOML.")]


@commands.command()
def run(
    inputs: Inputs,
    db: Database,
    place: Place = None,
    year: Year = None,
    loose: Loose = False,
    template: Template = None,
    model: Model = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    timeout: Timeout = None,
    cache: Cache = None,
    mapping: Mappings = None,
    dates: Dates = None,
    encoding: Encoding = None,
    method: Method = "families",
    settings: Settings = None,
) -> None:
    """Read the inputs, standardise and link. Adds to the database, and resumes if stopped."""
    _perform("run", "explore", locals())


@commands.command()
def extract(
    inputs: Inputs,
    db: Database,
    place: Place = None,
    year: Year = None,
    loose: Loose = False,
    template: Template = None,
    model: Model = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    timeout: Timeout = None,
    cache: Cache = None,
    mapping: Mappings = None,
    dates: Dates = None,
    encoding: Encoding = None,
) -> None:
    """Read the inputs into the database, and stop there."""
    _perform("extract", "link", locals())


@commands.command()
def standardize(db: Database) -> None:
    """Standardise dates, names and places, and give each act a status."""
    _perform("standardize", "link", locals())


@commands.command()
def link(db: Database, method: Method = "families", settings: Settings = None) -> None:
    """Standardise, then link mentions into persons and families."""
    _perform("link", "explore", locals())


@sources.callback(invoke_without_command=True)
def choose(context: typer.Context, db: Annotated[Path | None, Option(hidden=True)] = None) -> None:
    if context.invoked_subcommand is None:
        if db is None:
            context.fail("Missing command. To begin with: lignage sources list --db FILE")
        list_sources(db)


@sources.command("list")
def list_sources(db: Database) -> None:
    """Each typed file and each register of pages, with its numbers of pages and acts."""
    from lignage import pipeline

    rows = [
        (one.name, one.kind, one.files, one.pages, one.acts, one.set_aside)
        for one in pipeline.list_sources(db)
    ]
    show("\n".join(table([("source", "format", "files", "pages", "acts", "set aside"), *rows], 2)))


@sources.command()
def problems(db: Database) -> None:
    """The rows and pages that could not be read, and why."""
    from lignage import pipeline

    show("\n".join(map(str, pipeline.list_set_aside(db))) or "Nothing was set aside.")


@sources.command()
def remove(
    names: Annotated[list[str], Argument(metavar="SOURCE...", help="Files, folders or addresses.")],
    db: Database,
) -> None:
    """Take sources out with their acts, and link what remains. Decisions are kept."""
    _perform("remove_sources", "explore", locals())


def _perform(function: str, then: str, arguments: dict[str, Any]) -> None:
    """Call the pipeline's function, whose arguments are named as the command's."""
    given = {name: value for name, value in arguments.items() if value is not None}
    try:
        with shown_progress() as progress:
            if given.get("method") != "pairwise":
                spare_pandas()
            from lignage import pipeline

            summary = getattr(pipeline, function)(**given, progress=progress)
    except MemoryError:
        raise LignageError(
            f"{given['db']}: out of memory. What was saved is safe; "
            "run the command on a larger machine, or with fewer --workers."
        ) from None
    except (KeyboardInterrupt, RuntimeError) as error:
        # DuckDB turns Ctrl-C in a query into a RuntimeError.
        if isinstance(error, RuntimeError) and "interrupted" not in str(error):
            raise
        print("Stopped. Run the same command to carry on.", file=sys.stderr)
        raise typer.Exit(130) from None
    print_summary(summary, given["db"], then)
    if summary.refused:
        print("\nNot taken in:", *summary.refused, sep="\n", file=sys.stderr)
        raise typer.Exit(1)
