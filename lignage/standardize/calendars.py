"""Days of the Gregorian and French Republican calendars."""

from datetime import date, timedelta

from lignage.records.date import PartialDate

LAST_REPUBLICAN_YEAR = 14
_FIRST_REPUBLICAN_DAY = date(1792, 9, 22)
_ANY_COMMON_YEAR = 1801


def _new_year(year: int) -> date:
    # Years III, VII and XI had a sixth complementary day.
    return _FIRST_REPUBLICAN_DAY + timedelta(365 * (year - 1) + year // 4)


def from_republican(year: int, month: int, day: int) -> PartialDate | None:
    """Month 13 holds the complementary days."""
    if not (1 <= year <= LAST_REPUBLICAN_YEAR and 1 <= day <= 30):
        return None
    found = _new_year(year) + timedelta(30 * (month - 1) + day - 1)
    return PartialDate(found.year, found.month, found.day) if found < _new_year(year + 1) else None


def to_republican(day: date) -> tuple[int, int, int]:
    year = max(y for y in range(1, LAST_REPUBLICAN_YEAR + 2) if _new_year(y) <= day or y == 1)
    month, rest = divmod((day - _new_year(year)).days, 30)
    return year, month + 1, rest + 1


def exists(when: PartialDate) -> bool:
    """Whether the known parts can belong to one day."""
    year, month, day = when.year, when.month, when.day
    try:
        date(
            1804 if year is None else year, 1 if month is None else month, 1 if day is None else day
        )
    except ValueError:
        return False
    return True


def shifted(when: PartialDate, days: int) -> PartialDate | None:
    """The date so many days later. An unknown year stays unknown."""
    if not days:
        return when
    if when.month is None or when.day is None:
        return None
    try:
        moved = date(when.year or _ANY_COMMON_YEAR, when.month, when.day) + timedelta(days)
    except (ValueError, OverflowError):
        return None
    return PartialDate(when.year and moved.year, moved.month, moved.day)
