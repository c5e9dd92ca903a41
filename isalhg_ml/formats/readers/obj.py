"""OBJ meshes. Vertices are nodes and faces are edges; the geometry is not read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from isalhg_ml.errors import short_repr
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.readers.base import SAMPLE_LINES, Evidence, Reader, build_in_order
from isalhg_ml.formats.text.lines import Line, LineError, TextFile, integers
from isalhg_ml.graph.builder import HypergraphBuilder, Parsed
from isalhg_ml.graph.limits import check_counts

_ATTRIBUTES = {"g": "group", "o": "object", "usemtl": "material"}
_NOT_FACES = {"l": "polylines", "p": "point sets", "curv": "curves", "surf": "surfaces"}
_VERTEX = re.compile(r"v(\s+[-+]?[.\d][-+.\deE]*){3,7}")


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
        elif keyword in _ATTRIBUTES:
            current = current | {_ATTRIBUTES[keyword]: " ".join(words)}
        elif keyword in _NOT_FACES:
            ignored[_NOT_FACES[keyword]] += 1
        elif not re.fullmatch(r"[a-z][a-z_2]*", keyword):
            raise LineError(number, f"expected an OBJ statement, found {short_repr(text)}")
    check_counts(nodes=num_nodes)
    for number, members in faces.items():
        if not 1 <= min(members) <= max(members) <= num_nodes:
            raise LineError(number, f"a member is not a vertex from 1 to {num_nodes}")
    builder = HypergraphBuilder(
        faces, edge_attributes=attributes, ignored=ignored, span=range(1, num_nodes + 1)
    )
    yield build_in_order(builder, options)


def _continued(lines: Iterator[Line]) -> Iterator[Line]:
    """Join the lines that end in a backslash to the next."""
    for number, text in lines:
        parts = [text]
        while parts[-1].endswith("\\"):
            parts[-1] = parts[-1][:-1]
            parts.append(next(lines, (0, ""))[1])
        yield number, " ".join(parts)


def _recognises(file: TextFile, options: ReadOptions) -> Evidence:
    vertices = sum(bool(_VERTEX.fullmatch(line)) for line in file.head_content[:SAMPLE_LINES])
    return Evidence.clear_if(vertices >= 3)


READER = Reader("obj", "an OBJ mesh", read_obj, (".obj",), recognises=_recognises)
