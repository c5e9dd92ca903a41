"""The rules of `grow` for graphs and triangle meshes, as docs/language.md gives them.

It scans every waiting edge at every step, and leaves out the bounds that only hubs reach.
"""

import networkx as nx


def is_snug(edges, graph, placed, node):
    around = [v for v in graph[node] if v in placed]
    faces = [edge for edge in edges if len(edge) > 2 and set(edge) - set(placed) == {node}]
    if len(around) < 2:
        return False
    return len(faces) >= len(around) - 1 if faces else nx.is_connected(graph.subgraph(around))


def next_edges(edges, graph, placed, waiting):
    """The edges with new nodes that may come next. `placed` maps each node to its birth."""

    def rank(edge):
        births, new = [placed[v] for v in edge if v in placed], set(edge) - set(placed)
        if len(new) > 1 or not is_snug(edges, graph, placed, *new):
            return len(new), 1, -max(births)
        latest = max(placed[v] for v in graph[min(new)] if v in placed)
        return 1, 0, min(births), -latest

    ranks = {edge: rank(edge) for edge in waiting if any(v in placed for v in edge)}
    best = [edge for edge in ranks if ranks[edge] == min(ranks.values())]
    if len(best[0]) > 2:
        return best
    nodes = {
        last
        for edge in best
        for v in edge
        if v not in placed
        for last in _yielded(graph, placed, v)
    }
    return [
        edge
        for edge in ranks
        if nodes & set(edge) and (edge in best or not any(set(edge) & set(b) & nodes for b in best))
    ]


def _yielded(graph, placed, node):
    """The nodes that `node` may leave its turn to, or itself."""
    nested = [
        other
        for other in graph[node]
        if other not in placed
        and graph.degree[other] < graph.degree[node]
        and sum(v in placed for v in nx.common_neighbors(graph, node, other)) > 1
        and all(is_snug([], graph, placed, v) for v in (node, other))
    ]
    return {last for other in nested for last in _yielded(graph, placed, other)} or {node}
