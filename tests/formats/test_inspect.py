import json
import re
import shlex

import networkx
import pytest
import scipy.io

import isalhg_ml as ih
from isalhg_ml.formats import sampling

EDGES = [[0, 1, 2], [2, 3]]


def facts(lines):
    """By the name at the start of a line, the rest of it."""
    return {line[:18].strip(): " ".join(line[18:].split()) for line in lines}


def test_a_small_file_is_described_exactly(run, save):
    rows = [{"edges": EDGES, "kind": list("abab"), "target": 1}, {"edges": [[0, 1]], "target": 0}]
    status, out, _ = run("inspect", save("".join(f"{json.dumps(r)}\n" for r in rows), "a.jsonl"))
    found = facts(out)
    assert status == 0 and "sample" not in found
    assert found["format"] == "JSON Lines (--format jsonl)"
    assert (found["hypergraphs"], found["targets"]) == ("2", "1, 0")
    assert found["edge sizes"] == "2 (66.7%), 3 (33.3%)"
    assert (found["for --node-label"], found["nodes"]) == ("'kind'", "2 2 3.0 4 4")
    for scheme in "greedy", "sweep", "grow":
        assert found[scheme].split()[-1] == str(len(ih.encode(EDGES, scheme=scheme).split()))


def test_a_large_file_is_sampled_from_all_over(run, save):
    small, large = (json.dumps({"edges": [[0, 1]], "num_nodes": n}) + "\n" for n in (2, 8))
    found = facts(run("inspect", save(small * 50_000 + large * 50_000, "a.jsonl"))[1])
    assert found["hypergraphs"] == "about 100,000"
    assert int(re.search(r"of ([\d,]+),", found["sample"])[1].replace(",", "")) < 5000
    assert float(found["nodes"].split()[2]) == pytest.approx(5, abs=1)


def test_a_large_network_is_sampled_by_its_lines(run, save):
    text = "".join(f"{i % 997} {1000 + i % 991} {2000 + i % 983}\n" for i in range(200_000))
    _, out, _ = run("inspect", save(text), "--format", "edges")
    assert "about 200,000 edges" in " ".join(" ".join(out).split())
    assert out[-1].endswith("--sampler ego")


def save_ring(kind, save, tmp_path):
    edges = [[1 + n, 1 + (n + 1) % 90, 1 + (n + 3) % 90] for n in range(80)]
    text = "".join(f"{a} {b} {c}\n" for a, b, c in edges)
    if kind == "hgr":
        save(f"80 90 10\n{text}" + "1\n" * 90, "a.hgr")
    elif kind == "cnf":
        save("p cnf 90 80\n" + text.replace("\n", " 0\n"), "a.cnf")
    elif kind == "simplices":
        save("3\n" * 80, "a-nverts.txt"), save(text.replace(" ", "\n"), "a-simplices.txt")
    elif kind == "hyperedges":
        save(text, "hyperedges-a.txt"), save("1\n" * 80, "hyperedge-labels-a.txt")
    elif kind == "hif":
        ih.write(ih.Hypergraph(edges), tmp_path / "a.json")
    elif kind == "mtx":
        scipy.io.mmwrite(tmp_path / "a.mtx", ih.Hypergraph(edges).to_scipy())
    elif kind in ("gml", "graphml"):
        getattr(networkx, f"write_{kind}")(networkx.cycle_graph(80), tmp_path / f"a.{kind}")
    else:
        ring = networkx.to_scipy_sparse_array(networkx.cycle_graph(80))
        scipy.io.mmwrite(tmp_path / "a.mtx", ring)


@pytest.mark.parametrize(
    "kind", ["hgr", "cnf", "simplices", "hyperedges", "hif", "mtx", "graph", "gml", "graphml"]
)
def test_of_one_large_hypergraph_the_first_edges_are_read(run, save, tmp_path, monkeypatch, kind):
    monkeypatch.setattr(sampling, "_MAX_EDGES", 20)
    save_ring(kind, save, tmp_path)
    found = facts(run("inspect", tmp_path)[1])
    assert found["sample"].endswith("first of its 80 edges") and found["edges"].startswith("20 ")
    assert "roles" not in found or kind == "cnf"
    assert next(ih.read(tmp_path)).num_edges == 80


def test_the_suggested_command_builds_the_dataset(run, save, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"g{size},{node},p\n" for size in range(1, 30) for node in range(size))
    save(f"which,who,what\n{rows}", "my papers.csv")
    for split, sizes in ("train", range(1, 20)), ("test", range(20, 25)):
        save("".join(f"[{list(range(n))}]\n" for n in sizes) + "[[\n", f"parts/{split}.jsonl")
    flags = "--node-column", "who", "--edge-column", "what", "--hypergraph-column", "which"
    for arguments, out, count in (
        (("my papers.csv", *flags), "my papers", 29),
        (["parts"], "parts", 24),
    ):
        _, *command = shlex.split(run("inspect", *arguments)[1][-1])
        assert run(*command, "--workers", 1)[0] == 0
        assert len(list(ih.read(f"out/{out}"))) == count
    assert "--test" in command


def test_what_cannot_be_read_gets_the_readers_refusal(run, save):
    status, out, error = run("inspect", save("*Vertices 2\n1 a\n2 b\n"))
    assert (status, out) == (1, []) and "Pajek" in error


def test_labels_stay_text(run):
    row = {"edges": [[0]], "node_labels": ["\x1b[2J\n"]}
    status, out, _ = run("inspect", "-", stdin=json.dumps(row).encode())
    assert status == 0 and all(map(str.isprintable, out))
