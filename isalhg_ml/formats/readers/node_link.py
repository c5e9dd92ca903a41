"""NetworkX's node-link JSON, which D3 reads too."""

from __future__ import annotations

from typing import Any

from isalhg_ml.errors import InputError
from isalhg_ml.formats.locations import reported
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.interop.networks import from_networkx


def is_node_link(document: dict[str, Any]) -> bool:
    nodes = document.get("nodes")
    has_links = "links" in document or "edges" in document
    return has_links and isinstance(nodes, list) and bool(nodes) and isinstance(nodes[0], dict)


def parse_node_link(document: dict[str, Any], options: ReadOptions) -> Parsed:
    import networkx

    if options.ordered:
        raise InputError("--ordered does not apply to node-link JSON, which says if it is directed")
    links = document["links" if "links" in document else "edges"]
    with reported("not valid node-link JSON"):
        # The default name of the links has changed between releases of NetworkX.
        named = document | {"links": links, "edges": links, "multigraph": True}
        graph = networkx.node_link_graph(named)
        metadata = dict(graph.graph)
    if len(graph) != len(document["nodes"]):
        raise InputError("a link names a node that is not in 'nodes', or 'nodes' has one twice")
    builder = from_networkx(graph, options.ignore_direction)
    builder.metadata = metadata
    return builder.build(options.node_label, options.edge_label)
