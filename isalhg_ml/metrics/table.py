"""Scores as text for people."""

from __future__ import annotations

from isalhg_ml.metrics.scores import Scores

_ROWS = {
    "count": ("hypergraphs", ","),
    "valid": ("valid", ".1%"),
    "connected": ("connected", ".1%"),
    "unique": ("unique", ".1%"),
    "novel": ("novel", ".1%"),
    "valid_unique_novel": ("valid, unique and novel", ".1%"),
    "node_count_wasserstein": ("node count (Wasserstein)", ".3f"),
    "degree_wasserstein": ("degree (Wasserstein)", ".3f"),
    "edge_size_wasserstein": ("edge size (Wasserstein)", ".3f"),
    "spectral_mmd": ("spectrum (MMD)", ".5f"),
}


def score_table(scores: Scores) -> str:
    lines = [f"{'':24}{'samples':>10}{'floor (train)':>16}"]
    for key, (name, style) in _ROWS.items():
        values = scores["samples"][key], scores["floor"][key]
        if values != (None, None):
            ours, floor = ("-" if value is None else format(value, style) for value in values)
            lines.append(f"{name:24}{ours:>10}{floor:>16}")
    return "\n".join(lines)
