"""The state of the machine after each token, as arrays."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from isalhg_ml import _core, _tracker
from isalhg_ml.modeling.checks import id_matrix, own_tokenizer, whole_number
from isalhg_ml.tokenizer import Tokenizer

DEFAULT_RADIUS = 8
MAX_RADIUS = 1_000
_MOST_DEFAULT_POINTERS = 10


class Tracker:
    """Runs rows of ids on the machine and reports its state after each token.

    It reports the first `pointers` pointers (by default the tokenizer's arity, up to 10), and the
    nodes within `radius` moves of each. A batch that continues the previous one, in any order of
    rows, costs only its new tokens. The result never depends on earlier calls.

    >>> tokenizer = Tokenizer(max_arity=3)
    >>> state = Tracker(tokenizer).states([tokenizer.encode("V1,2 P2 C2")])
    >>> state["num_edges"].tolist(), state["nodes"][0, -1].tolist()
    ([[0, 1, 1, 2, 2]], [0, 1, 0])
    """

    def __init__(
        self, tokenizer: Tokenizer, pointers: int | None = None, radius: int = DEFAULT_RADIUS
    ) -> None:
        self._tokenizer = own_tokenizer(tokenizer)
        if pointers is None:
            pointers = min(tokenizer.max_arity, _MOST_DEFAULT_POINTERS)
        self._pointers = whole_number("pointers", pointers, 1, _core.MAX_ARITY)
        self._radius = whole_number("radius", radius, 0, MAX_RADIUS)
        self._states = _tracker.States(
            tokenizer.pieces, tokenizer.eos_id, self._pointers, self._radius
        )

    def states(self, ids: Any, *, last: int | None = None) -> dict[str, NDArray[Any]]:
        """The state after each id of each row, or after only the `last` ids of each.

        `num_nodes`, `num_edges` and `num_passed` are [row, token]; `nodes` and `degrees` are
        [row, token, pointer]; `ring` is [row, token, pointer, 2 * radius + 1, 9]. Special tokens,
        and all ids after the end token, leave the state as it is.
        """
        matrix = id_matrix(ids)
        length = matrix.shape[1]
        count = length if last is None else whole_number("last", last, 0, length)
        return self._states.compute(matrix, count)

    def __reduce__(self) -> tuple[Any, ...]:
        return Tracker, (self._tokenizer, self._pointers, self._radius)
