"""Published splits: each input stays where it was given, and shared classes are reported."""

import io
import json
import shutil
import sys
from collections import Counter
from itertools import combinations

import pytest
from dataset.support import SPLITS, build, files_of, messy, path_graph, rows_of
from oracle import certificate

import isalhg_ml as ih
from isalhg_ml.cli import main
from isalhg_ml.dataset import read_manifest
from isalhg_ml.dataset.pipeline import encoding, partitions, writing

pytestmark = pytest.mark.filterwarnings("ignore:.*are in both")

GIVEN = {
    split: messy(count, seed=count) for split, count in zip(SPLITS, (150, 40, 60), strict=True)
}
SPECS = {"train": "er:n=6,c=1,count=60", "test": ["er:n=6,c=1,count=30,seed=1", "design:fano"]}


@pytest.mark.parametrize("keep_duplicates", [False, True])
def test_inputs_stay_in_their_split_and_overlaps_agree_with_nauty(
    out, monkeypatch, keep_duplicates
):
    # A class then spans batches.
    monkeypatch.setattr("isalhg_ml.dataset.format.shards._BATCH_ROWS", 3)
    manifest = build(GIVEN, out, keep_duplicates=keep_duplicates, augment=2)
    rows = rows_of(out)
    classes = {split: Counter(map(certificate, hs)) for split, hs in GIVEN.items()}
    for split, expected in classes.items():
        own = [row for row in rows if row["split"] == split and row["is_canonical"]]
        assert {certificate(ih.decode(row["text"])): row["count"] for row in own} == expected
        assert len(own) == (expected.total() if keep_duplicates else len(expected))
    assert {row["split"] for row in rows if not row["is_canonical"]} == {"train"}

    for (a, b), overlap in zip(combinations(SPLITS, 2), manifest["overlaps"], strict=True):
        assert overlap["splits"] == [a, b]
        assert overlap["classes"] == len(classes[a].keys() & classes[b].keys()) > 3
        assert len(overlap["examples"]) == 3
        for example in overlap["examples"]:
            i, j = (int(source.removeprefix("iterable#")) for source in example["sources"])
            assert certificate(GIVEN[a][i]) == certificate(GIVEN[b][j])
    assert ih.verify_dataset(out, workers=1)["test"]["inputs"] == 60


def test_rows_depend_on_neither_workers_nor_partitions(tmp_path, monkeypatch, request):
    # One frequent class makes both splits cut the same bucket again.
    given = {s: [*GIVEN[s], *[path_graph(6)] * n] for s, n in (("test", 90), ("train", 120))}
    options = {"keep_duplicates": True, "augment": 1, "merges": 5}
    whole = build(given, tmp_path / "whole", **options)
    request.getfixturevalue("small_chunks")
    monkeypatch.setattr(partitions, "MAX_PARTITION_BYTES", 8000)
    monkeypatch.setattr(writing, "MIN_SHARD_BYTES", 30_000)
    monkeypatch.setattr("isalhg_ml.dataset.runtime.engines.SECONDS_BEFORE_WORKERS", 0)
    cut = build(given, tmp_path / "cut", workers=2, **options)
    assert len(cut["splits"]["train"]["shards"]) > 1
    assert rows_of(tmp_path / "cut") == rows_of(tmp_path / "whole")
    assert cut["overlaps"] == whole["overlaps"]


def test_merges_come_from_train_and_targets_and_arity_from_all(tmp_path):
    train = [path_graph(n, target=n) for n in range(1, 9)]
    test = [ih.Hypergraph([[0, i, -i] for i in range(1, 30)]), path_graph(1, target=0.5)]
    build({"test": test, "train": train}, tmp_path / "both", merges=20)
    build(train, tmp_path / "train", merges=20, splits=(1, 0, 0))
    both, alone = (ih.Tokenizer.from_pretrained(tmp_path / name) for name in ("both", "train"))
    assert both.merged_tokens == alone.merged_tokens != ()
    assert (both.max_arity, alone.max_arity) == (3, 2)
    rows = [row for row in rows_of(tmp_path / "both") if row["num_nodes"] == 2]
    assert [(row["split"], row["targets"]) for row in rows] == [("train", [1]), ("test", [0.5])]


def test_it_resumes_unless_the_sources_changed_splits(tmp_path, out, monkeypatch):
    def stop_at_writing():
        def interrupt(*_):
            raise KeyboardInterrupt

        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(writing, "with_tokens", interrupt)
            build(SPECS, out, overwrite=True)

    build(SPECS, tmp_path / "calm")
    stop_at_writing()
    with monkeypatch.context() as patch:
        patch.delattr(encoding.EncodeTask, "_run")
        build(SPECS, out)
    assert files_of(out) == files_of(tmp_path / "calm")
    stop_at_writing()
    with pytest.warns(ih.IsalHGWarning, match="starting afresh"):
        build({"train": SPECS["test"], "test": SPECS["train"]}, out, overwrite=True)


def test_the_command_reports_overlaps_and_loaders_open_it(
    tmp_path, out, capsys, monkeypatch, load_dataset, recwarn
):
    (tmp_path / "a.jsonl").write_text("[[0,1]]\n[[0,1,2]]\n")
    (tmp_path / "b.jsonl").write_text("[[0,1],[1,2]]\nbad\n[[5,7]]\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"0 1 2 3\n")))
    flags = "--test b.jsonl --train a.jsonl design:fano --train - --on-error skip --out out"
    assert main(["build", *flags.split()]) == 0
    printed = capsys.readouterr()
    warning = "1 class(es) are in both train and test, and stay in both: a.jsonl:0 = b.jsonl:2"
    assert warning in printed.err
    assert warning in (out / "README.md").read_text()
    assert "classes in both train and test" in printed.out
    assert json.loads((out / "skipped.log").read_text())["split"] == "test"
    assert read_manifest(out)["format_version"] == 2
    assert load_dataset(out).num_rows == {"train": 4, "test": 2}


def test_one_split_is_enough(out):
    manifest = build({"validation": "design:fano"}, out)
    assert (list(ih.verify_dataset(out, workers=1)), manifest["overlaps"]) == (["validation"], [])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("design:fano --test design:fano", "design:fano is in no split"),
        ("", "name a source"),
        ("--train design:fano --splits 0.8,0.1,0.1", "leave out --splits"),
        ("--train - --test -", "only once"),
        ("--train design:fano --test absent.jsonl", "absent.jsonl: no such file"),
        ("--test design:fano --merges 3", "train split, and none is given"),
        ("--train design:fano --test hypertree:n=20 --max-nodes 7", "test split: no hypergraphs"),
    ],
)
def test_mistaken_flags_are_explained(tmp_path, out, capsys, flags, message):
    assert main(["build", "--out", str(out), *flags.split()]) == 1
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ({}, {}, "keys are among"),
        ({"train": "design:fano", "val": "design:fano"}, {}, "keys are among.*'val'"),
        ({"train": "design:fano", "test": [[[0, 1]], 5]}, {}, "test split: iterable#1"),
        ("design:fano", {"splits": None}, "three numbers"),
    ],
)
def test_mistaken_arguments_are_explained(out, source, options, message):
    with pytest.raises(ih.InputError, match=message):
        build(source, out, **options)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    build(SPECS, folder)
    return folder


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m["overlaps"][0].update(classes=0), "in two splits"),
        (lambda m: m["overlaps"][0]["examples"][0]["sources"].reverse(), "in two splits"),
        (lambda m: m.pop("overlaps"), "in two splits"),
        (lambda m: m["options"].update(splits=[0.8, 0.1, 0.1]), "ranges of class ids overlap"),
        (lambda m: m["options"].update(scheme="sweep"), "tokenizer's scheme is greedy"),
        (lambda m: m["splits"]["test"].update(inputs=1), "test has 31 inputs"),
        (lambda m: m.update(format_version=1), "damaged"),
    ],
)
def test_verify_finds_a_false_report(original, out, change, message):
    manifest = read_manifest(shutil.copytree(original, out))
    change(manifest)
    (out / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(ih.ValidationError, match=message):
        ih.verify_dataset(out, workers=1)
