"""The files of a pointer model: its settings as JSON, and its weights as safetensors."""

from __future__ import annotations

import json
import os
from pathlib import Path

import torch
from safetensors.torch import save_file

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.modeling.pointer.model import PointerModel
from isalhg_ml.modeling.pointer.steps import Steps
from isalhg_ml.modeling.storage import (
    CONFIG,
    GENERATION_CONFIG,
    GROWS_SCAFFOLDS,
    WEIGHTS,
    load_weights,
    loading,
    require_files,
)
from isalhg_ml.tokenizer import Tokenizer
from isalhg_ml.versions import SECOND_FORMAT, is_known_format

MODEL_TYPE = "isalhg_pointer"


def write_model(folder: Path, model: PointerModel, max_length: int, grows_scaffolds: bool) -> None:
    settings = {
        "model_type": MODEL_TYPE,
        "format_version": SECOND_FORMAT,
        "width": model.width,
        "layers": len(model.layers),
        GROWS_SCAFFOLDS: grows_scaffolds,
        **_vocabulary(model.steps),
    }
    (folder / CONFIG).write_text(json.dumps(settings, indent=1) + "\n")
    (folder / GENERATION_CONFIG).write_text(json.dumps({"max_length": max_length}) + "\n")
    save_file(model.state_dict(), folder / WEIGHTS)


def load_model(folder: str | os.PathLike[str], device: torch.device) -> tuple[PointerModel, int]:
    """The model, and the steps that a sample may take by default."""
    require_files(folder, CONFIG, GENERATION_CONFIG, WEIGHTS)
    steps = Steps(Tokenizer.from_pretrained(folder))
    with loading(folder, CONFIG) as path:
        settings = json.loads(path.read_bytes())
        if not is_known_format(settings.get("format_version"), "it", "model"):
            raise InputError("it has no format version")
        if any(settings[name] != value for name, value in _vocabulary(steps).items()):
            raise InputError("it is not that of a model for this tokenizer")
        with torch.random.fork_rng([]):
            model = PointerModel(steps, settings["width"], settings["layers"])
    load_weights(folder, model)
    with loading(folder, GENERATION_CONFIG) as path:
        max_length = whole_number("max_length", json.loads(path.read_bytes())["max_length"], 1)
    return model.to(device).eval(), max_length


def _vocabulary(steps: Steps) -> dict[str, object]:
    """All that the weights take from the tokenizer."""
    conditions = steps.tokenizer._controls.conditions.values()
    return {
        "scheme": steps.tokenizer.scheme,
        "actions": list(steps.actions),
        "conditions": [list(condition.tokens) for condition in conditions],
    }
