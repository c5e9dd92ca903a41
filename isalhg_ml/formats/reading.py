"""Reading files, folders and standard input, whatever their format."""

from __future__ import annotations

import os
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

from isalhg_ml.errors import InputError, IsalHGWarning, describe_counts
from isalhg_ml.formats.detect import READERS, detect_reader
from isalhg_ml.formats.folders import STANDARD_STREAM, list_files
from isalhg_ml.formats.options import Format, ReadOptions
from isalhg_ml.formats.readers.base import check_role_options
from isalhg_ml.formats.readers.dataset import read_shard
from isalhg_ml.formats.text.lines import TextFile, with_file_name
from isalhg_ml.graph.builder import Parsed, without_roles
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.options import values_for
from isalhg_ml.records import BadRecord, CollectorPause, Record


def read(
    path: str | os.PathLike[str],
    *,
    format: Format | None = None,
    node_label: str | None = None,
    edge_label: str | None = None,
    ignore_direction: bool = False,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    node_column: str | int | None = None,
    edge_column: str | int | None = None,
    hypergraph_column: str | int | None = None,
    role_column: str | int | None = None,
    ordered: bool = False,
    relation_column: int | None = None,
) -> Iterator[Hypergraph]:
    """Read the hypergraphs of a file, a folder or standard input.

    Weights, empty edges and whatever else is left out are counted in an `IsalHGWarning`.

    Args:
        path: A file, maybe compressed; a folder of them; a dataset; or "-" for standard input.
        format: By default it is found from the name and the content.
        node_label: The attribute or column to take as the nodes' labels.
        edge_label: The attribute or column to take as the edges' labels.
        ignore_direction: Leave out all roles, which joins each directed edge's head and tail.
        encoding: A code page such as "cp1252". UTF-8, UTF-16 and UTF-32 need none.
        delimiter: The character between a table's cells; by default it is detected.
        header: Whether a table's first row names its columns; by default it is detected.
        node_column: The node column of an incidence table: its header, or its number from 1.
        edge_column: The same for the edge column.
        hypergraph_column: The same for the column that says which hypergraph a row is of.
        role_column: The same for the column of the members' roles.
        ordered: Read each edge as a tuple, so that its members' roles are their places, from 0.
        relation_column: With `ordered` and one tuple a line, the number from 1 of the column that
            is the edge's label. It is no member, and takes no place.

    Returns:
        The hypergraphs, which are read as you iterate.

    Raises:
        InputError: At the call, if there is no file to read or an option is not valid. While
            iterating, for a bad record, with its file and line.
        LimitError: A file or a hypergraph is past a size limit.

    Example:
        >>> _ = Path("friends.txt").write_text("ann bo cy\\ncy di\\n")
        >>> [h.node_ids for h in read("friends.txt")]
        [('ann', 'bo', 'cy', 'di')]
    """
    options = ReadOptions(**values_for(ReadOptions, locals()))
    return _stop_at_error(_read_files(_named_files(path), options), os.fspath(path))


def read_records(
    path: str | os.PathLike[str], options: ReadOptions
) -> Iterator[Record | BadRecord]:
    """Like `read`, but go on after bad records, and say where each came from.

    Args:
        path: As in `read`.
        options: The keywords of `read`.

    Returns:
        A `Record` for each hypergraph, and a `BadRecord` for each that cannot be read.

    Raises:
        InputError: `path` gives no file to read.

    Example:
        >>> _ = Path("two.isalhg").write_text("V1,2\\nX9\\n")
        >>> [type(record).__name__ for record in read_records("two.isalhg", ReadOptions())]
        ['Record', 'BadRecord']
    """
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
        for index, item in enumerate(_with_collector_paused(_read_file(path, options))):
            if isinstance(item, Parsed) and not item.hypergraph.num_nodes:
                which = f"hypergraph {index}" if index else "the hypergraph"
                item = InputError(f"{which} has no nodes, so it has no string")
            if isinstance(item, InputError):
                item = with_file_name(item, _storable(str(path or name)))
            elif options.ignore_direction:
                item = without_roles(item)
            yield f"{name}:{index}", item


def _with_collector_paused(items: Iterator[Parsed | InputError]) -> Iterator[Parsed | InputError]:
    while True:
        with CollectorPause():
            item = next(items, None)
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
            check_role_options("dataset", options)
            yield from read_shard(path, options)
            return
        with path.open("rb") if path else nullcontext(sys.stdin.buffer) as stream:
            file = TextFile(stream, path, options.encoding)
            if options.format is None and file.head == [""]:
                raise InputError("the file is empty")
            reader = READERS[options.format] if options.format else detect_reader(file, options)
            check_role_options(reader.format, options)
            yield from reader.read(file, options)
    except InputError as error:
        yield error
    except OSError as error:
        yield InputError(error.strerror or str(error))
