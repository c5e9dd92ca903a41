"""Generation on request: conditions and scaffolds, in both models and in the parts for others."""

import json
import random

import numpy as np
import pytest
from oracle import certificate

import isalhg_ml as ih
from isalhg_ml.cli import main
from isalhg_ml.language.codec import encode_with_scaffolds

torch = pytest.importorskip("torch")
pytest.importorskip("transformers")

from isalhg_ml.modeling import (  # noqa: E402
    Constraints,
    RandomStrings,
    Steps,
    Tracker,
    sample,
    train,
)
from isalhg_ml.modeling.corpus import Corpus  # noqa: E402
from isalhg_ml.modeling.options import TrainOptions  # noqa: E402

TINY = {"width": 32, "layers": 1, "batch_tokens": 256}
CONTROLS = ["<arity=2>", "<arity=3>", "<sep>"]


def tree(rng, arity):
    edges = [list(range(arity))]
    for _ in range(rng.randint(2, 5)):
        n = edges[-1][-1] + 1
        edges.append([rng.randrange(n), *range(n, n + arity - 1)])
    return ih.Hypergraph(edges, target={"arity": arity})


@pytest.fixture(scope="module")
def trees(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("requests") / "trees", random.Random(0)
    hs = [tree(rng, arity) for arity in (2, 3) for _ in range(100)]
    options = {"scheme": "sweep", "splits": (1, 0, 0), "workers": 1}
    ih.build_dataset(hs, folder, conditions=["arity", "num_nodes"], **options)
    return folder


@pytest.fixture(scope="module", params=["pointer", "llama"])
def model(request, trees):
    folder = trees.with_name(request.param)
    train(trees, folder, model=request.param, steps=100, scaffolds=0.4, **TINY)
    return folder


def samples(model, count=40, **options):
    return ih.decode_batch([text for text, _ in sample(model, count, **options)])


def count_with_arity(hs, arity):
    return sum(set(map(len, h.edges)) == {arity} for h in hs)


def test_a_model_gives_what_is_asked_for_and_all_kinds_otherwise(model):
    unasked = samples(model, constrained=False)
    for arity in 2, 3:
        asked = samples(model, constrained=False, given={"arity": arity})
        assert count_with_arity(asked, arity) >= 35
        assert 6 <= count_with_arity(unasked, arity) <= 30


def test_a_prompt_column_asks_as_given_does(model):
    assert sample(model, 5, prompt="<arity=3>") == sample(model, 5, given={"arity": "3"})


def test_a_node_count_that_is_asked_for_is_kept(model):
    assert {h.num_nodes for h in samples(model, 10, given={"num_nodes": 7})} == {7}


def test_a_scaffold_grows_at_each_of_its_nodes(model):
    piece = ih.decode(ih.encode([[0, 1], [1, 2]], scheme="sweep"))
    texts = [text for text, _ in sample(model, 60, constrained=False, prompt=piece)]
    hs = ih.decode_batch(texts)
    assert all(h.edges[:2] == piece.edges for h in hs)
    assert not any(text.startswith("W") for text in texts)
    assert sum(h.num_nodes > 3 for h in hs) >= 54
    assert {edge[0] for h in hs for edge in h.edges[2:]} >= {0, 1, 2}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"given": {"arity": 4}}, "arity.*4.*2, 3"),
        ({"given": {"size": 4}}, "size.*arity, num_nodes"),
        ({"given": {"arity": 2}, "prompt": "<arity=3>"}, "arity is given two values"),
        ({"given": ["arity"]}, "given"),
    ],
)
def test_what_cannot_be_asked_for_is_explained(model, options, message):
    with pytest.raises(ih.InputError, match=message):
        sample(model, 1, **options)


def test_the_command_takes_conditions_and_a_file_as_its_prompt(model, tmp_path, capsys):
    (tmp_path / "piece.json").write_text(json.dumps({"edges": [[0, 1, 2]]}))
    flags = ["--given", "num_nodes=9", "--prompt", str(tmp_path / "piece.json")]
    assert main(["sample", str(model), "--count=4", "--like-training", *flags]) == 0
    hs = ih.decode_batch(capsys.readouterr().out.splitlines())
    assert [(h.edges[0], h.num_nodes) for h in hs] == [((0, 1, 2), 9)] * 4
    assert main(["sample", str(model), "--given", "arity=7"]) == 1
    assert "2, 3" in capsys.readouterr().err


def test_a_model_without_conditions_or_scaffolds_says_so_and_still_grows(trained):
    with pytest.raises(ih.InputError, match="condition"):
        sample(trained[0], 1, given={"arity": 2})
    whole = next(ih.generate("hypertree:n=12,p=0.4,r=4"))
    assert all(h.num_nodes > 12 for h in samples(trained[0], 8, prompt=whole))


def test_steps_carry_conditions_and_leave_out_a_scaffold():
    steps = Steps(ih.Tokenizer(3, control_tokens=CONTROLS, scheme="sweep"))
    plain, asked = steps.read(["V1,2 V1,1"]), steps.read(["<arity=3> V1,2 <sep> V1,1"])
    assert plain.targets.tolist() == asked.targets.tolist()
    assert (plain.conditions.tolist(), asked.conditions.tolist()) == ([[0]] * 3, [[2]] * 3)
    grown = steps.read(["W V1,2 W V1,1"])
    assert [steps.actions[target] for target in grown.targets] == ["close 1", "end"]


def test_a_scaffold_of_any_scheme_reads_as_steps():
    hs = [
        ih.Hypergraph(h.edges, num_nodes=h.num_nodes, node_labels=["a"] * h.num_nodes)
        for h in ih.generate("er:n=9,c=1.5,count=30")
    ]
    for scheme in "greedy", "sweep", "grow":
        steps = Steps(ih.Tokenizer(3, node_labels=["a"], scheme=scheme))
        texts = encode_with_scaffolds(hs, scheme, 0)
        views = steps.read(texts)
        last = views.lengths.cumsum() - 1
        assert views.num_edges[last].tolist() == [h.num_edges for h in hs]
        pieces = [ih.decode(text.split("W")[1]) for text in texts]
        assert views.num_edges[last - views.lengths + 1].tolist() == [h.num_edges for h in pieces]


@pytest.mark.parametrize("columns", [["text"], ["input_ids"], ["text", "input_ids"]])
def test_fresh_strings_keep_control_tokens(columns):
    tokenizer = ih.Tokenizer(3, control_tokens=CONTROLS)
    h = next(ih.generate("er:n=12,c=2"))
    text = f"<arity=3> <sep> {ih.encode(h)} <sep>"
    row = {"text": text, "input_ids": tokenizer.encode(text)}
    fresh = RandomStrings(tokenizer)({name: [row[name]] for name in columns})
    for [value] in fresh.values():
        ids = tokenizer.encode(value) if isinstance(value, str) else value
        assert ids != row["input_ids"]
        assert (ids[:3], ids[-2:]) == (row["input_ids"][:3], row["input_ids"][-2:])
        assert certificate(tokenizer.to_hypergraph(ids)) == certificate(h)


def test_the_tracker_and_the_constraints_pass_over_control_tokens():
    tokenizer = ih.Tokenizer(3, control_tokens=CONTROLS)
    plain, asked = ([tokenizer.encode(t)[:-1]] for t in ("V1,2 P2", "<arity=3> V1,2 <sep> P2"))
    states = [Tracker(tokenizer).states(ids, last=1) for ids in (plain, asked)]
    np.testing.assert_equal(*states)
    masks = [Constraints(tokenizer, num_nodes=5).allowed(ids) for ids in (plain, asked)]
    np.testing.assert_equal(*masks)
    conditions = tokenizer.encode("<arity=2> <arity=3>")[1:-1]
    assert Constraints(tokenizer).allowed([[tokenizer.bos_id]])[0, conditions].all()
    assert not Constraints(tokenizer).allowed([asked[0][:2]])[0, conditions].any()
    assert not masks[0][0, conditions].any()


def test_rare_values_are_repeated_only_where_they_are_named(tmp_path):
    rng = random.Random(0)
    hs = [tree(rng, arity) for arity in [2] * 190 + [3] * 10]
    options = {"splits": (1, 0, 0), "workers": 1, "keep_duplicates": True}
    ih.build_dataset(hs, tmp_path / "data", conditions=["arity"], **options)
    tokenizer = ih.Tokenizer.from_pretrained(tmp_path / "data")
    corpus = Corpus(tmp_path / "data", "train", tokenizer, TrainOptions())
    texts = [text for seed in range(10) for text in corpus.texts(range(corpus.num_examples), seed)]

    def rare_share(texts):
        return count_with_arity(ih.decode_batch(texts), 3) / len(texts)

    assert rare_share([text for text in texts if text.startswith("<")]) > 0.25
    assert rare_share([text for text in texts if not text.startswith("<")]) < 0.08
