"""Both models on data with roles. They have learned nothing, so the rules do all the work."""

import random
from dataclasses import replace

import pytest
from modeling.rule_checks import bag, broken_rules

import isalhg_ml as ih
from isalhg_ml.modeling.rules import Rules

torch = pytest.importorskip("torch")
pytest.importorskip("transformers")

from isalhg_ml.modeling import sample, train  # noqa: E402


def directed(rng):
    pairs = [(rng.sample(range(4), rng.randint(1, 2)), [rng.randrange(4)]) for _ in range(5)]
    return ih.Hypergraph.directed([([0], [1]), ([1], [0]), *pairs])


def ordered(rng):
    facts = [rng.choices(range(4), k=3) for _ in range(6)]
    return ih.Hypergraph.ordered([[0, 1], [1, 0], *facts], edge_labels=rng.choices("pq", k=8))


def signed(rng):
    clauses = [rng.sample(range(4), 3) for _ in range(6)]
    signs = [["+", "-", rng.choice("+-")] for _ in clauses]
    return ih.Hypergraph(clauses, num_nodes=4, node_labels=rng.choices("xy", k=4), roles=signs)


@pytest.fixture(
    scope="module",
    params=[(kind, make) for kind in ("llama", "pointer") for make in (directed, ordered, signed)],
    ids=lambda param: f"{param[0]}-{param[1].__name__}",
)
def trained_on(request, tmp_path_factory):
    (kind, make), rng = request.param, random.Random(0)
    folder, hs = tmp_path_factory.mktemp("roles"), [make(rng) for _ in range(20)]
    hs = [ih.decode(ih.encode(h)) for h in hs]
    ih.build_dataset(hs, folder / "data", scheme="sweep", merges=30, splits=(1, 0, 0), workers=1)
    train(folder / "data", folder / "model", model=kind, steps=2, width=16, layers=1)
    return folder / "model", hs


pytestmark = pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")


def decoded(samples):
    hs = [ih.decode(text) for text, _ in samples]
    for h, (text, _) in zip(hs, samples, strict=True):
        assert h.num_edges == sum(word[0] in "VC" for word in text.split()), text
    return hs


@pytest.mark.parametrize("max_length", [3, 12, 50])
def test_samples_like_training_have_only_patterns_that_were_seen(trained_on, max_length):
    model, training = trained_on
    seen, rules = {bag(roles) for h in training for roles in h.roles}, Rules.load(model)
    assert rules == Rules.learn(training)
    hs = decoded(sample(model, 10, like_training=True, max_length=max_length, connected=True))
    for h in hs:
        assert broken_rules(h, rules) == [] and set(map(bag, h.roles)) <= seen


@pytest.mark.parametrize("rules", [None, Rules()])
def test_without_patterns_edges_share_members_and_none_is_a_duplicate(trained_on, rules):
    hs = decoded(sample(trained_on[0], 25, rules=rules, num_nodes=2, max_length=40, connected=True))
    keys = [list(zip(h.edges, h.edge_labels or h.edges, strict=True)) for h in hs]
    assert any(len(set(own)) < len(own) for own in keys)


def test_the_edge_test_sees_the_roles_that_a_sample_ends_up_with(trained_on):
    model, training = trained_on
    prompt, seen = ih.decode(ih.encode(training[0], scheme="sweep")), set()
    rules = Rules(role_patterns=Rules.load(model).role_patterns, connected=True, arities=[3])

    def note(so_far, members, label):
        seen.add((so_far.edges, so_far.roles, members))
        return True

    for num_nodes, room in (9, 90), (21, 70):
        options = {"prompt": prompt, "edge_test": note, "max_length": room}
        for h in decoded(sample(model, 2, rules=replace(rules, num_nodes=num_nodes), **options)):
            assert h.num_nodes == num_nodes
            for edge in range(prompt.num_edges, h.num_edges):
                assert (h.edges[:edge], h.roles[:edge], h.edges[edge]) in seen
