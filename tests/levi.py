"""NetworkX on the incidence graph, as the independent judge of connectedness and cycles."""

import networkx as nx


def levi_graph(h):
    graph = nx.empty_graph(h.num_nodes)
    graph.add_edges_from((node, edge) for edge in h.edges for node in edge)
    return graph


def is_connected(h):
    return nx.is_connected(levi_graph(h))
