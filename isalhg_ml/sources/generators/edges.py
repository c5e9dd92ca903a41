"""The edges of many samples in flat arrays, and the steps that the random families share."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Sequence
from decimal import Context, Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.graph.hypergraph import Hypergraph, hypergraphs_from_arrays
from isalhg_ml.sources import randomness
from isalhg_ml.sources.randomness import Ints, Keys

# Up to this many possible edges, listing them once is the fastest way to draw one.
_MAX_LISTED = 1 << 15


class Edges(NamedTuple):
    """Edges of one arity, in the order of their samples."""

    sample: Ints
    members: Ints
    """One row an edge."""

    def where(self, keep: NDArray[np.bool_]) -> Edges:
        return Edges(self.sample[keep], self.members[keep])

    def distinct(self) -> Edges:
        """Without repeats within a sample. The rows must be sorted."""
        columns = (self.sample, *self.members.T)
        shape = [int(column.max(initial=0)) + 1 for column in columns]
        # One integer for each edge, where it fits, gives the same order several times faster.
        if len(shape) < 32 and math.prod(shape) < 1 << 63:
            order = np.argsort(np.ravel_multi_index(columns, shape))
        else:
            order = np.lexsort(columns[::-1])
        sample, members = self.sample[order], self.members[order]
        fresh = _differs_from_previous(sample)
        fresh[1:] |= (members[1:] != members[:-1]).any(axis=1)
        return Edges(sample[fresh], members[fresh])


def independent_edges(keys: Keys, n: int, arity: int, p: float) -> Edges:
    """For each key, every set of `arity` nodes out of `n` with probability `p`."""
    possible = math.comb(n, arity)
    if p == 0 or possible == 0:
        return Edges(np.empty(0, np.int64), np.empty((0, arity), np.int64))
    if p > 0.25:
        table = (_listed if possible <= _MAX_LISTED else _all_edges)(n, arity)
        sample, rank = np.nonzero(randomness.uniform(randomness.grid(keys, possible)) < p)
        return Edges(sample, table.take(rank, axis=0))
    # After a Poisson number of draws with replacement, each possible edge has been drawn or not
    # independently of the others. So the work follows the edges that exist, not the possible ones.
    counts = randomness.poisson(randomness.branch(keys, 0), possible * _poisson_rate(p))
    sample = np.repeat(np.arange(len(keys)), counts)
    counter = np.arange(1, len(sample) + 1) - np.repeat(np.cumsum(counts) - counts, counts)
    draws = randomness.branch(np.repeat(keys, counts), counter)
    if possible > _MAX_LISTED:
        return Edges(sample, randomness.subsets(draws, n, arity)).distinct()
    codes = sample * _MAX_LISTED + randomness.below(draws, possible)
    # Narrow integers sort twice as fast.
    codes = np.sort(codes.astype(np.min_scalar_type(len(keys) * _MAX_LISTED)))
    fresh = _differs_from_previous(codes)
    return Edges(sample[fresh], _listed(n, arity).take(codes[fresh] & (_MAX_LISTED - 1), axis=0))


def are_connected(parts: Sequence[Edges], count: int, n: int) -> NDArray[np.bool_]:
    """For each of `count` samples on `n` nodes, whether its edges join them all."""
    return (_connected_by_bits if n <= 64 else _connected_by_search)(parts, count, n)


def to_hypergraphs(parts: Sequence[Edges], num_nodes: Ints) -> list[Hypergraph]:
    """One graph for each entry of `num_nodes`."""
    if len(parts) == 1:
        sample, rows = parts[0]
        arities, members = np.full(len(sample), rows.shape[1]), rows.ravel()
    else:
        sample = np.concatenate([part.sample for part in parts])
        arities = np.concatenate([np.full(len(owner), rows.shape[1]) for owner, rows in parts])
        members = np.concatenate([part.members.ravel() for part in parts])
        members = members[np.argsort(np.repeat(sample, arities), kind="stable")]
        arities = arities[np.argsort(sample, kind="stable")]
        sample = np.sort(sample)
    num_edges = np.diff(np.searchsorted(sample, np.arange(len(num_nodes) + 1)))
    return hypergraphs_from_arrays(num_nodes, num_edges, arities, members)


def _connected_by_bits(parts: Sequence[Edges], count: int, n: int) -> NDArray[np.bool_]:
    """Node sets as machine words: several times faster than a general search."""
    word = np.min_scalar_type((1 << n) - 1)
    bits = np.array([1 << node for node in range(n)], word)
    layers = []
    for sample, members in parts:
        masks = functools.reduce(np.bitwise_or, bits.take(members).T)
        starts = np.flatnonzero(_differs_from_previous(sample))
        layers.append((sample[starts], starts, np.diff(starts, append=len(sample)), masks))
    reached = np.ones(count, word)
    while True:
        before = reached.copy()
        for owners, starts, lengths, masks in layers:
            touching = (np.repeat(reached[owners], lengths) & masks) != 0
            reached[owners] |= np.bitwise_or.reduceat(masks * touching, starts)
        if np.array_equal(before, reached):
            return np.asarray(reached == bits.sum())


def _connected_by_search(parts: Sequence[Edges], count: int, n: int) -> NDArray[np.bool_]:
    from scipy.sparse import coo_array, csgraph

    # Nearly every failure is an isolated node, which is far cheaper to find.
    covered = np.zeros((count, n), bool)
    for sample, members in parts:
        covered[sample[:, None], members] = True
    hopeful = np.asarray(covered.all(axis=1))
    if not hopeful.any():
        return hopeful
    kept = [part.where(hopeful[part.sample]) for part in parts]
    nodes = [(members + n * sample[:, None]).astype(np.int32) for sample, members in kept]
    tails = np.concatenate([rows[:, :-1].ravel() for rows in nodes])
    heads = np.concatenate([rows[:, 1:].ravel() for rows in nodes])
    links = coo_array((np.ones(len(tails)), (tails, heads)), shape=(count * n, count * n))
    component = csgraph.connected_components(links, directed=False)[1].reshape(count, n)
    return np.asarray((component == component[:, :1]).all(axis=1))


def _differs_from_previous(values: NDArray[np.integer]) -> NDArray[np.bool_]:
    differs = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=differs[1:])
    return differs


def _all_edges(n: int, arity: int) -> Ints:
    members = itertools.chain.from_iterable(itertools.combinations(range(n), arity))
    return np.fromiter(members, np.int64).reshape(-1, arity)


_listed = functools.lru_cache(maxsize=64)(_all_edges)


@functools.lru_cache(maxsize=1024)
def _poisson_rate(p: float) -> float:
    """-log(1 - p), in decimal arithmetic, whose rounding is the same everywhere."""
    context = Context(prec=40 - Decimal(p).adjusted())
    return -float(context.ln(context.subtract(1, Decimal(p))))
