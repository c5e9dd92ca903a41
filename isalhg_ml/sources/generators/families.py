"""The random families, drawn a chunk at a time. Defaults follow HYGENE (arXiv:2408.16457)."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from isalhg_ml.errors import InputError
from isalhg_ml.graph.hypergraph import Hypergraph, hypergraphs_from_arrays
from isalhg_ml.graph.limits import MAX_NODES
from isalhg_ml.sources import randomness
from isalhg_ml.sources.generators.edges import (
    Edges,
    are_connected,
    independent_edges,
    to_hypergraphs,
)
from isalhg_ml.sources.generators.spec import MAX_SIZE, Family, Spec, checked_size
from isalhg_ml.sources.randomness import Ints, Keys, below, branch, grid, uniform

# With at most MAX_NODES nodes, the number of possible edges then fits in a float.
_MAX_ARITY = 40
# Growing the edges of a hypertree takes time quadratic in its nodes.
_MAX_TREE_NODES = 20_000
# Settings are refused when this many trial draws give no connected sample.
_TRIALS = 1000
# The size of the arrays in one step. They then stay in the processor's cache.
_STEP_SIZE = 120_000

_DrawEdges = Callable[[Keys, int], list[Edges]]
_DrawGraphs = Callable[[Keys, int], Sequence[Hypergraph | None]]


def erdos_renyi(spec: Spec) -> Family:
    nodes = spec.span("n", None, 1, MAX_NODES)
    densities = _densities(spec)

    def probability(n: int, arity: int) -> float:
        kind, value = densities[arity]
        if arity > n:
            raise InputError(f"an edge of {arity} nodes does not fit in n={n}")
        p = value if kind == "p" else value * n / math.comb(n, arity)
        if p > 1:
            most = math.comb(n, arity) / n
            raise InputError(f"n={n} has room for c={most:g} edges of {arity} nodes at most")
        return p

    def size(n: int) -> float:
        return n + sum(arity * probability(n, arity) * math.comb(n, arity) for arity in densities)

    def draw(keys: Keys, n: int) -> list[Edges]:
        return [independent_edges(branch(keys, r), n, r, probability(n, r)) for r in densities]

    return _from_edges(spec, nodes, draw, size)


def _densities(spec: Spec) -> dict[int, tuple[str, float]]:
    """For each arity, "p" and a probability or "c" and the expected edges per node."""
    densities = {}
    for key in [key for key in spec.unread if re.fullmatch("[pc]([1-9][0-9]?)?", key)]:
        arity = int(key[1:]) if key[1:] else spec.integer("r", 3, 1, _MAX_ARITY)
        if arity in densities:
            raise InputError(f"edges of {arity} nodes are given two densities")
        if arity > _MAX_ARITY:
            raise InputError(f"{key}: random edges have at most {_MAX_ARITY} nodes")
        densities[arity] = key[0], spec.number(key, None, 1 if key[0] == "p" else MAX_SIZE)
    if not densities:
        raise InputError("give c= (edges per node), p= (probability), or p2=, p3=, ... by arity")
    return dict(sorted(densities.items()))


def block_model(spec: Spec) -> Family:
    arity = spec.integer("r", 3, 2, _MAX_ARITY)
    nodes = spec.span("n", "32", arity, MAX_NODES)
    blocks = spec.integer("blocks", 2, 1, nodes[0])
    inside, across = spec.number("p", 0.05, 1), spec.number("q", 0.001, 1)

    def size(n: int) -> float:
        return n + arity * math.comb(n, arity) * (inside / math.pow(blocks, arity - 1) + across)

    def draw(keys: Keys, n: int) -> list[Edges]:
        block = below(grid(branch(keys, 0), n), blocks)
        mixed = independent_edges(branch(keys, 1), n, arity, across)
        of_member = block[mixed.sample[:, None], mixed.members]
        parts = [mixed.where((of_member != of_member[:, :1]).any(axis=1))]
        # Each block of each sample is an Erdős-Rényi hypergraph; those of one size go together.
        cell = (block + blocks * np.arange(len(keys))[:, None]).ravel()
        sizes = np.bincount(cell, minlength=len(keys) * blocks)
        starts, node_at = np.cumsum(sizes) - sizes, np.argsort(cell, kind="stable") % n
        cell_keys = grid(branch(keys, 2), blocks).ravel()
        for block_size in np.unique(sizes).tolist():
            cells = np.flatnonzero(sizes == block_size)
            checked_size(arity * math.comb(block_size, arity) * inside)
            owner, members = independent_edges(cell_keys[cells], block_size, arity, inside)
            parts.append(
                Edges(cells[owner] // blocks, node_at[members + starts[cells[owner], None]])
            )
        sample, members = (np.concatenate(column) for column in zip(*parts, strict=True))
        order = np.argsort(sample, kind="stable")
        return [Edges(sample[order], members[order])]

    return _from_edges(spec, nodes, draw, size)


def ego(spec: Spec) -> Family:
    arities = spec.span("r", "2-5", 2, _MAX_ARITY)
    nodes = spec.span("n", "150-200", arities[-1], MAX_NODES)
    edges = spec.integer("edges", 3000, 1, MAX_SIZE)

    def draw(keys: Keys, n: int) -> list[Hypergraph]:
        # The ego is node 0. An edge holds it with probability arity / n, so one ticket settles
        # both that and the arity, and the other edges need no members.
        edge_keys = grid(keys, edges).ravel()
        ticket = below(edge_keys, n * len(arities))
        kept = np.flatnonzero(ticket < sum(arities))
        kept_arity = arities[0] + np.searchsorted(np.cumsum(arities), ticket[kept], side="right")
        present = np.zeros((len(keys), n), bool)
        present[:, 0] = True
        parts = []
        for arity in arities:
            chosen = kept[kept_arity == arity]
            members = np.zeros((len(chosen), arity), np.int64)
            members[:, 1:] = 1 + randomness.subsets(edge_keys[chosen], n - 1, arity - 1)
            present[chosen[:, None] // edges, members] = True
            parts.append(Edges(chosen // edges, members).distinct())
        number = np.cumsum(present, axis=1) - 1
        parts = [Edges(sample, number[sample[:, None], members]) for sample, members in parts]
        return to_hypergraphs(parts, number[:, -1] + 1)

    # The edges that are not kept cost little, so they count for a fraction.
    size = nodes[-1] + edges * (0.25 + arities[-1] ** 2 / nodes[0])
    return _by_node_count(nodes, draw, checked_size(size))


def hypertree(spec: Spec) -> Family:
    nodes = spec.span("n", "32", 2, _MAX_TREE_NODES)
    p = spec.number("p", 0.1, 1)
    max_arity = spec.integer("r", 5, 2, _MAX_TREE_NODES)

    def draw(keys: Keys, n: int) -> list[Hypergraph]:
        # Aldous's construction of a uniform tree. Link i joins node i + 1 to parent[i].
        parent = np.minimum(below(grid(branch(keys, 0), n - 1), n), np.arange(n - 1))
        group = _group_links(branch(keys, 1), parent, p, max_arity)
        rows = np.arange(len(keys))[:, None]
        name = randomness.permutations(branch(keys, 2), n)
        edge = rows * n + group
        codes = np.sort(np.concatenate([edge * n + name[:, 1:], edge * n + name[rows, parent]], 1))
        codes = codes[np.diff(codes, prepend=-1) != 0]
        sizes = np.bincount(codes // n, minlength=len(keys) * n).reshape(-1, n)
        return hypergraphs_from_arrays(
            np.full(len(keys), n), np.count_nonzero(sizes, axis=1), sizes[sizes > 0], codes % n
        )

    return _by_node_count(nodes, draw, 3 * nodes[-1])


def _group_links(keys: Keys, parent: Ints, p: float, max_arity: int) -> Ints:
    """For each link of each tree, the step whose edge absorbs it."""
    count, links = parent.shape
    order = randomness.permutations(branch(keys, 0), links)
    step_keys = grid(branch(keys, 1), links)
    group = np.full((count, links), -1)
    for step in range(links):
        trees = np.flatnonzero(group[np.arange(count), order[:, step]] < 0)
        link = order[trees, step]
        group[trees, link] = step
        for arity in range(2, max_arity):
            trees = trees[uniform(branch(step_keys[trees, step], 2 * arity)) < p]
            if not len(trees):
                break
            groups, parents = group[trees], parent[trees]
            row, link = np.nonzero(groups == step)
            member = np.zeros((len(trees), links + 1), bool)
            member[row, link + 1] = member[row, parents[row, link]] = True
            adjacent = (groups < 0) & (member[:, 1:] | np.take_along_axis(member, parents, 1))
            choices = np.count_nonzero(adjacent, axis=1)
            pick = below(branch(step_keys[trees, step], 2 * arity + 1), choices)
            place = (np.cumsum(choices) - choices + pick)[choices > 0]
            trees = trees[choices > 0]
            group[trees, np.flatnonzero(adjacent)[place] % links] = step
    return group


def _from_edges(spec: Spec, nodes: range, draw: _DrawEdges, size: Callable[[int], float]) -> Family:
    """A family of independent edges, redrawn until connected unless the spec says otherwise."""
    connected = spec.flag("connected", True)
    spec.finish()
    largest = checked_size(max(size(nodes[0]), size(nodes[-1])))

    @functools.cache
    def check_connects(n: int) -> None:
        # The trials have their own keys, so that the verdict does not depend on the seed.
        most = max(3, min(_TRIALS, int(MAX_SIZE / 4 / size(n))))
        done = 0
        while done < most:
            count = max(1, min(done + 4, most - done, int(_STEP_SIZE / size(n))))
            keys = randomness.sample_keys("trial", 0, done, done + count)
            if are_connected(draw(keys, n), count, n).any():
                return
            done += count
        raise InputError(
            f"none of {done:,} trial draws with n={n} was connected; "
            "raise the density, or add connected=false"
        )

    def draw_graphs(keys: Keys, n: int) -> Sequence[Hypergraph | None]:
        parts = draw(keys, n)
        if not connected:
            return to_hypergraphs(parts, np.full(len(keys), n))
        check_connects(n)
        good = are_connected(parts, len(keys), n)
        if not good.any():
            return [None] * len(keys)
        graphs = to_hypergraphs(parts, np.full(len(keys), n))
        return [graph if keep else None for graph, keep in zip(graphs, good.tolist(), strict=True)]

    if connected:
        check_connects(nodes[0])
        check_connects(nodes[-1])
    return _by_node_count(nodes, draw_graphs, largest)


def _by_node_count(nodes: range, draw: _DrawGraphs, size: float) -> Family:
    """Give each sample a node count from `nodes`, and draw those with equal counts together.

    Where `draw` gives None, the sample is drawn again with its next key.
    """
    step = max(1, int(_STEP_SIZE / size))

    def draw_all(keys: Keys) -> list[Hypergraph]:
        counts = nodes[0] + below(branch(keys, 0), len(nodes))
        graphs: list[Any] = [None] * len(keys)
        for n in np.unique(counts).tolist():
            waiting, attempt = np.flatnonzero(counts == n).tolist(), 1
            while waiting:
                attempt_keys = branch(keys[waiting], attempt)
                drawn = [
                    graph
                    for start in range(0, len(waiting), step)
                    for graph in draw(attempt_keys[start : start + step], n)
                ]
                for place, graph in zip(waiting, drawn, strict=True):
                    graphs[place] = graph
                waiting, attempt = [i for i in waiting if graphs[i] is None], attempt + 1
        return graphs

    return Family(draw_all, size)
