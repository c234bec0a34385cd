"""What still looks wrong once the persons are made. A check's id never changes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lignage.linkage import roles
from lignage.linkage.arrays import Flags, Floats, Ints, firsts, greatest, least, pack, stable_order
from lignage.linkage.partition import Partition, own_ancestors
from lignage.linkage.settings import DAY
from lignage.linkage.spans import Spans, spans_of
from lignage.linkage.tree import Tree


@dataclass(frozen=True)
class Facts:
    partition: Partition
    tree: Tree

    def limit(self, name: str) -> float:
        return self.partition.settings.warnings[name]

    def date(self, act: Ints) -> Floats:
        return np.append(self.partition.corpus.acts.when, np.float32("nan"))[act]

    def of(self, values: Floats, person: Ints) -> Floats:
        return np.append(values, np.float32("nan"))[person]

    @cached_property
    def born(self) -> Floats:
        return self.date(self.tree.birth)

    @cached_property
    def wedded(self) -> Floats:
        return self.date(self.tree.wedding)

    @cached_property
    def imposed(self) -> tuple[Ints, Spans]:
        """Only persons who were joined without regard to the rules can break them."""
        partition, person = self.partition, self.tree.person
        slots = np.flatnonzero(np.isin(person, person[partition.imposed]) & (person >= 0))
        persons, group = np.unique(person[slots], return_inverse=True)
        spans = spans_of(partition.corpus, partition.ties, partition.settings.limits, slots)
        return persons, spans.merged(np.arange(len(slots)), group, len(persons))


@dataclass(frozen=True, slots=True)
class Findings:
    """Cases where `wrong` holds. The other columns are as long, or absent."""

    wrong: Flags
    person: Ints | None = None
    """By default, each row is a person."""
    other: Ints | None = None
    act: Ints | None = None
    value: Floats | None = None


Check = Callable[[Facts], Findings]
CHECKS: dict[str, str] = {}
"""Each check's id and what it finds. The limits are the [warnings] of the settings."""
_checks: dict[str, Check] = {}


def check(check_id: str, description: str) -> Callable[[Check], Check]:
    def register(function: Check) -> Check:
        CHECKS[check_id], _checks[check_id] = description, function
        return function

    return register


def findings(partition: Partition, tree: Tree) -> Iterator[tuple[str, Findings]]:
    facts = Facts(partition, tree)
    return ((check_id, function(facts)) for check_id, function in _checks.items())


@check("born-twice", "The person has two birth acts")
def _born_twice(facts: Facts) -> Findings:
    persons, spans = facts.imposed
    return Findings(spans.births > 1, persons)


@check("buried-twice", "The person has two death acts")
def _buried_twice(facts: Facts) -> Findings:
    persons, spans = facts.imposed
    return Findings(spans.deaths > 1, persons)


@check("two-sexes", "The person is a man in one act and a woman in another")
def _two_sexes(facts: Facts) -> Findings:
    persons, spans = facts.imposed
    return Findings(spans.sex == roles.MALE | roles.FEMALE, persons)


@check("act-after-death", "The person marries, has a child or is present after their death")
def _act_after_death(facts: Facts) -> Findings:
    persons, spans = facts.imposed
    return Findings(spans.alive > spans.dead, persons, value=spans.alive - spans.dead)


@check("impossible-ages", "No date of birth fits all the person's acts")
def _impossible_ages(facts: Facts) -> Findings:
    persons, spans = facts.imposed
    return Findings(spans.born_after > spans.born_before, persons)


@check("own-ancestor", "The person is their own ancestor, or lies between two who are")
def _own_ancestor(facts: Facts) -> Findings:
    partition = facts.partition
    looped = own_ancestors(*partition.descent(), len(partition.person))
    return Findings(np.isin(facts.tree.head, looped))


@check("two-sets-of-parents", "The person's acts name parents who are not linked to each other")
def _two_sets_of_parents(facts: Facts) -> Findings:
    tree, ties = facts.tree, facts.partition.ties
    slots = np.flatnonzero(ties.parents >= 0)
    child, family = tree.person[slots], tree.of_couple[ties.parents[slots]]
    father, mother = tree.husband[family], tree.wife[family]
    other = np.where((father != tree.father[child]) & (father >= 0), father, -1)
    other = np.where((mother != tree.mother[child]) & (other < 0), mother, other)
    return Findings(other >= 0, child, other, ties.act[slots])


@check("named-dead-too-soon", "The person is called dead, or a former spouse, and lives on")
def _named_dead(facts: Facts) -> Findings:
    spans, head = facts.partition.lives.spans, facts.tree.head
    return Findings(
        spans.late[head] < spans.alive[head], value=spans.alive[head] - spans.late[head]
    )


def _parent_age(facts: Facts, parent: Ints, role: str) -> Findings:
    age = facts.born - facts.of(facts.born, parent)
    wrong = (age < facts.limit(f"youngest_{role}")) | (age >= facts.limit(f"oldest_{role}") + 1)
    return Findings(wrong, other=parent, act=facts.tree.birth, value=age)


@check("mother-age", "The mother is very young or old at the person's birth")
def _mother_age(facts: Facts) -> Findings:
    return _parent_age(facts, facts.tree.mother, "mother")


@check("father-age", "The father is very young or old at the person's birth")
def _father_age(facts: Facts) -> Findings:
    return _parent_age(facts, facts.tree.father, "father")


@check("birth-interval", "The person is born too few days after a sibling who is no twin")
def _birth_interval(facts: Facts) -> Findings:
    tree, acts = facts.tree, facts.partition.corpus.acts
    children = np.flatnonzero((tree.mother >= 0) & ~np.isnan(facts.born))
    children = children[acts.slack[tree.birth[children]] == 0]
    children = children[stable_order(pack(tree.mother[children], tree.birth[children]))]
    gap = np.diff(facts.born[children], prepend=0) / DAY
    wrong = ~firsts(tree.mother[children]) & (gap < facts.limit("birth_gap_days"))
    wrong &= gap > facts.partition.settings.limits.twin_days + 0.5
    return Findings(wrong, children, np.roll(children, 1), tree.birth[children], np.rint(gap))


@check("childbearing-span", "The woman bears children over too many years")
def _childbearing_span(facts: Facts) -> Findings:
    rows = (facts.tree.mother >= 0) & ~np.isnan(facts.born)
    born, mother, count = facts.born[rows], facts.tree.mother[rows], len(rows)
    span = greatest(born, mother, count) - least(born, mother, count)
    return Findings(span > facts.limit("childbearing_years"), value=span)


@check("birth-before-marriage", "The person is born years before their parents' marriage")
def _birth_before_marriage(facts: Facts) -> Findings:
    early = facts.of(facts.wedded, facts.tree.family) - facts.born
    return Findings(early > facts.limit("premarital_years"), act=facts.tree.birth, value=early)


def _both_spouses(tree: Tree) -> tuple[Ints, Ints, Ints]:
    """Each family twice, with one spouse and then the other first."""
    one, other = (
        np.concatenate([tree.husband, tree.wife]),
        np.concatenate([tree.wife, tree.husband]),
    )
    return np.tile(np.arange(len(tree.wife)), 2), one, other


@check("marriage-age", "The person marries very young")
def _marriage_age(facts: Facts) -> Findings:
    family, one, other = _both_spouses(facts.tree)
    age = facts.wedded[family] - facts.of(facts.born, one)
    wrong = age < facts.limit("youngest_spouse")
    return Findings(wrong, one, other, facts.tree.wedding[family], age)


@check("spouses-age-gap", "The spouses are born very many years apart")
def _spouses_age_gap(facts: Facts) -> Findings:
    tree = facts.tree
    gap = np.abs(facts.of(facts.born, tree.husband) - facts.of(facts.born, tree.wife))
    return Findings(
        gap > facts.limit("spouses_gap_years"), tree.husband, tree.wife, tree.wedding, gap
    )


@check("bigamy", "The person marries again while the former spouse is alive")
def _bigamy(facts: Facts) -> Findings:
    tree = facts.tree
    family, one, other = _both_spouses(tree)
    rows = np.flatnonzero((one >= 0) & ~np.isnan(facts.wedded[family]))
    rows = rows[stable_order(pack(one[rows], tree.wedding[family[rows]]))]
    family, one, former = family[rows], one[rows], np.roll(other[rows], 1)
    alive = facts.of(facts.partition.lives.spans.alive[tree.head], former)
    wrong = ~firsts(one) & (alive > facts.wedded[family])
    return Findings(wrong, one, former, tree.wedding[family])


@check("close-kin-union", "The spouses share a parent, or one is the other's parent")
def _close_kin_union(facts: Facts) -> Findings:
    tree = facts.tree
    husband, wife = tree.husband, tree.wife
    wrong = (tree.father[wife] == husband) | (tree.mother[husband] == wife)
    for parent in (tree.father, tree.mother):
        wrong |= (parent[husband] == parent[wife]) & (parent[wife] >= 0)
    return Findings(wrong & (husband >= 0) & (wife >= 0), husband, wife, tree.wedding)


@check("lifespan", "The person dies very old")
def _lifespan(facts: Facts) -> Findings:
    age = facts.date(facts.tree.death) - facts.born
    return Findings(age > facts.limit("oldest"), act=facts.tree.death, value=age)


@check("stated-age", "An act gives an age far from that of the person's birth")
def _stated_age(facts: Facts) -> Findings:
    mentions = facts.partition.corpus.mentions
    slots = np.flatnonzero(~np.isnan(mentions.age))
    person, act = facts.tree.person[slots], mentions.act[slots]
    error = mentions.age[slots] - (facts.date(act) - facts.born[person])
    wrong = (np.abs(error) > facts.limit("age_error_years")) & (act != facts.tree.birth[person])
    return Findings(wrong, person, act=act, value=error)


@check("duplicate-act", "Another act says exactly the same")
def _duplicate_act(facts: Facts) -> Findings:
    corpus = facts.partition.corpus
    slots = np.flatnonzero(firsts(corpus.mentions.act))
    act = corpus.mentions.act[slots]
    return Findings(corpus.acts.copy[act], facts.tree.person[slots], act=act)
