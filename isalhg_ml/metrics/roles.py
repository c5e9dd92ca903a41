"""Measures of roles: which of them make up an edge, and which of them a node plays."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from isalhg_ml.graph.components import distinct_edges
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.labels import Label
from isalhg_ml.graph.roles import Roles
from isalhg_ml.metrics.distances import Values

Pattern = tuple[Roles, ...]
"""The roles of each member of an edge, whichever nodes the members are."""


def have_roles(hs: Iterable[Hypergraph]) -> bool:
    return any(h.roles for h in hs)


def role_patterns(h: Hypergraph) -> list[Pattern]:
    """One for each distinct edge.

    >>> role_patterns(Hypergraph.directed([([0, 2], [1])]))
    [(('head',), ('tail',), ('tail',))]
    """
    return [_pattern(roles) for _, roles in _edges_with_roles(h)]


def role_degrees(h: Hypergraph) -> Counter[tuple[Label, int]]:
    """For a role and a node, in how many distinct edges it has that role. None is no role."""
    return Counter(
        (role, node)
        for members, roles in _edges_with_roles(h)
        for node, own in zip(members, roles, strict=True)
        for role in own or (None,)
    )


def role_shares(degrees: Counter[tuple[Label, int]]) -> dict[tuple[Label, int], float]:
    """`role_degrees`, each divided by the sum of that node's."""
    totals: Counter[int] = Counter()
    for (_, node), degree in degrees.items():
        totals[node] += degree
    return {(role, node): degree / totals[node] for (role, node), degree in degrees.items()}


def have_known_patterns(hs: Sequence[Hypergraph], reference: Sequence[Hypergraph]) -> list[bool]:
    known = {pattern for h in reference for pattern in role_patterns(h)}
    return [known.issuperset(role_patterns(h)) for h in hs]


def numbered_patterns(h: Hypergraph) -> Values:
    return np.sort(np.array(list(map(_number, role_patterns(h))), float))


def degree_tables(h: Hypergraph) -> list[Values]:
    """The degrees and half the shares, each as a table for `summed_wasserstein_to`.

    What one role gains in share another loses, so the halves give a distance from 0 to 1.
    """
    degrees = role_degrees(h)
    halves = {key: share / 2 for key, share in role_shares(degrees).items()}
    tables = (
        [(0, h.num_nodes), *sorted((_number(role), value) for (role, _), value in own.items())]
        for own in (degrees, halves)
    )
    return [np.array(table, float) for table in tables]


def _edges_with_roles(h: Hypergraph) -> Iterator[tuple[tuple[int, ...], tuple[Roles, ...]]]:
    return ((members, roles or ((),) * len(members)) for members, _, roles in distinct_edges(h))


@lru_cache(maxsize=2**12)
def _pattern(roles: tuple[Roles, ...]) -> Pattern:
    return tuple(sorted(roles, key=repr))


@lru_cache(maxsize=2**12)
def _number(name: Label | Pattern) -> int:
    """Exact as a float. Numbering in order of appearance would let the samples move the floor."""
    return int.from_bytes(hashlib.blake2b(repr(name).encode(), digest_size=6).digest(), "big")
