"""OFF meshes. Vertices are nodes and faces are edges; the geometry is not read."""

from __future__ import annotations

import re
from collections.abc import Iterator

from isalhg_ml.errors import short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import Evidence, Reader, build_in_order
from isalhg_ml.formats.text.lines import Line, LineError, TextFile, at_line, integers, next_line
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed
from isalhg_ml.graph.limits import check_counts

# ModelNet's files have the counts straight after the keyword, as in "OFF490 518 0".
_KEYWORD = re.compile(r"(?:ST)?C?N?4?(n?)OFF(?=$|[\s\d#])")


def read_off(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    lines = file.content()
    num_nodes, num_faces = _off_counts(lines)
    for _ in range(num_nodes):
        number, text = next_line(lines, f"the last of the {num_nodes:,} vertices that it declares")
        if not re.match(r"[-+.,\d]|nan|inf", text, re.IGNORECASE):
            raise LineError(number, f"expected a vertex's coordinates, found {short_repr(text)}")
    faces, attributes = {}, {}
    for face in range(num_faces):
        number, text = next_line(lines, f"the last of the {num_faces:,} faces that it declares")
        first, *words = text.partition("#")[0].split()
        [size] = integers((number, first), "the number of a face's vertices")
        if not 0 <= size <= len(words):
            raise LineError(number, f"the face declares {size} vertices and lists {len(words)}")
        members = integers((number, " ".join(words[:size])), "a face's vertices") if size else []
        if not all(0 <= member < num_nodes for member in members):
            raise LineError(number, f"a member is not a vertex from 0 to {num_nodes - 1}")
        faces[face] = members
        if words[size:]:
            attributes[face] = {"color": " ".join(words[size:])}
    if extra := next(lines, None):
        raise LineError(extra[0], "the file goes on after all that its header declares")
    builder = HypergraphBuilder(faces, edge_attributes=attributes, span=range(num_nodes))
    yield build_in_order(builder, options)


def _off_counts(lines: Iterator[Line]) -> tuple[int, int]:
    expected = "the numbers of vertices and faces"
    number, text = next_line(lines, "the keyword OFF")
    keyword = _KEYWORD.match(text)
    has_dimension = bool(keyword and keyword[1])
    words = text[keyword.end() if keyword else 0 :].partition("#")[0].split()
    while len(words) <= has_dimension:
        number, text = next_line(lines, expected)
        words += text.partition("#")[0].split()
    counts = integers((number, " ".join(words[has_dimension:])), expected)
    if len(counts) not in (2, 3):
        raise LineError(number, f"expected {expected}, found {short_repr(text)}")
    with at_line(number):
        check_counts(nodes=counts[0], edges=counts[1])
    return counts[0], counts[1]


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    first = file.head_content[0]
    return Evidence.clear_if(
        _KEYWORD.match(first) and re.fullmatch(r"\w{0,6}OFF[\d\s]*(#.*)?", first)
    )


READER = Reader("off", "an OFF mesh", read_off, (".off",), recognises=_recognises)
