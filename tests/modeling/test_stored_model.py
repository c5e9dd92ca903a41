"""A model of format 1 must go on loading, predicting alike and resuming."""

import json
import shutil
from pathlib import Path

import pytest

import isalhg_ml as ih

torch = pytest.importorskip("torch")
pytest.importorskip("transformers")

from safetensors import safe_open  # noqa: E402
from safetensors.torch import load_file, save_file  # noqa: E402

from isalhg_ml.modeling import StateLlama, sample, train  # noqa: E402

# Trained on DATASET for 30 steps by the first release, which gave LOSSES. Never train it again.
STORED = Path(__file__).parent / "format1"
DATASET = Path(__file__).parents[1] / "dataset" / "format1"
LOSSES = json.loads(STORED.with_name("format1_losses.json").read_text())


def test_it_predicts_as_when_it_was_saved():
    model, tokenizer = StateLlama.from_pretrained(STORED), ih.Tokenizer.from_pretrained(STORED)
    for text, loss in LOSSES.items():
        ids = torch.tensor([tokenizer.encode(text)])
        assert model(input_ids=ids, labels=ids).loss.item() == pytest.approx(loss, rel=1e-4)


def test_it_samples_and_resumes(tmp_path):
    assert [ih.decode(text).num_nodes for text, _ in sample(STORED, 3, num_nodes=6)] == [6] * 3
    folder = shutil.copytree(STORED, tmp_path / "model")
    assert train(DATASET, folder, resume=True, steps=31)[-1]["step"] == 31


def test_a_newer_checkpoint_is_refused(tmp_path):
    stored = STORED / "checkpoint.safetensors"
    with safe_open(stored, "pt") as file:
        run = json.loads(file.metadata()["run"]) | {"format_version": 3}
    save_file(load_file(stored), tmp_path / stored.name, {"run": json.dumps(run)})
    with pytest.raises(ih.InputError, match=r"format version 3.*upgrade"):
        train(DATASET, tmp_path, resume=True)
