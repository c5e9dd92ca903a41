"""Strings as steps: every string is reached, and the features are what their names say."""

import itertools
import math
import pickle
import random

import networkx as nx
import numpy as np
import pytest
from oracle import random_hypergraph, random_with_roles

import isalhg_ml as ih
from isalhg_ml.modeling import Drafts, Steps

LABELS = ["a", 2, None]


def steps_for(scheme, labels=(), max_arity=5):
    return Steps(ih.Tokenizer(max_arity, node_labels=labels, edge_labels=labels, scheme=scheme))


def replay(steps, text):
    """The view before each step of a draft that follows the string, and the draft's string."""
    drafts = Drafts(steps, 1)
    for target in steps.read([text]).targets:
        yield drafts.views(), drafts.texts()[0]
        drafts.take([target])
    assert drafts.going == []
    yield None, drafts.texts()[0]


def contents(text):
    h = ih.decode(text)
    return h.num_nodes, h.edges, h.node_labels, h.edge_labels, h.roles


@pytest.mark.parametrize("scheme", ["greedy", "sweep", "grow"])
@pytest.mark.parametrize("labels", [(), LABELS])
def test_a_draft_that_follows_a_string_sees_its_views_and_makes_its_hypergraph(scheme, labels):
    rng, steps, looks_far = random.Random(0), steps_for(scheme, labels), 0
    for seed in range(24):
        h = random_hypergraph(rng, *((100, 90) if seed < 2 else (9, 12)), 5, labels=labels or None)
        text = ih.encode(h, scheme=rng.choice([scheme, "greedy"]), seed=seed)
        *seen, (_, written) = replay(steps, text)
        assert contents(written) == contents(text)
        whole = steps.read([text])
        looks_far += steps.actions.index("look far") in whole.targets
        for name in ("previous", "state", "focus_labels", "allowed", "nodes", "node_features"):
            found = np.concatenate([getattr(views, name) for views, _ in seen])
            np.testing.assert_array_equal(found, getattr(whole, name), err_msg=name)
    assert looks_far


@pytest.mark.parametrize("scheme", ["greedy", "sweep", "grow"])
def test_a_draft_that_follows_a_string_gives_each_member_its_roles(scheme):
    rng = random.Random(7)
    hs = [random_with_roles(rng, labels=LABELS) for _ in range(30)]
    texts = ih.encode_batch(hs, scheme=scheme, seed=1)
    steps = Steps(ih.Tokenizer.train(texts, scheme=scheme))
    for text in texts:
        *seen, (_, written) = replay(steps, text)
        assert contents(written) == contents(text)
        for name in ("state", "focus_roles", "edge_roles", "node_roles"):
            found = np.concatenate([getattr(views, name) for views, _ in seen])
            np.testing.assert_array_equal(found, getattr(steps.read([text]), name), err_msg=name)


def test_strings_that_no_encoder_writes_are_read_too():
    rng, steps = random.Random(1), steps_for("sweep", LABELS)
    words = ["V1,1", "V2,2", "C1", "C2", "C3", "P1", "N1", "P2", "N3", ".", "W", "n=a", "e=2", "e="]
    for _ in range(60):
        # A leading W would mark a scaffold, which is given and has no steps.
        text = " ".join(rng.choices(words, k=rng.randint(0, 25))).lstrip("W ")
        assert contents(list(replay(steps, text))[-1][1]) == contents(text)


@pytest.mark.parametrize("scheme", ["sweep", "grow"])
@pytest.mark.parametrize("max_arity", [1, 2, 4])
def test_random_choices_always_go_on_and_have_one_reading(scheme, max_arity):
    rng, steps = np.random.default_rng(2), steps_for(scheme, LABELS, max_arity)
    drafts, taken = Drafts(steps, 20), [[] for _ in range(20)]
    while drafts.going:
        views, choices = drafts.views(), []
        for row, allowed, count in zip(
            drafts.going, views.allowed, np.diff(views.offsets), strict=True
        ):
            options = [*np.flatnonzero(allowed), *range(len(allowed), len(allowed) + count)]
            choices.append(rng.choice(options))
            taken[row].append(choices[-1])
        drafts.take(choices)
    assert [steps.read([text]).targets.tolist() for text in drafts.texts()] == taken


def test_features_match_networkx():
    rng, steps, checked = random.Random(3), steps_for("grow"), 0
    for _ in range(8):
        text = ih.encode(random_hypergraph(rng, 10, 12, 4), scheme="grow")
        for views, so_far in list(replay(steps, text))[:-1]:
            h = ih.decode(so_far)
            graph = nx.Graph(pair for edge in h.edges for pair in itertools.combinations(edge, 2))
            graph.add_nodes_from(range(h.num_nodes))
            for node, row in zip(views.nodes, views.node_features, strict=True):
                found = dict(zip(steps.node_features, row, strict=True))
                degree = sum(node in edge for edge in h.edges)
                assert found["degree"] == pytest.approx(math.sqrt(degree / 4))
                assert found["neighbours"] == pytest.approx(math.sqrt(graph.degree[node] / 4))
                assert found["clustering"] == pytest.approx(nx.clustering(graph, node))
                checked += 1
    assert checked > 300


def test_relations_to_the_anchor_match_networkx():
    graph, steps = nx.gnm_random_graph(14, 24, seed=4), steps_for("greedy", max_arity=2)
    text = ih.encode(graph.edges)
    graph, anchor = (
        nx.Graph(ih.decode(text).edges),
        ih.language.instructions.machine_state(text)[1][0],
    )
    views = Drafts(steps, 1, text).views()
    assert sorted([anchor, *views.nodes]) == sorted(graph)
    for node, row in zip(views.nodes, views.node_features, strict=True):
        found = dict(zip(steps.node_features, row, strict=True))
        common = len(list(nx.common_neighbors(graph, anchor, node)))
        assert found["anchor_common_neighbours"] == pytest.approx(math.sqrt(common))
        assert found["would_be_duplicate"] == graph.has_edge(anchor, node)
        distance = nx.shortest_path_length(graph, anchor, node)
        assert found["anchor_distance"] == pytest.approx(distance / 3)


@pytest.mark.parametrize("as_faces", [False, True])
def test_the_rim_of_a_triangulation_is_its_hull(as_faces):
    from scipy.spatial import Delaunay

    mesh = Delaunay(np.random.default_rng(5).random((60, 2)))
    faces = mesh.simplices.tolist()
    edges = faces if as_faces else {p for f in faces for p in itertools.combinations(sorted(f), 2)}
    steps = steps_for("grow", max_arity=3)
    state = steps.read([ih.encode(edges, scheme="grow")]).state[-1]
    rim = 16 * state[steps.draft_features.index("links_with_one_side")] ** 2
    assert rim == pytest.approx(len(mesh.convex_hull))


def test_bad_input_is_named():
    steps = pickle.loads(pickle.dumps(steps_for("grow", ["a"], max_arity=2)))
    for texts, message in [
        (["", "V1,2"], "string 1: an edge has 3 nodes"),
        (["n=b"], "string 0: the vocabulary has no label n=b"),
        (["V1,1 hop"], "string 0: .*hop"),
        ([3], "string 0 is a int"),
        ("V1,1", "many strings"),
    ]:
        with pytest.raises(ih.InputError, match=message):
            steps.read(texts)
    drafts, label = Drafts(steps, 2), steps.actions.index("n=a")
    for choices in [label], [label, 0], [label, -1], [label, len(steps.actions)], [0.5, 0.5]:
        with pytest.raises(ih.InputError, match="choice"):
            drafts.take(choices)
    drafts.take([label, label])
    assert drafts.texts() == ["n=a", "n=a"]
