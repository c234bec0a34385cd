"""The array algorithms under linkage, against plain references."""

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lignage.linkage.arrays import components, stable_order
from lignage.linkage.blocking import gather, neighbours
from lignage.linkage.choosing import choose
from lignage.linkage.partition import own_ancestors

EDGES = st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), min_size=1, max_size=40)


@given(EDGES)
def test_components_are_those_of_networkx(edges):
    nodes, heads = components(*np.array(edges).T)
    expected = {n: min(part) for part in nx.connected_components(nx.Graph(edges)) for n in part}
    assert dict(zip(nodes.tolist(), heads.tolist(), strict=True)) == expected


@given(EDGES)
def test_own_ancestors_are_found_exactly_when_there_is_a_loop(edges):
    found = set(own_ancestors(*np.array(edges).T, 31).tolist())
    looped = {node for loop in nx.simple_cycles(nx.DiGraph(edges)) for node in loop}
    assert looped <= found
    assert bool(found) == bool(looped)


@given(st.integers(0, 2**32), st.integers(1, 62))
def test_the_fast_sort_is_numpys_stable_one(seed, bits):
    keys = np.random.default_rng(seed).integers(-5, 2**bits, 1500)
    assert np.array_equal(stable_order(keys), np.argsort(keys, kind="stable"))


def test_a_name_that_everyone_bears_gives_pairs_in_proportion_and_not_squared():
    nodes = np.arange(50_000)
    a, b = gather(neighbours(nodes, [np.zeros_like(nodes)], 1800 + nodes / 500, reach=40, most=8))
    assert len(a) == 8 * len(nodes) - 36
    assert (b - a).max() == 8


def probabilities(bits):
    """For births 0 and 1 against deaths 2 and 3, of which each can have only one."""
    a, b, bits = np.array([0, 0, 1, 1]), np.array([2, 3, 2, 3]), np.array(bits, np.float32)
    choices = choose(a, b, bits, np.ones(4, int), lambda x, y: x != y)
    odds = 2 ** (bits[choices.pair] + choices.rival_bits)
    return dict(zip(choices.pair.tolist(), odds / (1 + odds), strict=True))


def test_a_sibship_is_assigned_jointly():
    # Alone, each best pair has a close rival; together, one assignment is 32 times likelier.
    found = probabilities([8, 6, 5, 8])
    assert found.keys() == {0, 3}
    assert all(0.9 < chance < 32 / 33 for chance in found.values())


def test_equal_assignments_are_even():
    assert all(0.45 < chance <= 0.5 for chance in probabilities([8, 8, 8, 8]).values())
