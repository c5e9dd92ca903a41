"""Datasets whose members have roles."""

import random
from collections import Counter

import pytest
from dataset.support import build, rows_of
from dataset.test_verify import changed, edit_manifest, replace_train
from oracle import certificate, random_with_roles, shuffled

import isalhg_ml as ih
from isalhg_ml.dataset import read_split, summary

CHAIN = ih.Hypergraph.directed([([0], [1]), ([1], [2])])


@pytest.mark.parametrize("scheme", ["greedy", "sweep", "grow"])
def test_the_classes_are_those_of_nauty(out, scheme):
    rng = random.Random(0)
    hs = [random_with_roles(rng, labels=rng.choice([None, ["a", "b"]])) for _ in range(60)]
    hs += [shuffled(h, rng) for h in hs[:20]]
    manifest = build(hs, out, scheme=scheme, augment=2, merges=30, conditions="num_nodes")
    tokenizer, rows = ih.Tokenizer.from_pretrained(out), rows_of(out)
    assert any("r=" in token for token in tokenizer.merged_tokens)
    counts, class_of = Counter(map(certificate, hs)), {}
    for row in rows:
        found = certificate(tokenizer.to_hypergraph(row["input_ids"]))
        assert row["count"] == counts[found]
        assert class_of.setdefault(found, row["class_id"]) == row["class_id"]
    assert len(set(class_of.values())) == len(counts) == manifest["counts"]["classes"]
    assert len({row["text"] for row in rows}) == len(rows) > 1.5 * len(counts)
    ih.verify_dataset(out, workers=1)


def test_roles_are_format_2_and_are_described(out):
    manifest = build([CHAIN], out, splits=(1, 0, 0))
    assert manifest["format_version"] == 2
    assert "roles: r=head r=tail" in summary(manifest)
    assert "members of an edge have roles" in (out / "README.md").read_text()
    assert [certificate(h) for h in ih.read(out)] == [certificate(CHAIN)]
    edit_manifest(out, lambda m: m.update(format_version=1))
    with pytest.raises(ih.ValidationError, match="later format"):
        ih.verify_dataset(out, workers=1)


def test_a_reused_tokenizer_with_roles_is_format_2_too(out):
    manifest = build([[[0, 1]]], out, splits=(1, 0, 0), tokenizer=ih.Tokenizer(roles=["a"]))
    assert manifest["format_version"] == 2
    assert "roles" not in manifest


def test_verify_finds_a_changed_role(out):
    build([CHAIN], out, splits=(1, 0, 0))
    train = read_split(out, "train").to_pylist()
    text = train[0]["text"].replace("r=head", "r=tail", 1)
    ids = ih.Tokenizer.from_pretrained(out).encode(text)
    replace_train(out, changed(train, 0, text=text, input_ids=ids))
    with pytest.raises(ih.ValidationError, match="row 0: class_id is not"):
        ih.verify_dataset(out, workers=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scheme": "lexmin"}, "iterable#0: lexmin takes no roles"),
        ({"tokenizer": ih.Tokenizer(roles=["head"])}, "does not cover .* role r=tail"),
    ],
)
def test_what_cannot_hold_roles_says_so(out, options, message):
    with pytest.raises(ih.InputError, match=message):
        build([CHAIN], out, **options)
