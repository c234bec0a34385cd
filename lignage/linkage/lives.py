"""What is known of each person so far, summed up so that whole persons can be compared."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lignage.linkage.arrays import Flags, Ints, least, pack, slices, stable_order
from lignage.linkage.corpus import Corpus
from lignage.linkage.lexicon import Lexicon
from lignage.linkage.settings import Limits
from lignage.linkage.spans import Spans, spans_of
from lignage.linkage.tallies import Tally
from lignage.linkage.ties import Ties

NO_PARENTS = np.iinfo(np.int32).max
_SLOTS_AT_ONCE = 100_000


@dataclass(frozen=True, slots=True)
class Names:
    spellings: Tally
    roots: Tally

    def take(self, rows: Ints) -> "Names":
        return Names(self.spellings.take(rows), self.roots.take(rows))


@dataclass(frozen=True, slots=True)
class Lives:
    """A row for each slot. A person's row is that of their first slot; the others go stale."""

    spans: Spans
    size: Ints
    parents: Ints
    """The earliest couple named as the person's parents, or NO_PARENTS."""
    given: Names
    surname: Names
    places: Tally
    occupation: Tally
    residence: Tally

    @property
    def _tallies(self) -> tuple[Tally, ...]:
        names = (self.given.spellings, self.given.roots, self.surname.spellings, self.surname.roots)
        return (*names, self.places, self.occupation, self.residence)

    def join(self, members: Ints, group: Ints, heads: Ints, spans: Spans) -> None:
        """Sum up each group of persons in the row of its head."""
        count = len(heads)
        for field in fields(Spans):
            getattr(self.spans, field.name)[heads] = getattr(spans, field.name)
        self.size[heads] = np.bincount(group, self.size[members], count)
        self.parents[heads] = least(self.parents[members], group, count, NO_PARENTS)
        # A part at a time, since the first merge takes in most of a province.
        order = stable_order(group)
        members, group = members[order], group[order]
        for part in slices(count, _SLOTS_AT_ONCE):
            rows = slice(*np.searchsorted(group, [part.start, part.stop]))
            own = heads[part]
            for tally in self._tallies:
                tally.put(own, tally.take(members[rows]).merged(group[rows] - part.start, len(own)))

    def full_names(self, persons: Ints, husbands: Ints) -> tuple[Ints, Ints]:
        """Each main given name with each main surname, packed, beside the row of its person.

        `husbands` are those whose surname the persons have taken, or -1.
        """
        given = self.given.roots.take(persons).majors()[:, :3]
        surname = self.surname.roots.take(persons).majors()
        surname[:, 2] = np.where(husbands >= 0, self.surname.roots.codes[husbands, 0], -1)
        rows, first, second = np.nonzero((given >= 0)[:, :, None] & (surname >= 0)[:, None, :])
        return rows, pack(given[rows, first], surname[rows, second])

    def has_parents(self, persons: Ints) -> Flags:
        found: Flags = self.parents[persons] != NO_PARENTS
        return found


def lives_of(corpus: Corpus, ties: Ties, limits: Limits) -> Lives:
    """Each slot as a person of its own."""
    mentions, slots = corpus.mentions, len(ties.act)

    def padded(codes: Ints) -> Ints:
        return np.concatenate([codes, np.full(slots - len(codes), -1, np.int32)])

    columns: dict[str, NDArray[Any]] = {}
    for part in slices(max(slots, 1), _SLOTS_AT_ONCE):
        spans = spans_of(corpus, ties, limits, np.arange(*part.indices(slots)))
        for field in fields(Spans):
            values = getattr(spans, field.name)
            if field.name not in columns:
                columns[field.name] = np.empty(slots, values.dtype)
            columns[field.name][part] = values
    return Lives(
        spans=Spans(**columns),
        size=np.ones(slots, np.int32),
        parents=np.where(ties.parents < 0, NO_PARENTS, ties.parents).astype(np.int32),
        given=names_of(corpus.given, padded(mentions.given), 4),
        surname=names_of(corpus.surnames, ties.surname, 3),
        places=Tally.of(corpus.acts.place[ties.act], 3),
        occupation=Tally.of(padded(mentions.occupation), 2),
        residence=Tally.of(padded(mentions.residence), 2),
    )


def names_of(lexicon: Lexicon, names: Ints, width: int) -> Names:
    """These names of the lexicon, each as the only one of a person."""
    every = np.arange(len(lexicon.roots))
    ranked = Tally(lexicon.roots, lexicon.votes).merged(every, len(every))
    narrow = Tally(ranked.codes[:, :width].copy(), ranked.votes[:, :width].copy())
    return Names(Tally.of(lexicon.spelling[names], 2), narrow.take(names))
