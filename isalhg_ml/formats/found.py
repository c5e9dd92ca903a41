"""What reading finds, with the names that records and errors get."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from isalhg_ml.errors import InputError
from isalhg_ml.formats.notices import Announcer, Notice
from isalhg_ml.formats.opening import checked_pieces
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.parts import Bulk, Item, Part, Piece
from isalhg_ml.formats.readers.base import with_errors_yielded
from isalhg_ml.formats.text.lines import with_file_name
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.records import BadRecord, Record, RecordColumns

Named = tuple[str, Item]
"""An item with its source. An error's message starts with that source."""


class Unread(ABC):
    """Picklable work for any process."""

    @property
    @abstractmethod
    def count(self) -> int:
        """About how many records it has."""

    @property
    @abstractmethod
    def size(self) -> int:
        """About how many characters."""

    @abstractmethod
    def read(self, with_ids: bool) -> Iterator[Named | RecordColumns | Notice]: ...

    @abstractmethod
    def carried(self) -> Iterator[Found]:
        """The same, for a machine that does not see the files."""


Found: TypeAlias = Named | RecordColumns | Notice | Unread


class Naming(NamedTuple):
    origin: str
    """The source as the user named it."""
    name: str
    """For records."""
    shown: str
    """For errors."""
    options: ReadOptions

    def named(self, pieces: Iterable[Piece | Bulk], index: int) -> Iterator[Found]:
        """`index` is the first one's place in the file."""
        name = self.name
        for piece in pieces:
            if isinstance(piece, Part):
                yield _NamedPart(piece, self, index)
            elif isinstance(piece, Bulk):
                sources = [f"{name}:{at}" for at in range(index, index + piece.count)]
                yield RecordColumns(piece.hypergraphs, sources, piece.ignored)
            elif isinstance(piece, InputError):
                yield f"{name}:{index}", with_file_name(piece, self.shown)
            else:
                yield from with_cautions(self.origin, f"{name}:{index}", piece)
            index += piece.count if isinstance(piece, Part | Bulk) else 1


@dataclass(frozen=True)
class _NamedPart(Unread):
    part: Part
    naming: Naming
    first: int

    @property
    def count(self) -> int:
        return self.part.count

    @property
    def size(self) -> int:
        return self.part.size

    def read(self, with_ids: bool) -> Iterator[Named | RecordColumns | Notice]:
        pieces = with_errors_yielded(self.part.read(with_ids))
        checked = checked_pieces(pieces, self.first, self.naming.options)
        return parts_read(self.naming.named(checked, self.first), with_ids=with_ids)

    def carried(self) -> Iterator[Found]:
        return self.naming.named(with_errors_yielded(self.part.carried()), self.first)


def with_cautions(origin: str, source: str, item: Item) -> Iterator[Named | Notice]:
    if isinstance(item, Parsed):
        for caution in item.cautions:
            yield Notice(origin, "caution", caution, f"{source.removesuffix(':0')}: {caution}")
    yield source, item


def parts_read(
    found: Iterable[Found], *, with_ids: bool
) -> Iterator[Named | RecordColumns | Notice]:
    for own in found:
        if isinstance(own, Unread):
            yield from own.read(with_ids)
        else:
            yield own


def announced(found: Iterable[Found]) -> Iterator[Named | RecordColumns]:
    """Read all in this process, and tell the user what there is to tell."""
    announcer = Announcer()
    for own in parts_read(found, with_ids=True):
        if isinstance(own, Notice):
            announcer.add(own)
        else:
            yield own
    announcer.finish()


def as_record(source: str, item: Item) -> Record | BadRecord:
    if isinstance(item, InputError):
        return BadRecord(source, str(item))
    return Record(item.hypergraph, source, item.ignored or None)
