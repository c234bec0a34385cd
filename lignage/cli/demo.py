"""The demo command."""

from pathlib import Path
from typing import Annotated

import typer

from lignage.cli.progress import shown_progress
from lignage.cli.summary import print_summary, show

commands = typer.Typer()


@commands.command()
def demo(
    out: Annotated[Path, typer.Option(help="The folder to write to.")] = Path("lignage-demo"),
) -> None:
    """Read and link a small invented parish."""
    from lignage.demo.parish import DATABASE, PARISH, run_demo

    with shown_progress() as progress:
        summary = run_demo(out, progress=progress)
    show(f"{PARISH} and its people are invented. Its pages and transcriptions are in {out}.\n")
    print_summary(summary, out / DATABASE)
