"""One input of a build, with where it came from."""

from __future__ import annotations

import gc
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from isalhg_ml.graph.columns import HypergraphColumns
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


@dataclass
class RecordColumns:
    """Many records side by side, with the inputs among them that could not be used."""

    hypergraphs: HypergraphColumns = field(default_factory=HypergraphColumns)
    sources: list[str] = field(default_factory=list)
    ignored: dict[int, Mapping[str, int]] = field(default_factory=dict)
    """By place, for those that have any."""
    bad: list[BadRecord] = field(default_factory=list)
    filtered: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of(
        cls, records: Sequence[Record], bad: Iterable[BadRecord] = (), filtered: Iterable[str] = ()
    ) -> RecordColumns:
        return cls(
            HypergraphColumns.of([record.hypergraph for record in records]),
            [record.source for record in records],
            {place: record.ignored for place, record in enumerate(records) if record.ignored},
            list(bad),
            Counter(filtered),
        )

    def extend(self, other: RecordColumns) -> None:
        self.ignored |= {len(self.sources) + at: own for at, own in other.ignored.items()}
        self.hypergraphs.extend(other.hypergraphs)
        self.sources += other.sources
        self.bad += other.bad
        self.filtered.update(other.filtered)

    def records(self) -> list[Record]:
        ignored = map(self.ignored.get, range(len(self.sources)))
        with CollectorPause():
            return list(map(Record, self.hypergraphs.hypergraphs(), self.sources, ignored))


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
