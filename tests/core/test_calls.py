"""Arguments, batches, threads, interrupts and deep input."""

import multiprocessing
import pickle
import random
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import families
import numpy as np
import pytest
from oracle import random_hypergraph, shuffled

import isalhg_ml as ih
from isalhg_ml import _core
from isalhg_ml.language.codec import Encodings


@pytest.fixture(scope="module")
def hs():
    rng = random.Random(0)
    return [random_hypergraph(rng, 20, 30, labels=rng.choice([None, "ab"])) for _ in range(500)]


@pytest.mark.parametrize("seed", [None, 0, 2**64 - 1])
def test_batches_do_not_depend_on_workers(hs, seed):
    texts = ih.encode_batch(hs, seed=seed, workers=1)
    assert ih.encode_batch(iter(hs), seed=seed, workers=5) == texts
    assert texts[0] == ih.encode(hs[0], seed=seed)


@pytest.mark.parametrize("workers", [1, 4])
def test_a_batch_converts_each_kind_of_input_as_encode_does(workers):
    paths = [[[v, v + 1] for v in range(length)] for length in range(1, 60)]
    kinds = [list, tuple, ih.Hypergraph, lambda edges: [[str(v) for v in e] for e in edges]]
    inputs = [kind(edges) for edges in paths for kind in kinds]
    for batch in inputs, tuple(inputs):
        assert ih.encode_batch(batch, workers=workers) == [ih.encode(h) for h in inputs]

    def one_growing_list():
        edges = []
        for path in paths:
            edges.append(path[-1])
            yield edges

    assert ih.encode_batch(one_growing_list(), workers=workers) == [ih.encode(h) for h in paths]


@pytest.mark.parametrize("workers", [1, 4])
def test_a_bad_input_stops_a_batch_that_has_begun(hs, workers):
    with pytest.raises(ih.InputError, match="hypergraph 500: "):
        ih.encode_batch([*hs, 7, *hs], workers=workers)


def test_a_seeded_batch_varies_copies_of_one_hypergraph():
    assert len(set(ih.encode_batch([families.regular_graph(5, 40, 0)] * 20, seed=1))) == 20


def test_python_threads_share_nothing(hs):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ih.encode, hs)) == ih.encode_batch(hs)
    assert ih.encode_batch([]) == ih.decode_batch([]) == []


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_hypergraphs_pickle_and_encode_in_worker_processes(hs, method):
    assert pickle.loads(pickle.dumps(hs)) == hs
    texts = ih.encode_batch(hs, workers=2)
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply(ih.encode_batch, (hs,), {"workers": 2}) == texts


def test_duplicate_edges_are_merged_with_a_warning():
    with pytest.warns(ih.IsalHGWarning, match="merged 2 duplicate"):
        assert ih.encode([[0, 1], [1, 0], [1, 1, 0]]) == "V1,1"
    with pytest.warns(ih.IsalHGWarning, match="merged 2 duplicate"):
        assert ih.encode_batch([[[0], [0]]] * 2) == ["C1", "C1"]


def test_larger_components_come_first_and_isolated_nodes_are_empty():
    assert ih.encode(ih.Hypergraph([[1], [2, 3], [4, 5, 6]], num_nodes=8)) == "V1,2 . V1,1 . . . C1"


@pytest.mark.parametrize("ids", [(5, -3, 2**40), (7, 9, 8), ("a", 2, "2"), (2**70, 0, 1)])
def test_node_order_gives_the_users_ids(ids):
    a, b, c = ids
    edges = [[a, b], [b, c], [c]]
    order = ih.node_order(edges)
    decoded = {frozenset(order[v] for v in edge) for edge in ih.decode(ih.encode(edges)).edges}
    assert decoded == set(map(frozenset, edges))


@pytest.mark.parametrize(
    ("h", "options", "message"),
    [
        ([], {}, "no nodes"),
        ([0, 1], {}, "edge 0 is 0"),
        (None, {}, "NoneType"),
        ([[0]], {"scheme": "fast"}, "unknown scheme 'fast'"),
        ([[0]], {"seed": -1}, "seed must be"),
        ([[0]], {"seed": 1.5}, "seed must be"),
        ([[0]], {"budget": 0}, "budget must be"),
        ([list(range(100_001))], {}, "limit of 100,000"),
    ],
)
def test_bad_arguments(h, options, message):
    with pytest.raises(ih.InputError, match=message):
        ih.encode(h, **options)
    with pytest.raises(ValueError, match=message):
        ih.encode_batch([h], **options)


def test_the_proof_fails_for_a_wrong_string_or_label():
    hs = [ih.Hypergraph([[0, 1], [1, 2]], node_labels="abc")] * 3
    encodings = Encodings(hs, "greedy", workers=2)
    good = encodings.texts[0]
    assert encodings.first_unproved() is None
    swapped = good.translate(str.maketrans("ac", "ca"))
    for bad in good + " C1", good + " .", swapped, good.replace("V1,1", "V1,2"), "?":
        encodings.texts = [good, bad, bad]
        assert encodings.first_unproved() == 1


@pytest.mark.parametrize(
    "arrays", [([2], [1], [2], [0, 2]), ([2], [2], [2], [0, 1]), ([2], [1], [3], [0, 1])]
)
def test_inconsistent_arrays_are_refused(arrays):
    with pytest.raises(ih.InputError):
        _core.graphs_from_arrays(*map(np.array, arrays))


@pytest.mark.parametrize(
    "edges",
    [
        families.path(100_000),
        families.cycle(20_000),
        families.star(5000),
        families.balanced_hypertree(5000),
        [list(range(5000)), list(range(2500, 7500))],
        families.cycle(1000) + [[v % 1000, v] for v in range(1000, 4000)],
    ],
    ids=["path", "cycle", "star", "hypertree", "wide edges", "cycle with leaves"],
)
@pytest.mark.parametrize("scheme", ["greedy", "sweep", "grow"])
def test_deep_and_wide_inputs(edges, scheme):
    h = ih.Hypergraph(edges)
    text = ih.encode(h, scheme=scheme)
    assert ih.encode(shuffled(h, random.Random(0)), scheme=scheme) == text
    order = ih.node_order(h, scheme=scheme)
    assert {tuple(sorted(order[v] for v in e)) for e in ih.decode(text).edges} == set(h.edges)


@pytest.mark.parametrize("call", ["ih.encode(slow)", "ih.encode_batch([slow] * 4, workers=3)"])
def test_ctrl_c_stops_a_call_that_would_take_minutes(call):
    program = f"""
import signal, numpy, isalhg_ml as ih
slow = ih.Hypergraph([[hub, v] for hub in (0, 1) for v in range(2, 200_000)])
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.5)
{call}
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert done.returncode == -signal.SIGINT
    assert b"_core.encode" in done.stderr


def test_importing_loads_no_heavy_library():
    program = "import sys, isalhg_ml as ih; ih.decode(ih.encode([[0, 1]])); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"torch", "datasets", "xgi", "transformers", "pyarrow", "scipy"} & set(loaded)
