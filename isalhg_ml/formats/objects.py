"""Inputs in memory: tables, rows, strings and any other hypergraphs."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby, islice
from typing import Any

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.found import Found, Naming, parts_read, with_cautions
from isalhg_ml.formats.opening import Reading, checked
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.parts import items_of
from isalhg_ml.formats.readers.base import with_errors_yielded
from isalhg_ml.formats.readers.rows import RowParser, parse_row, read_rows
from isalhg_ml.formats.readers.smiles import looks_like_smiles
from isalhg_ml.formats.readers.strings import looks_like_string, parse_string
from isalhg_ml.formats.text.cells import plain_value
from isalhg_ml.formats.text.lines import with_file_name
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.graph.raw_edges import table_library_of
from isalhg_ml.interop.conversion import convert, is_row
from isalhg_ml.interop.molecules import from_smiles


def is_inline(item: object) -> bool:
    """Whether a string among other inputs is a hypergraph itself, and no path."""
    if not isinstance(item, str):
        return False
    is_text = not item or looks_like_string(item) or looks_like_smiles(item)
    return is_text and not os.path.exists(item)


def read_objects(items: Iterable[tuple[int, Any]], options: ReadOptions) -> Iterator[Found]:
    """`items` has each input with its place in the user's iterable. None of them is a path."""
    for are_rows, run in groupby(items, lambda item: is_row(item[1])):
        if are_rows:
            yield from _read_rows(run, options)
            continue
        for place, value in run:
            if table_library_of(value):
                yield from _read_table(value, f"table#{place}" if place else "table", options)
                continue
            source = f"iterable#{place}"
            try:
                yield from with_cautions("", source, _parse(value, options))
            except InputError as error:
                yield source, type(error)(f"{source}: {error}")


def read_one(
    value: Any, node_label: str | None, edge_label: str | None, ignore_direction: bool
) -> Parsed:
    """`as_hypergraph` for a table or a row."""
    options = ReadOptions(None, node_label, edge_label, ignore_direction)
    if not table_library_of(value):
        return parse_row(plain_value(value), options)
    name = type(value).__name__
    found = [
        with_file_name(item, own) if isinstance(item, InputError) else item
        for own, table in _tables(value, name)
        for item in islice(Reading(table, options).items(), 2)
    ]
    if found and isinstance(found[0], InputError):
        raise type(found[0])(
            f"{found[0]}. Such flags are keywords of `read`, which takes tables too"
        )
    if len(found) != 1:
        raise InputError(
            f"the {type(value).__name__} holds {'several hypergraphs' if found else 'none'}; "
            "`read` gives each of a table's hypergraphs"
        )
    assert isinstance(found[0], Parsed)
    return found[0]


def _parse(value: Any, options: ReadOptions) -> Parsed:
    if not isinstance(value, str):
        return convert(value, options.node_label, options.edge_label, options.ignore_direction)
    if options.format not in (None, "strings", "smiles"):
        raise InputError(
            f"{short_repr(value)} is no file, so it cannot be read as {options.format}"
        )
    is_guess = options.format is None and not looks_like_string(value)
    if options.format == "smiles" or (is_guess and looks_like_smiles(value)):
        parsed = from_smiles(value, options.node_label, options.edge_label)
    else:
        parsed = parse_string(value, options)
    if isinstance(item := checked(parsed, 0, options), InputError):
        raise item
    return item


def _tables(table: Any, name: str) -> Iterator[tuple[str, Any]]:
    if isinstance(table, Mapping):
        return ((f"{name}/{split}", own) for split, own in table.items())
    return iter([(name, table)])


def _read_table(value: Any, name: str, options: ReadOptions) -> Iterator[Found]:
    for own, table in _tables(value, name):
        found = Naming("", own, own, options).named(Reading(table, options).pieces(), 0)
        # A frame's cells may hold anything, also what cannot be sent to a worker.
        yield from (
            parts_read(found, with_ids=True) if table_library_of(table) == "pandas" else found
        )


def _read_rows(rows: Iterable[tuple[int, Any]], options: ReadOptions) -> Iterator[Found]:
    def at_item(place: int, error: InputError) -> InputError:
        return type(error)(f"iterable#{place}: {error}")

    plain = ((place, plain_value(row)) for place, row in rows)
    items = items_of(read_rows(plain, RowParser(options, at_item), must_parse=lambda: True))
    for index, item in enumerate(with_errors_yielded(items)):
        item = checked(item, index, options) if isinstance(item, Parsed) else item
        yield from with_cautions("", f"rows:{index}", item)
