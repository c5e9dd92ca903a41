"""The baseline of generation.py: a hypergraph as a breadth-first list of its edges' members."""

import random
from collections import deque

import isalhg_ml as ih

BOS, EOS = ih.Tokenizer.bos_id, ih.Tokenizer.eos_id
END_OF_EDGE, ISOLATED, FIRST_NODE = 3, 4, 5


def encode(h: ih.Hypergraph, rng: random.Random) -> list[int]:
    """Starts at a node of maximal degree, as `sweep` does, and breaks all ties at random."""
    edges_at: list[list[tuple[int, ...]]] = [[] for _ in range(h.num_nodes)]
    for edge in rng.sample(h.edges, h.num_edges):
        for node in edge:
            edges_at[node].append(edge)
    ids, number, written = [BOS], {}, set()
    for start in sorted(range(h.num_nodes), key=lambda v: (-len(edges_at[v]), rng.random())):
        if start in number:
            continue
        number[start] = FIRST_NODE + len(number)
        if not edges_at[start]:
            ids += [number[start], ISOLATED]
        queue = deque([start])
        while queue:
            for edge in edges_at[queue.popleft()]:
                if edge in written:
                    continue
                written.add(edge)
                for node in rng.sample(edge, len(edge)):
                    if node not in number:
                        number[node] = FIRST_NODE + len(number)
                        queue.append(node)
                ids += [*sorted(number[node] for node in edge), END_OF_EDGE]
    return [*ids, EOS]


def decode(ids: list[int]) -> ih.Hypergraph:
    """Forgiving: skipped numbers are no nodes, repeats count once, an open edge is dropped."""
    index: dict[int, int] = {}
    edges, members = set(), set()
    for token in ids[: ids.index(EOS)] if EOS in ids else ids:
        if token >= FIRST_NODE:
            members.add(token)
        elif token in (END_OF_EDGE, ISOLATED) and members:
            edge = tuple(sorted(index.setdefault(node, len(index)) for node in sorted(members)))
            if token == END_OF_EDGE:
                edges.add(edge)
            members = set()
    return ih.Hypergraph(sorted(edges), num_nodes=max(len(index), 1))
