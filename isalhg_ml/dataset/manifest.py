"""The layout of a dataset's folder, and reading one."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from isalhg_ml.dataset.splits import SPLITS
from isalhg_ml.dataset.storage import Folder
from isalhg_ml.errors import InputError, ValidationError
from isalhg_ml.tokenizer.files import CONFIG_FILE, MODEL_FILE
from isalhg_ml.versions import DATASET_FORMAT, FORMAT_VERSION, refuse_newer

MANIFEST_FILE = "manifest.json"
CARD_FILE = "README.md"
# JSON Lines, under a suffix that no loader takes for data.
SKIPPED_FILE = "skipped.log"
SMALL_FILES = (MODEL_FILE, CONFIG_FILE, SKIPPED_FILE, MANIFEST_FILE, CARD_FILE)

_TAG_DIGITS = 8
_SHARD = re.compile(rf"data/({'|'.join(SPLITS)})-\d+-of-\d+-[0-9a-f]{{{_TAG_DIGITS}}}\.parquet")


def shard_name(split: str, index: int, total: int, content_hash: str) -> str:
    """The hash keeps the shards of two builds apart, wherever they meet."""
    return f"data/{split}-{index:05}-of-{total:05}-{content_hash[:_TAG_DIGITS]}.parquet"


def shard_pattern(split: str, content_hash: str) -> str:
    return f"data/{split}-*-{content_hash[:_TAG_DIGITS]}.parquet"


def is_dataset_file(name: str) -> bool:
    """Whether a build may have written this file. All others in the folder are the user's."""
    return name in SMALL_FILES or _SHARD.fullmatch(name) is not None


def read_manifest(folder: str | os.PathLike[str]) -> dict[str, Any]:
    """A dataset's `manifest.json`: its format version, options, counts and checksums."""
    manifest = find_manifest(Folder.at(folder), os.fspath(folder))
    if manifest is None:
        raise InputError(
            f"{folder} is not a finished isalhg-ml dataset: it has no readable {MANIFEST_FILE} "
            "from `isalhg-ml build`"
        )
    return manifest


def find_manifest(folder: Folder, shown: str) -> dict[str, Any] | None:
    """None if the folder is not one of our datasets. Messages call it `shown`."""
    try:
        manifest = json.loads(folder.read(MANIFEST_FILE) or b"")
    except (ValueError, RecursionError):
        return None
    if not isinstance(manifest, dict) or manifest.get("format") != DATASET_FORMAT:
        return None
    version = manifest.get("format_version")
    refuse_newer(version, shown, "dataset")
    if version != FORMAT_VERSION or not _is_whole(manifest):
        raise ValidationError(f"{shown}: {MANIFEST_FILE} is damaged")
    return manifest


def read_split(
    folder: str | os.PathLike[str], split: str, columns: Sequence[str] | None = None
) -> pa.Table:
    """All rows of one split, in memory. A split that the dataset lacks has no rows."""
    if split not in SPLITS:
        raise InputError(f"unknown split {split!r}; choose from {', '.join(SPLITS)}")
    splits, root = read_manifest(folder)["splits"], Folder.at(folder)
    shards = splits[split]["shards"] if split in splits else []
    tables = []
    for name in shards or next(iter(splits.values()))["shards"][:1]:
        try:
            with root.open(name) as file:
                parquet = pq.ParquetFile(file)
                empty = parquet.schema_arrow.empty_table()
                if unknown := set(columns or ()) - set(empty.column_names):
                    raise InputError(f"{folder} has no column {min(unknown)!r}")
                table = parquet.read(columns) if shards else empty
        except (OSError, pa.ArrowException) as error:
            raise ValidationError(f"{folder}: cannot read {name}: {error}") from None
        tables.append(table if columns is None else table.select(list(columns)))
    return pa.concat_tables(tables)


def _is_whole(manifest: dict[str, Any]) -> bool:
    try:
        return (
            isinstance(manifest["options"]["scheme"], str)
            and all(map(is_dataset_file, manifest["files"].keys()))
            and len(manifest["splits"]) > 0
            and all(
                name in SPLITS and split["shards"] and set(split["shards"]) <= {*manifest["files"]}
                for name, split in manifest["splits"].items()
            )
        )
    except (AttributeError, KeyError, TypeError):
        return False
