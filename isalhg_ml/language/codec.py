"""Hypergraphs to strings and back. Every encoding and decoding goes through here to the core."""

from __future__ import annotations

import os
import warnings
from collections.abc import Hashable, Iterable, Sequence
from itertools import compress
from typing import TYPE_CHECKING, Any, Literal, get_args

from isalhg_ml import _core
from isalhg_ml.checks import checked_seed, one_of, whole_number
from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.graph.columns import HypergraphColumns
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.interop.conversion import HypergraphLike, as_hypergraph
from isalhg_ml.language.instructions import EDGE_LABEL, NODE_LABEL, ROLES
from isalhg_ml.records import CollectorPause

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Scheme = Literal["greedy", "lexmin", "sweep", "grow"]
"""The order in which a string writes the edges."""
SCHEMES: tuple[Scheme, ...] = get_args(Scheme)
DEFAULT_BUDGET = _core.DEFAULT_BUDGET
MAX_BUDGET = 2**63 - 1

# Odd and far from small numbers, so batches with neighbouring seeds share no seed.
_SEED_STRIDE = 0xD1B54A32D192ED03


def encode(
    h: HypergraphLike,
    *,
    scheme: Scheme = "greedy",
    seed: int | None = None,
    budget: int = DEFAULT_BUDGET,
) -> str:
    """Write a hypergraph as a string. Duplicate edges are merged, with an `IsalHGWarning`.

    Args:
        h: A `Hypergraph`, an iterable of edges, or another library's hypergraph.
        scheme: The order of the edges. Strings of different schemes are not comparable.
        seed: From 0 to 2**64 - 1, for a randomised string. By default the string is canonical.
        budget: The most work that the `lexmin` search may do.

    Returns:
        Instructions joined by one space. Canonical strings are equal exactly for isomorphic
        hypergraphs.

    Raises:
        InputError: `h` is no hypergraph or has no nodes, an option is not valid, or the scheme is
            `lexmin` and `h` has roles.
        LimitError: The hypergraph or its string is past a size limit.
        BudgetError: The `lexmin` search is past its budget.

    Example:
        >>> encode([[0, 1, 2], [2, 3]])
        'V1,1 V1,2'
    """
    # Each call in Python adds a twentieth to the time of a small hypergraph.
    if not (
        type(scheme) is str and scheme in SCHEMES and seed is None and budget is DEFAULT_BUDGET
    ):
        scheme, seed, budget = checked_options(scheme, seed, budget)
    plain = _core.encode_edges(h, scheme, seed, budget) if type(h) is list else None
    text, merged = plain or _core.encode(_graph_of(h), scheme, seed, budget)
    if merged:
        _warn_merged(merged)
    return text


def encode_batch(
    hs: Iterable[HypergraphLike],
    *,
    scheme: Scheme = "greedy",
    seed: int | None = None,
    workers: int | None = None,
    budget: int = DEFAULT_BUDGET,
) -> list[str]:
    """`encode` many hypergraphs, on several threads.

    Args:
        hs: The hypergraphs, each in any form that `encode` takes.
        scheme: The order of the edges.
        seed: For randomised strings. Each position gets its own random choices.
        workers: How many threads; by default one a core. The result never depends on it.
        budget: The most work that the `lexmin` search may do for one hypergraph.

    Returns:
        One string for each hypergraph, in their order.

    Raises:
        InputError: As in `encode`. The message gives the position of the hypergraph.

    Example:
        >>> encode_batch([[[0, 1]], [[0, 1, 2]]])
        ['V1,1', 'V1,2']
    """
    scheme, seed, budget = checked_options(scheme, seed, budget)
    # The core converts stored items while it encodes. An iterator may reuse what it yields.
    inputs = hs if isinstance(hs, list | tuple) else [_graph_at(*item) for item in enumerate(hs)]
    seeds = batch_seeds(seed, 0, len(inputs))
    encodings = Encodings(inputs, scheme, seeds=seeds, budget=budget, workers=workers)
    for index, failure in encodings.failures.items():
        raise _with_position(index, failure)
    if merged := int(encodings.merged_edges().sum()):
        _warn_merged(merged)
    return encodings.texts


def node_order(
    h: HypergraphLike,
    *,
    scheme: Scheme = "greedy",
    seed: int | None = None,
    budget: int = DEFAULT_BUDGET,
) -> list[Hashable]:
    """List a hypergraph's nodes in the order that its string creates them, to align features.

    Args:
        h: The hypergraph, in any form that `encode` takes.
        scheme: As given to `encode`.
        seed: As given to `encode`.
        budget: As given to `encode`.

    Returns:
        The ids of `h`'s nodes. Node `i` of the decoded string is the `i`-th of them.

    Raises:
        InputError: As in `encode`.

    Example:
        >>> node_order([["a", "b"], ["b", "c", "d"]])[:2]
        ['b', 'a']
    """
    hypergraph = as_hypergraph(h)
    order = _core.node_order(hypergraph._graph, *checked_options(scheme, seed, budget))
    return list(map(hypergraph.node_ids.__getitem__, order))


def decode(text: str, *, drop_singletons: bool = False) -> Hypergraph:
    """Run a string. Every sequence of instructions has a hypergraph.

    Args:
        text: Instructions, spelled as `V1,2`, as `V_{1,2}` or in the paper's form. Conditions,
            such as `<rings=2>`, are skipped.
        drop_singletons: Leave out the one-node edges that `C1` and aliased pointers make.

    Returns:
        The hypergraph, with its nodes numbered in creation order and no duplicate edges.

    Raises:
        InputError: A word is no instruction. The message says which.
        LimitError: The string or its hypergraph is past a size limit.

    Example:
        >>> decode("V1,2 P2 C2").edges
        ((0, 1, 2), (0, 1))
    """
    return Hypergraph._wrap(_core.decode(text, drop_singletons))


def decode_batch(
    texts: Iterable[str], *, drop_singletons: bool = False, workers: int | None = None
) -> list[Hypergraph]:
    """`decode` many strings, on several threads.

    Args:
        texts: The strings.
        drop_singletons: Leave out one-node edges.
        workers: How many threads; by default one a core.

    Returns:
        One hypergraph for each string, in their order.

    Raises:
        InputError: As in `decode`. The message gives the position of the first bad string.

    Example:
        >>> [h.num_nodes for h in decode_batch(["V1,1", "V1,2"])]
        [2, 3]
    """
    if isinstance(texts, str):
        raise InputError("decode_batch takes many strings; for one, use decode")
    graphs = _core.decode_batch(list(texts), drop_singletons, worker_count(workers))
    with CollectorPause():
        return list(map(Hypergraph._wrap, graphs))


def to_paper_form(text: str) -> str:
    """Spell a string in the paper's serialised syntax, which `decode` reads too.

    Args:
        text: Instructions, in any spelling that `decode` takes.

    Returns:
        The same instructions, with each label inside the brackets of what it labels.

    Raises:
        InputError: A word is no instruction, or the string is past a size limit.

    Example:
        >>> to_paper_form("V1,2 N1 C3")
        'V[0;1;2;0,0];N[1];C[0;3]'
    """
    return _core.to_paper_form(text)


def isomorphism(a: HypergraphLike, b: HypergraphLike) -> dict[Hashable, Hashable] | None:
    """Find a renaming of nodes that keeps edges, labels and roles. Duplicate edges count once.

    Args:
        a: A hypergraph, in any form that `encode` takes.
        b: Another one.

    Returns:
        A map from `a`'s node ids to `b`'s, or None if there is none.

    Raises:
        InputError: `a` or `b` is no hypergraph.

    Example:
        >>> isomorphism([[0, 1], [1]], [["x", "y"], ["x"]])
        {0: 'y', 1: 'x'}
    """
    first, second = as_hypergraph(a), as_hypergraph(b)
    images = _core.isomorphism(first._graph, second._graph)
    if images is None:
        return None
    ids = second.node_ids
    return {node: ids[image] for node, image in zip(first.node_ids, images, strict=True)}


def is_isomorphic(a: HypergraphLike, b: HypergraphLike) -> bool:
    """Tell whether two hypergraphs differ only in the names of nodes and in duplicate edges.

    Args:
        a: A hypergraph, in any form that `encode` takes.
        b: Another one.

    Returns:
        Whether they have the same canonical string. Labels and roles count.

    Raises:
        InputError: `a` or `b` is no hypergraph.

    Example:
        >>> is_isomorphic([[0, 1], [1, 2]], [["x", "y"], ["x", "z"]])
        True
    """
    return _core.isomorphism(_graph_of(a), _graph_of(b)) is not None


class Encodings:
    """The strings of a batch, for callers that go on after a failure and do their own reporting.

    `seeds` has one seed for each input. An input that fails has an empty text, and its error under
    its position in `failures`. The caller has checked `scheme` and `budget`.
    """

    def __init__(
        self,
        inputs: Sequence[Any] | HypergraphColumns,
        scheme: Scheme,
        *,
        seeds: NDArray[np.uint64] | None = None,
        budget: int = DEFAULT_BUDGET,
        workers: int | None = None,
    ) -> None:
        if isinstance(inputs, HypergraphColumns):
            inputs = inputs._graphs
        self._inputs, self._workers = inputs, worker_count(workers)
        self._batch = _core.encode_batch(inputs, scheme, seeds, budget, self._workers, _graph_at)
        self.texts = self._batch.texts()
        self.failures = self._batch.failures()

    def merged_edges(self) -> NDArray[np.int64]:
        """How many duplicate edges of each input were merged."""
        return self._batch.merged_edges()

    def lengths(self) -> NDArray[np.int64]:
        """The instructions in each text, label tokens included."""
        return self._batch.lengths()

    def first_unproved(self) -> int | None:
        """The first text that does not decode to its input, under the encoder's map of nodes."""
        return self._batch.first_unproved(self.texts, self._inputs, self._workers, _graph_at)


def encode_with_scaffolds(hs: Sequence[Hypergraph], scheme: Scheme, seed: int) -> list[str]:
    """Randomised strings that start as `as_scaffold` gives a random connected piece of each."""
    seeds = batch_seeds(seed, 0, len(hs))
    assert seeds is not None
    return _core.encode_with_scaffolds([h._graph for h in hs], scheme, seeds.tolist())


def label_words(hs: HypergraphColumns, kept: Iterable[object]) -> set[str]:
    """The label and role instructions that the strings of the kept hypergraphs use."""
    in_use = _core.words_in_use(list(compress(hs._graphs, kept)))
    kinds = zip((NODE_LABEL, EDGE_LABEL, ROLES), in_use, strict=True)
    return {operation.spelling + word for operation, words in kinds for word in words}


def checked_options(scheme: str, seed: int | None, budget: int) -> tuple[Scheme, int | None, int]:
    return (
        one_of("scheme", scheme, SCHEMES),
        None if seed is None else checked_seed(seed),
        budget if budget is DEFAULT_BUDGET else whole_number("budget", budget, 1, MAX_BUDGET),
    )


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
        return whole_number("workers", workers, 1)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _graph_of(h: HypergraphLike) -> _core.Graph:
    if type(h) is Hypergraph:
        return h._graph
    plain = _core.graph_from_plain_edges(h) if type(h) is list else None
    return plain or as_hypergraph(h)._graph


def _graph_at(index: int, h: HypergraphLike) -> _core.Graph:
    try:
        return _graph_of(h)
    except InputError as error:
        raise _with_position(index, error) from None


def _with_position(index: int, error: InputError) -> InputError:
    return type(error)(f"hypergraph {index}: {error}")


def _warn_merged(count: int) -> None:
    warnings.warn(f"merged {count} duplicate edge(s)", IsalHGWarning, stacklevel=3)
