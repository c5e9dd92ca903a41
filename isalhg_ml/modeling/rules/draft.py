"""A hypergraph being written, with undo, and the rules that one more edge could break."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import combinations

from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.labels import Label
from isalhg_ml.graph.roles import Roles
from isalhg_ml.modeling.rules.casting import Casting
from isalhg_ml.modeling.rules.planarity import MOST_CYCLES_SURELY_PLANAR, is_planar
from isalhg_ml.modeling.rules.rules import Rules

Members = tuple[int, ...]
Mark = tuple[int, int, int, int, int, int, Casting]


class Draft:
    """Labels come after what they label. Until then an edge weighs the least that one can, and a
    node bears the most, so that whatever fits now also fits with the best labels.
    """

    def __init__(self, rules: Rules, least_weight: int, most_capacity: float) -> None:
        self._rules = rules
        self._pair_limit = rules.max_edges_per_pair
        self.least_weight, self.most_capacity = least_weight, most_capacity
        self.edges: list[Members] = []
        self.edge_labels: list[Label] = []
        self.node_labels: list[Label] = []
        self.edge_roles: list[tuple[Roles, ...]] = []
        """Of each edge that has all of its own. Empty if the vocabulary has no roles."""
        self.casting = Casting()
        """The roles of the last edge so far."""
        self.labelled_edges: dict[tuple[Members, Label], int] = {}
        """The first edge with these members and this label. Later ones differ in their roles."""
        self.loads = [0]
        self.capacities = [most_capacity]
        self.start = 0
        """The first node of the current component."""
        self._edges_at: list[set[int]] = [set()]
        self._cycles = 0
        # By placed members: the answer, and the count and the last of the edges at that time.
        self._planarity: dict[Members, tuple[bool, int, Members]] = {}
        self._snapshot: tuple[object, Hypergraph] | None = None

    def mark(self) -> Mark:
        return (
            len(self.loads),
            len(self.edges),
            len(self.node_labels),
            len(self.edge_labels),
            self.start,
            self._cycles,
            self.casting,
        )

    def undo(self, mark: Mark) -> None:
        num_nodes, num_edges, node_labels, edge_labels, self.start, self._cycles, casting = mark
        if casting is not self.casting:
            self.casting = casting
            del self.edge_roles[num_edges - bool(casting.missing) :]
        loads = self.loads
        while len(self.node_labels) > node_labels:
            self.node_labels.pop()
            self.capacities[len(self.node_labels)] = self.most_capacity
        while len(self.edge_labels) > edge_labels:
            label = self.edge_labels.pop()
            members = self.edges[len(self.edge_labels)]
            if (first := self.labelled_edges.pop((members, label))) < len(self.edge_labels):
                self.labelled_edges[members, label] = first
            for node in members:
                loads[node] -= weight_of(label, self._rules) - self.least_weight
        while len(self.edges) > num_edges:
            for node in self.edges.pop():
                loads[node] -= self.least_weight
                self._edges_at[node].remove(len(self.edges))
        if len(loads) > num_nodes:
            del loads[num_nodes:], self.capacities[num_nodes:], self._edges_at[num_nodes:]

    def add_nodes(self, count: int) -> None:
        for _ in range(count):
            self.loads.append(0)
            self.capacities.append(self.most_capacity)
            self._edges_at.append(set())

    def add_edge(self, placed: Sequence[int], new_nodes: int) -> None:
        first = len(self.loads)
        self.add_nodes(new_nodes)
        members = (*sorted(placed), *range(first, first + new_nodes))
        for node in members:
            self.loads[node] += self.least_weight
            self._edges_at[node].add(len(self.edges))
        self.edges.append(members)
        self._cycles += len(placed) - 1

    def label_edge(self, label: Label) -> bool:
        """Labels the last edge in any case, and tells whether its members bear the weight."""
        members = self.edges[-1]
        self.labelled_edges.setdefault((members, label), len(self.edge_labels))
        self.edge_labels.append(label)
        extra = weight_of(label, self._rules) - self.least_weight
        if not extra:
            return True
        for node in members:
            self.loads[node] += extra
        return all(self.loads[node] <= self.capacities[node] for node in members)

    def label_node(self, label: Label) -> bool:
        """Labels the next node in any case, and tells whether the label bears its edges."""
        node = len(self.node_labels)
        self.node_labels.append(label)
        self.capacities[node] = capacity_of(label, self._rules)
        return self.loads[node] <= self.capacities[node]

    def cast(self, casting: Casting) -> None:
        self.casting = casting
        if not casting.missing:
            self.edge_roles.append(casting.by_member())

    def copies_of_last(self, label: Label) -> list[int]:
        """The earlier edges that have the last one's members, and this label."""
        last, members = len(self.edges) - 1, self.edges[-1]
        nearby = min(map(self._edges_at.__getitem__, members), key=len) - {last}
        return [e for e in nearby if self.edges[e] == members and self.edge_labels[e] == label]

    def with_room(self, nodes: Iterable[int]) -> Iterable[int]:
        """Those that can take one more edge, lazily."""
        loads, capacities, weight = self.loads, self.capacities, self.least_weight
        return (node for node in nodes if loads[node] + weight <= capacities[node])

    def newest_with_room(self) -> Iterable[int]:
        return self.with_room(range(len(self.loads) - 1, self.start - 1, -1))

    def least_used_first(self, nodes: Iterable[int]) -> list[int]:
        """Such nodes rule out the fewest others."""
        return sorted(nodes, key=self.loads.__getitem__)

    def partners(self, node: int, others: list[int]) -> list[int]:
        """Those that may share one more edge with `node`."""
        limit, edges_at = self._pair_limit, self._edges_at
        own = edges_at[node]
        if limit is None or len(own) < limit:
            return others
        return [other for other in others if len(own & edges_at[other]) < limit]

    def can_join(self, placed: Sequence[int]) -> bool:
        """Whether an edge may hold these nodes. If not, no edge may hold them and more."""
        for node in placed:
            if not self.start <= node < len(self.loads):
                return False
            if self.loads[node] + self.least_weight > self.capacities[node]:
                return False
        if len(placed) < 2:
            return len(placed) == 1
        # The component is connected, so a second placed member closes a cycle.
        if self._rules.acyclic or len(set(placed)) < len(placed):
            return False
        if (limit := self._pair_limit) is not None:
            busy = [edges for node in placed if len(edges := self._edges_at[node]) >= limit]
            for one, other in combinations(busy, 2):
                if len(one & other) >= limit:
                    return False
        return self.stays_planar(placed)

    def stays_planar(self, placed: Sequence[int]) -> bool:
        if not self._rules.planar or len(placed) < 2:
            return True
        if self._cycles + len(placed) - 1 <= MOST_CYCLES_SURELY_PLANAR:
            return True
        members, edges = tuple(sorted(placed)), self.edges
        if members in self._planarity:
            answer, count, last = self._planarity[members]
            # The very same last edge shows that nothing was undone. No edge removes a crossing.
            is_kept = count <= len(edges) and edges[count - 1] is last
            if is_kept and (count == len(edges) or not answer):
                return answer
        answer = is_planar(len(self.loads), [*edges, members])
        self._planarity[members] = answer, len(edges), edges[-1]
        return answer

    def before_last_edge(self) -> Hypergraph:
        """The hypergraph so far, while the last edge and its new nodes await their labels."""
        roles = self.edge_roles[: len(self.edges) - 1]
        content = self.edges[:-1], self.node_labels[:], self.edge_labels[:], roles
        if self._snapshot is None or self._snapshot[0] != content:
            edges, node_labels, edge_labels, _ = content
            h = Hypergraph(
                edges,
                num_nodes=len(node_labels),
                node_labels=_if_any(node_labels),
                edge_labels=_if_any(edge_labels),
                roles=roles or None,
            )
            self._snapshot = content, h
        return self._snapshot[1]


def weight_of(label: Label, rules: Rules) -> int:
    return label if rules.weighted and isinstance(label, int) and label > 0 else 1


def capacity_of(label: Label, rules: Rules) -> float:
    return rules.max_degree.get(label, math.inf)


def _if_any(labels: list[Label]) -> list[Label] | None:
    return labels if labels.count(None) < len(labels) else None
