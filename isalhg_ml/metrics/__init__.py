"""How well generated hypergraphs match a dataset."""

from isalhg_ml.metrics.scores import evaluate
from isalhg_ml.metrics.validity import is_valid

__all__ = ["evaluate", "is_valid"]
