"""Where the nodes of a picture go."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import xgi
from numpy.typing import NDArray
from scipy.spatial import ConvexHull, KDTree

from isalhg_ml.errors import InputError, LimitError
from isalhg_ml.graph.components import component_of_nodes
from isalhg_ml.graph.hypergraph import Hypergraph

Points = NDArray[np.float64]

MAX_NODES = 2000
MAX_EDGES = 5000
NODE_RADIUS = 0.24
HULL_RADIUS = 0.47
# Junctions, arrows and the names of roles need room between the nodes.
_SPACING_WITH_ROLES = 1.9
# Kamada-Kawai gives the clearer picture, but takes seconds past this many nodes and edges.
_KAMADA_KAWAI_SIZE = 400
_CIRCLE_NODES = 9
# Hulls keep their width as a layout widens, so they let go of nodes that they only graze.
_WIDENINGS = (1.0, 1.2, 1.45, 1.75, 2.1)


def can_be_drawn(h: Hypergraph) -> bool:
    return h.num_nodes <= MAX_NODES and h.num_edges <= MAX_EDGES


def layout(h: Hypergraph) -> Points:
    """A point for each node, a unit or two from its neighbours; components sit side by side."""
    if not h.num_nodes:
        raise InputError("a hypergraph without nodes cannot be drawn")
    if not can_be_drawn(h):
        raise LimitError(
            f"{h.num_nodes:,} nodes and {h.num_edges:,} edges are too many to draw (at most "
            f"{MAX_NODES:,} and {MAX_EDGES:,}); draw samples of it, with --sampler"
        )
    component = component_of_nodes(h)
    parts: dict[int, Any] = {name: xgi.Hypergraph() for name in dict.fromkeys(component)}
    for node, name in enumerate(component):
        parts[name].add_node(node)
    for members in dict.fromkeys(h.edges):
        parts[component[members[0]]].add_edge(members)
    ordered = sorted(parts.values(), key=lambda part: -part.num_nodes)
    points = np.zeros((h.num_nodes, 2))
    alone = [_connected(part, may_widen=not h.roles) for part in ordered]
    for part, placed in zip(ordered, _in_rows(alone), strict=True):
        points[list(part.nodes)] = placed
    return np.asarray(points * _SPACING_WITH_ROLES if h.roles else points)


def _connected(part: Any, *, may_widen: bool) -> Points:
    n = part.num_nodes
    if n == 1:
        return np.zeros((1, 2))
    if n + part.num_edges <= _KAMADA_KAWAI_SIZE:
        positions = xgi.barycenter_kamada_kawai_layout(part)
    else:
        positions = xgi.barycenter_spring_layout(part, seed=0)
    points = np.array([positions[node] for node in part.nodes])
    points -= points.mean(axis=0)
    points *= 0.75 * math.sqrt(n) / np.linalg.norm(points, axis=1).max()
    compact = _spread(points)
    if n <= _CIRCLE_NODES:
        return _on_circle(compact) if _hulls_mislead(part, compact) else compact
    if not may_widen or n + part.num_edges > _KAMADA_KAWAI_SIZE:
        return compact
    wider = (_spread(points * factor) for factor in _WIDENINGS)
    return next((own for own in wider if not _hulls_mislead(part, own, NODE_RADIUS)), compact)


def _hulls_mislead(part: Any, points: Points, margin: float = 0) -> bool:
    """Whether the hull of some edge comes within `margin` of a node that is not in it."""
    row = {node: place for place, node in enumerate(part.nodes)}
    rim = HULL_RADIUS * directions(np.arange(12) * math.tau / 12)
    for members in part.edges.filterby("size", 3, "geq").members():
        own = [row[node] for node in members]
        sides = ConvexHull((points[own, None] + rim).reshape(-1, 2)).equations
        if (points @ sides[:, :2].T + sides[:, 2] < margin).all(axis=1).sum() > len(own):
            return True
    return False


def _on_circle(points: Points) -> Points:
    """The same order around the centre. No node is then between others."""
    step = math.tau / len(points)
    place = np.argsort(np.argsort(np.arctan2(*(points - points.mean(axis=0)).T)))
    # Wide enough that a hull through a node's two neighbours passes it by.
    return directions((place - place[0]) * step) * max(1.5, 0.7 / (1 - math.cos(step)))


def directions(angles: NDArray[Any]) -> Points:
    """Unit vectors, clockwise from the top."""
    return np.column_stack([np.sin(angles), np.cos(angles)])


def _spread(points: Points) -> Points:
    """Push nodes one unit apart; layouts often stack those that have the same edges."""
    points = points + 0.01 * directions(np.arange(len(points)) * 2.4)
    for _ in range(60):
        first, second = KDTree(points).query_pairs(0.99, output_type="ndarray").T
        gap = points[first] - points[second]
        length = np.linalg.norm(gap, axis=1, keepdims=True) + 1e-9
        push = 0.3 * gap / length * (1 - length)
        np.add.at(points, first, push)
        np.add.at(points, second, -push)
    return np.asarray(points)


def _in_rows(parts: list[Points]) -> list[Points]:
    boxes = [np.ptp(part, axis=0) + 1.5 for part in parts]
    width = max(1.3 * math.sqrt(sum(box.prod() for box in boxes)), max(box[0] for box in boxes))
    placed, x, y, row_height = [], 0.0, 0.0, 0.0
    for part, (box_width, box_height) in zip(parts, boxes, strict=True):
        if x + box_width > width:
            x, y, row_height = 0.0, y - row_height, 0.0
        placed.append(part - [part[:, 0].min() - x, part[:, 1].max() - y])
        x, row_height = x + box_width, max(row_height, box_height)
    return placed
