"""Strings as the steps of a pointer model, and what the model sees before each."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isalhg_ml import _steps
from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.graph.labels import spell_label
from isalhg_ml.graph.roles import spell_roles
from isalhg_ml.language.instructions import EDGE_LABEL, NODE_LABEL, ROLES
from isalhg_ml.modeling.checks import own_tokenizer
from isalhg_ml.tokenizer import Tokenizer

END, COMPONENT, MOVE_ANCHOR, LOOK_FAR, FIRST_CLOSING = range(5)
STATE_SIZE = len(_steps.DRAFT_FEATURES) + _steps.NUM_FOCUS_NODES * len(_steps.NODE_FEATURES)


class Views(NamedTuple):
    """What a model sees before each step of some rows. The rows' steps stand end to end.

    A step is a choice among the fixed actions and then the step's candidate nodes: the choice
    `len(steps.actions) + k` picks its `k`-th candidate.

    Attributes:
        lengths: By row: how many steps it has.
        previous: By step: the action before it. The four numbers after the actions stand for the
            start, a picked member, a picked anchor and the end of a scaffold.
        num_nodes: By step: the nodes so far.
        num_edges: By step: the edges so far.
        state: By [step, feature]: `Steps.draft_features`, then `Steps.node_features` of the
            anchor, of the node touched last or due for a label or role, and of the pivot.
        focus_labels: By [step, 3]: the labels of those three nodes, as in `node_labels`.
        focus_roles: By [step, 12]: their roles, as in `node_roles`.
        edge_roles: By [step, role]: how many members of the last edge have it so far.
        conditions: By [step, condition], in the order of `tokenizer.control_tokens`: 1 plus the
            given token's place among those of its condition, or 0.
        allowed: By [step, action]: whether it may be taken.
        offsets: Step `t` has the candidates from `offsets[t]` up to `offsets[t + 1]`.
        nodes: By candidate: its number in creation order.
        node_labels: By candidate: 1 plus its label's place in `tokenizer.node_labels`, or 0.
        node_roles: By [candidate, 4]: its first and last role, and its last in an edge with the
            anchor and with the node touched last. Each is 1 plus a place in `tokenizer.roles`, or
            0. Without roles, the arrays of roles have no columns.
        node_features: By [candidate, feature].
        targets: By step: the choice that the string makes. Empty for drafts.
    """

    lengths: NDArray[np.int64]
    previous: NDArray[np.int64]
    num_nodes: NDArray[np.int64]
    num_edges: NDArray[np.int64]
    state: NDArray[np.float32]
    focus_labels: NDArray[np.int64]
    focus_roles: NDArray[np.int64]
    edge_roles: NDArray[np.float32]
    conditions: NDArray[np.int64]
    allowed: NDArray[np.bool_]
    offsets: NDArray[np.int64]
    nodes: NDArray[np.int64]
    node_labels: NDArray[np.int64]
    node_roles: NDArray[np.int64]
    node_features: NDArray[np.float32]
    targets: NDArray[np.int64]


class Script(NamedTuple):
    steps: _steps.Script
    conditions: list[int]
    """As a row of `Views.conditions`."""


class Steps:
    """Reads any string as steps: pick the placed members of an edge, then close it.

    Args:
        tokenizer: Gives the largest arity, the labels, roles and conditions, and the scheme. Merged
            tokens play no part.

    Attributes:
        tokenizer: As given.
        actions: The names of the fixed actions, by number.
        node_features: The names of what is said about each node.
        draft_features: The names of what is said about the hypergraph so far.

    Raises:
        InputError: `tokenizer` is no `Tokenizer`.

    Example:
        >>> Steps(Tokenizer(max_arity=2)).actions
        ('end', 'component', 'move anchor', 'look far', 'close 0', 'close 1')
    """

    node_features = tuple(_steps.NODE_FEATURES)
    draft_features = tuple(_steps.DRAFT_FEATURES)

    def __init__(self, tokenizer: Tokenizer) -> None:
        self.tokenizer = own_tokenizer(tokenizer)
        self.actions = (
            *("end", "component", "move anchor", "look far"),
            *(f"close {new_nodes}" for new_nodes in range(tokenizer.max_arity)),
            *map(NODE_LABEL.label_word, tokenizer.node_labels),
            *map(EDGE_LABEL.label_word, tokenizer.edge_labels),
            *map(ROLES.label_word, tokenizer.roles),
        )
        self._num_roles = len(tokenizer.roles)
        self._conditions = tuple(tokenizer._controls.conditions.values())
        self._place_of_id = {
            tokenizer._controls.ids[token]: (column, value)
            for column, condition in enumerate(self._conditions)
            for value, token in enumerate(condition.tokens, 1)
        }
        self._alphabet = _steps.Alphabet(
            tokenizer.max_arity,
            list(map(spell_label, tokenizer.node_labels)),
            list(map(spell_label, tokenizer.edge_labels)),
            list(map(spell_roles, tokenizer.roles)),
            tokenizer.scheme,
        )

    def read(self, texts: Iterable[str]) -> Views:
        """Give the view before each step of each string, and the choice that the string makes.

        Args:
            texts: Strings of any scheme. A model learns best from those of the tokenizer's.
                Conditions may come first. In `W scaffold W rest`, only the rest gives steps.

        Returns:
            One row for each string.

        Raises:
            InputError: A string does not decode, or has a label, role, condition or arity that the
                tokenizer lacks. The message gives its position.

        Example:
            >>> steps = Steps(Tokenizer(max_arity=3))
            >>> [steps.actions[target] for target in steps.read(["V1,2 V1,1"]).targets]
            ['close 2', 'close 1', 'end']
        """
        if isinstance(texts, str):
            raise InputError("read takes many strings; for one, pass a list of it")
        scripts = [script_of(self, text, f"string {index}") for index, text in enumerate(texts)]
        return view_windows(self, [(script, 0, len(script.steps)) for script in scripts])

    def __reduce__(self) -> tuple[Any, ...]:
        return Steps, (self.tokenizer,)


class Drafts:
    """Hypergraphs that a model writes side by side, one step at a time.

    Args:
        steps: The model's.
        count: How many.
        prompt: A string whose nodes and edges each of them starts with. As in `Steps.read`, it may
            have conditions, and `W scaffold W` marks it as a scaffold.

    Attributes:
        going: The numbers of those that have not ended. `views` and `take` follow this order.

    Raises:
        InputError: An argument is not valid.

    Example:
        >>> steps = Steps(Tokenizer(max_arity=3))
        >>> drafts = Drafts(steps, 2)
        >>> drafts.take([steps.actions.index("close 2"), steps.actions.index("end")])
        >>> drafts.going, drafts.texts()
        ([0], ['V1,2', ''])
    """

    def __init__(self, steps: Steps, count: int, prompt: str = "") -> None:
        self._steps = own_steps(steps)
        script = script_of(steps, prompt, "the prompt")
        self._conditions = script.conditions
        # An empty string would give its one node the label None.
        parts = steps.tokenizer._controls.split(prompt)
        start = script.steps if any(isinstance(p, str) and p.strip() for p in parts) else None
        count = whole_number("count", count, 0)
        self._all = [_steps.Draft(steps._alphabet, start) for _ in range(count)]
        self._views: Views | None = None
        self.going = list(range(count))

    def views(self) -> Views:
        """Give the view before the next step of each draft that is going.

        Returns:
            One row of one step for each of `going`.

        Example:
            >>> Drafts(Steps(Tokenizer()), 2, "V1,2").views().nodes.tolist()
            [1, 2, 1, 2]
        """
        if self._views is None:
            drafts = [self._all[row] for row in self.going]
            conditions = [self._conditions] * len(drafts)
            self._views = _views_of(self._steps, _steps.view_drafts(drafts), conditions)
        return self._views

    def take(self, choices: ArrayLike) -> None:
        """Make one step in each draft that is going.

        Args:
            choices: One for each of `going`, numbered as in `Views`.

        Raises:
            InputError: A choice is not among those of its view. Then no step is made.

        Example:
            >>> drafts = Drafts(Steps(Tokenizer(max_arity=2)), 1, "V1,1 V1,1")
            >>> drafts.take([0])
            >>> drafts.going
            []
        """
        views, num_actions = self.views(), len(self._steps.actions)
        chosen = _checked_choices(choices, views)
        for row, choice, first in zip(self.going, chosen, views.offsets.tolist(), strict=False):
            if choice < num_actions:
                self._all[row].act(choice)
            else:
                self._all[row].pick(views.nodes[first + choice - num_actions])
        self._drop_ended()

    def texts(self) -> list[str]:
        """Write each draft as an ordinary string, ended or not.

        Returns:
            The strings. Each creates its nodes and edges in the order of the steps.

        Example:
            >>> Drafts(Steps(Tokenizer()), 1, "V1,2 W").texts()
            ['V1,2']
        """
        return [draft.text() for draft in self._all]

    def _drop_ended(self, stopped: Container[int] = ()) -> None:
        self._views = None
        going = (row for row in self.going if row not in stopped)
        self.going = [row for row in going if not self._all[row].has_ended()]


def own_steps(steps: object) -> Steps:
    if not isinstance(steps, Steps):
        raise InputError(f"expected Steps(tokenizer), not a {type(steps).__name__}")
    return steps


def script_of(steps: Steps, text: str, place: str) -> Script:
    if not isinstance(text, str):
        raise InputError(f"{place} is a {type(text).__name__}, not a string")
    try:
        conditions = [0] * len(steps._conditions)
        instructions = ""
        for part in steps.tokenizer._controls.split(text):
            if isinstance(part, str):
                instructions += f" {part}"
            elif found := steps._place_of_id.get(part):
                conditions[found[0]] = found[1]
        return Script(
            _steps.Script(steps._alphabet, instructions.encode(errors="replace")), conditions
        )
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def view_windows(steps: Steps, windows: Sequence[tuple[Script, int, int]]) -> Views:
    """One row for the steps from `first` up to `last` of each script."""
    flat = _steps.view_scripts([(script.steps, first, last) for script, first, last in windows])
    return _views_of(steps, flat, [script.conditions for script, _, _ in windows])


def _views_of(steps: Steps, flat: dict[str, NDArray[Any]], conditions: list[list[int]]) -> Views:
    by_row = np.array(conditions, np.int64).reshape(len(conditions), len(steps._conditions))
    flat["conditions"] = by_row.repeat(flat["lengths"], 0)
    count, candidates = len(flat["previous"]), len(flat["nodes"])
    roles_a_node = _steps.ROLES_A_NODE if steps._num_roles else 0
    shapes = {
        "state": (count, STATE_SIZE),
        "focus_labels": (count, _steps.NUM_FOCUS_NODES),
        "focus_roles": (count, _steps.NUM_FOCUS_NODES * roles_a_node),
        "edge_roles": (count, steps._num_roles),
        "allowed": (count, len(steps.actions)),
        "node_roles": (candidates, roles_a_node),
        "node_features": (candidates, len(steps.node_features)),
    }
    flat["allowed"] = flat["allowed"].view(np.bool_)
    return Views(**flat | {name: flat[name].reshape(shape) for name, shape in shapes.items()})


def _checked_choices(choices: Any, views: Views) -> Sequence[int]:
    chosen = np.asarray(choices.cpu() if hasattr(choices, "cpu") else choices)
    rows, num_actions = views.allowed.shape
    if chosen.shape != (rows,) or (rows and chosen.dtype.kind not in "iu"):
        raise InputError(f"expected {rows} whole numbers: a choice for each draft that is going")
    chosen = chosen.astype(np.int64)
    is_action = views.allowed[np.arange(rows), chosen.clip(0, num_actions - 1)] & (chosen >= 0)
    is_node = chosen - num_actions < np.diff(views.offsets)
    for place in np.flatnonzero(~np.where(chosen < num_actions, is_action, is_node)):
        raise InputError(f"the choice {chosen[place]} at position {place} is not allowed there")
    listed: list[int] = chosen.tolist()
    return listed
