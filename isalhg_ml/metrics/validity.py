"""Whether a hypergraph has the defining property of a family."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

import networkx as nx

from isalhg_ml.checks import one_of
from isalhg_ml.graph.components import component_of_nodes, distinct_edges
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.metrics.incidence import check_size, incidence_matrix
from isalhg_ml.metrics.spectrum import laplacian_eigenvalues

FamilyName = Literal["er", "sbm", "ego", "hypertree", "planar", "tree"]

_BLOCK_MODEL_GAP = 0.16
# networkx takes time quadratic in the greatest degree.
MAX_PLANAR_LINKS = 20_000


def is_connected(h: Hypergraph) -> bool:
    # The first test spares a list of the nodes when nearly all of very many are isolated.
    may_cover = h.num_nodes <= 1 + h.num_edges * h.max_arity
    return may_cover and len(set(component_of_nodes(h))) == 1


def _is_erdos_renyi(h: Hypergraph) -> bool:
    return all(2 <= len(members) <= 4 for members in h.edges) and is_connected(h)


def _is_block_model(h: Hypergraph) -> bool:
    return (
        all(len(members) == 3 for members in h.edges)
        and is_connected(h)
        and bool(laplacian_eigenvalues(incidence_matrix(h))[1] < _BLOCK_MODEL_GAP)
    )


def _is_ego(h: Hypergraph) -> bool:
    return bool(set(h.edges[0]).intersection(*h.edges))


def _is_hypertree(h: Hypergraph) -> bool:
    # A connected incidence graph has no cycle exactly when it has this few links.
    links = sum(len(members) - 1 for members, *_ in distinct_edges(h))
    return links == h.num_nodes - 1 and is_connected(h)


def _is_planar(h: Hypergraph) -> bool:
    if not is_connected(h):
        return False
    links: set[tuple[int, ...]] = set()
    for hub, (members, *_) in enumerate(distinct_edges(h), h.num_nodes):
        # A pair's own vertex would only subdivide a link, which does not change planarity.
        links.update([members] if len(members) == 2 else ((node, hub) for node in members))
    vertices = len({vertex for link in links for vertex in link})
    # At any size, a tree is planar, and Euler's formula rules out a dense graph.
    if not vertices <= len(links) <= 3 * vertices:
        return len(links) < vertices
    check_size(len(links), MAX_PLANAR_LINKS, "links", "the test of planarity")
    return bool(nx.is_planar(nx.Graph(list(links))))


def _is_tree(h: Hypergraph) -> bool:
    return all(len(members) == 2 for members in h.edges) and _is_hypertree(h)


FAMILIES: dict[FamilyName, Callable[[Hypergraph], bool]] = {
    "er": _is_erdos_renyi,
    "sbm": _is_block_model,
    "ego": _is_ego,
    "hypertree": _is_hypertree,
    "planar": _is_planar,
    "tree": _is_tree,
}


def is_valid(h: Hypergraph, family: FamilyName) -> bool:
    """Test whether a hypergraph has the defining property of a family.

    Edges with the same members and different labels or roles are different edges, so two opposite
    arrows are a cycle. No family asks for certain roles.

    Args:
        h: The hypergraph.
        family: "er" is connected, with edges of 2 to 4 nodes. "sbm" is 3-uniform and connected,
            with a second Laplacian eigenvalue below 0.16. "ego" has a node that is in every edge.
            "hypertree" is connected and Berge-acyclic. "planar" is connected, with a planar
            incidence graph. "tree" is a connected graph without cycles.

    Returns:
        Whether it passes. A hypergraph without edges passes no test.

    Raises:
        InputError: The family is unknown.
        LimitError: "sbm" needs the spectrum of over 5,000 nodes, or "planar" a drawing of over
            20,000 links.

    Example:
        >>> is_valid(Hypergraph([[0, 1, 2], [2, 3]]), "hypertree")
        True
        >>> is_valid(Hypergraph([[0, 1, 2], [1, 2, 3]]), "hypertree")
        False
    """
    passes = FAMILIES[one_of("family", family, FAMILIES)]
    return h.num_edges > 0 and passes(h)
