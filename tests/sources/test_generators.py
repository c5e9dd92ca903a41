import hashlib
import itertools
import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from levi import is_connected
from scipy import stats

from isalhg_ml import Hypergraph, InputError, generate
from isalhg_ml.sources import generators, is_generator, randomness
from isalhg_ml.sources.generators import edges

SPECS = [
    "er:n=16,c=1.5",
    "er:n=10-14,c=1",
    "er:n=80,c=2.5",
    "er:n=6,p=0.4",
    "er:n=32,p2=0.1,p3=0.005,p4=0.0005",
    "sbm:n=32",
    "sbm:n=30,blocks=3,r=2,p=0.5,q=0.05",
    "ego:n=150-200",
    "hypertree:n=32",
    "design:sts,n=13",
    "design:cyclic-sts,n=31",
]


def many(spec, count, seed=0):
    return list(generate(f"{spec},count={count}", seed=seed))


def alike(ours, theirs):
    """Whether two lists of numbers could come from one distribution."""
    means = stats.ttest_ind(ours, theirs, equal_var=False).pvalue
    return min(means, stats.ks_2samp(ours, theirs, method="asymp").pvalue) > 1e-3


def test_the_hash_is_splitmix64():
    # The first outputs of the reference implementation for the seed 1234567.
    numbers = randomness.branch(np.array([1234567], np.uint64), np.arange(1, 4))
    assert numbers.tolist() == [6457827717110365317, 3203168211198807973, 9817491932198370423]


@pytest.mark.parametrize("mean", [0.01, 2.5, 50, 4000])
def test_poisson_counts_are_scipys_quantiles(mean):
    keys = randomness.sample_keys("test", 0, 0, 2000)
    expected = stats.poisson.ppf(randomness.uniform(keys), mean)
    assert np.array_equal(randomness.poisson(keys, mean), expected)


@pytest.mark.parametrize("spec", SPECS)
def test_a_sample_depends_only_on_seed_and_index(spec):
    whole = many(spec, 40, seed=3)
    assert many(spec, 7, seed=3) == whole[:7] == many(f"{spec},seed=3", 7, seed=9)
    for index in (0, 17, 39):
        (alone,) = generators.parse(spec).records(3, index, index + 1)
        assert (alone.hypergraph, alone.source) == (whole[index], f"{spec},seed=3#{index}")
    assert many(spec, 7, seed=4) != whole[:7]
    assert all(is_connected(h) and len(set(h.edges)) == h.num_edges for h in whole)


def test_samples_never_change():
    digests = [
        hashlib.sha256(repr([h.edges for h in many(spec, 20)]).encode()).hexdigest()[:8]
        for spec in SPECS
    ]
    assert " ".join(digests) == (
        "6709fdd8 1d0976d1 d113722b fe77987f 118f0a4a 6a8fde1b 6a8ca868 79a99b23 2a2adc67 "
        "fce387fe 877d915d"
    )


def test_spellings_of_one_spec_agree():
    assert many("sbm:q=1e-3, n=32", 3) == list(generate("sbm:count=3"))
    assert len(list(generate("er:n=4,c=1,count=1e4"))) == 10_000


@pytest.mark.parametrize("p", [0.2, 0.6])
def test_every_connected_graph_has_its_exact_probability(p):
    pairs = list(itertools.combinations(range(4), 2))
    weights = {
        edges: p**m * (1 - p) ** (6 - m)
        for m in range(7)
        for edges in itertools.combinations(pairs, m)
        if is_connected(Hypergraph(edges, num_nodes=4))
    }
    seen = Counter(h.edges for h in many(f"er:n=4,r=2,p={p}", 20_000))
    assert seen.keys() == weights.keys()
    expected = np.array(list(weights.values())) * 20_000 / sum(weights.values())
    assert stats.chisquare([seen[edges] for edges in weights], expected).pvalue > 1e-3


@pytest.mark.parametrize(("n", "r"), [(25, 3), (100, 3), (300, 12)])
def test_c_is_edges_per_node_and_members_are_uniform(n, r):
    hs = many(f"er:n={n},r={r},c=2,connected=false", 300)
    p = 2 * n / math.comb(n, r)
    counts = [h.num_edges for h in hs]
    assert np.mean(counts) == pytest.approx(2 * n, abs=4 * math.sqrt(2 * n / 300))
    assert np.var(counts) == pytest.approx(2 * n * (1 - p), rel=0.3)
    members = np.array([h for h in hs for h in h.edges])
    assert members.shape[1] == r
    assert stats.chisquare(np.bincount(members.ravel())).pvalue > 1e-3


@pytest.mark.parametrize("n", [8, 9, 33, 64, 65])
def test_exactly_the_disconnected_draws_are_redrawn(n):

    keys = randomness.sample_keys("test", 0, 0, 200)
    parts = [
        edges.independent_edges(keys, n, r, 0.2 * n * math.log(n) / math.comb(n, r)) for r in (2, 3)
    ]
    hs = edges.to_hypergraphs(parts, np.full(200, n))
    verdicts = edges.are_connected(parts, 200, n).tolist()
    assert verdicts == [is_connected(h) for h in hs]
    assert 10 < sum(verdicts) < 190


def test_mixed_arities_have_their_own_densities():
    hs = many("er:n=32,p2=0.1,p3=0.005,p4=0.0005,connected=false", 400)
    sizes = Counter(len(edge) for h in hs for edge in h.edges)
    expected = {r: 400 * p * math.comb(32, r) for r, p in {2: 0.1, 3: 0.005, 4: 0.0005}.items()}
    assert sizes == pytest.approx(expected, rel=0.04)


def naive_block_model(rng):
    triples = np.array(list(itertools.combinations(range(16), 3)))
    while True:
        block = np.array([rng.randrange(2) for _ in range(16)])[triples]
        p = np.where(np.ptp(block, axis=1) == 0, 0.15, 0.005)
        edges = triples[np.array([rng.random() for _ in triples]) < p]
        if is_connected(h := Hypergraph(edges.tolist(), num_nodes=16)):
            return h


def naive_ego(rng):
    n = rng.randint(20, 30)
    edges = {frozenset(rng.sample(range(n), rng.randint(2, 5))) for _ in range(150)}
    ego = rng.randrange(n)
    return Hypergraph([edge for edge in edges if ego in edge])


def naive_hypertree(rng):
    unused = [set(link) for link in nx.from_prufer_sequence(rng.choices(range(16), k=14)).edges]
    edges = []
    while unused:
        edge = unused.pop(rng.randrange(len(unused)))
        while len(edge) < 5 and rng.random() < 0.6:
            if not (adjacent := [link for link in unused if link & edge]):
                break
            edge |= unused.pop(unused.index(rng.choice(adjacent)))
        edges.append(edge)
    return Hypergraph(edges)


def degrees(h):
    return Counter(node for edge in h.edges for node in edge).values()


@pytest.mark.parametrize(
    ("spec", "naive"),
    [
        ("sbm:n=16,p=0.15,q=0.005", naive_block_model),
        ("ego:n=20-30,edges=150", naive_ego),
        ("hypertree:n=16,p=0.6", naive_hypertree),
    ],
)
def test_families_match_their_plain_definitions(spec, naive):
    rng = random.Random(0)
    ours, theirs = many(spec, 800), [naive(rng) for _ in range(800)]
    for measure in (
        lambda h: h.num_nodes + h.num_edges,
        lambda h: sum(len(edge) ** 2 for edge in h.edges),
        lambda h: max(degrees(h)),
        lambda h: sum(degree == 1 for degree in degrees(h)),
        lambda h: sum(len(set(a) & set(b)) == 1 for a, b in itertools.combinations(h.edges, 2)),
    ):
        assert alike(list(map(measure, ours)), list(map(measure, theirs)))


def test_trees_are_uniform():
    seen = Counter(frozenset(h.edges) for h in many("hypertree:n=5,p=0", 6000))
    assert len(seen) == 5**3
    assert stats.chisquare(list(seen.values())).pvalue > 1e-3


@pytest.mark.filterwarnings("ignore:This method is much slower")
def test_xgi_generators_are_seeded_and_leave_global_state_alone():
    spec = "xgi:random_hypergraph,n=12,ps=[0.2, 0.02]"
    before = random.getstate(), np.random.get_state()[1].tolist()
    hs = many(spec, 5)
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before
    assert hs[:3] == many(spec, 3) != many(spec, 3, seed=1)
    assert len(set(hs)) == 5
    assert {(h.num_nodes, len(edge)) for h in hs for edge in h.edges} == {(12, 2), (12, 3)}
    assert next(generate("xgi:sunflower,l=3,c=1,m=3")).num_edges == 3
    blocks = next(generate("xgi:uniform_HSBM,n=4,m=2,p=[[0.999,0],[0,0.999]],sizes=[2,2]"))
    assert set(blocks.edges) == {(0, 1), (2, 3)}


def test_xgi_arguments_are_never_run(tmp_path):
    with pytest.raises(InputError, match="XGI says"):
        generate(f"xgi:trivial_hypergraph,n=open({str(tmp_path / 'made')!r}, 'w')")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("er:", "n= is missing"),
        ("er:n=16", "give c="),
        ("er:16", "name=value"),
        ("er:n=16,c=1,5", "name=value"),
        ("er:n=16,n=17,c=1", "twice"),
        ("er:n=16,c=1,p=0.1", "two densities"),
        ("er:n=16,c=1,cuont=5", "cuont is not a setting"),
        ("er:n=16,c=nan", "must be a number"),
        ("er:n=16,p=1.5", "from 0 to 1"),
        ("er:n=16,c=1,count=-1", "whole number"),
        ("er:n=20-10,c=1", "range"),
        ("er:n=2,c=1", "does not fit"),
        ("er:n=5,c=3", "room for c=2"),
        ("er:n=100,c=0.3", "connected=false"),
        ("er:n=10,p=0", "connected=false"),
        ("er:n=10,r=1,p=1", "connected=false"),
        ("er:n=1000000,p=0.5", "one sample would have"),
        ("er:n=1000000000,c=1", "10,000,000"),
        ("sbm:n=64,p=0.001,q=0", "connected=false"),
        ("ego:n=3", "from 5"),
        ("hypertree:n=1", "from 2"),
        ("design:", "fano"),
        ("design:fano,n=7", "not a setting"),
        ("design:plane,q=6", "prime power"),
        ("design:sts,n=11", "mod 6"),
        ("design:cyclic-sts,n=9", "cyclic"),
        ("design:complete,n=100,r=50", "one sample would have"),
        ("xgi:load_xgi_data,dataset=x", "random_hypergraph"),
        ("xgi:random_hypergraph", "XGI says"),
        ("tree:n=4", "not a generator"),
    ],
)
def test_bad_specs_fail_at_once_with_the_cause(spec, cause):
    with pytest.raises(InputError, match=cause) as caught:
        generate(spec)
    assert spec in str(caught.value)


def test_paths_are_not_generators():
    assert is_generator("sbm:")
    assert not any(map(is_generator, ["er", "./er:n=3", "C:\\data.txt", "sbm.txt"]))
