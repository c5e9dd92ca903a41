"""Each measure and distance against an independent oracle."""

import itertools
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from oracle import random_hypergraph, shuffled
from scipy.stats import wasserstein_distance

import isalhg_ml as ih
from isalhg_ml import Hypergraph, IsalHGWarning, generate
from isalhg_ml.metrics import (
    centrality,
    classes,
    distances,
    evaluate,
    evaluate_dataset,
    is_valid,
    neighbours,
)
from isalhg_ml.metrics.incidence import incidence_matrix

PATH, STAR = [[0, 1], [1, 2], [2, 3]], [[0, 1], [0, 2], [0, 3]]


def messy(count):
    rng = random.Random(0)
    return [random_hypergraph(rng, 14, 12) for _ in range(count)]


def path(num_nodes):
    return Hypergraph(list(itertools.pairwise(range(num_nodes))))


@pytest.mark.parametrize("setup", [-(10**12), 10**12], ids=["sparse", "dense"])
def test_centralities_are_those_of_the_line_graph(setup, monkeypatch):
    monkeypatch.setattr(centrality, "_SPARSE_SETUP", setup)
    monkeypatch.setattr(centrality, "_BLOCK_CELLS", 100)
    for h in [*messy(40), path(20), *generate("er:n=30,c=1.3,count=2")]:
        edges = list(dict.fromkeys(h.edges))
        line = nx.empty_graph(edges)
        line.add_edges_from((a, b) for a, b in itertools.combinations(edges, 2) if {*a} & {*b})
        oracles = (
            nx.closeness_centrality(line, wf_improved=False),
            nx.betweenness_centrality(line),
            nx.harmonic_centrality(line),
        )
        expected = np.array([[oracle[edge] for edge in edges] for oracle in oracles])
        assert centrality.edge_centralities(incidence_matrix(h)) == pytest.approx(expected)


def test_centrality_distances_are_hygenes():
    hnx = pytest.importorskip("hypernetx")
    ours = [[*PATH, [3, 4, 5], [1, 5], [6, 7], [7, 8], [9, 10]], STAR]
    theirs = [[[0, 1, 2], [1, 2, 3], [3, 4], [4, 5]], PATH]
    scores = evaluate(ours, None, theirs, scores=["centrality"])["samples"]
    for name in "closeness", "betweenness", "harmonic":
        measure = getattr(hnx.algorithms, f"s_{name}_centrality")
        pooled = (
            [value for edges in hs for value in measure(hnx.Hypergraph(edges)).values()]
            for hs in (ours, theirs)
        )
        assert scores[f"{name}_wasserstein"] == pytest.approx(wasserstein_distance(*pooled))


def test_clustering_and_pairs_are_those_of_the_clique_expansion():
    for h in [*messy(60), *generate("er:n=300,c=1,connected=false,count=1")]:
        shared = Counter(
            p for edge in set(h.edges) for p in itertools.combinations(sorted(edge), 2)
        )
        graph = nx.empty_graph(h.num_nodes)
        graph.add_edges_from(shared)
        incidence = incidence_matrix(h)
        assert neighbours.clustering_coefficients(incidence) == pytest.approx(
            list(nx.clustering(graph).values())
        )
        expected = [list(shared.values()).count(2) / len(shared)] if shared else []
        assert neighbours.share_of_pairs_in_two_edges(incidence).tolist() == expected


def test_the_pair_share_is_a_mean_over_hypergraphs():
    closed, open_ = list(itertools.combinations(range(4), 3)), [[0, 1, 2], [1, 2, 3], [1, 2, 3]]
    scores = evaluate([closed, open_, [[0]]], None, [closed] * 3)["samples"]
    keys = "pairs_in_two_edges", "reference_pairs_in_two_edges", "pairs_in_two_edges_distance"
    assert [scores[key] for key in keys] == pytest.approx([0.6, 1, 0.4])


def test_wasserstein_is_scipys():
    rng = np.random.default_rng(0)
    for _ in range(100):
        a, b = (rng.normal(size=rng.integers(1, 30)).round(rng.integers(3)) for _ in range(2))
        assert distances.wasserstein_to([b])([a]) == pytest.approx(wasserstein_distance(a, b))


@pytest.mark.parametrize(("count", "size"), [(5, 5), (7, 1), (128, 40), (41, 40), (900, 7)])
def test_groups_are_equal_and_cover_all(count, size):
    groups = [set(group) for group in distances.groups(count, size)]
    assert set(map(len, groups)) == {size}
    assert set().union(*groups) == set(range(count))
    assert len(groups) == 1 if count == size else len(groups) >= 20


def test_many_samples_do_not_beat_a_small_floor():
    real = list(generate("hypertree:n=12,p=0.4,count=400"))
    scores = evaluate(real[:300], real[300:320], real[320:], scores=["spectrum"])
    assert scores["samples"]["group_size"] == scores["floor"]["group_size"] == 20
    assert 0.7 < scores["samples"]["spectral_mmd"] / scores["floor"]["spectral_mmd"] < 1.4


def test_scores_depend_on_no_order_or_numbering():
    rng, hs = random.Random(0), messy(40)
    sets = hs[:20], hs[20:34], hs[34:]
    mixed = ([shuffled(h, rng) for h in rng.sample(own, len(own))] for own in sets)
    first, second = evaluate(*sets), evaluate(*mixed)
    for column in first:
        assert first[column] == pytest.approx(second[column])


def test_only_the_chosen_scores_are_computed():
    whole = evaluate([PATH], [STAR], [STAR])["samples"]
    some = evaluate([PATH], [STAR], [STAR], scores=["degree", "novel"])["samples"]
    assert some.keys() == whole.keys()
    known = {key: value for key, value in some.items() if isinstance(value, float)}
    assert known == {key: whole[key] for key in ("degree_wasserstein", "novel")}
    with pytest.raises(ih.InputError, match="unknown score 'speed'"):
        evaluate([PATH], None, [STAR], scores=["speed"])


def test_an_oversized_hypergraph_is_left_out_only_where_it_must_be():
    wide, long = Hypergraph([range(6000)]), path(5001)
    with pytest.warns(IsalHGWarning) as caught:
        scores = evaluate([PATH, wide, long], [STAR] * 3, [STAR, STAR, wide], family="tree")
    assert [str(warning.message) for warning in caught] == [
        "left out hypergraphs that are too large: "
        "of the samples, from centrality (1), clustering (1), pairs (1), spectrum (2); "
        "of the reference, from clustering (1), pairs (1), spectrum (1); "
        "so the groups are smaller for centrality (2), clustering (2), pairs (2), spectrum (1)"
    ]
    ours = scores["samples"]
    assert (ours["too_large"], ours["reference_too_large"], scores["floor"]["too_large"]) == (
        2,
        1,
        0,
    )
    assert (ours["valid"], ours["unique"], ours["novel"]) == (2 / 3, 1, 1)
    assert ours["node_count_wasserstein"] == pytest.approx(4997 / 3)
    alone = evaluate([PATH], None, [STAR])["samples"]["spectral_mmd"]
    assert ours["spectral_mmd"] == pytest.approx(alone)


def test_planarity_is_decided_at_any_size_where_counts_are_enough():
    assert is_valid(Hypergraph([range(30_000)]), "planar")
    assert not is_valid(Hypergraph(list(itertools.combinations(range(210), 2))), "planar")
    with pytest.raises(ih.LimitError, match="at most 20,000"):
        is_valid(Hypergraph([range(15_000), range(1, 15_001)]), "planar")


def test_validity_that_cannot_be_decided_is_not_guessed():
    strip = Hypergraph([range(i, i + 3) for i in range(0, 5002, 2)])
    with pytest.warns(IsalHGWarning, match=r"valid \(1\)"):
        scores = evaluate([strip], None, [PATH], family="sbm", scores=[])["samples"]
    assert (scores["valid"], scores["too_large"]) == (None, 1)


@pytest.mark.parametrize("scheme", ["sweep", "lexmin"])
def test_sizes_tell_apart_what_is_too_large_to_encode(scheme, tmp_path, monkeypatch):
    monkeypatch.setattr(classes, "MAX_ENCODED_NODES", 5)
    train = [PATH, path(9)]
    ih.build_dataset(train, tmp_path / "data", scheme=scheme, splits=(1.0, 0, 0), workers=1)
    samples, chosen = [PATH, PATH, path(7), path(8), path(8), path(9)], ["unique", "novel"]
    for score in (
        lambda: evaluate(samples, train, train, scores=chosen),
        lambda: evaluate_dataset(samples, tmp_path / "data", split="train", scores=chosen),
    ):
        with pytest.warns(IsalHGWarning, match=r"novel \(1\), unique \(2\)"):
            ours = score()["samples"]
        assert (ours["unique"], ours["novel"], ours["too_large"]) == (3 / 4, 3 / 5, 3)


def test_labels_on_one_side_alone_get_a_warning():
    labelled = Hypergraph(PATH, node_labels=list("abab"))
    with pytest.warns(IsalHGWarning, match="only the training hypergraphs have node labels"):
        evaluate([PATH], [labelled], [labelled], scores=["novel"])
