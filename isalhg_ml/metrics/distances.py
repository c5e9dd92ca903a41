"""Distances from groups of hypergraphs to a reference, given each hypergraph's values."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

MAX_COMPARED = 2000
MAX_GROUP_SIZE = 1000
_MIN_GROUPS = 20

Values = NDArray[np.float64]
# Takes the reference, and returns the distance of a group to it: None for one without values.
Distance = Callable[[Sequence[Values]], Callable[[Sequence[Values]], float | None]]
_T = TypeVar("_T")


def mean_over_groups(
    distance: Callable[[Sequence[Values]], float | None], members: Sequence[Values], size: int
) -> float | None:
    """The mean distance of groups of `size`. The order of `members` does not matter."""
    # Single precision hides the rounding errors, which depend on how the nodes are numbered.
    ordered = sorted(members, key=lambda values: values.astype(np.float32).tobytes())
    found = (distance([ordered[i] for i in group]) for group in groups(len(members), size))
    known = [value for value in found if value is not None]
    return round(float(np.mean(known)), 12) if known else None


def groups(count: int, size: int) -> Iterator[NDArray[np.int64]]:
    """Seeded groups of `size` different places. Each shuffle is cut so that it covers all."""
    per_shuffle = math.ceil(count / size)
    # Unlike the newer generators, this one's stream is the same in every version of numpy.
    random = np.random.RandomState(0)
    for _ in range(1 if size == count else math.ceil(_MIN_GROUPS / per_shuffle)):
        order = random.permutation(count)
        for group in range(per_shuffle):
            yield order.take(np.arange(size) + group * size, mode="wrap")


def evenly_spaced(items: Sequence[_T], most: int) -> list[_T]:
    count = min(most, len(items))
    return [items[i * len(items) // count] for i in range(count)]


def wasserstein_to(reference: Sequence[Values]) -> Callable[[Sequence[Values]], float | None]:
    """Wasserstein-1 between pooled values: the area between their quantile functions.

    scipy's would sort the reference again for each of up to thousands of groups.
    """
    theirs, their_steps = _quantiles(reference)
    integral = np.append(0, np.cumsum(theirs * np.diff(their_steps)))

    def distance(group: Sequence[Values]) -> float | None:
        ours, steps = _quantiles(group)
        if not len(ours) or not len(theirs):
            return None
        low, high = steps[:-1], steps[1:]
        crossing = np.clip(their_steps[np.searchsorted(theirs, ours)], low, high)
        at_low, at_crossing, at_high = np.interp([low, crossing, high], their_steps, integral)
        areas = ours * (2 * crossing - low - high) + at_low + at_high - 2 * at_crossing
        return max(0.0, float(areas.sum()))

    return distance


def _quantiles(members: Sequence[Values]) -> tuple[Values, Values]:
    """The different values, ascending, and the shares from 0 to 1 between which each holds."""
    values, counts = np.unique(np.concatenate(members), return_counts=True)
    return values.astype(np.float64), np.append(0, np.cumsum(counts) / counts.sum())


def summed_wasserstein_to(
    reference: Sequence[Values],
) -> Callable[[Sequence[Values]], float | None]:
    """Wasserstein-1 between the nodes' pooled values of each kind, summed over the kinds.

    A hypergraph is a table of two columns. Its first row is 0 and the number of nodes. Each other
    row is a kind and one node's positive value; the nodes without a row of that kind have 0.
    """
    theirs, their_shares = _shares_of_nodes(reference)

    def distance(group: Sequence[Values]) -> float:
        ours, shares = _shares_of_nodes(group)
        pairs = np.concatenate([ours, theirs])
        order = np.argsort(pairs)
        kinds, values = pairs.real[order], pairs.imag[order]
        # The area between the two sets' shares of nodes that reach each value.
        beyond = np.append(np.cumsum(np.append(shares, -their_shares)[order][::-1])[::-1], 0)
        gaps = beyond[:-1] - beyond[np.searchsorted(kinds, kinds, "right")]
        lower = np.where(kinds == np.append(np.nan, kinds)[:-1], np.roll(values, 1), 0)
        return float(np.abs(gaps) @ (values - lower))

    return distance


def _shares_of_nodes(tables: Sequence[Values]) -> tuple[NDArray[np.complex128], Values]:
    """The different rows, as complex numbers since those sort fast, and each one's share."""
    rows = np.concatenate([table[1:] for table in tables])
    pairs, counts = np.unique(rows[:, 0] + 1j * rows[:, 1], return_counts=True)
    return pairs, counts / sum(table[0, 1] for table in tables)


def total_variation_to(reference: Sequence[Values]) -> Callable[[Sequence[Values]], float | None]:
    """The share of the pooled values that must change to match; a value only names a kind."""
    theirs, their_steps = _quantiles(reference)

    def distance(group: Sequence[Values]) -> float | None:
        ours, steps = _quantiles(group)
        if not len(ours) or not len(theirs):
            return None
        _, here, there = np.intersect1d(ours, theirs, assume_unique=True, return_indices=True)
        common = np.minimum(np.diff(steps)[here], np.diff(their_steps)[there])
        return max(0.0, 1 - float(common.sum()))

    return distance


def gap_of_means_to(reference: Sequence[Values]) -> Callable[[Sequence[Values]], float | None]:
    theirs = pooled_mean(reference)

    def distance(group: Sequence[Values]) -> float | None:
        ours = pooled_mean(group)
        return None if ours is None or theirs is None else abs(ours - theirs)

    return distance


def pooled_mean(members: Sequence[Values]) -> float | None:
    values = [value for member in members for value in member]
    return math.fsum(values) / len(values) if values else None


def mmd_to(reference: Sequence[Values]) -> Callable[[Sequence[Values]], float | None]:
    """The squared maximum mean discrepancy of histograms, with the kernel exp(-TV^2 / 2)."""
    theirs = np.array(evenly_spaced(reference, MAX_COMPARED))
    among_theirs = _mean_kernel(theirs, theirs)
    to_theirs: dict[bytes, float] = {}

    def distance(group: Sequence[Values]) -> float:
        ours = np.array(group)
        for row in ours:
            if row.tobytes() not in to_theirs:
                to_theirs[row.tobytes()] = _mean_kernel(row[None], theirs)
        across = float(np.mean([to_theirs[row.tobytes()] for row in ours]))
        # This kernel is not positive definite, so near-equal sets can come out just under zero.
        return max(0.0, _mean_kernel(ours, ours) + among_theirs - 2 * across)

    return distance


def _mean_kernel(a: Values, b: Values) -> float:
    return float(np.exp(-((cdist(a, b, "cityblock") / 2) ** 2) / 2).mean())
