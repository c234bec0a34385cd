"""`lignage explore`."""

import sys
from typing import Annotated

import typer

from lignage.cli.exporting import Database

commands = typer.Typer()


@commands.command()
def explore(
    db: Database,
    port: Annotated[
        int | None, typer.Option(metavar="N", help="By default, the first free one from 8501.")
    ] = None,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Listen here. There is no password.")
    ] = "127.0.0.1",
    language: Annotated[
        str | None, typer.Option(metavar="en|fr", help="By default, the browser's.")
    ] = None,
    author: Annotated[
        str | None, typer.Option(metavar="NAME", help="Who signs decisions; by default, the login.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open a browser, when run in a terminal.")] = True,
) -> None:
    """Search, read and correct the database in a browser."""
    from lignage.app import server

    opening = browser and sys.stdout.isatty()
    server.explore(db, port=port, host=host, language=language, author=author, browser=opening)
