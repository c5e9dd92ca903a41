"""Writing hypergraphs to a file, a folder or standard output."""

from __future__ import annotations

import bz2
import gzip
import lzma
import os
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from isalhg_ml.errors import InputError, IsalHGWarning, describe_counts
from isalhg_ml.formats.locations import STANDARD_STREAM, format_suffix
from isalhg_ml.formats.reading import read
from isalhg_ml.formats.rendering import COLLECTION_HEADERS, WriteFormat, render
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.raw_edges import is_one_foreign_hypergraph, table_library_of
from isalhg_ml.interop.conversion import HypergraphLike, as_hypergraph

_SUFFIX_OF_FORMAT: dict[WriteFormat, str] = {
    "jsonl": ".jsonl",
    "hif": ".hif.json",
    "edges": ".txt",
    "incidence": ".csv",
    "cnf": ".cnf",
    "smiles": ".smi",
}
WRITE_FORMATS = tuple(_SUFFIX_OF_FORMAT)

_FORMAT_OF_SUFFIX: dict[str, WriteFormat] = {
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".json": "hif",
    ".hif": "hif",
    ".txt": "edges",
    ".edges": "edges",
    ".edgelist": "edges",
    ".csv": "incidence",
    ".cnf": "cnf",
    ".dimacs": "cnf",
    ".smi": "smiles",
    ".smiles": "smiles",
}
_COMPRESSORS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}


def write(
    hypergraphs: HypergraphLike | Iterable[HypergraphLike],
    path: str | os.PathLike[str],
    *,
    format: WriteFormat | None = None,
) -> int:
    """Write one hypergraph or many. If writing fails, `path` stays as it was.

    What the format cannot hold is left out with an `IsalHGWarning`.

    Args:
        hypergraphs: One `Hypergraph` or other library's object, or an iterable of anything that
            `encode` takes.
        path: A file that ends in .jsonl, .json (HIF), .txt (an edge a line), .csv (an incidence
            table), .cnf (DIMACS) or .smi (SMILES), maybe with .gz, .bz2 or .xz. A name without a
            suffix is a new or empty folder, which gets one file a hypergraph. "-" is standard
            output.
        format: In place of the one that the name gives. The default is "hif" in a folder, and
            "jsonl" on standard output.

    Returns:
        How many hypergraphs were written.

    Raises:
        InputError: An item is no hypergraph, the name gives no format, the folder is not empty,
            the format holds one hypergraph and there are more, a formula or a table cannot spell
            a role, or a hypergraph for SMILES is no molecule.
        OSError: The file cannot be written.

    Example:
        >>> write([[[0, 1, 2], [2, 3]], [["a", "b"]]], "two.jsonl")
        2
    """
    if format is not None and format not in WRITE_FORMATS:
        raise InputError(f"cannot write {format!r}; choose from {', '.join(WRITE_FORMATS)}")
    lost: Counter[str] = Counter()
    items = _each_hypergraph(hypergraphs)
    target = Path(path)
    if path == STANDARD_STREAM:
        format = format or "jsonl"
        count = _write_stream(items, sys.stdout.write, format, lost)
    elif _is_folder(path, format):
        format = format or "hif"
        count = _write_folder(items, target, format, lost)
    else:
        format = format or _format_of(target)
        opener = _COMPRESSORS.get(target.suffix.lower(), open)
        with _staged(target) as staged, opener(staged, "wt", encoding="utf-8", newline="") as file:
            count = _write_stream(items, file.write, format, lost)
    if +lost:
        message = f"left out what the format {format!r} cannot hold: {describe_counts(+lost)}"
        warnings.warn(message, IsalHGWarning, stacklevel=2)
    return count


def _each_hypergraph(hypergraphs: Any) -> Iterator[Hypergraph]:
    if isinstance(hypergraphs, Hypergraph) or is_one_foreign_hypergraph(hypergraphs):
        hypergraphs = [hypergraphs]
    elif table_library_of(hypergraphs):
        hypergraphs = read(hypergraphs)
    if isinstance(hypergraphs, str | os.PathLike) or not isinstance(hypergraphs, Iterable):
        raise InputError(f"expected hypergraphs and then a path, not {type(hypergraphs).__name__}")
    for place, item in enumerate(hypergraphs):
        try:
            yield as_hypergraph(item)
        except InputError as error:
            raise type(error)(f"hypergraph {place}: {error}") from None


def is_written_as_smiles(path: str, format: WriteFormat | None) -> bool:
    return (format or _FORMAT_OF_SUFFIX.get(format_suffix(Path(path)))) == "smiles"


def _is_folder(path: str | os.PathLike[str], format: WriteFormat | None) -> bool:
    if os.path.exists(path):
        return os.path.isdir(path)
    return os.fspath(path).endswith(("/", os.sep)) or not (Path(path).suffix or format == "jsonl")


def _format_of(path: Path) -> WriteFormat:
    if format_suffix(path) not in _FORMAT_OF_SUFFIX:
        raise InputError(
            f"{path}: the name gives no format; end it in .jsonl, .json (HIF), .txt (an edge a "
            "line), .csv, .cnf or .smi, or pass --format"
        )
    return _FORMAT_OF_SUFFIX[format_suffix(path)]


@contextmanager
def _staged(target: Path) -> Iterator[Path]:
    """A path to write at, which becomes `target` only if all goes well."""
    if target.exists() and not (target.is_file() or target.is_dir()):
        yield target  # A pipe or a device cannot be replaced.
        return
    target = Path(os.path.realpath(target))
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".writing-", dir=target.parent) as folder:
        staged = Path(folder, target.name)
        yield staged
        if target.is_dir():
            # The folder itself stays: it may be someone's working directory.
            for file in staged.iterdir():
                file.replace(target / file.name)
        else:
            staged.replace(target)


def _write_stream(
    items: Iterator[Hypergraph],
    put: Callable[[str], object],
    format: WriteFormat,
    lost: Counter[str],
) -> int:
    if format not in COLLECTION_HEADERS:
        first_two = list(islice(items, 2))
        if len(first_two) != 1:
            raise InputError(
                f"a file in the format {format!r} holds exactly one hypergraph, and there are "
                f"{'more' if first_two else 'none'}; write to a folder, or as JSON Lines"
            )
        items = iter(first_two)
    put(COLLECTION_HEADERS.get(format, ""))
    count = 0
    for h in items:
        put(_render(h, format, count, lost))
        count += 1
    return count


def _write_folder(
    items: Iterator[Hypergraph], folder: Path, format: WriteFormat, lost: Counter[str]
) -> int:
    if folder.exists() and any(folder.iterdir()):
        raise InputError(f"{folder}: the folder is not empty, and old files would mix with the new")
    count = 0
    with _staged(folder) as staged:
        staged.mkdir()
        for h in items:
            file = staged / f"{count:06}{_SUFFIX_OF_FORMAT[format]}"
            text = COLLECTION_HEADERS.get(format, "") + _render(h, format, count, lost)
            file.write_text(text, encoding="utf-8", newline="")
            count += 1
    return count


def _render(h: Hypergraph, format: WriteFormat, place: int, lost: Counter[str]) -> str:
    try:
        return render(h, format, place, lost)
    except InputError as error:
        raise type(error)(f"hypergraph {place}: {error}") from None
