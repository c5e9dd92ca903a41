"""Stage 3: write each split's rows as Parquet shards."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from isalhg_ml.dataset.format.arrays import to_numpy
from isalhg_ml.dataset.format.folder import FileInfo
from isalhg_ml.dataset.format.shards import row_schema
from isalhg_ml.dataset.pipeline.partitions import Partition
from isalhg_ml.dataset.pipeline.rows import RowMaker, with_tokens
from isalhg_ml.dataset.pipeline.runs import consecutive_groups
from isalhg_ml.dataset.runtime.receipts import run_or_reuse
from isalhg_ml.tokenizer import Tokenizer

# Sizes are of the text in a shard, before compression. Between the two bounds, a dataset
# has enough shards to keep a machine's cores and a DataLoader's workers busy.
MIN_SHARD_BYTES = 32 << 20
MAX_SHARD_BYTES = 1 << 30
_SHARDS_WANTED = 32


class SplitPlan(NamedTuple):
    maker: RowMaker
    partitions: list[Partition]
    """Those that may hold its classes."""


class ShardReceipt(TypedDict):
    files: dict[str, FileInfo]
    split: str
    counts: dict[str, int]
    lengths: list[int]
    rows_of_length: list[int]


@dataclass(frozen=True)
class ShardTask:
    name: str
    maker: RowMaker
    partitions: Sequence[Partition]
    tokenizer: Tokenizer

    def __call__(self, threads: int) -> ShardReceipt:
        return run_or_reuse(self.maker.work, self.name, lambda: self._run(threads))

    def _run(self, threads: int) -> ShardReceipt:
        maker, path = self.maker, f"shards/{self.name}"
        options = maker.options
        schema = row_schema(maker.target_type, options.keep_duplicates, bool(options.conditions))
        counts: Counter[str] = Counter()
        lengths: Counter[int] = Counter()
        with maker.work.create(path, durable=True) as file, _writer(file, schema) as writer:
            for partition in self.partitions:
                for block, texts in maker.blocks(partition, threads):
                    rows = with_tokens(block, texts, self.tokenizer, maker.prompter, threads)
                    writer.write_table(rows.select(schema.names).cast(schema))
                    counts.update(_counts(rows, options.keep_duplicates))
                    own = to_numpy(pc.list_value_length(rows["input_ids"]))
                    found, times = np.unique(own, return_counts=True)
                    lengths.update(dict(zip(found.tolist(), times.tolist(), strict=True)))
        return {
            "files": {path: file.info()},
            "split": maker.split,
            "counts": dict(counts),
            "lengths": list(lengths),
            "rows_of_length": list(lengths.values()),
        }


def shard_tasks(plans: Sequence[SplitPlan], tokenizer: Tokenizer) -> Iterator[ShardTask]:
    sizes = [[part.size * (1 + maker.augment) for part in share] for maker, share in plans]
    limit = min(max(sum(map(sum, sizes)) / _SHARDS_WANTED, MIN_SHARD_BYTES), MAX_SHARD_BYTES)
    for (maker, share), share_sizes in zip(plans, sizes, strict=True):
        for index, group in enumerate(consecutive_groups(share_sizes, limit)):
            members = share[group.start : group.stop]
            yield ShardTask(f"{maker.split}-{index}", maker, members, tokenizer)


def _writer(file: object, schema: pa.Schema) -> pq.ParquetWriter:
    sizes = ["count", "num_nodes", "num_edges", "max_arity"]
    return pq.ParquetWriter(
        file,
        schema,
        compression="zstd",
        compression_level=1,
        use_dictionary=sizes,
        # A dictionary of ids is smaller, but takes twice as long to write.
        column_encoding={"input_ids.list.element": "DELTA_BINARY_PACKED"},
        write_batch_size=1 << 14,
        # Statistics of the long columns cost time, and no reader filters by them.
        write_statistics=["class_id", "is_canonical", *sizes],
        write_page_index=True,
    )


def _counts(rows: pa.Table, keep_duplicates: bool) -> dict[str, int]:
    is_canonical = to_numpy(rows["is_canonical"])
    opens_class = is_canonical & (to_numpy(rows["copy"]) == 0)
    inputs = is_canonical if keep_duplicates else to_numpy(rows["count"])[is_canonical]
    conflicts = np.zeros(len(rows), dtype=bool)
    if "targets" in rows.column_names:
        conflicts = opens_class & (to_numpy(pc.list_value_length(rows["targets"])) > 1)
    return {
        "rows": len(rows),
        "classes": int(opens_class.sum()),
        "inputs": int(inputs.sum()),
        "classes_with_several_targets": int(conflicts.sum()),
    }
