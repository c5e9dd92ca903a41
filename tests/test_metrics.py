import json
import math
import random

import networkx as nx
import numpy as np
import pytest
import xgi
from levi import is_connected, levi_graph
from oracle import certificate, random_hypergraph, shuffled

import isalhg_ml as ih
from isalhg_ml import Hypergraph, InputError, generate
from isalhg_ml.cli import main
from isalhg_ml.dataset import read_split
from isalhg_ml.metrics import evaluate, evaluate_dataset, is_valid, spectrum
from isalhg_ml.metrics.incidence import incidence_matrix

DISTANCES = [
    "node_count_wasserstein",
    "degree_wasserstein",
    "edge_size_wasserstein",
    "spectral_mmd",
]
PATH, STAR = [[0, 1], [1, 2], [2, 3]], [[0, 1], [0, 2], [0, 3]]


def test_real_block_models_pass_and_equally_dense_erdos_renyi_fail():
    real = list(generate("sbm:count=300"))
    density = sum(h.num_edges for h in real) / sum(h.num_nodes for h in real)
    flat = list(generate(f"er:n=32,c={density},count=100"))
    scores = evaluate(flat, real[:150], real[150:], family="sbm", scores=["spectrum"])
    assert scores["floor"]["valid"] >= 0.99
    assert scores["samples"]["valid"] == 0
    assert scores["samples"]["spectral_mmd"] > 3 * scores["floor"]["spectral_mmd"]


def test_each_family_passes_its_own_test_alone():
    specs = {"sbm": "sbm:n=32", "ego": "ego:r=2-5", "hypertree": "hypertree:n=32"}
    for name, spec in specs.items():
        for h in generate(f"{spec},count=20"):
            assert [family for family in specs if is_valid(h, family)] == [name]
    assert all(is_valid(h, "er") for h in generate("er:n=32,p2=0.1,p3=0.005,p4=0.0005,count=20"))
    assert not any(is_valid(Hypergraph(e), "er") for e in ([range(5)], [[0, 1], [2, 3]]))
    assert not any(is_valid(ih.decode(""), family) for family in [*specs, "er"])


def test_a_block_model_must_be_uniform_and_connected():
    h = next(generate("sbm:"))
    assert is_valid(h, "sbm")
    assert not is_valid(Hypergraph([*h.edges, h.edges[0][:2]]), "sbm")
    assert not is_valid(Hypergraph(h.edges, num_nodes=33), "sbm")


def test_hypertrees_are_those_whose_incidence_graph_is_a_tree():
    rng = random.Random(0)
    hs = [h for _ in range(600) if (h := random_hypergraph(rng, 6, 4)).num_edges]
    verdicts = [is_valid(h, "hypertree") for h in hs]
    assert verdicts == [nx.is_tree(levi_graph(h)) for h in hs]
    assert 50 < sum(verdicts) < len(hs) - 50


def test_planar_and_tree_agree_with_the_incidence_graph():
    rng = random.Random(0)
    hs = [
        Hypergraph([rng.sample(range(7), rng.choice(sizes)) for _ in range(rng.randint(3, most))])
        for sizes, most in [([2], 7), ([2], 30), ([1, 2, 2, 3, 4], 12)] * 100
    ]
    graphs = [levi_graph(Hypergraph(set(h.edges))) for h in hs]
    planar = [is_valid(h, "planar") for h in hs]
    assert planar == [nx.is_connected(graph) and nx.is_planar(graph) for graph in graphs]
    trees = [is_valid(h, "tree") for h in hs]
    assert trees == [
        nx.is_tree(graph) and set(map(len, h.edges)) == {2}
        for h, graph in zip(hs, graphs, strict=True)
    ]
    assert 20 < sum(trees) < sum(planar) < sum(map(nx.is_connected, graphs)) - 20


def test_the_laplacian_is_xgis():
    for h in generate("er:n=12,c2=0.5,c3=0.5,c5=0.3,count=10"):
        matrix = xgi.normalized_hypergraph_laplacian(h.to_xgi(), sparse=False)
        assert spectrum.laplacian_eigenvalues(incidence_matrix(h)) == pytest.approx(
            np.linalg.eigvalsh(matrix), abs=1e-9
        )


def test_histograms_do_not_depend_on_numbering():
    rng = random.Random(0)
    hs = [*generate("hypertree:p=0.5,count=20"), *(random_hypergraph(rng) for _ in range(50))]
    rows = np.array([spectrum.histogram(incidence_matrix(h)) for h in hs])
    assert np.array_equal(
        rows, [spectrum.histogram(incidence_matrix(shuffled(h, rng))) for h in hs]
    )
    assert rows.sum(axis=1) == pytest.approx(np.ones(70))


def test_distances_worked_by_hand():
    # The spectra are (0, 1) and (0, 1, 1, 1), so their total variation is 1/4.
    scores = evaluate([[[0, 1], [0, 1]]], [[range(4)]], [[range(4)]])
    expected = [2, 0, 2, 2 - 2 * math.exp(-(0.25**2) / 2)]
    assert [scores["samples"][key] for key in DISTANCES] == pytest.approx(expected)
    assert [scores["floor"][key] for key in DISTANCES] == [0, 0, 0, 0]
    # The degrees are (1, 1, 2, 2) and (1, 1, 1, 3).
    assert evaluate([PATH], [PATH], [STAR])["samples"]["degree_wasserstein"] == 0.5


def test_shares_agree_with_nauty():
    rng = random.Random(1)
    samples, train = (
        [random_hypergraph(rng, 4, 3, labels=rng.choice([None, ["a", "b"]])) for _ in range(200)]
        for _ in range(2)
    )
    known, classes = set(map(certificate, train)), list(map(certificate, samples))
    scores = evaluate(samples, train, train, scores=["unique", "novel", "connected"])["samples"]
    assert 0.2 < scores["unique"] == len(set(classes)) / 200 < 0.9
    assert 0.2 < scores["novel"] == sum(c not in known for c in classes) / 200 < 0.9
    assert scores["connected"] == sum(map(is_connected, samples)) / 200
    assert scores["valid"] is scores["valid_unique_novel"] is None


def test_equal_spectra_do_not_pass_for_equal_hypergraphs():
    systems = {certificate(h): h for h in generate("design:sts,n=13,count=100")}
    first, second = systems.values()
    scores = evaluate([first, second], [first], [first])["samples"]
    assert (scores["unique"], scores["novel"]) == (1, 0.5)
    assert scores["spectral_mmd"] == pytest.approx(0)


def test_samples_without_edges_are_scored():
    scores = evaluate([ih.decode(""), ih.decode(". .")], [PATH], [STAR], family="ego")
    assert json.loads(json.dumps(scores, allow_nan=False)) == scores
    assert (scores["samples"]["valid"], scores["samples"]["edge_size_wasserstein"]) == (0, None)


@pytest.mark.parametrize(
    ("arguments", "family", "cause"),
    [
        (([], [PATH], [PATH]), None, "no hypergraphs in samples"),
        (([PATH], [PATH], []), None, "no hypergraphs in test"),
        (([PATH], [PATH, []], [PATH]), None, r"train\[1\] has no nodes"),
        (([PATH, 3], [PATH], [PATH]), None, r"samples\[1\]"),
        (([PATH], [PATH], [PATH]), "forest", "unknown family"),
    ],
)
def test_bad_input(arguments, family, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(*arguments, family=family)


@pytest.mark.parametrize("scheme", ["greedy", "sweep", "lexmin"])
def test_novelty_is_exact_whatever_the_schemes(scheme, tmp_path, capsys):

    folder = tmp_path / "data"
    ih.build_dataset(
        "hypertree:n=16,p=0.4,count=40",
        folder,
        scheme=scheme,
        augment=2,
        splits=(20, 0, 10),
        workers=1,
    )
    train, test = (
        [
            ih.decode(row["text"])
            for row in read_split(folder, split).to_pylist()
            if row["is_canonical"]
        ]
        for split in ("train", "test")
    )
    samples = [*train[:5], *test[:2], test[0]]
    texts = [ih.encode(h, scheme=("sweep", "greedy")[i % 2], seed=i) for i, h in enumerate(samples)]
    (tmp_path / "samples.txt").write_text("\n".join(texts))
    command = ["evaluate", str(tmp_path / "samples.txt"), str(folder), "--family", "hypertree"]
    capsys.readouterr()

    assert main([*command, "--json"]) == 0
    scores = json.loads(capsys.readouterr().out)
    assert scores == evaluate(samples, train, test, family="hypertree")
    shares = [scores["samples"][key] for key in ("unique", "novel", "valid_unique_novel")]
    assert shares == [7 / 8, 3 / 8, 2 / 8]
    assert scores["floor"]["count"] == 20

    assert main(command) == 0
    assert ["novel", "37.5%", "-"] in map(str.split, capsys.readouterr().out.splitlines())
    assert main([*command, "--split", "validation"]) == 1
    assert "has no validation split" in capsys.readouterr().err


def test_novelty_covers_the_rows_that_the_floor_leaves_out(tmp_path):
    spec = "er:n=9,c=1.5,count=2300"
    ih.build_dataset(spec, tmp_path / "data", splits=(0.99, 0, 0.01), workers=1)

    late = read_split(tmp_path / "data", "train")["text"].to_pylist()[2000:]
    scores = evaluate_dataset(ih.decode_batch(late[-20:]), tmp_path / "data", scores=["novel"])
    assert (scores["samples"]["novel"], scores["floor"]["count"]) == (0, 2000)
