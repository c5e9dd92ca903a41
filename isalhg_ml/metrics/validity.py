"""Whether a hypergraph has the defining property of a family."""

from __future__ import annotations

from collections.abc import Callable

from isalhg_ml.errors import InputError
from isalhg_ml.hypergraph import Hypergraph
from isalhg_ml.metrics.spectrum import laplacian_eigenvalues
from isalhg_ml.sources.structure import component_of_nodes, distinct_edges

_BLOCK_MODEL_GAP = 0.16


def is_connected(h: Hypergraph) -> bool:
    return len(set(component_of_nodes(h))) == 1


def _is_erdos_renyi(h: Hypergraph) -> bool:
    return all(2 <= len(members) <= 4 for members in h.edges) and is_connected(h)


def _is_block_model(h: Hypergraph) -> bool:
    return (
        all(len(members) == 3 for members in h.edges)
        and is_connected(h)
        and bool(laplacian_eigenvalues(h)[1] < _BLOCK_MODEL_GAP)
    )


def _is_ego(h: Hypergraph) -> bool:
    return bool(set(h.edges[0]).intersection(*h.edges))


def _is_hypertree(h: Hypergraph) -> bool:
    # A connected incidence graph has no cycle exactly when it has this few links.
    links = sum(len(members) - 1 for members, _ in distinct_edges(h))
    return links == h.num_nodes - 1 and is_connected(h)


FAMILIES: dict[str, Callable[[Hypergraph], bool]] = {
    "er": _is_erdos_renyi,
    "sbm": _is_block_model,
    "ego": _is_ego,
    "hypertree": _is_hypertree,
}


def is_valid(h: Hypergraph, family: str) -> bool:
    """Whether `h` passes the test of `family`. A hypergraph without edges passes none.

    >>> is_valid(Hypergraph([[0, 1, 2], [2, 3]]), "hypertree")
    True
    >>> is_valid(Hypergraph([[0, 1, 2], [1, 2, 3]]), "hypertree")
    False
    """
    if family not in FAMILIES:
        raise InputError(f"unknown family {family!r}; choose from {', '.join(FAMILIES)}")
    return h.num_edges > 0 and FAMILIES[family](h)
