"""Adding up the results of a build's tasks into its manifest."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from isalhg_ml.dataset.format.folder import FileInfo
from isalhg_ml.dataset.format.manifest import shard_name
from isalhg_ml.dataset.pipeline.writing import ShardReceipt


def json_digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]


def content_hash(shards: Iterable[ShardReceipt], small_files: Mapping[str, FileInfo]) -> str:
    return json_digest([[shard["files"] for shard in shards], small_files])


def describe_split(
    split: str, ids: range, shards: Sequence[ShardReceipt], content: str
) -> dict[str, Any]:
    counts = total_counts(shards)
    return {
        "rows": counts["rows"],
        "classes": counts["classes"],
        "inputs": counts["inputs"],
        "first_class_id": f"{ids.start:032x}",
        "last_class_id": f"{ids.stop - 1:032x}",
        "tokens": _token_statistics(shards),
        "shards": [shard_name(split, index, len(shards), content) for index in range(len(shards))],
    }


def total_counts(shards: Iterable[ShardReceipt]) -> Counter[str]:
    return sum((Counter(shard["counts"]) for shard in shards), Counter())


def _token_statistics(shards: Iterable[ShardReceipt]) -> dict[str, int]:
    histogram: Counter[int] = Counter()
    for shard in shards:
        histogram.update(dict(zip(shard["lengths"], shard["rows_of_length"], strict=True)))
    lengths, rows = np.array(sorted(histogram.items())).T
    ranks = np.cumsum(rows)
    percentiles = {"min": 0, "p50": 50, "p90": 90, "p99": 99, "max": 100}
    return {"total": int(lengths @ rows)} | {
        name: int(lengths[np.searchsorted(100 * ranks, percent * ranks[-1])])
        for name, percent in percentiles.items()
    }
