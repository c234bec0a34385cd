"""The couples that acts name, and whose parents they are.

Every couple has two *slots*. A slot is a mention, or a blank where the act names only the other
spouse; blanks are numbered after the mentions. Linkage joins slots into persons.
"""

from dataclasses import dataclass

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Floats, Ints, firsts, pack
from lignage.linkage.corpus import Corpus
from lignage.linkage.wives import married_names, own_surnames

# The least log odds, from the corpus's own use of a given name, that overrules the thesaurus.
THESAURUS_ODDS = 2.0


@dataclass(frozen=True, slots=True)
class Ties:
    husband: Ints
    """By couple, in order of act, as are `wife`, `kind` and `child`."""
    wife: Ints
    kind: Ints
    child: Ints
    """The first mention that has this couple as parents, or -1."""
    parents: Ints
    """By slot, as are the rest: the couple named as its parents, or -1."""
    couple: Ints
    """A couple that the slot is half of, or -1. A wedding comes before a former union."""
    act: Ints
    role: Ints
    sex: Ints
    former: Flags
    """Half of a union that had ended when its act was written."""
    married_name: Flags
    """A wife written under her husband's surname."""
    surname: Ints
    """The slot's own, as a name of the lexicon; -1 if its act does not give it."""


def tie(corpus: Corpus) -> Ties:
    mentions, acts = corpus.mentions, corpus.acts
    act, role, size = mentions.act, mentions.role, len(mentions.act)
    leading = firsts(pack(act, role))

    def first_in_act(wanted: int) -> Ints:
        found = np.full(len(acts.row), -1, np.int32)
        rows = np.flatnonzero(leading & (role == wanted))
        found[act[rows]] = rows
        return found

    sex = mentions.sex.copy()
    principal = {held: first_in_act(held) for held in roles.PARENTS_OF}
    found: list[tuple[Ints, Ints, int, Ints, tuple[int, int]]] = []
    for held, pair in roles.PARENTS_OF.items():
        father, mother = map(first_in_act, pair)
        named = (father >= 0) | (mother >= 0)
        found.append((father[named], mother[named], roles.AS_PARENTS, principal[held][named], pair))
    for held, spouse_role in roles.SPOUSE_OF.items():
        spouse = np.flatnonzero(role == spouse_role).astype(np.int32)
        spouse = spouse[principal[held][act[spouse]] >= 0]
        own = principal[held][act[spouse]]
        if held == roles.SUBJECT:
            # An act with several spouses takes the subject's sex from the first.
            male = _is_husband(corpus, own, spouse)[np.searchsorted(own, own)]
            sex[own] = np.where(male, roles.MALE, roles.FEMALE)
            sex[spouse] = np.where(male, roles.FEMALE, roles.MALE)
        male = sex[own] == roles.MALE
        kind = roles.AS_SPOUSES if held == roles.SUBJECT else roles.AS_FORMER
        halves = np.where(male, own, spouse), np.where(male, spouse, own)
        found.append((*halves, kind, np.full_like(own, -1), (0, 0)))
    groom, bride = principal[roles.GROOM], principal[roles.BRIDE]
    named = (groom >= 0) | (bride >= 0)
    childless = np.full(named.sum(), -1, np.int32)
    found.append(
        (groom[named], bride[named], roles.AT_WEDDING, childless, (roles.GROOM, roles.BRIDE))
    )

    counts = [len(part[0]) for part in found]
    ends = np.concatenate([np.stack(part[:2], axis=1) for part in found])
    couple_act = act[ends.max(axis=1)]
    order = np.argsort(couple_act, kind="stable")
    ends, couple_act = ends[order], couple_act[order]
    kinds = np.repeat(np.array([part[2] for part in found], np.int8), counts)[order]
    child = np.concatenate([part[3] for part in found])[order]
    blank_roles = np.repeat(np.array([part[4] for part in found], np.int8), counts, axis=0)[order]
    lacking, side = np.nonzero(ends < 0)
    ends[lacking, side] = size + np.arange(len(lacking))
    slots = size + len(lacking)

    couple = np.full(slots, -1, np.int32)
    for rows in (
        np.flatnonzero(kinds != roles.AT_WEDDING),
        np.flatnonzero(kinds == roles.AT_WEDDING),
    ):
        _keep_first(couple, ends[rows].ravel(), np.repeat(rows, 2))
    parents = np.full(slots, -1, np.int32)
    parents[child[child >= 0]] = np.flatnonzero(child >= 0)
    twins = np.flatnonzero((role == roles.SUBJECT) & ~leading & ~acts.fused[act])
    parents[twins] = parents[principal[roles.SUBJECT][act[twins]]]
    husband, wife = np.ascontiguousarray(ends.T)
    former = np.zeros(slots, bool)
    former[ends[kinds == roles.AS_FORMER]] = True
    married = married_names(corpus, husband, wife, kinds, slots)
    return Ties(
        husband,
        wife,
        kinds,
        child,
        parents,
        couple,
        act=np.concatenate([act, couple_act[lacking]]),
        role=np.concatenate([role, blank_roles[lacking, side]]),
        sex=np.concatenate([sex, (side + 1).astype(np.int8)]),
        former=former,
        married_name=married,
        surname=own_surnames(corpus, husband, wife, married),
    )


def _keep_first(target: Ints, slots: Ints, values: Ints) -> None:
    target[slots] = np.iinfo(np.int32).max
    np.minimum.at(target, slots, values.astype(np.int32))


def _is_husband(corpus: Corpus, subject: Ints, spouse: Ints) -> Flags:
    mentions = corpus.mentions
    sign = np.array([0, 1, -1])

    def maleness(rows: Ints) -> Floats:
        guessed = THESAURUS_ODDS * sign[mentions.likely_sex[rows]]
        stated = 100 * sign[mentions.sex[rows]]
        return np.asarray(corpus.given.maleness[mentions.given[rows]] + guessed + stated)

    return maleness(subject) >= maleness(spouse)
