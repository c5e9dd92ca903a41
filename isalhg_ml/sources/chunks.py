"""Sources as a stream of chunks: bounded pieces of work that any process can load."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from isalhg_ml import formats
from isalhg_ml.checks import checked_seed
from isalhg_ml.errors import InputError
from isalhg_ml.formats.objects import read_objects
from isalhg_ml.formats.reading import as_records
from isalhg_ml.graph.builder import with_own_labels
from isalhg_ml.records import BadRecord, Record, with_ignored_counts
from isalhg_ml.sources import chunk_sizes, filters, generators
from isalhg_ml.sources.listing import Sources, as_source_list, is_path_or_spec
from isalhg_ml.sources.options import SourceOptions
from isalhg_ml.sources.samplers import Network


class Batch(NamedTuple):
    """The inputs of one chunk: those that can be used, and those that could not be read."""

    records: list[Record]
    bad: list[BadRecord]
    filtered: Counter[str]
    """How many inputs were left out, by reason."""


class Chunk(Protocol):
    """Picklable. The same sources, options and seed always give the same chunks."""

    def load(self) -> Batch:
        """Read or draw the inputs, and apply the filters."""


def open_chunks(sources: Sources, options: SourceOptions, seed: int) -> Iterator[Chunk]:
    """Divide sources into bounded pieces of work that any process can load.

    Args:
        sources: As in `build_dataset`.
        options: How to read, filter and sample them.
        seed: For generators and samplers.

    Returns:
        The chunks, in the order of their inputs. Files are read as you iterate.

    Raises:
        InputError: A path does not exist, or a spec or the seed is not valid.

    Example:
        >>> [chunk] = open_chunks("hypertree:count=3", SourceOptions(), seed=0)
        >>> [record.source for record in chunk.load().records][-1]
        'hypertree:seed=0#2'
    """
    items, seed = as_source_list(sources), checked_seed(seed)
    if options.sampler is None:
        return _input_chunks(items, options, seed)
    whole = SourceOptions(options.read, options.largest_component, options.multiplicity)
    return _sample_chunks(_input_chunks(items, whole, seed), options, seed)


def good_records(sources: Sources, options: SourceOptions, seed: int) -> Iterator[Record]:
    """The records one by one, in this process. A bad one raises."""
    for chunk in open_chunks(sources, options, seed):
        batch = chunk.load()
        if batch.bad:
            raise InputError(batch.bad[0].reason)
        yield from batch.records


@dataclass(frozen=True)
class _Stored:
    records: list[Record]
    bad: list[BadRecord]
    options: SourceOptions

    def load(self) -> Batch:
        return filtered(self.records, self.bad, self.options)


@dataclass(frozen=True)
class _Generated:
    spec: str
    seed: int
    start: int
    stop: int
    options: SourceOptions

    def load(self) -> Batch:
        records = generators.parse(self.spec).records(self.seed, self.start, self.stop)
        labels = self.options.read.node_label, self.options.read.edge_label
        if labels != (None, None):
            records = [
                with_ignored_counts(record, with_own_labels(record.hypergraph, *labels).ignored)
                for record in records
            ]
        return filtered(records, [], self.options)


@dataclass(frozen=True)
class _Sampled:
    network: Network
    origin: Record
    name: str
    seed: int
    start: int
    stop: int

    def load(self) -> Batch:
        try:
            samples = self.network.draw(self.seed, self.start, self.stop)
        except InputError as error:
            return Batch([], [_bad(self.origin.source, error)], Counter())
        records = [Record(h, f"{self.name}#{i}") for i, h in enumerate(samples, self.start)]
        if self.start == 0:
            # What was left out of the network is reported once, with its first sample.
            records[0] = records[0]._replace(ignored=self.origin.ignored)
        return Batch(records, [], Counter())


def filtered(records: list[Record], bad: list[BadRecord], options: SourceOptions) -> Batch:
    if options == SourceOptions(options.read):
        return Batch(list(records), list(bad), Counter())
    batch = Batch([], list(bad), Counter())
    for record in records:
        record = filters.apply_changes(record, options)
        if reason := filters.reason_to_leave_out(record.hypergraph, options):
            batch.filtered[reason] += 1
        else:
            batch.records.append(record)
    return batch


def _input_chunks(items: Iterable[Any], options: SourceOptions, seed: int) -> Iterator[Chunk]:
    runs = itertools.groupby(enumerate(items), lambda item: generators.is_generator(item[1]))
    for generated, run in runs:
        if generated:
            for _, spec in run:
                for start, stop in generators.parse(spec).spans():
                    yield _Generated(spec, seed, start, stop, options)
        else:
            yield from _stored_chunks(_records(run, options), options)


def _records(
    items: Iterable[tuple[int, Any]], options: SourceOptions
) -> Iterator[Record | BadRecord]:
    for are_paths, run in itertools.groupby(items, lambda item: is_path_or_spec(item[1])):
        if are_paths:
            for _, path in run:
                yield from formats.read_records(path, options.read)
        else:
            yield from as_records(read_objects(run, options.read))


def _stored_chunks(
    records: Iterable[Record | BadRecord], options: SourceOptions
) -> Iterator[Chunk]:
    chunk, size = _Stored([], [], options), 0
    for record in records:
        if isinstance(record, BadRecord):
            chunk.bad.append(record)
        else:
            chunk.records.append(record)
            h = record.hypergraph
            size += chunk_sizes.size(h.num_nodes, h.num_edges, h.max_arity)
        count = len(chunk.records) + len(chunk.bad)
        if size >= chunk_sizes.CHUNK_SIZE or count >= chunk_sizes.CHUNK_RECORDS:
            yield chunk
            chunk, size = _Stored([], [], options), 0
    if chunk.records or chunk.bad:
        yield chunk


def _sample_chunks(inputs: Iterable[Chunk], options: SourceOptions, seed: int) -> Iterator[Chunk]:
    numbers = itertools.count()
    for chunk in inputs:
        batch = chunk.load()
        if batch.bad:
            yield _Stored([], batch.bad, options)
        for record in batch.records:
            try:
                network = Network(record.hypergraph, options, next(numbers))
            except InputError as error:
                yield _Stored([], [_bad(record.source, error)], options)
                continue
            origin = with_ignored_counts(record, network.ignored)
            name = f"{record.source} {options.sampler}:seed={seed}"
            for start, stop in network.spans():
                yield _Sampled(network, origin, name, seed, start, stop)


def _bad(source: str, error: InputError) -> BadRecord:
    return BadRecord(source, f"{source}: {error}")
