import re

import datasets
import pytest
from dataset.support import build, path_graph, rows_of
from huggingface_hub import DatasetCard

import isalhg_ml as ih
from isalhg_ml.cli import main
from isalhg_ml.dataset import read_manifest, read_split
from isalhg_ml.metrics import evaluate_dataset

TAKE_A_FOLDER = [
    ih.verify_dataset,
    read_manifest,
    lambda folder: read_split(folder, "train"),
    lambda folder: evaluate_dataset([[[0, 1]]], folder),
]
HINT = 'snapshot_download("ann/graphs")'


@pytest.mark.filterwarnings("ignore:skipped")
def test_load_dataset_gives_the_rows_also_streaming(out, load_dataset):
    build([*(path_graph(i, i) for i in range(1, 40)), "er:n=8,c=2", 7], out, on_error="skip")
    for streaming in False, True:
        data = load_dataset(out, streaming=streaming)
        assert [{"split": name, **row} for name in data for row in data[name]] == rows_of(out)


def test_no_stale_rows_after_a_rebuild_or_from_a_folder_of_the_same_name(tmp_path, load_dataset):
    for edges, folder in enumerate(["a/out", "a/out", "b/out"], 1):
        build([path_graph(edges)], tmp_path / folder, splits=(1, 0, 0), overwrite=True)
        assert list(load_dataset(tmp_path / folder)["train"]["num_edges"]) == [edges]


def test_an_empty_split_is_left_out(out, load_dataset):
    with pytest.warns(ih.IsalHGWarning, match="no class fell into") as warned:
        manifest = ih.build_dataset([path_graph(1)], out)
    assert len(warned) == 2
    assert list(load_dataset(out)) == list(manifest["splits"])
    assert len(manifest["splits"]) == 1


def test_the_hub_parses_the_card_and_names_stay_text(tmp_path, out):
    file = tmp_path / "---\n```\n<script>{x}.jsonl"
    file.write_text(str([[i, (i + 1) % 40, (i + 7) % 40] for i in range(40)]))
    manifest = build(file, out, sampler="walk", samples=50, max_nodes=10)
    card = DatasetCard.load(out / "README.md")
    [config] = card.data.configs
    assert manifest["content_hash"] in config["description"]
    for entry in config["data_files"]:
        matched = sorted(path.relative_to(out).as_posix() for path in out.glob(entry["path"]))
        assert matched == manifest["splits"][entry["split"]]["shards"]
    assert card.data.size_categories == ["n<1K"]
    assert "can overlap" in card.text
    [line] = [line for line in card.text.splitlines() if "<script>" in line]
    assert line.startswith("    ")
    assert str(tmp_path) not in card.text + (out / "manifest.json").read_text()


@pytest.mark.parametrize("streaming", [False, True])
def test_the_code_on_the_card_runs(out, load_dataset, streaming):
    build({"test": [path_graph(3)]}, out)
    code = "".join(re.findall(r"```python\n(.*?)```", (out / "README.md").read_text(), re.S))
    code = code.replace("from datasets import load_dataset", "")
    names = {"path": out, "load_dataset": load_dataset}
    exec(code.replace("streaming=False", f"streaming={streaming}"), names)
    assert isinstance(names["data"], datasets.IterableDatasetDict) == streaming
    assert ih.is_isomorphic(ih.decode(names["row"]["text"]), path_graph(3))


def test_a_hub_id_gets_told_how_to_download(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sources = [
        lambda name: list(ih.read(name)),
        lambda name: build(name, "out"),
        lambda name: build({"train": [name]}, "out"),
    ]
    for call in TAKE_A_FOLDER + sources:
        with pytest.raises(ih.InputError, match=re.escape(HINT)):
            call("ann/graphs")
    for command in (
        "verify ann/graphs",
        "evaluate design:fano ann/graphs",
        "evaluate design:fano ann/graphs --split validation",
        "draw ann/graphs --out a.png",
        "build ann/graphs --out out",
        "inspect ann/graphs",
        "encode ann/graphs",
    ):
        assert main(command.split()) == 1
        assert capsys.readouterr().err.count(HINT) == 1, command


@pytest.mark.parametrize("name", ["graphs", "here/graphs", "ann/a.jsonl", "a/b/c", "./graphs"])
def test_a_missing_path_is_not_taken_for_a_hub_id(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "here").mkdir()
    with pytest.raises(ih.InputError) as raised:
        ih.verify_dataset(name)
    assert "Hub" not in str(raised.value)


@pytest.mark.parametrize("streaming", [False, True])
def test_a_loaded_dataset_is_no_folder(out, load_dataset, streaming):
    build([path_graph(3)], out, splits=(1, 0, 0))
    data = load_dataset(out, streaming=streaming)
    for call in [*TAKE_A_FOLDER, lambda folder: build("design:fano", folder)]:
        for given in data, data["train"]:
            with pytest.raises(ih.InputError, match=f"not {type(given).__name__}; .* loaded from"):
                call(given)
