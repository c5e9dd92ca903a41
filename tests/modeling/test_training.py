"""`train` and `sample`, from Python and from the command line."""

import json
import shutil

import pytest

import isalhg_ml as ih
from isalhg_ml.cli import main

torch = pytest.importorskip("torch")
pytest.importorskip("transformers")

from safetensors.torch import load_file  # noqa: E402

from isalhg_ml.modeling import sample, train  # noqa: E402
from isalhg_ml.modeling.loop import Loop  # noqa: E402
from isalhg_ml.modeling.optimizer import _orthogonalised  # noqa: E402

TINY = {"width": 16, "layers": 1, "batch_tokens": 1024}


def test_the_loss_falls_and_no_file_is_a_pickle(trained):
    folder, history = trained
    assert history[-1]["step"] == 60
    assert history[-1]["validation_loss"] < 0.8 * history[0]["validation_loss"]
    assert history[-1]["train_loss"] < 0.8 * history[0]["train_loss"]
    assert {path.suffix for path in folder.iterdir()} == {".json", ".safetensors"}
    assert json.loads((folder / "history.json").read_text()) == history


def test_an_interrupted_run_resumes_to_the_same_weights(dataset, tmp_path, monkeypatch):
    train(dataset, tmp_path / "whole", steps=20, **TINY)
    step = Loop.step

    def interrupted(loop):
        if loop.steps == 11:
            raise KeyboardInterrupt
        return step(loop)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Loop, "step", interrupted)
        train(dataset, tmp_path / "parts", steps=20, **TINY)
    assert train(dataset, tmp_path / "parts", resume=True)[-1]["step"] == 20
    whole, parts = (load_file(tmp_path / name / "model.safetensors") for name in ("whole", "parts"))
    torch.testing.assert_close(parts, whole, atol=0, rtol=0)


def test_a_time_budget_ends_the_run(dataset, tmp_path):
    history = train(dataset, tmp_path, minutes=0.002, state=False, random_strings=False, **TINY)
    assert history[-1]["seconds"] >= 0.12
    assert all(entry["seconds"] < 0.12 for entry in history[:-1])
    assert len(sample(tmp_path, 2)) == 2


def test_a_run_is_never_replaced_or_changed_by_accident(dataset, trained, tmp_path):
    folder = shutil.copytree(trained[0], tmp_path / "model")
    other = tmp_path / "other"
    ih.build_dataset("er:n=6,c=1,count=20", other, workers=1)
    for source, out, options, message in [
        (dataset, folder, {}, "already holds a run"),
        (dataset, dataset, {"overwrite": True}, "choose a new folder"),
        (dataset, folder, {"resume": True, "width": 64}, "width=32, not 64"),
        (other, folder, {"resume": True}, "other data"),
        (dataset, tmp_path / "new", {"widht": 3}, "unknown option"),
        (dataset, tmp_path / "new", {"width": 20}, "multiple of 16"),
        (dataset, tmp_path / "new", {"minutes": float("nan")}, "above 0"),
        (dataset, tmp_path / "new", {"device": "abacus"}, "cannot use the device"),
    ]:
        with pytest.raises(ih.InputError, match=message):
            train(source, out, **options)
    assert train(dataset, folder, resume=True) == trained[1]
    assert train(dataset, folder, resume=True, steps=62)[-1]["step"] == 62
    assert len(train(dataset, folder, overwrite=True, steps=1, **TINY)) == 1


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("checkpoint.safetensors", r"checkpoint\.safetensors is not a readable checkpoint: \w"),
        ("model.safetensors", r"cannot load model\.safetensors: \w"),
        ("config.json", r"cannot load config\.json: \w"),
        ("generation_config.json", r"cannot load generation_config\.json: \w"),
    ],
)
def test_a_damaged_file_is_named_with_the_cause(dataset, trained, tmp_path, name, message):
    folder = shutil.copytree(trained[0], tmp_path / "copy")
    (folder / name).write_bytes((folder / name).read_bytes()[:-40])
    with pytest.raises(ih.InputError, match=message):
        train(dataset, folder, resume=True) if "checkpoint" in name else sample(folder, 1)


def test_labelled_disconnected_data_without_a_validation_split_trains(tmp_path):
    hs = [
        ih.Hypergraph([[0, 1], [0, 1]], num_nodes=n, node_labels="CNOH"[:n], edge_labels="ab")
        for n in (2, 3, 4)
    ]
    ih.build_dataset(hs, tmp_path / "data", splits=(1.0, 0.0, 0.0), merges=4, workers=1)
    history = train(tmp_path / "data", tmp_path / "model", steps=1, **TINY)
    assert history[0]["validation_loss"] is None
    samples = sample(tmp_path / "model", 5, num_nodes=40)
    assert [ih.decode(text).num_nodes for text, _ in samples] == [40] * 5


def test_long_strings_are_cut_with_a_warning(dataset, tmp_path):
    with pytest.warns(ih.IsalHGWarning, match="only the first 4"):
        train(dataset, tmp_path, steps=1, max_length=4, **TINY)


def test_samples_keep_the_constraints_and_follow_the_seed(trained):
    rules = {"arities": [2, 3], "num_nodes": (9, 11), "connected": True, "prompt": [[0, 1, 2]]}
    samples = sample(trained[0], 120, seed=1, **rules)
    assert samples == sample(trained[0], 120, seed=1, **rules) != sample(trained[0], 120, **rules)
    for text, _ in samples:
        h = ih.decode(text)
        assert 9 <= h.num_nodes <= 11 and {len(edge) for edge in h.edges} <= {2, 3}
        assert text.startswith("V1,2") and "." not in text


@pytest.mark.parametrize("constrained", [False, True])
def test_samples_that_the_length_limit_ends_are_counted(trained, constrained):
    for max_length, cut in [(2, 9), (500, 0)]:
        samples = sample(trained[0], 9, max_length=max_length, constrained=constrained)
        assert sum(truncated for _, truncated in samples) == cut


def test_the_commands_chain(dataset, tmp_path, capsys):
    model, samples = str(tmp_path / "model"), tmp_path / "samples.txt"
    assert main(["train", str(dataset), "--out", model, "--steps", "2", "--width", "16"]) == 0
    assert "validation loss" in capsys.readouterr().err
    flags = ["--count", "5", "--nodes", "6", "--arities", "2-3", "--connected"]
    assert main(["sample", model, "--out", str(samples), *flags]) == 0
    assert [h.num_nodes for h in ih.read(samples)] == [6] * 5
    assert main(["evaluate", str(samples), str(dataset)]) == 0
    capsys.readouterr()
    assert main(["sample", model, "--count", "4", "--max-length", "2", "--drop-truncated"]) == 0
    assert capsys.readouterr() == ("", "4 samples, 4 cut off by the length limit and left out\n")
    assert main(["sample", model, "--free", "--connected"]) == 1
    assert main(["sample", str(dataset)]) == 1


@pytest.mark.parametrize("shape", [(3, 8, 20), (3, 20, 8)])
def test_muon_updates_are_near_the_polar_factor(shape):
    matrices = torch.randn(shape, generator=torch.Generator().manual_seed(0))
    left, _, right = torch.linalg.svd(matrices, full_matrices=False)
    assert torch.linalg.matrix_norm(_orthogonalised(matrices) - left @ right, 2).max() < 0.35
