"""A row or a page that cannot be read, while the rest go on."""

from dataclasses import dataclass


class BadRow(Exception):
    """Says what is wrong with one row. The reader adds the file and the row's number."""


@dataclass(frozen=True, slots=True)
class SetAside:
    """A row (with `row`, from 1) or a page (with `frame`, from 0) that was not taken in."""

    source: str
    reason: str
    sheet: str | None = None
    row: int | None = None
    frame: int | None = None
    content: str | None = None
    """The row as it is written."""

    def __str__(self) -> str:
        where = [self.source]
        if self.sheet:
            where.append(f"sheet {self.sheet}")
        if self.row is not None:
            where.append(f"row {self.row}")
        if self.frame:
            where.append(f"page {self.frame + 1}")
        return f"{', '.join(where)}: {self.reason}"


def unreadable(source: str, frame: int, error: Exception, *names: object) -> SetAside:
    """A page's failure, without the name of its file, with which our messages start."""
    reason = str(error)
    for name in (*names, source):
        reason = reason.removeprefix(f"{name}: ")
    return SetAside(source, reason, frame=frame)


def quoted(value: object) -> str:
    """A value from a file, short enough for a message."""
    text = " ".join(str(value).split())
    return f'"{text if len(text) <= 50 else text[:47] + "..."}"'
