from itertools import pairwise

from lignage.demo.clerks import MISREAD, write_acts
from lignage.demo.population import YEAR, invent_population


def test_the_same_seed_gives_the_same_acts():
    first, second, other = (
        [act for act, _ in write_acts(invent_population(2, 5, seed=seed), MISREAD)]
        for seed in (1, 1, 2)
    )
    assert first == second != other


def test_lives_are_possible_and_hold_what_makes_linkage_hard():
    people = invent_population(3, 30)
    births = [event.person for event in people.events if event.type == "birth"]
    for child in births:
        assert 15 * YEAR < child.born - child.mother.born <= 44 * YEAR
        assert child.born <= min(child.mother.dies, child.father.dies + 280)
    siblings = [pair for one in people.persons for pair in pairwise(one.children)]
    assert all(b.born == a.born or b.born - a.born > 280 for a, b in siblings)
    assert any(a.born == b.born for a, b in siblings)
    assert any(a.usual == b.usual and a.dies < b.born for a, b in siblings)
    weddings = [event for event in people.events if event.type == "marriage"]
    assert any(any(event.former) for event in weddings)
    assert all(late.dies < event.day for event in weddings for late in event.former if late)
