"""GraphML. defusedxml parses it without expanding entities, and NetworkX reads the graphs."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from typing import Any

from isalhg_ml.errors import InputError, LimitError, short_repr
from isalhg_ml.formats import limits
from isalhg_ml.formats.locations import reported
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import SAMPLE_LINES, Evidence, Reader
from isalhg_ml.formats.text.lines import UNDECODED, TextFile, check_decoded
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed
from isalhg_ml.graph.roles import HEAD, TAIL

_NAMESPACE = "{http://graphml.graphdrawing.org/xmlns}"
_INVALID = "not valid GraphML"
_DECLARED_ENCODING = re.compile(r"""<\?xml[^>]*encoding=["']([\w-]+)""")
# Programs disagree on which is the tail, so these types of endpoint are roles as they are.
_ENDPOINT_ROLES = ("in", "out")


def read_graphml(file: TextFile, options: ReadOptions) -> Iterator[Parsed | InputError]:
    from networkx.readwrite.graphml import GraphMLReader

    root = _parsed_xml(file.text().strip())
    graphs = root.findall(f"{_NAMESPACE}graph")
    if root.tag != f"{_NAMESPACE}graphml" or not graphs:
        raise InputError(f"{_INVALID}: it has no <graph> inside a <graphml>")
    for place, element in enumerate(graphs):
        reader = GraphMLReader(force_multigraph=True)
        try:
            yield _parse_graph(reader, root, element, file, options)
        except InputError as error:
            yield type(error)(f"graph {place}: {error}") if len(graphs) > 1 else error


def _parsed_xml(text: str) -> Any:
    from defusedxml import DefusedXmlException, ElementTree

    if UNDECODED.search(text) and (declared := _DECLARED_ENCODING.match(text)):
        with reported(f"it is not in {declared[1]}, as it says; name its --encoding"):
            text = text.encode(errors="surrogateescape").decode(declared[1])
    check_decoded(text, 1)
    with reported("not valid XML"):
        try:
            root = ElementTree.fromstring(text)
        except DefusedXmlException:
            raise InputError("the XML declares entities, which are never expanded") from None
    level = [root]
    for _ in range(limits.MAX_NESTING):
        for element in level:
            # Many programs leave the namespace out, or give an older one.
            if not element.tag.startswith("{") or "graphdrawing.org" in element.tag:
                element.tag = _NAMESPACE + element.tag.rpartition("}")[2]
        level = [child for element in level for child in element]
    if level:
        raise LimitError(f"the XML is nested past the limit of {limits.MAX_NESTING} levels")
    return root


def _parse_graph(
    reader: Any, root: Any, element: Any, file: TextFile, options: ReadOptions
) -> Parsed:
    if element.find(f".//{_NAMESPACE}graph") is not None:
        raise InputError("a node holds a graph of its own, and nested graphs are not read")
    declared = [node.get("id") for node in element.findall(f"{_NAMESPACE}node")]
    if None in declared or len(set(declared)) < len(declared):
        raise InputError(f"{_INVALID}: a node has no id, or two have the same")
    # NetworkX refuses hyperedges and a mix of directions, and merges edges that share an id.
    hyperedges = element.findall(f"{_NAMESPACE}hyperedge")
    links = element.findall(f"{_NAMESPACE}edge")
    if stop := file.stop_among(len(links) + len(hyperedges)):
        links, hyperedges = links[:stop], hyperedges[: max(stop - len(links), 0)]
    element[:] = element.findall(f"{_NAMESPACE}node")
    with reported(_INVALID), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns of a key without a type, which is then a string.
        keys, defaults = reader.find_graphml_keys(root)
        graph = reader.make_graph(element, keys, defaults)
        data = [reader.decode_data_elements(keys, edge) for edge in links + hyperedges]
    node_default, edge_default = (graph.graph.get(f"{k}_default", {}) for k in ("node", "edge"))
    builder = HypergraphBuilder(
        {},
        {node: node_default | own for node, own in graph.nodes(data=True)},
        {place: edge_default | own for place, own in enumerate(data)},
    )
    members = [_ends(link, graph.is_directed()) for link in links] + list(
        map(_endpoints, hyperedges)
    )
    for node, _ in (pair for own in members for pair in own):
        if node not in graph:
            raise InputError(
                f"{_INVALID}: an edge has the node {short_repr(node)}, which is not listed"
            )
    if any(role for own in members for _, role in own):
        builder.set_members(dict(enumerate(members)))
    else:
        builder.edges = {
            place: dict.fromkeys(n for n, _ in own) for place, own in enumerate(members)
        }
    return builder.build(options.node_label, options.edge_label)


def _ends(link: Any, by_default: bool) -> list[tuple[Any, str | None]]:
    is_directed = {"true": True, "1": True, "false": False, "0": False}.get(
        link.get("directed"), by_default
    )
    roles = (TAIL, HEAD) if is_directed else (None, None)
    return list(zip((link.get("source"), link.get("target")), roles, strict=True))


def _endpoints(hyperedge: Any) -> list[tuple[Any, str | None]]:
    endpoints = hyperedge.findall(f"{_NAMESPACE}endpoint")
    types = ((own.get("node"), own.get("type")) for own in endpoints)
    return [(node, kind if kind in _ENDPOINT_ROLES else None) for node, kind in types]


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    lines = file.head_content[:SAMPLE_LINES]
    has_root = any(re.search(r"<(\w+:)?graphml\b", line[:2000]) for line in lines)
    return Evidence.clear_if(has_root and lines[0].startswith("<"))


READER = Reader("graphml", "GraphML", read_graphml, (".graphml",), recognises=_recognises)
