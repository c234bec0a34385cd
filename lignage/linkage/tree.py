"""The persons and families that a partition amounts to, numbered from 0. None is -1."""

from dataclasses import dataclass

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Floats, Ints, greatest, groups, least, pack
from lignage.linkage.consensus import consensus, inherit
from lignage.linkage.partition import Partition


@dataclass(frozen=True, slots=True)
class Tree:
    person: Ints
    """By slot. A blank that no mention has filled has none."""
    head: Ints
    """By person, as are the fields down to `husband`: their first mention."""
    sex: Ints
    given: Ints
    """A name of the lexicon, as is `surname`."""
    surname: Ints
    birth: Ints
    """An act, as are `death` and `wedding`."""
    death: Ints
    family: Ints
    father: Ints
    mother: Ints
    mentions: Ints
    first_seen: Floats
    last_seen: Floats
    husband: Ints
    """By family, as are `wife` and `wedding`."""
    wife: Ints
    wedding: Ints
    of_couple: Ints
    """Each couple's family."""


def tree_of(partition: Partition) -> Tree:
    corpus, ties = partition.corpus, partition.ties
    mentions, acts = corpus.mentions, corpus.acts
    size = len(mentions.act)
    head = partition.persons()
    head = head[head < size]
    number = np.full(len(partition.person), -1, np.int32)
    number[head] = np.arange(len(head))
    person = number[partition.person]
    named, count = person[:size], len(head)

    husband, wife = person[ties.husband], person[ties.wife]
    first, of_couple = groups(pack(husband + 1, wife + 1))
    husband, wife = husband[first], wife[first]

    def earliest(chosen: Flags, act: Ints, group: Ints, groups_: int) -> Ints:
        found = least(act[chosen], group[chosen], groups_, len(acts.row))
        return np.where(found < len(acts.row), found, -1)

    # Of several sets of parents: the one with both named, then the one of the earliest act.
    children = np.flatnonzero(ties.parents >= 0)
    couple = ties.parents[children]
    whole = ((husband >= 0) & (wife >= 0))[of_couple[couple]].astype(np.int8)
    best = greatest(pack(whole, len(of_couple) - couple), person[children], count, 0) & 0xFFFFFFFF
    family = np.append(of_couple, -1)[len(of_couple) - best]
    father, mother = np.append(husband, -1)[family], np.append(wife, -1)[family]

    subject, kind = mentions.role == roles.SUBJECT, acts.type[mentions.act]
    never = np.zeros(size, bool)
    surname = consensus(
        corpus.surnames, corpus.surname_texts, mentions.surname, named, ties.married_name[:size]
    )
    usage = np.bincount(mentions.surname, minlength=len(corpus.surname_texts))
    seen = np.bincount(named, minlength=count).astype(np.int32)
    sex = partition.lives.spans.sex[head]
    lean = np.bincount(named, np.array([0, 1, -1])[mentions.likely_sex], count)
    when = acts.recorded[mentions.act]
    dated = ~np.isnan(when)
    wedded = (ties.kind == roles.AT_WEDDING) & (acts.type[ties.act[ties.wife]] == roles.MARRIAGE)
    return Tree(
        person=person,
        head=head,
        sex=np.select([sex > 0, lean > 0, lean < 0], [sex, roles.MALE, roles.FEMALE], 0),
        given=consensus(corpus.given, corpus.given_texts, mentions.given, named, never),
        surname=inherit(corpus.surname_texts, usage, surname, np.append(surname, -1)[father], seen),
        birth=earliest(subject & (kind == roles.BIRTH), mentions.act, named, count),
        death=earliest(subject & (kind == roles.DEATH), mentions.act, named, count),
        family=family,
        father=father,
        mother=mother,
        mentions=seen,
        first_seen=least(when[dated], named[dated], count),
        last_seen=greatest(when[dated], named[dated], count),
        husband=husband,
        wife=wife,
        wedding=earliest(wedded, ties.act[ties.wife], of_couple, len(first)),
        of_couple=of_couple,
    )
