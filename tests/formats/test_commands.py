"""`isalhg-ml encode` and `isalhg-ml decode`."""

import gzip
import json
import random
import subprocess
import sys

import pytest
from oracle import certificate, random_hypergraph

import isalhg_ml as ih
from isalhg_ml.cli import main

COMMAND = [sys.executable, "-m", "isalhg_ml"]


@pytest.mark.parametrize("flags", [[], ["--paper-form"], ["--scheme", "sweep", "--seed", 4]])
def test_decode_undoes_encode(run, tmp_path, flags):
    rng = random.Random(4)
    hs = [ih.Hypergraph([], num_nodes=1)] * 2
    hs[1:1] = [random_hypergraph(rng, labels=rng.choice([None, ["é b", 2]])) for _ in range(40)]
    ih.write(hs, tmp_path / "in.jsonl")
    _, strings, _ = run("encode", tmp_path / "in.jsonl", *flags)
    piped = "".join(f"{text}\n" for text in strings).encode()
    assert run("decode", "--out", tmp_path / "out", stdin=piped) == (0, [], "")
    assert list(map(certificate, ih.read(tmp_path / "out"))) == list(map(certificate, hs))


def test_seeded_strings_equal_encode_batch_across_chunks_and_workers(run):
    spec = "er:n=8,c=1.5,count=3000,seed=1"
    wanted = ih.encode_batch(list(ih.generate(spec)) * 2, seed=2**64 - 1)
    for workers in (1, 2):
        assert run("encode", spec, spec, "--seed", 2**64 - 1, "--workers", workers)[1] == wanted


def test_the_source_seed_leaves_strings_canonical(run):
    spec = "er:n=8,c=1.5,count=5"
    assert run("encode", spec, "--source-seed", 3)[1] == ih.encode_batch(ih.generate(spec, seed=3))


def test_several_inputs_and_the_summary(run, save):
    path = save("1 2 3\n1 2 3 3\n")
    piped = gzip.compress(b"[[0, 1]]\n[[0, 1, 2, 3]]\n")
    status, out, err = run("encode", path, "-", "--max-nodes", 3, stdin=piped)
    assert (status, out) == (0, ["V1,2", "V1,1"])
    for report in ("merged 1 duplicate", "repeated members (1)", "more than 3 nodes (1)"):
        assert report in err


@pytest.mark.parametrize("command", ["encode", "decode"])
def test_a_bad_line_stops_or_is_skipped(run, command):
    piped = b"V1,1\nV1,1 Q\nV1,2\n"
    status, _, err = run(command, stdin=piped)
    assert status == 1 and "error: stdin, line 2:" in err
    status, out, err = run(command, "--on-error", "skip", stdin=piped)
    assert (status, len(out)) == (0, 2) and "skipped stdin, line 2:" in err


def test_the_budget_error_names_the_record(run, save):
    path = save(ih.encode(next(ih.generate("design:fano"))))
    status, out, err = run("encode", path, "--scheme", "lexmin", "--budget", 1)
    assert (status, out) == (1, []) and "input.txt:0" in err and "greedy" in err


def test_closed_standard_input(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    assert main(["encode"]) == 1
    assert "no standard input" in capsys.readouterr().err


def test_decode_formats(run):
    assert run("decode", "--format", "edges", stdin=b"V1,2 C1")[1] == ["0 1 2", "0"]
    [line] = run("decode", "--drop-singletons", stdin=b"C1 e=a V1,2 e=b")[1]
    assert json.loads(line) == {"num_nodes": 3, "edges": [[0, 1, 2]], "edge_labels": ["b"]}
    status, out, err = run("decode", "--format", "hif", stdin=b"V1,2\nV1,1\n")
    assert (status, out) == (1, []) and "folder" in err
    assert run("decode") == (0, [], "")


def test_a_real_pipe_streams_and_ends_quietly_when_the_reader_leaves():
    pipe = subprocess.PIPE
    endless = [*COMMAND, "encode", "er:n=8,c=1.5,count=1000000000", "--workers", "1"]
    with (
        subprocess.Popen(endless, stdout=pipe, stderr=pipe) as encode,
        subprocess.Popen(
            [*COMMAND, "decode"], stdin=encode.stdout, stdout=pipe, stderr=pipe
        ) as decode,
    ):
        encode.stdout.close()
        first = decode.stdout.readline()
        decode.stdout.close()
        assert (decode.wait(60), encode.wait(60)) == (141, 141)
        assert (decode.stderr.read(), encode.stderr.read()) == (b"", b"")
    assert json.loads(first)["num_nodes"] == 8


def test_a_formula_goes_through_strings_and_back(run, tmp_path):
    _, [text], _ = run("encode", stdin=b"p cnf 5 2\n1 -2 3 0\n-3 4 0\n")
    assert run("decode", "--out", tmp_path / "a.cnf", stdin=text.encode()) == (0, [], "")
    assert (tmp_path / "a.cnf").read_text().startswith("p cnf 5 2\n")
    assert run("encode", tmp_path / "a.cnf") == (0, [text], "")


def test_the_flags_for_tuples(run):
    text = ih.encode(ih.Hypergraph.ordered([[0, 1, 0], [1, 2]], edge_labels="rs"))
    flags = ["--ordered", "--relation-column", 2]
    assert run("encode", *flags, stdin=b"a,r,b,a\nb,s,c\n")[:2] == (0, [text])
