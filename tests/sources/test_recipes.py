import runpy
import sys
from pathlib import Path

import pytest
import xgi

import isalhg_ml as ih
from isalhg_ml.dataset import read_manifest, read_split
from isalhg_ml.metrics import is_valid

SCRIPTS = Path(__file__).parents[2] / "data_scripts"
SPLITS = ("train", "validation", "test")


@pytest.fixture
def run(monkeypatch):
    def run(script, *arguments):
        monkeypatch.setattr(sys, "argv", [script, *map(str, arguments)])
        runpy.run_path(str(SCRIPTS / script), run_name="__main__")

    return run


def rows(folder):
    return [row for split in SPLITS for row in read_split(folder, split).to_pylist()]


def test_hygenes_families(run, tmp_path):
    run("hygene.py", tmp_path, "--scheme", "sweep")
    for family in ("er", "sbm", "ego", "hypertree"):
        assert [len(read_split(tmp_path / family, split)) for split in SPLITS] == [160, 32, 200]
        assert read_manifest(tmp_path / family)["options"]["scheme"] == "sweep"
        texts = read_split(tmp_path / family, "validation")["text"].to_pylist()
        assert all(is_valid(ih.decode(text), family) for text in texts)


@pytest.mark.filterwarnings("ignore:.*different targets")
def test_a_real_collection(run, tmp_path, data_dir):
    run("collection.py", data_dir / "collections" / "IMDB_wri_genre.txt", tmp_path / "out")
    counts = [row["count"] for row in rows(tmp_path / "out") if row["is_canonical"]]
    assert (len(counts), sum(counts)) == (566, 1172)


def test_a_network_from_a_file_or_by_name(run, tmp_path, monkeypatch):
    edges = next(ih.generate("er:n=60,c=2")).edges
    (tmp_path / "net.txt").write_text("".join(f"{a} {b} {c}\n" for a, b, c in edges))

    def load_xgi_data(name):
        if name != "known":
            raise xgi.exception.XGIError("no such name")
        return xgi.Hypergraph(list(map(list, edges)))

    monkeypatch.setattr(xgi, "load_xgi_data", load_xgi_data)
    for name, source in {"file": [tmp_path / "net.txt"], "name": ["--xgi-data", "known"]}.items():
        run("network.py", *source, tmp_path / name, "--samples", 50, "--max-nodes", 12)
        assert sum(row["count"] for row in rows(tmp_path / name)) == 50
        assert all(8 <= row["num_nodes"] <= 12 for row in rows(tmp_path / name))
    with pytest.raises(SystemExit, match="no such name"):
        run("network.py", "--xgi-data", "unknown", tmp_path / "other")
