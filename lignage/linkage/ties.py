"""The couples that acts name, and whose parents they are.

Every couple has two *slots*. A slot is a mention, or a blank where the act names only the other
spouse; blanks are numbered after the mentions. Linkage joins slots into persons.
"""

from dataclasses import dataclass

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Ints, firsts, pack
from lignage.linkage.corpus import Corpus

# The least log odds, from the corpus's own use of a given name, that overrules the thesaurus.
THESAURUS_ODDS = 2.0
# The share of wives with their husband's surname, past what chance gives, that shows a custom.
MARRIED_NAME_SHARE = 0.15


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
    """A wife written under her husband's surname, which says nothing more of her."""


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
        ends = np.where(male, own, spouse), np.where(male, spouse, own)
        found.append((*ends, kind, np.full_like(own, -1), (0, 0)))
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
        married_name=_married_names(corpus, husband, wife, kinds, slots),
    )


def _keep_first(target: Ints, slots: Ints, values: Ints) -> None:
    target[slots] = np.iinfo(np.int32).max
    np.minimum.at(target, slots, values.astype(np.int32))


def _is_husband(corpus: Corpus, subject: Ints, spouse: Ints) -> Flags:
    mentions = corpus.mentions
    sign = np.array([0, 1, -1])

    def maleness(rows: Ints) -> Ints:
        lean = corpus.given.maleness[mentions.given[rows]]
        total: Ints = lean + THESAURUS_ODDS * sign[mentions.likely_sex[rows]]
        return total + 100 * sign[mentions.sex[rows]]

    return maleness(subject) >= maleness(spouse)


def _married_names(corpus: Corpus, husband: Ints, wife: Ints, kind: Ints, slots: int) -> Flags:
    """Which wives bear their husband's surname by custom, judged place by place.

    A bride has not yet taken it, so weddings show how often spouses share a surname by birth.
    """
    mentions = corpus.mentions
    married = np.zeros(slots, bool)
    whole = np.maximum(husband, wife) < len(mentions.act)
    husband, wife, kind = husband[whole], wife[whole], kind[whole]
    his, hers = (corpus.surnames.roots[mentions.surname[rows], 0] for rows in (husband, wife))
    judged = (his >= 0) & (hers >= 0)
    same = judged & (his == hers)
    wedding = kind == roles.AT_WEDDING
    by_birth = same[wedding].sum() / (judged[wedding].sum() + 10)
    place = corpus.acts.place[mentions.act[wife]] + 1
    later = judged & ~wedding
    shared, named = np.bincount(place, same & later), np.bincount(place, later)
    overall = shared.sum() / max(named.sum(), 1)
    excess = ((shared + 20 * overall) / (named + 20) - by_birth)[place]
    # Where a few families keep the custom, it still explains a shared surname that is rare.
    common = corpus.surnames.count[his[same]] / (len(mentions.act) + 1000)
    rare = np.zeros(len(same), bool)
    rare[same] = excess[same] > np.maximum(4 * common, 0.03)
    taken = same & ~wedding & (rare | (excess > MARRIED_NAME_SHARE))
    # Where nearly all do, a wife's surname that differs is a misreading of his, or a later one.
    taken |= later & (excess > 0.75) & (kind == roles.AS_PARENTS) & _alike(corpus, his, hers, later)
    married[wife[taken]] = True
    return married


def _alike(corpus: Corpus, his: Ints, hers: Ints, judged: Flags) -> Flags:
    alike = np.zeros(len(his), bool)
    rows = np.flatnonzero(judged)
    alike[rows] = corpus.surnames.likeness(his[rows], hers[rows]) >= 55
    return alike
