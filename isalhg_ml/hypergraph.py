"""Pickles of version 1.0 look for `Hypergraph` here."""

from isalhg_ml.graph.hypergraph import Hypergraph

__all__ = ["Hypergraph"]
