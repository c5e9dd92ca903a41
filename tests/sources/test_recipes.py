import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import xgi
from levi import is_connected

import isalhg_ml as ih
from isalhg_ml.cli import main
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


def test_graphs_keep_their_published_splits(run, tmp_path, data_dir):
    run("graphs.py", data_dir, "graph-tree", tmp_path / "out", "--scheme", "sweep")
    for split in SPLITS:
        given = ih.read(data_dir / "generation" / f"graph-tree.{split}.jsonl")
        stored = read_split(tmp_path / "out", split)["text"].to_pylist()
        assert sorted(stored) == sorted(ih.encode_batch(given, scheme="sweep"))


@pytest.mark.filterwarnings("ignore:.*duplicate")
def test_no_mesh_is_in_two_splits(run, tmp_path, data_dir):
    run("hygene_files.py", data_dir, "mesh-bookshelf", tmp_path / "out")
    assert [len(read_split(tmp_path / "out", split)) for split in SPLITS] == [83, 20, 20]
    assert len({row["class_id"] for row in rows(tmp_path / "out")}) == 123


@pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")
def test_imdb_has_each_small_class_once(run, tmp_path, data_dir):
    run("imdb.py", data_dir, tmp_path / "out")
    given = ih.read(data_dir / "collections" / "IMDB_dir_form.txt")
    classes = set(ih.encode_batch([h for h in given if h.max_arity <= 10], scheme="sweep"))
    assert sorted(row["text"] for row in rows(tmp_path / "out")) == sorted(classes)


@pytest.mark.filterwarnings("ignore:no class fell")
def test_molecules_have_charges_and_kekule_bonds(run, tmp_path):
    pytest.importorskip("rdkit")
    (tmp_path / "generation").mkdir()
    (tmp_path / "generation" / "qm9.csv").write_text("smiles\n[O-]c1cc[nH+]cc1\n")
    run("qm9.py", tmp_path, tmp_path / "out")
    (h,) = (ih.decode(row["text"]) for row in rows(tmp_path / "out"))
    assert sorted(h.node_labels) == [*"CCCCC", "N+", "O-"]
    assert sorted(h.edge_labels) == [1, 1, 1, 1, 2, 2, 2]


def test_pieces_of_formulas_go_back_to_dimacs(run, tmp_path, data_dir):
    run("sat.py", data_dir, tmp_path / "out", "--samples", 15)
    assert sum(row["count"] for row in rows(tmp_path / "out")) == 4 * 15
    texts = [row["text"] for row in rows(tmp_path / "out")]
    pieces = ih.decode_batch(texts)
    assert all(is_connected(h) and 16 <= h.num_nodes <= 18 and h.num_edges <= 60 for h in pieces)
    assert {own for h in pieces for roles in h.roles for own in roles} == {("+",), ("-",)}
    (tmp_path / "samples.txt").write_text("\n".join(texts))
    out = tmp_path / "formulas"
    assert (
        main(["decode", str(tmp_path / "samples.txt"), "--format", "cnf", "--out", str(out)]) == 0
    )
    formula = pytest.importorskip("pysat.formula")
    for h, file in zip(pieces, sorted(out.glob("*.cnf")), strict=True):
        assert formula.CNF(str(file)).clauses == [
            [int(f"{sign}{node + 1}") for node, (sign,) in zip(*edge, strict=True)]
            for edge in zip(h.edges, h.roles, strict=True)
        ]


def test_what_becomes_of_each_kind_of_reaction():
    def reaction(name, equation, lower=0, upper=1000):
        left, right = (
            [SimpleNamespace(id=m) for m in side.split()] for side in equation.split(">")
        )
        bounds = {"lower_bound": lower, "upper_bound": upper}
        return SimpleNamespace(id=name, reactants=left, products=right, **bounds)

    reactions = [
        reaction("kinase", "glc__D_c atp_c > g6p_c adp_c h_c"),
        reaction("isomerase", "g6p_c > f6p_c", lower=-1000),
        reaction("uptake", "glc__D_c > glc__D_p", lower=-10, upper=0),
        reaction("exchange", "glc__D_p >"),
        reaction("maintenance", "atp_c h2o_c > adp_c pi_c h_c"),
        reaction("BIOMASS_core", "g6p_c f6p_c > x_c"),
    ]
    from_model = runpy.run_path(str(SCRIPTS / "metabolic.py"))["from_model"]
    network, left_out = from_model(SimpleNamespace(reactions=reactions))
    assert network.node_ids == ("glc__D_c", "g6p_c", "f6p_c", "glc__D_p")
    assert network == ih.Hypergraph.directed(
        [([0], [1]), ([1], [2]), ([3], [0])], edge_labels=[None, "reversible", None]
    )
    assert left_out == {"for biomass": 1, "with an empty side": 2}


def test_pieces_of_the_metabolic_network(run, tmp_path):
    pytest.importorskip("cobra.io")
    run("metabolic.py", tmp_path / "out", "--samples", 50)
    pieces = ih.decode_batch([row["text"] for row in rows(tmp_path / "out")])
    assert len(pieces) > 40
    assert all(is_connected(h) and 30 <= h.num_nodes <= 36 for h in pieces)
    assert all(set(roles) == {("tail",), ("head",)} for h in pieces for roles in h.roles)


def test_the_metabolic_recipe_asks_for_cobra(run, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "cobra.io", None)
    with pytest.raises(SystemExit, match="pip install cobra"):
        run("metabolic.py", tmp_path / "out")


@pytest.mark.parametrize(
    "script", ["graphs.py graph-sbm", "hygene_files.py hygene-er", "imdb.py", "sat.py"]
)
def test_a_folder_without_the_data(run, tmp_path, script):
    script, *name = script.split()
    with pytest.raises(
        SystemExit, match=r"error: .*(graph-sbm|hygene-er|IMDB_dir_form|no .cnf file)"
    ):
        run(script, tmp_path, *name, tmp_path / "out")
