"""How much goes into one chunk."""

from __future__ import annotations

from collections.abc import Iterator

CHUNK_RECORDS = 4096
CHUNK_SIZE = 1_000_000
"""Nodes and incidences."""


def size(num_nodes: int, num_edges: int, max_arity: int) -> int:
    """One wide edge overstates the incidences, so the estimate is capped at a usual arity."""
    return num_nodes + num_edges * min(max_arity, 10)


def spans(count: int, size: float) -> Iterator[tuple[int, int]]:
    """Cut `count` hypergraphs of about `size` nodes and incidences each into chunks."""
    step = max(1, min(CHUNK_RECORDS, int(CHUNK_SIZE / size)))
    return ((start, min(start + step, count)) for start in range(0, count, step))
