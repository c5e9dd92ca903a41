"""A model's folder: the files of `transformers`, and a checkpoint. None of them is a pickle."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError, safe_open
from safetensors.torch import load_file, save_file
from transformers.utils import logging

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.modeling.model import StateLlama, StateLlamaConfig
from isalhg_ml.tokenizer import Tokenizer
from isalhg_ml.versions import FIRST_FORMAT, is_known_format

CHECKPOINT = "checkpoint.safetensors"
HISTORY = "history.json"
_STAGING = ".isalhg-saving-"


@dataclass(frozen=True)
class Checkpoint:
    """All that a run needs to go on. It is one file, so its parts are always of the same step."""

    weights: dict[str, torch.Tensor]
    optimizer: dict[str, torch.Tensor]
    run: dict[str, Any]


def choose_device(name: str | None) -> torch.device:
    if name is None:
        return torch.device("cuda" if torch.cuda.is_available() else "cpu")
    try:
        torch.zeros(1, device=name).cpu()
    except (AssertionError, ImportError, RuntimeError) as error:
        raise InputError(f"cannot use the device {name!r}: {_one_line(error)}") from None
    return torch.device(name)


def save(folder: Path, model: StateLlama, tokenizer: Tokenizer, checkpoint: Checkpoint) -> None:
    """Replaces each file whole, the checkpoint first, so that a kill at any time loses no run."""
    tensors = {f"weights.{name}": tensor for name, tensor in checkpoint.weights.items()}
    tensors |= {f"optimizer.{name}": tensor for name, tensor in checkpoint.optimizer.items()}
    run = json.dumps({"format_version": FIRST_FORMAT, **checkpoint.run})
    for leftover in folder.glob(f"{_STAGING}*"):
        shutil.rmtree(leftover, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=_STAGING, dir=folder) as staging, _quiet():
        try:
            save_file(tensors, Path(staging, CHECKPOINT), {"run": run})
            model.save_pretrained(staging)
        except SafetensorError as error:
            raise OSError(f"cannot write to {folder}: {error}") from None
        tokenizer.save_pretrained(staging)
        Path(staging, HISTORY).write_text(json.dumps(checkpoint.run["history"], indent=1) + "\n")
        # safetensors makes its files private; give them the mode that the umask asks for.
        mode = Path(staging, HISTORY).stat().st_mode
        for name in sorted(os.listdir(staging), key=lambda name: name != CHECKPOINT):
            Path(staging, name).chmod(mode)
            os.replace(Path(staging, name), folder / name)


def load_checkpoint(folder: Path) -> Checkpoint:
    path = folder / CHECKPOINT
    parts: dict[str, dict[str, torch.Tensor]] = {"weights": {}, "optimizer": {}}
    try:
        with safe_open(path, "pt") as file:
            run = json.loads(file.metadata()["run"])
            if not is_known_format(run.pop("format_version"), path, "checkpoint"):
                raise ValueError("it has no format version")
            for key in file.keys():  # noqa: SIM118
                part, name = key.split(".", 1)
                parts[part][name] = file.get_tensor(key).clone()
    except InputError:
        raise
    except (SafetensorError, AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is not a readable checkpoint: {_one_line(error)}") from None
    return Checkpoint(parts["weights"], parts["optimizer"], run)


def load_model(folder: str | os.PathLike[str], device: torch.device) -> tuple[Any, Tokenizer]:
    """Not through `from_pretrained`, where a config can name other files and code to load."""
    for name in ("config.json", "generation_config.json", "model.safetensors"):
        if not Path(folder, name).is_file():
            raise InputError(f"{folder} has no {name}; give a folder that `isalhg-ml train` wrote")
    tokenizer = Tokenizer.from_pretrained(folder)
    with _loading(folder, "config.json") as path:
        settings = json.loads(path.read_bytes())
        if settings.get("pieces") != list(tokenizer.pieces):
            raise InputError("it is not that of a reference model for this tokenizer")
        config = StateLlamaConfig.from_dict(settings)
        config._attn_implementation = "sdpa"
        with torch.random.fork_rng([]):
            model: Any = StateLlama(config)
    with _loading(folder, "model.safetensors") as path:
        model.load_state_dict(load_file(path))
    with _loading(folder, "generation_config.json") as path:
        length = json.loads(path.read_bytes()).get("max_length") or config.max_position_embeddings
        model.generation_config.max_length = whole_number("max_length", length, 2)
    if not all(weight.isfinite().all() for weight in model.parameters()):
        raise InputError(f"{folder}: model.safetensors has weights that are not finite")
    return model.to(device).eval(), tokenizer


@contextmanager
def _loading(folder: str | os.PathLike[str], name: str) -> Iterator[Path]:
    try:
        yield Path(folder, name)
    # Damaged files raise errors of many kinds from inside transformers.
    except Exception as error:
        raise InputError(f"{folder}: cannot load {name}: {_one_line(error)}") from None


@contextmanager
def _quiet() -> Iterator[None]:
    """Without the progress bars that transformers draws even for a file of one megabyte."""
    was_enabled = logging.is_progress_bar_enabled()
    logging.disable_progress_bar()  # type: ignore[no-untyped-call]
    try:
        yield
    finally:
        if was_enabled:
            logging.enable_progress_bar()  # type: ignore[no-untyped-call]


def _one_line(error: Exception) -> str:
    return textwrap.shorten(str(error), 200) or type(error).__name__
