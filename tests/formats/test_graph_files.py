"""What the peers' writers never write: hyperedges in GraphML, label files, and faults."""

import pytest

import isalhg_ml as ih
from isalhg_ml import InputError

pytestmark = pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")


def graphml(body, default="undirected"):
    nodes = "".join(f'<node id="{name}"/>' for name in "abcd")
    key = '<key id="k" for="all" attr.name="kind" attr.type="string"/>'
    return f'<graphml>{key}<graph edgedefault="{default}">{nodes}{body}</graph></graphml>'


def test_graphml_hyperedges_beside_edges(load):
    ends = "".join(f'<endpoint node="{name}"/>' for name in "abc")
    body = f'<hyperedge><data key="k">x</data>{ends}</hyperedge><edge source="c" target="d"/>'
    h = load(graphml(body), edge_label="kind")
    assert (h.edges, h.edge_labels) == (((2, 3), (0, 1, 2)), (None, "x"))
    h = load(graphml(body.replace('node="a"', 'node="a" type="in"'), "directed"))
    assert h.roles == ((("tail",), ("head",)), (("in",), (), ()))


def test_parallel_edges_are_kept(load):
    assert load(graphml('<edge id="e" source="a" target="b"/>' * 2)).num_edges == 2
    gml = "graph [ node [ id 1 ] node [ id 2 ] " + "edge [ source 1 target 2 ] " * 2 + "]"
    assert load(gml).num_edges == 2


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.graphml", graphml('<edge source="a" target="z"/>'), "'z', which is not listed"),
        ("a.graphml", graphml('<node id="e"><graph/></node>'), "nested graphs"),
        ("a.graphml", graphml("")[:-20], "not valid XML"),
        ("a.gml", "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "not valid GML"),
        ("a.g6", "Ch\nCh?\n", "line 2.*neither graph6 nor sparse6"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 1 1\n1 1 x\n", "line 3"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n", "--matrix"),
        ("a.csv", ",p,q,r\nann,1,0,0\nbo,1,1\ncy,0,1,1\ndi,0,0,1\ned,1,0,1\n", "line 3"),
    ],
    ids=range(8),
)
def test_faults(load, name, text, cause):
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        load(text, name)


def test_bensons_label_files(save, tmp_path):
    for part, text in {
        "hyperedges": "1,2\n2,4\n",
        "node-labels": "2\n1\n1\n2\n",
        "label-names": "left\n# right\n",
        "node-names": "ann\nbo\ncy\ndi\n",
        "hyperedge-labels": "2\n1\n",
        "hyperedge-label-identities": "rain\nsun\n",
    }.items():
        save(text, f"{part}-x.txt")
    [h] = ih.read(tmp_path, node_label="label_name", edge_label="label_name")
    assert (h.node_labels, h.edge_labels) == (("# right", "left", "# right"), ("sun", "rain"))
    assert next(ih.read(tmp_path, node_label="name")).node_labels == ("ann", "bo", "di")
    save("2\n1\n", "node-labels-x.txt")
    with pytest.raises(InputError, match=r"node-labels-x\.txt has 2 lines, and none for '4'"):
        next(ih.read(tmp_path, node_label="label"))


@pytest.mark.parametrize(
    ("part", "text", "cause"),
    [
        ("A", "1, 2\n2, 9\n", "entry 2 of T_A.txt has a node that is not from 1 to 4"),
        ("A", "1, 2\n2, 3\n", "entry 2 of T_A.txt joins nodes of two graphs"),
        ("A", "1, 2\n2\n", "T_A.txt, line 2"),
        ("graph_labels", "1\n", "T_graph_labels.txt has 1 lines, and 2 are needed"),
    ],
)
def test_faults_of_a_tu_collection(save, tmp_path, part, text, cause):
    parts = {"A": "1, 2\n2, 1\n", "graph_indicator": "1\n1\n2\n2\n", part: text}
    for name, own in parts.items():
        save(own, f"T_{name}.txt")
    with pytest.raises(InputError, match=cause):
        list(ih.read(tmp_path))
