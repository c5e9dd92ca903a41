import json
import re
import shlex

import pytest

import isalhg_ml as ih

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
