"""The golden tests of format 1, which never change, look for the rule of seeds here."""

from isalhg_ml.dataset.pipeline.augment import attempt_seeds

__all__ = ["attempt_seeds"]
