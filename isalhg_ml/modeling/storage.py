"""A model's folder: the model, its tokenizer and rules, and a checkpoint. None is a pickle."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError, safe_open
from safetensors.torch import load_file, save_file

from isalhg_ml.checks import missing_folder_hint
from isalhg_ml.errors import InputError
from isalhg_ml.versions import is_known_format

CHECKPOINT = "checkpoint.safetensors"
CONFIG = "config.json"
GENERATION_CONFIG = "generation_config.json"
WEIGHTS = "model.safetensors"
HISTORY = "history.json"
# A key of CONFIG, in both kinds of model.
GROWS_SCAFFOLDS = "grows_scaffolds"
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


def save(
    folder: Path, checkpoint: Checkpoint, version: int, write_others: Callable[[Path], None]
) -> None:
    """Replaces each file whole, the checkpoint first, so that a kill at any time loses no run."""
    tensors = {f"weights.{name}": tensor for name, tensor in checkpoint.weights.items()}
    tensors |= {f"optimizer.{name}": tensor for name, tensor in checkpoint.optimizer.items()}
    run = json.dumps({"format_version": version, **checkpoint.run})
    for leftover in folder.glob(f"{_STAGING}*"):
        shutil.rmtree(leftover, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=_STAGING, dir=folder) as staging:
        try:
            save_file(tensors, Path(staging, CHECKPOINT), {"run": run})
            write_others(Path(staging))
        except SafetensorError as error:
            raise OSError(f"cannot write to {folder}: {error}") from None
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


def require_files(folder: str | os.PathLike[str], *names: str) -> None:
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"give the folder of a model, not a {type(folder).__name__}")
    for name in names:
        if not Path(folder, name).is_file():
            raise InputError(
                f"{folder} has no {name}; give a folder that `isalhg-ml train` wrote"
                + missing_folder_hint(folder)
            )


def read_config(folder: str | os.PathLike[str]) -> dict[str, Any]:
    require_files(folder, CONFIG)
    with loading(folder, CONFIG) as path:
        return dict(json.loads(path.read_bytes()).items())


def load_weights(folder: str | os.PathLike[str], model: torch.nn.Module) -> None:
    with loading(folder, WEIGHTS) as path:
        model.load_state_dict(load_file(path))
    if not all(weight.isfinite().all() for weight in model.parameters()):
        raise InputError(f"{folder}: {WEIGHTS} has weights that are not finite")


@contextmanager
def loading(folder: str | os.PathLike[str], name: str) -> Iterator[Path]:
    try:
        yield Path(folder, name)
    # Damaged files raise errors of many kinds from inside torch and transformers.
    except Exception as error:
        raise InputError(f"{folder}: cannot load {name}: {_one_line(error)}") from None


def _one_line(error: Exception) -> str:
    return textwrap.shorten(str(error), 200) or type(error).__name__
