"""Inputs on both sides of each shortcut of the encoder.

The digests are from an encoder without those shortcuts. If one fails, mend the code.
"""

import hashlib
import random
import warnings

import pytest

import isalhg_ml as ih


def drawn(rng, nodes, edges, arity, hubs=0, labels=None):
    rows = [
        [hub for hub in range(hubs) if rng.random() < 0.7]
        + [rng.randrange(nodes) for _ in range(rng.randint(1, arity))]
        for _ in range(edges)
    ]
    names = labels and [rng.choice(labels) for _ in range(nodes)]
    return ih.Hypergraph(rows, num_nodes=nodes, node_labels=names)


def cycle_with(rng, nodes, chords, arity):
    """Connected, so that its component has exactly these sizes."""
    rows = {frozenset([v, (v + 1) % nodes]) for v in range(nodes)}
    while len(rows) < nodes + chords:
        rows.add(frozenset(rng.randrange(nodes) for _ in range(rng.randint(1, arity))))
    return ih.Hypergraph(sorted(map(sorted, rows)))


FAMILIES = {
    "narrow": lambda rng: [
        drawn(rng, rng.randint(3, 24), 30, 3, labels=own) for own in [None, "ab"] * 60
    ],
    "wide": lambda rng: [drawn(rng, 24, 70, arity, hubs=1) for arity in range(3, 23)],
    "at the limits": lambda rng: [
        cycle_with(rng, nodes, chords, arity)
        for nodes in (32, 33, 63, 64, 65, 126, 127, 128)
        for chords, arity in ((1, 3), (32, 3), (40, 9), (40, 17))
    ],
    "costs past a byte": lambda rng: [cycle_with(rng, 127, 60, 16) for _ in range(10)],
    "many edges": lambda rng: [cycle_with(rng, 40, chords, 4) for chords in (984, 985)],
    "hubs": lambda rng: [
        drawn(rng, 400, 500, arity, hubs) for hubs in (1, 2, 5) for arity in (1, 3)
    ],
}
DIGESTS = {
    "narrow": "b49eb43294fc9d04",
    "wide": "6ebd3fe73736c219",
    "at the limits": "7d87bb44e190650c",
    "costs past a byte": "bf1a2b96e9cf2a89",
    "many edges": "ae31200474113c48",
    "hubs": "e70a194de2ca6024",
}


def digest(family):
    hs = FAMILIES[family](random.Random(0))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ih.IsalHGWarning)
        schemes = ["greedy", "sweep", "lexmin"][: 3 if family == "narrow" else 2]
        texts = [
            ih.encode_batch(hs, scheme=own, seed=seed) for own in schemes for seed in (None, 7)
        ]
    return hashlib.sha256(repr(texts).encode()).hexdigest()[:16]


@pytest.mark.parametrize("family", FAMILIES)
def test_the_strings_are_those_of_the_plain_encoder(family):
    assert digest(family) == DIGESTS[family]
