import json
import random

import hypernetx
import jsonschema
import numpy as np
import pytest
import xgi
from oracle import random_hypergraph

from isalhg_ml import Hypergraph, InputError, IsalHGWarning, as_hypergraph, read, write

pytestmark = pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")

LABELS = [None, 2, "2", "", "a b", "é\n\u2028", "\ufeff", "#"]
RICH = Hypergraph(
    [[2, "2", "x"], ["x", 7], ["x", 7]],
    node_labels={2: "C", "x": 6},
    edge_labels=["a", None, "b"],
    target=[0.5, 1],
)


def whole(h):
    return h, tuple(h.node_ids), h.target


@pytest.mark.parametrize("name", ["a.jsonl", "a.jsonl.gz", "a.ndjson.xz", "folder"])
def test_everything_comes_back_without_a_flag(tmp_path, name):
    rng = random.Random(1)
    hs = [random_hypergraph(rng, labels=rng.choice([None, LABELS])) for _ in range(150)] + [RICH]
    assert write(iter(hs), tmp_path / name) == len(hs)
    assert list(map(whole, read(tmp_path / name))) == list(map(whole, hs))


def test_edge_lists_come_back_even_if_they_look_like_another_format(tmp_path):
    rng = random.Random(2)
    edge_lists = [random_hypergraph(rng, max_edges=5).edges for _ in range(400)]
    edge_lists += [
        [[2, 3], [1, 2], [1, 2, 3]],
        [[1], [2, 3], [0, 1], [0], [1], [0, 1]],
        [["node", "edge"], ["N1", "W"]],
        [["v", "OFF", "nan"]],
    ]
    hs = [Hypergraph(edges) for edges in edge_lists if edges]
    write(hs, tmp_path, format="edges")
    assert list(map(whole, read(tmp_path))) == list(map(whole, hs))


def test_an_edge_list_reports_what_it_cannot_hold(tmp_path):
    h = Hypergraph([[0, 1, 2]], num_nodes=5, node_labels="abcde", edge_labels=[1], target=0)
    lost = r"edge labels \(1\), isolated nodes \(2\), node labels \(5\), targets \(1\)"
    with pytest.warns(IsalHGWarning, match=lost):
        write(h, tmp_path / "a.txt")
    assert xgi.read_edgelist(tmp_path / "a.txt", nodetype=int).edges.members() == [{0, 1, 2}]


@pytest.mark.parametrize(("name", "ids"), [("a.json", [(0, 1), (1, 0)]), ("a.txt", ["a b", "#c"])])
def test_ids_that_do_not_fit_become_numbers_with_a_warning(tmp_path, name, ids):
    with pytest.warns(IsalHGWarning, match="node ids"):
        write(Hypergraph([ids]), tmp_path / name)
    assert list(read(tmp_path / name)) == [Hypergraph([[0, 1]])]


def test_xgi_reads_our_hif_and_we_read_it_back(tmp_path):
    write(RICH, tmp_path / "ours.json")
    network = xgi.read_hif(tmp_path / "ours.json")
    assert network.edges.members() == [{2, "2", "x"}, {"x", 7}, {"x", 7}]
    assert (network.nodes[2], network.nodes["2"]) == ({"label": "C"}, {})
    xgi.write_hif(network, tmp_path / "theirs.json")
    [h] = read(tmp_path / "theirs.json")
    assert dict(zip(h.node_ids, h.node_labels, strict=True)) == {2: "C", "2": None, "x": 6, 7: None}
    assert (h.edge_labels, h.target) == (RICH.edge_labels, RICH.target)


def test_our_hif_fits_the_schema(tmp_path, data_dir):
    write(RICH, tmp_path / "a.json")
    schema = json.loads((data_dir / "hif" / "hif_schema.json").read_text())
    jsonschema.validate(json.loads((tmp_path / "a.json").read_text()), schema)


def test_other_libraries_objects_and_array_targets(tmp_path):
    network = hypernetx.Hypergraph({0: [1, 2]})
    write(network, tmp_path / "a.json")
    assert list(read(tmp_path / "a.json")) == [as_hypergraph(network)]
    write(Hypergraph([[0]], target=np.arange(2)), tmp_path / "a.json")
    assert next(read(tmp_path / "a.json")).target == [0, 1]


@pytest.mark.parametrize(
    ("items", "name", "cause"),
    [
        ([RICH, RICH], "a.json", "exactly one"),
        ([], "a.txt", "exactly one"),
        ([RICH, 5], "a.jsonl", "hypergraph 1"),
        ([Hypergraph([[0]], target=object())], "a.jsonl", "target"),
        ([RICH], "a.xlsx", "--format"),
        ([RICH], ".", "not empty"),
    ],
)
def test_a_failed_write_leaves_what_was_there(tmp_path, items, name, cause):
    old = tmp_path / ("old" if name == "." else name)
    old.write_text("old")
    with pytest.raises(InputError, match=cause):
        write(items, tmp_path / name)
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")


def test_json_lines_go_to_one_file_whatever_its_name(tmp_path):
    write([RICH] * 2, tmp_path / "out", format="jsonl")
    assert len((tmp_path / "out").read_text().splitlines()) == 2


def test_a_file_can_be_rewritten_from_itself(tmp_path):
    write([RICH] * 3, tmp_path / "a.jsonl")
    write(read(tmp_path / "a.jsonl"), tmp_path / "a.jsonl")
    assert list(read(tmp_path / "a.jsonl")) == [RICH] * 3
