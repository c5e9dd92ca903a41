"""The state of the machine after each token, as arrays."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike, NDArray

from isalhg_ml import _tracker
from isalhg_ml.checks import whole_number
from isalhg_ml.graph.limits import MAX_ARITY
from isalhg_ml.modeling.checks import id_matrix, own_tokenizer
from isalhg_ml.tokenizer import Tokenizer

DEFAULT_RADIUS = 8
MAX_RADIUS = 1_000
_MOST_DEFAULT_POINTERS = 10


class Tracker:
    """Runs rows of ids on the machine, and reports its state after each token.

    Args:
        tokenizer: The one that made the ids.
        pointers: How many pointers to report; by default the tokenizer's arity, up to 10.
        radius: The nodes within this many moves of each pointer are described.

    Raises:
        InputError: An argument is not valid.

    Example:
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
        self._pointers = whole_number("pointers", pointers, 1, MAX_ARITY)
        self._radius = whole_number("radius", radius, 0, MAX_RADIUS)
        self._states = _tracker.States(
            tokenizer.pieces, tokenizer.eos_id, self._pointers, self._radius
        )

    def states(self, ids: ArrayLike, *, last: int | None = None) -> dict[str, NDArray[Any]]:
        """Give the state after each id of each row.

        A batch that continues the previous one, in any order of rows, costs only its new tokens.
        The result never depends on earlier calls.

        Args:
            ids: Rows of equal length, as lists, an array or a tensor. Special and control tokens,
                and all ids after the end token, leave the state as it is.
            last: Report only this many ids at the end of each row.

        Returns:
            `num_nodes`, `num_edges` and `num_passed` by [row, token]; `nodes` and `degrees` by
            [row, token, pointer]; and `ring` by [row, token, pointer, 2 * radius + 1, 9].

        Raises:
            InputError: The rows differ in length, or an id is outside the vocabulary.

        Example:
            >>> Tracker(Tokenizer()).states([[1, 16, 10, 11]], last=1)["num_edges"].tolist()
            [[2]]
        """
        matrix = id_matrix(ids)
        length = matrix.shape[1]
        count = length if last is None else whole_number("last", last, 0, length)
        return self._states.compute(matrix, count)

    def __reduce__(self) -> tuple[Any, ...]:
        return Tracker, (self._tokenizer, self._pointers, self._radius)
