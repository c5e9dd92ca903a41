"""States and masks against a naive machine that is run afresh for every question."""

import pickle
import random
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

import isalhg_ml as ih
from isalhg_ml.modeling import Constraints, Tracker

PAD, BOS, EOS = ih.Tokenizer.pad_id, ih.Tokenizer.bos_id, ih.Tokenizer.eos_id


class Naive:
    def __init__(self, words):
        self.ring, self.at, self.num_nodes, self.start = [0], {}, 1, 0
        self.insertions, self.passed, self.aliased = [], set(), False
        self.awaits_label, self.just_left = False, set()
        for word in words:
            before = {index: self.pointer(index) for index in (1, 2, 3)}
            self.run(word)
            self.just_left |= {(p, node) for p, node in before.items() if self.pointer(p) != node}
            if self.pointer(1) != before[1]:
                self.passed.add(before[1])
                self.just_left = set()

    def pointer(self, index):
        return self.at.get(index, self.start)

    def neighbour(self, node, offset):
        return self.ring[(self.ring.index(node) + offset) % len(self.ring)]

    def run(self, word):
        if word == ".":
            self.start, self.at, self.awaits_label = self.num_nodes, {}, False
            self.ring = [self.start]
            self.num_nodes += 1
        elif word.startswith("e=") and self.awaits_label:
            self.insertions[-1] = (self.insertions[-1][0], word[2:])
            self.awaits_label = False
        elif word[0] in "NP":
            index = int(word[1:])
            self.at[index] = self.neighbour(self.pointer(index), 1 if word[0] == "P" else -1)
        elif word[0] in "VC":
            i, j = [*map(int, word[1:].split(",")), 0][:2]
            old = {self.pointer(index + 1) for index in range(i)}
            new = list(range(self.num_nodes, self.num_nodes + j))
            place = self.ring.index(self.pointer(1)) + 1
            self.ring[place:place] = new
            self.num_nodes += j
            self.aliased |= len(old) < i
            self.insertions.append((frozenset(old | set(new)), ""))
            self.awaits_label = True

    @property
    def edges(self):
        return [members for members, _ in set(self.insertions)]


def words_of(tokenizer, ids):
    return tokenizer.decode(ids).split()


def random_tokenizer(rng, max_arity=3, labelled=False, merges=25):
    labels = {"node_labels": ["x"], "edge_labels": ["a"]} if labelled else {}
    words = [piece for piece in ih.Tokenizer(max_arity, **labels).pieces if piece]
    merged = [" ".join(rng.choices(words, k=rng.randint(2, 5))) for _ in range(merges)]
    moves = ["N1", "N2", "P2", "N3", "P3"]
    merged += [" ".join([*rng.choices(moves, k=3), end]) for end in ["C2", "C3", "V2,1"] * 3]
    merged += ["P2 P2 P2 C2", "P2 P2 P2 P2 P2 V2,1", "N2 N2 N2", "V1,1 . V1,2 V1,1"]
    if labelled:
        merged += ["C2 e=a", "C1 e=a C1", "C1 P1", "C1 e=", "e=a C2 e=a P2", "V1,1 e=a P2 C2"]
    return ih.Tokenizer(max_arity, merged_tokens=merged, **labels)


def naive_window(machine, pointer, pointers, radius):
    n = machine.num_nodes
    degree = Counter(node for members in machine.edges for node in members)
    step = np.zeros((n, n))
    for members in machine.edges:
        for node in members:
            step[node, list(members)] += 1 / degree[node] / len(members)
    walks = [np.linalg.matrix_power(step, k)[machine.pointer(1)] for k in (1, 2, 6)]
    window = np.zeros((2 * radius + 1, 9))
    size = len(machine.ring)
    for offset in range(-min(radius, size // 2), min(radius, (size - 1) // 2) + 1):
        node = machine.neighbour(machine.pointer(pointer), offset)
        scale = degree.total() / max(degree[node], 1)
        window[radius + offset] = [
            1,
            (degree[node] / 4) ** 0.5,
            node in machine.passed,
            pointer != 1 and node == machine.pointer(1),
            any(machine.pointer(p) == node for p in range(2, pointers + 1) if p != pointer),
            walks[0][node] > 0,
            min(walks[1][node] * scale, 16) ** 0.5,
            min(walks[2][node] * scale, 16) ** 0.5,
            (pointer, node) in machine.just_left,
        ]
    return window


@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_states_match_the_naive_machine_and_the_decoder(seed, labelled):
    rng = random.Random(seed)
    tokenizer = random_tokenizer(rng, labelled=labelled)
    ids = [rng.choices(range(tokenizer.vocab_size), k=25) for _ in range(4)]
    state = Tracker(tokenizer, radius=2).states(ids)
    for row, length in np.ndindex(4, 25):
        prefix = ids[row][: length + 1]
        machine, h = Naive(words_of(tokenizer, prefix)), tokenizer.to_hypergraph(prefix)
        got = {name: array[row, length] for name, array in state.items()}
        nodes = [machine.pointer(index) for index in (1, 2, 3)]
        assert (got["num_nodes"], got["num_edges"]) == (h.num_nodes, h.num_edges)
        assert got["num_passed"] == len(machine.passed)
        assert got["nodes"].tolist() == nodes
        assert got["degrees"].tolist() == [sum(v in edge for edge in h.edges) for v in nodes]
        expected = [naive_window(machine, pointer, 3, 2) for pointer in (1, 2, 3)]
        np.testing.assert_allclose(got["ring"], expected, atol=1e-4)


def test_earlier_calls_never_change_a_result():
    rng = random.Random(0)
    tokenizer = random_tokenizer(rng, labelled=True)
    tracker, constraints = Tracker(tokenizer), Constraints(tokenizer)
    rows = [[BOS]]
    for _ in range(150):
        if rng.random() < 0.6:
            rows = rng.choices(rows, k=rng.randint(1, 5))
        keep = rng.randint(1, len(rows[0])) if rng.random() < 0.1 else len(rows[0])
        more = rng.choice([0, 1, 1, 1, 3])
        rows = [row[:keep] + rng.choices(range(3, tokenizer.vocab_size), k=more) for row in rows]
        fresh = Tracker(tokenizer).states(rows)
        for name, array in tracker.states(rows, last=1).items():
            np.testing.assert_allclose(array, fresh[name][:, -1:], atol=1e-5)
        assert (constraints.allowed(rows) == Constraints(tokenizer).allowed(rows)).all()


def is_legal(words, arities, least, most, connected):
    machine = Naive(words)
    return (
        not machine.aliased
        and len(set(machine.insertions)) == len(machine.insertions)
        and all(len(members) in arities for members in machine.edges)
        and least <= machine.num_nodes <= most
        and not (connected and "." in words)
    )


def can_grow(nodes, ring, arities, least, most, connected):
    if nodes >= least:
        return nodes <= most
    steps = [(k - i, ring + k - i) for k in arities for i in range(1, min(k - 1, ring) + 1)]
    steps += [] if connected else [(1, 1)]
    return any(can_grow(nodes + j, r, arities, least, most, connected) for j, r in steps)


def can_be_completed(words, labels, arities, least, most, connected):
    machine = Naive(words)
    return any(
        is_legal([*words, *ending], arities, 1, most, connected)
        for ending in [[], *([label] for label in labels)]
    ) and can_grow(machine.num_nodes, len(machine.ring), arities, least, most, connected)


def mends_duplicates_at_once(words, first):
    """A duplicate edge must get its label from the very next instruction."""
    for end in range(max(first, 1), len(words)):
        insertions = Naive(words[:end]).insertions
        if len(set(insertions)) < len(insertions) and words[end] != "e=a":
            return False
    return True


RULES = [
    ({1, 2, 3, 4}, 1, 99, False),
    ({3}, 8, 8, True),
    ({4}, 5, 6, True),
    ({2, 4}, 3, 5, False),
    ({1, 2}, 2, 3, True),
    ({4}, 6, 6, False),
]


def constraints_of(tokenizer, rule, **more):
    arities, least, most, connected = rule
    return Constraints(
        tokenizer, arities=arities, num_nodes=(least, most), connected=connected, **more
    )


@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize("rule", RULES)
def test_the_mask_allows_exactly_the_ids_that_can_be_completed(rule, labelled):
    rng = random.Random(str(rule))
    tokenizer = random_tokenizer(rng, 4, labelled)
    constraints = constraints_of(tokenizer, rule)
    for _ in range(3):
        ids = [PAD, BOS]
        for _ in range(18):
            words = words_of(tokenizer, ids)
            expected = [
                bool(piece)
                and can_be_completed(words + piece.split(), ["e=a"] * labelled, *rule)
                and mends_duplicates_at_once(words + piece.split(), len(words))
                for piece in tokenizer.pieces
            ]
            expected[EOS] = is_legal(words, *rule)
            assert constraints.allowed([ids])[0].tolist() == expected, words
            choices = [id_ for id_ in np.flatnonzero(expected) if id_ != EOS]
            weights = [1 + 5 * ("C" in tokenizer.pieces[id_]) for id_ in choices]
            ids += rng.choices(choices, weights)


def random_rows(constraints, rng, max_length, count=40):
    """Puts off the end for as long as it may, and mostly wastes tokens."""
    ids = np.full((count, 1), BOS)
    while ids.shape[1] < max_length:
        allowed = constraints.allowed(ids)
        assert allowed.any(1).all()
        scores = rng.random(allowed.shape) + 1
        scores[:, EOS] = 0.5
        scores[: count // 2, 5] = 3
        ids = np.column_stack([ids, (scores * allowed).argmax(1)])
    return ids


@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize("rule", [*RULES, ({4}, 21, 21, True), ({3}, 20, 20, True)])
def test_every_row_ends_legally_within_the_length_limit(rule, labelled):
    tokenizer = random_tokenizer(random.Random(1), 4, labelled)
    assert tokenizer.pieces[5] == "W"
    constraints = constraints_of(tokenizer, rule, max_length=24)
    for ids in random_rows(constraints, np.random.default_rng(0), 24):
        assert ids[-1] == EOS
        assert is_legal(words_of(tokenizer, ids), *rule)


def test_a_row_that_cannot_fit_heads_straight_for_the_end():
    tokenizer = ih.Tokenizer(2)
    allowed = Constraints(tokenizer, num_nodes=9, connected=True, max_length=4).allowed([[BOS]])
    assert [tokenizer.pieces[id_] for id_ in np.flatnonzero(allowed)] == ["V1,1"]


def test_a_prompt_may_break_the_rules_for_edges_but_must_be_completable():
    tokenizer = ih.Tokenizer(3)
    constraints = Constraints(tokenizer, arities=[3], num_nodes=4, connected=True)
    allowed = constraints.allowed([tokenizer.encode("V1,1 C2 C2")[:-1]])[0]
    assert allowed[tokenizer.pieces.index("V1,2")]
    for prompt, cause in [("V1,2 V1,2", "has 5 nodes"), ("V1,1 .", "disconnected")]:
        with pytest.raises(ih.InputError, match=f"prompt 0 .*{cause}"):
            constraints.allowed([tokenizer.encode(prompt)[:-1]])


def test_a_forbidden_beam_can_only_end():
    tokenizer = ih.Tokenizer(3)
    constraints = Constraints(tokenizer, connected=True)
    constraints.allowed([[BOS]])
    assert np.flatnonzero(constraints.allowed([[BOS, tokenizer.pieces.index(".")]])) == [EOS]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"arities": [3], "num_nodes": 2, "connected": True}, "no connected hypergraph"),
        ({"arities": []}, "at least one"),
        ({"arities": 3}, "at least one"),
        ({"arities": [4]}, "from 1 to 3"),
        ({"num_nodes": (5, 4)}, "largest node count"),
        ({"num_nodes": 0}, "node count"),
        ({"num_nodes": "many"}, "count or a pair"),
        ({"max_length": 0}, "max_length"),
    ],
)
def test_bad_constraints_are_refused(options, message):
    with pytest.raises(ih.InputError, match=message):
        Constraints(ih.Tokenizer(3), **options)


@pytest.mark.parametrize("ids", [[1, 2], [[1], [1, 2]], [[0.5]], [[1, -100]], [[1, 10**6]], "V1,1"])
def test_bad_ids_are_refused_and_leave_no_trace(ids):
    tokenizer = ih.Tokenizer(3)
    tracker = Tracker(tokenizer)
    for call in (tracker.states, Constraints(tokenizer).allowed):
        with pytest.raises(ih.InputError):
            call(ids)
    assert tracker.states([tokenizer.encode("V1,2")])["num_nodes"].tolist() == [[1, 3, 3]]


def test_both_pickle():
    tokenizer = ih.Tokenizer(3)
    tracker, constraints = (
        Tracker(tokenizer, 2, 1),
        Constraints(tokenizer, arities=[2], num_nodes=3),
    )
    copies = pickle.loads(pickle.dumps((tracker, constraints)))
    assert copies[0].states([[BOS]])["ring"].shape == (1, 1, 2, 3, 9)
    assert (copies[1].allowed([[BOS]]) == constraints.allowed([[BOS]])).all()


def test_neither_needs_torch():
    code = (
        "import sys; from isalhg_ml.modeling import Constraints, Tracker; "
        "sys.exit('torch' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
