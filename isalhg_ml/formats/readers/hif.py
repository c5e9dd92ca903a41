"""The Hypergraph Interchange Format."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import Reader, check_options_apply
from isalhg_ml.formats.text.json_values import load_document
from isalhg_ml.formats.text.lines import TextFile, target_of_word
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed, our_note, unreadable_roles
from isalhg_ml.graph.exports import ROLE_ATTRIBUTE

# The schema of the standard. Checking it here is quicker than jsonschema, and says how to mend.
_FIELDS = {
    "nodes": ("node", "weight", "attrs"),
    "edges": ("edge", "weight", "attrs"),
    "incidences": ("edge", "node", "weight", "direction", "attrs"),
}
_TOP_FIELDS = ("network-type", "metadata", *_FIELDS)
_NETWORK_TYPES = ("undirected", "directed", "asc")


def read_hif(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    yield parse_hif(first_edges_of(load_document(file), file), options)


def first_edges_of(document: Any, file: TextFile) -> Any:
    """Itself, unless it is large HIF and `file` is only looked at."""
    # What is no valid HIF gets its error from the parser.
    with suppress(TypeError, KeyError):
        incidences = document["incidences"] if file.most_edges else ()
        names = dict.fromkeys(incidence["edge"] for incidence in incidences)
        if stop := file.stop_among(len(names)):
            kept = set(islice(names, stop))
            lists = (key for key in ("incidences", "edges") if key in document)
            return document | {k: [e for e in document[k] if e["edge"] in kept] for k in lists}
    return document


def parse_hif(document: Any, options: ReadOptions) -> Parsed:
    check_options_apply("hif", options)
    _check_document(document)
    nodes = _attributes(document.get("nodes", []), "node")
    edge_attributes = _attributes(document.get("edges", []), "edge")
    edges: dict[Any, list[Any]] = {}
    ignored: Counter[str] = Counter()
    for incidence in document["incidences"]:
        edges.setdefault(incidence["edge"], []).append(incidence["node"])
        if len(incidence) > 2:
            ignored["weights"] += "weight" in incidence or "weight" in incidence.get("attrs", ())
            ignored["directions"] += "direction" in incidence
    edges |= {name: [] for name in edge_attributes if name not in edges}
    builder = HypergraphBuilder(
        edges, nodes, edge_attributes, document.get("metadata", {}), ignored=ignored
    )
    kind = document.get("network-type", "directed" if ignored["directions"] else None)
    has_attribute = bool(our_note(builder.metadata).get("roles"))
    if (kind == "directed" or has_attribute) and not options.ignore_direction:
        _set_roles(builder, document["incidences"], kind == "directed", has_attribute)
    return builder.build(options.node_label, options.edge_label)


def _set_roles(
    builder: HypergraphBuilder,
    incidences: list[dict[str, Any]],
    is_directed: bool,
    has_attribute: bool,
) -> None:
    members: dict[Any, list[tuple[Any, object]]] = {name: [] for name in builder.edges}
    for incidence in incidences:
        roles = [incidence["direction"]] if is_directed and "direction" in incidence else []
        if has_attribute and ROLE_ATTRIBUTE in incidence.get("attrs", ()):
            roles.append(incidence["attrs"][ROLE_ATTRIBUTE])
        members[incidence["edge"]] += [(incidence["node"], role) for role in roles or [None]]
    # XGI, for one, keeps our note and drops the attributes of incidences.
    if has_attribute and all(role is None for pairs in members.values() for _, role in pairs):
        raise unreadable_roles(
            f"the metadata says that incidences have the attribute {ROLE_ATTRIBUTE!r}, but none "
            "has, so a program in between lost them"
        )
    builder.set_members(members)
    if is_directed:
        given = builder.ignored.pop("directions", 0)
        builder.ignored["missing directions"] = len(incidences) - given


def _attributes(entries: list[dict[str, Any]], kind: str) -> dict[Any, dict[str, Any]]:
    table: dict[Any, dict[str, Any]] = {}
    for entry in entries:
        attributes = table.setdefault(entry[kind], {})
        if "weight" in entry:
            attributes["weight"] = entry["weight"]
        attributes.update(entry.get("attrs", ()))
    return table


def _check_document(document: Any) -> None:
    if not isinstance(document, dict):
        raise _invalid("it must be a JSON object")
    if "incidences" not in document:
        raise _invalid("the required field 'incidences' is missing")
    for name in document:
        if name not in _TOP_FIELDS:
            raise _invalid(f"unknown field {short_repr(name)}; put other data under 'metadata'")
    if document.get("network-type", "undirected") not in _NETWORK_TYPES:
        found = short_repr(document["network-type"])
        raise _invalid(f"'network-type' is {found}, not one of {', '.join(_NETWORK_TYPES)}")
    if not isinstance(document.get("metadata", {}), dict):
        raise _invalid("'metadata' must be an object")
    for section, fields in _FIELDS.items():
        entries = document.get(section, [])
        if not isinstance(entries, list):
            raise _invalid(f"'{section}' must be a list")
        for place, entry in enumerate(entries):
            if fault := _fault(entry, fields):
                raise _invalid(f"{section}[{place}]: {fault}")


def _fault(entry: Any, fields: tuple[str, ...]) -> str | None:
    if not isinstance(entry, dict):
        return f"expected an object, found {short_repr(entry)}"
    for name in ("edge", "node"):
        if name in fields and name not in entry:
            return f"the required field '{name}' is missing"
    for name, value in entry.items():
        if name not in fields:
            return f"unknown field {short_repr(name)}; put other data under 'attrs'"
        if name in ("edge", "node"):
            # JSON Schema counts 2.0 as an integer.
            if type(value) is float and value.is_integer():
                entry[name] = int(value)
            elif type(value) not in (str, int):
                return f"'{name}' is {short_repr(value)}, not a string or an integer"
        elif name == "weight" and not _is_weight(value):
            return f"'weight' is {short_repr(value)}, not a number"
        elif name == "direction" and value not in ("head", "tail"):
            return f"'direction' is {short_repr(value)}, not 'head' or 'tail'"
        elif name == "attrs" and not isinstance(value, dict):
            return f"'attrs' is {short_repr(value)}, not an object"
    return None


def _is_weight(value: Any) -> bool:
    """More than the schema's numbers, since programs also write true, null and "2"."""
    if isinstance(value, str):
        return not isinstance(target_of_word(value), str)
    return not isinstance(value, list | dict)


def _invalid(cause: str) -> InputError:
    return InputError(f"not valid HIF: {cause}")


# The JSON reader recognises it, and passes it on.
READER = Reader("hif", "HIF", read_hif)
