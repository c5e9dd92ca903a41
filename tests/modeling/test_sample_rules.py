"""A Llama under the referee. Its weights are random, so only the rules keep it in line."""

import random
import shutil
from collections import Counter
from dataclasses import replace

import pytest
from modeling.rule_checks import MOLECULES, broken_rules, calls_of

import isalhg_ml as ih
from isalhg_ml import _tracker
from isalhg_ml.cli import main
from isalhg_ml.modeling.rules import Rules

torch = pytest.importorskip("torch")
pytest.importorskip("transformers")

from isalhg_ml.modeling import StateLlama, sample, sampling  # noqa: E402

MERGED = ["V1,1 e=1 n=C", "P2 C2 e=2", "n=O V1,1", "e=3 n=N P1", "N2 N3 V2,1 C3", "P1 . V1,2 C2"]
TOKENIZER = ih.Tokenizer(
    3, node_labels=[*MOLECULES.node_labels, "S"], edge_labels=[1, 2, 3, 4], merged_tokens=MERGED
)
TRIPLES = Rules(arities=[3], num_nodes=10, connected=True, max_edges_per_pair=1, planar=True)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("untrained")
    torch.manual_seed(0)
    network = StateLlama.for_tokenizer(TOKENIZER, width=16, layers=1)
    for weight in network.parameters():
        torch.nn.init.normal_(weight, std=0.3)
    network.generation_config.max_length = 40
    network.save_pretrained(folder)
    TOKENIZER.save_pretrained(folder)
    MOLECULES.save(folder)
    return folder


def assert_keep(samples, rules):
    for text, _ in samples:
        h = ih.decode(text)
        assert broken_rules(h, rules) == [], text
        assert h.num_edges == sum(word[0] in "VC" for word in text.split()), text


def test_trying_a_token_gives_its_edges_and_leaves_no_trace():
    rng, pieces = random.Random(0), [piece for piece in TOKENIZER.pieces if piece]
    for _ in range(20):
        cursor, written, edges = _tracker.Cursor(), rng.choices(pieces, k=60), []
        for piece in written:
            cursor.try_out(rng.choice(MERGED))
            edges += cursor.try_out(piece)
            cursor.run(piece)
        assert edges == [c.arguments for c in calls_of(" ".join(written)) if c.name == "add_edge"]


@pytest.mark.parametrize("max_length", [2, 6, 100])
@pytest.mark.parametrize(
    "rules", [MOLECULES, TRIPLES, Rules(arities=[3], num_nodes=(8, 8), acyclic=True)]
)
def test_samples_keep_the_rules_also_at_the_length_limit(model, rules, max_length):
    samples = sample(model, 20, rules=rules, max_length=max_length, temperature=3)
    assert_keep(samples, rules)
    assert all(truncated for _, truncated in samples) == (max_length < 100)


def test_samples_follow_the_seed_and_options_replace_learned_rules(model):
    first, again, other = (sample(model, 8, like_training=True, seed=n) for n in (1, 1, 2**64 - 1))
    assert first == again != other
    assert_keep(first, MOLECULES)
    larger = sample(model, 8, like_training=True, num_nodes=12, arities=[3])
    assert_keep(larger, replace(MOLECULES, num_nodes=12, arities=[3]))


def test_tokens_are_drawn_from_the_model_among_the_allowed(model):
    network = StateLlama.from_pretrained(model)
    logits = network(torch.tensor([[TOKENIZER.bos_id]])).logits[0, -1] / 2
    allowed = ["", "W", *(f"{move}{i}" for move in "NP" for i in (1, 2, 3)), "n=C", "n="]
    ids = [TOKENIZER.pieces.index(piece) if piece else TOKENIZER.eos_id for piece in allowed]
    rules = Rules(arities=[], num_nodes=1, node_labels=["C", None])
    samples = sample(model, 4000, rules=rules, max_length=2, temperature=2)
    drawn = Counter(text.partition(" ")[0] for text, _ in samples)
    assert set(drawn) <= set(allowed)
    shares = [drawn[piece] / len(samples) for piece in allowed]
    assert shares == pytest.approx(logits[ids].softmax(0).tolist(), abs=0.025)


def test_rows_that_leave_the_batch_do_not_disturb_the_others(model):
    from isalhg_ml.modeling.llama_refereed import _Batch

    network = StateLlama.from_pretrained(model)
    batch = _Batch(network, [1, 9], 3)
    for ids in {0: 16, 1: 10, 2: 17}, {0: 11, 2: 12}, {1: 10}:
        batch.scores()
        batch.extend(ids)
    whole = network(torch.tensor([[1, 9, 17, 12, 10]])).logits[0, -1]
    assert batch.scores()[0] == pytest.approx(whole.tolist(), abs=1e-3)


def test_a_prompt_is_extended_within_the_rules(model):
    prompt = "n=O V1,1 e=2 n=C"
    samples = sample(model, 10, like_training=True, prompt=prompt)
    assert all(text.startswith(prompt) for text, _ in samples)
    assert_keep(samples, MOLECULES)
    with pytest.raises(ih.InputError, match="the prompt has 2 nodes and cannot be completed"):
        sample(model, 1, like_training=True, prompt="n=O V1,1 e=2 n=O")


def test_the_edge_test_is_kept_even_where_it_bars_the_end(model):
    def is_path(so_far, members, label):
        return members == (so_far.num_nodes - 1, so_far.num_nodes) and so_far.num_edges < 3

    for text, truncated in sample(model, 5, edge_test=is_path, num_nodes=9, connected=True):
        assert ih.decode(text).edges == ((0, 1), (1, 2), (2, 3))
        assert truncated


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"like_training": True, "constrained": False}, "free sampling"),
        ({"edge_test": print, "constrained": False}, "free sampling"),
        ({"like_training": True, "rules": Rules()}, "not both"),
        ({"rules": {"planar": True}}, "rules must be"),
        ({"edge_test": True}, "edge_test must be"),
        ({"like_training": True, "arities": [4]}, "an arity of this tokenizer"),
        ({"rules": TRIPLES, "num_nodes": 4}, "found no hypergraph"),
    ],
)
def test_bad_options_are_refused(model, options, message):
    with pytest.raises(ih.InputError, match=message):
        sample(model, 1, **options)


@pytest.mark.parametrize("like_training", [False, True])
def test_progress_counts_samples_and_changes_none(model, like_training, capsys, monkeypatch):
    monkeypatch.setattr(sampling, "_SECONDS_BEFORE_PROGRESS", 0)
    silent = sample(model, 3, like_training=like_training)
    assert capsys.readouterr().err == ""
    assert sample(model, 3, like_training=like_training, progress=True) == silent
    assert "3/3" in capsys.readouterr().err


def test_the_command_prints_the_rules_in_force(model, capsys, tmp_path):
    command = ["sample", str(model), "--count", "3", "--like-training", "--nodes", "4"]
    assert main(command) == 0
    out, err = capsys.readouterr()
    assert [ih.decode(line).num_nodes for line in out.splitlines()] == [4, 4, 4]
    assert err.startswith("rules in force:\n  edge sizes: 2\n  nodes: 4\n  connected\n")
    assert main([*command, "--quiet"]) == 0
    assert "rules" not in capsys.readouterr().err
    assert main([*command, "--free"]) == 1
    assert "cannot go with --like-training" in capsys.readouterr().err
    older = shutil.copytree(model, tmp_path / "older", ignore=shutil.ignore_patterns("rules.json"))
    assert main(["sample", str(older), "--like-training"]) == 1
    assert "train --resume" in capsys.readouterr().err
