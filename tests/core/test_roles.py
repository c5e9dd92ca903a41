"""Roles lose nothing, and canonical strings stay complete invariants with them."""

import pickle
import random
import re
from itertools import permutations

import numpy as np
import pytest
from oracle import certificate, random_with_roles, shuffled

import isalhg_ml as ih
from isalhg_ml import Hypergraph
from isalhg_ml.graph.components import distinct_edges
from isalhg_ml.graph.hypergraph import derive
from isalhg_ml.language.codec import encode_with_scaffolds

SCHEMES = ["greedy", "sweep", "grow"]
ARCS = list(permutations(range(5), 2))


def digraph(mask):
    arcs = [([a], [b]) for bit, (a, b) in enumerate(ARCS) if mask >> bit & 1]
    return Hypergraph.directed(arcs, num_nodes=5)


@pytest.fixture(scope="module")
def digraphs():
    """The least bit mask of each class, found by trying all renamings of all 2**20."""
    least = np.arange(1 << 20, dtype=np.int32)
    halves = (np.arange(1 << 10)[:, None] >> np.arange(10)) & 1
    for image in permutations(range(5)):
        bits = np.array([1 << ARCS.index((image[a], image[b])) for a, b in ARCS], dtype=np.int32)
        low, high = (halves @ bits[:10]).astype(np.int32), (halves @ bits[10:]).astype(np.int32)
        np.minimum(least, (high[:, None] | low).ravel(), out=least)
    hs = list(map(digraph, np.unique(least).tolist()))
    rng = random.Random(0)
    return hs, [shuffled(h, rng) for h in hs], list(map(certificate, hs))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_all_digraphs_on_five_nodes(digraphs, scheme):
    hs, renamed, certificates = digraphs
    texts = ih.encode_batch(hs, scheme=scheme)
    assert len(set(texts)) == len(set(certificates)) == len(hs) == 9608
    assert ih.encode_batch(renamed, scheme=scheme) == texts
    assert list(map(certificate, ih.decode_batch(texts))) == certificates


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("labels", [None, ["a", None]])
def test_random_mixed_cases_agree_with_nauty(scheme, labels):
    rng, text_of = random.Random(1), {}
    for seed in range(600):
        h = random_with_roles(rng, max_nodes=rng.choice([2, 3, 7]), labels=labels)
        text, expected, other = ih.encode(h, scheme=scheme), certificate(h), shuffled(h, rng)
        assert text_of.setdefault(expected, text) == text == ih.encode(other, scheme=scheme)
        for spelled in text, ih.encode(h, scheme=scheme, seed=seed), ih.to_paper_form(text):
            assert certificate(ih.decode(spelled)) == expected
    assert len(set(text_of.values())) == len(text_of)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_symmetric_cases_agree_with_nauty(scheme):
    """Circulants are regular, so refinement alone tells none of their nodes apart."""
    rng, text_of = random.Random(2), {}
    for _ in range(150):
        n = rng.randint(6, 12)
        shapes = [[0, *rng.choices(range(n), k=rng.randint(1, 2))] for _ in range(2)]
        h = Hypergraph.ordered(
            sorted({tuple((v + s) % n for s in x) for v in range(n) for x in shapes})
        )
        text = ih.encode(h, scheme=scheme)
        assert text == ih.encode(shuffled(h, rng), scheme=scheme)
        assert text_of.setdefault(certificate(h), text) == text
    assert len(set(text_of.values())) == len(text_of)


def test_isomorphism_keeps_roles():
    rng = random.Random(3)
    for _ in range(400):
        a, b = (random_with_roles(rng, ("x", "y"), max_nodes=2) for _ in range(2))
        assert ih.is_isomorphic(a, b) == (certificate(a) == certificate(b))
        h = random_with_roles(rng)
        other = shuffled(h, rng)
        image = ih.isomorphism(h, other)
        rows = [[image[v] for v in edge] for edge in h.edges]
        mapped = Hypergraph(rows, num_nodes=h.num_nodes, roles=h.roles)
        assert distinct_edges(mapped) == distinct_edges(other)


def test_nothing_is_lost():
    h = Hypergraph.directed([(["a", "b"], ["b", "c"]), (["b", "c"], ["a", "b"]), (["a"], [])])
    both = ("head", "tail")
    assert h.edges == ((0, 1, 2), (0, 1, 2), (0,))
    assert h.roles == ((("tail",), both, ("head",)), (("head",), both, ("tail",)), (("tail",),))
    assert ih.decode(ih.encode(h)).num_edges == 3
    assert Hypergraph.ordered([[5] * 12]).roles == ((tuple(range(12)),),)
    mixed = Hypergraph([[0, 0, 0, 0, 1]], roles=[["b", "10", 10, 9, None]])
    assert mixed.roles == (((9, 10, "10", "b"), ()),)


def test_roles_are_labels_and_come_in_any_container():
    h = Hypergraph([[0, 1, 2, 3]], roles=[[True, 1, 1.0, "a,b c"]])
    assert h.roles == ((("true",), (1,), (1,), ("a,b c",)),)
    assert certificate(ih.decode(ih.encode(h))) == certificate(h)
    assert Hypergraph([[0, 1]], roles=[[None, None]]) == Hypergraph([[0, 1]])
    expected = Hypergraph([[1, 0]], roles=[[0, 1]])
    assert Hypergraph.ordered(np.array([[1, 0]])) == expected != Hypergraph.ordered([(0, 1)])
    assert Hypergraph({"e": [1, 0]}, roles={"e": iter([0, 1])}) == expected
    with pytest.warns(ih.IsalHGWarning, match="1 empty edge"):
        kept = Hypergraph.directed([([], []), ([0], [1])], edge_labels="xy")
    assert (kept.edge_labels, kept.roles) == (("y",), ((("tail",), ("head",)),))


def test_copies_keep_roles():
    h = random_with_roles(random.Random(4))
    assert h.roles and pickle.loads(pickle.dumps(h)) == h
    assert Hypergraph(h.edges, num_nodes=h.num_nodes, roles=h.roles) == h
    assert derive(h, edges=[1], edge_labels=["x"]).roles == h.roles[1:2]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Hypergraph([[0, 1]], roles=[]), "0 entries for 1 edges"),
        (lambda: Hypergraph([[0, 1]], roles=[["a"]]), "2 members, and roles[0] has 1"),
        (lambda: Hypergraph([[0, 1, 2, 3]], roles=["tail"]), "roles[0] is 'tail'"),
        (lambda: Hypergraph([{0, 1}], roles=[["a", "b"]]), "give a list or a tuple"),
        (lambda: Hypergraph([[0]], roles=[[{"a": 1}]]), "cannot be a label"),
        (lambda: Hypergraph.ordered([{0, 1}]), "give a list or a tuple"),
        (lambda: Hypergraph.directed([(0, 1)]), "pair of collections"),
        (lambda: Hypergraph.directed([("ab", "c")]), "pair of collections"),
        (lambda: Hypergraph.directed([([0], [1], [2])]), "pair of collections"),
        (lambda: ih.encode(Hypergraph.ordered([(0, 1)]), scheme="lexmin"), "lexmin takes no roles"),
        (lambda: ih.decode("V1,1 r=a,%ff"), "not UTF-8"),
    ],
)
def test_bad_input_is_explained(make, message):
    with pytest.raises(ih.InputError, match=re.escape(message)):
        make()


@pytest.mark.parametrize(
    ("text", "roles"),
    [
        ("V1,2 r=a r=b", [["a", "b", None]]),
        ("V1,1 P1 C2 r=a r=b r=c", [[None, None], ["b", "a"]]),
        ("V1,1 P1 C2 N1 W r=a e= r=b", [[None, None], ["b", "a"]]),
        ("V3,1 r=a r=b", [["a", "b"]]),
        ("V1,1 r=b,'a',,%61", [[("a", "b"), None]]),
        ("V1,1 r=a r=b P1 C2 r=b r=a", [["a", "b"]]),
        ("r=a V1,1 . r=b", None),
    ],
)
def test_roles_go_to_the_pointers_nodes_and_then_to_the_new_ones(text, roles):
    h = ih.decode(text)
    assert h == Hypergraph(h.edges, num_nodes=h.num_nodes, roles=roles)


def test_every_string_decodes():
    rng = random.Random(5)
    words = [
        "V1,1",
        "V2,2",
        "C1",
        "C2",
        "C3",
        "P1",
        "P2",
        "N3",
        ".",
        "e=x",
        "r=",
        *["r=a", "r=0,b"] * 3,
    ]
    for _ in range(500):
        h = ih.decode(" ".join(rng.choices(words, k=20)))
        assert len(distinct_edges(h)) == h.num_edges
        assert certificate(ih.decode(ih.encode(h))) == certificate(h)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_scaffold_is_a_connected_proper_piece_and_the_rest_follows(scheme):
    rng = random.Random(6)
    hs = [random_with_roles(rng, max_nodes=9, labels=["a", "b"]) for _ in range(400)]
    for h, text in zip(hs, encode_with_scaffolds(hs, scheme, 0), strict=True):
        assert certificate(ih.decode(text)) == certificate(h)
        assert len(re.findall("[VC]", text)) == h.num_edges
        if h.max_arity > 1:
            before, piece, rest = text.split("W")
            assert not before and "." not in piece and "V" in rest.split(".")[0]


REAL_FILES = {
    "hif/e-coli.json": {},
    "directed/aes_32_3_keyfind_2.cnf": {},
    "directed/bf0432-007.cnf": {},
    "directed/bmc-ibm-2.cnf": {},
    "directed/ssa2670-130.cnf": {},
    "directed/wd50k-66.txt": {"ordered": True, "relation_column": 2},
}


@pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")
@pytest.mark.parametrize("name", REAL_FILES)
def test_pieces_of_real_files_agree_with_nauty(data_dir, name):
    [network], rng = ih.read(data_dir / name, **REAL_FILES[name]), random.Random(7)
    hs = [
        piece
        for size in (4, 6, 20)
        for piece in ih.sample_network(network, samples=60, max_nodes=size, max_edges=size)
    ]
    certificates = list(map(certificate, hs))
    assert len(set(certificates)) < len(hs)
    for scheme in SCHEMES:
        texts = ih.encode_batch(hs, scheme=scheme)
        assert ih.encode_batch([shuffled(h, rng) for h in hs], scheme=scheme) == texts
        assert list(map(certificate, ih.decode_batch(texts))) == certificates
        assert len(set(texts)) == len(set(certificates))


@pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")
@pytest.mark.parametrize("name", [name for name in REAL_FILES if "wd50k" not in name])
def test_whole_real_files_have_one_string_that_holds_them(data_dir, name):
    """nauty needs minutes for some of these, so the renaming itself is checked."""
    [h] = ih.read(data_dir / name)
    h = Hypergraph(h.edges, num_nodes=h.num_nodes, roles=h.roles)
    for scheme in SCHEMES:
        text, order = ih.encode(h, scheme=scheme), ih.node_order(h, scheme=scheme)
        assert ih.encode(shuffled(h, random.Random(8)), scheme=scheme) == text
        back = ih.decode(text)
        assert {
            frozenset(zip(map(order.__getitem__, members), roles, strict=True))
            for members, roles in zip(back.edges, back.roles, strict=True)
        } == {frozenset(zip(*edge, strict=True)) for edge in zip(h.edges, h.roles, strict=True)}
