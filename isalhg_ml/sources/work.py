"""Sources as work for a build: like chunks, but the worker parses its own parts of files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Protocol

from isalhg_ml.checks import checked_seed
from isalhg_ml.formats.files import read_files
from isalhg_ml.formats.found import Found, Unread, as_record
from isalhg_ml.formats.notices import Announcer, Notice
from isalhg_ml.formats.objects import read_objects
from isalhg_ml.records import BadRecord, Record, RecordColumns
from isalhg_ml.sources import chunk_sizes, generators
from isalhg_ml.sources.chunks import Chunk, filtered, open_chunks
from isalhg_ml.sources.listing import Sources, as_source_list, is_path_or_spec
from isalhg_ml.sources.options import SourceOptions

_Piece = Record | BadRecord | RecordColumns | Unread | Notice

# Their guessed formats are then told even if a worker stops at an error.
_PATHS_OPENED_HERE = 8


class Work(Protocol):
    """Picklable. The same sources, options and seed always give the same work."""

    def batches(self) -> Iterator[RecordColumns | Notice]:
        """The inputs that pass the filters, a bounded number at a time, without node ids."""

    def carried(self) -> Work:
        """The same with the content of its files, for a machine that does not see them."""


def open_work(
    sources: Sources, options: SourceOptions, seed: int, announcer: Announcer
) -> Iterator[Work]:
    """As `open_chunks`. The caller gives `announcer` the notices of the batches too."""
    items, seed = as_source_list(sources), checked_seed(seed)
    if options.sampler is not None:
        return map(_WholeChunk, open_chunks(items, options, seed))
    return _work(items, options, seed, announcer)


@dataclass(frozen=True)
class _WholeChunk:
    chunk: Chunk

    def batches(self) -> Iterator[RecordColumns]:
        yield RecordColumns.of(*self.chunk.load())

    def carried(self) -> Work:
        return self


@dataclass(frozen=True)
class _Pieces:
    pieces: list[_Piece]
    options: SourceOptions

    def batches(self) -> Iterator[RecordColumns | Notice]:
        # Twice the usual bounds, so that only a whole file in one piece is cut again.
        for group in _groups(self._read(), 2):
            yield from (piece for piece in group if isinstance(piece, Notice))
            batch = _joined(group)
            if self.options != SourceOptions(self.options.read):
                batch = RecordColumns.of(*filtered(batch.records(), batch.bad, self.options))
            yield batch

    def carried(self) -> Work:
        pieces: list[_Piece] = []
        for piece in self.pieces:
            pieces += _as_pieces(piece.carried()) if isinstance(piece, Unread) else [piece]
        return _Pieces(pieces, self.options)

    def _read(self) -> Iterator[_Piece]:
        for piece in self.pieces:
            yield from _as_pieces(piece.read(False)) if isinstance(piece, Unread) else [piece]


def _work(
    items: Iterable[Any], options: SourceOptions, seed: int, announcer: Announcer
) -> Iterator[Work]:
    # An iterator may remove or reuse each file once the next is asked for.
    paths_stay = isinstance(items, list | tuple)
    for generated, run in groupby(enumerate(items), lambda item: generators.is_generator(item[1])):
        if generated:
            yield from map(_WholeChunk, open_chunks([spec for _, spec in run], options, seed))
        else:
            pieces = _as_pieces(_without_notices(_found(run, options, paths_stay), announcer))
            yield from (_Pieces(group, options) for group in _groups(pieces, 1))


def _found(
    items: Iterable[tuple[int, Any]], options: SourceOptions, paths_stay: bool
) -> Iterator[Found]:
    for are_paths, run in groupby(items, lambda item: is_path_or_spec(item[1])):
        if are_paths:
            for place, path in run:
                is_later = place >= _PATHS_OPENED_HERE
                yield from read_files(path, options.read, stays=paths_stay, is_later=is_later)
        else:
            yield from read_objects(run, options.read)


def _without_notices(found: Iterable[Found], announcer: Announcer) -> Iterator[Found]:
    """They are told at once, since they may explain an error that stops the build."""
    for own in found:
        if isinstance(own, Notice):
            announcer.add(own)
        else:
            yield own


def _as_pieces(found: Iterable[Found]) -> Iterator[_Piece]:
    return (as_record(*own) if isinstance(own, tuple) else own for own in found)


def _groups(pieces: Iterable[_Piece], chunks: int) -> Iterator[list[_Piece]]:
    """Each ends once it is as large as so many chunks."""
    group: list[_Piece] = []
    count = size = 0
    for piece in pieces:
        group.append(piece)
        if isinstance(piece, Record):
            h = piece.hypergraph
            count, size = count + 1, size + chunk_sizes.size(h.num_nodes, h.num_edges, h.max_arity)
        elif isinstance(piece, Unread):
            count, size = count + piece.count, size + piece.size
        elif isinstance(piece, RecordColumns):
            sizes = piece.hypergraphs.sizes()
            count += len(sizes)
            nodes, edges, _ = sizes.sum(axis=0).tolist()
            size += chunk_sizes.size(nodes, edges, int(sizes[:, 2].max(initial=0)))
        else:
            count += 1
        if size >= chunks * chunk_sizes.CHUNK_SIZE or count >= chunks * chunk_sizes.CHUNK_RECORDS:
            yield group
            group, count, size = [], 0, 0
    if group:
        yield group


def _joined(pieces: list[_Piece]) -> RecordColumns:
    batch = RecordColumns(bad=[piece for piece in pieces if isinstance(piece, BadRecord)])
    records: list[Record] = []
    for piece in pieces:
        if isinstance(piece, Record):
            records.append(piece)
        elif isinstance(piece, RecordColumns):
            batch.extend(RecordColumns.of(records))
            batch.extend(piece)
            records.clear()
    batch.extend(RecordColumns.of(records))
    return batch
