"""The pointer model: its sums, its memory, training, files and samples."""

import json
import random
import shutil
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import isalhg_ml as ih
from isalhg_ml.cli import main

torch = pytest.importorskip("torch")

from safetensors import safe_open  # noqa: E402
from safetensors.torch import load_file  # noqa: E402

from isalhg_ml.modeling import Drafts, Steps, sample, train  # noqa: E402
from isalhg_ml.modeling.loop import Loop  # noqa: E402
from isalhg_ml.modeling.pointer.model import WINDOW, Memory, PointerModel  # noqa: E402
from isalhg_ml.modeling.pointer.segments import Segments  # noqa: E402

TINY = {"model": "pointer", "width": 16, "layers": 1, "batch_tokens": 256}
VALENCE = {"C": 4, "N": 3, "O": 2}


def molecule(rng):
    """A chain of 5 to 8 atoms, perhaps a ring, and perhaps with a double bond."""
    n = rng.randint(5, 8)
    edges = [[v, v + 1] for v in range(n - 1)] + [[0, n - 1]] * rng.randint(0, 1)
    atoms = ["C", "C", *rng.choices(list(VALENCE), k=n - 2)]
    bonds = [rng.randint(1, 2)] + [1] * (len(edges) - 1)
    return ih.Hypergraph(edges, node_labels=atoms, edge_labels=bonds)


@pytest.fixture(scope="module")
def pointer(dataset, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pointer") / "model"
    return folder, train(dataset, folder, steps=80, **TINY | {"width": 32})


@pytest.fixture(scope="module")
def untrained_on_molecules(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("molecules"), random.Random(0)
    hs = [molecule(rng) for _ in range(40)]
    ih.build_dataset(hs, folder / "data", scheme="grow", splits=(1, 0, 0), workers=1)
    train(folder / "data", folder / "model", steps=1, **TINY)
    return folder / "model"


def test_segments_have_the_values_and_gradients_of_plain_loops():
    offsets = [0, 0, 3, 4, 4, 9, 9]
    rows, vectors = torch.randn(9, 4, requires_grad=True), torch.randn(6, 4, requires_grad=True)
    segments, runs = Segments(torch.tensor(offsets)), rows.tensor_split(offsets[1:-1])
    found = segments.sum(rows), segments.dot(rows, vectors)
    wanted = torch.stack([r.sum(0) for r in runs]), torch.cat(list(map(torch.mv, runs, vectors)))
    torch.testing.assert_close(found, wanted)
    gradients = [
        torch.autograd.grad(sums.sin().sum() + dots.cos().sum(), [rows, vectors])
        for sums, dots in (found, wanted)
    ]
    torch.testing.assert_close(*gradients)


def test_steps_with_a_memory_score_as_whole_rows_do():
    steps = Steps(ih.Tokenizer(4, node_labels=["a", "b"], edge_labels=["a", "b"], scheme="grow"))
    rng = random.Random(6)
    edges = [rng.sample(range(30), rng.randint(2, 4)) for _ in range(40)]
    h = ih.Hypergraph(edges, edge_labels=rng.choices("ab", k=40))
    text, model = ih.encode(h, scheme="grow"), PointerModel(steps, 64, 2)
    views = steps.read(["V1,1", text])
    first = views.lengths[0]
    assert views.lengths[1] > 2 * WINDOW + 1
    with torch.no_grad():
        whole, drafts, memory = model(views)[first:], Drafts(steps, 1), Memory(model, 1)
        for wanted, target in zip(whole, views.targets[first:], strict=True):
            (found,) = model.step(drafts.views(), memory)
            torch.testing.assert_close(found, wanted[: len(found)], atol=1e-4, rtol=1e-4)
            drafts.take([target])
        model.recall(steps.read([text]), memory := Memory(model, 2))
        found = model.step(Drafts(steps, 2, text).views(), memory)[1]
        torch.testing.assert_close(found, whole[-1, : len(found)], atol=1e-4, rtol=1e-4)


def test_it_learns_hypertrees_in_seconds(pointer):
    folder, history = pointer
    assert history[-1]["validation_loss"] < 0.5 * history[0]["validation_loss"]
    assert {path.suffix for path in folder.iterdir()} == {".json", ".safetensors"}
    hs = [ih.decode(text) for text, _ in sample(folder, 100, constrained=False)]
    graphs = [nx.Graph((-1 - e, v) for e, edge in enumerate(h.edges) for v in edge) for h in hs]
    assert sum(len(graph) > 0 and nx.is_tree(graph) for graph in graphs) >= 85
    assert np.median([h.num_nodes for h in hs]) == 12


def test_an_interrupted_run_resumes_to_the_same_weights(dataset, tmp_path, monkeypatch):
    train(dataset, tmp_path / "whole", steps=10, **TINY)
    step = Loop.step
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(Loop, "step", lambda loop: 1 / 0 if loop.steps == 6 else step(loop))
        train(dataset, tmp_path / "parts", steps=10, **TINY)
    with pytest.raises(ih.InputError, match="model=pointer, not llama"):
        train(dataset, tmp_path / "parts", resume=True, model="llama")
    assert train(dataset, tmp_path / "parts", resume=True)[-1]["step"] == 10
    whole, parts = (load_file(tmp_path / name / "model.safetensors") for name in ("whole", "parts"))
    torch.testing.assert_close(parts, whole, atol=0, rtol=0)


def test_a_model_that_learns_by_heart_is_trained_anew_for_fewer_steps(tmp_path):
    splits = {"train": "er:n=9,c=1.5,count=3", "validation": "er:n=9,c=1.6,count=12"}
    ih.build_dataset(splits, tmp_path / "data", scheme="sweep", workers=1)
    run = tmp_path / "data", tmp_path / "model"
    with pytest.warns(ih.IsalHGWarning, match="by heart, so training starts again"):
        history = train(*run, steps=5000, **TINY)
    (last_of_first,) = [entry for entry in history if "restarts_with_steps" in entry]
    assert history[-1]["step"] == last_of_first["restarts_with_steps"] < last_of_first["step"]
    assert history[-1]["validation_loss"] < last_of_first["validation_loss"]
    assert train(*run, resume=True, steps=5000) == history
    steps = history[-1]["step"] + 2
    assert train(*run, resume=True, steps=steps, early_stop=False)[-1]["step"] == steps


def test_only_a_pointer_model_needs_format_2(pointer, trained):
    for (folder, _), version in (trained, 1), (pointer, 2):
        with safe_open(folder / "checkpoint.safetensors", "pt") as file:
            run = json.loads(file.metadata()["run"])
        tokenizer = json.loads((folder / "tokenizer_config.json").read_text())
        assert run["format_version"] == tokenizer["isalhg_format_version"] == version
        assert ("model" in run["options"]) == ("early_stop" in run["options"]) == (version == 2)


def test_options_of_the_llama_are_refused(dataset, tmp_path):
    for option in {"state": False}, {"max_length": 9}:
        with pytest.raises(ih.InputError, match="an option of the llama model"):
            train(dataset, tmp_path, **TINY | option)


@pytest.mark.parametrize("max_length", [None, 3])
def test_even_an_untrained_model_keeps_the_learned_rules(untrained_on_molecules, max_length):
    samples = sample(untrained_on_molecules, 60, like_training=True, max_length=max_length)
    assert len(set(samples)) > 1 and (max_length is None or all(cut for _, cut in samples))
    for h in ih.decode_batch([text for text, _ in samples]):
        graph = nx.Graph()
        graph.add_weighted_edges_from((*e, w) for e, w in zip(h.edges, h.edge_labels, strict=True))
        assert 5 <= len(graph) == h.num_nodes <= 8 and graph.number_of_edges() == h.num_edges
        assert nx.is_connected(graph) and nx.is_planar(graph)
        assert all(load <= VALENCE[h.node_labels[v]] for v, load in graph.degree(weight="weight"))


def test_samples_keep_the_options_and_the_prompt_and_follow_the_seed(pointer):
    options = {"arities": [3], "num_nodes": 16, "connected": True, "prompt": "V1,2 P2 C2"}
    samples = sample(pointer[0], 30, seed=1, **options)
    assert samples == sample(pointer[0], 30, seed=1, **options) != sample(pointer[0], 30, **options)
    for text, _ in samples:
        h = ih.decode(text)
        assert h.num_nodes == 16 and "." not in text
        assert h.edges[:2] == ((0, 1, 2), (0, 1)) and {len(edge) for edge in h.edges[2:]} == {3}
    with pytest.raises(ih.InputError, match="arity"):
        sample(pointer[0], 1, arities=[9])


def test_an_edge_test_is_kept(pointer):
    def keeps_degrees_low(so_far, members, label):
        return all(sum(node in edge for edge in so_far.edges) < 2 for node in members)

    for text, _ in sample(pointer[0], 20, edge_test=keeps_degrees_low):
        assert np.bincount([0, *(v + 1 for e in ih.decode(text).edges for v in e)]).max() <= 2
    refused = sample(pointer[0], 2, num_nodes=3, connected=True, edge_test=lambda *_: False)
    assert refused == [("", True)] * 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 3}, "format version 3.*upgrade"),
        ({"scheme": "grow"}, "not that of a model for this tokenizer"),
        ({"width": 48}, r"cannot load model\.safetensors"),
        ({"layers": "two"}, r"config\.json: layers must be"),
    ],
)
def test_files_that_do_not_fit_are_refused(pointer, tmp_path, change, message):
    config = shutil.copytree(pointer[0], tmp_path / "model") / "config.json"
    config.write_text(json.dumps(json.loads(config.read_text()) | change))
    with pytest.raises(ih.InputError, match=message):
        sample(config.parent, 1)


def test_the_commands_need_no_transformers(dataset, tmp_path):
    program = f"""
import sys
from isalhg_ml.cli import main
assert main(["train", {str(dataset)!r}, "--out=model", "--model=pointer", "--steps=2"]) == 0
assert main(["sample", "model", "--count", "3", "--like-training", "--out", "samples.txt"]) == 0
assert "transformers" not in sys.modules
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0 and b"rules in force" in done.stderr, done.stderr
    assert [h.num_nodes for h in ih.read(tmp_path / "samples.txt")] == [12] * 3
    assert main(["evaluate", str(tmp_path / "samples.txt"), str(dataset)]) == 0
