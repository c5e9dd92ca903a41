"""The rule by which `scheme="auto"` picks an edge order that suits the data."""

from __future__ import annotations

import math
import random
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import TypedDict

from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.language.codec import Scheme

GROW_THRESHOLD = 0.5
MAX_INPUTS = 200

# For each input. The work is counted in nodes visited.
_MAX_PAIRS = 500
_MAX_WORK = 200_000


class SchemeChoice(TypedDict):
    scheme: Scheme
    surface_share: float
    """The mean over the measured inputs, or 0 if there are none."""
    threshold: float
    inputs: int
    """How many were measured. One in which no two nodes share an edge is not."""


def choose_scheme(hs: Sequence[Hypergraph]) -> SchemeChoice:
    """`grow` for what looks like triangulated surfaces, and `sweep` for all else."""
    count = min(len(hs), MAX_INPUTS)
    spread = (hs[i * len(hs) // count] for i in range(count))
    shares = [share for share in map(surface_share, spread) if share is not None]
    # Rounded first, so that the recorded figure is the one that decides.
    mean = round(math.fsum(shares) / len(shares), 3) if shares else 0.0
    return {
        "scheme": "grow" if mean >= GROW_THRESHOLD else "sweep",
        "surface_share": mean,
        "threshold": GROW_THRESHOLD,
        "inputs": len(shares),
    }


def surface_share(h: Hypergraph) -> float | None:
    """Among the pairs of nodes that share an edge, the share with exactly two common neighbours.

    None if there is no such pair. For a large hypergraph it is an estimate from some of its pairs.
    """
    edges = h.edges
    edges_of: list[set[int]] = [set() for _ in range(h.num_nodes)]
    for edge, members in enumerate(edges):
        for node in members:
            edges_of[node].add(edge)
    reach: dict[int, set[int]] = {}
    work, on_surface, total = 0, 0.0, 0.0
    for a, b in _shuffled_pairs(edges):
        for node in {a, b} - reach.keys():
            around = [edges[edge] for edge in edges_of[node]]
            reach[node] = set().union(*around)
            work += sum(map(len, around))
        # A pair comes up once for each edge that holds it.
        weight = 1 / len(edges_of[a] & edges_of[b])
        total += weight
        if len((reach[a] & reach[b]) - {a, b}) == 2:
            on_surface += weight
        work += min(len(reach[a]), len(reach[b])) + min(len(edges_of[a]), len(edges_of[b]))
        if work > _MAX_WORK:
            break
    return on_surface / total if total else None


def _shuffled_pairs(edges: Sequence[Sequence[int]]) -> Iterator[tuple[int, int]]:
    """A fixed sample of the pairs within each edge, drawn without listing them all."""
    starts = [0, *accumulate(math.comb(len(members), 2) for members in edges)]
    for place in random.Random(0).sample(range(starts[-1]), min(starts[-1], _MAX_PAIRS)):
        edge = bisect_right(starts, place) - 1
        rank = place - starts[edge]
        second = (1 + math.isqrt(1 + 8 * rank)) // 2
        yield edges[edge][rank - math.comb(second, 2)], edges[edge][second]
