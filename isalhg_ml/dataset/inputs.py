"""The inputs of a build: one pool to divide by class id, or one for each published split."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any

from isalhg_ml import sources
from isalhg_ml.dataset.format.splits import SPLITS
from isalhg_ml.dataset.pipeline.report import json_digest
from isalhg_ml.dataset.pipeline.stages import Pool
from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.locations import COMPRESSION_SUFFIXES, last_name
from isalhg_ml.formats.notices import Announcer
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.raw_edges import table_library_of
from isalhg_ml.language.auto_scheme import MAX_INPUTS, SchemeChoice, choose_scheme
from isalhg_ml.records import RecordColumns
from isalhg_ml.sources.chunk_sizes import CHUNK_RECORDS
from isalhg_ml.sources.listing import as_source_list, is_path_or_spec
from isalhg_ml.sources.work import Work, open_work

# Filters may leave out input after input, and what was read ahead stays in memory.
_MAX_CHUNKS_AHEAD = 16
# Each is some seconds of work.
_MANY, _MANY_BYTES = 200_000, 32 << 20
_USUAL_COMPRESSION = 8
_OTHER_SPLIT_NAMES = dict.fromkeys(("val", "valid", "dev"), "validation")


class Inputs:
    """Checks the names of the sources on creation, and reads each source once."""

    def __init__(self, source: Any, reading: sources.SourceOptions, seed: int) -> None:
        self._items = _items_by_split(source)
        announcer = Announcer()
        self.pools = [
            Pool(
                split,
                open_work(items, reading, seed, announcer),
                sources.expected_count(items, reading),
                announcer,
            )
            for split, items in self._items.items()
        ]

    def names(self) -> list[str] | dict[str | None, list[str]]:
        """For the manifest."""
        names = {split: _source_names(items) for split, items in self._items.items()}
        return names.get(None, names)

    def fingerprint(self) -> str | None:
        """None if there is no way to tell later whether the sources have changed."""
        prints = {split: sources.fingerprint(items) for split, items in self._items.items()}
        return prints.get(None, json_digest(prints)) if all(prints.values()) else None

    def are_many(self) -> bool:
        """Whether that shows without reading or listing any."""
        lists = (own for own in self._items.values() if isinstance(own, list | tuple))
        paths = (item for own in lists for item in own if isinstance(item, str | os.PathLike))
        size = sum(_size_as_text(path) for path in paths if os.path.isfile(path))
        return size >= _MANY_BYTES or sum(pool.expected or 0 for pool in self.pools) >= _MANY

    def choose_scheme(self) -> SchemeChoice:
        """From the start of the first pool. What this reads is put back."""
        remaining = iter(self.pools[0].work)
        ahead: list[Work] = []

        def batches() -> Iterator[RecordColumns]:
            for work in remaining:
                ahead.append(work)
                yield from (own for own in work.batches() if isinstance(own, RecordColumns))

        hs: list[Hypergraph] = []
        for batch in islice(batches(), _MAX_CHUNKS_AHEAD):
            hs += batch.hypergraphs[:CHUNK_RECORDS].hypergraphs()
            if len(hs) >= MAX_INPUTS:
                break
        self.pools[0] = self.pools[0]._replace(work=chain(ahead, remaining))
        return choose_scheme(hs)


def with_splits_settled(source: Any, *, has_shares: bool) -> Any:
    """A `DatasetDict` gives published splits, unless it has only one or shares are asked for."""
    if not (isinstance(source, Mapping) and table_library_of(source)):
        return source
    if has_shares or len(source) < 2:
        return [source]
    named = {_OTHER_SPLIT_NAMES.get(str(name), str(name)): own for name, own in source.items()}
    if len(named) < len(source) or not named.keys() <= set(SPLITS):
        raise InputError(
            f"the splits of the {type(source).__name__} are {short_repr(list(source))}; pass a "
            f"dict with keys among {', '.join(SPLITS)}, or splits= to divide all its rows anew"
        )
    # A filter may have emptied a split.
    return {name: own for name, own in named.items() if getattr(own, "num_rows", 1)} or [source]


def _size_as_text(path: str | os.PathLike[str]) -> int:
    is_packed = os.fspath(path).lower().endswith((*COMPRESSION_SUFFIXES, ".parquet", ".zip"))
    return os.path.getsize(path) * (_USUAL_COMPRESSION if is_packed else 1)


def _items_by_split(source: Any) -> dict[str | None, Iterable[Any]]:
    if not isinstance(source, Mapping):
        return {None: as_source_list(source)}
    if not source or not all(key in SPLITS for key in source):
        raise InputError(
            f"a source that is a dict gives published splits, so its keys are among "
            f"{', '.join(SPLITS)}, not {short_repr(list(source))}"
        )
    items: dict[str | None, Iterable[Any]] = {
        split: as_source_list(source[split]) for split in SPLITS if split in source
    }
    listed = (item for own in items.values() if isinstance(own, list | tuple) for item in own)
    if sum(isinstance(item, str) and item == "-" for item in listed) > 1:
        raise InputError("standard input can be read only once, so give - to one split")
    return items


def _source_names(items: Any) -> list[str]:
    """Without their folders, which a published card should not give away."""
    if not isinstance(items, list | tuple) or not all(map(is_path_or_spec, items)):
        return ["a Python iterable"]
    return [item if sources.is_generator(item) else last_name(os.fspath(item)) for item in items]
