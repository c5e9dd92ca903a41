"""Giving an edge's members their roles in turn, and counting the ways that are left."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from math import factorial, prod
from typing import NamedTuple

from isalhg_ml.graph.roles import Roles
from isalhg_ml.modeling.rules.patterns import Pattern, pattern_of


class Casting(NamedTuple):
    """How far the roles of one edge have come."""

    places: tuple[int, ...] = ()
    """For each member in turn, its place among the sorted members."""
    given: tuple[Roles, ...] = ()
    patterns: int = 0
    """A bit for each pattern that the given roles can still become."""

    @property
    def missing(self) -> int:
        return len(self.places) - len(self.given)

    def agrees_with(self, roles: Sequence[Roles]) -> bool:
        """Whether an edge of the same members, with these roles, has all that are given."""
        return all(roles[at] == own for at, own in zip(self.places, self.given, strict=False))

    def by_member(self) -> tuple[Roles, ...]:
        return tuple(own for _, own in sorted(zip(self.places, self.given, strict=True)))


class RoleChoices:
    """The roles that both the rules and a vocabulary allow. All referees of a run share one."""

    def __init__(self, patterns: Sequence[Pattern] | None, vocabulary: Sequence[Roles]) -> None:
        self.roles = dict.fromkeys([(), *vocabulary])
        """An ordered set. Every vocabulary can leave a role out."""
        self._is_free = patterns is None
        self._patterns = [p for p in patterns or () if all(map(self.roles.__contains__, p))]
        self._of_size: dict[int, int] = defaultdict(int)
        self._with_at_least: dict[tuple[Roles, int], int] = defaultdict(int)
        for at, pattern in enumerate(self._patterns):
            bit = 1 << at
            self._of_size[len(pattern)] |= bit
            for roles, count in Counter(pattern).items():
                for least in range(1, count + 1):
                    self._with_at_least[roles, least] |= bit
        self._allowed = set(self._patterns)

    def has_size(self, size: int) -> bool:
        return self._is_free or size in self._of_size

    def allows(self, roles: Sequence[Roles]) -> bool:
        """Whether a whole edge may have them."""
        if self._is_free:
            return all(map(self.roles.__contains__, roles))
        return pattern_of(roles) in self._allowed

    def start(self, placed: Sequence[int], new_nodes: int) -> Casting:
        size = len(placed) + new_nodes
        place_of = {node: at for at, node in enumerate(sorted(placed))}
        places = (*map(place_of.__getitem__, placed), *range(len(placed), size))
        return Casting(places, (), self._of_size.get(size, 0))

    def after(self, casting: Casting, roles: Roles) -> Casting | None:
        """With the next member's roles, or None if no pattern is left."""
        given = (*casting.given, roles)
        patterns = casting.patterns & self._with_at_least.get((roles, given.count(roles)), 0)
        if patterns or (self._is_free and roles in self.roles):
            return Casting(casting.places, given, patterns)
        return None

    def has_more_ways(self, casting: Casting, taken: int) -> bool:
        """Whether it can be finished in over `taken` ways. Reads at most `taken + 1` patterns."""
        if self._is_free:
            return bool(len(self.roles) ** casting.missing > taken)
        ways, patterns, given = 0, casting.patterns, Counter(casting.given)
        while patterns and ways <= taken:
            at = patterns.bit_length() - 1
            patterns ^= 1 << at
            missing = Counter(self._patterns[at]) - given
            ways += factorial(casting.missing) // prod(map(factorial, missing.values()))
        return ways > taken


shared_choices = lru_cache(maxsize=2)(RoleChoices)
