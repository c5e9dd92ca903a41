"""Reading files, folders, standard input and tables, whatever their format."""

from __future__ import annotations

import logging
import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from isalhg_ml.errors import InputError, IsalHGWarning, describe_counts, short_repr
from isalhg_ml.formats.folders import list_files
from isalhg_ml.formats.locations import STANDARD_STREAM, Location, locate
from isalhg_ml.formats.objects import Named, read_objects
from isalhg_ml.formats.opening import Item, Reading
from isalhg_ml.formats.options import Columns, Format, MatrixLayout, ReadOptions
from isalhg_ml.formats.text.lines import NoHypergraphs, with_file_name
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.raw_edges import is_one_foreign_hypergraph, table_library_of
from isalhg_ml.options import values_for
from isalhg_ml.records import BadRecord, Record

Readable: TypeAlias = str | os.PathLike[str] | Iterable[Any]
"""A path or a URL, a table, or an iterable of strings or rows."""

# A source with a fault in every file would otherwise bury its other warnings.
_MOST_CAUTIONS = 3
_LOGGER = logging.getLogger("isalhg_ml")


def read(
    path: Readable,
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
    member_columns: Columns | None = None,
    matrix: MatrixLayout | None = None,
    smiles_column: str | None = None,
    target_column: str | Sequence[str] | None = None,
    sheet: str | int | None = None,
) -> Iterator[Hypergraph]:
    """Read the hypergraphs of a file, a folder, standard input or a table.

    Weights, empty edges and whatever else is left out are counted in an `IsalHGWarning`. A format
    that had to be guessed is logged at the level INFO, by the logger "isalhg_ml".

    Args:
        path: A file, maybe compressed; a folder, a zip archive or a dataset; an fsspec URL of one;
            or "-" for standard input. Or a table: a Hugging Face `Dataset` or `DatasetDict`, a
            pandas frame or an Arrow table. Or an iterable of instruction strings, SMILES or rows.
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
        member_columns: With an edge a row, the columns of its members: headers, numbers from 1,
            ranges such as "2-5" or "2-", or "all-but-last". The others are the edge's attributes.
        matrix: What a matrix is: "nodes-by-edges", "edges-by-nodes" or "adjacency".
        smiles_column: The column of SMILES, if several have them: its header, or a number as "2".
        target_column: The header of the column to predict. Several make a dict.
        sheet: The sheet of a workbook that has several: its name, or its number from 1.

    Returns:
        The hypergraphs, which are read as you iterate.

    Raises:
        InputError: At the call, if there is no file to read or an option is not valid. While
            iterating, for a bad record, with its file and line.
        LimitError: A file or a hypergraph is past a size limit.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("friends.txt").write_text("ann bo cy\\ncy di\\n")
        >>> [h.node_ids for h in read("friends.txt")]
        [('ann', 'bo', 'cy', 'di')]
    """
    options = ReadOptions(**values_for(ReadOptions, locals()))
    name = os.fspath(path) if isinstance(path, str | os.PathLike) else type(path).__name__
    return _stop_at_error(_with_cautions(_read(path, options)), name)


def read_records(path: Readable, options: ReadOptions) -> Iterator[Record | BadRecord]:
    """Like `read`, but go on after bad records, and say where each came from.

    Args:
        path: As in `read`.
        options: The keywords of `read`.

    Returns:
        A `Record` for each hypergraph, and a `BadRecord` for each that cannot be read.

    Raises:
        InputError: `path` gives no file to read.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("two.isalhg").write_text("V1,2\\nX9\\n")
        >>> [type(record).__name__ for record in read_records("two.isalhg", ReadOptions())]
        ['Record', 'BadRecord']
    """
    return as_records(_read(path, options))


def as_records(items: Iterator[Named]) -> Iterator[Record | BadRecord]:
    return (
        BadRecord(source, str(item))
        if isinstance(item, InputError)
        else Record(item.hypergraph, source, item.ignored or None)
        for source, item in _with_cautions(items)
    )


def _with_cautions(items: Iterator[Named]) -> Iterator[Named]:
    given: set[str] = set()
    for source, item in items:
        for caution in item.cautions if isinstance(item, Parsed) else ():
            if caution not in given and len(given) < _MOST_CAUTIONS:
                given.add(caution)
                _warn(f"{source.removesuffix(':0')}: {caution}")
        yield source, item


def _stop_at_error(items: Iterator[Named], name: str) -> Iterator[Hypergraph]:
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


def _read(source: Readable, options: ReadOptions) -> Iterator[Named]:
    """What is wrong with the source as a whole is raised at the call."""
    if isinstance(source, str | os.PathLike) and source != "":
        files, is_folder = files_of(source)
        return _read_files(files, options, is_folder=is_folder)
    if table_library_of(source) or is_one_foreign_hypergraph(source):
        source = [source]
    if isinstance(source, str | bytes | dict) or not isinstance(source, Iterable):
        raise InputError(
            f"expected the path of a file or folder, a table or strings, not {short_repr(source)}"
        )
    return read_objects(enumerate(source), options)


def files_of(path: str | os.PathLike[str]) -> tuple[Sequence[tuple[Location | None, str]], bool]:
    """Each file with the name for its records, and whether they are from a folder."""
    if path == STANDARD_STREAM:
        return [(None, "stdin")], False
    listing = list_files(root := locate(path))
    for files, kind in (
        (listing.unknown, "of no known format"),
        (listing.side_files, "named as side files are"),
    ):
        if files:
            _warn(
                f"{root}: passed over {len(files):,} file(s) {kind}, such as {files[0].name}; name "
                "such a file itself to read it"
            )
    return listing.files, listing.is_folder


def _read_files(
    files: Sequence[tuple[Location | None, str]], options: ReadOptions, *, is_folder: bool
) -> Iterator[Named]:
    announced = set()
    passed_over: list[Named] = []
    for path, name in files:
        reading, name, shown = Reading(path, options), storable(name), storable(str(path or name))
        for index, item in enumerate(reading.items()):
            if isinstance(item, InputError):
                is_other = is_folder and isinstance(item, NoHypergraphs)
                item = with_file_name(item, shown)
                if is_other:
                    passed_over.append((f"{name}:{index}", item))
                    continue
            if not index and reading.is_guess and reading.format:
                item = _announce(item, reading, shown, is_new=reading.about not in announced)
                announced.add(reading.about)
            yield f"{name}:{index}", item
    if len(passed_over) == len(files):
        yield from passed_over
    elif passed_over:
        count, first = len(passed_over), passed_over[0][1]
        _warn(f"passed over {count:,} file(s) without hypergraphs, such as {first}")


def _announce(item: Item, reading: Reading, name: str, *, is_new: bool) -> Item:
    """Say which format was guessed, since a wrong guess explains an error too."""
    if isinstance(item, Parsed):
        if is_new:
            _LOGGER.info("reading %s as %s (--format %s)", name, reading.about, reading.format)
    elif " --" not in str(item) and "(--" not in str(item):
        return type(item)(f"{item} (it looks like --format {reading.format})")
    return item


def storable(name: str) -> str:
    """File names need not be UTF-8, but datasets and reports are."""
    return name.encode(errors="backslashreplace").decode()


def _warn(message: str) -> None:
    warnings.warn(message, IsalHGWarning, stacklevel=4)
