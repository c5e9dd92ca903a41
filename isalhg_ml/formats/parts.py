"""Parts of a source that any process can parse, so that one process need not parse them all."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from isalhg_ml.errors import InputError
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.graph.columns import HypergraphColumns

Item = Parsed | InputError
Placed = tuple[int, Any]
"""A record's line or number, and the record or the error that reading it gave."""

PART_RECORDS = 1024
PART_SIZE = 1 << 18
"""In characters, or in the like for what is no text."""


@dataclass
class Bulk:
    """Consecutive hypergraphs that were read from arrays. None needs a check or a caution."""

    hypergraphs: HypergraphColumns
    ignored: dict[int, Mapping[str, int]]
    """By place, for those that have any."""

    @property
    def count(self) -> int:
        return len(self.hypergraphs)


class Part(ABC):
    """Picklable. Its items are counted beforehand, since a record's name is its place."""

    count: int
    size: int

    @abstractmethod
    def items(self) -> Iterator[Item]:
        """One by one, with all that `inspect` wants to know."""

    def read(self, with_ids: bool) -> Iterator[Item | Bulk]:
        """The same hypergraphs, as fast as they can be had. A build needs no node ids."""
        return self.items()

    def carried(self) -> Iterator[Part]:
        """The same, for a machine that does not see the file."""
        yield self


Piece = Item | Part


@dataclass
class Unparsed(Part):
    parse: Callable[[int, Any], Item]
    records: list[Placed]
    count: int
    size: int

    def items(self) -> Iterator[Item]:
        return (self.parse(place, record) for place, record in self.records)


def in_parts(
    records: Iterable[Placed],
    parse: Callable[[int, Any], Item],
    size_of: Callable[[Any], int],
    must_parse: Callable[[], object] = bool,
    kind: type[Unparsed] = Unparsed,
) -> Iterator[Piece]:
    """Put off `parse`, which is picklable, unless `must_parse()`. A `Parsed` record stays as it is.

    The first is parsed at once, as it shows whether the format was guessed right.
    """
    part = kind(parse, [], 0, 0)
    try:
        for index, (place, record) in enumerate(records):
            is_due = not index or isinstance(record, Parsed | InputError) or must_parse()
            if not is_due:
                part.records.append((place, record))
                part.count += 1
                part.size += size_of(record)
            if part.count and (is_due or part.count >= PART_RECORDS or part.size >= PART_SIZE):
                yield part
                part = kind(parse, [], 0, 0)
            if is_due:
                yield record if isinstance(record, Parsed) else parse(place, record)
    except InputError:
        yield from [part] if part.count else ()
        raise
    yield from [part] if part.count else ()


def items_of(pieces: Iterable[Piece]) -> Iterator[Item]:
    for piece in pieces:
        yield from piece.items() if isinstance(piece, Part) else [piece]
