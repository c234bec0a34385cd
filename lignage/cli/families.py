"""The commands that review links and question the family graph."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lignage.records.errors import LignageError

if TYPE_CHECKING:
    from lignage.db.decisions import Decision

commands = typer.Typer()
review = typer.Typer()
commands.add_typer(review, name="review")

Db = Annotated[Path, typer.Option("--db", metavar="FILE", help="The database.")]
MaybeDb = Annotated[Path | None, typer.Option("--db", metavar="FILE", help="The database.")]
Id = Annotated[str, typer.Argument(help="A mention id or a person id.")]
Author = Annotated[str | None, typer.Option(help="Who decides; by default, your login name.")]
Note = Annotated[str | None, typer.Option(help="Why.")]
Limit = Annotated[int, typer.Option(min=1, help="The most cases to show.")]
Genlib = Annotated[Path | None, typer.Argument(help="A GENLIB file: ind, father, mother, sex.")]
Out = Annotated[Path, typer.Option(metavar="OUT.csv", help="The file to write.")]
Probands = Annotated[
    Path | None, typer.Option(metavar="FILE", help="One id a line; by default, the childless.")
]


@review.callback(invoke_without_command=True)
def review_first(context: typer.Context, db: MaybeDb = None, limit: Limit = 20) -> None:
    """List doubtful links, and record decisions that bind every later run."""
    if context.invoked_subcommand is None:
        if db is None:
            raise LignageError("Name the database: lignage review --db FILE")
        review_list(db, limit)


@review.command("list")
def review_list(db: Db, limit: Limit = 20) -> None:
    """List the doubtful cases that nobody has decided, the likeliest first."""
    from lignage.db.review import list_doubts

    doubts = list_doubts(db, limit)
    for doubt in doubts:
        weights = sorted(doubt.evidence.items(), key=lambda item: -item[1])
        print(
            f"{doubt.score:.2f} {doubt.reason}: " + ", ".join(f"{k} {v:+.1f}" for k, v in weights)
        )
        for key, words in doubt.descriptions.items():
            print(f"  {'rival ' * (key == doubt.rival_mention_id)}{key}  {_plain(words)}")
    if doubts:
        _hint(f"Decide with: lignage review same|different MENTION MENTION --db {db}")
    else:
        print("No doubtful case is waiting.")


@review.command()
def same(first: Id, second: Id, db: Db, author: Author = None, note: Note = None) -> None:
    """Record that two mentions, or two persons, are one person."""
    from lignage.db.review import decide

    _recorded(decide(db, "same", first, second, author=author, note=note), db)


@review.command()
def different(first: Id, second: Id, db: Db, author: Author = None, note: Note = None) -> None:
    """Record that two mentions are different persons. If they are linked, the first leaves."""
    from lignage.db.review import decide

    _recorded(decide(db, "different", first, second, author=author, note=note), db)


@review.command()
def correct(
    target: Annotated[str, typer.Argument(help="A mention id or an act id.")],
    field: Annotated[str, typer.Argument(help="Such as given, surname, age, date or place.")],
    value: Annotated[str, typer.Argument(help="The right value; '' clears the field.")],
    db: Db,
    author: Author = None,
    note: Note = None,
) -> None:
    """Correct a value. What was written is kept."""
    from lignage.db import review

    _recorded(review.correct(db, target, field, value, author=author, note=note), db)


@review.command()
def undo(
    decision: Annotated[int, typer.Argument(help="The decision's number.")],
    db: Db,
    author: Author = None,
) -> None:
    """Withdraw a decision."""
    from lignage.db import review

    review.undo(db, decision, author=author)
    print(f"Decision {decision} is withdrawn.")
    _hint(f"Apply it with: lignage link --db {db}")


@review.command()
def decisions(
    db: Db, undone: Annotated[bool, typer.Option("--undone", help="Also those withdrawn.")] = False
) -> None:
    """List the decisions, with their authors and times (UTC)."""
    from lignage.db.review import list_decisions

    for made in list_decisions(db, undone):
        remarks = [
            made.note,
            made.undone_at and f"withdrawn by {made.undone_by}, {made.undone_at}",
            made.lost and "its act is no longer found",
        ]
        line = f"{made.decision_id}  {made.made_at}  {made.author}  {_decided(made)}"
        print(_plain(line + "".join(f" ({remark})" for remark in remarks if remark)))


@review.command()
def warnings(
    db: Db, check: Annotated[str | None, typer.Option(help="List the cases of this check.")] = None
) -> None:
    """Count what still looks wrong, by plausibility check."""
    from lignage.db.review import list_warnings

    found = list_warnings(db, check)
    if check:
        print("person_id\tother_person_id\tact_id\tvalue")
        for one in found:
            value = None if one.value is None else f"{one.value:g}"
            print(
                "\t".join(x or "" for x in (one.person_id, one.other_person_id, one.act_id, value))
            )
        return
    for (check_id, words), count in Counter((w.check_id, w.description) for w in found).items():
        print(f"{count:7,}  {check_id}: {words}")
    _hint(f"See the cases with: lignage review warnings --check ID --db {db}" if found else "None.")


@review.command()
def settings() -> None:
    """Print the default settings of linkage, as a model for --settings."""
    from lignage.linkage.settings import default_settings

    print(default_settings(), end="")


@commands.command()
def kinship(
    out: Out, pedigree: Genlib = None, db: MaybeDb = None, probands: Probands = None
) -> None:
    """Write the kinship of all pairs of probands, from a GENLIB file or a database."""
    from lignage.export.kinship import write_kinship

    print(f"{write_kinship(out, pedigree=pedigree, db=db, probands=probands):,} pairs in {out}")


@commands.command()
def inbreeding(
    out: Out, pedigree: Genlib = None, db: MaybeDb = None, probands: Probands = None
) -> None:
    """Write each proband's inbreeding and pedigree completeness."""
    from lignage.export.kinship import write_inbreeding

    count = write_inbreeding(out, pedigree=pedigree, db=db, probands=probands)
    print(f"{count:,} probands in {out}")


@commands.command()
def related(first: str, second: str, db: Db) -> None:
    """Say how two persons, given by their ids, are related by blood."""
    from lignage.db.genealogy import relationship

    if found := relationship(db, first, second):
        print(f"{found.name}, kinship {found.kinship:.6g}\n{' - '.join(found.path)}")
    else:
        print("They have no known ancestor in common.")


def _decided(made: "Decision") -> str:
    if made.kind in ("same", "different"):
        return f"{made.kind} {made.mention_id} {made.other_mention_id}"
    target = made.mention_id or made.act_id or f"{made.source} line {made.rank}"
    return f"{target} {made.field}: {made.previous or ''!r} -> {made.value or ''!r}"


def _recorded(decision_id: int, db: Path) -> None:
    print(f"Decision {decision_id} is recorded.")
    _hint(f"Apply it with: lignage link --db {db}")


def _hint(words: str) -> None:
    typer.echo(words, err=True)


def _plain(text: str) -> str:
    """A source's text must not drive the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
