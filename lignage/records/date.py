"""A date of which some parts may be unknown."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class PartialDate:
    """A Gregorian date. An act may give its day and month and leave out its year."""

    year: int | None = None
    month: int | None = None
    day: int | None = None

    def iso(self) -> str | None:
        """`1876-12-13`, or `1876-12` or `1876` where no more is known."""
        if self.year is None:
            return None
        if self.month is None:
            return f"{self.year:04}"
        return f"{self.year:04}-{self.month:02}" + (f"-{self.day:02}" if self.day else "")
