"""The degree, clustering, orbit and spectrum MMDs of graphs, and their ratio to the floor."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from statistics import fmean
from typing import Any

import networkx as nx
import numpy as np

import isalhg_ml as ih
from field import require

GROUP = 40

# For each of the four descriptors, a matrix with a row for each graph.
Descriptors = dict[str, np.ndarray]


def describe(hypergraphs: Sequence[ih.Hypergraph]) -> Descriptors:
    """The slow part, so keep the result. Each hypergraph stands for its clique expansion."""
    graphs = [_simple_graph(h) for h in hypergraphs]
    described = {name: kernel.featurize(graphs) for name, kernel in _kernels().items()}
    # The dense kernel needs no compiling by numba, which takes longer than all the rest.
    degrees = described["degree"]
    described["degree"] = degrees[:, : degrees.indices.max() + 1].toarray()
    return described


def mmds(samples: Descriptors, reference: Descriptors) -> dict[str, float]:
    """The four squared MMDs, biased and with the Gaussian TV kernel, as papers report them."""
    from_gram = require("polygraph.utils.mmd_utils").mmd_from_gram
    result = {}
    for name, kernel in _kernels().items():
        pair = reference[name], samples[name]
        width = max(rows.shape[1] for rows in pair)
        within_reference, across, within_samples = kernel(
            *(np.pad(rows, ((0, 0), (0, width - rows.shape[1]))) for rows in pair)
        )
        result[name] = float(from_gram(within_reference, within_samples, across, "biased"))
    return result


def mmds_in_groups(samples: Descriptors, reference: Descriptors) -> dict[str, float]:
    """The mean MMDs of full groups of 40, because a biased MMD falls as the graphs grow many."""
    count = len(samples["degree"])
    if count < GROUP:
        raise ValueError(f"the MMDs need {GROUP} graphs or more, not {count}")
    groups = [
        mmds({name: rows[start : start + GROUP] for name, rows in samples.items()}, reference)
        for start in range(0, count - GROUP + 1, GROUP)
    ]
    return {name: fmean(group[name] for group in groups) for name in samples}


def ratio(scores: dict[str, float], floor: dict[str, float]) -> float:
    """The mean over the four MMDs of the samples' divided by the floor's."""
    return fmean(scores[name] / floor[name] for name in floor)


@cache
def _kernels() -> dict[str, Any]:
    # As in polygraph's GaussianTVMMD2Benchmark, which would describe each graph at each call.
    descriptors = require("polygraph.utils.descriptors")
    kernel = require("polygraph.utils.kernels").GaussianTV
    return {
        "degree": kernel(descriptors.SparseDegreeHistogram(), bw=1.0),
        "clustering": kernel(descriptors.ClusteringHistogram(bins=100), bw=0.1),
        "orbit": kernel(descriptors.OrbitCounts(), bw=30),
        "spectrum": kernel(descriptors.EigenvalueHistogram(), bw=1.0),
    }


def _simple_graph(h: ih.Hypergraph) -> nx.Graph:
    graph = nx.empty_graph(h.num_nodes)
    graph.add_edges_from(pair for edge in h.edges for pair in combinations(edge, 2))
    if not graph.number_of_edges():
        # The orbit counter refuses a graph without edges, and leaving it out would flatter.
        graph.add_edge(0, 1)
    return graph
