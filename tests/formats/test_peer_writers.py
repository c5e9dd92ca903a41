"""Random hypergraphs, saved by other libraries' own writers and read back. nauty compares them."""

import json
import random
import shutil

import hypergraphx
import hypergraphx.readwrite
import igraph
import networkx
import pandas
import pytest
import scipy.io
import xgi
from oracle import certificate

import isalhg_ml as ih

pytestmark = pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")


def hypergraphs(seed, count=12):
    """With more nodes than edges, each node in an edge, and no edge twice."""
    rng = random.Random(seed)
    for _ in range(count):
        size = rng.randint(6, 14)
        edges = {frozenset(rng.sample(range(size), rng.randint(2, 5))) for _ in range(size // 2)}
        edges = [sorted(edge) for edge in edges if len(edge) < size]
        yield ih.Hypergraph([*edges, range(size)], num_nodes=size)


def graphs(seed, count=12, *, directed=False):
    rng = random.Random(seed)
    for _ in range(count):
        graph = networkx.gnp_random_graph(rng.randint(3, 70), 0.1, rng, directed)
        graph.add_edges_from([(0, 1), (1, 2)])
        if directed and graph.has_edge(1, 0):
            graph.remove_edge(1, 0)
        networkx.set_node_attributes(graph, {v: rng.choice("xyz") for v in graph}, "kind")
        networkx.set_edge_attributes(graph, {e: rng.randint(1, 3) for e in graph.edges}, "bond")
        yield graph


def of_graph(graph, labelled=False):
    labels = {}
    if labelled:
        labels["node_labels"] = [kind for _, kind in graph.nodes(data="kind")]
        labels["edge_labels"] = [bond for _, _, bond in graph.edges(data="bond")]
    if graph.is_directed():
        arcs = [([u], [v]) for u, v in graph.edges]
        return certificate(ih.Hypergraph.directed(arcs, num_nodes=len(graph), **labels))
    return certificate(ih.Hypergraph(list(graph.edges), num_nodes=len(graph), **labels))


def found(path, **options):
    return list(map(certificate, ih.read(path, **options)))


def incidences(h):
    pairs = [(f"n{node}", edge) for edge, members in enumerate(h.edges) for node in members]
    return pandas.DataFrame(pairs, columns=["node", "edge"])


def matrix(h):
    rows, columns = [f"n{i}" for i in range(h.num_nodes)], [f"p{i}" for i in range(h.num_edges)]
    return pandas.DataFrame(h.to_scipy().toarray(), rows, columns)


def to_hypergraphx(h, path):
    hypergraphx.readwrite.save_hypergraph(
        hypergraphx.Hypergraph(list(h.edges)), str(path), fmt="json"
    )


HYPERGRAPH_WRITERS = {
    "a.mtx": lambda h, path: scipy.io.mmwrite(path, h.to_scipy()),
    "dense.mtx": lambda h, path: scipy.io.mmwrite(path, h.to_scipy().toarray().astype(float)),
    "pattern.mtx": lambda h, path: scipy.io.mmwrite(path, h.to_scipy(), field="pattern"),
    "hypergraphx.json": to_hypergraphx,
    "xgi.txt": lambda h, path: xgi.write_edgelist(h.to_xgi(), path),
    "padded.csv": lambda h, path: pandas.DataFrame(h.edges).to_csv(path),
    "floats.csv": lambda h, path: pandas.DataFrame(h.edges).add(20).to_csv(path, index=False),
    "padded.xlsx": lambda h, path: pandas.DataFrame(h.edges).to_excel(path),
    "table.csv": lambda h, path: incidences(h).to_csv(path),
    "table.xlsx": lambda h, path: incidences(h).to_excel(path),
    "merged.xlsx": lambda h, p: incidences(h).assign(x=0).set_index(["edge", "node"]).to_excel(p),
    "table.parquet": lambda h, path: incidences(h).sample(frac=1, random_state=0).to_parquet(path),
    "table.feather": lambda h, path: incidences(h).to_feather(path),
    "table.json": lambda h, path: incidences(h).to_json(path, orient="records"),
    "table.jsonl": lambda h, path: incidences(h).to_json(path, orient="records", lines=True),
    "table.csv.zip": lambda h, path: incidences(h).to_csv(path),
    "matrix.csv": lambda h, path: matrix(h).to_csv(path),
    "matrix.tsv": lambda h, path: matrix(h).astype(bool).to_csv(path, sep="\t"),
    "cornerless.csv": lambda h, path: matrix(h).to_csv(path, index_label=False),
    "transposed.csv": lambda h, path: matrix(h).T.to_csv(path, index_label="edge"),
    "matrix.xlsx": lambda h, path: matrix(h).replace(0, None).to_excel(path),
    "matrix.parquet": lambda h, path: matrix(h).to_parquet(path),
    "crosstab.csv": lambda h, p: pandas.crosstab(incidences(h).node, incidences(h).edge).to_csv(p),
}


@pytest.mark.parametrize("name", HYPERGRAPH_WRITERS)
def test_hypergraphs(tmp_path, name):
    for h in hypergraphs(name):
        HYPERGRAPH_WRITERS[name](h, tmp_path / name)
        assert found(tmp_path / name) == [certificate(h)]


def by_igraph(write):
    def save(graph, path):
        copy = igraph.Graph.from_networkx(graph)
        del copy.vs["_nx_name"]
        write(copy, str(path))

    return save


LABELLED_WRITERS = {
    "networkx.gml": networkx.write_gml,
    "networkx.graphml": networkx.write_graphml,
    "igraph.gml": by_igraph(igraph.Graph.write_gml),
    "igraph.graphml": by_igraph(igraph.Graph.write_graphml),
    "links.json": lambda graph, path: path.write_text(json.dumps(networkx.node_link_data(graph))),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("name", LABELLED_WRITERS)
def test_labelled_graphs(tmp_path, name, directed):
    for graph in graphs(name, 6, directed=directed):
        LABELLED_WRITERS[name](graph, tmp_path / name)
        for path in tmp_path / name, shutil.copy(tmp_path / name, tmp_path / "nameless"):
            assert found(path, node_label="kind", edge_label="bond") == [of_graph(graph, True)]


GRAPH_WRITERS = {
    "a.mtx": lambda graph, path: scipy.io.mmwrite(path, networkx.to_scipy_sparse_array(graph)),
    "a.csv": lambda graph, path: networkx.to_pandas_adjacency(graph).to_csv(path),
    "a.g6": networkx.write_graph6,
    "a.s6": networkx.write_sparse6,
}


@pytest.mark.parametrize("name", GRAPH_WRITERS)
def test_graphs(tmp_path, name):
    for graph in graphs(name):
        GRAPH_WRITERS[name](graph, tmp_path / name)
        assert found(tmp_path / name) == [of_graph(graph)]


@pytest.mark.parametrize("spell", [networkx.to_graph6_bytes, networkx.to_sparse6_bytes])
def test_graph6_of_every_size_needs_no_name(save, spell):
    # The first character is the size, and may be a bracket or a backtick.
    rng = random.Random(1)
    for size in range(6, 66):
        several = [networkx.gnp_random_graph(size, 0.3, rng) for _ in range(2)]
        content = b"".join(spell(graph, header=False) for graph in several)
        assert found(save(content)) == list(map(of_graph, several))


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_edge_lists_of_networkx(tmp_path, delimiter):
    path = tmp_path / "a.edgelist"
    for graph in graphs(delimiter):
        graph.remove_nodes_from(list(networkx.isolates(graph)))
        wanted = certificate(ih.as_hypergraph(graph, edge_label="bond"))
        networkx.write_edgelist(graph, path, delimiter=delimiter)
        assert found(path, edge_label="bond") == [wanted]
        networkx.write_edgelist(graph, path, delimiter=delimiter, data=["bond"])
        assert found(path, member_columns="1,2", edge_label="3") == [wanted]
    networkx.write_edgelist(networkx.grid_2d_graph(3, 3), path)
    assert found(path) == [
        of_graph(networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(3, 3)))
    ]


def test_tu_collections_read_as_pytorch_geometric_reads_them(tmp_path):
    read_tu_data = pytest.importorskip("torch_geometric.io").read_tu_data
    several = list(graphs("tu"))
    union = networkx.disjoint_union_all(several).to_directed()
    parts = {
        "A": (f"{u + 1}, {v + 1}" for u, v in union.edges),
        "graph_indicator": (place for place, graph in enumerate(several, 1) for _ in graph),
        "graph_labels": (place % 2 for place in range(len(several))),
        "node_labels": ("xyz".index(kind) for _, kind in union.nodes(data="kind")),
        "edge_labels": (bond for _, _, bond in union.edges(data="bond")),
    }
    (tmp_path / "DS").mkdir()
    for part, values in parts.items():
        (tmp_path / "DS" / f"DS_{part}.txt").write_text("".join(f"{value}\n" for value in values))
    data, slices, _ = read_tu_data(str(tmp_path / "DS"), "DS")
    archive = shutil.make_archive(tmp_path / "DS", "zip", tmp_path, "DS")
    for source in tmp_path / "DS", archive:
        hs = list(ih.read(source, node_label="label", edge_label="label"))
        assert [h.target for h in hs] == data.y.tolist()
        assert [label for h in hs for label in h.node_labels] == data.x.argmax(1).tolist()
        for place, (h, graph) in enumerate(zip(hs, several, strict=True)):
            arcs = data.edge_index[:, slices["edge_index"][place] : slices["edge_index"][place + 1]]
            assert set(h.edges) == {(u, v) for u, v in arcs.T.tolist() if u < v}
            assert h.edge_labels == tuple(graph.edges[edge]["bond"] for edge in h.edges)
