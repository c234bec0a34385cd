"""The dates that bound a life, and the rules that no person may break."""

from dataclasses import dataclass, fields

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Floats, Ints, greatest, least
from lignage.linkage.corpus import Corpus
from lignage.linkage.roles import among
from lignage.linkage.settings import DAY, Limits
from lignage.linkage.ties import Ties

# The usual age in each part, and its standard deviation, where the act gives none.
AT_FIRST_WEDDING = {roles.MALE: (27.0, 5.5), roles.FEMALE: (24.0, 5.0)}
AT_REMARRIAGE = (41.0, 11.0)
AT_CHILDBIRTH = {roles.MALE: (36.0, 8.0), roles.FEMALE: (31.0, 6.5)}
AT_DEATH_MARRIED = (60.0, 18.0)
AT_DEATH_SINGLE = (6.0, 14.0)
OTHERWISE = (40.0, 17.0)
# An estimate of birth whose deviation is under these is from days or months, or from years.
PRECISE, STATED = 0.3, 4.5


@dataclass(frozen=True, slots=True)
class Spans:
    """Times are in years. A bound that is not known is infinite."""

    sex: Ints
    births: Ints
    deaths: Ints
    born_after: Floats
    born_before: Floats
    alive: Floats
    """The last time at which the person must have been alive."""
    dead: Floats
    """The date of the death act."""
    late: Floats
    """The first time that the person is called dead, which may be a mistake or a divorce."""
    born: Floats
    """The best estimate, NaN if there is none, with its standard deviation and its weight."""
    deviation: Floats
    weight: Floats

    def take(self, rows: Ints) -> "Spans":
        return Spans(*(getattr(self, field.name)[rows] for field in fields(self)))

    def merged(self, rows: Ints, group: Ints, count: int) -> "Spans":
        own = self.take(rows)
        sex = np.zeros(count, np.int8)
        np.bitwise_or.at(sex, group, own.sex)
        weight = np.bincount(group, own.weight, count)
        born = np.bincount(group, np.nan_to_num(own.born).astype(float) * own.weight, count)
        return Spans(
            sex=sex,
            births=np.minimum(np.bincount(group, own.births, count), 2).astype(np.int8),
            deaths=np.minimum(np.bincount(group, own.deaths, count), 2).astype(np.int8),
            born_after=greatest(own.born_after, group, count),
            born_before=least(own.born_before, group, count),
            alive=greatest(own.alive, group, count),
            dead=least(own.dead, group, count),
            late=least(own.late, group, count),
            born=(born / np.where(weight > 0, weight, np.nan)).astype(np.float32),
            deviation=least(own.deviation, group, count),
            weight=weight.astype(np.float32),
        )

    def impossible(self) -> Flags:
        """Two sexes, births or deaths; no date of birth that fits; or an act after death."""
        broken: Flags = (self.sex == roles.MALE | roles.FEMALE) | (self.births > 1)
        broken |= (self.deaths > 1) | (self.born_after > self.born_before)
        return broken | (self.alive > self.dead)

    def clash(self, a: Ints, b: Ints) -> Flags:
        """Whether each pair would be `impossible` as one person."""
        broken: Flags = (self.sex[a] | self.sex[b]) == roles.MALE | roles.FEMALE
        broken |= (self.births[a] & self.births[b] | self.deaths[a] & self.deaths[b]) > 0
        for one, other in ((a, b), (b, a)):
            broken |= self.born_after[one] > self.born_before[other]
            broken |= self.alive[one] > self.dead[other]
        return broken

    def excused(self) -> "Spans":
        """Widened until possible: for persons that a user or a source has declared."""
        return Spans(
            sex=np.where(self.sex == roles.MALE | roles.FEMALE, 0, self.sex).astype(np.int8),
            births=np.minimum(self.births, 1),
            deaths=np.minimum(self.deaths, 1),
            born_after=np.minimum(self.born_after, self.born_before),
            born_before=np.maximum(self.born_after, self.born_before),
            alive=np.minimum(self.alive, self.dead),
            dead=self.dead,
            late=self.late,
            born=self.born,
            deviation=self.deviation,
            weight=self.weight,
        )


def spans_of(corpus: Corpus, ties: Ties, limits: Limits, slots: Ints) -> Spans:
    """What each slot says, alone, of its person's dates."""
    acts, act, role, sex = corpus.acts, ties.act[slots], ties.role[slots], ties.sex[slots]
    kind, when, slack = acts.type[act], acts.when[act], acts.slack[act]
    youngest, oldest, usual, deviation = _ages(corpus, ties, limits, slots)
    alive = np.full(len(slots), -np.inf, np.float32)

    parent = among(role, *(held for pair in roles.PARENTS_OF.values() for held in pair))
    child = ties.child[ties.couple[slots[parent]]]
    known = (child >= 0) & (ties.couple[slots[parent]] >= 0)
    below = np.array([[0.0], [limits.oldest], [OTHERWISE[0] / 2], [OTHERWISE[1]]], np.float32)
    below = below.repeat(len(child), axis=1)
    below[:, known] = _ages(corpus, ties, limits, child[known])
    father = sex[parent] == roles.MALE
    then, spread = np.where(father[:, None], *AT_CHILDBIRTH.values()).T
    youngest[parent] = below[0] + limits.youngest_parent
    oldest[parent] = below[1] + np.where(father, limits.oldest_father, limits.oldest_mother)
    usual[parent], deviation[parent] = below[2] + then, np.hypot(below[3], spread)
    alive[parent] = when[parent] - below[1] - father * limits.posthumous_days * DAY
    _heed_stated_age(corpus, limits, slots, parent, (youngest, oldest, usual, deviation))

    deceased = np.zeros(len(slots), bool)
    named = slots < len(corpus.mentions.act)
    deceased[named] = corpus.mentions.deceased[slots[named]]
    births = (role == roles.SUBJECT) & (kind == roles.BIRTH)
    deaths = (role == roles.SUBJECT) & (kind == roles.DEATH)
    present = births | deaths | among(role, roles.GROOM, roles.BRIDE)
    present |= roles.is_bystander(role) & ~deceased
    alive[present] = (when - np.where(births, oldest, 0))[present]
    called_dead = (deceased & ~present) | among(role, roles.GROOM_FORMER, roles.BRIDE_FORMER)
    deviation = np.hypot(deviation, 0.6 * slack)
    dated = ~np.isnan(when)

    def bound(times: Floats, holds: Flags, unknown: float) -> Floats:
        return np.where(holds & dated, times, unknown).astype(np.float32)

    return Spans(
        sex=sex,
        births=births.astype(np.int8),
        deaths=deaths.astype(np.int8),
        born_after=bound(when - slack - oldest, dated, -np.inf),
        born_before=bound(when + slack - youngest, dated, np.inf),
        alive=bound(alive - slack, dated, -np.inf),
        dead=bound(acts.recorded[act] + slack, deaths, np.inf),
        late=bound(acts.recorded[act] + slack, called_dead, np.inf),
        born=(when - usual).astype(np.float32),
        deviation=bound(deviation, dated, np.inf),
        # A steep weight, since a dozen guesses from roles are worth less than one stated age.
        weight=bound(deviation**-12, dated, 0),
    )


_Ages = tuple[Floats, Floats, Floats, Floats]
"""At the time of the act: the least age, the greatest, the likeliest, and its deviation."""


def _ages(corpus: Corpus, ties: Ties, limits: Limits, slots: Ints) -> _Ages:
    """The ages of all but parents, which follow from their child's."""
    act, role, sex = ties.act[slots], ties.role[slots], ties.sex[slots]
    kind, subject = corpus.acts.type[act], role == roles.SUBJECT
    wedded = among(role, roles.GROOM, roles.BRIDE)
    married = ties.couple[slots] >= 0
    again = ties.former[slots]
    born, dead = subject & (kind == roles.BIRTH), subject & (kind == roles.DEATH)
    spouse, widest = limits.youngest_spouse, limits.oldest
    delay = limits.baptism_days * DAY
    cases = (
        (roles.is_bystander(role), limits.youngest_witness, widest, *OTHERWISE),
        (born & corpus.acts.event_dated[act], 0, 0, 0, DAY),
        (born, 0, delay, DAY, 4 * DAY),
        (dead & married, spouse, widest, *AT_DEATH_MARRIED),
        (dead & (ties.parents[slots] >= 0), 0, widest, *AT_DEATH_SINGLE),
        (dead, 0, widest, OTHERWISE[0], 2 * OTHERWISE[1]),
        (wedded & again, spouse, limits.oldest_spouse, *AT_REMARRIAGE),
        *(
            (wedded & (sex == s), spouse, limits.oldest_spouse, *AT_FIRST_WEDDING[s])
            for s in (1, 2)
        ),
        # A spouse who is named may have been dead for decades.
        (again, spouse, 1.5 * widest, *AT_REMARRIAGE),
        (role == roles.SPOUSE, spouse, 1.5 * widest, *AT_DEATH_MARRIED),
    )
    table = np.array([*(case[1:] for case in cases), (0, 1.5 * widest, *OTHERWISE)], np.float32)
    chosen = np.select([case[0] for case in cases], range(len(cases)), len(cases))
    youngest, oldest, usual, deviation = table.T[:, chosen]
    ages = (youngest, oldest, usual, deviation)
    own = ~(born & corpus.acts.event_dated[act]) & ((role < roles.FATHER) | (role >= roles.SPOUSE))
    _heed_stated_age(corpus, limits, slots, own, ages)
    _heed_late_baptism(corpus, limits, slots, born & own, ages)
    return ages


def _stated_ages(corpus: Corpus, slots: Ints, chosen: Flags) -> tuple[Ints, Floats]:
    rows = np.flatnonzero(chosen & (slots < len(corpus.mentions.act)))
    age = corpus.mentions.age[slots[rows]]
    return rows[~np.isnan(age)], age[~np.isnan(age)]


def _heed_stated_age(
    corpus: Corpus, limits: Limits, slots: Ints, chosen: Flags, ages: _Ages
) -> None:
    """Narrow the ages, except where the stated one is itself out of the question."""
    youngest, oldest, usual, deviation = ages
    rows, age = _stated_ages(corpus, slots, chosen)
    sound = (age + 1 >= youngest[rows]) & (age <= oldest[rows]) & (oldest[rows] > 1)
    rows, age = rows[sound], age[sound]
    error = limits.age_error_years + limits.age_error_share * age
    whole = age == np.floor(age)
    youngest[rows] = np.maximum(youngest[rows], age - error)
    oldest[rows] = np.minimum(oldest[rows], age + 1 + error)
    usual[rows] = age + np.where(whole, np.where(age > 0, 0.4, 0.1), 0)
    vague = np.where(age > 0, 0.4 + age / 30, 0.29)
    deviation[rows] = np.where(whole, vague, np.minimum(0.008 + 0.05 * age, vague))


def _heed_late_baptism(
    corpus: Corpus, limits: Limits, slots: Ints, baptised: Flags, ages: _Ages
) -> None:
    youngest, oldest, usual, deviation = ages
    rows, age = _stated_ages(corpus, slots, baptised)
    rows, age = rows[age > 0], age[age > 0]
    error = limits.baptism_days * DAY + limits.age_error_share * age + (age >= 1)
    youngest[rows], oldest[rows] = np.maximum(age - error, 0), age + error
    usual[rows], deviation[rows] = age, error / 4
