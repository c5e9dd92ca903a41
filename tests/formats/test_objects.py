"""Other libraries' objects, in and out, with the real libraries."""

import random
import subprocess
import sys

import hypergraphx
import hypernetx
import igraph
import networkx
import numpy as np
import pandas
import pytest
import scipy.sparse
import xgi
from oracle import certificate, random_hypergraph

from isalhg_ml import (
    Hypergraph,
    InputError,
    IsalHGWarning,
    as_hypergraph,
    decode,
    encode,
    is_isomorphic,
    node_order,
)

pytestmark = pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")

EDGES = [[0, 1, 2], [2, 3]]
INDEX = [[0, 1, 2, 2, 3], [0, 0, 0, 1, 1]]
MATRIX = np.array([[1, 0], [1, 0], [1, 1], [0, 1]])


def samples(count, **bounds):
    rng = random.Random(3)
    return [random_hypergraph(rng, **bounds) for _ in range(count)]


def test_round_trips_keep_isolated_nodes_and_labels():
    for h in samples(60, labels=[None, 2, "2"]):
        assert as_hypergraph(h.to_xgi()) == h
        assert as_hypergraph(h.to_networkx(bipartite=True)) == h
    for h in samples(60, labels=[None, 2, "2"], max_arity=2):
        assert certificate(as_hypergraph(h.to_networkx())) == certificate(h)
    for h in samples(60):
        assert as_hypergraph(h.to_scipy()) == h
        assert Hypergraph.from_hyperedge_index(h.to_hyperedge_index(), num_nodes=h.num_nodes) == h


@pytest.mark.parametrize("make", [xgi.Hypergraph, hypernetx.Hypergraph, networkx.Graph])
def test_ids_keep_their_type_and_align_with_the_string(make):
    edges = [[2, "2"], ["2", "x"], ["x", "y"], ["x", 5]]
    network = make(dict(enumerate(edges)) if make is not networkx.Graph else edges)
    order = node_order(network)
    decoded = {frozenset(order[v] for v in edge) for edge in decode(encode(network)).edges}
    assert decoded == set(map(frozenset, edges))


def test_xgi_attributes_weights_and_direction():
    network = xgi.Hypergraph(EDGES)
    network.add_node(9, kind=np.int64(4))
    network.add_edge([], kind="empty")
    network.set_edge_attributes({0: {"weight": 2.0}})
    with pytest.warns(IsalHGWarning, match=r"empty edges \(1\), weights \(1\)"):
        assert as_hypergraph(network, node_label="kind").node_labels == (None,) * 4 + (4,)
    with pytest.raises(InputError, match="choose from 'kind'"):
        as_hypergraph(network, node_label="colour")
    directed = xgi.DiHypergraph([([0], [1, 2]), ([2], [3])])
    assert encode(directed) == encode(Hypergraph.directed([([0], [1, 2]), ([2], [3])]))
    with pytest.warns(IsalHGWarning, match="directions"):
        assert as_hypergraph(directed, ignore_direction=True) == Hypergraph(EDGES)


def test_hypernetx():
    h = Hypergraph([[2, "2", "a"], ["a", 3]], node_labels=[1, "1", None, "x"], edge_labels="pq")
    network = h.to_hypernetx()
    assert network.incidence_dict == {0: [2, "2", "a"], 1: ["a", 3]}
    assert as_hypergraph(network, node_label="label", edge_label="label") == h
    with pytest.warns(IsalHGWarning, match="2 isolated"):
        assert list(Hypergraph([[0]], num_nodes=3).to_hypernetx().nodes) == [0]
    table = pandas.DataFrame({"edges": INDEX[1], "nodes": INDEX[0], "weight": [1, 1, 1, 2, 3]})
    weighted = hypernetx.Hypergraph(table, cell_weight_col="weight")
    with pytest.warns(IsalHGWarning, match=r"weights \(2\)"):
        assert as_hypergraph(weighted) == Hypergraph(EDGES)


def test_hypergraphx_is_read_by_its_edges():
    rng = random.Random(0)
    for _ in range(40):
        edges = sorted({tuple(sorted(rng.sample(range(8), rng.randint(1, 4)))) for _ in range(6)})
        network = hypergraphx.Hypergraph(edges)
        network.add_nodes(list(range(9)))
        assert certificate(as_hypergraph(network)) == certificate(Hypergraph(edges, num_nodes=9))
    path, star = [(0, 1), (1, 2), (2, 3)], [(0, 1), (0, 2), (0, 3)]
    assert not is_isomorphic(hypergraphx.Hypergraph(path), hypergraphx.Hypergraph(star))
    with pytest.raises(InputError, match="as_hypergraph"):
        Hypergraph(hypergraphx.Hypergraph(path))


def test_hypergraphx_weights_directions_times_and_layers():
    edges = list(map(tuple, EDGES))
    weighted = hypergraphx.Hypergraph(edges, weighted=True, weights=[2, 5])
    assert as_hypergraph(weighted, edge_label="weight").edge_labels == (2, 5)
    with pytest.warns(IsalHGWarning, match=r"weights \(2\)"):
        assert as_hypergraph(weighted) == Hypergraph(EDGES)
    sides = [((0,), (1, 2)), ((2,), (3,))]
    assert as_hypergraph(hypergraphx.DirectedHypergraph(sides)) == Hypergraph.directed(sides)
    for network, key, labels in (
        (hypergraphx.TemporalHypergraph(edges, time_list=[7, 9]), "time", (7, 9)),
        (hypergraphx.MultiplexHypergraph(edges, edge_layer=["a", "b"]), "layer", ("a", "b")),
    ):
        assert as_hypergraph(network, edge_label=key) == Hypergraph(EDGES, edge_labels=labels)
        with pytest.warns(IsalHGWarning, match=rf"{key}s \(2\)"):
            assert as_hypergraph(network) == Hypergraph(EDGES)


def test_edges_that_mix_collections_with_single_values():
    class Unknown:
        def __iter__(self):
            return iter([((0, 1, 2), 0.5, "x"), ((2, 3), 0.5, "x")])

    edges = list(map(tuple, EDGES))
    for value in Unknown(), list(enumerate(edges)), dict(zip(edges, "ab", strict=True)).items():
        with pytest.raises(InputError, match="mixes a collection with a single value"):
            encode(value)
    assert as_hypergraph([["hub", (0, 1), (1, 1)], [(1, 1), "end"]]).num_nodes == 4


def test_networkx():
    grid = networkx.grid_2d_graph(2, 3)
    assert networkx.is_isomorphic(decode(encode(grid)).to_networkx(), grid)
    with pytest.raises(InputError, match="as_hypergraph"):
        Hypergraph(grid)
    assert Hypergraph(grid.edges).num_edges == as_hypergraph(grid.edges).num_edges == 7
    with pytest.warns(IsalHGWarning, match="directions"):
        assert as_hypergraph(networkx.DiGraph([(0, 1)]), ignore_direction=True).roles is None
    with pytest.raises(InputError, match="bipartite=True"):
        Hypergraph(EDGES).to_networkx()
    club = as_hypergraph(networkx.karate_club_graph(), node_label="club", edge_label="weight")
    assert (club.num_edges, set(club.node_labels)) == (78, {"Mr. Hi", "Officer"})


@pytest.mark.parametrize("kind", ["csr_array", "coo_matrix", "lil_array", "dok_matrix"])
def test_sparse_matrices(kind):
    assert as_hypergraph(getattr(scipy.sparse, kind)(MATRIX)) == Hypergraph(EDGES)


def test_matrix_entries():
    assert np.array_equal(Hypergraph(EDGES).to_scipy().toarray(), MATRIX)
    matrix = scipy.sparse.csc_array(([0, 3, 1], [0, 1, 2], [0, 3, 3]), shape=(3, 2))
    with pytest.warns(IsalHGWarning, match=r"empty edges \(1\), weights \(1\)"):
        assert as_hypergraph(matrix) == Hypergraph([[1, 2]], num_nodes=3)
    assert matrix.nnz == 3


@pytest.mark.filterwarnings("ignore:Sparse .* beta state")
def test_sparse_tensors():
    torch = pytest.importorskip("torch")
    dense = torch.tensor(MATRIX, dtype=torch.float32, requires_grad=True)
    for tensor in dense.to_sparse(), dense.to_sparse_csr(), dense.to_sparse_csc():
        assert encode(tensor) == encode(EDGES)
    assert as_hypergraph(torch.sparse_coo_tensor(INDEX, [True] * 5, (6, 2))).num_nodes == 6
    with pytest.raises(InputError, match="two dimensions"):
        as_hypergraph(torch.ones(2, 2, 2).to_sparse())


def test_a_graph_is_not_taken_silently_for_a_hypergraph():
    edge_index = [[0, 1, 1, 2, 2, 3], [1, 0, 2, 1, 3, 2]]
    for value in edge_index, np.array(edge_index):
        with pytest.raises(InputError, match="as a graph's edge_index does"):
            encode(value)
        assert as_hypergraph({"edge_index": value}) == Hypergraph([[0, 1], [1, 2], [2, 3]])
    with pytest.warns(IsalHGWarning, match="adjacency matrix"):
        as_hypergraph(networkx.to_scipy_sparse_array(networkx.path_graph(4)))


KARATE = networkx.karate_club_graph()


@pytest.mark.parametrize(
    ("value", "warning"),
    [
        (np.array(KARATE.edges).T, "looks like a graph's arcs"),
        (INDEX, "under the key 'edge_index' or 'hyperedge_index'"),
        (MATRIX.T.tolist() * 2, "only 0 and 1"),
        ([[0, 1, -1], [1, 2, 3], [3, 4, -1]], "-1 is read as a node"),
        ([(0, 1, 0.5), (1, 2, 1.0)], "if it is a weight"),
        (scipy.sparse.triu(networkx.to_scipy_sparse_array(KARATE, weight=None)), "adjacency"),
    ],
    ids=range(6),
)
def test_what_may_be_something_else_gets_a_warning(value, warning):
    with pytest.warns(IsalHGWarning) as warned:
        encode(value)
    assert any(warning in str(own.message) for own in warned)


def test_columns_and_views_are_refused():
    with pytest.raises(InputError, match="name columns, not edges"):
        encode({"source": [0, 1], "target": [1, 2]})
    with pytest.raises(InputError, match="expected a HyperNetX hypergraph"):
        encode(hypernetx.Hypergraph(dict(enumerate(EDGES))).edges)


def test_igraph_and_node_link_data():
    path = networkx.path_graph(4)
    links = {"nodes": [{"id": n} for n in path], "directed": False}
    links["links"] = [{"source": u, "target": v} for u, v in path.edges]
    assert encode(igraph.Graph.from_networkx(path)) == encode(links) == encode(path)


def test_dense_arrays_are_not_guessed():
    assert as_hypergraph(np.array(INDEX)) == Hypergraph(EDGES)
    assert as_hypergraph(np.array([[0, 1], [1, 2], [2, 3]])).num_edges == 3
    for array in (MATRIX, MATRIX.T, MATRIX.astype(float), np.array([[0, 1, 2], [2, 3, 4]])):
        with pytest.raises(InputError, match="more than one way"):
            as_hypergraph(array)
    with pytest.raises(InputError, match="DataFrame"):
        as_hypergraph(pandas.DataFrame(MATRIX))


@pytest.mark.parametrize("index", [[[0, 1], [0]], [[0.5], [0]], [[-1], [0]], [0, 1], 5])
def test_a_bad_hyperedge_index(index):
    with pytest.raises(InputError, match="hyperedge_index"):
        Hypergraph.from_hyperedge_index(index)


def test_pytorch_geometric():
    torch = pytest.importorskip("torch")
    pyg = pytest.importorskip("torch_geometric")
    from torch_geometric.data.hypergraph_data import HyperGraphData

    index, features = torch.tensor(INDEX), torch.arange(5).view(5, 1)
    assert as_hypergraph(index) == Hypergraph(EDGES)
    for data in (
        pyg.data.Data(x=features, hyperedge_index=index, y=torch.tensor([3])),
        HyperGraphData(x=features, edge_index=index, y=torch.tensor([3])),
    ):
        h = as_hypergraph(data, node_label="x")
        assert (h, h.target) == (Hypergraph(EDGES, num_nodes=5, node_labels=range(5)), 3)
    many_edges = pyg.data.Data(hyperedge_index=torch.tensor([[0, 1, 0, 1], [0, 1, 2, 2]]))
    assert as_hypergraph(many_edges).num_nodes == 2
    graph = pyg.utils.from_networkx(networkx.path_graph(4))
    assert as_hypergraph(graph) == Hypergraph([[0, 1], [1, 2], [2, 3]])
    arcs = [(0, 1), (1, 0), (1, 2)]
    one_way = pyg.utils.from_networkx(networkx.DiGraph(arcs))
    assert as_hypergraph(one_way) == Hypergraph.directed([([u], [v]) for u, v in arcs])
    with pytest.raises(InputError, match="to_data_list"):
        as_hypergraph(pyg.data.Batch.from_data_list([graph, graph]))
    ours = torch.from_numpy(h.to_hyperedge_index())
    assert pyg.nn.HypergraphConv(1, 2)(features.float(), ours).shape == (5, 2)


def test_pytorch_geometrics_node_counts():
    torch = pytest.importorskip("torch")
    pyg = pytest.importorskip("torch_geometric")
    from torch_geometric.data.hypergraph_data import HyperGraphData

    none = torch.empty(2, 0, dtype=torch.long)
    square = torch.tensor([[0, 1, 1, 2, 0, 2], [0, 0, 1, 1, 2, 2]])
    pair, types = torch.tensor([[0, 1], [1, 0]]), torch.tensor([5, 6, 7])
    for data, wanted in (
        (HyperGraphData(x=torch.ones(3, 1)), Hypergraph([], num_nodes=3)),
        (HyperGraphData(x=torch.ones(3, 1), edge_index=none), Hypergraph([], num_nodes=3)),
        (HyperGraphData(edge_index=square), Hypergraph([[0, 1], [1, 2], [0, 2]])),
        (pyg.data.Data(edge_index=pair, node_type=types), Hypergraph([[0, 1]], num_nodes=3)),
        (pyg.data.Data(edge_index=pair, z=types), Hypergraph([[0, 1]], num_nodes=3)),
        (pyg.data.Data(edge_index=pair, train_nodes=types), Hypergraph([[0, 1]])),
    ):
        assert as_hypergraph(data) == wanted
    with pytest.raises(InputError, match="has the node 1, but there are 1"):
        as_hypergraph(pyg.data.Data(edge_index=pair, x=torch.ones(1, 1)))


def test_reading_and_writing_import_no_other_library(tmp_path):
    code = (
        "import sys, isalhg_ml as ih\n"
        "ih.write([[[0, 1]]], 'a.json'); ih.encode(next(ih.read('a.json')))\n"
        "print({'xgi', 'hypernetx', 'networkx', 'scipy', 'torch', 'pyarrow'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert printed == "set()\n"


@pytest.mark.parametrize("text", ["", "V1,2", "V1,2 e=a", "V1,2 V1,1", "V1,1 V1,1 V1,1"])
def test_an_export_keeps_its_edges_when_more_are_added(text):
    h = decode(text)
    network = h.to_xgi()
    network.add_edge(["x", "y"])
    network.add_edges_from([["y", "z"]])
    assert network.edges.members() == [*map(set, h.edges), {"x", "y"}, {"y", "z"}]
    assert list(network.edges) == list(range(h.num_edges + 2))
