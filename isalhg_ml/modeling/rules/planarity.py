"""Whether an incidence graph is planar."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

MOST_CYCLES_SURELY_PLANAR = 3
"""K3,3 has four independent cycles, and K5 has six."""


def is_planar(num_nodes: int, edges: Iterable[Sequence[int]]) -> bool:
    import rustworkx

    links: list[tuple[int, int]] = []
    hub = num_nodes
    for members in edges:
        # An edge of two needs no vertex of its own, and an edge of one cannot matter.
        if len(members) == 2:
            links.append((members[0], members[1]))
        elif len(members) > 2:
            links += [(node, hub) for node in members]
            hub += 1
    graph: rustworkx.PyGraph[None, None] = rustworkx.PyGraph(multigraph=False)
    graph.extend_from_edge_list(links)
    return rustworkx.is_planar(graph)
