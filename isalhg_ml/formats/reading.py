"""Reading files, folders, standard input and tables, whatever their format."""

from __future__ import annotations

import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from isalhg_ml.errors import InputError, IsalHGWarning, describe_counts, short_repr
from isalhg_ml.formats.files import read_files
from isalhg_ml.formats.found import Found, Named, announced, as_record
from isalhg_ml.formats.objects import read_objects
from isalhg_ml.formats.options import Columns, Format, MatrixLayout, ReadOptions
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.raw_edges import is_one_foreign_hypergraph, table_library_of
from isalhg_ml.options import values_for
from isalhg_ml.records import BadRecord, CollectorPause, Record, RecordColumns

Readable: TypeAlias = str | os.PathLike[str] | Iterable[Any]
"""A path or a URL, a table, or an iterable of strings or rows."""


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
    return _stop_at_error(announced(_read(path, options)), name)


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


def as_records(found: Iterator[Found]) -> Iterator[Record | BadRecord]:
    for own in announced(found):
        yield from own.records() if isinstance(own, RecordColumns) else [as_record(*own)]


def _stop_at_error(found: Iterator[Named | RecordColumns], name: str) -> Iterator[Hypergraph]:
    def warn(counts: Counter[str]) -> None:
        warnings.warn(f"{name}: ignored {describe_counts(counts)}", IsalHGWarning, stacklevel=3)

    later: Counter[str] = Counter()
    for place, own in enumerate(found):
        if isinstance(own, RecordColumns):
            with CollectorPause():
                hypergraphs, ignored = own.hypergraphs.hypergraphs(), own.ignored
        elif isinstance(item := own[1], InputError):
            raise item
        else:
            hypergraphs, ignored = [item.hypergraph], {0: item.ignored} if item.ignored else {}
        for at, counts in ignored.items():
            # `next(read(path))` never comes to the end, so the first is reported at once.
            if place == at == 0:
                warn(Counter(counts))
            else:
                later.update(counts)
        yield from hypergraphs
    if later:
        warn(later)


def _read(source: Readable, options: ReadOptions) -> Iterator[Found]:
    """What is wrong with the source as a whole is raised at the call."""
    if isinstance(source, str | os.PathLike) and source != "":
        return read_files(source, options)
    if table_library_of(source) or is_one_foreign_hypergraph(source):
        source = [source]
    if isinstance(source, str | bytes | dict) or not isinstance(source, Iterable):
        raise InputError(
            f"expected the path of a file or folder, a table or strings, not {short_repr(source)}"
        )
    return read_objects(enumerate(source), options)
