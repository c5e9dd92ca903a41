"""Hypergraphs to strings and back."""

from __future__ import annotations

import operator
import os
import warnings
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from isalhg_ml import _core
from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.hypergraph import Hypergraph
from isalhg_ml.interop import as_hypergraph

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

SCHEMES = ("greedy", "lexmin", "sweep")
DEFAULT_BUDGET = _core.DEFAULT_BUDGET

# Odd and far from small numbers, so batches with neighbouring seeds share no seed.
_SEED_STRIDE = 0xD1B54A32D192ED03


def encode(
    h: Any, *, scheme: str = "greedy", seed: int | None = None, budget: int = DEFAULT_BUDGET
) -> str:
    """The string of `h`: canonical without `seed`, randomised with one.

    `h` is a `Hypergraph`, an iterable of edges, or another library's hypergraph. `budget` bounds
    the work of the `lexmin` search, which raises `BudgetError` past it.

    >>> encode([[0, 1, 2], [2, 3]])
    'V1,1 V1,2'
    """
    text, merged = _core.encode(_graph(h), *_options(scheme, seed, budget))
    if merged:
        _warn_merged(merged)
    return text


def encode_batch(
    hs: Iterable[Any],
    *,
    scheme: str = "greedy",
    seed: int | None = None,
    workers: int | None = None,
    budget: int = DEFAULT_BUDGET,
) -> list[str]:
    """`encode` for many hypergraphs, on `workers` threads (by default one a core).

    With `seed`, each position gets its own random choices. The result never depends on `workers`.
    """
    scheme, seed, budget = _options(scheme, seed, budget)
    # The core converts stored items while it encodes. An iterator may reuse what it yields.
    inputs = hs if isinstance(hs, list | tuple) else [_graph_at(*item) for item in enumerate(hs)]
    seeds = batch_seeds(seed, 0, len(inputs))
    encodings = _core.encode_batch(inputs, scheme, seeds, budget, worker_count(workers), _graph_at)
    for index, failure in encodings.failures().items():
        raise _at(index, failure)
    if merged := int(encodings.merged_edges().sum()):
        _warn_merged(merged)
    return encodings.texts()


def node_order(
    h: Any, *, scheme: str = "greedy", seed: int | None = None, budget: int = DEFAULT_BUDGET
) -> list[Hashable]:
    """The ids of `h`'s nodes in the order that `encode`, given the same options, creates them.

    Node `i` of the decoded string is `node_order(h)[i]`, so this aligns node features.

    >>> node_order([["a", "b"], ["b", "c", "d"]])[:2]
    ['b', 'a']
    """
    hypergraph = as_hypergraph(h)
    ids = hypergraph.node_ids
    return [ids[v] for v in _core.node_order(hypergraph._graph, *_options(scheme, seed, budget))]


def decode(text: str, *, drop_singletons: bool = False) -> Hypergraph:
    """Run a string. Nodes are numbered in creation order.

    `drop_singletons` leaves out the one-node edges that `C1` and aliased pointers make.

    >>> decode("V1,2 P2 C2").edges
    ((0, 1, 2), (0, 1))
    """
    return _decoded(_core.decode(text, drop_singletons))


def decode_batch(
    texts: Iterable[str], *, drop_singletons: bool = False, workers: int | None = None
) -> list[Hypergraph]:
    """`decode` for many strings, on `workers` threads."""
    if isinstance(texts, str):
        raise InputError("decode_batch takes many strings; for one, use decode")
    graphs = _core.decode_batch(list(texts), drop_singletons, worker_count(workers))
    return [_decoded(graph) for graph in graphs]


def to_paper_form(text: str) -> str:
    """A string in the paper's serialised syntax, which `decode` reads too.

    >>> to_paper_form("V1,2 N1 C3")
    'V[0;1;2;0,0];N[1];C[0;3]'
    """
    return _core.to_paper_form(text)


def isomorphism(a: Any, b: Any) -> dict[Hashable, Hashable] | None:
    """A map from `a`'s node ids to `b`'s that keeps edges and labels, or None if there is none.

    Duplicate edges count once, as in `encode`.
    """
    first, second = as_hypergraph(a), as_hypergraph(b)
    images = _core.isomorphism(first._graph, second._graph)
    if images is None:
        return None
    ids = second.node_ids
    return {node: ids[image] for node, image in zip(first.node_ids, images, strict=True)}


def is_isomorphic(a: Any, b: Any) -> bool:
    """Whether `a` and `b` have the same canonical string.

    >>> is_isomorphic([[0, 1], [1, 2]], [["x", "y"], ["x", "z"]])
    True
    """
    return _core.isomorphism(_graph(a), _graph(b)) is not None


def batch_seeds(seed: int | None, start: int, count: int) -> NDArray[np.uint64] | None:
    """The seeds of `count` positions of a batch, from position `start` on."""
    import numpy as np

    if seed is None:
        return None
    places = np.arange(start, start + count, dtype=np.uint64)
    return places * np.uint64(_SEED_STRIDE) + np.uint64(seed)


def worker_count(workers: int | None) -> int:
    """`workers`, checked; for None, the cores that this process may use."""
    if workers is not None:
        return _whole_number("workers", workers, 1, 31)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _graph(h: Any) -> _core.Graph:
    # Plain edge lists skip the Hypergraph object, which costs a tenth of a small encoding.
    if type(h) is list and (built := _core.graph_from_edges(h, None)):
        return built[0]
    return as_hypergraph(h)._graph


def _graph_at(index: int, h: Any) -> _core.Graph:
    try:
        return _graph(h)
    except InputError as error:
        raise _at(index, error) from None


def _decoded(graph: _core.Graph) -> Hypergraph:
    h = Hypergraph._wrap(graph)
    if not graph.is_labelled:
        return h
    # A typed string may spell one label in several ways; rebuilding gives each one spelling.
    return Hypergraph(
        h.edges, num_nodes=h.num_nodes, node_labels=h.node_labels, edge_labels=h.edge_labels
    )


def _options(scheme: str, seed: int | None, budget: int) -> tuple[str, int | None, int]:
    if scheme not in SCHEMES:
        raise InputError(f"unknown scheme {scheme!r}; choose from {', '.join(SCHEMES)}")
    if seed is not None:
        seed = _whole_number("seed", seed, 0, 64)
    if budget is not DEFAULT_BUDGET:
        budget = _whole_number("budget", budget, 1, 63)
    return scheme, seed, budget


def _whole_number(name: str, value: Any, low: int, bits: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        number = low - 1
    if not low <= number < 1 << bits:
        raise InputError(f"{name} must be an integer from {low} to 2**{bits} - 1, not {value!r}")
    return number


def _at(index: int, error: Exception) -> Exception:
    return type(error)(f"hypergraph {index}: {error}")


def _warn_merged(count: int) -> None:
    warnings.warn(f"merged {count} duplicate edge(s)", IsalHGWarning, stacklevel=3)
