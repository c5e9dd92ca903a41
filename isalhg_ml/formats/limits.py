"""Limits on files. Those on hypergraphs are the core's."""

from __future__ import annotations

from isalhg_ml import _core
from isalhg_ml.errors import InputError, LimitError

MIB = 1 << 20

MAX_LINE = 64 * MIB
# For text that holds a whole hypergraph: a JSON document, a line of JSON Lines, a string.
MAX_RECORD = 512 * MIB
MAX_NESTING = 64
# Collections stream, so they may be of any size; what marks a decompression bomb is the ratio.
MAX_EXPANSION = 250
ALWAYS_EXPANDED = 64 * MIB


def check_counts(*, nodes: int = 0, edges: int = 0, arity: int = 0, incidences: int = 0) -> None:
    """Refuse counts past the limits before anything of that size is made."""
    for count, limit, noun in (
        (nodes, _core.MAX_NODES, "nodes"),
        (edges, _core.MAX_INCIDENCES, "edges"),
        (arity, _core.MAX_ARITY, "members in one edge"),
        (incidences, _core.MAX_INCIDENCES, "incidences"),
    ):
        if count < 0:
            raise InputError(f"the number of {noun} is negative")
        if count > limit:
            raise LimitError(f"{count:,} {noun} are past the limit of {limit:,}")
