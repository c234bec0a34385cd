"""Couples as acts name them, and families: the couples that have the same two persons."""

from dataclasses import dataclass

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Floats, Ints, greatest, groups, least, pack, spread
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
    _birth_days: Ints
    """Each family with each day of a birth and a last bit for `birth_dated`, packed and sorted."""
    _births_from: Ints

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
    return np.rint(times.astype(float) / DAY).astype(np.int64)


def families_of(ties: Ties, couples: Couples, person: Ints) -> Families:
    husband, wife = person[ties.husband], person[ties.wife]
    first, group = groups(pack(husband, wife))
    leads = np.zeros(len(group), bool)
    leads[first] = True
    family = (np.cumsum(leads, dtype=np.int32) - 1)[first][group]
    first = np.flatnonzero(leads).astype(np.int32)
    count = len(first)

    def extreme(chosen: Flags, latest: bool = False) -> Floats:
        rows = np.flatnonzero(chosen)
        found = (greatest if latest else least)(couples.event[rows], family[rows], count)
        return np.where(np.isfinite(found), found, np.float32("nan"))

    weight = couples.deviation**-2
    weight *= weight
    start = np.bincount(
        family, weight * np.where(weight > 0, couples.start, 0).astype(float), count
    )
    weights = np.bincount(family, weight, count)
    with_child = ~np.isnan(couples.event) & ~couples.is_wedding
    births = np.flatnonzero(couples.is_birth)
    birth_days = days(couples.event[births]) << 1 | couples.birth_dated[births]
    wedding = extreme(couples.is_wedding)
    first_birth, last_birth = extreme(with_child), extreme(with_child, latest=True)
    return Families(
        of_couple=family,
        couple=first,
        husband=husband[first],
        wife=wife[first],
        size=np.bincount(family, minlength=count).astype(np.int32),
        start=(start / np.where(weights > 0, weights, np.nan)).astype(np.float32),
        deviation=least(couples.deviation, family, count),
        wedding=wedding,
        first_birth=first_birth,
        last_birth=last_birth,
        begun=np.fmin(wedding, first_birth),
        lasted=np.fmax(wedding, last_birth),
        _birth_days=np.sort(pack(family[births], birth_days)),
        _births_from=np.append(0, np.cumsum(np.bincount(family[births], minlength=count))),
    )
