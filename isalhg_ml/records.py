"""One input of a build, with where it came from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from isalhg_ml.hypergraph import Hypergraph


class Record(NamedTuple):
    hypergraph: Hypergraph
    source: str
    """File name and index, or generator, seed and index."""
    ignored: Mapping[str, int] | None = None
    """Counts of what the reader left out, by plural noun: {"empty edges": 2}."""


class BadRecord(NamedTuple):
    """An input that could not be read. Reading goes on after it where the format allows."""

    source: str
    reason: str
    """The whole message: file, place and cause."""
