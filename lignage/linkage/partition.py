"""Which slots are one person. Every merge is tried here, on the whole persons it would make."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import (
    NO_ROWS,
    Flags,
    Ints,
    Pairs,
    components,
    find,
    firsts,
    greatest,
    groups,
    pack,
    stable_order,
    unordered,
)
from lignage.linkage.corpus import Corpus
from lignage.linkage.families import couples_of, days, families_of, too_close
from lignage.linkage.lives import lives_of
from lignage.linkage.settings import Settings
from lignage.linkage.spans import Spans
from lignage.linkage.ties import tie


@dataclass(frozen=True, slots=True)
class Trial:
    """Persons gathered in groups, each of which would become one."""

    members: Ints
    group: Ints
    heads: Ints
    spans: Spans


class Partition:
    def __init__(self, corpus: Corpus, settings: Settings) -> None:
        self.corpus, self.settings = corpus, settings
        self.ties = ties = tie(corpus)
        self.lives = lives_of(corpus, ties, settings.limits)
        self.couples = couples_of(corpus, ties, self.lives.spans)
        self.person = np.arange(len(ties.act), dtype=np.int32)
        """Each slot's person, who is named by their first slot."""
        self.families = families_of(ties, self.couples)
        self.changed = np.zeros(len(ties.act), bool)
        """By person: whether the last merge made them."""
        self.apart: Pairs = (NO_ROWS, NO_ROWS)
        """Pairs of slots that a user has declared different."""
        self.listed: Pairs = (NO_ROWS, NO_ROWS)
        """A slot of each individual that a source lists, and that source: it lists nobody twice."""
        self.imposed: Ints = NO_ROWS
        """Slots that were joined without regard to the rules."""
        # A father who declares or witnesses is named twice in his act. Nobody else is.
        self._once = ~roles.among(ties.role, roles.WITNESS, roles.DECLARANT)
        self.children = np.flatnonzero(ties.parents >= 0).astype(np.int32)
        """The slots whose parents are named."""

    @cached_property
    def named_after(self) -> Ints:
        """By person: the last husband whose surname she has borne, or -1."""
        ties, husband = self.ties, np.full(len(self.person), -1, np.int32)
        couples = np.flatnonzero(ties.married_name[ties.wife] & (ties.kind != roles.AT_WEDDING))[
            ::-1
        ]
        last = couples[groups(self.person[ties.wife[couples]])[0]]
        husband[self.person[ties.wife[last]]] = self.person[ties.husband[last]]
        return husband

    def persons(self) -> Ints:
        return np.flatnonzero(self.person == np.arange(len(self.person), dtype=np.int32))

    def is_newborn(self, slots: Ints) -> Flags:
        kind = self.corpus.acts.type[self.ties.act[slots]]
        newborn: Flags = (self.ties.role[slots] == roles.SUBJECT) & (kind == roles.BIRTH)
        return newborn

    def descent(self) -> Pairs:
        """Each child and parent, as persons, once for every act that says so."""
        child, couple = self.person[self.children], self.ties.parents[self.children]
        parents = (self.person[half[couple]] for half in (self.ties.husband, self.ties.wife))
        return np.tile(child, 2), np.concatenate(list(parents))

    def clash(self, a: Ints, b: Ints) -> Flags:
        """A quick test of pairs of persons, which `objections` completes."""
        broken = self.lives.spans.clash(a, b)
        if len(self.apart[0]):
            forbidden = np.sort(unordered(*(self.person[side] for side in self.apart)))
            broken |= find(forbidden, unordered(a, b)) >= 0
        if len(self.listed[0]):
            source = self._listing_source
            broken |= (source[a] == source[b]) & (source[a] >= 0)
        broken &= a != b
        return broken

    @cached_property
    def _listing_source(self) -> Ints:
        slots, source = self.listed
        return greatest(source, self.person[slots], len(self.person), -1)

    def trial(self, a: Ints, b: Ints) -> Trial:
        members, head = components(a, b)
        heads = members[members == head]
        group = np.searchsorted(heads, head).astype(np.int32)
        return Trial(members, group, heads, self.lives.spans.merged(members, group, len(heads)))

    def objections(self, trial: Trial) -> Flags:
        """By slot: whether its person is in a group that breaks a rule that no member broke."""
        ties, couples, limits = self.ties, self.couples, self.settings.limits
        joined = np.arange(len(self.person), dtype=np.int32)
        joined[trial.members] = trial.heads[trial.group]
        joined = joined[self.person]
        touched = np.zeros(len(joined), bool)
        touched[trial.heads] = True
        broken = np.zeros(len(joined), bool)
        broken[trial.heads] = trial.spans.impossible()
        touched = touched[joined]

        def adjacent(slots: Ints, value: Ints) -> tuple[Ints, Ints, Ints]:
            """Slots of two members that follow each other by value, and how far apart."""
            keep = touched[slots]
            slots, keys = slots[keep], pack(joined[slots[keep]], value[keep])
            order = stable_order(keys)
            slots, keys = slots[order], keys[order]
            fresh = ~firsts(keys >> 32) & firsts(self.person[slots])
            return np.roll(slots, 1)[fresh], slots[fresh], np.diff(keys, prepend=0)[fresh]

        slots = np.flatnonzero(touched & self._once)
        keys = np.sort(pack(ties.act[slots], joined[slots]), kind="stable")
        if len(twice := keys[~firsts(keys)] & 0xFFFFFFFF):
            slots = slots[np.isin(joined[slots], twice)]
            _, slots, gap = adjacent(slots, ties.act[slots])
            broken[joined[slots[gap == 0]]] = True
        _, slots, gap = adjacent(*self.listed)
        broken[joined[slots[gap == 0]]] = True

        births = np.flatnonzero(couples.is_birth)
        earlier, mothers, gap = adjacent(ties.wife[births], days(couples.event[births]))
        dated = self.corpus.acts.event_dated
        dated = dated[ties.act[earlier]] & dated[ties.act[mothers]]
        broken[joined[mothers[too_close(gap, dated, limits)]]] = True
        broken[self._wedded_twice(joined, touched)] = True
        first, second = self.apart
        met = (joined[first] == joined[second]) & (self.person[first] != self.person[second])
        broken[joined[first[met]]] = True
        child, parent = self.descent()
        broken[own_ancestors(joined[child], joined[parent], len(joined))] = True
        return broken[joined] & touched

    def _wedded_twice(self, joined: Ints, touched: Flags) -> Ints:
        ties, rows = self.ties, np.flatnonzero(self.couples.is_wedding)
        rows = rows[touched[ties.husband[rows]] | touched[ties.wife[rows]]]
        husband, wife = ties.husband[rows], ties.wife[rows]
        first, group = groups(pack(joined[husband], joined[wife]))
        before = pack(self.person[husband], self.person[wife])
        day, slack = days(self.couples.event[rows]), self.corpus.acts.slack[ties.act[wife]]
        earliest = first[group]
        allowed = self.settings.limits.wedding_days + days(slack + slack[earliest])
        again = (before != before[earliest]) & (day - day[earliest] > allowed)
        return np.concatenate([joined[husband[again]], joined[wife[again]]])

    def commit(self, trial: Trial) -> None:
        self.lives.join(trial.members, trial.group, trial.heads, trial.spans)
        joined = np.arange(len(self.person), dtype=np.int32)
        joined[trial.members] = trial.heads[trial.group]
        self.person = joined[self.person]
        self.families = self.families.joined(joined)
        self.changed[:] = False
        self.changed[trial.heads] = True
        for stale in ("named_after", "_listing_source"):
            self.__dict__.pop(stale, None)

    def impose(self, a: Ints, b: Ints) -> None:
        """Join slots whatever the rules say."""
        self.imposed = np.concatenate([self.imposed, a])
        trial = self.trial(self.person[a], self.person[b])
        self.commit(Trial(trial.members, trial.group, trial.heads, trial.spans.excused()))


def own_ancestors(child: Ints, parent: Ints, size: int) -> Ints:
    """Those in a loop of descent, or between two: what is left once every end is peeled off."""
    while len(child):
        has_parent, has_child = np.zeros((2, size), bool)
        has_parent[child] = has_child[parent] = True
        inner = has_child[child] & has_parent[parent]
        if inner.all():
            break
        child, parent = child[inner], parent[inner]
    return child
