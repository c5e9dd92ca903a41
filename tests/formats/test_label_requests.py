"""Asking for labels that an input does not have never passes in silence."""

import json
import warnings

import pytest

import isalhg_ml as ih
from isalhg_ml.cli import main

pytestmark = pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")

TEXT = "n=O V1,1 e=1 n=H"
QUIET = {"splits": (1, 0, 0), "workers": 1, "progress": False}


@pytest.fixture(params=["strings", "json", "dataset"])
def labelled_source(request, save, tmp_path):
    if request.param == "dataset":
        ih.build_dataset(ih.decode(TEXT), tmp_path / "data", **QUIET)
        return tmp_path / "data"
    return save(TEXT if request.param == "strings" else json.dumps({"text": TEXT}))


@pytest.mark.parametrize("keyword", ["node_label", "edge_label"])
def test_files_of_strings(labelled_source, keyword, tmp_path):
    assert list(ih.read(labelled_source, **{keyword: "label"})) == [ih.decode(TEXT)]
    with pytest.warns(ih.IsalHGWarning, match=f"ignored {keyword}='kind'"):
        assert list(ih.read(labelled_source, **{keyword: "kind"})) == [ih.decode(TEXT)]
    with pytest.warns(ih.IsalHGWarning, match=f"ignored {keyword}='kind'"):
        ih.build_dataset(labelled_source, tmp_path / "out", **{keyword: "kind"}, **QUIET)


@pytest.mark.parametrize("keyword", ["node_label", "edge_label"])
def test_hypergraphs_and_generators(keyword, tmp_path):
    labelled, bare = ih.decode(TEXT), ih.decode("V1,1")
    assert ih.as_hypergraph(labelled, **{keyword: "label"}) is labelled
    for h, name in (labelled, "kind"), (bare, "label"):
        with pytest.warns(ih.IsalHGWarning, match=f"ignored {keyword}='{name}'"):
            assert ih.as_hypergraph(h, **{keyword: name}) is h
    for source in [labelled, bare], "hypertree:count=2":
        with pytest.warns(ih.IsalHGWarning, match=rf"ignored {keyword}='kind'.*\(2\)"):
            ih.build_dataset(source, tmp_path / "out", overwrite=True, **{keyword: "kind"}, **QUIET)


@pytest.mark.parametrize(
    "command",
    [
        "encode input.txt",
        "build input.txt --out out --quiet --splits 1,0,0",
        "draw input.txt --out out.png",
        "evaluate input.txt trees",
    ],
)
def test_every_command_warns(command, save, tmp_path, monkeypatch, capsys):
    save(TEXT)
    monkeypatch.chdir(tmp_path)
    ih.build_dataset("hypertree:n=8,count=30", "trees", **QUIET | {"splits": (4, 1, 1)})
    warnings.simplefilter("always", ih.IsalHGWarning)
    assert main([*command.split(), "--node-label", "kind"]) == 0
    assert "warning: ignored node_label='kind' (--node-label)" in capsys.readouterr().err
