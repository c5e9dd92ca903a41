import pickle
import random
from collections import Counter

import pytest
from oracle import certificate, random_with_roles, shuffled

from isalhg_ml import Hypergraph, sample_network
from isalhg_ml.sources import SourceOptions, open_chunks

FORWARD, BACKWARD = ([0], [1]), ([1], [0])


def named_edges(h):
    roles = h.roles or [[()] * len(edge) for edge in h.edges]
    return [
        frozenset(zip((h.node_ids[node] for node in edge), own, strict=True))
        for edge, own in zip(h.edges, roles, strict=True)
    ]


def load(hs, **options):
    """Through a pickle, as the workers of a build get their chunks."""
    chunks = open_chunks(hs, SourceOptions(**options), 0)
    batches = [pickle.loads(pickle.dumps(chunk)).load() for chunk in chunks]
    return [record.hypergraph for batch in batches for record in batch.records]


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("sampler", ["ego", "walk", "snowball"])
def test_samples_have_the_networks_edges_with_their_roles(sampler, induced):
    rng = random.Random(0)
    for h in filter(lambda h: h.num_edges, [random_with_roles(rng) for _ in range(40)]):
        whole = set(named_edges(h))
        parts = load([h], sampler=sampler, samples=4, max_nodes=4, induced=induced)
        assert parts == list(sample_network(h, sampler, samples=4, max_nodes=4, induced=induced))
        for part in parts:
            inside = {edge for edge in whole if set(dict(edge)) <= set(part.node_ids)}
            edges = Counter(named_edges(part))
            assert set(edges.values()) == {1}
            assert set(edges) == inside if induced else set(edges) <= inside


@pytest.mark.parametrize("sampler", ["ego", "walk", "snowball"])
def test_a_sampler_merges_only_edges_with_equal_roles(sampler):
    h = Hypergraph.directed([FORWARD, BACKWARD, FORWARD])
    assert list(sample_network(h, sampler, samples=1)) == [Hypergraph.directed([FORWARD, BACKWARD])]


def test_multiplicity_and_the_edge_bound_tell_directions_apart():
    h = Hypergraph.directed([FORWARD, BACKWARD, FORWARD])
    counted = Hypergraph.directed([FORWARD, BACKWARD], edge_labels=[2, 1])
    assert load([h], multiplicity=True) == [counted]
    assert (load([h], max_edges=1), load([h], max_edges=2)) == ([], [h])


def test_the_largest_component_keeps_roles_and_counts_by_them():
    h = Hypergraph.directed([FORWARD, FORWARD, FORWARD, ([2], [3]), ([3], [2])])
    assert load([h], largest_component=True) == [Hypergraph.directed([FORWARD, BACKWARD])]


def test_a_tie_between_components_is_broken_by_roles():
    rng = random.Random(0)
    parts = [([0, 1], [2]), ([3], [4, 5])]
    copies = [shuffled(Hypergraph.directed(parts), rng) for _ in range(12)]
    (kept,) = set(map(certificate, load(copies, largest_component=True)))
    assert kept in [certificate(Hypergraph.directed([part])) for part in parts]
