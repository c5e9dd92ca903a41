"""The referee's word on roles, against a list of all the ways to finish an edge."""

import random
from collections import Counter
from itertools import permutations, product

import pytest
from modeling.rule_checks import bag, broken_rules, roles_of

import isalhg_ml as ih
from isalhg_ml.modeling.rules import Call, Referee, Rules

A, B, BOTH, UNKNOWN = ("a",), ("b",), ("a", "b"), ("z",)
VOCABULARY = [(), A, B, BOTH]


class Exhaustive:
    """Takes a referee's calls for one component. The last edge is the list of its endings."""

    def __init__(self, rules, labels, edge_test, prompt):
        self.rules, self.labels, self.edge_test = rules, labels, edge_test
        self.num_nodes = prompt.num_nodes
        edge_labels = prompt.edge_labels or [None] * prompt.num_edges
        self.edges = list(zip(prompt.edges, edge_labels, roles_of(prompt), strict=True))
        self.order, self.endings, self.given, self.awaits_label = (), [], 0, False

    def hypergraph(self, edges, num_nodes):
        members, labels, roles = zip(*edges, strict=True)
        return ih.Hypergraph(members, num_nodes=num_nodes, edge_labels=labels, roles=roles)

    def closed(self):
        """All edges, once what is due is passed over, or None if that may not be."""
        if not self.order:
            return self.edges
        for label, roles in self.endings:
            if not any(roles[self.given :]) and not (self.awaits_label and label):
                return [*self.edges, (self.order, label, roles)]
        return None

    def end(self):
        return self.closed() is not None

    def add_edge(self, placed, new_nodes):
        if (edges := self.closed()) is None:
            return False
        before, num_nodes = self.hypergraph(edges, self.num_nodes), self.num_nodes + new_nodes
        order = (*placed, *range(self.num_nodes, num_nodes))
        taken = {(frozenset(zip(e, roles, strict=True)), label) for e, label, roles in edges}
        bags = self.rules.role_patterns and set(map(bag, self.rules.role_patterns))
        loads = Counter()
        for members, label, _ in edges:
            loads.update(dict.fromkeys(members, label if self.rules.weighted else 1))
        endings = [
            (label, roles)
            for label in self.rules.edge_labels
            if max(loads[v] for v in order) + (label if self.rules.weighted else 1)
            <= self.rules.max_degree[None]
            and (not self.edge_test or self.edge_test(before, tuple(sorted(order)), label))
            for roles in product(VOCABULARY, repeat=len(order))
            if (not bags or bag(roles) in bags)
            and (frozenset(zip(order, roles, strict=True)), label) not in taken
        ]
        if not endings or num_nodes > self.rules.num_nodes[1]:
            return False
        self.edges, self.num_nodes, self.order, self.endings = edges, num_nodes, order, endings
        self.given, self.awaits_label = 0, bool(self.labels)
        return True

    def label_edge(self, label):
        endings = [ending for ending in self.endings if ending[0] == label and self.awaits_label]
        if endings:
            self.endings, self.awaits_label = endings, False
        return bool(endings)

    def give_roles(self, roles):
        endings = [ending for ending in self.endings if ending[1][self.given :][:1] == (roles,)]
        if endings:
            self.endings, self.given = endings, self.given + 1
        return bool(endings)


def depends_on_roles(so_far, members, label):
    marked = sum(
        v
        for edge, roles in zip(so_far.edges, roles_of(so_far), strict=True)
        for v, own in zip(edge, roles, strict=True)
        if own == A
    )
    return (marked + sum(members) + (label or 0)) % 4 > 0


def random_call(rng, num_nodes, labels):
    kind = rng.random()
    if kind < 0.3:
        placed = rng.sample(range(num_nodes), rng.randint(1, num_nodes))
        return Call("add_edge", (placed, int(len(placed) < 3 and rng.random() < 0.2)))
    if kind < 0.5:
        return Call("label_edge", (rng.choice([None, *labels]),))
    return Call("give_roles", (rng.choice([*VOCABULARY, UNKNOWN]),))


@pytest.mark.parametrize("edge_test", [None, depends_on_roles])
@pytest.mark.parametrize("labels", [[], [None, 1], [1, 2]])
def test_a_call_is_accepted_exactly_if_the_edge_can_still_be_finished(labels, edge_test):
    rng, answers = random.Random(str(labels)), Counter()
    for _ in range(20):
        patterns = [rng.choices(VOCABULARY, k=rng.randint(1, 3)) for _ in range(rng.randint(1, 4))]
        rules = Rules(
            num_nodes=(1, 3),
            edge_labels=labels or [None],
            weighted=labels == [1, 2],
            max_degree={None: rng.choice([6, 99])},
            role_patterns=rng.choice([None, *[[*patterns, [A, UNKNOWN]]] * 4]),
        )
        prompt = ih.Hypergraph(
            [[0, 1]], edge_labels=labels[-1:] or None, roles=[rng.choices([A, B, UNKNOWN], k=2)]
        )
        naive = Exhaustive(rules, labels, edge_test, prompt)
        referee = Referee(rules, (), labels, 3, edge_test, prompt, VOCABULARY)
        for _ in range(150):
            calls = [
                random_call(rng, naive.num_nodes, labels) for _ in range(rng.choice([1, 1, 3]))
            ]
            before = vars(naive).copy()
            expected = all(getattr(naive, name)(*arguments) for name, arguments in calls)
            if not expected:
                vars(naive).update(before)
            assert referee.take(calls) == expected, (rules, naive.edges, calls)
            answers[calls[0].name, expected] += 1
        assert all(getattr(naive, name)(*arguments) for name, arguments in referee.completion())
        assert naive.end()
    assert all(
        answers[name, to] > 50 for name in ("add_edge", "give_roles") for to in (False, True)
    )


def give(referee, *roles):
    return referee.take(Call("give_roles", (own,)) for own in roles)


def test_each_order_of_a_tuple_is_possible_once():
    places = [(0,), (1,), (2,)]
    referee = Referee(Rules(num_nodes=3, role_patterns=[places]), (), (), 3, roles=places)
    assert referee.add_edge([0], 2) and give(referee, *places)
    for order in list(permutations(range(3)))[1:]:
        assert referee.can_open([2]) and referee.add_edge(order, 0) and give(referee, *places)
    assert not referee.can_open([2]) and not referee.add_edge([0, 1, 2], 0) and referee.end()


def test_roles_may_come_around_node_labels_and_not_after_a_new_component():
    referee = Referee(Rules(), ["x"], (), 2, roles=VOCABULARY)
    assert not referee.give_roles(A) and referee.add_edge([0], 1)
    assert referee.give_roles(A) and referee.label_node("x") and referee.give_roles(B)
    assert not referee.give_roles(A) and referee.add_edge([1, 0], 0) and referee.give_roles(B)
    assert not referee.give_roles(A) and referee.start_component() and not referee.give_roles(B)


def test_a_completion_gives_roles_to_the_edges_that_it_plans():
    rules = Rules(num_nodes=8, connected=True, role_patterns=[[A, A, B], [A, UNKNOWN]])
    edges, roles, num_nodes = [], [], 1
    for name, arguments in Referee(rules, (), (), 4, roles=VOCABULARY).completion():
        if name == "add_edge":
            placed, new_nodes = arguments
            edges.append([*placed, *range(num_nodes, num_nodes := num_nodes + new_nodes)])
            roles.append([])
        elif name == "give_roles":
            roles[-1] += arguments
    assert broken_rules(ih.Hypergraph(edges, roles=roles), rules) == []


def test_wide_edges_with_many_patterns_need_no_enumeration():
    places = [(place,) for place in range(100)]
    patterns = [[A] * a + [B] * (size - a) for size in range(70, 101) for a in range(size)]
    referee = Referee(Rules(role_patterns=[*patterns, places]), (), (), 100, roles=[A, B, *places])
    assert referee.add_edge([0], 99) and give(referee, *places)
    assert referee.add_edge(range(100), 0) and give(referee, *places[:98])
    assert not referee.give_roles((98,)) and give(referee, (99,), (98,))
    assert referee.add_edge(range(100), 0) and give(referee, *[A] * 99, B)
    assert referee.add_edge(range(100), 0) and give(referee, *[A] * 98)
    assert not referee.give_roles(A) and referee.give_roles(B)


@pytest.mark.parametrize(("arities", "roles"), [([3], VOCABULARY), (None, [A]), (None, [])])
def test_patterns_that_no_edge_can_have_are_an_error(arities, roles):
    with pytest.raises(ih.InputError, match="no role pattern has both an allowed edge size"):
        Referee(Rules(arities=arities, role_patterns=[[A, B]]), (), (), 3, roles=roles)
