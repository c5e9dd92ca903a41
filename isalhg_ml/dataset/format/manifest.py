"""The layout of a dataset's folder, and the only reader of its manifest."""

from __future__ import annotations

import json
import os
import re
from typing import Any

from isalhg_ml.checks import missing_folder_hint
from isalhg_ml.dataset.format.folder import Folder
from isalhg_ml.dataset.format.splits import SPLITS
from isalhg_ml.errors import InputError, ValidationError
from isalhg_ml.tokenizer.files import CONFIG_FILE, MODEL_FILE
from isalhg_ml.versions import is_known_format

DATASET_FORMAT = "isalhg-ml dataset"
MANIFEST_FILE = "manifest.json"
CARD_FILE = "README.md"
# JSON Lines, under a suffix that no loader takes for data.
SKIPPED_FILE = "skipped.log"
SMALL_FILES = (MODEL_FILE, CONFIG_FILE, SKIPPED_FILE, MANIFEST_FILE, CARD_FILE)

# Any folder of inputs may have a file of this name, and of any size.
_MAX_MANIFEST_BYTES = 512 << 20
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
    """Read a dataset's `manifest.json`.

    Args:
        folder: The dataset's folder or fsspec URL.

    Returns:
        Its format version, sources, options, counts, splits and checksums.

    Raises:
        InputError: The folder holds no finished dataset, or one of a newer format.
        ValidationError: The manifest is damaged.

    Example:
        >>> import isalhg_ml as ih
        >>> _ = ih.build_dataset("hypertree:count=10", "trees", splits=(8, 1, 1))
        >>> read_manifest("trees")["splits"]["train"]["rows"]
        8
    """
    manifest = find_manifest(folder)
    if manifest is None:
        raise InputError(
            f"{folder} is not a finished isalhg-ml dataset: it has no readable {MANIFEST_FILE} "
            f"from `isalhg-ml build`{missing_folder_hint(folder)}"
        )
    return manifest


def find_manifest(location: str | os.PathLike[str]) -> dict[str, Any] | None:
    """None if the folder is not one of our datasets."""
    folder = Folder.at(location)
    size = folder.file_size(MANIFEST_FILE)
    if size is None or size > _MAX_MANIFEST_BYTES:
        return None
    try:
        manifest = json.loads(folder.read(MANIFEST_FILE) or b"")
    except (ValueError, RecursionError):
        return None
    return checked_manifest(manifest, os.fspath(location), allow_damaged=False)


def checked_manifest(manifest: Any, name: str, allow_damaged: bool) -> dict[str, Any] | None:
    """None if this JSON value is not the manifest of one of our datasets, which `name` is."""
    if not isinstance(manifest, dict) or manifest.get("format") != DATASET_FORMAT:
        return None
    is_known = is_known_format(manifest.get("format_version"), name, "dataset")
    if not (allow_damaged or (is_known and _is_whole(manifest))):
        raise ValidationError(f"{name}: {MANIFEST_FILE} is damaged")
    return manifest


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
