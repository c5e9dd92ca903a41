"""OFF and OBJ meshes. Vertices are nodes and faces are edges; the geometry is not read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from isalhg_ml.draft import Draft, Parsed, shown
from isalhg_ml.formats.limits import check_counts
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.text import Line, LineError, TextFile, at_line, integers, next_line

# ModelNet's files have the counts straight after the keyword, as in "OFF490 518 0".
OFF_KEYWORD = re.compile(r"(?:ST)?C?N?4?(n?)OFF(?=$|[\s\d#])")

_OBJ_ATTRIBUTES = {"g": "group", "o": "object", "usemtl": "material"}
_OBJ_NOT_FACES = {"l": "polylines", "p": "point sets", "curv": "curves", "surf": "surfaces"}


def read_off(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    lines = file.content()
    num_nodes, num_faces = _off_counts(lines)
    for _ in range(num_nodes):
        number, text = next_line(lines, f"the last of the {num_nodes:,} vertices that it declares")
        if not re.match(r"[-+.,\d]|nan|inf", text, re.IGNORECASE):
            raise LineError(number, f"expected a vertex's coordinates, found {shown(text)}")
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
    draft = Draft(faces, edge_attributes=attributes, span=range(num_nodes))
    yield draft.finish(options.node_label, options.edge_label)


def read_obj(file: TextFile, options: ReadOptions) -> Iterator[Parsed]:
    num_nodes = 0
    faces: dict[int, list[int]] = {}
    current: dict[str, str] = {}
    attributes = {}
    ignored: Counter[str] = Counter()
    for number, text in _continued(file.content()):
        keyword, *words = text.partition("#")[0].split() or [""]
        keyword = keyword.lower()
        if keyword == "v":
            num_nodes += 1
        elif keyword == "f":
            # A corner is vertex/texture/normal, and a negative vertex counts back from here.
            corners = " ".join(word.partition("/")[0] or word for word in words)
            members = integers((number, corners), "a face's vertices")
            faces[number] = [m if m >= 0 else num_nodes + 1 + m for m in members]
            attributes[number] = current
        elif keyword in _OBJ_ATTRIBUTES:
            current = current | {_OBJ_ATTRIBUTES[keyword]: " ".join(words)}
        elif keyword in _OBJ_NOT_FACES:
            ignored[_OBJ_NOT_FACES[keyword]] += 1
        elif not re.fullmatch(r"[a-z][a-z_2]*", keyword):
            raise LineError(number, f"expected an OBJ statement, found {shown(text)}")
    check_counts(nodes=num_nodes)
    for number, members in faces.items():
        if not 1 <= min(members) <= max(members) <= num_nodes:
            raise LineError(number, f"a member is not a vertex from 1 to {num_nodes}")
    draft = Draft(faces, edge_attributes=attributes, ignored=ignored, span=range(1, num_nodes + 1))
    yield draft.finish(options.node_label, options.edge_label)


def _off_counts(lines: Iterator[Line]) -> tuple[int, int]:
    expected = "the numbers of vertices and faces"
    number, text = next_line(lines, "the keyword OFF")
    keyword = OFF_KEYWORD.match(text)
    has_dimension = bool(keyword and keyword[1])
    words = text[keyword.end() if keyword else 0 :].partition("#")[0].split()
    while len(words) <= has_dimension:
        number, text = next_line(lines, expected)
        words += text.partition("#")[0].split()
    counts = integers((number, " ".join(words[has_dimension:])), expected)
    if len(counts) not in (2, 3):
        raise LineError(number, f"expected {expected}, found {shown(text)}")
    with at_line(number):
        check_counts(nodes=counts[0], edges=counts[1])
    return counts[0], counts[1]


def _continued(lines: Iterator[Line]) -> Iterator[Line]:
    """Join the lines that end in a backslash to the next."""
    for number, text in lines:
        parts = [text]
        while parts[-1].endswith("\\"):
            parts[-1] = parts[-1][:-1]
            parts.append(next(lines, (0, ""))[1])
        yield number, " ".join(parts)
