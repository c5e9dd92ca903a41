"""What a build writes."""

import json
from collections import Counter, defaultdict

import pytest
from dataset.support import build, messy, path_graph, rows_of
from oracle import certificate

import isalhg_ml as ih
from isalhg_ml.cli import main
from isalhg_ml.dataset import read_manifest, read_split


@pytest.mark.parametrize("scheme", ["greedy", "sweep", "lexmin"])
@pytest.mark.parametrize("labels", [None, ["a", "b c", 1, None]])
def test_rows_are_nautys_classes(out, small_chunks, scheme, labels):
    inputs = messy(150, labels=labels)
    manifest = build(iter(inputs), out, scheme=scheme, augment=2, merges=20)
    certificates = [certificate(h) for h in inputs]
    expected = Counter(certificates)
    tokenizer = ih.Tokenizer.from_pretrained(out)
    by_class = defaultdict(list)
    for row in rows_of(out):
        h = tokenizer.to_hypergraph(row["input_ids"])
        by_class[certificate(h)].append(row)
        sizes = h.num_nodes, h.num_edges, h.max_arity
        assert (row["num_nodes"], row["num_edges"], row["max_arity"]) == sizes
        assert row["input_ids"] == tokenizer.encode(row["text"])
    assert {key: rows[0]["count"] for key, rows in by_class.items()} == expected
    for key, rows in by_class.items():
        first = certificates.index(key)
        assert rows[0]["source"] == f"iterable#{first}"
        assert rows[0]["input_ids"] == tokenizer.encode(inputs[first])
        assert [row["is_canonical"] for row in rows] == [True] + [False] * (len(rows) - 1)
        assert len({row["text"] for row in rows}) == len(rows)
        assert len(rows) <= (3 if rows[0]["split"] == "train" else 1)
        assert len({(row["split"], row["class_id"]) for row in rows}) == 1
    assert max(map(len, by_class.values())) == 3
    assert manifest == read_manifest(out)
    assert sum(split["classes"] for split in ih.verify_dataset(out).values()) == len(expected)


def test_keep_duplicates_gives_each_input_its_own_rows(out, small_chunks):
    inputs = messy(200) + [next(ih.generate("er:n=12,c=2"))] * 5
    build(inputs, out, keep_duplicates=True, augment=1, splits=(1, 0, 0))
    rows, expected = rows_of(out), Counter(map(certificate, inputs))
    canonical = [row for row in rows if row["is_canonical"]]
    assert sorted(int(row["source"].partition("#")[2]) for row in canonical) == list(range(205))
    assert all(row["count"] == expected[certificate(ih.decode(row["text"]))] for row in rows)
    assert len({row["text"] for row in rows if row["num_nodes"] == 12}) == 6
    assert ih.verify_dataset(out)["train"]["inputs"] == 205


def test_the_seed_changes_randomised_rows_but_not_splits(tmp_path):
    for seed in 0, 1:
        build("er:n=10,c=2,count=50,seed=3", tmp_path / str(seed), augment=1, seed=seed)
    first, second = rows_of(tmp_path / "0"), rows_of(tmp_path / "1")
    assert first != second
    assert [r for r in first if r["is_canonical"]] == [r for r in second if r["is_canonical"]]


def test_exact_counts(out):
    manifest = build("er:n=12,c=2,count=420", out, splits=(160, 32, 200))
    rows = rows_of(out)
    assert Counter(row["split"] for row in rows) == {"train": 160, "validation": 32, "test": 200}
    assert manifest["counts"]["surplus_classes"] == 28
    with pytest.raises(ih.InputError, match="ask for 12 classes, but the inputs have 3"):
        build([path_graph(1 + i % 3) for i in range(20)], out, splits=(10, 1, 1), overwrite=True)


def test_counts_that_look_like_percentages_get_a_warning(out):
    with pytest.warns(ih.IsalHGWarning, match="left out 20; .* write 0.8,0.1,0.1"):
        build("er:n=12,c=2,count=120", out, splits=(80, 10, 10))


def test_merges_come_from_train_alone(tmp_path):
    build("er:n=10,c=2,count=200", tmp_path / "all", merges=40)
    train = read_split(tmp_path / "all", "train", ["text"])["text"].to_pylist()
    learned = ih.Tokenizer.from_pretrained(tmp_path / "all")
    assert learned == ih.Tokenizer.train(train, merges=40)
    assert learned != ih.Tokenizer.train([row["text"] for row in rows_of(tmp_path / "all")], 40)


def test_a_tokenizer_can_be_reused(tmp_path, out):
    build("er:n=10,c=2,count=50", tmp_path / "first", merges=20)
    build("er:n=8,c=2,count=50", out, tokenizer=tmp_path / "first")
    assert ih.Tokenizer.from_pretrained(out) == ih.Tokenizer.from_pretrained(tmp_path / "first")
    with pytest.raises(ih.InputError, match=r"does not cover the inputs.*V1,8"):
        build([[range(9)]], tmp_path / "wide", tokenizer=out)


def test_max_length_leaves_out_and_counts(out):
    inputs = list(ih.generate("er:n=8,c=1.5,count=100"))
    lengths = sorted(len(ih.Tokenizer().encode(h)) for h in inputs)
    manifest = build(inputs, out, max_length=lengths[50], augment=3)
    assert max(len(row["input_ids"]) for row in rows_of(out)) == lengths[50]
    assert manifest["counts"]["inputs"] == 100
    too_long = sum(length > lengths[50] for length in lengths)
    assert manifest["counts"]["filtered"] == {"over max_length": too_long}
    with pytest.raises(ih.InputError, match=r"no hypergraphs .*100 left out: over max_length"):
        build(inputs, out, max_length=3, overwrite=True)


def test_merged_ignored_and_filtered_things_are_counted(tmp_path, out):
    file = tmp_path / "in.jsonl"
    file.write_text("[[0,1],[1,0],[],[1,2]]\n[[0,1,2,3,4]]\n")
    counts = build(file, out, max_arity=4)["counts"]
    assert (counts["inputs"], counts["merged_edges"]) == (2, 1)
    assert counts["ignored"] == {"empty edges": 1}
    assert list(counts["filtered"].values()) == [1]
    assert [row["num_edges"] for row in rows_of(out)] == [2]


BAD_INPUTS = {
    "not a hypergraph": (7, {}, "iterable#1"),
    "no nodes": (ih.Hypergraph([], num_nodes=0), {}, "no nodes"),
    "too wide": ([range(1001)], {}, "at most 1,000"),
    "odd target": (path_graph(2, target=object()), {}, "target cannot be stored"),
    "budget": (next(ih.generate("er:n=40,c=2")), {"scheme": "lexmin", "budget": 5000}, "greedy"),
}


@pytest.mark.parametrize("case", BAD_INPUTS)
def test_a_bad_input_stops_the_build_or_is_reported(tmp_path, out, case):
    bad, options, reason = BAD_INPUTS[case]
    inputs = [path_graph(1), bad, path_graph(1)]
    with pytest.raises(ih.InputError, match=reason) as raised:
        build(inputs, out, **options)
    assert "iterable#1" in str(raised.value)
    assert list(tmp_path.iterdir()) == []

    with pytest.warns(ih.IsalHGWarning, match="skipped 1 bad"):
        manifest = build(inputs, out, on_error="skip", **options)
    [entry] = map(json.loads, (out / "skipped.log").read_text().splitlines())
    assert entry["source"] == "iterable#1"
    assert reason in entry["reason"]
    assert [row["count"] for row in rows_of(out)] == [2]
    assert (manifest["counts"]["inputs"], manifest["tokenizer"]["max_arity"]) == (3, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"splits": (0.5, 0.1, 0.1)}, "add up to 0.7"),
        ({"splits": (0.9, 0.1)}, "three numbers"),
        ({"splits": (float("nan"), 0, 1)}, "three numbers"),
        ({"augment": -1}, "augment"),
        ({"workers": 0}, "workers"),
        ({"scheme": "best"}, "unknown scheme"),
        ({"on_error": "ignore"}, "on_error"),
        ({"engine": "spark"}, "unknown engine"),
        ({"ray_address": "auto"}, "needs --engine ray"),
        ({"agument": 2}, "unknown option 'agument'"),
        ({"tokenizer": ih.Tokenizer(), "merges": 5}, "leave out merges"),
        ({"tokenizer": ih.Tokenizer(), "scheme": "sweep"}, "for the greedy scheme"),
    ],
)
def test_bad_options_are_refused(out, options, message):
    with pytest.raises(ih.InputError, match=message):
        build([path_graph(1)], out, **options)


def test_the_commands(out, capsys):
    command = ["build", "er:n=10,c=2,count=30", "--out", str(out), "--splits", "20,4,5"]
    assert main([*command, "--augment", "1"]) == 0
    table = [line.split()[:3] for line in capsys.readouterr().out.splitlines()]
    assert ["inputs", "30"] in table
    assert ["train", "40", "20"] in table
    assert main(["verify", str(out)]) == 0
    assert "test: 5 rows of 5 classes" in capsys.readouterr().out
    assert main(command) == 1
    assert "--overwrite" in capsys.readouterr().err
    next(out.glob("data/test-*")).unlink()
    assert main(["verify", str(out)]) == 1
    assert "is missing" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:.*different targets")
@pytest.mark.parametrize(
    ("name", "inputs", "classes"),
    [
        ("IMDB_dir_form", 1869, 1369),
        ("IMDB_wri_genre", 1172, 566),
        ("RHG_10", 2000, 652),
        ("stream_player", 2048, 2048),
    ],
)
def test_real_collections(data_dir, out, name, inputs, classes):
    build(data_dir / "collections" / f"{name}.txt", out)
    rows = rows_of(out)
    assert (sum(row["count"] for row in rows), len(rows)) == (inputs, classes)
    assert sum(sum(row["target_counts"]) for row in rows) == inputs
