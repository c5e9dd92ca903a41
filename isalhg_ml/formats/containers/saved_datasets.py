"""Folders that list their own files: our datasets, and those of Hugging Face's `save_to_disk`."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from isalhg_ml.errors import InputError, ValidationError
from isalhg_ml.formats.locations import Location
from isalhg_ml.formats.text.decoding import ByteStream, text_blocks
from isalhg_ml.formats.text.json_values import load_document
from isalhg_ml.formats.text.lines import TextFile


def listed_files(folder: Location) -> list[str] | None:
    """The names, from the folder, of the files with its rows; None if it is no saved dataset."""
    if (manifest := _own_manifest(folder, allow_damaged=False)) is not None:
        return [name for split in manifest["splits"].values() for name in split["shards"]]
    splits: Any = _json_object(folder / "dataset_dict.json").get("splits")
    if not _are_names(splits):
        return _saved_rows(folder)
    files: list[str] = []
    for split in splits:
        if (own := _saved_rows(folder / split)) is None:
            raise InputError(f"{folder}: the split {split!r} of dataset_dict.json is missing")
        files += (f"{split}/{name}" for name in own)
    return files


def manifest_of_shard(path: Location | None) -> dict[str, Any] | None:
    """None unless the file is a shard that is still in its own dataset."""
    if path is None or not re.fullmatch(r".*-of-\d+-[0-9a-f]+\.parquet", path.name):
        return None
    # Shards still give their rows when the manifest is damaged.
    return _own_manifest(path.absolute().parent.parent, allow_damaged=True)


def _own_manifest(folder: Location, *, allow_damaged: bool) -> dict[str, Any] | None:
    """None if the folder is not one of our datasets."""
    if not (stored := _json_object(folder / "manifest.json")):
        return None
    # It loads pyarrow.
    from isalhg_ml.dataset.format.manifest import checked_manifest

    try:
        return checked_manifest(stored, str(folder), allow_damaged)
    except ValidationError as error:
        raise InputError(str(error)) from None


def _saved_rows(folder: Location) -> list[str] | None:
    """Not every Arrow file: `map` and `filter` leave their caches in the same folder."""
    entries = _json_object(folder / "state.json").get("_data_files")
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        return None
    names = [entry.get("filename") for entry in entries]
    return names if _are_names(names) else None


def _are_names(values: Any) -> bool:
    """Of things inside the folder, so that a listing leads nowhere else."""
    return isinstance(values, list) and all(
        isinstance(name, str) and name.isprintable() and name == Path(name).name != ".."
        for name in values
    )


def _json_object(location: Location) -> dict[str, Any]:
    """Empty unless there is such a file, with an object in it."""
    try:
        if not location.is_file():
            return {}
        with location.open("rb") as stream:
            value = load_document(TextFile(text_blocks(ByteStream(stream), None), location))
    except (InputError, OSError):
        return {}
    return value if isinstance(value, dict) else {}
