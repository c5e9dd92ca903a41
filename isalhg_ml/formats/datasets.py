"""Our own datasets: one hypergraph for each canonical row of the Parquet shards."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from isalhg_ml.codec import decode
from isalhg_ml.draft import Parsed
from isalhg_ml.errors import InputError
from isalhg_ml.formats import limits
from isalhg_ml.formats.json_files import load_json
from isalhg_ml.hypergraph import Hypergraph
from isalhg_ml.versions import DATASET_FORMAT, refuse_newer

_COLUMNS = ("text", "is_canonical", "target")
_SHARD_NAME = re.compile(r"data/[\w-]+\.parquet")


def dataset_shards(folder: Path) -> list[Path] | None:
    """The shards that the folder's manifest lists; None if it is not one of our datasets."""
    manifest = _manifest(folder)
    if not manifest:
        return None
    refuse_newer(manifest.get("format_version"), folder, "dataset")
    with suppress(AttributeError, KeyError, TypeError):
        names = [name for split in manifest["splits"].values() for name in split["shards"]]
        if all(map(_SHARD_NAME.fullmatch, names)):
            return [folder / name for name in names]
    raise InputError(f"{folder}: manifest.json is damaged")


def read_shard(path: Path) -> Iterator[Parsed | InputError]:
    # Targets of mixed types are stored as JSON text.
    targets_are_json = _manifest(path.absolute().parent.parent).get("target_type") == "json"
    for place, row in enumerate(_rows(path)):
        if not row.get("is_canonical", True):
            continue
        try:
            if not isinstance(row["text"], str):
                raise InputError("'text' is not a string")
            target = row.get("target")
            if targets_are_json and isinstance(target, str):
                target = load_json(target, 1)
            yield Parsed(Hypergraph._wrap(decode(row["text"])._graph, None, target), {})
        except InputError as error:
            yield InputError(f"row {place}: {error}")


def _manifest(folder: Path) -> dict[str, Any]:
    path = folder / "manifest.json"
    with suppress(OSError, ValueError, RecursionError):
        if path.is_file() and path.stat().st_size <= limits.MAX_RECORD:
            manifest = json.loads(path.read_bytes())
            if isinstance(manifest, dict) and manifest.get("format") == DATASET_FORMAT:
                return manifest
    return {}


def _rows(path: Path) -> Iterator[dict[str, Any]]:
    import pyarrow
    from pyarrow import parquet

    try:
        with path.open("rb") as stream:
            shard = parquet.ParquetFile(stream)
            names = shard.schema_arrow.names
            if "text" in names:
                columns = [name for name in _COLUMNS if name in names]
                for batch in shard.iter_batches(1024, columns=columns, use_threads=False):
                    yield from batch.to_pylist()
                return
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"not a readable Parquet file ({str(error).strip()})") from None
    raise InputError("the Parquet file has no column 'text', so it is not one of our datasets")
