"""Writing hypergraphs to a file, a folder or standard output."""

from __future__ import annotations

import bz2
import gzip
import json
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

from isalhg_ml import exports
from isalhg_ml.draft import describe_counts
from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.formats.edge_list import edge_list_text, fits_edge_list
from isalhg_ml.formats.folders import STANDARD_STREAM
from isalhg_ml.formats.hif import hif_document
from isalhg_ml.formats.plain_json import plain_record
from isalhg_ml.formats.text import format_suffix
from isalhg_ml.hypergraph import Hypergraph, library_of
from isalhg_ml.interop import as_hypergraph

_SUFFIX_OF_FORMAT = {"jsonl": ".jsonl", "hif": ".hif.json", "edges": ".txt"}
WRITE_FORMATS = tuple(_SUFFIX_OF_FORMAT)

_FORMAT_OF_SUFFIX = {
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".json": "hif",
    ".hif": "hif",
    ".txt": "edges",
    ".edges": "edges",
    ".edgelist": "edges",
}
_COMPRESSORS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}


def write(hypergraphs: Any, path: str | os.PathLike[str], *, format: str | None = None) -> int:
    """Write one hypergraph or many as "jsonl", "hif" or "edges", and return how many.

    The format follows from the name: .jsonl, .json or .txt, maybe with .gz. A name without a suffix
    is a new or empty folder, which gets one HIF file or edge list a hypergraph; "-" is standard
    output (JSON Lines by default). What a format cannot hold is reported with an `IsalHGWarning`.
    If writing fails, `path` stays as it was.
    """
    if format is not None and format not in WRITE_FORMATS:
        raise InputError(f"cannot write {format!r}; choose from {', '.join(WRITE_FORMATS)}")
    lost: Counter[str] = Counter()
    items = _each(hypergraphs)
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


def _each(hypergraphs: Any) -> Iterator[Hypergraph]:
    if isinstance(hypergraphs, Hypergraph) or library_of(hypergraphs):
        hypergraphs = [hypergraphs]
    if isinstance(hypergraphs, str | os.PathLike) or not isinstance(hypergraphs, Iterable):
        raise InputError(f"expected hypergraphs and then a path, not {type(hypergraphs).__name__}")
    for place, item in enumerate(hypergraphs):
        try:
            yield as_hypergraph(item)
        except InputError as error:
            raise type(error)(f"hypergraph {place}: {error}") from None


def _is_folder(path: str | os.PathLike[str], format: str | None) -> bool:
    if os.path.exists(path):
        return os.path.isdir(path)
    return os.fspath(path).endswith(("/", os.sep)) or not (Path(path).suffix or format == "jsonl")


def _format_of(path: Path) -> str:
    if format_suffix(path) not in _FORMAT_OF_SUFFIX:
        raise InputError(
            f"{path}: the name gives no format; end it in .jsonl, .json (HIF) or .txt (an edge a "
            "line), or pass --format"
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
    items: Iterator[Hypergraph], put: Callable[[str], object], format: str, lost: Counter[str]
) -> int:
    if format != "jsonl":
        first_two = list(islice(items, 2))
        if len(first_two) != 1:
            raise InputError(
                f"a file in the format {format!r} holds exactly one hypergraph, and there are "
                f"{'more' if first_two else 'none'}; write to a folder, or as JSON Lines"
            )
        items = iter(first_two)
    count = 0
    for h in items:
        put(_text(h, format, lost))
        count += 1
    return count


def _write_folder(
    items: Iterator[Hypergraph], folder: Path, format: str, lost: Counter[str]
) -> int:
    if folder.exists() and any(folder.iterdir()):
        raise InputError(f"{folder}: the folder is not empty, and old files would mix with the new")
    count = 0
    with _staged(folder) as staged:
        staged.mkdir()
        for h in items:
            file = staged / f"{count:06}{_SUFFIX_OF_FORMAT[format]}"
            file.write_text(_text(h, format, lost), encoding="utf-8", newline="")
            count += 1
    return count


def _text(h: Hypergraph, format: str, lost: Counter[str]) -> str:
    if not (fits_edge_list(h) if format == "edges" else _fits_json(h)):
        lost["node ids, now numbers"] += h.num_nodes
        h = Hypergraph._wrap(h._graph, None, h.target)
    if format == "edges":
        lost["isolated nodes"] += exports.count_isolated(h)
        lost["node labels"] += sum(label is not None for label in h.node_labels or ())
        lost["edge labels"] += sum(label is not None for label in h.edge_labels or ())
        lost["targets"] += h.target is not None
        return edge_list_text(h)
    document = hif_document(h) if format == "hif" else plain_record(h)
    try:
        return json.dumps(document, separators=(",", ":"), default=_as_json) + "\n"
    except (TypeError, ValueError) as error:
        raise InputError(f"the target cannot be written as JSON: {error}") from None


def _fits_json(h: Hypergraph) -> bool:
    return all(isinstance(node, str) or type(node) is int for node in h._node_ids or ())


def _as_json(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError(f"it has a {type(value).__name__}")
    return value.tolist()
