"""Build the paper's cohort of 150 connected 3-uniform Erdős-Rényi hypergraphs as a dataset."""

import argparse
import itertools
import math
from collections.abc import Iterator

import xgi

import isalhg_ml as ih

SEED_WALK_STEP = 1_000_003


def cohort() -> Iterator[tuple[int, float, list[list[int]]]]:
    """(nodes, edges per node, edge list): ten seeds for each of the fifteen cells."""
    for n, c, seed in itertools.product((8, 12, 16, 20, 25), (1.0, 1.5, 2.0), range(10)):
        for attempt in itertools.count(seed, SEED_WALK_STEP):
            h = xgi.uniform_erdos_renyi_hypergraph(n, 3, c * n / math.comb(n, 3), seed=attempt)
            if xgi.is_connected(h):
                yield n, c, [sorted(map(int, edge)) for edge in h.edges.members()]
                break


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", help="the dataset's folder")
    parser.add_argument("--scheme", default="lexmin")
    arguments = parser.parse_args()
    hypergraphs = (ih.Hypergraph(edges, target=c) for _, c, edges in cohort())
    ih.build_dataset(hypergraphs, arguments.out, scheme=arguments.scheme)
