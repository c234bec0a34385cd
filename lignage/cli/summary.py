"""The closing summary of a job."""

import re
import shlex
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lignage.db.runs import Summary

_SHOWN = 20
_TYPES = ("birth", "marriage", "death", "other")
_STATUSES = ("valid", "fusion", "invalid", "special")


def print_summary(summary: "Summary", db: Path, then: str = "explore") -> None:
    """`then` is the command to suggest next."""
    show("\n".join(_lines(summary, shlex.quote(str(db)), then)))


def show(text: str) -> None:
    """Print words from a user's files, without the codes that would command their terminal."""
    encoding = sys.stdout.encoding or "utf-8"
    plain = re.sub("[\0-\x08\x0b-\x1f\x7f-\x9f]", "?", text)
    print(plain.encode(encoding, "replace").decode(encoding))


def table(rows: Sequence[Sequence[object]], texts: int = 1) -> Iterator[str]:
    """Aligned lines. The first `texts` columns are words, and the others numbers."""
    cells = [[f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        yield "  ".join(
            cell.ljust(width) if at < texts else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        )


def _lines(summary: "Summary", db: str, then: str) -> Iterator[str]:
    if summary.remarks:
        yield from (*summary.remarks, "")
    yield from _section("Passed over", summary.ignored)
    listing = f"lignage sources problems --db {db}"
    for title, is_page in (("Pages that could not be read", True), ("Rows set aside", False)):
        faults = [str(one) for one in summary.set_aside if (one.frame is not None) == is_page]
        yield from _section(title, faults, f"; see `{listing}`")
    if summary.unchanged:
        yield f"Already in the database, unchanged: {_some(summary.unchanged, 'file')}"
    if summary.pages:
        yield f"Pages: {summary.pages:,} ({summary.pages_read:,} read now)"
    if summary.table_rows:
        yield f"Rows of tables: {summary.table_rows:,}"
    yield f"Acts: {sum(summary.acts.values()):,}"
    if summary.acts:
        yield from (f"  {line}" for line in table(_by_type(summary.acts)))
    if then == "explore":
        yield f"Persons: {summary.persons:,}"
        yield f"Families: {summary.families:,}"
    if summary.households:
        linked = f" (members found among the persons: {summary.members_linked:,})"
        yield f"Households: {summary.households:,}{linked if then == 'explore' else ''}"
    yield ""
    yield f"Next: lignage {then} --db {db}"


def _by_type(acts: dict[tuple[str | None, str | None], int]) -> list[list[object]]:
    statuses = _STATUSES if any(status for _, status in acts) else ()
    rows: list[list[object]] = [["", *statuses, "all"]]
    for kind in (*_TYPES, None):
        if total := sum(count for (found, _), count in acts.items() if found == kind):
            counts = (acts.get((kind, status), 0) for status in statuses)
            rows.append([kind or "unknown", *counts, total])
    return rows


def _section(title: str, items: list[str], more: str = "") -> Iterator[str]:
    if items:
        yield f"{title} ({len(items):,}):"
        yield from (f"  {item}" for item in items[:_SHOWN])
        if len(items) > _SHOWN:
            yield f"  and {len(items) - _SHOWN:,} more{more}"
        yield ""


def _some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
