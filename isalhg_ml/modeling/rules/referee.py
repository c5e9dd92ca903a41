"""Accepts or refuses each step of one sample, so that it can always end within the rules."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, Literal, NamedTuple

from isalhg_ml.errors import InputError
from isalhg_ml.graph.components import component_of_nodes, distinct_edges
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.labels import Label
from isalhg_ml.graph.roles import Roles
from isalhg_ml.modeling.constraints import node_range
from isalhg_ml.modeling.rules.casting import shared_choices
from isalhg_ml.modeling.rules.draft import Draft, Members, capacity_of, weight_of
from isalhg_ml.modeling.rules.growth import SEARCH_BUDGET, Growth, Plan
from isalhg_ml.modeling.rules.rules import Rules, patterns_of

EdgeTest = Callable[[Hypergraph, tuple[int, ...], Label], object]
"""Takes the hypergraph so far, a new edge's members and its label. True allows the edge."""


class Call(NamedTuple):
    """A method of `Referee` with its arguments."""

    name: Literal["add_edge", "label_edge", "give_roles", "label_node", "start_component", "end"]
    arguments: tuple[Any, ...] = ()


class Referee:
    """Follows one sample. A call that is refused returns False and changes nothing.

    Nodes are numbered in creation order, and node 0 exists at the start. An edge is followed by its
    label and then by those of its new nodes; a component's first node is followed by its label.
    A label that is passed over counts as None, and one that comes out of turn is refused.

    An edge's members get their roles in the order of `placed`, and then the new nodes. Roles may
    come before, between and after the labels. Those that are passed over count as `()`.

    Args:
        rules: What the sample must keep. Duplicate edges are always refused.
        node_labels: The vocabulary's. If it has none, `label_node` is never due.
        edge_labels: The same for edges.
        max_arity: The vocabulary's.
        edge_test: A further test of each edge. Only it can leave a sample with no way to end.
        prompt: What the sample starts from, as decoded from its string. It need not keep the
            rules, and all its labels and roles count as given.
        roles: The vocabulary's. If it has none, `give_roles` is never due.

    Raises:
        InputError: No sample keeps the rules, or none that starts with the prompt.

    Example:
        >>> referee = Referee(Rules(num_nodes=4, connected=True, acyclic=True), (), (), 3)
        >>> referee.add_edge([0], 2), referee.add_edge([0, 1], 1), referee.end()
        (True, False, False)
        >>> [tuple(call) for call in referee.completion()]
        [('add_edge', ((2,), 1)), ('end', ())]
    """

    def __init__(
        self,
        rules: Rules,
        node_labels: Collection[Label],
        edge_labels: Collection[Label],
        max_arity: int,
        edge_test: EdgeTest | None = None,
        prompt: Hypergraph | None = None,
        roles: Collection[Roles] = (),
    ) -> None:
        self._rules, self._edge_test = rules, edge_test
        self._least, self._most = node_range(rules.num_nodes)
        self._writes_node_labels, self._writes_edge_labels = bool(node_labels), bool(edge_labels)
        # Each in the order that leaves the most room.
        self._node_labels = _allowed(
            node_labels, rules.node_labels, lambda label: -capacity_of(label, rules)
        )
        self._edge_labels = _allowed(
            edge_labels, rules.edge_labels, lambda label: weight_of(label, rules)
        )
        if not self._node_labels:
            raise InputError("the model has none of the node labels that the rules allow")
        if not self._edge_labels:
            raise InputError("the model has none of the edge labels that the rules allow")
        self._writes_roles = bool(roles)
        self._choices = shared_choices(patterns_of(rules), tuple(roles))
        self._lightest = next(iter(self._edge_labels))
        draft = self._draft = Draft(
            rules,
            weight_of(self._lightest, rules),
            capacity_of(next(iter(self._node_labels)), rules),
        )
        sizes = range(1, max_arity + 1) if rules.arities is None else rules.arities
        if rules.role_patterns and sizes:
            sizes = [k for k in sizes if k <= max_arity and self._choices.has_size(k)]
            if not sizes:
                raise InputError(
                    "no role pattern has both an allowed edge size and roles that the model has: "
                    + _in_one_line(rules)
                )
        fits_an_edge = draft.least_weight <= draft.most_capacity
        self._arities = tuple(k for k in sizes if k <= max_arity and fits_an_edge)
        self._growth = Growth(draft, self._arities, self._least, self._most)
        self._plan: Plan = ()
        # The prompt's edges whose roles no new edge may have.
        self._unmatchable: set[int] = set()
        # Picks that lead to an edge that a search found. Another search might miss it.
        self._openings: set[Members] = set()
        if prompt is not None:
            self._start_from(prompt)
        elif not self._can_finish():
            raise InputError(f"found no hypergraph that keeps all the rules: {_in_one_line(rules)}")

    def add_edge(self, placed: Sequence[int], new_nodes: int) -> bool:
        """An edge of `placed`, which are distinct nodes of the current component, and new nodes."""
        return self._attempt(self._add_edge, placed, new_nodes)

    def label_edge(self, label: Label) -> bool:
        return self._attempt(self._label_edge, label)

    def give_roles(self, roles: Roles) -> bool:
        """All the roles of the last edge's next member."""
        return self._attempt(self._give_roles, roles)

    def label_node(self, label: Label) -> bool:
        return self._attempt(self._label_node, label)

    def start_component(self) -> bool:
        return self._attempt(self._start_component)

    def end(self) -> bool:
        return self._attempt(self._end)

    def take(self, calls: Iterable[Call]) -> bool:
        """Make all the calls, or none if one is refused."""
        return self._attempt(all, (getattr(self, name)(*arguments) for name, arguments in calls))

    def can_open(self, picked: Sequence[int]) -> bool:
        """Whether an acceptable edge has these placed members, and perhaps later ones.

        The first is any node, and the others ascend. After True, `add_edge(picked, j)` for some j
        or `can_open([*picked, v])` for some v is True. It changes nothing.
        """
        return self._attempt(self._can_open, tuple(picked), keep=False)

    def completion(self) -> list[Call]:
        """Few calls that finish the sample. It changes nothing.

        The last is `end`, unless the edge test stands in the way. Placed members ascend.
        """
        calls: list[Call] = []
        self._attempt(self._complete, calls, keep=False)
        return calls

    def _attempt(self, step: Callable[..., bool], *arguments: Any, keep: bool = True) -> bool:
        mark, plan, openings, accepted = self._draft.mark(), self._plan, self._openings, False
        try:
            accepted = step(*arguments)
        finally:
            if accepted and keep:
                self._openings = set()
            else:
                self._draft.undo(mark)
                self._plan, self._openings = plan, openings
        return accepted

    def _add_edge(self, placed: Sequence[int], new_nodes: int) -> bool:
        return (
            self._has_arity(len(placed) + new_nodes)
            and 0 <= new_nodes <= self._most - len(self._draft.loads)
            and self._pass_over_labels()
            and self._draft.can_join(placed)
            and self._insert(placed, new_nodes)
        )

    def _has_arity(self, size: int) -> bool:
        at = bisect_left(self._arities, size)
        return at < len(self._arities) and self._arities[at] == size

    def _insert(self, placed: Sequence[int], new_nodes: int) -> bool:
        """Adds an edge that `can_join` allows, and tells if some label and roles let it stay."""
        draft = self._draft
        draft.add_edge(placed, new_nodes)
        if self._writes_roles:
            draft.cast(self._choices.start(placed, new_nodes))
        return self._some_label_fits()

    def _some_label_fits(self) -> bool:
        draft = self._draft
        if not self._edge_test and self._can_differ(self._lightest):
            return self._can_finish()
        mark = draft.mark()
        for label in self._edge_labels:
            fits = self._give_edge(label) and self._can_finish()
            draft.undo(mark)
            if fits:
                return True
        return False

    def _can_differ(self, label: Label) -> bool:
        """Whether the roles still due can make the last edge, with this label, no duplicate."""
        draft = self._draft
        if (draft.edges[-1], label) not in draft.labelled_edges:
            return True
        if not self._writes_roles:
            return False
        copies = set(draft.copies_of_last(label)) - self._unmatchable
        rivals = sum(draft.casting.agrees_with(draft.edge_roles[edge]) for edge in copies)
        return not rivals or self._choices.has_more_ways(draft.casting, rivals)

    def _give_roles(self, roles: Roles) -> bool:
        draft = self._draft
        casting = self._choices.after(draft.casting, roles) if draft.casting.missing else None
        if casting is None:
            return False
        draft.cast(casting)
        if self._is_edge_label_due():
            return self._some_label_fits()
        return self._can_differ(draft.edge_labels[-1] if self._writes_edge_labels else None)

    def _label_edge(self, label: Label) -> bool:
        return self._is_edge_label_due() and self._give_edge(label) and self._can_finish()

    def _label_node(self, label: Label) -> bool:
        return (
            self._is_node_label_due()
            and self._pass_over_edge_label()
            and self._give_node(label)
            and self._can_finish()
        )

    def _start_component(self) -> bool:
        draft = self._draft
        if self._rules.connected or len(draft.loads) >= self._most or not self._pass_over_labels():
            return False
        draft.start = len(draft.loads)
        draft.add_nodes(1)
        return True

    def _end(self) -> bool:
        return len(self._draft.loads) >= self._least and self._pass_over_labels()

    def _is_edge_label_due(self) -> bool:
        return self._writes_edge_labels and len(self._draft.edge_labels) < len(self._draft.edges)

    def _is_node_label_due(self) -> bool:
        return self._writes_node_labels and len(self._draft.node_labels) < len(self._draft.loads)

    def _give_edge(self, label: Label) -> bool:
        draft = self._draft
        members = draft.edges[-1]
        if label not in self._edge_labels or not self._can_differ(label):
            return False
        if self._edge_test and not self._edge_test(draft.before_last_edge(), members, label):
            return False
        return draft.label_edge(label)

    def _give_node(self, label: Label) -> bool:
        return label in self._node_labels and self._draft.label_node(label)

    def _pass_over_edge_label(self) -> bool:
        draft = self._draft
        if len(draft.edge_labels) == len(draft.edges):
            return True
        # Without a choice of labels, the edge was tested with None when it came.
        return self._give_edge(None) if self._writes_edge_labels else draft.label_edge(None)

    def _pass_over_labels(self) -> bool:
        draft = self._draft
        accepted = self._pass_over_edge_label()
        while accepted and self._writes_roles and draft.casting.missing:
            accepted = self._give_roles(())
        while accepted and len(draft.node_labels) < len(draft.loads):
            accepted = self._give_node(None)
        return accepted

    def _can_finish(self) -> bool:
        """The labels still due can be given, so only the least node count is in doubt."""
        if len(self._draft.loads) >= self._least or not self._rules.connected:
            self._plan = ()
            return True
        plan = self._growth.find_plan(self._plan, self._rules.acyclic)
        if plan is not None:
            self._plan = plan
        return plan is not None

    def _can_open(self, picked: Members) -> bool:
        draft, growth = self._draft, self._growth
        if not (self._pass_over_labels() and draft.can_join(picked)):
            return False
        if picked in self._openings or self._can_close(picked):
            return True
        if self._rules.acyclic:
            return False
        anchor, others = picked[0], picked[1:]
        # The plan may be the only way on, so it must not depend on the search's budget.
        if self._plan and anchor in self._plan[0][0]:
            planned = (anchor, *sorted(set(self._plan[0][0]) - {anchor}))
            if planned[: len(picked)] == picked and self._attempt(
                self._add_edge, *self._plan[0], keep=False
            ):
                return True
        later = range(others[-1] + 1 if others else draft.start, len(draft.loads))
        candidates = draft.least_used_first(v for v in draft.with_room(later) if v != anchor)
        for node in picked:
            candidates = draft.partners(node, candidates)
        spare = self._most - len(draft.loads)
        sizes = _placed_counts(self._arities, spare)
        groups = growth.groups(picked, candidates, sizes, growth.work + SEARCH_BUDGET)
        found = next(filter(self._can_close, groups), None)
        if found:
            picks = (anchor, *sorted(found[1:]))
            self._openings.update(picks[:count] for count in range(len(picked), len(picks) + 1))
        return found is not None

    def _can_close(self, placed: Members) -> bool:
        """Whether an edge is acceptable with just these placed members, which `can_join` allows."""
        spare = self._most - len(self._draft.loads)
        for k in self._arities[bisect_left(self._arities, len(placed)) :]:
            if k - len(placed) > spare:
                break
            if self._attempt(self._insert, placed, k - len(placed), keep=False):
                return True
        return False

    def _complete(self, calls: list[Call]) -> bool:
        while not calls or calls[-1].name != "end":
            accepted = next((call for call in self._ways_on() if self.take([call])), None)
            if accepted is None:
                return False
            calls.append(accepted)
        return True

    def _ways_on(self) -> Iterable[Call]:
        if self._is_edge_label_due():
            yield from (Call("label_edge", (label,)) for label in self._edge_labels)
        elif self._draft.casting.missing:
            yield from (Call("give_roles", (roles,)) for roles in self._choices.roles)
        elif self._is_node_label_due():
            yield from (Call("label_node", (label,)) for label in self._node_labels)
        else:
            yield Call("end")
            for placed, new_nodes in self._plan[:1]:
                yield Call("add_edge", (tuple(sorted(placed)), new_nodes))
            yield from (Call("add_edge", edge) for edge in self._growth.pendant_edges())
            yield Call("start_component")

    def _start_from(self, prompt: Hypergraph) -> None:
        draft = self._draft
        draft.add_nodes(prompt.num_nodes - 1)
        for edge, (members, label, roles) in enumerate(distinct_edges(prompt)):
            draft.add_edge(members, 0)
            draft.label_edge(label)
            if self._writes_roles:
                draft.edge_roles.append(roles or ((),) * len(members))
                if not self._choices.allows(draft.edge_roles[edge]):
                    self._unmatchable.add(edge)
        for label in prompt.node_labels or [None] * prompt.num_nodes:
            draft.label_node(label)
        components = component_of_nodes(prompt)
        draft.start = components.index(components[-1])
        is_split = self._rules.connected and draft.start > 0
        if is_split or prompt.num_nodes > self._most or not self._can_finish():
            raise InputError(
                f"the prompt has {prompt.num_nodes} nodes{', is disconnected,' * is_split} "
                f"and cannot be completed within the rules: {_in_one_line(self._rules)}"
            )


def _allowed(
    vocabulary: Collection[Label], rule: Collection[Label] | None, key: Callable[[Label], float]
) -> dict[Label, None]:
    """An ordered set. Every vocabulary can leave a label out."""
    known = dict.fromkeys([None, *vocabulary])
    return dict.fromkeys(
        sorted(known if rule is None else filter(known.__contains__, rule), key=key)
    )


def _placed_counts(arities: tuple[int, ...], spare_nodes: int) -> list[int]:
    """How many placed members an edge can have, ascending."""
    counts: list[int] = []
    for k in arities:
        counts += range(max(k - spare_nodes, counts[-1] + 1 if counts else 1), k + 1)
    return counts


def _in_one_line(rules: Rules) -> str:
    return str(rules).replace("\n", "; ")
