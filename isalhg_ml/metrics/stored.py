"""Scores against a stored dataset, which may be far larger than memory."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from isalhg_ml.codec import decode_batch
from isalhg_ml.dataset import class_id, read_manifest
from isalhg_ml.dataset.storage import Folder
from isalhg_ml.errors import InputError, ValidationError
from isalhg_ml.hypergraph import Hypergraph
from isalhg_ml.metrics.scores import MAX_COMPARED, Scores, canonical_strings, checked, compare


def evaluate_dataset(
    samples: Iterable[Any],
    folder: str | os.PathLike[str],
    *,
    family: str | None = None,
    split: str = "test",
) -> Scores:
    """`evaluate` against the canonical rows of a dataset's `train` and `split`.

    Novelty is checked against all of `train`. Distances and the floor take the first 2,000 rows of
    a split, which are a random sample, since rows are in the order of their class ids.
    """
    dataset = _Dataset(folder)
    generated = checked(samples, "samples")
    train, test = dataset.first_rows("train"), dataset.first_rows(split)
    return compare(generated, dataset.lacks(generated), train, test, family)


class _Dataset:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder, self._manifest = folder, read_manifest(folder)

    def first_rows(self, split: str) -> list[Hypergraph]:
        texts = (text for block in self._blocks(split, "text") for text in block.to_pylist())
        return checked(decode_batch(itertools.islice(texts, MAX_COMPARED)), split)

    def lacks(self, hs: Sequence[Hypergraph]) -> list[bool]:
        """For each hypergraph, whether `train` has no isomorphic one."""
        scheme = self._manifest["options"]["scheme"]
        if scheme == "lexmin":
            # A sample may be past the budget of lexmin, so the rows are encoded again instead.
            wanted = canonical_strings(hs)
            blocks: Iterator[pa.Array] = (
                pa.array(canonical_strings(decode_batch(block.to_pylist())), pa.string())
                for block in self._blocks("train", "text")
            )
        else:
            wanted = list(map(class_id, canonical_strings(hs, scheme)))
            blocks = self._blocks("train", "class_id")
        asked, found = pa.array(wanted), set()
        for block in blocks:
            found.update(block.filter(pc.is_in(block, asked)).to_pylist())
        return [name not in found for name in wanted]

    def _blocks(self, split: str, column: str) -> Iterator[pa.Array]:
        """One column of a split's canonical rows."""
        splits = self._manifest["splits"]
        if split not in splits:
            raise InputError(f"{self._folder} has no {split} split, only {' and '.join(splits)}")
        for name in splits[split]["shards"]:
            try:
                with Folder.at(self._folder).open(name) as file:
                    shard = pq.ParquetFile(file)
                    for rows in shard.iter_batches(8192, columns=[column, "is_canonical"]):
                        yield rows[column].filter(rows["is_canonical"])
            except (OSError, KeyError, pa.ArrowException) as error:
                raise ValidationError(f"{self._folder}: cannot read {name}: {error}") from None
