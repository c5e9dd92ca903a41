"""Which files a path stands for."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from isalhg_ml.errors import InputError
from isalhg_ml.formats.containers import columnar
from isalhg_ml.formats.containers.archives import as_folder
from isalhg_ml.formats.containers.saved_datasets import listed_files
from isalhg_ml.formats.detect import READER_OF_SUFFIX, READERS, detect_reader
from isalhg_ml.formats.locations import (
    STANDARD_STREAM,
    Location,
    format_suffix,
    is_url,
    locate,
    plain_name,
)
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.text.decoding import ByteStream, text_blocks
from isalhg_ml.formats.text.lines import TextFile, with_file_name

# Files with these endings may hold anything, so their names are asked too.
_OPEN_SUFFIXES = {"", ".txt", ".dat", ".csv", ".tsv", ".json", ".mtx", ".xlsx"}
_DATA_SUFFIXES = {
    *(*READER_OF_SUFFIX, *columnar.SUFFIXES, *_OPEN_SUFFIXES),
    *(".hif", ".edges", ".edgelist"),
}
_NEVER_DATA = re.compile(
    r"(readme|licen[cs]e|copying|notice|citation|changelog|data-description)(\.\w+)?"
    r"|thumbs\.db|desktop\.ini|.*collection_information\.json|dataset_infos?\.json"
)
# A word that says that a file is about hypergraphs, unless it is as in "graphs_with_labels".
_SIDE_WORD = re.compile(
    r"(?<![a-z])(?<!with[-_])(?<!no[-_])(?<!without[-_])"
    r"(weights|labels|targets|features|feats|attributes|attrs|names|timestamps|times|embeddings"
    r"|coordinates|coords|positions|meta(data)?|info|config|splits?|idx|indices|masks?|mapping"
    r"|stat(istic)?s|summary|results|requirements|notes|manifest|vocab|tokenizer|checksums"
    r"|folds|communities|clusters|partitions)(?![a-z])"
    r"|[-_.](label|target|feature|feat|weight|attr|pos|fold)$"
    r"|(node|edge|graph)[-_]?(label|feat|weight|type|class|id)s?(?![a-z])"
    r"|^(nodes?|vertices|node[-_]?list|label|weight|feature|feat|target|classes|index|ids|log|[xy])$"
)
_JSON_KEY = re.compile(
    r'"(incidences|edge-dict|(hyper)?edges|links|(hyper)?edge_index)"\s*:\s*([\[{]|$)|"hypergraph_type"'
)
_PARTS_OF_SETS = [reader.parts for reader in READERS.values() if reader.parts]


class Listing(NamedTuple):
    files: list[tuple[Location, str]]
    """Each with the name for its records, which does not depend on where the data lies."""
    unknown: list[Location]
    side_files: list[Location]
    is_folder: bool


def input_files(path: str | os.PathLike[str]) -> list[Path]:
    """List every file on this machine that reading a path may open.

    Args:
        path: As in `read`.

    Returns:
        The files in the order of reading; none for standard input or a URL.

    Raises:
        InputError: There is no such path, or the folder has no file to read.

    Example:
        >>> _ = Path("edges.txt").write_text("1 2 3")
        >>> [file.name for file in input_files(".")]
        ['edges.txt']
    """
    if path == STANDARD_STREAM or is_url(path):
        return []
    files = [file for file, _ in list_files(locate(path)).files]
    parts = (part for file in files for part in _set_of(file) or [file])
    # What is not on the disk is in the archive that `path` is.
    return list(dict.fromkeys(part if isinstance(part, Path) else Path(path) for part in parts))


def list_files(root: Location) -> Listing:
    """The files to start reading at, in an order that is the same on every platform."""
    folder = root if root.is_dir() else _inside_of(root)
    if folder is None:
        return Listing([(root, root.name)], [], [], is_folder=False)
    listing = Listing([], [], [], is_folder=True)
    beside: list[tuple[Location, str]] = []
    for file, name, is_listed in _walk(folder, "", set()):
        if is_listed:
            listing.files.append((file, name))
        elif _NEVER_DATA.fullmatch(plain_name(file)) or _set_of(file)[:1] not in ([], [file]):
            continue
        # A pipe would block; a broken link is kept, to be reported.
        elif format_suffix(file) not in _DATA_SUFFIXES or (file.exists() and not file.is_file()):
            listing.unknown.append(file)
        else:
            (beside if _is_side_file(file, name) else listing.files).append((file, name))
    # With nothing else there, the names are just names.
    if listing.files:
        listing.side_files.extend(file for file, _ in beside)
    else:
        listing.files.extend(beside)
    if not listing.files:
        kind = "folder" if folder is root else "archive"
        others = f", only such as {listing.unknown[0].name}" if listing.unknown else ""
        raise InputError(f"{root}: the {kind} has no files of a known format{others}")
    return listing


def _inside_of(file: Location) -> Location | None:
    try:
        return as_folder(file) if file.is_file() else None
    except InputError as error:
        raise with_file_name(error, str(file)) from None
    except OSError:
        return None  # Reading it then reports why it cannot be opened.


def _walk(folder: Location, prefix: str, seen: set[str]) -> Iterator[tuple[Location, str, bool]]:
    """Each file, its name from the root, and whether a saved dataset lists it."""
    identity = os.path.realpath(folder) if isinstance(folder, Path) else str(folder)
    if identity in seen:
        return
    seen.add(identity)
    try:
        if (listed := listed_files(folder)) is not None:
            yield from ((folder / name, prefix + name, True) for name in listed)
            return
        visible = (entry for entry in folder.iterdir() if _is_visible(entry.name))
        entries = [(entry, entry.is_dir()) for entry in sorted(visible, key=_natural_order)]
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    yield from ((entry, prefix + entry.name, False) for entry, is_dir in entries if not is_dir)
    for entry, is_dir in entries:
        if is_dir:
            yield from _walk(entry, f"{prefix}{entry.name}/", seen)


def _set_of(file: Location) -> list[Location]:
    sets = (parts(file) for parts in _PARTS_OF_SETS)
    return list(next(filter(None, sets), {}).values())


def _is_side_file(file: Location, name: str) -> bool:
    suffix = format_suffix(file)
    if suffix not in _OPEN_SUFFIXES or _set_of(file):
        return False
    words = plain_name(file).removesuffix(suffix), *name.lower().split("/")[:-1][-1:]
    return suffix == ".xlsx" or (any(map(_SIDE_WORD.search, words)) and not _is_self_evident(file))


def _is_self_evident(file: Location) -> bool:
    """Whether it shows that it holds hypergraphs, as lines of numbers cannot."""
    try:
        with file.open("rb") as stream:
            text = TextFile(text_blocks(ByteStream(stream), None), file)
            format = detect_reader(text, ReadOptions()).reader.format
    except (InputError, OSError):
        return False
    if format in ("json", "jsonl"):
        return any(map(_JSON_KEY.search, text.head))
    return format not in ("edges", "matrix", "mtx", "table", "smiles")


def _is_visible(name: str) -> bool:
    return not name.startswith((".", "~$", "__"))


def _natural_order(entry: Location) -> tuple[str, str]:
    """Puts 2.json before 10.json."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), entry.name), entry.name
