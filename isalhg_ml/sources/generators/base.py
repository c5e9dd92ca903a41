"""What every kind of generator provides."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from isalhg_ml import _core
from isalhg_ml.errors import LimitError
from isalhg_ml.sources.randomness import Keys

# Drawing takes some tens of bytes for each node and incidence, so this is below the core's limit.
MAX_SIZE = 20_000_000


class Family(NamedTuple):
    draw: Callable[[Keys], list[_core.Graph]]
    """One graph for each key, which depends on that key alone."""
    size: float
    """About how many nodes and incidences one draw handles; it sets the length of a chunk."""


def checked_size(size: float) -> float:
    if size > MAX_SIZE:
        raise LimitError(f"one sample would have over {MAX_SIZE:,} nodes and incidences")
    return size
