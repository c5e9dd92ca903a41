"""Canonical strings and isomorphisms against nauty."""

import itertools
import random

import families
import networkx as nx
import pytest
from oracle import certificate, random_hypergraph, shuffled

import isalhg_ml as ih

SCHEMES = ["greedy", "sweep", "lexmin", "grow"]


def count_classes(hs, scheme):
    """Asserts that strings round-trip, ignore numbering, and separate what nauty separates."""
    rng = random.Random(0)
    texts = ih.encode_batch(hs, scheme=scheme)
    assert ih.encode_batch([shuffled(h, rng) for h in hs], scheme=scheme) == texts
    certificates = [certificate(h) for h in hs]
    classes = dict(zip(texts, certificates, strict=True))
    assert [classes[text] for text in texts] == certificates
    assert len(classes) == len(set(certificates))
    assert all(certificate(ih.decode(text)) == wanted for text, wanted in classes.items())
    return len(classes)


def symmetric_hypergraph(rng):
    """A few orbits of edges under a random group, sometimes with twins and pendant parts."""
    n = rng.randint(4, 14)
    length = rng.choice([size for size in range(2, n + 1) if n % size == 0])
    group = [[v - v % length + (v + 1) % length for v in range(n)]]
    if rng.random() < 0.5:
        group.append([(v + length) % n for v in range(n)])
    pending = [frozenset(rng.sample(range(n), rng.randint(2, 4))) for _ in range(rng.randint(1, 3))]
    orbit = set()
    while pending:
        if (edge := pending.pop()) not in orbit:
            orbit.add(edge)
            pending += [frozenset(g[v] for v in edge) for g in group]
    edges = sorted(map(sorted, orbit))
    if rng.random() < 0.3:
        edges = [edge + [v + n for v in edge if v < length] for edge in edges]
    if rng.random() < 0.3:
        edges += [[v, (k + 2) * n + v] for v in range(n) for k in range(2)]
    return ih.Hypergraph(edges)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_all_connected_hypergraphs_on_four_nodes(scheme):
    possible = [edge for size in (2, 3, 4) for edge in itertools.combinations(range(4), size)]
    hs = []
    for chosen in itertools.product((0, 1), repeat=len(possible)):
        edges = list(itertools.compress(possible, chosen))
        primal = nx.Graph((edge[0], v) for edge in edges for v in edge)
        if len(primal) == 4 and nx.is_connected(primal):
            hs.append(ih.Hypergraph(edges))
    assert count_classes(hs, scheme) == 171


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("labels", [None, ["a", "b"], [1, "1", None]])
def test_random_hypergraphs(scheme, labels):
    rng = random.Random(1)
    hs = [random_hypergraph(rng, size, size, labels=labels) for size in (3, 6, 14) * 300]
    assert 300 < count_classes(hs, scheme) < len(hs)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_symmetric_hypergraphs(scheme):
    rng = random.Random(2)
    hs = [symmetric_hypergraph(rng) for _ in range(300)]
    if scheme == "lexmin":
        hs = [h for h in hs if h.num_nodes < 20]
    assert count_classes(hs, scheme) > 100


@pytest.mark.parametrize("scheme", ["greedy", "sweep", "grow"])
def test_inputs_that_refinement_cannot_tell_apart(scheme):
    cubic = [families.regular_graph(3, 10, seed) for seed in range(40)]
    # Under a hub, unequal parts share all their cells.
    joined = [families.union(a, b, a) for a, b in itertools.pairwise(cubic)]
    joined += [families.union(*map(families.cycle, sizes)) for sizes in [(3, 9), (6, 6), (3, 4, 5)]]
    with_hub = [edges + [[-1, v] for v in set().union(*edges)] for edges in joined]
    in_one_edge = [[*edges, set().union(*edges)] for edges in joined]
    cfi = [families.cfi(base, twisted) for base in cubic[:4] for twisted in (False, True)]
    hs = [ih.Hypergraph(edges) for edges in cubic + with_hub + in_one_edge + cfi]
    assert count_classes(hs, scheme) > 60


def test_unequal_regular_parts_under_a_symmetric_ring():
    edges = families.union(*[families.regular_graph(3, 10, seed % 7) for seed in range(20)])
    edges += [[v, 200 + v // 10] for v in range(200)]
    h = ih.Hypergraph(edges + [[200 + u, 200 + v] for u, v in families.cycle(20)])
    assert len({ih.encode(shuffled(h, random.Random(seed))) for seed in range(4)}) == 1


@pytest.mark.parametrize("scheme", ["greedy", "sweep", "grow"])
def test_seeded_strings_round_trip(scheme):
    rng = random.Random(3)
    for seed in range(400):
        h = random_hypergraph(rng, 12, 14, 6, labels=rng.choice([None, "abc"]))
        assert certificate(ih.decode(ih.encode(h, scheme=scheme, seed=seed))) == certificate(h)


def test_label_names_matter_and_not_only_their_pattern():
    namings = ["ab", "ac", [1, 2], ["1", "2"], ["a", None], ["a", ""], None]
    for kind in "node_labels", "edge_labels":
        hs = [ih.Hypergraph([[0], [0, 1]], **{kind: names}) for names in namings]
        assert len(set(ih.encode_batch(hs))) == len(namings)
        assert not any(ih.is_isomorphic(a, b) for a, b in itertools.combinations(hs, 2))


def test_isomorphism_agrees_with_nauty_and_maps_edges():
    rng = random.Random(4)
    verdicts = set()
    for _ in range(600):
        labels = rng.choice([None, "ab"])
        a, other = (random_hypergraph(rng, 4, 3, labels=labels) for _ in range(2))
        verdicts.add(ih.is_isomorphic(a, other))
        assert ih.is_isomorphic(a, other) == (certificate(a) == certificate(other))
        assert (ih.isomorphism(a, other) is not None) == ih.is_isomorphic(a, other)
        a = symmetric_hypergraph(rng)
        b = shuffled(a, rng)
        image = ih.isomorphism(a, b)
        mapped = {tuple(sorted(image[a.node_ids[v]] for v in edge)) for edge in a.edges}
        assert mapped == set(b.edges)
    assert verdicts == {True, False}


@pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")
@pytest.mark.parametrize("scheme", ["greedy", "sweep", "grow"])
@pytest.mark.parametrize(
    ("name", "classes"),
    [("IMDB_dir_form", 1369), ("IMDB_wri_genre", 566), ("RHG_10", 652), ("stream_player", 2048)],
)
def test_real_collections(data_dir, name, classes, scheme):
    assert count_classes(list(ih.read(data_dir / "collections" / f"{name}.txt")), scheme) == classes


@pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")
@pytest.mark.parametrize("scheme", SCHEMES)
def test_labelled_mutag(data_dir, scheme):
    path = data_dir / "collections" / "MUTAG.txt"
    labelled = count_classes(list(ih.read(path, node_label="label")), scheme)
    assert labelled > count_classes(list(ih.read(path)), scheme)
