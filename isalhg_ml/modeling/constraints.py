"""The ids that may come next in a row, given what the finished hypergraph must be."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isalhg_ml import _tracker
from isalhg_ml.checks import MAX_INT, whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.graph.limits import MAX_NODES
from isalhg_ml.modeling.checks import id_matrix, own_tokenizer
from isalhg_ml.tokenizer import Tokenizer


class Constraints:
    """Masks that forbid aliased pointers in an edge, duplicate edges, and what the options name.

    After any allowed id, the row can still end within all the rules. A row may hold any control
    tokens. Before its first instruction, it may go on with the conditions that it still lacks.

    Args:
        tokenizer: The model's.
        arities: The sizes that new edges may have.
        num_nodes: The node count at the end, or a pair of the least and the most, where None is no
            bound.
        connected: Allow one component only.
        max_length: Counts all ids of a row, as in `model.generate`.

    Raises:
        InputError: An argument is not valid, or no hypergraph keeps all the rules.

    Example:
        >>> tokenizer = Tokenizer(max_arity=3)
        >>> mask = Constraints(tokenizer, arities=[3], connected=True).allowed([[tokenizer.bos_id]])
        >>> [piece for piece, allowed in zip(tokenizer.pieces, mask[0]) if allowed and "," in piece]
        ['V1,2']
    """

    def __init__(
        self,
        tokenizer: Tokenizer,
        *,
        arities: Iterable[int] | None = None,
        num_nodes: int | tuple[int | None, int | None] | None = None,
        connected: bool = False,
        max_length: int | None = None,
    ) -> None:
        self._tokenizer = own_tokenizer(tokenizer)
        self._arities = None if arities is None else checked_arities(arities, tokenizer.max_arity)
        self._num_nodes = node_range(num_nodes)
        self._connected = bool(connected)
        self._max_length = (
            MAX_INT if max_length is None else whole_number("max_length", max_length, 1)
        )
        self._masks = _tracker.Masks(
            tokenizer.pieces,
            tokenizer.eos_id,
            self._arities or [],
            *self._num_nodes,
            self._connected,
        )
        # A condition may follow only ids of a lower rank. Instructions and the end are above all.
        controls = tokenizer._controls
        self._ranks = np.array([MAX_INT * bool(piece) for piece in tokenizer.pieces])
        self._ranks[tokenizer.eos_id] = MAX_INT
        for rank, condition in enumerate(controls.conditions.values(), 1):
            self._ranks[[controls.ids[token] for token in condition.tokens]] = rank
        self._condition_ids = np.flatnonzero((self._ranks > 0) & (self._ranks < MAX_INT))

    def allowed(self, ids: ArrayLike) -> NDArray[np.bool_]:
        """Find the ids that may follow each row.

        A batch that continues the previous one, in any order of rows, costs only its new tokens.

        Args:
            ids: Rows of equal length, as lists, an array or a tensor. They may be padded on the
                left, and may start with any prompt, whose own edges need not keep the rules.

        Returns:
            Booleans by [row, id]. A row that has ended allows only the end token.

        Raises:
            InputError: An id is outside the vocabulary, or a prompt cannot be completed.

        Example:
            >>> tokenizer = Tokenizer(max_arity=3)
            >>> mask = Constraints(tokenizer, num_nodes=3).allowed([[tokenizer.bos_id]])
            >>> bool(mask[0, tokenizer.eos_id])
            False
        """
        matrix, conditions = id_matrix(ids), self._condition_ids
        mask = self._masks.compute(matrix, self._max_length)
        if (
            conditions.size
            and self._max_length - matrix.shape[1] > self._masks.most_tokens_to_end()
        ):
            reached = self._ranks[matrix].max(1, initial=0)
            mask[:, conditions] = self._ranks[conditions] > reached[:, None]
        return mask

    def __reduce__(self) -> tuple[Any, ...]:
        rebuild = partial(
            Constraints,
            arities=self._arities,
            num_nodes=self._num_nodes,
            connected=self._connected,
            max_length=self._max_length,
        )
        return rebuild, (self._tokenizer,)


def checked_arities(arities: Iterable[int], max_arity: int | None = None) -> list[int]:
    sizes = list(arities) if isinstance(arities, Iterable) else []
    if not sizes:
        raise InputError(f"arities must list at least one edge size, as [2, 3], not {arities!r}")
    name = "an arity" if max_arity is None else "an arity of this tokenizer"
    return sorted({whole_number(name, k, 1, max_arity) for k in sizes})


def node_range(num_nodes: Any) -> tuple[int, int]:
    if num_nodes is None or isinstance(num_nodes, numbers.Integral):
        num_nodes = (num_nodes, num_nodes)
    if not isinstance(num_nodes, tuple | list) or len(num_nodes) != 2:
        raise InputError(f"num_nodes must be a count or a pair (least, most), not {num_nodes!r}")
    least, most = num_nodes
    least = 1 if least is None else whole_number("the node count", least, 1, MAX_NODES)
    if most is None:
        return least, MAX_NODES
    return least, whole_number("the largest node count", most, least, MAX_NODES)
