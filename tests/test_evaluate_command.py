import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

import isalhg_ml as ih
from isalhg_ml.cli import main
from isalhg_ml.dataset import read_split
from isalhg_ml.draw import draw_comparison

PATH, STAR = [[0, 1], [1, 2], [2, 3]], [[0, 1], [0, 2], [0, 3]]


def write(name, edge_lists):
    Path(name).write_text("".join(json.dumps({"edges": edges}) + "\n" for edges in edge_lists))


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    warnings.simplefilter("always", ih.IsalHGWarning)
    write("a.jsonl", [PATH, STAR, STAR])
    write("b.jsonl", [STAR, [[0, 1, 2]]])


@pytest.fixture
def run(capsys):
    def run(command):
        capsys.readouterr()
        return main(["evaluate", *command.split()]), *capsys.readouterr()

    return run


def build():
    ih.build_dataset("er:n=8,c=1.5,count=30", "data", splits=(12, 5, 5), workers=1)


def test_plain_files_with_duplicate_edges_score_as_their_dataset(run):
    build()
    for split in "train", "validation":
        hs = ih.decode_batch(read_split("data", split)["text"].to_pylist())
        write(f"{split}.jsonl", [[*h.edges, *h.edges[:2]] for h in reversed(hs)])
    write("samples.jsonl", [h.edges for h in ih.generate("er:n=8,c=1.5,count=9")])
    stored, plain = (
        json.loads(run(f"samples.jsonl {reference} --json --family planar")[1])
        for reference in ("data --split validation", "validation.jsonl --train train.jsonl")
    )
    assert stored["samples"]["group_size"] == 5
    for column in stored:
        assert stored[column] == pytest.approx(plain[column])


def test_without_a_training_set_there_is_no_floor(run):
    status, out, err = run("a.jsonl b.jsonl --scores unique,novel,degree")
    assert (status, "no novelty and no floor" in err) == (0, True)
    assert [line.split()[0] for line in out.splitlines()] == [
        *["samples", "hypergraphs", "unique", "degree", "Distances"]
    ]
    assert "floor" not in out and "groups of 2" in out


def test_samples_and_reference_may_have_different_formats(run):
    Path("samples").write_text(ih.encode(STAR) + "\n")
    Path("b.jsonl").rename("b.off")
    flags = "--format strings --reference-format jsonl --json"
    assert json.loads(run(f"samples b.off --train b.off {flags}")[1])["samples"]["novel"] == 0


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("a.jsonl b.jsonl --split validation", "b.jsonl is no dataset"),
        ("a.jsonl missing.jsonl", "missing.jsonl"),
        ("a.jsonl broken --train b.jsonl", "with its own train split"),
        ("a.jsonl b.jsonl --train broken", "give it as REFERENCE"),
        ("a.jsonl broken", "not a finished isalhg-ml dataset"),
        ("a.jsonl b.jsonl --scores degree,speed", "unknown score 'speed'"),
        ("a.jsonl b.jsonl --plot plot.gif", "plot.gif: a picture's name"),
        ("- -", "only one source"),
    ],
)
def test_bad_requests(command, cause, run):
    Path("broken").mkdir()
    Path("broken/manifest.json").write_text("{")
    status, out, err = run(command)
    assert (status, out) == (1, "")
    assert cause in err


def test_a_dataset_without_its_manifest_is_not_read_as_plain_files(run):
    build()
    Path("data/manifest.json").unlink()
    assert "not a finished isalhg-ml dataset" in run("a.jsonl data")[2]


def test_an_oversized_sample_stops_neither_the_table_nor_the_plot(run):
    write("a.jsonl", [PATH, [list(range(6000))]])
    status, out, err = run("a.jsonl b.jsonl --train b.jsonl --plot plots/both.png")
    assert (status, "spectrum (1)" in err) == (0, True)
    assert "too large for some score 1 0 0" in " ".join(out.split())
    assert np.ptp(imread("plots/both.png")) > 0.5


def test_the_plot_overlays_both_distributions():
    panels = {ax.get_title(): ax for ax in draw_comparison([PATH], [STAR, STAR]).axes}
    shares = {p.get_label(): p.get_data().values.tolist() for p in panels["degree"].patches}
    assert (shares["samples"], shares["reference"]) == ([0.5, 0.5, 0], [0.75, 0, 0.25])


def test_digress_planar_samples_are_mostly_valid(run, data_dir):
    for name in "digress-planar", "graph-planar.test":
        Path(f"{name}.jsonl").symlink_to(data_dir / "generation" / f"{name}.jsonl")
    command = "digress-planar.jsonl graph-planar.test.jsonl --family planar --scores degree --json"
    assert json.loads(run(command)[1])["samples"]["valid"] == 0.85
