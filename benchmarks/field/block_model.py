"""HYGENE's test of whether a hypergraph comes from its 3-uniform model of two blocks."""

import json
import os
import subprocess
from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from math import comb
from pathlib import Path

from scipy.stats import chi2

import isalhg_ml as ih
from field import MissingRequirement

WITHIN, ACROSS = 0.05, 0.001
LEAST_MEAN_TAIL = 0.9


def are_block_models(hypergraphs: Sequence[ih.Hypergraph]) -> list[bool]:
    """Fits blocks to each clique expansion, and tests them. Only triples may be edges."""
    uniform = [h for h in hypergraphs if {len(edge) for edge in h.edges} == {3}]
    blocks = dict(zip(uniform, fit_blocks(uniform), strict=True))
    return [h in blocks and has_the_densities(h, blocks[h]) for h in hypergraphs]


def has_the_densities(h: ih.Hypergraph, block_of: Sequence[int]) -> bool:
    """Whether there are two blocks, with about the model's share of triples in and across them."""
    sizes = Counter(block_of)
    if len(sizes) != 2 or min(sizes.values()) < 3:
        return False
    edges = set(h.edges)
    inside = Counter(block_of[a] for a, b, c in edges if block_of[a] == block_of[b] == block_of[c])
    tails = [_tail(inside[block] / comb(size, 3), WITHIN) for block, size in sizes.items()]
    crossing = comb(h.num_nodes, 3) - sum(comb(size, 3) for size in sizes.values())
    tails += 2 * [_tail((len(edges) - inside.total()) / crossing, ACROSS)]
    return sum(tails) / 4 > LEAST_MEAN_TAIL


def fit_blocks(hypergraphs: Sequence[ih.Hypergraph]) -> list[list[int]]:
    """The block of each node, by graph-tool in the Python that GRAPH_TOOL_PYTHON names."""
    python = os.environ.get("GRAPH_TOOL_PYTHON", "/usr/bin/python3")
    lines = (
        json.dumps([h.num_nodes, sorted({pair for e in h.edges for pair in combinations(e, 2)})])
        for h in hypergraphs
    )
    try:
        # -I keeps this Python's packages away from that one.
        done = subprocess.run(
            [python, "-I", Path(__file__).with_name("fit_blocks.py")],
            input="\n".join(lines),
            env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
            capture_output=True,
            text=True,
        )
    except OSError as error:
        raise _missing(python, str(error)) from None
    if "ModuleNotFoundError" in done.stderr:
        raise _missing(python, done.stderr.splitlines()[-1])
    if done.returncode:
        raise RuntimeError(f"graph-tool failed with status {done.returncode}: {done.stderr}")
    return [json.loads(line) for line in done.stdout.splitlines()]


def _tail(density: float, expected: float) -> float:
    return float(chi2.sf((density - expected) ** 2 / (density * (1 - density) + 1e-6), 1))


def _missing(python: str, cause: str) -> MissingRequirement:
    return MissingRequirement(
        f"{python} cannot run graph-tool ({cause}). Install it, as by"
        " `apt-get install python3-graph-tool`, or set GRAPH_TOOL_PYTHON to a Python that has it"
    )
