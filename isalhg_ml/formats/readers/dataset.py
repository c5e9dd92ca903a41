"""Our own datasets: one hypergraph for each canonical row of the Parquet shards.

The modules of the dataset format load pyarrow, so they are imported only when needed.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from isalhg_ml.errors import InputError, ValidationError
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.strings import parse_string
from isalhg_ml.formats.text.json_values import load_json
from isalhg_ml.graph.builder import Parsed

_COLUMNS = ("text", "is_canonical", "target")


def dataset_shards(folder: Path) -> list[Path] | None:
    """The shards that the folder's manifest lists; None if it is not one of our datasets."""
    from isalhg_ml.dataset.format.manifest import find_manifest

    try:
        manifest = find_manifest(folder.absolute(), display_name=str(folder))
    except ValidationError as error:
        raise InputError(str(error)) from None
    except OSError:
        return None  # The file is then listed as an input, and reported as one that is unreadable.
    if manifest is None:
        return None
    return [folder / name for split in manifest["splits"].values() for name in split["shards"]]


def read_shard(path: Path, options: ReadOptions) -> Iterator[Parsed | InputError]:
    from isalhg_ml.dataset.format.folder import Folder
    from isalhg_ml.dataset.format.manifest import find_manifest
    from isalhg_ml.dataset.format.shards import Shard
    from isalhg_ml.dataset.format.targets import JSON_TYPE

    folder = path.absolute().parent
    # Shards still give their rows when the manifest is damaged.
    manifest = find_manifest(folder.parent, allow_damaged=True) or {}
    targets_are_json = manifest.get("target_type") == JSON_TYPE
    shard = Shard(Folder.at(folder), path.name)
    try:
        present = shard.schema().names
        if "text" not in present:
            raise InputError(
                "the Parquet file has no column 'text', so it is not one of our datasets"
            )
        batches = shard.batches([name for name in _COLUMNS if name in present])
        for place, row in enumerate(row for batch in batches for row in batch.to_pylist()):
            if row.get("is_canonical", True):
                try:
                    yield _parse_row(row, targets_are_json, options)
                except InputError as error:
                    yield InputError(f"row {place}: {error}")
    except ValidationError as error:
        raise InputError(str(error)) from None


def _parse_row(row: dict[str, object], targets_are_json: bool, options: ReadOptions) -> Parsed:
    text, target = row["text"], row.get("target")
    if not isinstance(text, str):
        raise InputError("'text' is not a string")
    if targets_are_json and isinstance(target, str):
        target = load_json(target, 1)
    return parse_string(text, options, target)
