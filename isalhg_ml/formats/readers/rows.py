"""One hypergraph a row, whether the rows are JSON values, CSV, Parquet or objects in memory."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import Any

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.containers.saved_datasets import manifest_of_shard
from isalhg_ml.formats.fields import ObjectFields
from isalhg_ml.formats.locations import Location
from isalhg_ml.formats.options import ReadOptions, listed_columns
from isalhg_ml.formats.parts import Bulk, Item, Piece, Placed, Unparsed, in_parts
from isalhg_ml.formats.readers.base import check_options_apply
from isalhg_ml.formats.readers.hif import parse_hif
from isalhg_ml.formats.readers.node_link import is_node_link, parse_node_link
from isalhg_ml.formats.readers.plain_columns import read_columns
from isalhg_ml.formats.readers.plain_json import EDGE_KEYS, LIKELY_TARGETS, parse_plain
from isalhg_ml.formats.readers.strings import looks_like_string, parse_string
from isalhg_ml.formats.readers.xgi_json import parse_xgi
from isalhg_ml.formats.text.json_values import load_json
from isalhg_ml.formats.text.lines import NoHypergraphs
from isalhg_ml.formats.text.table import INDEX_HEADERS, column_name
from isalhg_ml.graph.builder import Parsed, with_target
from isalhg_ml.graph.raw_edges import foreign_library_of
from isalhg_ml.interop.geometric import INDEX_KEYS, from_index_fields
from isalhg_ml.interop.molecules import from_molecule, from_smiles

LIST_KEYS = ("incidences", *EDGE_KEYS, *INDEX_KEYS)
_STRING_COLUMNS = ("text", "is_canonical", "class_id", "num_nodes", "target")
_SMILES_NAMES = (
    "smiles",
    "canonicalsmiles",
    "isomericsmiles",
    "smile",
    "smi",
    "molsmiles",
    "romol",
)
_ID_COLUMN = re.compile(r"(?i:(.*[\s_-])?(id|idx|index|name|cid|inchi(_?key)?))|.*[a-z](ID|Id)")
_LATER_SHARD = re.compile(r"-0*[1-9]\d*-of-\d+")
_ROWS_FOR_TARGET_TYPE = 1000
_ITEM_SIZE = 8


def parse_row(row: Any, options: ReadOptions) -> Parsed:
    """A list of edges, or an object in any dialect."""
    if not isinstance(row, dict):
        return parse_plain({"edges": row}, options)
    parsed = _parse_object(row, options)
    if options.target_column is None:
        return parsed if parsed.hypergraph.target is not None else _with_unread_target(parsed, row)
    names = listed_columns(options.target_column, row)
    for name in names:
        if name not in row:
            raise _missing_column(name, "--target-column", row)
    return with_target(parsed, {name: row[name] for name in names} if names[1:] else row[names[0]])


def _with_unread_target(parsed: Parsed, row: dict[str, Any]) -> Parsed:
    for key in LIKELY_TARGETS:
        if row.get(key) is not None and "target" not in row:
            caution = f"{key!r} is not read; if it is the target, pass --target-column {key}"
            return parsed._replace(cautions=[*parsed.cautions, caution])
    return parsed


def _parse_object(row: dict[str, Any], options: ReadOptions) -> Parsed:
    asked = options.smiles_column
    if asked == "text" or (asked is not None and not looks_like_string(row.get("text"))):
        return _parse_molecule(row, options)
    if "incidences" in row or "network-type" in row:
        return parse_hif(row, options)
    if "edge-dict" in row:
        return parse_xgi(row, options)
    if is_node_link(row):
        return parse_node_link(row, options)
    if any(key in row for key in EDGE_KEYS):
        return parse_plain(row, options)
    if any(key in row for key in INDEX_KEYS):
        return _parse_index(row, options)
    text = row.get("text")
    if smiles_column(row, options) is not None and not looks_like_string(text):
        return _parse_molecule(row, options)
    # pandas reads the empty string, which is one node, as a missing value.
    if isinstance(text, str) or ("text" in row and text is None and row.get("num_nodes") == 1):
        return parse_string(text or "", options, row.get("target"))
    if "text" in row:
        raise InputError(f"'text' is {short_repr(text)}, not a string")
    if row.get("type") == "collection":
        raise InputError("this is the index of an XGI collection; give its folder")
    if "v2he" in row:
        raise InputError("this is SimpleHypergraphs.jl's JSON; save it there as HIF")
    raise (NoHypergraphs if row else InputError)(
        "the JSON object is no hypergraph: it needs the field 'incidences' (HIF), 'edge-dict' "
        "(XGI), 'edges', 'edge_index', 'smiles' or 'text', and has "
        f"{short_repr(list(row)) if row else 'none'}"
    )


def _parse_index(row: dict[str, Any], options: ReadOptions) -> Parsed:
    if options.ordered:
        raise InputError("--ordered does not apply to an edge_index or a hyperedge_index")
    fields = {key: value for key, value in row.items() if value is not None}
    if not any(key in fields for key in INDEX_KEYS):
        raise InputError("the row has no value for its edge_index or hyperedge_index")
    labels = options.node_label, options.edge_label
    builder = from_index_fields(fields, *labels, options.ignore_direction)
    builder.target = fields.get("target", builder.target)
    return builder.build(*labels)


def _parse_molecule(row: dict[str, Any], options: ReadOptions) -> Parsed:
    if options.ordered:
        check_options_apply("smiles", ReadOptions(ordered=True))
    key = smiles_column(row, options)
    if key is None:
        raise _missing_column(str(options.smiles_column), "--smiles-column", row)
    if isinstance(row[key], str):
        parsed = from_smiles(row[key].strip(), options.node_label, options.edge_label)
    elif foreign_library_of(row[key]) == "rdkit":
        parsed = from_molecule(row[key], options.node_label, options.edge_label)
    else:
        raise InputError(f"{key!r} is {short_repr(row[key])}, not a SMILES")
    for name in ("target", "y"):
        if name in row:
            return with_target(parsed, row[name])
    values = {
        name: value
        for name, value in row.items()
        if isinstance(value, str | int | float | list | None) and _may_be_target(str(name), key)
    }
    return with_target(parsed, values) if values else parsed


def _may_be_target(name: str, smiles: str) -> bool:
    is_molecule = name == smiles or "smiles" in name.lower()
    return not (is_molecule or name in INDEX_HEADERS or _ID_COLUMN.fullmatch(name))


def smiles_column(names: Collection[Any], options: ReadOptions) -> Any | None:
    if options.smiles_column in names:
        return options.smiles_column
    asked, listed = options.smiles_column, list(names)
    if asked is not None and asked in map(str, range(1, len(listed) + 1)):
        return listed[int(asked) - 1]
    by_name = {column_name(str(name)): name for name in reversed(listed)}
    wanted = _SMILES_NAMES if asked is None else [column_name(asked)]
    return next((by_name[name] for name in wanted if name in by_name), None)


def _missing_column(name: str, flag: str, present: Iterable[object]) -> InputError:
    columns = ", ".join(map(short_repr, islice(present, 20)))
    return InputError(f"there is no column {name!r} ({flag}); the columns are {columns}")


def needed_columns(first: dict[str, Any], options: ReadOptions) -> list[str] | None:
    """For a table with this first row, what to read of it; None unless its rows are hypergraphs."""
    for key in LIST_KEYS:
        value = first.get(key)
        # Under `edges`, a flat list is one edge, and a single value is an edge's name.
        if isinstance(value, list | dict) and not (value and _is_flat(value) and key in EDGE_KEYS):
            return list(first)
    text = first.get("text")
    is_ours = "text" in first and first.keys() & {"is_canonical", "class_id", "input_ids"}
    is_text = looks_like_string(text) and options.smiles_column != "text"
    if is_ours or is_text or (text == "" and len(first) < 3):
        asked = (
            [] if options.target_column is None else listed_columns(options.target_column, first)
        )
        return [name for name in first if name in _STRING_COLUMNS or name in asked]
    return None if smiles_column(first, options) is None else list(first)


def _is_flat(value: list[Any] | dict[Any, Any]) -> bool:
    return isinstance(value, list) and not isinstance(value[0], list | dict)


@dataclass(frozen=True)
class RowParser:
    options: ReadOptions
    at: Callable[[int, InputError], InputError]
    """Puts a row's number into an error."""

    def __call__(self, place: int, row: Any) -> Item:
        try:
            if isinstance(row, InputError):
                raise row
            return parse_row(row, self.options)
        except InputError as error:
            is_foreign = isinstance(error, NoHypergraphs)
            return self.at(place, InputError(str(error)) if is_foreign else error)


class _UnparsedRows(Unparsed):
    parse: RowParser

    def read(self, with_ids: bool) -> Iterator[Item | Bulk]:
        rows = [row for _, row in self.records]
        if isinstance(rows[0], dict) and not any(key in rows[0] for key in EDGE_KEYS):
            return self.items()
        return read_columns(
            partial(ObjectFields, rows),
            len(rows),
            lambda row: self.parse(*self.records[row]),
            self.parse.options,
            with_ids,
        )


def rows_depend_on_others(keys: Collection[Any]) -> bool:
    """By the first row's keys. Such rows may be those of one of our datasets."""
    return "text" in keys and ("target" in keys or "is_canonical" in keys)


def read_rows(
    rows: Iterable[Placed],
    parse: RowParser,
    path: Location | None = None,
    must_parse: Callable[[], object] = bool,
) -> Iterator[Piece]:
    """`path` is the file that the rows are from. `must_parse` is as in `in_parts`."""
    remaining = iter(rows)
    if (first := next(remaining, None)) is None:
        return
    remaining = chain([first], remaining)
    keys = first[1] if isinstance(first[1], dict) else ()
    if "text" in keys and "target" in keys:
        remaining = _with_targets_decoded(remaining, manifest_of_shard(path))
    if "text" in keys and "is_canonical" in keys:
        # A shard may start with the randomised rows of the last class of the shard before it.
        is_later = path is not None and _LATER_SHARD.search(path.name)
        remaining = _canonical_only(remaining, parse, first[1].get("class_id") if is_later else ())
    yield from in_parts(remaining, parse, _size_of, must_parse, _UnparsedRows)


def _size_of(row: Any) -> int:
    """About the length of its JSON."""
    size = 0
    for value in row.values() if isinstance(row, dict) else [row]:
        if isinstance(value, str):
            size += len(value)
        elif isinstance(value, list | dict):
            # An edge_index is two long lists.
            is_wide = isinstance(value, list) and len(value) == 2 and isinstance(value[0], list)
            size += _ITEM_SIZE * len(value[0] if is_wide else value)
    return size


def _canonical_only(rows: Iterable[Placed], parse: RowParser, current: object) -> Iterator[Placed]:
    """A randomised row repeats the canonical row before it. A filter or a shuffle may part them.

    `current` is the class id of the canonical row before these rows, or () if there is none.
    """
    held: list[Placed] = []
    apart = 0
    for place, row in rows:
        if isinstance(row, dict) and row.get("is_canonical") in (False, 0):
            apart += row.get("class_id") != current
            continue
        current = row.get("class_id") if isinstance(row, dict) else current
        yield from held
        held = [(place, row)]
    for place, row in held:
        if apart and isinstance(last := parse(place, row), Parsed):
            counts = Counter({"randomised rows that do not follow their canonical row": apart})
            row = last._replace(ignored=counts + Counter(last.ignored))
        yield place, row
    if apart and not held and current == ():
        raise InputError(
            "it has only randomised rows, and hypergraphs come from the canonical ones; to read "
            "each row, remove the column 'is_canonical'"
        )


def _with_targets_decoded(
    rows: Iterator[Placed], manifest: dict[str, Any] | None
) -> Iterator[Placed]:
    """A dataset stores dicts and mixed targets as JSON text. Only its manifest says so outright."""
    first = list(islice(rows, _ROWS_FOR_TARGET_TYPE))
    targets = [row.get("target") for _, row in first if isinstance(row, dict)]
    are_json = manifest.get("target_type") == "json" if manifest else _are_json(targets)
    for place, row in chain(first, rows):
        if are_json and isinstance(row, dict) and isinstance(row.get("target"), str):
            try:
                row = row | {"target": load_json(row["target"], 1)}
            except InputError as error:
                row = InputError(f"the target: {error}")
        yield place, row


def _are_json(targets: list[Any]) -> bool:
    """Whether these are what a build writes for targets that no other type of column can hold."""
    texts = {target for target in targets if isinstance(target, str)}
    if not texts or not all(isinstance(target, str | None) for target in targets):
        return False
    try:
        values = [load_json(text, 1) for text in texts]
    except InputError:
        return False
    if texts != {json.dumps(value, separators=(",", ":")) for value in values}:
        return False
    return any(isinstance(value, dict | list | str) for value in values)
