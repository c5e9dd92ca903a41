"""The columns of a dataset's Parquet shards, and the only reader of them."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.parquet as pq

from isalhg_ml.checks import one_of
from isalhg_ml.dataset.format import targets
from isalhg_ml.dataset.format.folder import Folder
from isalhg_ml.dataset.format.manifest import read_manifest
from isalhg_ml.dataset.format.splits import SPLITS, Split
from isalhg_ml.errors import InputError, ValidationError

_BATCH_ROWS = 16_384
_COLUMNS = {
    "text": pa.string(),
    "input_ids": pa.list_(pa.int32()),
    "is_canonical": pa.bool_(),
    "class_id": pa.string(),
    "count": pa.int64(),
    "num_nodes": pa.int32(),
    "num_edges": pa.int32(),
    "max_arity": pa.int32(),
    "source": pa.string(),
}


def row_schema(target_type: str | None, keep_duplicates: bool, has_prompt: bool) -> pa.Schema:
    columns = _COLUMNS | ({"prompt": pa.string()} if has_prompt else {})
    if target_type is not None:
        columns["target"] = targets.arrow_type(target_type)
        if not keep_duplicates:
            columns |= {
                "targets": pa.list_(columns["target"]),
                "target_counts": pa.list_(pa.int64()),
            }
    return pa.schema(columns)


@dataclass(frozen=True)
class Shard:
    """One Parquet file. A fault raises a `ValidationError`, to which the caller adds the place."""

    folder: Folder
    name: str

    def schema(self) -> pa.Schema:
        with self._opened() as parquet:
            return parquet.schema_arrow

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[pa.RecordBatch]:
        """The rows in order. No batch spans row groups, so long rows make short batches."""
        with self._opened() as parquet:
            if missing := set(columns or ()) - set(parquet.schema_arrow.names):
                raise ValidationError(f"there is no column {min(missing)!r}")
            for group in range(parquet.num_row_groups):
                for batch in parquet.iter_batches(_BATCH_ROWS, [group], columns, use_threads=False):
                    batch.validate(full=True)
                    yield batch

    @contextmanager
    def _opened(self) -> Iterator[pq.ParquetFile]:
        try:
            with self.folder.open(self.name) as file:
                yield pq.ParquetFile(file)
        except FileNotFoundError:
            raise ValidationError("the file is missing") from None
        except (OSError, ValueError, pa.ArrowException) as error:
            raise ValidationError(f"not a readable Parquet file ({str(error).strip()})") from None


class StoredDataset:
    """A finished dataset, whose splits may be far larger than memory."""

    def __init__(self, location: str | os.PathLike[str]) -> None:
        self.location, self.manifest = location, read_manifest(location)
        self._folder = Folder.at(location)

    def shards(self, split: str) -> list[Shard]:
        """Empty for a split that the dataset lacks."""
        names = self.manifest["splits"].get(split, {"shards": []})["shards"]
        return [Shard(self._folder, name) for name in names]

    def schema(self, split: str) -> pa.Schema:
        """For a split that the dataset lacks, that of another."""
        [shard, *_] = self.shards(split) or self.shards(next(iter(self.manifest["splits"])))
        with self._naming(shard):
            return shard.schema()

    def batches(self, split: str, columns: Sequence[str]) -> Iterator[pa.RecordBatch]:
        for shard in self.shards(split):
            with self._naming(shard):
                yield from shard.batches(columns)

    @contextmanager
    def _naming(self, shard: Shard) -> Iterator[None]:
        try:
            yield
        except ValidationError as error:
            raise ValidationError(f"{self.location}: cannot read {shard.name}: {error}") from None


def read_split(
    folder: str | os.PathLike[str], split: Split, columns: Sequence[str] | None = None
) -> pa.Table:
    """Read all rows of one split into memory.

    Args:
        folder: The dataset's folder or fsspec URL.
        split: "train", "validation" or "test".
        columns: The columns to read; by default all.

    Returns:
        The rows, sorted by class id. A split that the dataset lacks has none.

    Raises:
        InputError: The folder holds no dataset, or the split or a column is unknown.
        ValidationError: The manifest or a shard is damaged.

    Example:
        >>> import isalhg_ml as ih
        >>> _ = ih.build_dataset([[[0, 1, 2], [2, 3]]], "one", splits=(1, 0, 0))
        >>> read_split("one", "train", ["text", "num_nodes"]).to_pylist()
        [{'text': 'V1,1 V1,2', 'num_nodes': 4}]
    """
    split, dataset = one_of("split", split, SPLITS), StoredDataset(folder)
    empty = dataset.schema(split).empty_table()
    names = empty.column_names if columns is None else list(columns)
    if unknown := set(names) - set(empty.column_names):
        raise InputError(f"{folder} has no column {min(unknown)!r}")
    batches = list(dataset.batches(split, list(dict.fromkeys(names))))
    return (pa.Table.from_batches(batches) if batches else empty).select(names)
