"""Learning, describing and storing rules."""

import json
import pickle
import random
import subprocess
import sys
from dataclasses import replace

import networkx as nx
import pytest
from modeling.rule_checks import MOLECULES, broken_rules, random_hypergraph
from oracle import random_with_roles

import isalhg_ml as ih
from isalhg_ml.modeling.rules import Rules


def stricter(rules):
    """Each way to tighten one rule by the least amount."""
    least, most = rules.num_nodes
    for name in "connected", "acyclic", "planar":
        if not getattr(rules, name):
            yield {name: True}
    for name in "arities", "node_labels", "edge_labels", "role_patterns":
        values = getattr(rules, name) or ()
        if len(values) > 1:
            yield from ({name: set(values) - {value}} for value in values)
    if least < most:
        yield from ({"num_nodes": (least + 1, most)}, {"num_nodes": (least, most - 1)})
    for label, degree in rules.max_degree.items():
        if degree:
            yield {"max_degree": rules.max_degree | {label: degree - 1}}
    if rules.max_edges_per_pair > 1:
        yield {"max_edges_per_pair": rules.max_edges_per_pair - 1}


def test_learned_rules_are_kept_by_all_and_cannot_be_tightened(tmp_path):
    rng = random.Random(0)
    for makers in [[random_hypergraph]] * 80 + [[random_hypergraph, random_with_roles]] * 25:
        hypergraphs = [rng.choice(makers)(rng) for _ in range(rng.randint(1, 3))]
        rules = Rules.learn(iter(hypergraphs))
        assert (rules.role_patterns is None) == all(h.roles is None for h in hypergraphs)
        assert not any(broken_rules(h, rules) for h in hypergraphs)
        for change in stricter(rules):
            assert any(broken_rules(h, replace(rules, **change)) for h in hypergraphs), change
        labels = {label for h in hypergraphs for label in h.edge_labels or [None] * h.num_edges}
        assert rules.weighted == (bool(labels) and labels <= {1, 2, 3})
        rules.save(tmp_path)
        assert Rules.load(tmp_path) == rules == pickle.loads(pickle.dumps(rules))


def test_planarity_is_that_of_networkx():
    graphs = [nx.gnm_random_graph(9, 10 + seed % 12, seed) for seed in range(100)]
    graphs.append(nx.complete_bipartite_graph(3, 3))
    assert [Rules.learn([graph]).planar for graph in graphs] == list(map(nx.is_planar, graphs))


def test_duplicate_edges_count_once_and_only_positive_integers_weigh():
    def learn(*labels):
        rules = Rules.learn([ih.Hypergraph([[0, 1]] * len(labels), edge_labels=labels)])
        return rules.max_degree[None], rules.max_edges_per_pair, rules.acyclic

    assert learn(3, 3) == (3, 1, True)
    assert learn(3, 2) == (5, 2, False)
    assert learn(3, 0) == learn(3, "2") == learn(3, None) == (2, 2, False)


@pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")
def test_a_dative_bond_does_not_end_the_valence_rule_silently():
    assert Rules.learn(ih.read(["CC=O", "N#N"])).weighted
    with pytest.warns(ih.IsalHGWarning, match="dative bonds.*not its valence"):
        assert not Rules.learn(ih.read(["CC=O", "N->[Fe]"])).weighted
    grammar = ih.Hypergraph([[0, 1], [1, 2]], edge_labels=["dative", "genitive"])
    assert not Rules.learn([grammar]).weighted


def test_edges_that_differ_only_in_roles_each_count():
    def learn(*pairs):
        rules = Rules.learn([ih.Hypergraph.ordered(pairs)])
        return rules.max_degree[None], rules.max_edges_per_pair, rules.acyclic, rules.planar

    assert learn((0, 1), (0, 1)) == (1, 1, True, True)
    assert learn((0, 1), (1, 0)) == (2, 2, False, True)
    assert learn((0, 1, 2), (1, 2, 0), (2, 0, 1)) == (3, 3, False, False)


def test_role_patterns_have_one_form_and_a_short_description():
    given = [["tail", None, ("tail", "head"), "tail"], [True, 1.0], ("true", [1])]
    rules = Rules(role_patterns=given)
    assert rules.role_patterns == (((1,), ("true",)), ((), ("head", "tail"), ("tail",), ("tail",)))
    assert str(rules) == "roles in an edge: (1, 'true'), (no role, 'head'&'tail', 2 x 'tail')"
    many = Rules(role_patterns=[[*range(20), f"\n{n}"] for n in range(2000)])
    assert str(many).endswith("(0, 1, 2, 3, 4, 5, 15 more) and 1,995 more") and len(str(many)) < 200
    assert str(Rules(role_patterns=[["\x1b\n"]])) == r"roles in an edge: ('\x1b\n')"


def test_only_role_patterns_need_format_2(tmp_path):
    path = tmp_path / "rules.json"
    MOLECULES.save(tmp_path)
    plain = json.loads(path.read_text())
    assert plain["format_version"] == 1 and "role_patterns" not in plain
    replace(MOLECULES, role_patterns=[["2", 2]]).save(tmp_path)
    more = {"format_version": 2, "role_patterns": [[[2], ["2"]]]}
    assert json.loads(path.read_text()) == plain | more
    path.write_text(json.dumps(plain | {"format_version": 2}))
    with pytest.raises(ih.InputError, match="no field 'role_patterns'"):
        Rules.load(tmp_path)


def test_the_description_has_a_line_for_each_rule_and_labels_stay_text():
    assert str(Rules()) == "no rules"
    assert str(MOLECULES).splitlines() == [
        "edge sizes: 2",
        "nodes: 6-9",
        "connected",
        "every node labelled: 'C', 'F', 'N', 'N+', 'O', 'O-'",
        "every edge labelled: 1, 2, 3",
        "greatest sum of edge labels at a node: "
        "4 for 'C', 1 for 'F', 3 for 'N', 4 for 'N+', 2 for 'O', 1 for 'O-'",
        "most edges on one pair of nodes: 1",
    ]
    odd = Rules(arities=[5, 2, 3], num_nodes=(4, None), node_labels=["\x1b\nplanar", None, 2, "2"])
    assert str(odd).splitlines() == [
        "edge sizes: 2-3, 5",
        "nodes: 4 or more",
        r"node labels: unlabelled, 2, '\x1b\nplanar', '2'",
    ]


@pytest.mark.parametrize(
    "fields",
    [
        {"arities": 3},
        {"arities": [0]},
        {"num_nodes": (5, 4)},
        {"planar": "no"},
        {"node_labels": "CNO"},
        {"edge_labels": []},
        {"node_labels": [[1]]},
        {"max_degree": 4},
        {"max_degree": {"C": -1}},
        {"max_edges_per_pair": 0},
        {"weighted": True},
        {"weighted": True, "edge_labels": [1, "2"]},
        {"role_patterns": []},
        {"role_patterns": [[]]},
        {"role_patterns": ["tail", "head"]},
        {"role_patterns": [{"tail": 2}]},
        {"role_patterns": [[[["tail"]]]]},
        {"role_patterns": [[{"tail": 2}]]},
    ],
)
def test_bad_fields_are_refused_by_hand_and_in_a_file(fields, tmp_path):
    with pytest.raises(ih.InputError):
        replace(Rules(), **fields)
    Rules(role_patterns=[[0]] if "role_patterns" in fields else None).save(tmp_path)
    path = tmp_path / "rules.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | fields))
    with pytest.raises(ih.InputError, match=r"rules\.json is damaged"):
        Rules.load(tmp_path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "train --resume"),
        (b'{"format_version": 1', "not valid JSON"),
        (b"\xff\xff\xff", "not valid JSON"),
        (b"[]", "no format version"),
        (b'{"format_version": 99}', "upgrade"),
        (b'{"format_version": 1}', "no field 'acyclic'"),
        (b'{"format_version": 1, "a": 1}', "unknown field 'a'"),
    ],
)
def test_a_missing_or_damaged_file_is_named(content, message, tmp_path):
    if content:
        (tmp_path / "rules.json").write_bytes(content)
    with pytest.raises(ih.InputError, match=f"rules.json.*{message}"):
        Rules.load(tmp_path)


def test_there_is_nothing_to_learn_from_no_hypergraph():
    for nothing in [], "V1,1", 3, [ih.Hypergraph([])]:
        with pytest.raises(ih.InputError):
            Rules.learn(nothing)


def test_the_rules_need_neither_torch_nor_rustworkx_until_planarity_is_in_doubt():
    code = (
        "import sys; from isalhg_ml.modeling.rules import Rules; Rules.learn([[[0, 1]]]); "
        "assert not {'torch', 'transformers', 'rustworkx'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
