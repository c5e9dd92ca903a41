"""Which format a text file is in, by its name and its first lines."""

from __future__ import annotations

import json
import re

from isalhg_ml import _core
from isalhg_ml.errors import InputError
from isalhg_ml.formats.benson import benson_parts, is_lone_simplices_file
from isalhg_ml.formats.edge_list import DECLARATION
from isalhg_ml.formats.incidence import find_header
from isalhg_ml.formats.meshes import OFF_KEYWORD
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.table import Table
from isalhg_ml.formats.text import TextFile

FORMAT_OF_SUFFIX = {
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".hgr": "hmetis",
    ".hmetis": "hmetis",
    ".hic": "hic",
    ".off": "off",
    ".obj": "obj",
    ".isalhg": "strings",
}

_SAMPLE_LINES = 200
_SAMPLE_WIDTH = 4096
_NOT_READ = {
    r"%%MatrixMarket": "a Matrix Market file; load it with scipy.io.mmread and use as_hypergraph",
    r"<(\?xml|!doctype|html|graphml|gexf)": "XML or a web page, not a format that is read",
    r"version https://git-lfs": "a Git LFS pointer; fetch the data with git lfs pull",
    r"ply$": "a PLY mesh; export it as OFF or OBJ",
    r"\*(vertices|network) ": "a Pajek network; load it with NetworkX and use as_hypergraph",
}
# Words that only our strings have, and words that could also be the names of nodes.
_OURS = re.compile(r"V\d+,\d+|V_\{\d+,.*|[VCNP]\[\d.*|[ne]=\S*|\.")
_MAYBE_OURS = re.compile(r"[CNP]_?\{?\d+\}?|W")
_OBJ_VERTEX = re.compile(r"v(\s+[-+]?[.\d][-+.\deE]*){3,7}")
_FLAT_LIST = re.compile(r"\[[^\[\]{}]*\],?|\{[^\[\]{}:]+\},?")


def detect_format(file: TextFile, options: ReadOptions) -> str:
    """Edge lists take the rest; their reader refuses those that have a second reading."""
    if FORMAT_OF_SUFFIX.get(file.suffix) == "jsonl" and file.head_content[:1] in (["["], ["{"]):
        return "json"
    if file.suffix in FORMAT_OF_SUFFIX:
        return FORMAT_OF_SUFFIX[file.suffix]
    if file.path and (benson_parts(file.path) or is_lone_simplices_file(file)):
        return "benson"
    if file.head[0].strip() == DECLARATION:
        return "edges"
    for start, what in _NOT_READ.items():
        if re.match(start, file.head[0].strip(), re.IGNORECASE):
            raise InputError(f"the file is {what}")
    lines = file.head_content[:_SAMPLE_LINES]
    if not lines:
        if not any(map(str.strip, file.head)):
            raise InputError(
                "the file has only blank lines; if each is the string of one node, "
                "pass --format strings"
            )
        return "edges"
    if file.suffix in (".json", ".hif") or _is_json(lines):
        return "jsonl" if len(lines) > 1 and _is_whole_json(lines[0]) else "json"
    if OFF_KEYWORD.match(lines[0]) and re.fullmatch(r"\w{0,6}OFF[\d\s]*(#.*)?", lines[0]):
        return "off"
    if sum(bool(_OBJ_VERTEX.fullmatch(line)) for line in lines) >= 3:
        return "obj"
    if options.names_columns or find_header(Table(file, options), options):
        return "incidence"
    if _is_strings(lines):
        return "strings"
    # Under a title, a HIC file would pass for edges; its reader says what is wrong with the title.
    untitled = next((i for i, line in enumerate(lines[:5]) if line.isdecimal()), None)
    if untitled is not None and not any(line[0].isdecimal() for line in lines[:untitled]):
        return "hic" if _is_hic(lines[untitled:]) else "edges"
    return "edges"


def _is_json(lines: list[str]) -> bool:
    """Not a printed list or set on each line, which is one edge a line."""
    starts_like_json = re.match(r"""\{\s*($|["'}])|\[\s*($|[\[\]{("\d])""", lines[0])
    return bool(starts_like_json) and not (_FLAT_LIST.fullmatch(lines[0]) and lines[0] != "[]")


def _is_whole_json(line: str) -> bool:
    try:
        json.loads(line)
    except (ValueError, RecursionError):
        return False
    return True


def _is_strings(lines: list[str]) -> bool:
    rows = [line[:_SAMPLE_WIDTH].strip('"').split()[:100] for line in lines]
    words = [word for row in rows for word in row]
    certain = sum(bool(_OURS.fullmatch(word)) for word in words)
    possible = sum(bool(_MAYBE_OURS.fullmatch(word)) for word in words)
    if certain:
        return (certain + possible) * 2 >= len(words)
    if set(words) == {"C1"}:
        return True
    if words and possible == len(words):
        raise InputError(
            "the words could be instructions (--format strings) or the names of nodes "
            "(--format edges); pass one of the two"
        )
    return False


def _is_hic(lines: list[str]) -> bool:
    if len(lines) < 3 or not re.match(r"\d{1,30}\s+\d{1,30}(\s|$)", lines[1]):
        return False
    num_nodes, num_edges = map(int, lines[1].split()[:2])
    labels = lines[2].split()
    # An edge does not repeat a member, and a line of labels nearly always repeats one.
    if len(set(labels)) < len(labels):
        return True
    members = [word for line in lines[3 : 3 + num_edges] for word in line.split()]
    in_range = all(len(m) < 30 and m.isdecimal() and int(m) < num_nodes for m in members)
    complete = len(lines) >= min(3 + num_edges, _SAMPLE_LINES)
    if len(labels) == num_nodes and in_range and complete:
        return True
    if len(labels) == num_nodes > 3 or (num_nodes > _core.MAX_NODES and len(lines[0]) < 7):
        raise InputError(
            f"the file starts like a HIC collection whose first hypergraph, of {num_nodes:,} "
            "nodes, is damaged; pass --format hic to see how, or --format edges for one edge a line"
        )
    return False
