"""Other libraries' objects as hypergraphs."""

from __future__ import annotations

from typing import Any

from isalhg_ml.hypergraph import Hypergraph


def as_hypergraph(value: Any) -> Hypergraph:
    """A `Hypergraph` from anything that `encode` takes."""
    return value if isinstance(value, Hypergraph) else Hypergraph(value)
