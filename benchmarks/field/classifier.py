"""Tells the class of a hypergraph from its shape, to judge the samples of a class."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np

import isalhg_ml as ih
from field import require

# Counts from here up are one value.
_LARGEST = 9


class Classifier:
    """Extremely randomised trees on shares of degrees, edge sizes and overlaps."""

    def __init__(self, hs: Sequence[ih.Hypergraph], classes: Sequence[object]) -> None:
        forest = require("sklearn.ensemble").ExtraTreesClassifier
        self._forest = forest(500, class_weight="balanced", random_state=0)
        self._forest.fit(list(map(_features, hs)), classes)

    def predict(self, hs: Sequence[ih.Hypergraph]) -> np.ndarray:
        return self._forest.predict(list(map(_features, hs)))


def _features(h: ih.Hypergraph) -> list[float]:
    edges = list(map(set, set(h.edges)))
    degree = Counter(node for edge in edges for node in edge)
    degrees, sizes = [degree[node] for node in range(h.num_nodes)], list(map(len, edges))
    overlaps = [len(a & b) for a, b in combinations(edges, 2)]
    private = [sum(degree[node] == 1 for node in edge) for edge in edges]
    neighbours = [sum(bool(a & b) for b in edges) - 1 for a in edges]
    features = [
        h.num_nodes,
        len(edges),
        len(edges) / h.num_nodes,
        max(degrees) / max(len(edges), 1),
    ]
    for values in degrees, sizes, overlaps, private, neighbours:
        array = np.array(values or [0])
        features += [array.min(), array.mean(), array.max(), array.std(), len(set(values))]
        features += list(np.bincount(array.clip(max=_LARGEST), minlength=_LARGEST + 1) / len(array))
    return features
