"""Symmetric and large hypergraphs, as edge lists, for the tests and the benchmarks."""

import itertools

import networkx as nx

Edges = list[list[int]]


def path(nodes: int) -> Edges:
    return [[v, v + 1] for v in range(nodes - 1)]


def cycle(nodes: int) -> Edges:
    return [[v, (v + 1) % nodes] for v in range(nodes)]


def star(edges: int, arity: int = 3) -> Edges:
    step = arity - 1
    return [[0, *range(1 + step * e, 1 + step * (e + 1))] for e in range(edges)]


def balanced_hypertree(nodes: int) -> Edges:
    """Each inner node has two edges, each with two children."""
    return [[e // 2, 2 * e + 1, 2 * e + 2] for e in range(nodes // 2)]


def union(*parts: Edges) -> Edges:
    edges, offset = [], 0
    for part in parts:
        edges += [[v + offset for v in edge] for edge in part]
        offset += 1 + max(map(max, part))
    return edges


def regular_graph(degree: int, nodes: int, seed: int) -> Edges:
    return [list(edge) for edge in nx.random_regular_graph(degree, nodes, seed).edges]


def cfi(base: Edges, twisted: bool) -> Edges:
    """The Cai-Fürer-Immerman graph over a connected `base`. Refinement cannot see the twist."""
    ids, edges = {}, []
    for v in sorted(set().union(*base)):
        around = [e for e, edge in enumerate(base) if v in edge]
        for bits in itertools.product((0, 1), repeat=len(around)):
            if sum(bits) % 2 == 0:
                edges += [[(v, bits), (v, e, bit)] for e, bit in zip(around, bits, strict=True)]
    for e, (u, v) in enumerate(base):
        edges += [[(u, e, bit), (v, e, bit ^ (twisted and e == 0))] for bit in (0, 1)]
    return [[ids.setdefault(name, len(ids)) for name in edge] for edge in edges]


def hall_plane() -> Edges:
    """The translation plane of order 9 over the near-field, which no field coordinatises."""
    field = list(itertools.product(range(3), repeat=2))

    def times(x: tuple[int, int], y: tuple[int, int]) -> tuple[int, int]:
        return (x[0] * y[0] - x[1] * y[1]) % 3, (x[0] * y[1] + x[1] * y[0]) % 3

    squares = {times(x, x) for x in field}

    def point(x: tuple[int, int], slope: tuple[int, int], shift: tuple[int, int]) -> int:
        a, b = times(x if slope in squares else (x[0], -x[1]), slope)
        return 9 * field.index(x) + 3 * ((a + shift[0]) % 3) + (b + shift[1]) % 3

    sloped = [
        [81 + k, *(point(x, slope, shift) for x in field)]
        for k, slope in enumerate(field)
        for shift in field
    ]
    upright = [[90, *range(9 * x, 9 * x + 9)] for x in range(9)]
    return [*sloped, *upright, list(range(81, 91))]
