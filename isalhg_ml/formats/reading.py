"""Reading files, folders and standard input, whatever their format."""

from __future__ import annotations

import gc
import os
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path

from isalhg_ml.draft import Parsed, describe_counts
from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.formats.benson import read_benson
from isalhg_ml.formats.datasets import read_shard
from isalhg_ml.formats.detect import detect_format
from isalhg_ml.formats.edge_list import read_edge_list
from isalhg_ml.formats.folders import STANDARD_STREAM, list_files
from isalhg_ml.formats.hic import read_hic
from isalhg_ml.formats.hmetis import read_hmetis
from isalhg_ml.formats.incidence import read_incidence
from isalhg_ml.formats.json_files import read_hif, read_json, read_json_lines, read_xgi
from isalhg_ml.formats.meshes import read_obj, read_off
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.strings import read_strings
from isalhg_ml.formats.text import TextFile, located
from isalhg_ml.hypergraph import Hypergraph
from isalhg_ml.records import BadRecord, Record

# A reader yields an error for a record that it can go on after, and raises where it cannot.
_READERS: dict[str, Callable[[TextFile, ReadOptions], Iterator[Parsed | InputError]]] = {
    "hif": read_hif,
    "xgi": read_xgi,
    "json": read_json,
    "jsonl": read_json_lines,
    "edges": read_edge_list,
    "incidence": read_incidence,
    "benson": read_benson,
    "hmetis": read_hmetis,
    "hic": read_hic,
    "off": read_off,
    "obj": read_obj,
    "strings": read_strings,
}


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    node_label: str | None = None,
    edge_label: str | None = None,
    ignore_direction: bool = False,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    node_column: str | int | None = None,
    edge_column: str | int | None = None,
    hypergraph_column: str | int | None = None,
) -> Iterator[Hypergraph]:
    """The hypergraphs of a file, a folder or standard input ("-"), one at a time.

    The format is found from the name and the content. `node_label` and `edge_label` name the
    attributes to take as labels. `delimiter`, `header` and the columns are for tables. A bad record
    raises `InputError` with its file and line; weights and empty edges get an `IsalHGWarning`.
    """
    options = ReadOptions(
        format=format,
        node_label=node_label,
        edge_label=edge_label,
        ignore_direction=ignore_direction,
        encoding=encoding,
        delimiter=delimiter,
        header=header,
        node_column=node_column,
        edge_column=edge_column,
        hypergraph_column=hypergraph_column,
    )
    return _stop_at_error(_read_files(_named_files(path), options), os.fspath(path))


def read_records(
    path: str | os.PathLike[str], options: ReadOptions
) -> Iterator[Record | BadRecord]:
    """Like `read`, but goes on after bad records. Raises only if `path` gives no file to read."""
    return (
        BadRecord(source, str(item))
        if isinstance(item, InputError)
        else Record(item.hypergraph, source, item.ignored or None)
        for source, item in _read_files(_named_files(path), options)
    )


def _stop_at_error(
    items: Iterator[tuple[str, Parsed | InputError]], name: str
) -> Iterator[Hypergraph]:
    def warn(counts: Counter[str]) -> None:
        warnings.warn(f"{name}: ignored {describe_counts(counts)}", IsalHGWarning, stacklevel=3)

    later: Counter[str] = Counter()
    for place, (_, item) in enumerate(items):
        if isinstance(item, InputError):
            raise item
        # `next(read(path))` never comes to the end, so the first hypergraph is reported at once.
        if item.ignored and place == 0:
            warn(Counter(item.ignored))
        elif item.ignored:
            later.update(item.ignored)
        yield item.hypergraph
    if later:
        warn(later)


def _named_files(path: str | os.PathLike[str]) -> list[tuple[Path | None, str]]:
    """Each file with the name for its records, which does not depend on where the data lies."""
    if not isinstance(path, str | os.PathLike) or path == "":
        raise InputError(f"expected the path of a file or folder, not {path!r}")
    if path == STANDARD_STREAM:
        return [(None, "stdin")]
    root = Path(path)
    files, passed_over = list_files(root)
    if passed_over:
        warnings.warn(
            f"{root}: passed over {len(passed_over):,} file(s) of no known format, such as "
            f"{passed_over[0].name}; name such a file itself to read it",
            IsalHGWarning,
            stacklevel=3,
        )
    names = (file.name if file == root else file.relative_to(root).as_posix() for file in files)
    return list(zip(files, map(_storable, names), strict=True))


def _storable(name: str) -> str:
    """File names need not be UTF-8, but datasets and reports are."""
    return name.encode(errors="backslashreplace").decode()


def _read_files(
    files: list[tuple[Path | None, str]], options: ReadOptions
) -> Iterator[tuple[str, Parsed | InputError]]:
    for path, name in files:
        for index, item in enumerate(_without_collection(_read_file(path, options))):
            if isinstance(item, Parsed) and not item.hypergraph.num_nodes:
                which = f"hypergraph {index}" if index else "the hypergraph"
                item = InputError(f"{which} has no nodes, so it has no string")
            if isinstance(item, InputError):
                item = located(item, _storable(str(path or name)))
            yield f"{name}:{index}", item


def _without_collection(items: Iterator[Parsed | InputError]) -> Iterator[Parsed | InputError]:
    """Pause the cycle collector while a record is read: it would rescan every row many times."""
    while True:
        was_enabled = gc.isenabled()
        gc.disable()
        try:
            item = next(items, None)
        finally:
            if was_enabled:
                gc.enable()
        if item is None:
            return
        yield item


def _read_file(path: Path | None, options: ReadOptions) -> Iterator[Parsed | InputError]:
    try:
        if path is None and getattr(sys.stdin, "buffer", None) is None:
            raise InputError("there is no standard input to read")
        if options.format == "dataset" or (path and path.suffix == ".parquet"):
            if path is None:
                raise InputError("a dataset cannot be piped in; give its folder")
            yield from read_shard(path)
            return
        with path.open("rb") if path else nullcontext(sys.stdin.buffer) as stream:
            file = TextFile(stream, path, options.encoding)
            if options.format is None and file.head == [""]:
                raise InputError("the file is empty")
            yield from _READERS[options.format or detect_format(file, options)](file, options)
    except InputError as error:
        yield error
    except OSError as error:
        yield InputError(error.strerror or str(error))
