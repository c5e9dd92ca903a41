"""The files of a `StateLlama`, which are those of any model of `transformers`."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

import torch
from transformers.utils import logging

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.modeling.llama_config import StateLlamaConfig
from isalhg_ml.modeling.model import StateLlama
from isalhg_ml.modeling.storage import (
    CONFIG,
    GENERATION_CONFIG,
    WEIGHTS,
    load_weights,
    loading,
    require_files,
)
from isalhg_ml.tokenizer import Tokenizer


def write_model(folder: Path, model: StateLlama, max_length: int) -> None:
    model.generation_config.max_length = max_length
    # transformers draws progress bars even for a file of one megabyte.
    had_bars = logging.is_progress_bar_enabled()
    logging.disable_progress_bar()  # type: ignore[no-untyped-call]
    try:
        model.save_pretrained(folder)
    finally:
        if had_bars:
            logging.enable_progress_bar()  # type: ignore[no-untyped-call]


def load_model(folder: str | os.PathLike[str], device: torch.device) -> tuple[Any, Tokenizer]:
    """Not through `from_pretrained`, where a config can name other files and code to load."""
    require_files(folder, CONFIG, GENERATION_CONFIG, WEIGHTS)
    tokenizer = Tokenizer.from_pretrained(folder)
    with loading(folder, CONFIG) as path:
        settings = json.loads(path.read_bytes())
        config = StateLlamaConfig.from_dict(settings)
        # Control tokens may have been added to both since, and the model's ids rounded up.
        is_alike = list(filter(None, config.pieces)) == list(filter(None, tokenizer.pieces))
        if not is_alike or config.vocab_size < tokenizer.vocab_size:
            raise InputError("it is not that of a reference model for this tokenizer")
        config._attn_implementation = "sdpa"
        with torch.random.fork_rng([]):
            model: Any = StateLlama(config)
    load_weights(folder, model)
    if config.vocab_size > tokenizer.vocab_size:
        with torch.random.fork_rng([]):
            model.resize_token_embeddings(tokenizer.vocab_size)
    with loading(folder, GENERATION_CONFIG) as path:
        length = json.loads(path.read_bytes()).get("max_length") or config.max_position_embeddings
        model.generation_config.max_length = whole_number("max_length", length, 2)
    return model.to(device).eval(), tokenizer
