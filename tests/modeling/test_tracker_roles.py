"""Masks and states with roles, against a naive reading of the string."""

import random
from itertools import product

import numpy as np
import pytest
from modeling.rule_checks import calls_of
from oracle import random_with_roles

import isalhg_ml as ih
from isalhg_ml.modeling import Constraints, Tracker

BOS, EOS = ih.Tokenizer.bos_id, ih.Tokenizer.eos_id
MERGED = ["C1 r=a", "C2 r=a r=", "r=a r=a", "r=a C1", "P2 C2", "r= P2", "V1,1 r=a P2 C2", "C1 C1"]
LABELLED = ["C1 e=x", "e=x r=a", "r=a e=x", "C2 r= e= r=a", "e=x C1 r=a"]


def tokenizer_for(labelled, merged, max_arity=2):
    tokens = (MERGED + LABELLED * labelled) * merged
    return ih.Tokenizer(max_arity, edge_labels=["x"] * labelled, roles=["a"], merged_tokens=tokens)


def insertions(words):
    """Of each: its members in turn, and the labels and roles that came before the next."""
    found, num_nodes, last = [], 1, ([], [], [])
    for name, arguments in calls_of(" ".join(words)):
        if name == "add_edge":
            placed, new = arguments
            found.append(last := ([*placed, *range(num_nodes, num_nodes + new)], [], []))
            num_nodes += new
        elif name == "start_component":
            num_nodes, last = num_nodes + 1, ([], [], [])
        elif name != "end":
            last[1 if name == "label_edge" else 2].extend(arguments)
    return found


def are_distinct(words):
    found = insertions(words)
    keys = [
        (frozenset(zip(order, roles + [()] * len(order), strict=False)), [*labels, None][0])
        for order, labels, roles in found
        if len(set(order)) == len(order)
    ]
    return len(set(keys)) == len(found)


def can_be_mended(words, labelled):
    endings = product(["e=", "e=x"][: 1 + labelled], ["r=", "r=a"], ["r=", "r=a"])
    return any(are_distinct([*words, *ending]) for ending in endings)


def may_follow(words, piece, labelled):
    """While the last edge is a duplicate, only a label or a role that is due may come."""
    for word in piece.split():
        if not are_distinct(words):
            order, labels, roles = insertions(words)[-1]
            if not {"e=": not labels, "r=": len(roles) < len(order)}.get(word[:2]):
                return False
        words = [*words, word]
    return can_be_mended(words, labelled)


@pytest.mark.parametrize("merged", [False, True])
@pytest.mark.parametrize("labelled", [False, True])
def test_the_mask_allows_exactly_the_ids_that_lead_to_no_duplicate(labelled, merged):
    rng, tokenizer = random.Random(0), tokenizer_for(labelled, merged)
    constraints, owing = Constraints(tokenizer, num_nodes=(1, 2), connected=True), 0
    for _ in range(2):
        ids = [BOS]
        for _ in range(22):
            words = tokenizer.decode(ids).split()
            expected = [
                bool(piece)
                and piece != "."
                and " ".join([*words, piece]).count("V") < 2
                and may_follow(words, piece, labelled)
                for piece in tokenizer.pieces
            ]
            expected[EOS] = are_distinct(words)
            owing += not expected[EOS]
            assert constraints.allowed([ids])[0].tolist() == expected, words
            choices = [id_ for id_ in np.flatnonzero(expected) if id_ != EOS]
            ids += rng.choices(choices, [1 + 5 * ("C" in tokenizer.pieces[i]) for i in choices])
    assert owing > 2


@pytest.mark.parametrize("merged", [False, True])
@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize(("arities", "num_nodes"), [([1, 2], 2), ([3], 3), ([4], 4), ([1, 3], 7)])
def test_rows_end_in_time_and_without_duplicates(arities, num_nodes, labelled, merged):
    tokenizer, rng = tokenizer_for(labelled, merged, 4), np.random.default_rng(0)
    liking = np.array([1 + ("C" in piece) + (piece == "r=") / 2 for piece in tokenizer.pieces])
    liking[EOS] = 0
    for max_length in 6, 13, 40:
        rule = {"arities": arities, "num_nodes": num_nodes, "connected": True}
        constraints = Constraints(tokenizer, max_length=max_length, **rule)
        ids = np.full((20, 1), BOS)
        while ids.shape[1] < max_length:
            allowed = constraints.allowed(ids)
            assert allowed.any(1).all()
            scores = np.where(allowed, rng.random(allowed.shape) * liking, -1)
            ids = np.column_stack([ids, scores.argmax(1)])
        for row in ids:
            words = tokenizer.decode(row).split()
            assert row[-1] == EOS and are_distinct(words), words
            assert tokenizer.to_hypergraph(row).num_nodes == num_nodes


@pytest.mark.parametrize("merges", [0, 40])
@pytest.mark.parametrize("labels", [None, ["x", None]])
def test_every_encoded_string_is_allowed(labels, merges):
    rng = random.Random(1)
    hs = [random_with_roles(rng, labels=labels) for _ in range(25)]
    texts = [ih.encode(h, scheme=scheme) for h in hs for scheme in ("greedy", "sweep", "grow")]
    tokenizer = ih.Tokenizer.train(texts, merges=merges)
    constraints = Constraints(tokenizer)
    for text in texts:
        ids = tokenizer.encode(text)
        assert all(constraints.allowed([ids[:at]])[0, ids[at]] for at in range(1, len(ids))), text


@pytest.mark.parametrize("labelled", [False, True])
def test_counts_are_those_of_the_decoded_hypergraph(labelled):
    rng, tokenizer = random.Random(2), tokenizer_for(labelled, True, 3)
    weights = [0.1 if "V" in piece or piece == "." else 1 for piece in tokenizer.pieces]
    ids = [rng.choices(range(tokenizer.vocab_size), weights, k=50) for _ in range(12)]
    state = Tracker(tokenizer).states(ids)
    for row, at in np.ndindex(12, 50):
        h = tokenizer.to_hypergraph(ids[row][: at + 1])
        degrees = [sum(node in edge for edge in h.edges) for node in state["nodes"][row, at]]
        assert state["num_edges"][row, at] == h.num_edges
        assert state["degrees"][row, at].tolist() == degrees
