"""From a partition's classes to the rows of a dataset."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from isalhg_ml.dataset.format import targets
from isalhg_ml.dataset.format.arrays import from_numpy, from_texts, to_numpy, to_texts
from isalhg_ml.dataset.format.folder import Folder
from isalhg_ml.dataset.format.prompts import Prompter
from isalhg_ml.dataset.options import SPECIALS_PER_ROW, BuildOptions
from isalhg_ml.dataset.pipeline.augment import with_randomised
from isalhg_ml.dataset.pipeline.classes import class_starts, id_at, id_strings
from isalhg_ml.dataset.pipeline.partitions import Partition
from isalhg_ml.errors import InputError, ValidationError
from isalhg_ml.tokenizer import Tokenizer

# The text of one block of rows, which becomes one Parquet row group.
BLOCK_BYTES = 8 << 20

_BYTES_BESIDE_TEXT = 100


@dataclass(frozen=True)
class RowMaker:
    """Makes the rows of one split."""

    work: Folder
    split: str
    ids: range
    options: BuildOptions
    target_type: str | None

    @property
    def augment(self) -> int:
        return self.options.augment if self.split == "train" else 0

    @property
    def prompter(self) -> Prompter:
        return Prompter(self.options.conditions, self.target_type)

    def overlaps(self, partition: Partition) -> bool:
        return max(partition.ids.start, self.ids.start) < min(partition.ids.stop, self.ids.stop)

    def canonical_rows(self, partition: Partition) -> pa.Table:
        """Without ids. `copy` numbers the inputs of a class."""
        table = partition.around(self.ids).read(self.work, self.options.keep_duplicates)
        start, stop = (
            bisect_left(range(len(table)), bound, key=partial(id_at, table))
            for bound in (self.ids.start, self.ids.stop)
        )
        table = table.slice(start, stop - start)
        if not len(table):
            return table
        if self.options.keep_duplicates:
            return self._row_for_each_input(table, partition.copies)
        return self._row_for_each_class(table)

    def blocks(self, partition: Partition, threads: int) -> Iterator[tuple[pa.Table, list[str]]]:
        """The canonical rows with their randomised ones, and their texts as a list."""
        table = self.canonical_rows(partition)
        if not len(table):
            return
        ends = np.cumsum(to_numpy(pc.binary_length(table["text"])) + _BYTES_BESIDE_TEXT)
        ends *= 1 + self.augment
        cuts = np.searchsorted(ends, np.linspace(0, ends[-1], 2 + ends[-1] // BLOCK_BYTES), "right")
        for first, last in pairwise(np.unique(cuts).tolist()):
            yield self._augmented(table.slice(first, last - first), threads)

    def _row_for_each_input(self, table: pa.Table, copies: tuple[int, int] | None) -> pa.Table:
        starts = class_starts(table)
        sizes = np.diff(starts, append=len(table))
        copy, count = np.arange(len(table)) - np.repeat(starts, sizes), np.repeat(sizes, sizes)
        if copies is not None:
            copy, count = copy + copies[0], np.full(len(table), copies[1])
        columns = {"count": count, "copy": copy}
        if self.target_type is not None:
            columns["target"] = self._targets(table)
        return _with_columns(table, columns)

    def _row_for_each_class(self, table: pa.Table) -> pa.Table:
        """`table` has one row for each target of each class."""
        starts, counts = class_starts(table), to_numpy(table["count"])
        columns = {"count": np.add.reduceat(counts, starts), "copy": np.zeros_like(starts)}
        if self.target_type is not None:
            offsets = np.append(starts, len(table)).astype(np.int32)
            owner = np.repeat(starts, np.diff(offsets))
            order = np.lexsort((-counts, to_numpy(table["target"].is_null()), owner))
            ranked = self._targets(table).take(from_numpy(order))
            columns["target"] = ranked.take(from_numpy(starts))
            columns["targets"] = pa.ListArray.from_arrays(from_numpy(offsets), ranked)
            columns["target_counts"] = pa.ListArray.from_arrays(
                from_numpy(offsets), from_numpy(counts[order])
            )
        return _with_columns(
            table.take(from_numpy(starts)) if len(starts) < len(table) else table, columns
        )

    def _targets(self, table: pa.Table) -> pa.Array:
        assert self.target_type is not None
        return targets.to_column(table["target"].combine_chunks(), self.target_type)

    def _augmented(self, table: pa.Table, threads: int) -> tuple[pa.Table, list[str]]:
        texts = to_texts(table["text"])
        is_canonical = np.ones(len(table), dtype=bool)
        if self.augment:
            low, copy = to_numpy(table["low"]), to_numpy(table["copy"])
            strings = with_randomised(texts, low, copy, self.options, threads)
            texts = [text for group in strings for text in group]
            rows = np.repeat(np.arange(len(table)), [len(group) for group in strings])
            is_canonical = np.diff(rows, prepend=-1) != 0
            table = _with_columns(
                table.drop_columns("text").take(from_numpy(rows)), {"text": texts}
            )
        columns = {"is_canonical": is_canonical, "class_id": id_strings(table)}
        return _with_columns(table, columns), texts


def token_column(
    tokenizer: Tokenizer, texts: list[str], threads: int, prompts: Sequence[Sequence[str]] = ()
) -> pa.Array:
    """For each text: a start token, the control tokens of its prompt, its ids and an end token."""
    ids, offsets = tokenizer._encode_flat(texts, threads)
    if prompts:
        sizes, id_of = list(map(len, prompts)), tokenizer._controls.ids
        controls = [id_of[token] for prompt in prompts for token in prompt]
        ids = np.insert(ids, np.repeat(offsets[:-1], sizes), controls)
        offsets = offsets + np.cumsum([0, *sizes])
    offsets = offsets + SPECIALS_PER_ROW * np.arange(len(offsets))
    framed = np.empty(offsets[-1], dtype=np.int32)
    is_inner = np.ones(len(framed), dtype=bool)
    for places, special in (offsets[:-1], tokenizer.bos_id), (offsets[1:] - 1, tokenizer.eos_id):
        framed[places], is_inner[places] = special, False
    framed[is_inner] = ids
    return pa.ListArray.from_arrays(from_numpy(offsets, np.int32), from_numpy(framed))


def with_tokens(
    rows: pa.Table, texts: list[str], tokenizer: Tokenizer, prompter: Prompter, threads: int
) -> pa.Table:
    """Add `input_ids` and any `prompt`, and prove that they decode to the text and the values."""
    try:
        prompts = prompter.tokens(rows, tokenizer) if prompter.names else []
        column = token_column(tokenizer, texts, threads, prompts)
    except InputError as error:
        raise InputError(f"the given tokenizer does not cover the inputs: {error}") from None
    rows = _with_columns(rows, {"input_ids": column})
    ids, offsets = to_numpy(column.values), to_numpy(column.offsets)
    wrong = tokenizer._vocabulary.first_mismatch(ids, offsets, texts, threads)
    fault = "the ids do not decode to the string"
    if prompts and wrong is None:
        rows = _with_columns(rows, {"prompt": list(map(" ".join, prompts))})
        wrong = prompter.first_misread(rows, tokenizer)
        fault = "the control tokens are not those of the row's values"
    if wrong is not None:
        raise ValidationError(
            f"{rows['source'][wrong]}: {fault}; "
            "this is a bug in isalhg-ml, so please report it with that input"
        )
    return rows


def _with_columns(table: pa.Table, columns: dict[str, Any]) -> pa.Table:
    """A list is one of texts."""
    arrays = dict(zip(table.column_names, table.columns, strict=True))
    for name, column in columns.items():
        if isinstance(column, list):
            column = from_texts(column, pa.large_string())
        arrays[name] = from_numpy(column) if isinstance(column, np.ndarray) else column
    return pa.table(arrays)
