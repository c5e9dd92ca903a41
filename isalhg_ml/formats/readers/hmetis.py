"""hMETIS .hgr: a header, a line an edge with nodes from 1, and maybe weights."""

from __future__ import annotations

from collections.abc import Iterator

from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import Reader, build_in_order
from isalhg_ml.formats.text.lines import LineError, TextFile, at_line, integers, next_line
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed
from isalhg_ml.graph.limits import check_counts

_HEADER = "an hMETIS header, 'edges nodes' and maybe the weight code 1, 10 or 11"


def read_hmetis(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    lines = file.content()
    first = next_line(lines, _HEADER)
    header = integers(first, _HEADER)
    if len(header) < 2 or header[2:] not in ([], [0], [1], [10], [11]):
        raise LineError(first[0], f"expected {_HEADER}")
    num_edges, num_nodes, code = [*header, 0][:3]
    with at_line(first[0]):
        check_counts(nodes=num_nodes, edges=num_edges)

    stop = file.stop_among(num_edges) if options.node_label is None else None
    edges, edge_attributes = {}, {}
    for edge in range(stop or num_edges):
        line = next_line(lines, f"the last of the {num_edges:,} edges that its header declares")
        members = integers(line, "the nodes of an edge")
        if code % 10:
            edge_attributes[edge] = {"weight": members.pop(0)}
        if members and not 1 <= min(members) <= max(members) <= num_nodes:
            raise LineError(line[0], f"a member is not a node from 1 to {num_nodes}")
        edges[edge] = members

    nodes: dict[int, dict[str, int]] = {}
    for node in range(1, num_nodes + 1 if code >= 10 and not stop else 0):
        line = next_line(lines, f"the weight of node {node}")
        weight, *surplus = integers(line, "a node's weight")
        if surplus:
            raise LineError(line[0], "expected one number, a node's weight")
        nodes[node] = {"weight": weight}
    if not stop and (extra := next(lines, None)):
        raise LineError(extra[0], "the file goes on after all that its header declares")
    builder = HypergraphBuilder(edges, nodes, edge_attributes, span=range(1, num_nodes + 1))
    builder.offered = lambda: (["weight"] * (code >= 10), ["weight"] * (code % 10))
    yield build_in_order(builder, options)


# Its lines look like edges, so only the name tells it apart.
READER = Reader("hmetis", "an hMETIS hypergraph", read_hmetis, (".hgr", ".hmetis"))
