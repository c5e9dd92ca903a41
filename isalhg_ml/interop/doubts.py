"""Collections that are read as edges, but may well be something else."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from isalhg_ml.errors import InputError, short_repr

AS_INDEX = "Hypergraph.from_hyperedge_index(array) for nodes over edges"
_COLUMN_PAIRS = ({"source", "target"}, {"src", "dst"}, {"node", "edge"})
# Shorter rows repeat a value by chance.
_LONG = 5


def refuse_edge_index(rows: Sequence[Any]) -> None:
    """Two rows that list each pair in both orders are a graph, as PyTorch Geometric stores it."""
    if not _are_two_rows(rows):
        return
    first, second = rows
    arcs = set(zip(first, second, strict=True))
    if 2 < len(set(first)) < len(first) and first != second and arcs == {a[::-1] for a in arcs}:
        raise InputError(
            "these two rows list each pair in both orders, as a graph's edge_index does; pass "
            f"{{'edge_index': array}} for that graph, or {AS_INDEX}"
        )


def refuse_columns(edges: dict[Any, Any]) -> None:
    if any(pair <= edges.keys() for pair in _COLUMN_PAIRS) and len(edges) <= 3:
        raise InputError(
            f"the keys {short_repr(list(edges))} name columns, not edges; pass "
            "pandas.DataFrame(columns), or Hypergraph(edges) if each is an edge"
        )


def doubts_of_rows(rows: Sequence[Any]) -> list[str]:
    """A caution for a matrix or an index, in nested lists."""
    if len(rows) < 2 or type(rows[0]) is not list or len(rows[0]) < 3:
        return []
    # Almost all edges end here, which keeps this check cheap.
    if len(set(rows[0])) == len(rows[0]) and len(set(rows[-1])) == len(rows[-1]):
        return []
    if not all(type(row) is list and len(row) == len(rows[0]) for row in rows):
        return []
    if all(value in (0, 1) for row in rows for value in row):
        return [
            "rows of only 0 and 1 are read as edges of these two nodes; for an incidence matrix, "
            "pass scipy.sparse.csr_array(rows)"
        ]
    if _are_two_rows(rows) and len(rows[0]) >= _LONG:
        return [
            "two equally long rows that repeat values are read as two edges; if they are an index, "
            "put them under the key 'edge_index' or 'hyperedge_index'"
        ]
    return []


def doubts_of_index(nodes: Sequence[int], edges: Sequence[int]) -> list[str]:
    """A graph's arcs never pair an index with itself, and their heads need not count up."""
    if len(nodes) < 2 * _LONG or any(map(int.__eq__, nodes, edges)):
        return []
    has_gaps = len(set(edges)) <= max(edges) - min(edges)
    if min(edges) > max(nodes) or not (has_gaps or abs(max(nodes) - max(edges)) <= 1):
        return []
    return [
        "the array is read as a hyperedge_index, but it looks like a graph's arcs; pass "
        f"{{'edge_index': array}} for that graph, or {AS_INDEX}"
    ]


def doubts_of_ids(ids: Sequence[Hashable]) -> list[str]:
    if isinstance(ids, range):
        return []
    fraction = next((n for n in ids if isinstance(n, float) and not n.is_integer()), None)
    if fraction is not None and not all(isinstance(n, float) and n % 1 for n in ids):
        return [f"{fraction} is read as a node; if it is a weight, pass only each edge's members"]
    if len(ids) > 2 and ids[0] == -1 and all(type(n) is int and n >= -1 for n in ids):
        return ["-1 is read as a node; if it pads the shorter edges, remove it"]
    return []


def _are_two_rows(rows: Sequence[Any]) -> bool:
    if len(rows) != 2 or type(rows[0]) is not list or type(rows[1]) is not list:
        return False
    return len(rows[0]) == len(rows[1]) > 2 and all(type(v) is int for v in rows[0] + rows[1])
