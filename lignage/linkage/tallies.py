"""The few commonest values of a field among each person's mentions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lignage.linkage.arrays import Ints, firsts, ordered, ranks

# A group, a code and its votes are packed in one integer, since a plain sort is the fastest.
_CODE_BITS = 26
_CODE = (1 << _CODE_BITS) - 1
_MOST_VOTES = 255


@dataclass(frozen=True, slots=True)
class Tally:
    """A row for each person: codes from the most voted, then the commonest; -1 past the last."""

    codes: Ints
    votes: NDArray[np.uint8]

    @classmethod
    def of(cls, codes: Ints, width: int) -> "Tally":
        """One vote for each row's code."""
        tally = cls(np.full((len(codes), width), -1, np.int32), np.zeros((len(codes), width), "u1"))
        tally.codes[:, 0], tally.votes[:, 0] = codes, codes >= 0
        return tally

    def take(self, rows: Ints) -> "Tally":
        return Tally(self.codes.take(rows, axis=0), self.votes.take(rows, axis=0))

    def put(self, rows: Ints, tally: "Tally") -> None:
        self.codes[rows], self.votes[rows] = tally.codes, tally.votes

    def merged(self, group: Ints, count: int) -> "Tally":
        """A row for each group of rows."""
        width = self.codes.shape[1]
        held = np.flatnonzero(self.codes.ravel() >= 0)
        keys = group[held // width].astype(np.int64) << _CODE_BITS | self.codes.ravel()[held]
        keys = ordered(keys << 8 | self.votes.ravel()[held])
        starts = np.flatnonzero(firsts(keys >> 8))
        votes = np.minimum(np.add.reduceat(keys & 255, starts), _MOST_VOTES)
        keys = keys[starts] >> 8
        keys = ordered((keys >> _CODE_BITS << 8 | _MOST_VOTES - votes) << _CODE_BITS | keys & _CODE)
        owner = keys >> _CODE_BITS + 8
        rank = ranks(owner)
        cells, keys = (owner * width + rank)[rank < width], keys[rank < width]
        result = Tally(np.full((count, width), -1, np.int32), np.zeros((count, width), np.uint8))
        result.codes.ravel()[cells] = keys & _CODE
        result.votes.ravel()[cells] = _MOST_VOTES - (keys >> _CODE_BITS & 255)
        return result

    def majors(self) -> Ints:
        """The codes that have over half the votes of the first; -1 for the others."""
        return np.where(self.votes > self.votes[:, :1] // 2, self.codes, -1)


def shared(first: Ints, second: Ints) -> Ints:
    """For rows of codes: the greatest, so the rarest, that both hold; or -1."""
    found = np.full(len(first), -1, np.int32)
    others = [column for column in np.ascontiguousarray(second.T) if column.max(initial=-1) >= 0]
    for mine in np.ascontiguousarray(first.T):
        if others and mine.max(initial=-1) >= 0:
            held = np.logical_or.reduce([mine == theirs for theirs in others])
            np.maximum(found, np.where(held, mine, -1), out=found)
    return found
