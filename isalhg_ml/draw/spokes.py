"""The geometry of edges with roles: a junction for each, and a spoke to each of its members."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from isalhg_ml.draw.layout import NODE_RADIUS, Points, directions

JUNCTION_RADIUS = 0.07
_HEAD_LENGTH, _HEAD_WIDTH = 0.28, 0.22
# The room that a junction wants to the centre of a node and to another junction, and that a spoke
# wants to the centre of a node that it passes.
_NODE_ROOM, _JUNCTION_ROOM, _SPOKE_ROOM = 0.9, 0.6, NODE_RADIUS + 0.12
# These two bound the work for each edge of a crowded picture.
_NEAREST, _MAX_PASSINGS = 30, 500
# The places to try around an edge's centre, nearest first, spread as a sunflower's seeds are.
_OFFSETS = 0.17 * np.sqrt(np.arange(64))[:, None] * directions(np.arange(64) * 2.4)
_ALONG = np.linspace(0, 1, 17)[:, None]


def place_junctions(edges: Sequence[Sequence[int]], points: Points, margin: float) -> Points:
    """A free spot near the centre of each edge, at most `margin` outside the box of `points`.

    Later edges do not move earlier ones, so a growing hypergraph keeps its look.
    """
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    junctions = np.zeros((len(edges), 2))
    for place, members in enumerate(edges):
        ends = points[list(members)]
        centre = ends.mean(axis=0)
        spots = np.clip(centre + _OFFSETS, low, high)
        nodes = _nearest(points, centre, _NEAREST)
        others = _nearest(junctions[:place], centre, _NEAREST)
        cost = 0.1 * np.linalg.norm(spots - centre, axis=1)
        cost += 2 * _crowding(np.linalg.norm(spots[:, None] - nodes, axis=2), _NODE_ROOM)
        cost += 2 * _crowding(np.linalg.norm(spots[:, None] - others, axis=2), _JUNCTION_ROOM)
        strangers = np.delete(points, members, axis=0)
        passed = _nearest(strangers, centre, _MAX_PASSINGS // len(members))
        cost += _crowding(_gaps_to_spokes(spots, ends, passed), _SPOKE_ROOM)
        junctions[place] = spots[cost.argmin()]
    return junctions


def curve(start: Points, middle: Points, end: Points, gaps: tuple[float, float]) -> Points:
    """The parabola through three points, without what is within `gaps` of its start and end."""
    control = 2 * middle - (start + end) / 2
    reaches = [max(math.dist(point, control), 1e-9) for point in (start, end)]
    # At either end, the curve covers twice the way to the control point in one unit of time.
    first, last = (min(0.45, gap / (2 * reach)) for gap, reach in zip(gaps, reaches, strict=True))
    time = first + _ALONG * (1 - first - last)
    return np.asarray((1 - time) ** 2 * start + 2 * time * (1 - time) * control + time**2 * end)


def beside(start: Points, end: Points, distance: float) -> Points:
    """The point at `distance` to the left of the middle of the way."""
    x, y = _direction(start, end)
    return np.asarray((start + end) / 2 + distance * np.array([-y, x]))


def arrowhead(line: Points) -> Points:
    """A triangle whose first corner is the end of `line`."""
    tip = line[-1]
    x, y = forward = _direction(line[-3], tip)
    base, side = tip - _HEAD_LENGTH * forward, _HEAD_WIDTH / 2 * np.array([-y, x])
    return np.array([tip, base + side, base - side])


def _direction(start: Points, end: Points) -> Points:
    return np.asarray((end - start) / max(math.dist(start, end), 1e-9))


def _nearest(points: Points, centre: Points, count: int) -> Points:
    if len(points) <= count:
        return points
    return points[np.argpartition(((points - centre) ** 2).sum(axis=1), count)[:count]]


def _crowding(distances: Points, room: float) -> Points:
    """For each row, how far its distances fall short of `room`."""
    return np.asarray(np.maximum(0, 1 - distances / room).sum(axis=1))


def _gaps_to_spokes(spots: Points, ends: Points, nodes: Points) -> Points:
    """For each spot, a row of the distances from each node to each line from there to an end."""
    spokes = ends - spots[:, None]
    to_nodes = nodes - spots[:, None]
    squares = (spokes**2).sum(axis=2)[:, :, None] + 1e-9
    products = spokes @ to_nodes.transpose(0, 2, 1)
    along = np.clip(products / squares, 0, 1)
    gaps = (to_nodes**2).sum(axis=2)[:, None] - 2 * along * products + along**2 * squares
    return np.asarray(np.sqrt(np.maximum(gaps, 0)).reshape(len(spots), -1))
