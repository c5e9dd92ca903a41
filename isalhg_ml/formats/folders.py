"""Which files a path stands for."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import NamedTuple

from isalhg_ml.errors import InputError
from isalhg_ml.formats.detect import READER_OF_SUFFIX
from isalhg_ml.formats.readers.benson import benson_parts
from isalhg_ml.formats.readers.dataset import dataset_shards
from isalhg_ml.formats.text.lines import format_suffix, plain_name

STANDARD_STREAM = "-"

_DATA_SUFFIXES = {
    *READER_OF_SUFFIX,
    *("", ".txt", ".dat", ".csv", ".tsv", ".json", ".hif", ".edges", ".edgelist", ".parquet"),
}
_NEVER_DATA = re.compile(
    r"(readme|licen[cs]e|copying|notice|citation|changelog|data-description)(\.\w+)?"
    r"|thumbs\.db|desktop\.ini|.*collection_information\.json"
)
# Companions of a hyperedges-NAME.txt file, which would read as edges.
_LABEL_LISTS = re.compile(
    r"(node-labels|node-names|label-names|hyperedge-label(s|-\w+))(-.*)?\.txt"
)


class Listing(NamedTuple):
    files: list[Path]
    passed_over: list[Path]


def input_files(path: str | os.PathLike[str]) -> list[Path]:
    """List every file that reading a path may open.

    Args:
        path: As in `read`.

    Returns:
        The files in the order of reading; none for standard input.

    Raises:
        InputError: There is no such path, or the folder has no file to read.

    Example:
        >>> _ = Path("edges.txt").write_text("1 2 3")
        >>> [file.name for file in input_files(".")]
        ['edges.txt']
    """
    if path == STANDARD_STREAM:
        return []
    files = list_files(Path(path)).files
    return [part for file in files for part in benson_parts(file).values() or [file]]


def list_files(path: Path) -> Listing:
    """The files to start reading at, in an order that is the same on every platform."""
    if not os.path.exists(path):
        raise InputError(f"{path}: no such file or folder")
    listing = Listing([], [])
    if not path.is_dir():
        listing.files.append(path)
        return listing
    seen = set()
    for folder, subfolders, names in os.walk(path, onerror=_unreadable, followlinks=True):
        subfolders[:] = sorted(filter(_is_visible, subfolders), key=_natural_order)
        if os.path.realpath(folder) in seen:
            subfolders.clear()
            continue
        seen.add(os.path.realpath(folder))
        if (shards := dataset_shards(Path(folder))) is not None:
            listing.files.extend(shards)
            subfolders.clear()
            continue
        for name in sorted(filter(_is_visible, names), key=_natural_order):
            _add(Path(folder, name), listing)
    if not listing.files:
        raise InputError(f"{path}: the folder has no files of a known format")
    return listing


def _add(file: Path, listing: Listing) -> None:
    name = plain_name(file)
    if _NEVER_DATA.fullmatch(name) or benson_parts(file).get("nverts", file) != file:
        return
    # A pipe would block; a broken link is kept, to be reported.
    special = file.exists() and not file.is_file()
    if special or format_suffix(file) not in _DATA_SUFFIXES or _LABEL_LISTS.fullmatch(name):
        listing.passed_over.append(file)
    else:
        listing.files.append(file)


def _is_visible(name: str) -> bool:
    return not name.startswith((".", "~$", "__"))


def _natural_order(name: str) -> tuple[str, str]:
    """Puts 2.json before 10.json."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name), name


def _unreadable(error: OSError) -> None:
    raise InputError(f"{error.filename}: {error.strerror}")
