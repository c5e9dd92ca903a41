"""Role patterns: the roles of an edge's members, whichever member has which."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Set
from functools import lru_cache
from typing import Any

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.graph.limits import MAX_ARITY
from isalhg_ml.graph.roles import Roles, read_roles, spell_roles

Pattern = tuple[Roles, ...]
"""An entry for each member, sorted."""

_MOST_ROLES_SHOWN = 6


def pattern_of(roles: Iterable[Roles]) -> Pattern:
    return tuple(sorted(roles, key=_order))


def checked_patterns(values: Iterable[Any]) -> tuple[Pattern, ...]:
    """Those that a user or a file gives, each once and the shortest first."""
    patterns = set(map(_checked_pattern, values))
    return tuple(sorted(patterns, key=lambda pattern: (len(pattern), *map(_order, pattern))))


def describe(pattern: Pattern) -> str:
    """
    >>> describe(pattern_of([("tail",), (), ("tail",), ("head", "tail")]))
    "(no role, 'head'&'tail', 2 x 'tail')"
    """
    counts = list(Counter(pattern).items())
    parts = [
        f"{count} x " * (count > 1) + ("&".join(map(short_repr, roles)) or "no role")
        for roles, count in counts[:_MOST_ROLES_SHOWN]
    ]
    if left_out := sum(count for _, count in counts[_MOST_ROLES_SHOWN:]):
        parts.append(f"{left_out:,} more")
    return f"({', '.join(parts)})"


def _checked_pattern(value: Any) -> Pattern:
    if isinstance(value, str | bytes | Mapping | Set) or not isinstance(value, Iterable):
        raise InputError(
            "a role pattern is a list with a role for each member, as ['tail', 'tail', 'head'], "
            f"not {short_repr(value)}"
        )
    try:
        pattern = pattern_of(
            _as_roles(*entry) if isinstance(entry, tuple | list | Set) else _as_roles(entry)
            for entry in value
        )
    except TypeError:
        raise InputError(
            f"the role pattern {short_repr(value)} needs a label or a tuple of labels for each "
            "member"
        ) from None
    if not 1 <= len(pattern) <= MAX_ARITY:
        raise InputError(f"a role pattern has 1 to {MAX_ARITY:,} members, not {len(pattern):,}")
    return pattern


# Typed, because True and 1 are equal and yet are different labels.
@lru_cache(maxsize=2**12, typed=True)
def _as_roles(*labels: Any) -> Roles:
    return read_roles(spell_roles(labels))


@lru_cache(maxsize=2**12)
def _order(roles: Roles) -> tuple[tuple[bool, str | int], ...]:
    return tuple((isinstance(label, str), label) for label in roles)
