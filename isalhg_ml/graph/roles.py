"""The roles of an edge's members: how they are given, spelled and read."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from functools import lru_cache
from itertools import chain
from typing import Any

from isalhg_ml import _core
from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.graph.labels import LabelLike, read_label, spell_label, spell_labels
from isalhg_ml.graph.raw_edges import members_of

Roles = tuple[str | int, ...]
"""All the roles of one member in one edge: integers ascending, then strings. Empty for none."""
RolesLike = LabelLike | Iterable[LabelLike]
"""One label, or several."""

TAIL, HEAD = "tail", "head"

_SEVERAL = (tuple, list, set, frozenset)
_NO_SEQUENCE = (str, bytes, Set, Mapping)


def spell_roles(value: object) -> str:
    """The text after `r=`.

    >>> [spell_roles(value) for value in ("tail", 2, None, ("tail", "head", "tail"))]
    ['tail', '2', '', 'head,tail']
    """
    if isinstance(value, _SEVERAL):
        return _core.respell_roles(",".join(map(spell_label, value)))
    return spell_label(value)


@lru_cache(maxsize=2**12)
def read_roles(word: str) -> Roles:
    """The inverse of `spell_roles`."""
    labels: list[Any] = [read_label(part) for part in word.split(",") if part]
    return tuple(sorted(labels, key=lambda label: (isinstance(label, str), label)))


def spell_all_roles(edges: Any, roles: Any) -> tuple[list[Any], list[str]]:
    """The edges as a list of sequences, and a word for each of their members, end to end."""
    if isinstance(edges, Mapping):
        if isinstance(roles, Mapping):
            if roles.keys() != edges.keys():
                raise InputError("roles must have the same keys as edges")
            roles = [roles[name] for name in edges]
        edges = edges.values()
    rows, given = _rows(edges, "edges"), _rows(roles, "roles")
    if len(given) != len(rows):
        raise InputError(f"roles has {len(given)} entries for {len(rows)} edges")
    if list(map(len, given)) != list(map(len, rows)):
        place = next(e for e, row in enumerate(rows) if len(row) != len(given[e]))
        raise InputError(
            f"edge {place} has {len(rows[place])} members, and roles[{place}] has "
            f"{len(given[place])} roles"
        )
    flat = list(chain.from_iterable(given))
    has_several = any(issubclass(kind, _SEVERAL) for kind in set(map(type, flat)))
    return rows, list(map(spell_roles, flat)) if has_several else spell_labels(flat)


def directed_rows(pairs: Any) -> tuple[list[list[Hashable]], list[list[str]]]:
    """The members and the roles of edges that are given as tails and heads."""
    if isinstance(pairs, Mapping):
        pairs = pairs.values()
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise InputError(f"expected pairs of a tail and a head, not {type(pairs).__name__}")
    rows, roles = [], []
    for place, pair in enumerate(pairs):
        sides = () if isinstance(pair, _NO_SEQUENCE) or not isinstance(pair, Iterable) else [*pair]
        if len(sides) != 2 or not all(map(_is_collection, sides)):
            raise InputError(
                f"edge {place} is {short_repr(pair)}; a directed edge is a pair of collections, "
                "the tail and the head, as ([0, 1], [2])"
            )
        tail, head = (members_of(side, place) for side in sides)
        rows.append(tail + head)
        roles.append([TAIL] * len(tail) + [HEAD] * len(head))
    return rows, roles


def ordered_rows(tuples: Any) -> tuple[list[Any], list[list[int]]]:
    """The same for edges whose members' roles are their places."""
    rows = _rows(tuples.values() if isinstance(tuples, Mapping) else tuples, "edges")
    return rows, [list(range(len(row))) for row in rows]


def _is_collection(value: object) -> bool:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_scalar


def _rows(values: Any, name: str) -> list[Sequence[Any]]:
    if isinstance(values, Mapping | Set) or not _is_collection(values):
        raise InputError(
            f"with roles, {name} must be a sequence with an entry for each edge, "
            f"not {type(values).__name__}"
        )
    rows = list(values.tolist() if hasattr(values, "tolist") else values)
    if set(map(type, rows)) <= {list, tuple}:
        return rows
    for place, row in enumerate(rows):
        if isinstance(row, _NO_SEQUENCE) or not _is_collection(row):
            raise InputError(
                f"{name}[{place}] is {short_repr(row)}; roles go by the order of an edge's "
                "members, so give a list or a tuple"
            )
    return [row.tolist() if hasattr(row, "tolist") else list(row) for row in rows]
