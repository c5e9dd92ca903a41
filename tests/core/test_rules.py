"""Each scheme against the naive reading of its rules."""

import json
import random
from pathlib import Path

import naive
import pytest
from oracle import certificate, random_hypergraph, shuffled

import isalhg_ml as ih

VECTORS = [
    json.loads(line) for line in Path(__file__).with_name("lexmin.jsonl").read_text().splitlines()
]


def connected(rng, count, **shape):
    while count:
        h = random_hypergraph(rng, **shape)
        if h.num_edges and "." not in ih.encode(h).split():
            count -= 1
            yield h


def check_steps(h, scheme, seed):
    """Replays the string; every block must be the naive choice. Returns the blocks' arities."""
    words = ih.encode(h, scheme=scheme, seed=seed).split()
    order = ih.node_order(h, scheme=scheme, seed=seed)
    edges, arities = h.edges, []
    eta = None if scheme == "sweep" else naive.etas(edges)
    if scheme == "sweep":
        degrees = [sum(v in edge for edge in edges) for v in range(h.num_nodes)]
        assert degrees[order[0]] == max(degrees)
    elif seed is None:
        assert naive.xi(edges, order[0]) == max(naive.xi(edges, v) for v in order)
    state = naive.State.start(edges, order[0])
    while state.waiting:
        while eta is None and not any(state.pointers[0] in edges[e] for e in state.waiting):
            assert words.pop(0) == "P1"
            state = state.after([(2, 1)])
        block, tied = state.choices(edges, eta)
        assert words[: len(block)] == naive.spell(block)
        del words[: len(block)]
        i, j = (*block[-1][1:], 0)[:2]
        new = order[len(state.ring) : len(state.ring) + j]
        members = {*state.after(block[:-1]).pointers[:i], *new}
        (edge,) = [e for e in tied if set(edges[e]) == members]
        state = state.after(block[:-1], edge, new)
        arities.append(i)
    assert not words
    return arities


@pytest.mark.parametrize("scheme", ["greedy", "sweep"])
@pytest.mark.parametrize("seed", [None, 5])
def test_each_step_is_the_naive_choice(scheme, seed):
    rng = random.Random(2)
    for h in connected(rng, 150, max_nodes=12, max_edges=16):
        check_steps(h, scheme, seed)
    for h in connected(rng, 4, max_nodes=90, max_edges=160, max_arity=3):
        check_steps(h, scheme, seed)


@pytest.mark.parametrize("scheme", ["greedy", "sweep"])
def test_parking_equals_brute_force_up_to_arity_seven(scheme):
    hs = connected(random.Random(3), 70, max_nodes=12, max_edges=6, max_arity=7)
    arities = {i for seed, h in enumerate(hs) for i in check_steps(h, scheme, seed)}
    assert arities == set(range(1, 8))


def test_lexmin_matches_all_vectors():
    rng = random.Random(4)
    assert len(VECTORS) == 455
    for case in VECTORS:
        h = ih.Hypergraph(case["edges"], num_nodes=case["num_nodes"])
        assert ih.encode(h, scheme="lexmin") == case["lexmin"], case["name"]
        assert ih.encode(shuffled(h, rng), scheme="lexmin") == case["lexmin"], case["name"]
        assert certificate(ih.decode(case["lexmin"])) == certificate(h)


def test_the_five_designs_serialise_to_their_documented_sizes():
    sizes = [len(ih.to_paper_form(case["lexmin"])) for case in VECTORS[:5]]
    assert sizes == [121, 237, 281, 338, 296]


@pytest.mark.parametrize("labels", [None, "ab"])
def test_lexmin_matches_the_naive_search(labels):
    for h in connected(random.Random(5), 120, max_nodes=7, max_edges=7, max_arity=5, labels=labels):
        assert ih.encode(h, scheme="lexmin") == naive.lexmin(h), h.edges


def test_lexmin_stops_at_its_budget_and_names_greedy():
    edges = VECTORS[-1]["edges"]
    with pytest.raises(ih.BudgetError, match="greedy"):
        ih.encode(edges, scheme="lexmin", budget=5000)
    with pytest.raises(ih.BudgetError, match="hypergraph 1: "):
        ih.encode_batch([[[0]], edges], scheme="lexmin", budget=5000)


def test_lexmin_does_not_enumerate_symmetric_orders():
    star = [[0, leaf] for leaf in range(1, 60)]
    assert ih.encode(star, scheme="lexmin", budget=10**7) == " ".join(["V1,1"] * 59)
    sun = [list(range(20))] + [[v, v + 20] for v in range(20)]
    assert ih.is_isomorphic(ih.decode(ih.encode(sun, scheme="lexmin", budget=10**7)), sun)


def test_seeds_reach_every_start_and_every_c5_choice():
    for h in connected(random.Random(6), 30, max_nodes=5, max_edges=5, max_arity=3):
        wanted = {" ".join(naive.spell(r)) for v in range(h.num_nodes) for r in naive.runs(h, v)}
        assert set(ih.encode_batch([h] * 2000, seed=0)) == wanted


def test_seeded_lexmin_is_seeded_greedy():
    edges = VECTORS[-1]["edges"]
    assert ih.encode(edges, scheme="lexmin", seed=3) == ih.encode(edges, seed=3)


@pytest.mark.parametrize("scheme", ["greedy", "sweep"])
def test_edges_round_hubs_go_by_the_naive_choice(scheme):
    rng = random.Random(6)
    spokes = {(0, 1, *sorted(rng.sample(range(2, 150), rng.randint(1, 2)))) for _ in range(140)}
    rim = {(v, v + 1) for v in range(1, 149) if v % 3}
    edges = sorted(spokes | rim | {(v // 10 % 2, v) for v in range(3, 150, 3)} | {(1, 2)})
    h = ih.Hypergraph(edges + [(0, v) for v in range(4, 150, 3)])
    assert "." not in ih.encode(h).split()
    check_steps(h, scheme, None)
