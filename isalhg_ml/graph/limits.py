"""The core's limits on one hypergraph."""

from isalhg_ml import _core
from isalhg_ml.errors import InputError, LimitError

MAX_NODES = _core.MAX_NODES
MAX_ARITY = _core.MAX_ARITY
MAX_INCIDENCES = _core.MAX_INCIDENCES


def check_counts(*, nodes: int = 0, edges: int = 0, arity: int = 0, incidences: int = 0) -> None:
    """Refuse counts past the limits before anything of that size is made."""
    for count, limit, noun in (
        (nodes, MAX_NODES, "nodes"),
        (edges, MAX_INCIDENCES, "edges"),
        (arity, MAX_ARITY, "members in one edge"),
        (incidences, MAX_INCIDENCES, "incidences"),
    ):
        if count < 0:
            raise InputError(f"the number of {noun} is negative")
        if count > limit:
            raise LimitError(f"{count:,} {noun} are past the limit of {limit:,}")
