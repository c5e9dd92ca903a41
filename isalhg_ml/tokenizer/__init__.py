"""Strings to token ids and back."""

from isalhg_ml.tokenizer.tokenizer import Tokenizer

__all__ = ["Tokenizer"]
