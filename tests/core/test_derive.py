"""A derived hypergraph keeps all that it is not asked to change."""

import random

import pytest
from oracle import random_hypergraph

import isalhg_ml as ih
from isalhg_ml.graph.hypergraph import derive


def test_a_part_is_what_the_constructor_makes_of_the_same_choice():
    rng = random.Random(0)
    for _ in range(300):
        h = random_hypergraph(rng, labels=rng.choice([None, [None, "a", 2, "2"]]))
        h = derive(h, node_ids=[f"v{node}" for node in range(h.num_nodes)], target=7)
        edges = rng.sample(range(h.num_edges), rng.randint(0, h.num_edges))
        nodes = sorted({0}.union(*(h.edges[edge] for edge in edges)))
        wanted = ih.Hypergraph(
            [[nodes.index(node) for node in h.edges[edge]] for edge in edges],
            num_nodes=len(nodes),
            node_labels=h.node_labels and [h.node_labels[node] for node in nodes],
            edge_labels=h.edge_labels and [h.edge_labels[edge] for edge in edges],
        )
        part = derive(h, nodes=nodes, edges=edges)
        assert (part, ih.encode(part)) == (wanted, ih.encode(wanted))
        assert (part.node_ids, part.target) == (tuple(f"v{node}" for node in nodes), 7)


@pytest.mark.parametrize(
    ("nodes", "edges"), [([1, 0], []), ([0, 0], []), ([3], []), ([-1], []), ([0], [0]), ([], [2])]
)
def test_a_part_that_is_none_is_refused(nodes, edges):
    with pytest.raises(ih.InputError, match="no part"):
        derive(ih.Hypergraph([[0, 1], [1, 2]], node_labels="abc"), nodes=nodes, edges=edges)
