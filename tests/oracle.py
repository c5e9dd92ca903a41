"""nauty as the independent judge of isomorphism, and random inputs for it."""

import pynauty

from isalhg_ml import Hypergraph


def certificate(h):
    """Equal exactly for isomorphic hypergraphs, labels included and duplicate edges merged."""
    n = h.num_nodes
    edges = list(dict.fromkeys(zip(h.edges, h.edge_labels or [None] * h.num_edges, strict=True)))
    colours = {}
    for node, label in enumerate(h.node_labels or [None] * n):
        colours.setdefault(("node", repr(label)), set()).add(node)
    for index, (_, label) in enumerate(edges):
        colours.setdefault(("edge", repr(label)), set()).add(n + index)
    names = sorted(colours)
    levi = pynauty.Graph(
        n + len(edges),
        adjacency_dict={n + index: list(edge) for index, (edge, _) in enumerate(edges)},
        vertex_coloring=[colours[name] for name in names],
    )
    return tuple((name, len(colours[name])) for name in names), pynauty.certificate(levi)


def shuffled(h, rng):
    """A copy with its nodes renamed and its edges reordered."""
    image = rng.sample(range(h.num_nodes), h.num_nodes)
    order = rng.sample(range(h.num_edges), h.num_edges)
    edges, node_labels, edge_labels = h.edges, h.node_labels, h.edge_labels
    return Hypergraph(
        [[image[v] for v in edges[e]] for e in order],
        num_nodes=h.num_nodes,
        node_labels=node_labels and dict(zip(image, node_labels, strict=True)),
        edge_labels=edge_labels and [edge_labels[e] for e in order],
    )


def random_hypergraph(rng, max_nodes=8, max_edges=10, max_arity=4, labels=None):
    """May be disconnected and have isolated nodes or one-node edges, but no duplicate edges."""
    n = rng.randint(1, max_nodes)
    edges = {}
    for _ in range(rng.randint(0, max_edges)):
        members = tuple(sorted(rng.sample(range(n), rng.randint(1, min(n, max_arity)))))
        edges[members, rng.choice(labels) if labels else None] = None
    return Hypergraph(
        [members for members, _ in edges],
        num_nodes=n,
        node_labels=labels and [rng.choice(labels) for _ in range(n)],
        edge_labels=labels and [label for _, label in edges],
    )
