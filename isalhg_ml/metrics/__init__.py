"""How well generated hypergraphs match a dataset."""

from isalhg_ml.metrics.scores import evaluate
from isalhg_ml.metrics.stored import evaluate_dataset
from isalhg_ml.metrics.validity import is_valid

__all__ = ["evaluate", "evaluate_dataset", "is_valid"]
