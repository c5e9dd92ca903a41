"""Puts the steps of one draft to its referee."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from isalhg_ml import _steps
from isalhg_ml.modeling.pointer.steps import (
    COMPONENT,
    END,
    FIRST_CLOSING,
    LOOK_FAR,
    MOVE_ANCHOR,
    Steps,
)
from isalhg_ml.modeling.rules import Referee


class RefereedDraft:
    def __init__(self, steps: Steps, draft: _steps.Draft, referee: Referee) -> None:
        self._draft, self._referee = draft, referee
        tokenizer = steps.tokenizer
        self._max_arity, self._num_actions = tokenizer.max_arity, len(steps.actions)
        self._node_labels, self._edge_labels = tokenizer.node_labels, tokenizer.edge_labels
        self._first_node_label = FIRST_CLOSING + self._max_arity
        self._first_edge_label = self._first_node_label + len(self._node_labels)
        self._roles = tokenizer.roles
        self._first_role = self._first_edge_label + len(self._edge_labels)

    def take_first_accepted(self, choices: Iterable[int], candidates: Sequence[int]) -> bool:
        """False if all are refused, which only a user's edge test can bring about."""
        for choice in choices:
            if choice >= self._num_actions:
                node = candidates[choice - self._num_actions]
                if self._accepts_pick(node):
                    self._draft.pick(node)
                    return True
            elif self._accepts_action(choice, candidates):
                self._draft.act(choice)
                return True
        return False

    def complete(self) -> None:
        """End the draft within the rules, from a point at which the end is among its actions."""
        draft = self._draft
        for name, arguments in self._referee.completion():
            if name == "add_edge":
                self._add_edge(*arguments)
            elif name == "label_node":
                draft.act(self._first_node_label + self._node_labels.index(*arguments))
            elif name == "label_edge":
                draft.act(self._first_edge_label + self._edge_labels.index(*arguments))
            elif name == "give_roles":
                draft.act(self._first_role + self._roles.index(*arguments))
            elif name == "start_component":
                draft.act(COMPONENT)

    def _add_edge(self, placed: Sequence[int], new_nodes: int) -> None:
        """`placed` ascends. Its first is the anchor, so that roles go in the referee's order."""
        draft = self._draft
        if draft.open_edge()[0] != placed[0]:
            draft.act(MOVE_ANCHOR)
            draft.pick(placed[0])
        for node in placed[1:]:
            draft.pick(node)
        if len(placed) == 1 or len(placed) < self._max_arity:
            draft.act(FIRST_CLOSING + new_nodes)

    def _accepts_pick(self, node: int) -> bool:
        members = self._with(node)
        if len(members) == self._max_arity > 1:
            return self._referee.add_edge(members, 0)
        return self._referee.can_open(members)

    def _accepts_action(self, action: int, candidates: Sequence[int]) -> bool:
        draft, referee = self._draft, self._referee
        if action >= self._first_role:
            return referee.give_roles(self._roles[action - self._first_role])
        if action >= self._first_edge_label:
            return referee.label_edge(self._edge_labels[action - self._first_edge_label])
        if action >= self._first_node_label:
            return referee.label_node(self._node_labels[action - self._first_node_label])
        if action >= FIRST_CLOSING:
            return referee.add_edge(draft.open_edge(), action - FIRST_CLOSING)
        if action == LOOK_FAR:
            listed = set(candidates)
            far = (node for node in draft.pickable() if node not in listed)
            return any(referee.can_open(self._with(node)) for node in far)
        if action == MOVE_ANCHOR:
            # With the anchor alone in the open edge, any other node may be picked.
            return any(referee.can_open([node]) for node in draft.pickable())
        return referee.end() if action == END else referee.start_component()

    def _with(self, node: int) -> list[int]:
        return [node] if self._draft.seeks_anchor() else [*self._draft.open_edge(), node]
