"""Generated hypergraphs, scored against a training set and a test set."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Any, TypeVar

from scipy.stats import wasserstein_distance

from isalhg_ml.errors import InputError
from isalhg_ml.graph.components import distinct_edges
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.interop.conversion import HypergraphLike, as_hypergraph
from isalhg_ml.language.codec import Encodings, Scheme
from isalhg_ml.metrics import spectrum
from isalhg_ml.metrics.validity import FamilyName, is_connected, is_valid

# The MMD compares all pairs, so it takes this many from each set, evenly spaced.
MAX_COMPARED = 2000

Scores = dict[str, dict[str, Any]]
_T = TypeVar("_T")


def evaluate(
    samples: Iterable[HypergraphLike],
    train: Iterable[HypergraphLike],
    test: Iterable[HypergraphLike],
    *,
    family: FamilyName | None = None,
) -> Scores:
    """Score generated hypergraphs against a training set and a test set.

    Args:
        samples: The generated hypergraphs, each in any form that `encode` takes.
        train: What novelty is checked against. Scored as the samples are, it gives the floor.
        test: What distances are measured to.
        family: The test of validity, as in `is_valid`.

    Returns:
        `{"samples": scores, "floor": scores}`. Beside `count`, the scores are the shares `unique`,
        `novel`, `connected`, `valid` and `valid_unique_novel`, and the distances
        `node_count_wasserstein`, `degree_wasserstein`, `edge_size_wasserstein` and `spectral_mmd`.
        What does not apply is None, such as `valid` without a `family`.

    Raises:
        InputError: A set is empty, an item is no hypergraph, or the family is unknown.
        LimitError: A hypergraph has over 5,000 nodes.

    Example:
        >>> path, star = [[0, 1], [1, 2], [2, 3]], [[0, 1], [0, 2], [0, 3]]
        >>> scores = evaluate([path, path, star, star], [path], [star], family="ego")["samples"]
        >>> scores["unique"], scores["novel"], scores["valid"], scores["valid_unique_novel"]
        (0.5, 0.5, 0.5, 0.25)
    """
    generated, training = (
        checked_hypergraphs(samples, "samples"),
        checked_hypergraphs(train, "train"),
    )
    known = set(canonical_strings(training))
    novel = [text not in known for text in canonical_strings(generated)]
    return compare(generated, novel, training, checked_hypergraphs(test, "test"), family)


def compare(
    samples: Sequence[Hypergraph],
    novel: Sequence[bool],
    train: Sequence[Hypergraph],
    test: Sequence[Hypergraph],
    family: FamilyName | None,
) -> Scores:
    """`evaluate`, once it is known which samples are new."""
    shares = {"samples": _shares(samples, novel, family), "floor": _shares(train, None, family)}
    reference = _Profile(test)
    return {
        name: shares[name] | _Profile(hs).distances(reference)
        for name, hs in (("samples", samples), ("floor", train))
    }


def checked_hypergraphs(values: Iterable[HypergraphLike], name: str) -> list[Hypergraph]:
    hs = []
    for index, value in enumerate(values):
        try:
            hs.append(as_hypergraph(value))
        except InputError as error:
            raise type(error)(f"{name}[{index}]: {error}") from None
        if not hs[-1].num_nodes:
            raise InputError(f"{name}[{index}] has no nodes")
    if not hs:
        raise InputError(f"there are no hypergraphs in {name}")
    return hs


def canonical_strings(hs: Sequence[Hypergraph], scheme: Scheme = "greedy") -> list[str]:
    """As `encode_batch`, without its warning: every metric counts duplicate edges once."""
    encodings = Encodings(hs, scheme)
    for failure in encodings.failures.values():
        raise failure
    return encodings.texts


def evenly_spaced(items: Sequence[_T], most: int) -> list[_T]:
    count = min(most, len(items))
    return [items[i * len(items) // count] for i in range(count)]


def _shares(
    hs: Sequence[Hypergraph], novel: Sequence[bool] | None, family: FamilyName | None
) -> dict[str, Any]:
    classes = canonical_strings(hs)
    valid = None if family is None else [is_valid(h, family) for h in hs]
    good = None
    if valid and novel:
        good = len({text for text, *tests in zip(classes, valid, novel, strict=True) if all(tests)})
    return {
        "count": len(hs),
        "valid": _share(valid),
        "connected": _share([is_connected(h) for h in hs]),
        "unique": len(set(classes)) / len(hs),
        "novel": _share(novel),
        "valid_unique_novel": None if good is None else good / len(hs),
    }


def _share(flags: Collection[bool] | None) -> float | None:
    return None if flags is None else sum(flags) / len(flags)


class _Profile:
    """The distributions of one set. Degrees and edge sizes are pooled over its hypergraphs."""

    def __init__(self, hs: Sequence[Hypergraph]) -> None:
        degrees: Counter[int] = Counter()
        sizes: Counter[int] = Counter()
        self.spectra = spectrum.histograms(evenly_spaced(hs, MAX_COMPARED))
        for h in hs:
            edges = [members for members, _ in distinct_edges(h)]
            sizes.update(map(len, edges))
            degree = Counter(node for members in edges for node in members)
            degrees.update(degree[node] for node in range(h.num_nodes))
        nodes = Counter(h.num_nodes for h in hs)
        self.tallies = {"node_count": nodes, "degree": degrees, "edge_size": sizes}

    def distances(self, other: _Profile) -> dict[str, float | None]:
        return {
            f"{name}_wasserstein": _wasserstein(tally, other.tallies[name])
            for name, tally in self.tallies.items()
        } | {"spectral_mmd": spectrum.mmd(self.spectra, other.spectra)}


def _wasserstein(a: Counter[int], b: Counter[int]) -> float | None:
    if not a or not b:
        return None
    return float(wasserstein_distance(list(a), list(b), list(a.values()), list(b.values())))
