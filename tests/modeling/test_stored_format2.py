"""Models of format 2 must go on loading, predicting alike and resuming."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import isalhg_ml as ih

torch = pytest.importorskip("torch")
pytest.importorskip("transformers")

from isalhg_ml.modeling import StateLlama, Steps, sample, train  # noqa: E402
from isalhg_ml.modeling.pointer.storage import load_model  # noqa: E402

# Trained on DATASET for 30 steps when format 2 was frozen. Never train them again.
STORED = Path(__file__).parent / "format2"
DATASET = Path(__file__).parents[1] / "dataset" / "format2"
EXPECTED = json.loads((STORED / "expected.json").read_text())


def llama_losses(texts):
    folder = STORED / "llama"
    model, tokenizer = StateLlama.from_pretrained(folder), ih.Tokenizer.from_pretrained(folder)
    rows = (torch.tensor([tokenizer.encode(text)]) for text in texts)
    return [model(input_ids=ids, labels=ids).loss.item() for ids in rows]


def pointer_losses(texts):
    model, _ = load_model(STORED / "pointer", torch.device("cpu"))
    rows = (model.steps.read([text]) for text in texts)
    loss = torch.nn.functional.cross_entropy
    return [loss(model(views), torch.from_numpy(views.targets)).item() for views in rows]


def checksums_of_views(scheme):
    """For each column of each array, a weighted mean that also notices a change of order."""
    specs = "er:n=90,c=1.5,count=1", "sbm:n=32,count=1", "hypertree:n=40,r=4,count=1"
    hs = [h for spec in specs for h in ih.generate(spec)]
    hs += (ih.Hypergraph.ordered(h.edges) for h in hs[1:])
    hs.append(ih.Hypergraph([[v, v + step, v + 7] for v in range(40) for step in (1, 6)]))
    steps = Steps(ih.Tokenizer(4, roles=range(4), scheme=scheme))
    views = steps.read(ih.encode_batch(hs, scheme=scheme, seed=3))
    return {
        name: np.average(array, axis=0, weights=1 + np.arange(len(array)) % 7).ravel().tolist()
        for name, array in views._asdict().items()
        if array.size
    }


@pytest.mark.parametrize(("name", "losses"), [("llama", llama_losses), ("pointer", pointer_losses)])
def test_it_predicts_as_when_it_was_saved(name, losses):
    assert losses(EXPECTED["texts"]) == pytest.approx(EXPECTED[name], rel=1e-4)


@pytest.mark.parametrize("scheme", ["greedy", "sweep", "grow"])
def test_a_pointer_model_sees_what_it_was_trained_on(scheme):
    found = checksums_of_views(scheme)
    for name, expected in EXPECTED["views"][scheme].items():
        assert found[name] == pytest.approx(expected, rel=1e-5, abs=1e-7), name


@pytest.mark.parametrize("name", ["llama", "pointer"])
def test_it_samples_on_request_and_resumes(name, tmp_path):
    samples = sample(STORED / name, 3, like_training=True, given={"num_nodes": 6, "mass": 2.0})
    hs = [ih.decode(text) for text, _ in samples]
    assert all(h.num_nodes == 6 and h.roles for h in hs)
    folder = shutil.copytree(STORED / name, tmp_path / "model")
    assert train(DATASET, folder, resume=True, steps=31)[-1]["step"] == 31
