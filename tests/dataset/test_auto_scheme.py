"""`scheme="auto"`: its figure, and the builds that it gives."""

import io
import sys
from itertools import combinations, repeat

import networkx as nx
import pytest
from dataset.support import build, files_of, messy, path_graph, rows_of

import isalhg_ml as ih
from isalhg_ml.cli import main
from isalhg_ml.dataset import summary
from isalhg_ml.dataset.inputs import Inputs
from isalhg_ml.language.auto_scheme import choose_scheme, surface_share
from isalhg_ml.sources import SourceOptions


def torus(side):
    def at(x, y):
        return x % side * side + y % side

    corners = [(x, y, d) for x in range(side) for y in range(side) for d in (0, 1)]
    return ih.Hypergraph(
        [[at(x, y), at(x + d, y + 1 - d), at(x + 1, y + 1)] for x, y, d in corners]
    )


def exact_share(h):
    graph = nx.Graph(pair for edge in h.edges for pair in combinations(edge, 2))
    twos = [len(list(nx.common_neighbors(graph, *pair))) == 2 for pair in graph.edges]
    return sum(twos) / len(twos) if twos else None


def test_the_figure_is_exact_for_small_inputs():
    hs = messy(300, max_nodes=9, max_edges=9, labels=["a", "b"])
    expected = list(map(exact_share, hs))
    assert list(map(surface_share, hs)) == pytest.approx(expected)
    assert len(set(expected)) > 20


def test_the_figure_is_close_for_large_inputs_huge_edges_and_hubs():
    half = ih.Hypergraph([*torus(20).edges, *([-i, -i - 1] for i in range(1, 1201))])
    assert surface_share(half) == pytest.approx(exact_share(half), abs=0.06)
    assert surface_share(ih.Hypergraph([range(100_000)])) == 0
    assert surface_share(ih.Hypergraph([[0, 1, i] for i in range(2, 30_000)])) == 0


def test_the_threshold_is_on_the_mean_of_inputs_that_have_pairs():
    lone, line = ih.Hypergraph([[0]]), path_graph(99)
    assert choose_scheme([torus(4), line, lone])["scheme"] == "grow"
    assert choose_scheme([torus(4), line, line])["scheme"] == "sweep"
    assert choose_scheme([lone])["inputs"] == choose_scheme([])["inputs"] == 0


@pytest.mark.parametrize("options", [SourceOptions(), SourceOptions(min_nodes=9)])
def test_it_reads_a_bounded_start_of_an_endless_source(small_chunks, options):
    choice = Inputs(repeat([[0, 1]]), options, seed=0).choose_scheme()
    assert choice["inputs"] == (0 if options.min_nodes else 200)


@pytest.mark.parametrize(
    ("hs", "scheme", "version"),
    [(messy(250, max_arity=2), "sweep", 1), ([torus(n) for n in range(4, 9)], "grow", 2)],
)
def test_it_builds_what_its_choice_builds(tmp_path, out, small_chunks, hs, scheme, version):
    manifest = build(iter(hs), out, scheme="auto", augment=1)
    plain = build(hs, tmp_path / "plain", scheme=scheme, augment=1)
    assert rows_of(out) == rows_of(tmp_path / "plain")
    assert manifest["format_version"] == version
    assert f"auto chose the scheme {scheme}" in summary(manifest)
    assert f"{manifest['auto_scheme']['surface_share']:.1%}" in files_of(out)["README.md"].decode()
    assert manifest == plain | {"auto_scheme": manifest["auto_scheme"]}
    assert sum(s["inputs"] for s in ih.verify_dataset(out, workers=1).values()) == len(hs)


def test_only_train_decides(out):
    manifest = build({"test": [torus(4), torus(5)], "train": path_graph(3)}, out, scheme="auto")
    assert manifest["options"]["scheme"] == "sweep"
    with pytest.raises(ih.InputError, match="give --scheme sweep"):
        build("design:fano", out, scheme="auto", tokenizer=out)


def test_standard_input_is_read_once(out, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"[[0,1]]\n[[0,1,2]]\n")))
    assert main(["build", "-", "--out", str(out), "--scheme=auto", "--splits=1,0,0"]) == 0
    assert "auto chose the scheme sweep: in 2 input(s)" in capsys.readouterr().out
    assert len(rows_of(out)) == 2


def test_encode_says_why_it_has_no_auto(capsys):
    with pytest.raises(SystemExit):
        main(["encode", "design:fano", "--scheme", "auto"])
    assert "auto is for build" in capsys.readouterr().err
