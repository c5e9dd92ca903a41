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
from isalhg_ml.metrics.classes import ClassName, class_names, novelty
from isalhg_ml.metrics.distances import MAX_COMPARED
from isalhg_ml.metrics.measures import ScoreName
from isalhg_ml.metrics.scores import Scores, checked_hypergraphs, checked_scores, compare
from isalhg_ml.metrics.validity import FamilyName


def evaluate_dataset(
    samples: Iterable[HypergraphLike],
    folder: str | os.PathLike[str],
    *,
    family: FamilyName | None = None,
    split: Split = "test",
    scores: Iterable[ScoreName] | None = None,
) -> Scores:
    """`evaluate` against the canonical rows of a stored dataset.

    Novelty is checked against all of `train`. Distances and the floor take the first 2,000 rows of
    a split, which are a random sample, since rows are in the order of their class ids.

    Args:
        samples: The generated hypergraphs, each in any form that `encode` takes.
        folder: The dataset's folder or fsspec URL.
        family: The test of validity, as in `is_valid`.
        split: What distances are measured to. Choose settings on "validation".
        scores: Which to compute, as in `evaluate`.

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
    chosen, generated = checked_scores(scores), checked_hypergraphs(samples, "samples")
    train, test = first_rows(dataset, "train"), first_rows(dataset, split)
    novel = _are_novel(dataset, generated) if "novel" in chosen else None
    return compare(generated, novel, train, test, family, chosen)


def first_rows(dataset: StoredDataset, split: Split) -> list[Hypergraph]:
    blocks = _canonical_rows(dataset, split, "text")
    texts = (text for block in blocks for text in block.to_pylist())
    return checked_hypergraphs(decode_batch(itertools.islice(texts, MAX_COMPARED)), split)


def _are_novel(dataset: StoredDataset, hs: Sequence[Hypergraph]) -> list[bool | None]:
    """For each hypergraph, whether `train` has no isomorphic one."""
    scheme = dataset.manifest["options"]["scheme"]
    found: set[ClassName] = set()
    if scheme == "lexmin":
        # A sample may be past the budget of lexmin, so the rows are encoded again instead.
        names = class_names(hs)
        wanted = set(names)
        for block in _canonical_rows(dataset, "train", "text"):
            found |= wanted.intersection(class_names(decode_batch(block.to_pylist())))
        return novelty(names, found)
    names = [class_id(name) if isinstance(name, str) else name for name in class_names(hs, scheme)]
    ids = pa.array([name for name in names if isinstance(name, str)], pa.string())
    for block in _canonical_rows(dataset, "train", "class_id"):
        found.update(block.filter(pc.is_in(block, ids)).to_pylist())
    if sizes := {name for name in names if not isinstance(name, str)}:
        for rows in dataset.batches("train", ["num_nodes", "num_edges"]):
            found |= sizes.intersection(zip(*rows.to_pydict().values(), strict=True))
    return novelty(names, found)


def _canonical_rows(dataset: StoredDataset, split: Split, column: str) -> Iterator[pa.Array]:
    if not dataset.shards(split):
        present = " and ".join(dataset.manifest["splits"])
        raise InputError(f"{dataset.location} has no {split} split, only {present}")
    for rows in dataset.batches(split, [column, "is_canonical"]):
        yield rows[column].filter(rows["is_canonical"])
