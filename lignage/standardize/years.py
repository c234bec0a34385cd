"""Settle a missing or misread year by the neighbouring acts and the register's period."""

from bisect import bisect_left
from statistics import median_low
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lignage.standardize.columns import Mask, Numbers, among, changes, numbers
from lignage.standardize.order import sequences

_NEIGHBOURS = 3
"""On each side."""
_LONGEST_PAUSE = 5
"""A clear year that keeps the register in order stands, after a pause of this many years."""


class Years(NamedTuple):
    year: pa.Array
    event_year: pa.Array
    inferred: Mask
    unsettled: Mask
    """The year is doubtful, and nothing bears it out."""
    changes: pa.Table


def settle_years(acts: pa.Table, doubtful: Mask, typed: Mask) -> Years:
    """`typed` marks the dates that the user has corrected, which stand."""
    doubtful = doubtful & ~typed
    written, month, hint = (numbers(acts[name]) for name in ("year", "month", "year_hint"))
    event, event_month = numbers(acts["event_year"]), numbers(acts["event_month"])
    read = among(acts["origin"], "read")
    missing = (written == 0) & (event == 0) & ~among(acts["type"], "other")
    near = _by_neighbours(acts, written, month, missing | doubtful, read) * ~typed
    by_hint = (near == 0) & (hint > 0) & (missing | (doubtful & (abs(written - hint) > 1)))
    year = np.where(near > 0, near, np.where(by_hint, hint, written))
    year = np.where((year == 0) & (month > 0), event + (event > 0) * (month < event_month), year)
    inferred = year != written
    # The event's year was taken from the act's, or is missing with it.
    follows = (event_month > 0) & (year > 0) & ((event == 0) | (inferred & (written > 0)))
    follows &= (event == 0) | (abs(written - event) <= 1)
    event = np.where(follows, year - ((event_month > month) & (month > 0)), event)
    years, events, before = (pa.array(n, pa.int16(), mask=n == 0) for n in (year, event, written))
    rule = pc.if_else(near > 0, "neighbours", pc.if_else(by_hint, "register-year", "event-year"))
    log = changes(acts, "year", inferred, written=before, value=years, rule=rule)
    unsettled = doubtful & (near == 0) & (hint == 0)
    return Years(years, events, inferred, unsettled, log)


def _by_neighbours(
    acts: pa.Table, year: Numbers, month: Numbers, open_: Mask, read: Mask
) -> Numbers:
    """The year that its neighbours give each act that needs one; else 0."""
    found = np.zeros_like(year)
    for register in sequences(acts, open_ | read):
        sure = np.flatnonzero((year[register] > 0) & ~open_[register]).tolist()
        for at in np.flatnonzero((open_ | read)[register]).tolist():
            cut, row = bisect_left(sure, at), register[at]
            around = sure[max(cut - _NEIGHBOURS, 0) : cut + _NEIGHBOURS + 1]
            steps = [(year[register[n]] - year[row]) * np.sign(n - at) for n in around if n != at]
            if not open_[row] and steps and 0 <= min(steps) <= _LONGEST_PAUSE:
                continue
            nearest = [register[n] for n in sorted(around, key=lambda n: abs(n - at)) if n != at]
            dates = [(int(year[other]), int(month[other])) for other in nearest]
            found[row] = _vote(dates, int(year[row]), int(month[row]), bool(open_[row]))
    return found


def _vote(dates: list[tuple[int, int]], year: int, month: int, open_: bool) -> int:
    """`dates` are the neighbours' years and months, nearest first."""
    if not dates:
        return 0
    middle = median_low(other for other, _ in dates)
    agreed = [date for date in dates if abs(date[0] - middle) <= 1]
    if 2 * len(agreed) <= len(dates):
        return 0
    # A year that was read clearly yields only to several neighbours, none of which is near it.
    if not open_ and (len(agreed) < 2 or any(abs(other - year) <= 1 for other, _ in dates)):
        return 0
    other, other_month = agreed[0]
    if month and other_month and abs(month - other_month) > 8:
        return other + (1 if month < other_month else -1)
    return other
