"""Couples as acts name them, and families: the couples that have the same two persons."""

from dataclasses import dataclass, replace

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Floats, Ints, groups, least, ordered, pack, spread, unpack
from lignage.linkage.corpus import Corpus
from lignage.linkage.settings import DAY, Limits
from lignage.linkage.spans import Spans
from lignage.linkage.ties import Ties

# Years from the start of a union, with their standard deviations: to the birth of a child, back
# from the birth of a spouse, and to a remarriage.
TO_CHILD, TO_SPOUSE, TO_REMARRIAGE = (8.5, 6.5), (-27.0, 8.0), (15.0, 10.0)


@dataclass(frozen=True, slots=True)
class Couples:
    """What each couple's act says of the union's dates; NaN where it says nothing."""

    start: Floats
    deviation: Floats
    event: Floats
    """The date of the wedding, or of the child's birth if that is known within a year or so."""
    is_birth: Flags
    """The act is a birth, dated to the day."""
    birth_dated: Flags
    """It dates the birth itself, and not only a baptism."""
    is_wedding: Flags


def couples_of(corpus: Corpus, ties: Ties, spans: Spans) -> Couples:
    """`spans` are those of single slots."""
    acts, act = corpus.acts, ties.act[ties.husband]
    when, kind = acts.when[act], ties.kind
    with_child, at_wedding = (
        (kind == roles.AS_PARENTS) & (ties.child >= 0),
        kind == roles.AT_WEDDING,
    )
    subject = np.where(ties.role[ties.wife] == roles.SUBJECT, ties.wife, ties.husband)
    about = np.where(with_child, ties.child, subject)
    born, vague = spans.born[about], spans.deviation[about]
    is_wedding = at_wedding & (acts.type[act] == roles.MARRIAGE)
    cases = [with_child, is_wedding, at_wedding, kind == roles.AS_SPOUSES]
    since_birth = np.minimum(born - TO_SPOUSE[0], when - 2)
    start = np.select(cases, [born - TO_CHILD[0], when, when, since_birth], when - TO_REMARRIAGE[0])
    deviation = np.select(
        cases,
        [np.hypot(vague, TO_CHILD[1]), 1, 3, np.hypot(vague, TO_SPOUSE[1])],
        np.where(kind == roles.AS_FORMER, TO_REMARRIAGE[1], 20),
    )
    event = np.select([with_child & (vague < 1), is_wedding], [born, when], np.nan)
    return Couples(
        start.astype(np.float32),
        np.where(np.isnan(start), np.inf, deviation).astype(np.float32),
        event.astype(np.float32),
        with_child & (spans.births[about] > 0) & (vague < 10 * DAY),
        acts.event_dated[act],
        is_wedding & ~np.isnan(when),
    )


@dataclass(frozen=True, slots=True)
class Families:
    """In the order of their first couples. A date that is not known is NaN."""

    of_couple: Ints
    couple: Ints
    """The first."""
    husband: Ints
    wife: Ints
    size: Ints
    start: Floats
    deviation: Floats
    wedding: Floats
    first_birth: Floats
    last_birth: Floats
    begun: Floats
    """The first of those three dates, and the last."""
    lasted: Floats
    _weight: Floats
    """Of `start`."""
    _birth_days: Ints
    """Each family with each day of a birth and a last bit for `birth_dated`, packed and sorted."""
    _births_from: Ints

    def joined(self, person: Ints) -> "Families":
        """The families once each former person is `person[former]`."""
        husband, wife = person[self.husband], person[self.wife]
        first, group = groups(pack(husband, wife))
        count = len(first)
        if count == len(husband):
            return replace(self, husband=husband, wife=wife)
        leads = np.zeros(len(group), bool)
        leads[first] = True
        family = (np.cumsum(leads, dtype=np.int32) - 1)[first][group]

        def extreme(times: Floats, choice: np.ufunc) -> Floats:
            found = np.full(count, np.nan, np.float32)
            rows = np.flatnonzero(times == times)
            choice.at(found, family[rows], times[rows])
            return found

        weight = np.bincount(family, self._weight, count)
        start = np.bincount(family, self._weight * np.nan_to_num(self.start).astype(float), count)
        mothered, day = unpack(self._birth_days)
        return Families(
            of_couple=family[self.of_couple],
            couple=self.couple[leads],
            husband=husband[leads],
            wife=wife[leads],
            size=np.bincount(family, self.size, count).astype(np.int32),
            start=(start / np.where(weight > 0, weight, np.nan)).astype(np.float32),
            deviation=least(self.deviation, family, count),
            wedding=extreme(self.wedding, np.fmin),
            first_birth=extreme(self.first_birth, np.fmin),
            last_birth=extreme(self.last_birth, np.fmax),
            begun=extreme(self.begun, np.fmin),
            lasted=extreme(self.lasted, np.fmax),
            _weight=weight.astype(np.float32),
            _birth_days=ordered(pack(family[mothered], day)),
            _births_from=np.append(0, np.cumsum(np.bincount(family[mothered], minlength=count))),
        )

    def birth_gaps(self, a: Ints, b: Ints) -> tuple[Ints, Ints, Flags]:
        """For each birth of the smaller family, the days to the other's births before and after.

        With each gap come the row of its pair, and whether both births are dated themselves.
        """
        count = np.diff(self._births_from)
        few, many = np.where(count[a] <= count[b], (a, b), (b, a))
        pair, birth = spread(self._births_from[few], count[few])
        wanted = pack(many[pair], self._birth_days[birth] & 0xFFFFFFFF)
        at = np.searchsorted(self._birth_days, wanted)
        near = self._birth_days.take(np.concatenate([at - 1, at]), mode="clip")
        wanted = np.tile(wanted, 2)
        return np.tile(pair, 2), np.abs((near >> 1) - (wanted >> 1)), near & wanted & 1 > 0


def too_close(gap: Ints, dated: Flags, limits: Limits) -> Flags:
    """Whether no mother bears two children so many days apart. Baptisms may lag their births."""
    least_gap = np.where(dated, limits.birth_gap_days, limits.birth_gap_days - limits.baptism_days)
    return (gap > limits.twin_days) & (gap < least_gap)


def days(times: Floats) -> Ints:
    return np.asarray(np.rint(times.astype(float) / DAY), np.int64)


def families_of(ties: Ties, couples: Couples) -> Families:
    """Each couple as a family of its own."""
    rows = np.arange(len(ties.kind), dtype=np.int32)
    births, nothing = rows[couples.is_birth], np.float32("nan")
    born = np.where(couples.is_wedding, nothing, couples.event)
    return Families(
        of_couple=rows,
        couple=rows,
        husband=ties.husband,
        wife=ties.wife,
        size=np.ones(len(rows), np.int32),
        start=couples.start,
        deviation=couples.deviation,
        wedding=np.where(couples.is_wedding, couples.event, nothing),
        first_birth=born,
        last_birth=born,
        begun=couples.event,
        lasted=couples.event,
        _weight=couples.deviation**-4,
        _birth_days=pack(births, days(couples.event[births]) << 1 | couples.birth_dated[births]),
        _births_from=np.append(0, np.cumsum(couples.is_birth)),
    )
