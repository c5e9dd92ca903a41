import random
import re

import naive
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import random_hypergraph

import isalhg_ml as ih
from isalhg_ml import _core

ALPHABET = ["W", "."] + [f"{op}{i}" for op in "NPC" for i in (1, 2, 3, 4, 12)]
ALPHABET += [f"V{i},{j}" for i in (1, 2, 3, 11) for j in (1, 2, 10)]
LABEL_TOKENS = ["n=a", "n=", "n=0", "n=%61", "e=x", "e=", "e=0", "e='0'"]


def test_random_strings_decode_as_the_naive_machine_does():
    rng = random.Random(0)
    for _ in range(1500):
        words = rng.choices(ALPHABET, k=rng.randint(0, 40))
        machine = naive.Machine()
        for word in words:
            machine.run(word)
        h = ih.decode(" ".join(words))
        assert (h.num_nodes, list(h.edges)) == (machine.num_nodes, machine.edges)
        ring, pointers = _core.machine_state(" ".join(words))
        assert ring == machine.ring
        assert pointers == [machine.under(p + 1) for p in range(len(pointers))]


def test_label_tokens_anywhere_change_only_labels_and_survive_the_paper_form():
    rng = random.Random(1)
    for _ in range(1500):
        words = rng.choices(ALPHABET + LABEL_TOKENS * 2, k=rng.randint(0, 30))
        h = ih.decode(" ".join(words))
        bare = ih.decode(" ".join(word for word in words if "=" not in word))
        assert (h.num_nodes, set(h.edges)) == (bare.num_nodes, set(bare.edges))
        assert ih.decode(ih.to_paper_form(" ".join(words))) == h


@pytest.mark.parametrize(
    "text",
    [
        "V1,2 P2 C2",
        "\tV1,2\r\n P2\u00a0\u2003C2 W\n",
        "V_{1,2} P_2 C_{2}",
        "V[0;1;2;0,0];P[2];C[0;2]",
    ],
)
def test_every_spelling_of_the_papers_example(text):
    assert ih.decode(text) == ih.Hypergraph([[0, 1, 2], [0, 1]])


def test_components_and_one_node_edges():
    assert ih.decode("") == ih.Hypergraph([], num_nodes=1)
    assert ih.decode("C3 V1,1 . . V1,1").edges == ((0,), (0, 1), (3, 4))
    assert ih.decode("C3 e=a V1,1", drop_singletons=True) == ih.Hypergraph([[0, 1]])


def test_labels_follow_what_they_label():
    h = ih.decode("n=s V1,2 e=x n=1 n='1' n=surplus P2 C2 e=y C2 e=z C2 e=y . V1,1 n=b")
    assert h.node_labels == ("s", 1, "1", None, "b")
    assert h.edge_labels == ("x", "y", "z", None)


def test_zero_in_the_paper_form_is_a_label_only_beside_others():
    h = ih.decode("S[0];V[0;1;2;0,7]")
    assert (h.node_labels, h.edge_labels) == ((0, 0, 7), None)
    assert ih.to_paper_form("n=0 V1,1 n=0") == "S[=0];V[0;1;1;=0]"


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.text(st.characters()) | st.integers() | st.none(), min_size=1), st.integers())
def test_any_label_name_comes_back(labels, seed):
    h = random_hypergraph(random.Random(seed), labels=labels)
    text = ih.encode(h)
    assert text.isascii()
    for back in ih.decode(text), ih.decode(ih.to_paper_form(text)):
        assert back.node_labels == (
            h.node_labels and tuple(h.node_labels[v] for v in ih.node_order(h))
        )
        assert sorted(map(repr, back.edge_labels or ())) == sorted(map(repr, h.edge_labels or ()))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("V1,2 X3", "instruction 2, 'X3', is unknown"),
        ("V1", "instruction 1, 'V1', is unknown"),
        ("C2C2", "'C2C2', is unknown"),
        ("W P0", "instruction 2, 'P0', has a 0"),
        ("V[0;1;2;0]", "one label for each new node"),
        ("n=é", "'n=?', is unknown"),
        ("n=%FF", "not UTF-8"),
        ("\ud800", "not valid Unicode"),
        (b"V1,2", "not bytes"),
        ("V1,999999999", "limit of 100,000 nodes in one edge"),
        ("N99999999999999999999999", "limit of 100,000"),
    ],
)
def test_bad_strings_name_the_place_and_cause(text, message):
    with pytest.raises(ih.InputError, match=re.escape(message)):
        ih.decode(text)


@pytest.mark.parametrize("word", ["V1,99999 ", "C100000 ", "P100000 . "])
def test_a_short_string_cannot_demand_unbounded_work(word):
    with pytest.raises(ih.LimitError):
        ih.decode(word * 3000)


def test_batch_decoding_names_the_first_bad_string():
    texts = ["V1,1", "V1,2 C1", ""] * 50
    assert ih.decode_batch(texts, workers=3) == [ih.decode(text) for text in texts]
    with pytest.raises(ih.InputError, match="string 150: instruction 1, 'x'"):
        ih.decode_batch([*texts, "x", "y"], workers=3)
