"""The order of the acts in their registers, and the dates that break it."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lignage.standardize.columns import Mask, Rows, among, mask, numbers, whole


def sequences(acts: pa.Table, wanted: Mask) -> list[Rows]:
    """The rows, in order, of each register or loose page that holds a wanted act."""
    if not wanted.any():
        return []
    placed = mask(pc.is_valid(acts["position"]))
    # Loose pages say nothing of each other, but the acts of one page do.
    # A read act's id is that of its page, then its number, then that of its part if it was split.
    unnumbered = pc.replace_substring_regex(acts["id"], r"[\d.]+$", "")
    pages = pc.binary_join_element_wise(acts["source"], unnumbered, " ")
    groups = whole(pc.if_else(placed, acts["register"], pages)).fill_null("")
    group = groups.dictionary_encode().indices.to_numpy() * 2 + placed
    rows = np.flatnonzero((placed | among(acts["origin"], "read")) & np.isin(group, group[wanted]))
    # Of two ids, the shorter is first, so that a page's tenth act follows its ninth.
    ids = whole(acts["id"]).take(rows)
    rank = pc.rank(ids, tiebreaker="first").to_numpy()
    length = pc.utf8_length(pc.replace_substring_regex(ids, r"\.\d+$", "")).to_numpy()
    rows = rows[np.lexsort((rank, length, numbers(acts["position"])[rows], group[rows]))]
    return np.split(rows, np.flatnonzero(np.diff(group[rows])) + 1)


def out_of_order(acts: pa.Table, years: pa.Array, wanted: Mask) -> Mask:
    """The wanted acts whose date breaks the order that their two nearest neighbours keep.

    A clerk may enter an act late, but in the training scans a third of these dates were misread.
    """
    year, month, day = numbers(years), numbers(acts["month"]), numbers(acts["day"])
    dates = (year * 100 + month) * 100 + day
    found = np.zeros(len(acts), bool)
    for register in sequences(acts, wanted):
        rows = register[(year[register] > 0) & (day[register] > 0)]
        if len(rows) < 3:
            continue
        before, own, after = dates[rows[:-2]], dates[rows[1:-1]], dates[rows[2:]]
        found[rows[1:-1]] = (before <= after) & ((own < before) | (own > after))
        found[rows[0]] = own[0] <= after[0] < before[0]
        found[rows[-1]] = after[-1] < before[-1] <= own[-1]
    return found & wanted
