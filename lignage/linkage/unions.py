"""Whether one person can have had the unions of two, one after the other."""

import numpy as np

from lignage.linkage.arrays import Flags, Floats, Ints, greatest, least, pack, unpack
from lignage.linkage.clues import NOTHING
from lignage.linkage.partition import Partition
from lignage.linkage.scales import Scales

# Bits for a second union: soon after a known widowhood; long after; with the first spouse alive.
WIDOWED, LONG_WIDOWED, BIGAMOUS = 1.5, -1.0, -7.0
# The same if the first spouse's death would not be recorded; and if the spouses may be one.
UNSEEN_WIDOWHOOD, SAME_SPOUSE = -1.0, 0.0
SOON_YEARS = 8


class Unions:
    def __init__(self, partition: Partition, scales: Scales) -> None:
        self.partition, self.scales = partition, scales
        families, slots = partition.families, len(partition.person)
        self._by_start = np.argsort(families.start, kind="stable").astype(np.int32)
        spouses = np.concatenate([families.husband[self._by_start], families.wife[self._by_start]])
        rank = np.tile(np.arange(len(self._by_start), dtype=np.int32), 2)
        self._first = least(rank, spouses, slots, len(self._by_start))
        self._last = greatest(rank, spouses, slots, -1)
        several = self.remarried(spouses)
        self._several = np.sort(pack(spouses[several], rank[several]))

    def married(self, persons: Ints) -> Flags:
        return self._last[persons] >= 0

    def remarried(self, persons: Ints) -> Flags:
        return self._last[persons] > self._first[persons]

    def lone(self, persons: Ints) -> Flags:
        """Known only as a parent or a spouse whose partner is not named."""
        families, lone = self.partition.families, np.zeros(len(persons), bool)
        rows = np.flatnonzero(self._first[persons] == self._last[persons])
        union = self._by_start[self._first[persons[rows]]]
        blank = len(self.partition.corpus.mentions.act)
        lone[rows] = np.maximum(families.husband[union], families.wife[union]) >= blank
        return lone & ~self.partition.lives.has_parents(persons)

    def in_order(self, a: Ints, b: Ints) -> tuple[Ints, Ints, Ints]:
        """The rows where both are married, then the one who married first, and the other."""
        rows = np.flatnonzero(self.married(a) & self.married(b))
        a, b = a[rows], b[rows]
        early, late = np.where(self._first[a] <= self._first[b], (a, b), (b, a))
        return rows, early, late

    def bits(self, a: Ints, b: Ints) -> Floats:
        """NaN unless both are married."""
        bits = np.full(len(a), NOTHING)
        rows, early, late = self.in_order(a, b)
        before, first, last = self._last[early], self._first[late], self._last[late]
        # The other's unions may fall between two of the first one's.
        amid = np.flatnonzero(before > first)
        at = np.searchsorted(self._several, pack(early[amid], first[amid]))
        before[amid] = unpack(self._several[at - 1])[1]
        found = self._succession(early, before, first)
        following = self._succession(late[amid], last[amid], unpack(self._several[at])[1])
        found[amid] = np.minimum(found[amid], following)
        bits[rows] = found
        return bits

    def _succession(self, early: Ints, ended: Ints, following: Ints) -> Floats:
        families, lives = self.partition.families, self.partition.lives
        spans, old, new = lives.spans, self._by_start[ended], self._by_start[following]
        husband = families.husband[old] == early
        spouse, next_spouse = (
            np.where(husband, families.wife[union], families.husband[union]) for union in (old, new)
        )
        begun = np.where(
            np.isnan(families.wedding[new]), families.first_birth[new], families.wedding[new]
        )
        latest = np.where(np.isnan(begun), families.start[new] + 2 * families.deviation[new], begun)
        overlap = np.fmax(families.lasted[old] - 0.8, spans.alive[spouse]) > latest
        since = latest - np.minimum(spans.dead[spouse], spans.late[spouse])
        alike = np.ones(len(early), bool)
        for names in (lives.given, lives.surname):
            one, other = names.roots.codes[spouse, 0], names.roots.codes[next_spouse, 0]
            alike &= (one == other) | (np.minimum(one, other) < 0)
        alike &= ~spans.clash(spouse, next_spouse) | (spouse == next_spouse)
        twice = ~np.isnan(families.wedding[old] + families.wedding[new])
        unseen = UNSEEN_WIDOWHOOD + np.log2(self.scales.unrecorded_deaths)
        cases = [alike & ~twice, overlap, (since >= 0) & (since < SOON_YEARS), since >= 0]
        found = np.select(cases, [SAME_SPOUSE, BIGAMOUS, WIDOWED, LONG_WIDOWED], unseen)
        # Where clerks name former spouses, a wedding that names none is a first one.
        silent = ~np.isnan(families.wedding[new]) & (found > BIGAMOUS)
        bits: Floats = found + silent * np.log2(self.scales.silent_remarriages)
        return bits

    def bigamous(self, a: Ints, b: Ints) -> Flags:
        return self.bits(a, b) <= BIGAMOUS
