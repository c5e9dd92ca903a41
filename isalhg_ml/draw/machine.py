"""The machine at work on a string: its ring and pointers, its tape, and the hypergraph so far."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch

from isalhg_ml.checks import whole_number
from isalhg_ml.draw.layout import directions, layout
from isalhg_ml.draw.pictures import INK, fit_on_line, paint, palette_of, write_centred
from isalhg_ml.language.codec import decode
from isalhg_ml.language.instructions import ROLES, machine_state, parse

MAX_FRAMES = 36
_FRAMES_IN_A_ROW = 6
# The columns of the tape, and the characters in a cell. A wide one holds `r=head,tail`.
_NARROW_CELLS, _WIDE_CELLS = (6, 7), (4, 11)
_TAPE_ROWS = 5
_POINTER_COLOURS = ("#c0392b", "#1f6fb2", "#1e8449", "#7d3c98", "#b9650b")
_ACCENT = "#ffd970"
# In inches.
_SIDE, _TAPE_ROW, _TITLE = 2.1, 0.21, 0.3


def draw_steps(text: str, *, frames: int = 6) -> Figure:
    """Draw the machine as it runs a string: its ring and pointers, its tape, and the result so far.

    On the tape, the instructions run since the previous frame are marked, and older ones fade.

    Args:
        text: The string.
        frames: How many evenly spaced moments to show, from the start to the end: 2 to 36.

    Returns:
        A matplotlib figure.

    Raises:
        InputError: A word is no instruction, or `frames` is out of range.
        LimitError: The hypergraph has over 2,000 nodes or 5,000 edges.

    Example:
        >>> draw_steps("V1,2 P2 C2", frames=2).savefig("steps.png")
    """
    frames = whole_number("frames", frames, 2, MAX_FRAMES)
    whole = decode(text)
    points, palette = layout(whole), palette_of([whole])
    instructions = parse(text)
    tokens = [instruction.word for instruction in instructions]
    # Labels and roles belong to the instruction before them, so no frame falls in between.
    stops = [
        i
        for i, (operation, _) in enumerate(instructions)
        if operation.operands not in ("label", "labels")
    ]
    stops.append(len(tokens))
    steps = sorted({round(i * (len(stops) - 1) / (frames - 1)) for i in range(frames)})
    states = [machine_state(" ".join(tokens[: stops[step]])) for step in steps]
    pointer_count = max(len(pointers) for _, pointers in states)

    rows = math.ceil(len(steps) / _FRAMES_IN_A_ROW)
    columns = math.ceil(len(steps) / rows)
    longest_roles = max((len(word) for kind, word in instructions if kind == ROLES), default=0)
    cells = _WIDE_CELLS if longest_roles > _NARROW_CELLS[1] else _NARROW_CELLS
    tape_rows = min(_TAPE_ROWS, max(1, math.ceil(len(tokens) / cells[0])))
    heights = [_TITLE, _SIDE, tape_rows * _TAPE_ROW, _SIDE] * rows
    figure = Figure(figsize=(columns * _SIDE, sum(heights)))
    axes = figure.subplots(
        len(heights),
        columns,
        squeeze=False,
        height_ratios=heights,
        gridspec_kw={"left": 0, "right": 1, "bottom": 0, "top": 1, "wspace": 0, "hspace": 0},
    )
    for ax in axes.flat:
        ax.set_axis_off()
    previous = 0
    for frame, (step, (ring, pointers)) in enumerate(zip(steps, states, strict=True)):
        row, column = divmod(frame, columns)
        title, top, middle, bottom = axes[4 * row : 4 * row + 4, column]
        done = stops[step]
        write_centred(title, (0.5, 0.4), f"step {step} of {steps[-1]}" if step else "start", 10)
        # A pointer that the string has not used yet still rests on the start node.
        _paint_ring(top, ring, [*pointers, *[ring[0]] * (pointer_count - len(pointers))])
        _paint_tape(middle, tokens, previous, done, tape_rows, cells)
        paint(bottom, decode(" ".join(tokens[:done])), points, palette, numbered=True)
        previous = done
    return figure


def _paint_ring(ax: Axes, ring: Sequence[int], pointers: Sequence[int]) -> None:
    """Clockwise from the start node at the top, which is the direction of `P`."""
    ax.set(xlim=(-1.8, 1.8), ylim=(-1.7, 1.9), aspect="equal")
    unit = 72 * _SIDE / 3.6
    angles = np.arange(len(ring)) * math.tau / len(ring)
    spots = dict(zip(ring, directions(angles), strict=True))
    radius = min(0.18, 2.7 / len(ring))
    ax.add_patch(Circle((0, 0), 1, fill=False, ec="#aab4bd", lw=1.2))
    for node, spot in spots.items():
        fill = _ACCENT if node in pointers else "white"
        ax.add_patch(Circle(spot, radius, fc=fill, ec=INK, lw=5 * radius, zorder=3))
        write_centred(ax, spot, str(node), radius * unit * 1.1)
    for node in dict.fromkeys(pointers):
        spot, numbers = spots[node], [i for i, at in enumerate(pointers, 1) if at == node]
        arrow = FancyArrowPatch(
            tuple(spot * (1.26 + radius)), tuple(spot * (1 + radius)), shrinkA=0, shrinkB=1
        )
        arrow.set(arrowstyle="-|>", mutation_scale=7, color=INK, linewidth=0.9)
        ax.add_patch(arrow)
        # Names line up across the arrow; a crowd of pointers is cut short.
        names = [f"p{i}" for i in numbers]
        if len(names) > 3:
            names[2:] = [f"+{len(names) - 2}"]
        across = np.array([spot[1], -spot[0]])
        for place, (name, number) in enumerate(zip(names, numbers, strict=False)):
            where = spot * (1.44 + radius) + across * 0.4 * (place - (len(names) - 1) / 2)
            colour = _POINTER_COLOURS[(number - 1) % len(_POINTER_COLOURS)]
            write_centred(ax, where, name, 8, color=colour, weight="bold")


def _paint_tape(
    ax: Axes, tokens: Sequence[str], previous: int, done: int, rows: int, cells: tuple[int, int]
) -> None:
    """The tokens in rows; of a long string, the rows around the last one that was run."""
    columns, characters = cells
    ax.set(xlim=(-0.3, columns + 0.3), ylim=(rows, 0))
    last_top = max(0, math.ceil(len(tokens) / columns) - rows)
    first = columns * min(last_top, max(0, done // columns - rows // 2))
    for place, token in enumerate(tokens[first : first + rows * columns]):
        row, column = divmod(place, columns)
        if first + place < previous:
            fill, ink = "#f5f6f7", "#aab4bd"
        else:
            fill, ink = _ACCENT if first + place < done else "#dbe7f3", INK
        corner = (column + 0.1, row + 0.13)
        ax.add_patch(FancyBboxPatch(corner, 0.8, 0.74, "round,pad=0.05", fc=fill, ec="none"))
        text = fit_on_line(token, characters)
        size = min(7.5, 29 / 7 * characters / len(text))
        write_centred(ax, (column + 0.5, row + 0.5), text, size, color=ink)
