"""Hypergraphs, alone or in a grid, drawn through XGI."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xgi
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.patheffects import withStroke

from isalhg_ml.draw.layout import HULL_RADIUS, NODE_RADIUS, Points, layout
from isalhg_ml.draw.spokes import JUNCTION_RADIUS, arrowhead, beside, curve, place_junctions
from isalhg_ml.errors import InputError, LimitError
from isalhg_ml.graph.components import EdgeKey, distinct_edges
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.labels import Label
from isalhg_ml.graph.roles import HEAD, TAIL, Roles
from isalhg_ml.interop.conversion import HypergraphLike, as_hypergraph

Palette = dict[Label, Any]

INK = "#22303c"
MAX_PANELS = 100
_COLOURS = [colormaps["tab10"](i) for i in (0, 1, 2, 3, 4, 9, 6, 8, 5)]
_PASTELS = [colormaps["Set3"](i) for i in range(12)]
_PAIR_COLOUR = "#5b6b79"
_MARGIN = 0.7
# In points. Smaller text is left out, since nobody could read it.
_SMALLEST_TEXT = 4.0


def draw(h: HypergraphLike, ax: Axes | None = None) -> Axes:
    """Draw a hypergraph. Nodes show their labels, or else their ids.

    An edge with roles is a dot with a spoke to each member. Arrows lead from its tail and to its
    head, and other roles are written on the spokes.

    Args:
        h: The hypergraph, in any form that `encode` takes.
        ax: The matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: `h` is no hypergraph, or has no nodes.
        LimitError: It has over 2,000 nodes or 5,000 edges.

    Example:
        >>> draw([["a", "b", "c"], ["c", "d"]]).figure.savefig("one.png")
    """
    hypergraph = as_hypergraph(h)
    points = layout(hypergraph)
    if ax is None:
        side = min(14.0, 3 + 0.35 * math.sqrt(hypergraph.num_nodes))
        ax = Figure(figsize=(side, side)).add_axes((0, 0, 1, 1))
    paint(ax, hypergraph, points, palette_of([hypergraph]))
    return ax


def draw_grid(
    hs: Iterable[HypergraphLike], *, columns: int | None = None, titles: Sequence[str] | None = None
) -> Figure:
    """Draw several hypergraphs, each in a panel under its title and its size.

    Args:
        hs: Up to 100 hypergraphs, each in any form that `encode` takes.
        columns: Panels in a row; by default the grid is about square.
        titles: One for each hypergraph.

    Returns:
        A matplotlib figure.

    Raises:
        InputError: There are no hypergraphs, or the titles or columns do not fit them.
        LimitError: There are too many, or one is too large for `draw`.

    Example:
        >>> len(draw_grid([[[0, 1]], [[0, 1, 2]]], titles=["pair", "triple"]).axes)
        2
    """
    hypergraphs = [as_hypergraph(h) for h in itertools.islice(hs, MAX_PANELS + 1)]
    count = len(hypergraphs)
    if count > MAX_PANELS:
        raise LimitError(f"a grid holds at most {MAX_PANELS} hypergraphs")
    if not count:
        raise InputError("there are no hypergraphs to draw")
    if titles is not None and len(titles) != count:
        raise InputError(f"there are {len(titles)} titles for {count} hypergraphs")
    if columns is not None and columns < 1:
        raise InputError(f"columns must be 1 or more, not {columns}")
    columns = min(count, columns or (count if count <= 4 else math.ceil(math.sqrt(count))))
    rows = math.ceil(count / columns)
    largest = max(h.num_nodes for h in hypergraphs)
    side = max(3.0, min(14.0, 4 + 0.35 * math.sqrt(largest)) / columns)
    figure = Figure(figsize=(side * columns, (side + 0.4) * rows))
    palette = palette_of(hypergraphs)
    for place, h in enumerate(hypergraphs):
        row, column = divmod(place, columns)
        height = side / (side + 0.4) / rows
        ax = figure.add_axes((column / columns, 1 - (row + 1) / rows, 1 / columns, height))
        paint(ax, h, layout(h), palette)
        caption = describe_size(h)
        if titles is not None:
            caption = f"{fit_on_line(titles[place], 44)}\n{caption}"
        ax.set_title(caption, fontsize=8, color=INK, pad=0, parse_math=False, usetex=False)
    return figure


def describe_size(h: Hypergraph) -> str:
    return f"{_counted(h.num_nodes, 'node')}, {_counted(len(distinct_edges(h)), 'edge')}"


def check_picture_name(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf", ".jpg", ".jpeg"):
        raise InputError(f"{path}: a picture's name ends in .png, .svg, .pdf or .jpg")


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write a figure in the format that the file's name asks for."""
    check_picture_name(path)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=130, facecolor="white")


def palette_of(hs: Iterable[Hypergraph]) -> Palette:
    """A colour for each node label, shared by the panels of a figure."""
    labels = {label for h in hs for label in h.node_labels or ()} - {None}
    return dict(zip(sorted(labels, key=repr), itertools.cycle(_PASTELS))) | {None: "white"}


def paint(
    ax: Axes, h: Hypergraph, points: Points, palette: Palette, *, numbered: bool = False
) -> None:
    """`h` with its nodes at the first of `points`. The frame is wide enough for all of them.

    `numbered` nodes show their ids even if they have labels.
    """
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    reach = max(2.0, float(np.ptp(points, axis=0).max()) / 2 + _MARGIN)
    # How many typographic points one unit of the layout covers.
    unit = 72 * min(ax.bbox.size) / ax.figure.dpi / (2 * reach)
    plain: list[EdgeKey] = []
    with_roles: list[EdgeKey] = []
    for edge in distinct_edges(h):
        (with_roles if any(edge[2] or ()) else plain).append(edge)
    _paint_edges(ax, plain, points, unit)
    if with_roles:
        _paint_edges_with_roles(ax, with_roles, points, unit)
    fills = [palette[label] for label in h.node_labels or [None] * h.num_nodes]
    names = h.node_ids if numbered else h.node_labels or h.node_ids
    _paint_nodes(ax, points[: h.num_nodes], fills, names, unit)
    ax.set(xlim=(centre[0] - reach, centre[0] + reach), ylim=(centre[1] - reach, centre[1] + reach))
    ax.set_aspect("equal")
    ax.set_axis_off()


def write_centred(ax: Axes, point: Iterable[float], text: str, size: float, **style: Any) -> None:
    """Centred text, which is never read as a formula."""
    if size >= _SMALLEST_TEXT:
        x, y = point
        label = ax.text(x, y, text, fontsize=size, parse_math=False, usetex=False, zorder=6)
        label.set(**{"color": INK, "ha": "center", "va": "center_baseline", **style})


def fit_on_line(value: object, most: int) -> str:
    """On one line, and with its middle left out if it has over `most` characters."""
    text = "".join(c if c.isprintable() else " " for c in str(value))
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def _line_width(unit: float, num_edges: int) -> float:
    return max(0.2, min(1.5, unit / 25, 7 / math.sqrt(1 + num_edges)))


def _paint_edges(ax: Axes, keys: Sequence[EdgeKey], points: Points, unit: float) -> None:
    edges = list(dict.fromkeys(members for members, _, _ in keys))
    line = _line_width(unit, len(edges))
    # Edges that share nodes have hulls of different widths, so that their outlines stay apart.
    for layer, radius in enumerate((HULL_RADIUS, 0.85 * HULL_RADIUS, 0.7 * HULL_RADIUS)):
        chosen = [i for i in range(layer, len(edges), 3) if len(edges[i]) > 1]
        if not chosen:
            continue
        part = xgi.Hypergraph()
        for i in chosen:
            part.add_edge(edges[i])
        colours = [_COLOURS[i % len(_COLOURS)] for i in chosen if len(edges[i]) > 2] or _COLOURS[:1]
        fill = min(0.2, max(0.015, 2 / (1 + len(edges))))
        _, (pairs, hulls) = xgi.draw_hyperedges(
            part,
            {node: points[node] for node in part.nodes},
            ax,
            dyad_color=_PAIR_COLOUR,
            dyad_lw=line,
            edge_fc=np.array([to_rgba(colour, fill) for colour in colours]),
            edge_ec=np.array([to_rgba(colour, 0.85) for colour in colours]),
            alpha=None,
            hull=True,
            radius=radius,
        )
        hulls.set(zorder=1, linewidth=0.8 * line)
        pairs.set(zorder=2)
    for members in edges:
        if len(members) == 1:
            ax.add_patch(Circle(points[members[0]], 0.34, fill=False, ec=INK, lw=line, zorder=2))
    names: dict[tuple[int, ...], dict[str, None]] = {}
    for members, label, _ in keys:
        if label is not None:
            names.setdefault(members, {})[fit_on_line(label, 16)] = None
    for members, labels in names.items():
        middle = np.add(points[list(members)].mean(axis=0), (0, 0.5 * (len(members) == 1)))
        _write_edge_label(ax, middle, ", ".join(labels), unit)


def _write_edge_label(ax: Axes, point: Points, text: str, unit: float) -> None:
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.8}
    write_centred(ax, point, text, min(8, 0.24 * unit), bbox=box, style="italic")


def _paint_edges_with_roles(
    ax: Axes, edges: Sequence[EdgeKey], points: Points, unit: float
) -> None:
    junctions = place_junctions([members for members, _, _ in edges], points, _MARGIN - 0.25)
    lines: list[tuple[Points, bool, Any]] = []
    dots: list[tuple[Points, Any]] = []
    names: list[tuple[Points, str]] = []
    for (members, label, roles), junction in zip(edges, junctions, strict=True):
        ends = list(zip(points[list(members)], roles or (), strict=True))
        if roles in (((TAIL,), (HEAD,)), ((HEAD,), (TAIL,))):
            (tail, _), (head, _) = ends if roles[0] == (TAIL,) else reversed(ends)
            lines.append((curve(tail, junction, head, (NODE_RADIUS,) * 2), True, _PAIR_COLOUR))
        else:
            colour = _COLOURS[len(dots) % len(_COLOURS)]
            dots.append((junction, colour))
            for node, own in ends:
                spokes = _spokes(node, junction, own)
                lines += [(line, is_arrow, colour) for line, is_arrow in spokes]
                if others := [str(role) for role in own if role not in (TAIL, HEAD)]:
                    line = spokes[0][0]
                    names.append((line[len(line) // 2], fit_on_line(",".join(others), 16)))
        if label is not None:
            _write_edge_label(ax, np.add(junction, (0, 0.24)), fit_on_line(label, 16), unit)
    _paint_lines(ax, lines, _line_width(1.5 * unit, len(edges)))
    if dots:
        centres, colours = zip(*dots, strict=True)
        side = 2 * JUNCTION_RADIUS
        discs = EllipseCollection(side, side, 0, units="xy", offsets=centres, zorder=3)
        discs.set(offset_transform=ax.transData, facecolor=colours)
        ax.add_collection(discs)
    # In a crowd the names shrink, until they are left out.
    size = min(9, 0.36 * unit, 150 / math.sqrt(1 + len(names)))
    halo = [withStroke(linewidth=0.4 * size, foreground="white")]
    for point, name in names:
        write_centred(ax, point, name, size, path_effects=halo, weight="bold", zorder=3.5)


def _spokes(node: Points, junction: Points, roles: Roles) -> list[tuple[Points, bool]]:
    """The lines of one member, and whether each is an arrow. Two arrows bend apart."""
    inward = node, junction, (NODE_RADIUS, JUNCTION_RADIUS)
    outward = junction, node, (JUNCTION_RADIUS, NODE_RADIUS)
    arrows = [way for role, way in ((TAIL, inward), (HEAD, outward)) if role in roles]
    bend = 0.13 if len(arrows) == 2 else 0
    return [
        (curve(start, beside(start, end, bend), end, gaps), bool(arrows))
        for start, end, gaps in arrows or [inward]
    ]


def _paint_lines(ax: Axes, lines: Sequence[tuple[Points, bool, Any]], width: float) -> None:
    """Each is its points, whether it is an arrow, and its colour. A patch for each is slow."""
    # A line that went all the way would blunt its arrowhead.
    paths = [path[:-1] if is_arrow else path for path, is_arrow, _ in lines]
    colours = [colour for _, _, colour in lines]
    ax.add_collection(LineCollection(paths, colors=colours, linewidths=width, zorder=2))
    heads = [arrowhead(path) for path, is_arrow, _ in lines if is_arrow]
    fills = [colour for _, is_arrow, colour in lines if is_arrow]
    ax.add_collection(PolyCollection(heads, facecolors=fills, linewidths=0, zorder=3))


def _paint_nodes(
    ax: Axes, points: Points, fills: Sequence[Any], names: Sequence[object], unit: float
) -> None:
    nodes = xgi.Hypergraph()
    nodes.add_nodes_from(range(len(points)))
    _, discs = xgi.draw_nodes(
        nodes,
        dict(enumerate(points)),
        ax,
        node_ec=INK,
        node_lw=min(1.0, unit / 25),
        node_size=2 * NODE_RADIUS * unit,
        zorder=4,
    )
    discs.set_facecolor(fills)
    for point, name in zip(points, names, strict=True):
        if name is not None:
            text = fit_on_line(name, 16)
            # Up to three characters fit inside a node; longer names go under it.
            size = min(10, 0.28 * unit) * (0.75 if len(text) == 3 else 1)
            write_centred(ax, point - [0, 0.42 * (len(text) > 3)], text, size)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
