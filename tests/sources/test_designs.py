import itertools
import math
from collections import Counter

import networkx as nx
import pytest
from oracle import certificate

from isalhg_ml import Hypergraph, generate


def design(name):
    return next(generate(f"design:{name}"))


def covers_each_pair_once(h):
    pairs = Counter(pair for edge in h.edges for pair in itertools.combinations(edge, 2))
    return len(pairs) == pairs.total() == math.comb(h.num_nodes, 2)


@pytest.mark.parametrize("q", [2, 3, 4, 5, 7, 8, 9, 11, 16, 27])
def test_projective_planes(q):
    plane = design(f"plane,q={q}")
    assert plane.num_nodes == plane.num_edges == q * q + q + 1
    assert set(map(len, plane.edges)) == {q + 1}
    assert covers_each_pair_once(plane)


@pytest.mark.parametrize("name", ["sts", "cyclic-sts"])
def test_steiner_triple_systems(name):
    for n in range(3, 64):
        if n % 6 not in (1, 3) or (name, n) == ("cyclic-sts", 9):
            continue
        for h in generate(f"design:{name},n={n},count=2"):
            assert (h.num_nodes, set(map(len, h.edges))) == (n, {3})
            assert covers_each_pair_once(h)
            if name == "cyclic-sts":
                assert {tuple(sorted((v + 1) % n for v in e)) for e in h.edges} == set(h.edges)


def test_hill_climbing_finds_both_systems_on_13_points():
    assert len({certificate(h) for h in generate("design:sts,n=13,count=100")}) == 2


def test_the_papers_designs():
    assert certificate(design("fano")) == certificate(design("plane,q=2"))
    assert certificate(design("sts9")) == certificate(design("sts,n=9"))
    for name, last in (("c13-014", 4), ("c13-016", 6)):
        assert design(name) == Hypergraph([[i, (i + 1) % 13, (i + last) % 13] for i in range(13)])
    assert certificate(design("c13-014")) != certificate(design("c13-016"))
    # The incidence graph of GQ(2,2) is the Tutte-Coxeter graph.
    levi = nx.Graph((v, edge) for edge in design("gq22").edges for v in edge)
    assert nx.is_isomorphic(levi, nx.LCF_graph(30, [-13, -9, 7, -7, 9, 13], 5))


def test_complete_hypergraphs():
    assert design("complete,n=15").edges == tuple(itertools.combinations(range(15), 3))
    assert design("complete,n=6,r=5").num_edges == 6
