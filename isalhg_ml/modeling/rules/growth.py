"""How a connected draft can still reach its least node count without passing the most."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from isalhg_ml.modeling.rules.draft import Draft, Members

Plan = tuple[tuple[Members, int], ...]
"""Edges, as placed members and a count of new nodes, after which pendant edges do the rest."""

SEARCH_BUDGET = 6_000
"""Counts sets of nodes tried, so that a search ends alike on every machine."""
_DEEPEST = 200


class Growth:
    """A pendant edge has one placed member. It keeps acyclicity, planarity and the pair limit, so
    only the counts and the degrees decide whether such edges can finish. If not, a search does.
    """

    def __init__(self, draft: Draft, arities: tuple[int, ...], least: int, most: int) -> None:
        self._draft, self._arities, self._least, self._most = draft, arities, least, most
        # Otherwise a new node has no room for the next edge.
        self._can_chain = 2 * draft.least_weight <= draft.most_capacity
        self._reachable = _pendants_reach(arities, least, most)
        self.work = 0
        """All the work so far. Each search may add `SEARCH_BUDGET`."""
        self._give_up_at = 0

    def find_plan(self, earlier: Plan, acyclic: bool) -> Plan | None:
        """Following `earlier` always succeeds, whatever a new search would find."""
        if self._is_easy():
            return ()
        for plan in earlier[1:], earlier:
            if plan and self._works(plan):
                return plan
        if acyclic and self._can_chain:
            return None  # It allows pendant edges only.
        # A first, narrow search does not spend the budget on the variants of one bad choice.
        for width in 1, None:
            self._give_up_at = self.work + SEARCH_BUDGET // 2
            if found := self._search(width, 1 if acyclic else self._most, _DEEPEST):
                return found
        return None

    def pendant_edges(self) -> Iterator[tuple[Members, int]]:
        """The next edges that lead to the node range, the best first."""
        num_nodes = len(self._draft.loads)
        sizes = [k - 1 for k in self._arities if k > 1 and self._leads_on(num_nodes + k - 1)]
        enough = [size for size in sizes if num_nodes + size >= self._least]
        for size in enough + sizes[: len(sizes) - len(enough)][::-1]:
            for node in self._draft.newest_with_room():
                yield (node,), size

    def _leads_on(self, num_nodes: int) -> bool:
        if num_nodes >= self._least:
            return num_nodes <= self._most
        return self._can_chain and self._reachable[num_nodes] == "1"

    def _is_easy(self) -> bool:
        num_nodes = len(self._draft.loads)
        return self._leads_on(num_nodes) and (
            num_nodes >= self._least or any(True for _ in self._draft.newest_with_room())
        )

    def _works(self, plan: Plan) -> bool:
        draft, mark = self._draft, self._draft.mark()
        try:
            for placed, new_nodes in plan:
                if not draft.can_join(placed):
                    return False
                draft.add_edge(placed, new_nodes)
            return self._is_easy()
        finally:
            draft.undo(mark)

    def _search(self, width: int | None, most_placed: int, depth: int) -> Plan | None:
        draft = self._draft
        if not depth:
            return None
        num_nodes, mark = len(draft.loads), draft.mark()
        nodes = list(draft.newest_with_room())
        shapes = [
            (not self._leads_on(num_nodes + k - count), count == 1, count, k - count)
            for k in self._arities
            for count in range(max(1, num_nodes + k - self._most), min(k - 1, len(nodes)) + 1)
            if count <= most_placed
        ]
        for *_, count, new_nodes in sorted(shapes):
            if self.work > self._give_up_at:
                break
            give_up_at = self._give_up_at
            if width:
                give_up_at = min(give_up_at, self.work + SEARCH_BUDGET // 20)
            for placed in islice(self.groups((), nodes, [count], give_up_at), width):
                draft.add_edge(placed, new_nodes)
                rest = () if self._is_easy() else self._search(width, most_placed, depth - 1)
                draft.undo(mark)
                if rest is not None:
                    return (placed, new_nodes), *rest
        return None

    def groups(
        self, chosen: Members, candidates: list[int], sizes: Sequence[int], give_up_at: int
    ) -> Iterator[Members]:
        """Sets that an edge may hold: `chosen` and one candidate or more, in their order.

        `sizes` are the wanted ones, ascending. Each candidate has room, and may share an edge with
        each chosen node.
        """
        draft = self._draft
        stack = [(chosen, candidates, 0)]
        while stack and self.work <= give_up_at:
            chosen, candidates, at = stack.pop()
            larger = bisect_right(sizes, len(chosen))
            if larger == len(sizes) or sizes[larger] > len(chosen) + len(candidates) - at:
                continue
            stack.append((chosen, candidates, at + 1))
            group = (*chosen, candidates[at])
            self.work += 1
            if not draft.stays_planar(group):
                continue
            if len(group) == sizes[larger]:
                yield group
            if len(group) < sizes[-1]:
                stack.append((group, draft.partners(candidates[at], candidates[at + 1 :]), 0))


@lru_cache(maxsize=8)
def _pendants_reach(arities: tuple[int, ...], least: int, most: int) -> str:
    """For each node count below `least`, "1" if some pendant edges take it into the range."""
    highest = min(most, least + max(arities, default=0))
    bits = (1 << highest + 1) - (1 << least)
    for k in arities:
        step = k - 1
        while 0 < step <= highest:
            bits |= bits >> step
            step *= 2
    return f"{bits:b}"[::-1]
