"""Inputs for the tests of the rules, and naive judges that share no code with the referee."""

from collections import Counter
from itertools import combinations

import networkx as nx

import isalhg_ml as ih
from isalhg_ml.modeling.rules import Call, Rules

VALENCES = {"C": 4, "N": 3, "N+": 4, "O": 2, "O-": 1, "F": 1}
MOLECULES = Rules(
    arities=[2],
    num_nodes=(6, 9),
    connected=True,
    node_labels=list(VALENCES),
    edge_labels=[1, 2, 3],
    max_degree=VALENCES,
    weighted=True,
    max_edges_per_pair=1,
)


def random_hypergraph(rng):
    num_nodes = rng.randint(1, 10)
    sizes = [min(k, num_nodes) for k in rng.sample(range(1, 6), rng.randint(1, 2))]
    weights = rng.choice([[None], [1, 2, 3], [None, "x"]])
    edges = {
        (frozenset(rng.sample(range(num_nodes), rng.choice(sizes))), rng.choice(weights)): None
        for _ in range(rng.randint(0, 9))
    }
    return ih.Hypergraph(
        [members for members, _ in edges],
        num_nodes=num_nodes,
        node_labels=rng.choices(rng.choice([[None], ["a", "b", None]]), k=num_nodes),
        edge_labels=[label for _, label in edges],
    )


def roles_of(h):
    return h.roles or [((),) * len(members) for members in h.edges]


def bag(roles):
    return frozenset(Counter(roles).items())


def broken_rules(h, rules):
    node_labels = h.node_labels or [None] * h.num_nodes
    edge_labels = h.edge_labels or [None] * h.num_edges
    levi = nx.Graph((node, -1 - at) for at, members in enumerate(h.edges) for node in members)
    levi.add_nodes_from(range(h.num_nodes))
    degrees = Counter()
    for members, label in zip(h.edges, edge_labels, strict=True):
        degrees.update(dict.fromkeys(members, label if rules.weighted else 1))
    pairs = Counter(pair for members in h.edges for pair in combinations(members, 2))
    least, most = rules.num_nodes
    patterns = rules.role_patterns and map(bag, rules.role_patterns)

    def within(values, allowed):
        return allowed is None or set(values) <= set(allowed)

    kept = {
        "duplicates": len(set(zip(h.edges, edge_labels, roles_of(h), strict=True))) == h.num_edges,
        "arities": within(map(len, h.edges), rules.arities),
        "num_nodes": least <= h.num_nodes <= (most or h.num_nodes),
        "connected": not rules.connected or nx.is_connected(levi),
        "node_labels": within(node_labels, rules.node_labels),
        "edge_labels": within(edge_labels, rules.edge_labels),
        "max_degree": all(d <= rules.max_degree.get(node_labels[v], d) for v, d in degrees.items()),
        "max_edges_per_pair": all(n <= (rules.max_edges_per_pair or n) for n in pairs.values()),
        "acyclic": not rules.acyclic or nx.is_forest(levi),
        "planar": not rules.planar or nx.is_planar(levi),
        "role_patterns": within(map(bag, roles_of(h)), patterns),
    }
    return [name for name, is_kept in kept.items() if not is_kept]


def calls_of(text):
    """What a plainly spelled string asks of a referee. Labels are integers or plain words."""
    ring, pointers, num_nodes = [0], {}, 1
    for word in text.split():
        if word.startswith("r="):
            roles = (int(part) if part.isdigit() else part for part in word[2:].split(",") if part)
            yield Call("give_roles", (tuple(roles),))
        elif word[1:2] == "=":
            label = int(word[2:]) if word[2:].isdigit() else word[2:] or None
            yield Call("label_node" if word[0] == "n" else "label_edge", (label,))
        elif word == ".":
            ring, pointers, num_nodes = [num_nodes], {}, num_nodes + 1
            yield Call("start_component")
        elif word[0] in "PN":
            at = ring.index(pointers.get(int(word[1:]), ring[0])) + (1 if word[0] == "P" else -1)
            pointers[int(word[1:])] = ring[at % len(ring)]
        elif word != "W":
            count, new = map(int, f"{word[1:]},0".split(",")[:2])
            placed = [pointers.get(pointer, ring[0]) for pointer in range(1, count + 1)]
            after = ring.index(placed[0]) + 1
            ring[after:after] = range(num_nodes, num_nodes + new)
            num_nodes += new
            yield Call("add_edge", (placed, new))
    yield Call("end")
