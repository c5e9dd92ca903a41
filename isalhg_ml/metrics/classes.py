"""Isomorphism classes, for uniqueness and novelty."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Sequence

from isalhg_ml.graph.components import distinct_edges
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.language.codec import Encodings, Scheme

MAX_ENCODED_NODES = 5000
MAX_ENCODED_EDGES = 50_000

Size = tuple[int, int]
# The canonical string. One too large to encode has its nodes and distinct edges in its place,
# which tell it from every hypergraph of another size.
ClassName = str | Size


def class_names(hs: Sequence[Hypergraph], scheme: Scheme = "greedy") -> list[ClassName]:
    """Duplicate edges count once, without the warning of `encode_batch`."""
    small = [place for place, h in enumerate(hs) if not _is_too_large(h)]
    encodings = Encodings([hs[place] for place in small], scheme)
    texts = dict(zip(small, encodings.texts, strict=True))
    for failed in encodings.failures:
        del texts[small[failed]]
    return [texts[place] if place in texts else _size(h) for place, h in enumerate(hs)]


def without_ambiguous(names: Sequence[ClassName]) -> list[ClassName | None]:
    """None for those that only a size names, if another has that size."""
    counts = Counter(names)
    return [name if isinstance(name, str) or counts[name] == 1 else None for name in names]


def novelty(names: Sequence[ClassName], known: Container[ClassName]) -> list[bool | None]:
    """None where only the size is known to be the same."""
    return [name not in known or (False if isinstance(name, str) else None) for name in names]


def _size(h: Hypergraph) -> Size:
    return h.num_nodes, len(distinct_edges(h))


def _is_too_large(h: Hypergraph) -> bool:
    has_many_edges = h.num_edges > MAX_ENCODED_EDGES and _size(h)[1] > MAX_ENCODED_EDGES
    return has_many_edges or h.num_nodes > MAX_ENCODED_NODES
