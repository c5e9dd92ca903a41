"""What is measured on each hypergraph, and the distance that compares it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from isalhg_ml.errors import LimitError
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.metrics import centrality, neighbours, roles, spectrum
from isalhg_ml.metrics.distances import (
    Distance,
    Values,
    evenly_spaced,
    gap_of_means_to,
    mmd_to,
    summed_wasserstein_to,
    total_variation_to,
    wasserstein_to,
)
from isalhg_ml.metrics.incidence import incidence_matrix

ScoreName = Literal[
    "connected",
    "unique",
    "novel",
    "node_count",
    "degree",
    "edge_size",
    "pairs",
    "clustering",
    "spectrum",
    "centrality",
    "role_patterns",
    "role_degrees",
]
ROLE_SCORES: tuple[ScoreName, ...] = ("role_patterns", "role_degrees")


class Measure(NamedTuple):
    keys: tuple[str, ...]
    values: Callable[[Hypergraph, csr_array], Iterable[Values]]
    """An array for each key, the same however the nodes are numbered. May raise `LimitError`."""
    distance: Distance = wasserstein_to


MEASURES: dict[ScoreName, Measure] = {
    "node_count": Measure(
        ("node_count_wasserstein",), lambda _, m: [np.array([m.shape[1]], float)]
    ),
    "degree": Measure(("degree_wasserstein",), lambda _, m: [np.sort(m.sum(axis=0))]),
    "edge_size": Measure(("edge_size_wasserstein",), lambda _, m: [np.sort(np.diff(m.indptr))]),
    "pairs": Measure(
        ("pairs_in_two_edges_distance",),
        lambda _, m: [neighbours.share_of_pairs_in_two_edges(m)],
        gap_of_means_to,
    ),
    "clustering": Measure(
        ("clustering_wasserstein",), lambda _, m: [np.sort(neighbours.clustering_coefficients(m))]
    ),
    "spectrum": Measure(("spectral_mmd",), lambda _, m: [spectrum.histogram(m)], mmd_to),
    "centrality": Measure(
        ("closeness_wasserstein", "betweenness_wasserstein", "harmonic_wasserstein"),
        lambda _, m: np.sort(centrality.edge_centralities(m)),
    ),
    "role_patterns": Measure(
        ("role_pattern_distance",), lambda h, _: [roles.numbered_patterns(h)], total_variation_to
    ),
    "role_degrees": Measure(
        ("role_degree_wasserstein", "role_balance_wasserstein"),
        lambda h, _: roles.degree_tables(h),
        summed_wasserstein_to,
    ),
}


class Profile:
    """The chosen measures of a set of hypergraphs, or of `most` of them, evenly spaced."""

    def __init__(
        self, hs: Sequence[Hypergraph], names: Iterable[ScoreName], most: int | None = None
    ) -> None:
        self.values: dict[str, list[Values]] = {
            key: [] for measure in MEASURES.values() for key in measure.keys
        }
        self.too_large: dict[str, set[int]] = {}
        """For each score, the places of the hypergraphs that it leaves out."""
        chosen = {name: MEASURES[name] for name in names if name in MEASURES}
        for place in evenly_spaced(range(len(hs)), most or len(hs)) if chosen else ():
            incidence = incidence_matrix(hs[place])
            for name, measure in chosen.items():
                try:
                    measured = measure.values(hs[place], incidence)
                    for key, values in zip(measure.keys, measured, strict=True):
                        self.values[key].append(values)
                except LimitError:
                    self.too_large.setdefault(name, set()).add(place)
