"""nauty, bliss and Traces on the 2-coloured Levi graph, each starting from a Python edge list."""

import shutil
import subprocess

import igraph
import pynauty
from families import Edges


def levi_for_nauty(num_nodes: int, edges: Edges) -> pynauty.Graph:
    size = num_nodes + len(edges)
    return pynauty.Graph(
        size,
        adjacency_dict=dict(enumerate(edges, num_nodes)),
        vertex_coloring=[set(range(num_nodes)), set(range(num_nodes, size))],
    )


def nauty(num_nodes: int, edges: Edges) -> bytes:
    return pynauty.certificate(levi_for_nauty(num_nodes, edges))


def bliss_order(num_nodes: int, edges: Edges) -> tuple[igraph.Graph, list[int]]:
    """All that is timed of bliss: building igraph's graph, and the search."""
    pairs = [(v, e) for e, edge in enumerate(edges, num_nodes) for v in edge]
    graph = igraph.Graph(num_nodes + len(edges), pairs)
    return graph, graph.canonical_permutation(color=[0] * num_nodes + [1] * len(edges))


def bliss(num_nodes: int, edges: Edges) -> bytes:
    graph, order = bliss_order(num_nodes, edges)
    renamed = graph.permute_vertices(order).get_edgelist()
    return " ".join(f"{a}-{b}" for a, b in sorted(renamed)).encode()


def traces(num_nodes: int, edges: Edges) -> bytes:
    """Runs `dreadnaut`, so its time includes starting a process."""
    program = shutil.which("dreadnaut")
    if program is None:
        raise SystemExit("Traces needs dreadnaut on the PATH (on Debian: apt install nauty)")
    size = num_nodes + len(edges)
    lists = ";".join(f"{e}:{' '.join(map(str, edge))}" for e, edge in enumerate(edges, num_nodes))
    script = f"At -a -m c n={size} g {lists}. f=[0:{num_nodes - 1}] x b q\n"
    output = subprocess.run([program], input=script.encode(), capture_output=True, check=True)
    # The canonical graph's lines end in ";"; the rest is statistics and the relabelling.
    graph = [line for line in output.stdout.splitlines() if line.endswith(b";")]
    return b"".join(b" ".join(line.split()) for line in graph)


def levi_with_roles(num_nodes: int, edges: Edges, roles: list[list[object]]) -> pynauty.Graph:
    """Each incidence is a vertex between its node and its edge, in the colour of its roles."""
    first = num_nodes + len(edges)
    links: dict[int, list[int]] = {}
    colours: dict[object, set[int]] = {}
    for edge, (members, own) in enumerate(zip(edges, roles, strict=True), num_nodes):
        for node, role in zip(members, own, strict=True):
            colours.setdefault(role, set()).add(first + len(links))
            links[first + len(links)] = [node, edge]
    cells = [set(range(num_nodes)), set(range(num_nodes, first))]
    cells += (colours[role] for role in sorted(colours, key=repr))
    return pynauty.Graph(first + len(links), adjacency_dict=links, vertex_coloring=cells)
