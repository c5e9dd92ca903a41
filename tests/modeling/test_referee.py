"""The referee against naive judges: it lets nothing wrong through, and bars nothing right."""

import random
from itertools import combinations

import networkx as nx
import pytest
from modeling.rule_checks import MOLECULES, broken_rules, calls_of, random_hypergraph
from oracle import random_with_roles

import isalhg_ml as ih
from isalhg_ml.language.codec import SCHEMES
from isalhg_ml.modeling.rules import Call, Referee, Rules


class Writer:
    """Makes calls, and builds the hypergraph of those that are accepted."""

    def __init__(self, rules, max_arity=4, **options):
        self.node_choices, self.edge_choices = (
            [] if labels in (None, (None,)) else [*labels, None, "unknown"]
            for labels in (rules.node_labels, rules.edge_labels)
        )
        self.referee = Referee(rules, self.node_choices, self.edge_choices, max_arity, **options)
        self.max_arity, self.start, self.ended = max_arity, 0, False
        self.edges, self.node_labels, self.edge_labels = [], [None], []
        self.due = [("label_node", 0)] * bool(self.node_choices)

    def call(self, name, *arguments):
        if not getattr(self.referee, name)(*arguments):
            return False
        first = len(self.node_labels)
        if name.startswith("label"):
            while self.due[0][0] != name:
                self.due.pop(0)
            labels = self.node_labels if name == "label_node" else self.edge_labels
            labels[self.due.pop(0)[1]] = arguments[0]
            return True
        self.due, self.ended = [], name == "end"
        if name == "add_edge":
            self.due = [("label_edge", len(self.edges))] * bool(self.edge_choices)
            self.edges.append([*arguments[0], *range(first, first + arguments[1])])
            self.edge_labels.append(None)
            self.node_labels += [None] * arguments[1]
        elif name == "start_component":
            self.start = first
            self.node_labels.append(None)
        if self.node_choices:
            self.due += [("label_node", node) for node in range(first, len(self.node_labels))]
        return True

    def labels(self, name):
        choices = self.node_choices if name == "label_node" else self.edge_choices
        return [(name, label) for label in choices]

    def first_accepted(self, options, rng):
        rng.shuffle(options)
        for name, *arguments in options:
            if name == "pick":
                if self.referee.can_open(arguments):
                    return arguments
            elif self.call(name, *arguments):
                return []
        return None

    def step_as_pointer_model(self, rng):
        """False at a dead end."""
        if self.due:
            return self.first_accepted(self.labels(self.due[0][0]), rng) is not None
        nodes = range(self.start, len(self.node_labels))
        options = [("end",), ("start_component",), *(("pick", node) for node in nodes)]
        while picked := self.first_accepted(options, rng):
            options = [("add_edge", picked, new) for new in range(self.max_arity)]
            later = [v for v in nodes if v != picked[0] and v > max(picked[1:], default=-1)]
            options += [("pick", *picked, node) for node in later]
        return picked is not None

    def step_at_random(self, rng):
        """Any call, in or out of turn."""
        placed = rng.choices(range(len(self.node_labels) + 1), k=rng.randint(0, 3))
        options = [("add_edge", placed, rng.randint(-1, 3))] * 8 + [("start_component",)]
        self.call(*rng.choice(options + self.labels("label_node") + self.labels("label_edge")))

    def complete(self):
        for name, arguments in self.referee.completion():
            assert self.call(name, *arguments)

    def hypergraph(self):
        return ih.Hypergraph(
            self.edges,
            num_nodes=len(self.node_labels),
            node_labels=self.node_labels,
            edge_labels=self.edge_labels,
        )


def random_rules(rng):
    least = rng.randint(1, 12)
    node_labels = rng.choice([[None], ["a", "b"], [None, "a", 1]])
    edge_labels = rng.choice([[None], [None], [1, 2, 3], [2, 3], [None, "x"]])
    return Rules(
        arities=rng.sample(range(1, 5), rng.randint(1, 2)),
        num_nodes=(least, least + rng.choice([0, 0, 1, 4])),
        connected=rng.random() < 0.8,
        node_labels=node_labels,
        edge_labels=edge_labels,
        max_degree={label: rng.randint(0, 7) for label in node_labels if rng.random() < 0.8},
        weighted=None not in edge_labels and rng.random() < 0.8,
        max_edges_per_pair=rng.choice([None, 1, 1, 2]),
        acyclic=rng.random() < 0.2,
        planar=rng.random() < 0.4,
    )


HARD_RULES = [
    MOLECULES,
    Rules(arities=[3], num_nodes=10, connected=True, max_edges_per_pair=1, max_degree={None: 2}),
    Rules(arities=[3, 4], num_nodes=11, connected=True, acyclic=True),
    Rules(arities=[2], num_nodes=9, connected=True, planar=True),
    Rules(arities=[4], num_nodes=12, connected=True, max_edges_per_pair=1, planar=True),
]


def test_random_walks_meet_no_dead_end_and_keep_the_rules():
    rng, walks = random.Random(0), 0
    for rules in HARD_RULES * 12 + [random_rules(rng) for _ in range(400)]:
        try:
            writer = Writer(rules)
        except ih.InputError:
            assert rules not in HARD_RULES
            continue
        walks += 1
        for _ in range(rng.choice([2, 8, 60])):
            assert writer.ended or writer.step_as_pointer_model(rng), rules
        if not writer.ended:
            writer.complete()
        assert writer.ended
        assert broken_rules(writer.hypergraph(), rules) == [], rules
    assert walks > 300


def test_calls_out_of_turn_break_no_rule():
    rng = random.Random(1)
    for rules in HARD_RULES * 6 + [random_rules(rng) for _ in range(300)]:
        try:
            writer = Writer(rules)
        except ih.InputError:
            continue
        for _ in range(rng.choice([10, 150])):
            writer.step_at_random(rng)
        writer.complete()
        assert writer.ended
        assert broken_rules(writer.hypergraph(), rules) == [], rules


def assert_accepts_its_own(hypergraphs, schemes=("greedy", "sweep"), seeds=(None, 1)):
    rules = Rules.learn(hypergraphs)
    labels = [() if kind == (None,) else kind for kind in (rules.node_labels, rules.edge_labels)]
    roles = {own for pattern in rules.role_patterns or () for own in pattern}
    for text in {
        ih.encode(h, scheme=s, seed=n) for h in hypergraphs for s in schemes for n in seeds
    }:
        referee = Referee(rules, *labels, max(rules.arities, default=1), roles=roles)
        for call in calls_of(text):
            if call.name == "add_edge":
                anchor, *others = call.arguments[0]
                picked = [anchor, *sorted(others)]
                assert all(referee.can_open(picked[: n + 1]) for n in range(len(picked))), text
            assert referee.take([call]), (text, call)


def test_every_string_of_a_training_set_is_accepted():
    rng = random.Random(2)
    for size in [1] * 200 + [3] * 30:
        assert_accepts_its_own([random_hypergraph(rng) for _ in range(size)], SCHEMES)


def test_every_string_of_a_training_set_with_roles_is_accepted():
    rng = random.Random(6)
    for labels in [None, [1, 2], ["a", None]] * 12:
        hypergraphs = [random_with_roles(rng, labels=labels) for _ in range(rng.choice([1, 1, 3]))]
        assert_accepts_its_own(hypergraphs, ("greedy", "sweep", "grow"))


def test_large_edges_that_share_no_pair_are_accepted_at_a_fixed_node_count():
    rng = random.Random(5)
    for _ in range(12):
        edges, num_nodes = [set(range(12))], 12
        for _ in range(7):
            placed = set()
            for node in rng.sample(range(num_nodes), rng.randint(1, 12)):
                if not any(node in edge and edge & placed for edge in edges):
                    placed.add(node)
            edges.append({*placed, *range(num_nodes, num_nodes + 12 - len(placed))})
            num_nodes += 12 - len(placed)
        assert_accepts_its_own([ih.Hypergraph(edges)], seeds=(1,))


def cyclic_design(points, *blocks):
    shifts = {frozenset((x + by) % points for x in b) for b in blocks for by in range(points)}
    return ih.Hypergraph(sorted(map(sorted, shifts)))


@pytest.mark.parametrize(
    "h",
    [
        cyclic_design(7, (0, 1, 3)),
        cyclic_design(13, (0, 1, 3, 9)),
        cyclic_design(15, (0, 1, 4), (0, 2, 8), (0, 5, 10)),
        cyclic_design(16, (0, 1, 3)),
        cyclic_design(21, (0, 1, 4, 14, 16)),
        cyclic_design(31, (0, 1, 3, 8, 12, 18)),
        ih.Hypergraph(list(nx.icosahedral_graph().edges)),
        ih.Hypergraph(
            [range(6 * i, 6 * i + 6) for i in range(6)] + [range(i, 36, 6) for i in range(6)]
        ),
    ],
)
def test_designs_that_use_up_every_limit_are_accepted(h):
    assert_accepts_its_own([h], seeds=(None, 1, 2))


@pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")
@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("generation/hygene-sbm.jsonl", 4),
        ("generation/hygene-tree.jsonl", 4),
        ("generation/graph-planar.train.jsonl", 1),
        ("generation/mesh-piano.jsonl", 1),
        ("collections/IMDB_dir_form.txt", 20),
    ],
)
def test_real_training_sets_are_accepted(data_dir, name, count):
    assert_accepts_its_own(list(ih.read(data_dir / name))[:count], seeds=(1,))


def test_an_edge_is_refused_exactly_if_it_breaks_a_rule():
    rng = random.Random(3)
    for limit in None, 2:
        rules = Rules(planar=True, max_edges_per_pair=limit, max_degree={None: 6})
        writer = Writer(rules, 9)
        assert writer.call("add_edge", [0], 8)
        refused = 0
        for placed in rng.sample([*combinations(range(9), 2), *combinations(range(9), 3)] * 2, 80):
            faults = broken_rules(ih.Hypergraph([*writer.edges, placed]), rules)
            assert writer.call("add_edge", placed, 0) == (not faults)
            refused += faults == ["planar"]
        assert refused


def test_a_saturated_molecule_is_refused_below_the_least_node_count():
    referee = Writer(MOLECULES).referee
    assert referee.label_node("O") and referee.add_edge([0], 1)
    assert not referee.label_edge(3) and not referee.label_node("C")
    assert referee.label_edge(2)
    assert not referee.label_node("O") and not referee.label_node("F") and not referee.end()
    assert referee.label_node("N") and not referee.label_node("N")


def test_calls_taken_together_leave_no_trace_if_one_is_refused():
    referee = Referee(Rules(num_nodes=3), (), (), 3)
    assert not referee.take([Call("add_edge", ([0], 1)), Call("add_edge", ([0, 1], 0))])
    assert referee.add_edge([0], 2) and referee.end()


@pytest.mark.parametrize(
    "fields",
    [
        {"arities": [3], "num_nodes": 8, "acyclic": True},
        {"arities": [3], "num_nodes": 4, "max_edges_per_pair": 1},
        {"num_nodes": 6, "max_degree": {None: 1}},
        {"arities": [9], "num_nodes": 9},
    ],
)
def test_rules_that_nothing_keeps_are_an_error(fields):
    with pytest.raises(ih.InputError, match="found no hypergraph that keeps all the rules"):
        Referee(Rules(connected=True, **fields), (), (), 5)
    assert Referee(Rules(**fields), (), (), 5).completion()[-1] == Call("end")


def test_labels_that_the_model_lacks_are_an_error():
    with pytest.raises(ih.InputError, match="none of the node labels"):
        Referee(MOLECULES, (), [1], 2)
    with pytest.raises(ih.InputError, match="none of the edge labels"):
        Referee(MOLECULES, ["C"], [4], 2)


def test_a_prompt_may_break_the_rules_but_counts_towards_them():
    rules = Rules(arities=[2], num_nodes=(5, 6), max_degree={None: 2}, connected=True)
    referee = Referee(rules, (), (), 3, prompt=ih.decode("V1,2 V1,1"))
    assert not referee.end() and not referee.add_edge([0], 1) and not referee.add_edge([1], 2)
    assert referee.add_edge([1], 1) and referee.end()
    for text in "V1,1 .", "V1,6", "V1,1 P2 V2,1 P1 C1 P1 C1 P1 C1":
        with pytest.raises(ih.InputError, match=r"the prompt has \d nodes.* cannot be completed"):
            Referee(rules, (), (), 3, prompt=ih.decode(text))
    referee = Referee(Rules(), (), (), 3, prompt=ih.decode("V1,1 . V1,1"))
    assert not referee.can_open([1]) and referee.can_open([2])


def test_the_edge_test_sees_the_hypergraph_before_each_edge():
    def no_heavy_edge_at_nitrogen(h, members, label):
        assert (list(map(list, h.edges)), h.num_nodes) == before
        return label == 1 or all(h.node_labels[v] != "N" for v in members if v < h.num_nodes)

    rng = random.Random(4)
    for _ in range(20):
        writer = Writer(MOLECULES, edge_test=no_heavy_edge_at_nitrogen)
        while not writer.ended:
            if not writer.due:
                before = list(map(sorted, writer.edges)), len(writer.node_labels)
            assert writer.step_as_pointer_model(rng)
        h = writer.hypergraph()
        assert broken_rules(h, MOLECULES) == []
        edges = zip(h.edges, h.edge_labels, strict=True)
        assert all(label == 1 for (old, _), label in edges if h.node_labels[old] == "N")


def test_an_edge_test_can_stop_the_completion_and_its_errors_come_through():
    rules = Rules(arities=[2], num_nodes=9, connected=True)
    referee = Referee(rules, (), (), 2, lambda h, members, label: h.num_edges < 3)
    assert [call.name for call in referee.completion()] == ["add_edge"] * 3
    with pytest.raises(ZeroDivisionError):
        Referee(rules, (), (), 2, lambda *_: 1 / 0).add_edge([0], 1)
