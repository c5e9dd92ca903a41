from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

NUM_FEATURES: int

class States:
    """Keeps the machines of the last batch, so that a batch that continues it is cheap."""

    def __init__(self, pieces: Sequence[str], end_id: int, pointers: int, radius: int) -> None: ...
    def compute(self, ids: NDArray[np.int64], last: int) -> dict[str, NDArray[Any]]:
        """The state after each of the `last` ids of every row."""

    def landings(self) -> NDArray[np.float32]:
        """[id, 2, pointer, window]: the places that a token joins, and where it leaves pointers."""

class Masks:
    """Keeps machines as `States` does. Empty `arities` allow all."""

    def __init__(
        self,
        pieces: Sequence[str],
        end_id: int,
        arities: Sequence[int],
        min_nodes: int,
        max_nodes: int,
        connected: bool,
    ) -> None: ...
    def compute(self, ids: NDArray[np.int64], max_length: int) -> NDArray[np.bool_]:
        """[row, id]: which ids may come next."""

    def most_tokens_to_end(self) -> int:
        """With more room than this, the length limit forbids nothing."""

    def was_steered_to_end(self) -> list[bool]:
        """For each row of the last batch, whether the length limit ever forbade an id."""

class Cursor:
    """One sample's machine. It must not be used after an error."""

    def __init__(self) -> None: ...
    def run(self, text: str) -> None: ...
    def try_out(self, text: str) -> list[tuple[list[int], int]]:
        """For each edge that `text` would insert, its pointers' nodes and how many are new."""

    def moves_to(self, pointer: int, node: int) -> int:
        """The fewest moves that take `pointer`, counted from 1, to `node`; negative is back."""
