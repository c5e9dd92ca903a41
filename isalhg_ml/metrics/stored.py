"""Scores against a stored dataset, which may be far larger than memory."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from isalhg_ml.dataset import class_id
from isalhg_ml.dataset.format.shards import StoredDataset
from isalhg_ml.dataset.format.splits import Split
from isalhg_ml.errors import InputError
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.interop.conversion import HypergraphLike
from isalhg_ml.language.codec import decode_batch
from isalhg_ml.metrics.scores import (
    MAX_COMPARED,
    Scores,
    canonical_strings,
    checked_hypergraphs,
    compare,
)
from isalhg_ml.metrics.validity import FamilyName


def evaluate_dataset(
    samples: Iterable[HypergraphLike],
    folder: str | os.PathLike[str],
    *,
    family: FamilyName | None = None,
    split: Split = "test",
) -> Scores:
    """`evaluate` against the canonical rows of a stored dataset.

    Novelty is checked against all of `train`. Distances and the floor take the first 2,000 rows of
    a split, which are a random sample, since rows are in the order of their class ids.

    Args:
        samples: The generated hypergraphs, each in any form that `encode` takes.
        folder: The dataset's folder or fsspec URL.
        family: The test of validity, as in `is_valid`.
        split: What distances are measured to.

    Returns:
        The scores of `evaluate`.

    Raises:
        InputError: As in `evaluate`, or the folder holds no dataset with these splits.
        ValidationError: The dataset is damaged.

    Example:
        >>> import isalhg_ml as ih
        >>> _ = ih.build_dataset("hypertree:count=10", "trees", splits=(8, 1, 1))
        >>> evaluate_dataset([[[0, 1]]], "trees", family="hypertree")["samples"]["valid"]
        1.0
    """
    dataset = StoredDataset(folder)
    generated = checked_hypergraphs(samples, "samples")
    train, test = _first_rows(dataset, "train"), _first_rows(dataset, split)
    return compare(generated, _are_novel(dataset, generated), train, test, family)


def _first_rows(dataset: StoredDataset, split: Split) -> list[Hypergraph]:
    blocks = _canonical_rows(dataset, split, "text")
    texts = (text for block in blocks for text in block.to_pylist())
    return checked_hypergraphs(decode_batch(itertools.islice(texts, MAX_COMPARED)), split)


def _are_novel(dataset: StoredDataset, hs: Sequence[Hypergraph]) -> list[bool]:
    """For each hypergraph, whether `train` has no isomorphic one."""
    scheme = dataset.manifest["options"]["scheme"]
    if scheme == "lexmin":
        # A sample may be past the budget of lexmin, so the rows are encoded again instead.
        wanted = canonical_strings(hs)
        blocks: Iterator[pa.Array] = (
            pa.array(canonical_strings(decode_batch(block.to_pylist())), pa.string())
            for block in _canonical_rows(dataset, "train", "text")
        )
    else:
        wanted = list(map(class_id, canonical_strings(hs, scheme)))
        blocks = _canonical_rows(dataset, "train", "class_id")
    asked, found = pa.array(wanted), set()
    for block in blocks:
        found.update(block.filter(pc.is_in(block, asked)).to_pylist())
    return [name not in found for name in wanted]


def _canonical_rows(dataset: StoredDataset, split: Split, column: str) -> Iterator[pa.Array]:
    if not dataset.shards(split):
        present = " and ".join(dataset.manifest["splits"])
        raise InputError(f"{dataset.location} has no {split} split, only {present}")
    for rows in dataset.batches(split, [column, "is_canonical"]):
        yield rows[column].filter(rows["is_canonical"])
