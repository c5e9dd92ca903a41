"""The golden tests of format 1, which never change, look for the rule of splits here."""

from isalhg_ml.dataset.format.splits import ranges_of_shares

__all__ = ["ranges_of_shares"]
