import itertools
import pickle
import random

import pytest
from levi import is_connected
from oracle import random_hypergraph

from isalhg_ml import Hypergraph, InputError, generate, read, sample_network
from isalhg_ml.sources import SourceOptions, open_chunks

SAMPLERS = ["ego", "walk", "snowball"]


def named_edges(h):
    labels = h.edge_labels or [None] * h.num_edges
    return [
        (frozenset(h.node_ids[v] for v in edge), label)
        for edge, label in zip(h.edges, labels, strict=True)
    ]


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("sampler", SAMPLERS)
def test_samples_are_connected_parts_within_bounds(sampler, induced):
    rng = random.Random(0)
    for _ in range(30):
        h = random_hypergraph(rng, 40, 120, 6, labels=["a", 2, None])
        bounds = {"max_nodes": rng.randint(3, 12), "max_edges": rng.randint(1, 15), "max_arity": 4}
        if not any(len(edge) <= 3 for edge in h.edges):
            continue
        for part in sample_network(h, sampler, samples=10, induced=induced, **bounds):
            edges = named_edges(part)
            assert is_connected(part)
            assert part.num_nodes <= bounds["max_nodes"] and part.max_arity <= 4
            assert 1 <= len(edges) == len(set(edges)) <= bounds["max_edges"]
            assert set(edges) <= set(named_edges(h))
            labels = h.node_labels or [None] * h.num_nodes
            assert list(part.node_labels or [None] * part.num_nodes) == [
                labels[v] for v in part.node_ids
            ]
            if induced and len(edges) < bounds["max_edges"]:
                assert set(edges) == {
                    edge
                    for edge in named_edges(h)
                    if len(edge[0]) <= 4 and edge[0] <= set(part.node_ids)
                }


def test_an_ego_sample_that_fits_is_all_the_edges_of_one_node():
    h = next(generate("er:n=40,c=1.5"))
    stars = {frozenset(e for e in named_edges(h) if v in e[0]) for v in range(40)}
    found = {frozenset(named_edges(part)) for part in sample_network(h, "ego", max_nodes=40)}
    assert found == stars


def test_a_snowball_stays_nearer_its_start_than_a_walk():
    side = range(30)
    lattice = [[(x, y), (x + dx, y + 1 - dx)] for x in side for y in side for dx in (0, 1)]

    def mean_width(sampler):
        parts = list(sample_network(lattice, sampler, samples=100, max_nodes=41, max_edges=500))
        assert {part.num_nodes for part in parts} == {41}
        sums = [[x + y for x, y in part.node_ids] for part in parts]
        return sum(max(values) - min(values) for values in sums) / 100

    assert mean_width("snowball") + 1 < mean_width("walk")


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_a_sample_depends_only_on_seed_and_index(sampler):
    h = next(generate("er:n=200,c=3"))
    bounds = {"max_nodes": 6, "max_edges": 2}
    options = SourceOptions(sampler=sampler, samples=4200, **bounds)
    first, second = (pickle.loads(pickle.dumps(chunk)) for chunk in open_chunks(h, options, 5))
    late = second.load().records
    records = first.load().records + late
    direct = sample_network(h, sampler, samples=4150, seed=5, **bounds)
    assert [named_edges(r.hypergraph) for r in records[:4150]] == list(map(named_edges, direct))
    assert len({record.source for record in records}) == 4200
    other = sample_network(h, sampler, samples=20, seed=6, **bounds)
    assert list(map(named_edges, other)) != [named_edges(r.hypergraph) for r in records[:20]]


def test_small_samples_are_redrawn():
    edges = [[2 * i, 2 * i + 1] for i in range(20)] + [[100, 101, 102], [102, 103]]
    parts = sample_network(edges, samples=20, min_nodes=4)
    assert {part.node_ids for part in parts} == {(100, 101, 102, 103)}
    with pytest.raises(InputError, match="lower min_nodes"):
        next(sample_network(edges, min_nodes=5))


def test_what_cannot_be_sampled_is_reported():
    networks = [Hypergraph([range(9)]), Hypergraph([[0, 1], [0, 1], range(9)])]
    options = SourceOptions(sampler="walk", samples=3, max_arity=5)
    refused, sampled = (chunk.load() for chunk in open_chunks(networks, options, 0))
    assert "no edge of at most 5 nodes" in refused.bad[0].reason
    assert [record.ignored for record in sampled.records] == [
        {"edges too large for a sample": 1, "repeated edges of a sampled network": 1},
        None,
        None,
    ]


def test_multiplicities_are_those_of_the_whole_network():
    options = SourceOptions(sampler="ego", samples=5, multiplicity=True)
    (chunk,) = open_chunks([[[0, 1]] * 3], options, 0)
    assert {record.hypergraph.edge_labels for record in chunk.load().records} == {(3,)}


def test_a_real_network(data_dir):
    (h,) = read(data_dir / "large" / "email-Eu.txt")
    edges = set(named_edges(h))
    for sampler, induced in itertools.product(SAMPLERS, [False, True]):
        parts = list(sample_network(h, sampler, samples=30, min_nodes=8, induced=induced))
        assert all(is_connected(part) and set(named_edges(part)) <= edges for part in parts)
        assert all(8 <= part.num_nodes <= 32 and part.num_edges <= 64 for part in parts)
