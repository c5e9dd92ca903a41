"""One input of a build, with where it came from."""

from __future__ import annotations

import gc
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from isalhg_ml.graph.hypergraph import Hypergraph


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


def with_ignored_counts(record: Record, ignored: Mapping[str, int]) -> Record:
    """`record`, with more counts of what was left out of it."""
    return record._replace(ignored=dict(Counter(record.ignored) + Counter(ignored)) or None)


class CollectorPause:
    """A block without the cycle collector, which would rescan new records many times over."""

    def __enter__(self) -> None:
        self._was_enabled = gc.isenabled()
        gc.disable()

    def __exit__(self, *_: object) -> None:
        if self._was_enabled:
            gc.enable()
