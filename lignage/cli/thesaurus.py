"""`lignage thesaurus`: look up, import and export variants."""

import shlex
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from lignage.cli.summary import show
from lignage.records.errors import LignageError

commands = typer.Typer()
thesaurus = typer.Typer(
    help="Look up, import or export variants of names, places and occupations.",
    no_args_is_help=True,
)
commands.add_typer(thesaurus, name="thesaurus")

_SHOWN = 15


@thesaurus.command()
def lookup(
    word: Annotated[str, Argument(help="A given name, a surname, a place or an occupation.")],
    db: Annotated[Path | None, Option(metavar="FILE", help="Use this database's own too.")] = None,
) -> None:
    """Show a word's standard form, its variants, and its spellings in the database."""
    from lignage.db.thesaurus import look_up

    entries = look_up(word, db)
    for entry in entries:
        notes = filter(None, (entry.kind, entry.sex, entry.hisco and f"HISCO {entry.hisco}"))
        show(f"{entry.standard} ({', '.join(notes)})")
        if entry.variants:
            show(f"  variants: {', '.join(entry.variants)}")
        if entry.mentions:
            counts = [f"{written} {count:,}" for written, count in entry.mentions.items()]
            show(
                f"  in the database: {', '.join(counts[:_SHOWN])}"
                + ", ..." * (len(counts) > _SHOWN)
            )
    if not entries:
        show(f"{word}: not in the thesaurus. `lignage thesaurus import` adds your own variants.")


@thesaurus.command("import")
def import_(
    file: Annotated[Path, Argument(help="CSV with the columns kind, variant and standard.")],
    db: Annotated[Path, Option(metavar="FILE", help="The database.", show_default=False)],
    replace: Annotated[bool, Option("--replace", help="Drop those imported before.")] = False,
    encoding: Annotated[str | None, Option(metavar="NAME", help="Such as cp1252.")] = None,
) -> None:
    """Add your own variants to a database. They outrank the package's."""
    from lignage.db.thesaurus import import_thesaurus

    count = import_thesaurus(db, file, replace=replace, encoding=encoding)
    show(f"Variants imported: {count:,}\nNext: lignage link --db {shlex.quote(str(db))}")


@thesaurus.command()
def export(
    out: Annotated[Path, Argument(help="The CSV file to write.")],
    db: Annotated[Path | None, Option(metavar="FILE", help="Write this database's own.")] = None,
    base: Annotated[bool, Option("--base", help="Write the package's thesaurus.")] = False,
) -> None:
    """Write variants as CSV, to edit or to import elsewhere."""
    from lignage.export.thesaurus import export_thesaurus

    if base == (db is not None):
        raise LignageError(f"{out}: give either --db FILE, for your own variants, or --base.")
    show(f"Variants written to {out}: {export_thesaurus(db, out):,}")
