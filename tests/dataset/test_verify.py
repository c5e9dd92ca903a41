"""Validation can fail: in the builder, and in `verify`."""

import hashlib
import json
import shutil

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from dataset.support import build

import isalhg_ml as ih
from isalhg_ml import _core
from isalhg_ml.dataset import read_manifest, read_split
from isalhg_ml.dataset.pipeline import rows

SPEC = "er:n=8,c=2,count=60"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    build(SPEC, folder, augment=1)
    return folder


@pytest.fixture
def copy(original, out):
    return shutil.copytree(original, out)


def edit_manifest(folder, change):
    manifest = read_manifest(folder)
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def replace_train(folder, new_rows):
    """With the right checksum, so that only the checks of rows can notice."""
    [shard] = folder.glob("data/train-*")
    pq.write_table(pa.Table.from_pylist(new_rows, pq.read_schema(shard)), shard)
    content = shard.read_bytes()
    info = {"bytes": len(content), "sha256": hashlib.sha256(content).hexdigest()}
    edit_manifest(folder, lambda m: m["files"].update({f"data/{shard.name}": info}))


def changed(train, row, **values):
    return [*train[:row], {**train[row], **values}, *train[row + 1 :]]


FAULTS = {
    "row 4: input_ids are not": lambda train, _: changed(train, 4, input_ids=[1, 6, 2]),
    "row 3: class_id is not": lambda train, _: changed(
        train, 3, text=train[5]["text"], input_ids=train[5]["input_ids"]
    ),
    "row 1: is_canonical": lambda train, _: changed(train, 1, is_canonical=True),
    "row 2: num_nodes": lambda train, _: changed(train, 2, num_edges=99),
    "row 2: text is missing": lambda train, _: changed(train, 2, text=None),
    "X9": lambda train, _: changed(train, 2, text="X9"),
    "another split": lambda train, test: [*train, test[0]],
    "two canonical rows": lambda train, _: [train[0], *train],
    "no canonical row": lambda train, _: train[1:],
    "out of order": lambda train, _: [*train, train[0]],
    r"train has \d+ rows, but": lambda train, _: train[:-1],
    r"train has \d+ inputs, but": lambda train, _: changed(train, 0, count=5),
}


@pytest.mark.parametrize("message", FAULTS)
def test_verify_finds_a_wrong_row(copy, message):
    train, test = (read_split(copy, split).to_pylist() for split in ("train", "test"))
    replace_train(copy, FAULTS[message](train, test))
    with pytest.raises(ih.ValidationError, match=message):
        ih.verify_dataset(copy, workers=1)


def test_verify_accepts_rewritten_shards_and_an_edited_card(copy, original):
    replace_train(copy, read_split(copy, "train").to_pylist())
    card = copy / "README.md"
    card.write_text(card.read_text().replace("tags:", "license: mit\ntags:") + "\n* [More: {\n")
    assert ih.verify_dataset(copy) == ih.verify_dataset(original)


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("data/test-*", "wrong checksum"),
        ("tokenizer.json", "wrong checksum"),
        ("README.md", "configs"),
    ],
)
def test_verify_finds_a_changed_file(copy, pattern, message):
    [file] = copy.glob(pattern)
    file.write_bytes(file.read_bytes().replace(b"t", b"u"))
    with pytest.raises(ih.ValidationError, match=f"{file.name}.*{message}"):
        ih.verify_dataset(copy)


def test_verify_finds_a_stray_shard_that_would_be_loaded(copy):
    [shard] = copy.glob("data/test-*")
    shutil.copy(shard, shard.with_name(shard.name.replace("test", "train-copy")))
    with pytest.raises(ih.ValidationError, match="not in manifest"):
        ih.verify_dataset(copy)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.update(format_version=99), "version 99.*upgrade"),
        (lambda m: m.update(format="other"), "not a finished isalhg-ml dataset"),
        (lambda m: m["files"].update({"../outside": {}}), "damaged"),
        (lambda m: m["splits"]["train"].update(last_class_id="f" * 32), "overlap"),
        (lambda m: m["options"].pop("seed"), "damaged"),
        (lambda m: m.pop("splits"), "damaged"),
        (lambda m: m.pop("content_hash"), "damaged"),
    ],
)
def test_a_newer_or_damaged_manifest_is_explained(copy, change, message):
    edit_manifest(copy, change)
    with pytest.raises(ih.IsalHGError, match=message):
        ih.verify_dataset(copy)


@pytest.mark.parametrize("randomised", [False, True])
def test_the_builder_catches_a_wrong_string(tmp_path, out, monkeypatch, randomised):
    encode_batch = _core.encode_batch

    class Faulty:
        def __init__(self, encodings):
            self.encodings = encodings

        def __getattr__(self, name):
            return getattr(self.encodings, name)

        def texts(self):
            texts = self.encodings.texts()
            return [*texts[:-1], texts[-1] + " C1"]

    def faulty_encode(graphs, scheme, seeds, *rest):
        encodings = encode_batch(graphs, scheme, seeds, *rest)
        return Faulty(encodings) if (seeds is not None) == randomised else encodings

    monkeypatch.setattr(_core, "encode_batch", faulty_encode)
    with pytest.raises(ih.ValidationError, match="does not decode to its hypergraph"):
        build(SPEC, out, augment=1, on_error="skip")
    assert list(tmp_path.iterdir()) == []


def test_the_builder_catches_wrong_ids(out, monkeypatch):
    token_column = rows.token_column
    monkeypatch.setattr(
        rows, "token_column", lambda tok, texts, n, _: token_column(tok, [*texts[:-1], "W"], n)
    )
    with pytest.raises(ih.ValidationError, match="ids do not decode"):
        build(SPEC, out)
    assert not out.exists()
