"""The order of `grow`: against the naive reading of its rules, and what it is for."""

import itertools
import random

import naive_grow
import networkx as nx
import numpy as np
import pytest
from oracle import random_hypergraph
from scipy.spatial import Delaunay

import isalhg_ml as ih


def triangulation(seed, nodes=40):
    return Delaunay(np.random.default_rng(seed).random((nodes, 2))).simplices.tolist()


def pairs_of(edges):
    return {pair for edge in edges for pair in itertools.combinations(sorted(edge), 2)}


def written(edges, seed):
    """The edges in the string's order, on nodes numbered by birth."""
    return ih.decode(ih.encode(edges, scheme="grow", seed=seed)).edges


@pytest.mark.parametrize("seed", [None, 3])
def test_each_new_node_is_the_naive_choice(seed):
    inputs = [shape(triangulation(k, 25)) for k in range(6) for shape in (list, pairs_of)]
    inputs += [nx.connected_watts_strogatz_graph(16, 4, 0.3, seed=k).edges for k in range(10)]
    inputs += [nx.random_labeled_tree(15, seed=k).edges for k in range(3)]
    for given in inputs:
        edges, placed = written(given, seed), {0: 0}
        graph = nx.Graph(pairs_of(edges))
        for at, edge in enumerate(edges):
            if edge[-1] not in placed:
                assert edge in naive_grow.next_edges(edges, graph, placed, edges[at:])
                placed |= {node: node for node in edge}


@pytest.mark.parametrize("seed", [None, 4])
def test_complete_edges_come_before_new_nodes_and_the_start_is_busy(seed):
    rng = random.Random(0)
    for _ in range(200):
        h = random_hypergraph(rng, 12, 20, 6)
        if h.num_edges == 0 or "." in ih.encode(h).split():
            continue
        edges, newest = written(h, seed), 0
        for at, edge in enumerate(edges):
            if edge[-1] > newest:
                assert all(later[-1] > newest for later in edges[at:])
                newest = edge[-1]
        degrees = np.bincount([node for edge in edges for node in edge])
        assert degrees[0] >= (degrees.max() if seed is None else degrees.mean())


def test_a_triangulation_grows_as_a_disc():
    """Each new node joins a path, and nearly always walls in no node that is still to come."""
    walled_in = 0
    for seed in range(30):
        graph = nx.Graph(written(pairs_of(triangulation(seed)), seed))
        for node in range(2, len(graph)):
            earlier = graph.subgraph(v for v in graph[node] if v < node)
            assert len(earlier) > 1 and nx.is_connected(earlier)
            walled_in += len(earlier) == graph.degree[node] == 3 == earlier.number_of_edges()
    assert walled_in <= 2


def test_hubs_and_paths_have_short_strings():
    n = 3000
    for edges in [[0, v] for v in range(1, n)], [[v, v + 1] for v in range(n)]:
        assert len(ih.encode(edges, scheme="grow").split()) < 3 * n
