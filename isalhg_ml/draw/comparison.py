"""Samples beside the data that they should resemble."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from isalhg_ml.draw.layout import can_be_drawn, layout
from isalhg_ml.draw.pictures import INK, describe_size, fit_on_line, paint, palette_of
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.labels import Label
from isalhg_ml.interop.conversion import HypergraphLike
from isalhg_ml.metrics.distances import Values, evenly_spaced
from isalhg_ml.metrics.measures import MEASURES, Profile, ScoreName
from isalhg_ml.metrics.roles import Pattern, have_roles, role_degrees, role_patterns, role_shares
from isalhg_ml.metrics.scores import checked_hypergraphs
from isalhg_ml.metrics.spectrum import BINS

_DRAWN = 4
_MEASURED = 500
_MAX_BARS = 40
_PATTERNS = 9
# In inches.
_WIDTH, _HEIGHT, _ROLES_HEIGHT = 14, 7.6, 2.6
_COLOURS = {"samples": "#d95f02", "reference": "#1f77b4"}
_HEADINGS = {"reference": "real", "samples": "generated"}
_TITLES: dict[ScoreName, str] = {
    "node_count": "node count",
    "degree": "degree",
    "edge_size": "edge size",
    "clustering": "clustering",
    "pairs": "pairs in exactly two edges",
    "spectrum": "Laplacian eigenvalue",
}
_SHARE_BINS = np.linspace(0, 1, 21)


def draw_comparison(
    samples: Iterable[HypergraphLike], reference: Iterable[HypergraphLike]
) -> Figure:
    """Draw four real hypergraphs above four samples, with their distributions overlaid below.

    The drawn ones are evenly spaced among those that are small enough for `draw`. The distributions
    take up to 500 of each set. With roles, a further row shows the commonest role patterns, and
    the nodes' degrees in the two commonest roles.

    Args:
        samples: The generated hypergraphs, each in any form that `encode` takes.
        reference: The real ones, such as a test split.

    Returns:
        A matplotlib figure.

    Raises:
        InputError: A set is empty, or an item is no hypergraph.

    Example:
        >>> draw_comparison([[[0, 1], [1, 2]]], [[[0, 1, 2]]]).savefig("comparison.png")
    """
    sets = {
        "samples": checked_hypergraphs(samples, "samples"),
        "reference": checked_hypergraphs(reference, "reference"),
    }
    measured = {name: evenly_spaced(hs, _MEASURED) for name, hs in sets.items()}
    with_roles = any(map(have_roles, sets.values()))
    figure = Figure(figsize=(_WIDTH, _HEIGHT + _ROLES_HEIGHT * with_roles))
    top: Figure | SubFigure = figure
    if with_roles:
        top, bottom = figure.subfigures(
            2, squeeze=False, height_ratios=(_HEIGHT, _ROLES_HEIGHT)
        ).flat
        _draw_roles(bottom, measured)
    _draw_examples(top, sets)
    _draw_measures(top, measured)
    return figure


def _draw_measures(figure: Figure | SubFigure, sets: dict[str, list[Hypergraph]]) -> None:
    profiles = {name: Profile(hs, _TITLES) for name, hs in sets.items()}
    grid = figure.add_gridspec(1, 6, left=0.05, right=0.99, top=0.19, bottom=0.04, wspace=0.25)
    for cell, (score, title) in enumerate(_TITLES.items()):
        ax = figure.add_subplot(grid[cell])
        [key] = MEASURES[score].keys
        _draw_distributions(ax, score, {name: own.values[key] for name, own in profiles.items()})
        left_out = sum(len(own.too_large.get(score, ())) for own in profiles.values())
        note = f"\n(without {left_out:,} too large)" if left_out else ""
        _finish(ax, title + note)
        if cell == 0:
            ax.set_ylabel("share", fontsize=11)


def _finish(ax: Axes, title: str) -> None:
    ax.set_title(title, fontsize=11, color=INK, parse_math=False, usetex=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=9)


def _draw_roles(figure: SubFigure, sets: dict[str, list[Hypergraph]]) -> None:
    grid = figure.add_gridspec(1, 4, left=0.15, right=0.98, top=0.85, bottom=0.12)
    _draw_patterns(figure.add_subplot(grid[0]), sets)
    degrees = {name: list(map(role_degrees, hs)) for name, hs in sets.items()}
    shares = {name: list(map(role_shares, own)) for name, own in degrees.items()}
    uses = Counter(role for own in degrees.values() for counts in own for role, _ in counts)
    commonest = sorted(uses, key=lambda role: (-uses[role], repr(role)))[:2]
    for cell, role in enumerate(commonest, 1):
        ax = figure.add_subplot(grid[cell])
        _draw_distributions(ax, "degree", _values_in_role(sets, degrees, role))
        _finish(ax, f"degree {_as_role(role)}")
    for role in commonest[:1]:
        ax = figure.add_subplot(grid[3])
        _draw_distributions(ax, "role_degrees", _values_in_role(sets, shares, role))
        _finish(ax, f"share of degree {_as_role(role)}")


def _as_role(role: Label) -> str:
    return "without a role" if role is None else f"as {fit_on_line(role, 16)}"


def _values_in_role(
    sets: dict[str, list[Hypergraph]],
    tables: Mapping[str, Iterable[Mapping[tuple[Label, int], float]]],
    role: Label,
) -> dict[str, list[Values]]:
    values: dict[str, list[Values]] = {name: [] for name in sets}
    for name, hs in sets.items():
        for h, table in zip(hs, tables[name], strict=True):
            positive = [value for (own, _), value in table.items() if own == role]
            values[name].append(np.append(positive, np.zeros(h.num_nodes - len(positive))))
    return values


def _draw_patterns(ax: Axes, sets: dict[str, list[Hypergraph]]) -> None:
    """The patterns with the greatest share in either set, and one bar for all the others."""
    shares = {}
    for name, hs in sets.items():
        counts = Counter(pattern for h in hs for pattern in role_patterns(h))
        total = counts.total()
        shares[name] = {pattern: count / total for pattern, count in counts.items()}
    greatest = {
        p: max(own.get(p, 0) for own in shares.values()) for own in shares.values() for p in own
    }
    shown = sorted(greatest, key=lambda pattern: (-greatest[pattern], repr(pattern)))[:_PATTERNS]
    names = [*map(_describe_pattern, shown), *["others"] * (len(greatest) > len(shown))]
    for shift, (name, own) in zip((-0.2, 0.2), shares.items(), strict=True):
        widths = [own.pop(pattern, 0) for pattern in shown]
        widths = [*widths, sum(own.values())][: len(names)]
        ax.barh(
            np.arange(len(names)) + shift, widths, 0.4, color=_COLOURS[name], alpha=0.6, label=name
        )
    ax.set_yticks(range(len(names)), names, parse_math=False, usetex=False)
    ax.invert_yaxis()
    _finish(ax, "role patterns of edges")


def _describe_pattern(pattern: Pattern) -> str:
    counts = Counter(",".join(map(str, roles)) or "no role" for roles in pattern)
    parts = (name if count == 1 else f"{name} ({count})" for name, count in counts.items())
    return fit_on_line("  ".join(parts), 34)


def _draw_examples(figure: Figure | SubFigure, sets: dict[str, list[Hypergraph]]) -> None:
    drawn = {
        name: evenly_spaced(list(filter(can_be_drawn, hs)), _DRAWN) for name, hs in sets.items()
    }
    palette = palette_of(h for hs in drawn.values() for h in hs)
    for bottom, (name, word) in zip((0.63, 0.255), _HEADINGS.items(), strict=True):
        hs = drawn[name]
        # The headings are also the legend of the distributions.
        style = {"color": _COLOURS[name], "rotation": 90, "ha": "center", "va": "center"}
        figure.text(0.018, bottom + 0.17, word, style, size=20, weight="bold")
        shown = f"{len(hs)} of {len(sets[name]):,}" if hs else "too large to draw"
        figure.text(0.04, bottom + 0.17, shown, style, size=11)
        for column, h in enumerate(hs):
            ax = figure.add_axes((0.055 + 0.235 * column, bottom, 0.23, 0.335))
            paint(ax, h, layout(h), palette)
            ax.set_title(describe_size(h), fontsize=10, color=INK, pad=0)


def _draw_distributions(ax: Axes, score: ScoreName, sets: dict[str, list[Values]]) -> None:
    present = {name: members for name, members in sets.items() if any(map(len, members))}
    if not present:
        ax.text(0.5, 0.5, "no values", ha="center", transform=ax.transAxes)
        return
    if score == "spectrum":
        # No eigenvalue is above 1, which is itself in the first bin past the middle.
        shown = BINS // 2 + 1
        bins = np.arange(shown + 1) * 2 / BINS
        shares = {name: np.mean(members, axis=0)[:shown] for name, members in present.items()}
    else:
        pooled = {name: np.concatenate(members) for name, members in present.items()}
        bins = _SHARE_BINS
        if score not in ("clustering", "pairs", "role_degrees"):
            pooled, bins = _in_whole_number_bins(ax, pooled)
        shares = {name: np.histogram(own, bins)[0] / len(own) for name, own in pooled.items()}
    line = 1.6 if len(bins) <= _MAX_BARS else 0.6
    for name, heights in shares.items():
        # Two fills would blend into a third colour just where the sets agree.
        if name == "reference":
            ax.stairs(heights, bins, color=_COLOURS[name], label=name, fill=True, alpha=0.4)
        else:
            ax.stairs(heights, bins, color=_COLOURS[name], label=name, lw=line, zorder=2)


def _in_whole_number_bins(ax: Axes, sets: dict[str, Values]) -> tuple[dict[str, Values], Values]:
    """A far tail goes into the last bar, so that it does not squeeze all else into the first."""
    low, high = min(map(np.min, sets.values())), max(map(np.max, sets.values()))
    usual = max(np.quantile(own, 0.97, method="lower") for own in sets.values())
    if high > (cut := max(2 * usual, low + 10)):
        high, sets = cut, {name: np.minimum(own, cut) for name, own in sets.items()}
        note = f"last bar: also\nall above {cut:,.0f}"
        ax.text(1, 0.5, note, size=8, color=INK, ha="right", transform=ax.transAxes)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    width = 1 + (high - low) // _MAX_BARS
    ax.set_xlim(low - width - 0.5, high + width + 0.5)
    return sets, np.arange(low, high + width + 1, width, dtype=np.float64) - 0.5
