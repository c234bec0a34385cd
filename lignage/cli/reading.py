"""The commands about handwriting: transcribe, train and evaluate."""

import json
import logging
import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from lignage.cli.progress import shown_progress
from lignage.cli.summary import show
from lignage.records.errors import LignageError

commands = typer.Typer()

Model = Annotated[Path | None, typer.Option(help="A model folder that `lignage train` wrote.")]


@commands.command()
def transcribe(
    images: Annotated[list[Path], typer.Argument(help="Images, PDF files or folders.")],
    out: Annotated[Path, typer.Option(help="The folder for the ALTO files.")],
    model: Model = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Pages read at once.")] = None,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
) -> None:
    """Read scans into ALTO files, with no database."""
    from lignage.export.transcripts import transcribe

    with shown_progress() as progress:
        result = transcribe(
            images, out, model=model, workers=workers, scheduler=scheduler, progress=progress
        )
    show(f"Pages written to {out}: {len(result.written):,}")
    if result.failed:
        raise LignageError("\n".join(result.failed))


@commands.command()
def train(
    pages: Annotated[list[Path], typer.Argument(help="Folders of ALTO or PAGE with images.")],
    out: Annotated[Path, typer.Option(help="The model folder. Training resumes from it.")],
    minutes: Annotated[float, typer.Option(help="How long to train, at most.")] = 15.0,
    unlabelled: Annotated[
        bool, typer.Option("--unlabelled", help="The pages are scans with no transcription.")
    ] = False,
    validation: Annotated[
        Path | None, typer.Option(help="Other transcribed pages, to report the error on.")
    ] = None,
    network: Annotated[str, typer.Option(help="recogniser, detector or dates.")] = "recogniser",
    model: Annotated[
        Path | None, typer.Option(help="The model folder to start from, if not the shipped one.")
    ] = None,
    rate: Annotated[float | None, typer.Option(help="The learning rate.")] = None,
    share: Annotated[
        list[str] | None, typer.Option(help="FOLDER=0.2 gives that subfolder a fifth of the time.")
    ] = None,
) -> None:
    """Teach the recogniser a register's hand."""
    from lignage.train.adapting import train_model

    log = logging.getLogger("lignage")
    log.addHandler(logging.StreamHandler(sys.stderr))
    log.setLevel(logging.INFO)
    train_model(
        pages,
        out,
        minutes=minutes,
        unlabelled=unlabelled,
        validation=validation,
        network=network,
        model=model,
        rate=rate,
        shares=dict(map(_share, share or ())),
    )
    show(f"Next: lignage run SCANS --db FILE --model {shlex.quote(str(out))}")


def _share(written: str) -> tuple[str, float]:
    name, _, part = written.rpartition("=")
    try:
        if name and 0 <= float(part) <= 1:
            return name, float(part)
    except ValueError:
        pass
    raise LignageError(f"--share {written}: give a folder's name and a share, as in margins=0.2.")


@commands.command()
def evaluate(
    truth: Annotated[Path, typer.Argument(help="A folder of ALTO or PAGE, or acts as JSON Lines.")],
    model: Model = None,
    loose: Annotated[bool, typer.Option("--loose", help="The pages are unrelated.")] = False,
) -> None:
    """Measure the reading against your own ground truth, and print the figures as JSON."""
    from lignage.evaluation.truth import evaluate

    with shown_progress() as progress:
        figures = evaluate(truth, model=model, loose=loose, progress=progress)
    print(json.dumps(figures, indent=2))
