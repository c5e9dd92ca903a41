"""nauty as the independent judge of isomorphism, and random inputs for it."""

import pynauty

from isalhg_ml import Hypergraph


def certificate(h):
    """Equal exactly for isomorphic hypergraphs, with labels and roles, and duplicate edges merged.

    Each role of each member is a vertex of that role's colour between the node and the edge.
    """
    n, none = h.num_nodes, [None] * h.num_edges
    edges = list(dict.fromkeys(zip(h.edges, h.edge_labels or none, h.roles or none, strict=True)))
    colours = {}
    for node, label in enumerate(h.node_labels or [None] * n):
        colours.setdefault(("node", repr(label)), set()).add(node)
    links = {n + index: [] for index in range(len(edges))}
    for index, (members, label, roles) in enumerate(edges, n):
        colours.setdefault(("edge", repr(label)), set()).add(index)
        for node, own in zip(members, roles or [()] * len(members), strict=True):
            if not own:
                links[index].append(node)
            for role in own:
                colours.setdefault(("role", repr(role)), set()).add(n + len(links))
                links[n + len(links)] = [node, index]
    names = sorted(colours)
    levi = pynauty.Graph(
        n + len(links),
        adjacency_dict=links,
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
        roles=h.roles and [h.roles[e] for e in order],
    )


def random_with_roles(rng, roles=("tail", "head", 0, None), max_nodes=6, labels=None):
    """Members repeat, some have no role, and edges often share members, but none is a duplicate."""
    n = rng.randint(1, max_nodes)
    rows = [rng.choices(range(n), k=rng.randint(1, 4)) for _ in range(rng.randint(0, 7))]
    rows += rng.choices(rows, k=2) if rows else []
    h = Hypergraph(
        rows,
        num_nodes=n,
        node_labels=labels and rng.choices(labels, k=n),
        edge_labels=labels and rng.choices(labels, k=len(rows)),
        roles=[rng.choices(roles, k=len(row)) for row in rows],
    )
    none = [None] * h.num_edges
    edges = dict.fromkeys(zip(h.edges, h.edge_labels or none, h.roles or none, strict=True))
    return Hypergraph(
        [members for members, _, _ in edges],
        num_nodes=n,
        node_labels=h.node_labels,
        edge_labels=[label for _, label, _ in edges],
        roles=h.roles and [own for _, _, own in edges],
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
