import json
import random
from collections import Counter

import pytest
from oracle import certificate, random_with_roles, shuffled
from scipy.stats import wasserstein_distance

import isalhg_ml as ih
from isalhg_ml import Hypergraph, IsalHGWarning
from isalhg_ml.cli import main
from isalhg_ml.draw import draw_comparison
from isalhg_ml.metrics import evaluate, evaluate_dataset, is_valid

ROLE_SCORES = ["role_patterns", "role_degrees"]
DISTANCES = ["role_pattern_distance", "role_degree_wasserstein", "role_balance_wasserstein"]
IN_STAR = Hypergraph.directed([([1], [0]), ([2], [0])])
OUT_STAR = Hypergraph.directed([([0], [1]), ([0], [2])])
PLAIN_STAR = Hypergraph(IN_STAR.edges)


def circuit(rng):
    """Each node is the head of one edge, whose tail is two earlier nodes."""
    return Hypergraph.directed([(rng.sample(range(v), 2), [v]) for v in range(2, 14)])


def with_roles(h, change):
    return Hypergraph(h.edges, roles=list(map(change, h.roles)))


def edges_of(h):
    return zip(h.edges, h.roles or [[()] * len(edge) for edge in h.edges], strict=True)


def patterns_of(h):
    return [frozenset(Counter(roles).items()) for _, roles in edges_of(h)]


def degrees_of(hs):
    for h in hs:
        nodes = [Counter() for _ in range(h.num_nodes)]
        for members, roles in edges_of(h):
            for node, own in zip(members, roles, strict=True):
                nodes[node].update(own or [None])
        yield from nodes


def test_the_scores_follow_their_definitions():
    rng = random.Random(0)
    for _ in range(15):
        kinds = [("tail", "head", 0, None), ("tail", "0", 0)]
        ours, theirs = ([random_with_roles(rng, roles) for _ in range(6)] for roles in kinds)
        a, b = (Counter(p for h in hs for p in patterns_of(h)) for hs in (ours, theirs))
        nodes = [list(degrees_of(hs)) for hs in (ours, theirs)]
        shares = [[{r: n[r] / n.total() for r in n} for n in own] for own in nodes]
        degree, balance = (
            sum(
                wasserstein_distance(*([node.get(role, 0) for node in own] for own in sets))
                for role in {*kinds[0], *kinds[1]}
            )
            for sets in (nodes, shares)
        )
        pattern = sum(abs(a[p] / a.total() - b[p] / b.total()) for p in a | b) / 2
        scores = evaluate(ours, None, theirs, scores=ROLE_SCORES)["samples"]
        assert [scores[key] for key in DISTANCES] == pytest.approx([pattern, degree, balance / 2])
        assert scores["known_role_patterns"] == sum({*patterns_of(h)} <= {*b} for h in ours) / 6


def test_the_right_skeleton_with_wrong_roles_scores_worse():
    rng = random.Random(0)
    real, train, test = ([circuit(rng) for _ in range(60)] for _ in range(3))
    opposite = {("tail",): "head", ("head",): "tail"}
    right, mixed, backward = (
        evaluate(hs, train, test, scores=["degree", *ROLE_SCORES])
        for hs in (
            real,
            [with_roles(h, lambda roles: rng.sample(roles, len(roles))) for h in real],
            [with_roles(h, lambda roles: [opposite[own] for own in roles]) for h in real],
        )
    )
    assert right["floor"] == mixed["floor"] == backward["floor"]
    right, mixed, backward = (scores["samples"] for scores in (right, mixed, backward))
    for wrong in mixed, backward:
        assert wrong["degree_wasserstein"] == right["degree_wasserstein"]
        assert all(wrong[key] > 4 * right[key] > 0 for key in DISTANCES[1:])
    assert [own["role_pattern_distance"] for own in (right, mixed, backward)] == [0, 0, 1]
    assert [own["known_role_patterns"] for own in (right, mixed, backward)] == [1, 1, 0]


def test_the_scores_depend_on_no_order_numbering_or_duplicates():
    rng = random.Random(0)
    sets = [[random_with_roles(rng) for _ in range(count)] for count in (20, 12, 6)]

    def disguised(h):
        twice = Hypergraph(h.edges * 2, num_nodes=h.num_nodes, roles=h.roles and h.roles * 2)
        return shuffled(twice, rng)

    first = evaluate(*sets, scores=ROLE_SCORES)
    second = evaluate(*(map(disguised, reversed(hs)) for hs in sets), scores=ROLE_SCORES)
    assert all(first[column] == pytest.approx(second[column]) for column in first)


def test_uniqueness_and_novelty_agree_with_nauty():
    rng = random.Random(0)
    samples, train = ([random_with_roles(rng, "ab", 2) for _ in range(150)] for _ in range(2))
    known, classes = set(map(certificate, train)), list(map(certificate, samples))
    scores = evaluate(samples, train, train, scores=["unique", "novel"])["samples"]
    assert 0.1 < scores["unique"] == len(set(classes)) / 150 < 0.9
    assert 0.1 < scores["novel"] == sum(c not in known for c in classes) / 150 < 0.9


@pytest.mark.parametrize("scheme", ["greedy", "sweep", "grow"])
def test_novelty_against_a_dataset(scheme, tmp_path):
    ih.build_dataset({"train": [IN_STAR], "test": [OUT_STAR]}, tmp_path, scheme=scheme, workers=1)
    samples = [shuffled(IN_STAR, random.Random(0)), OUT_STAR, OUT_STAR, OUT_STAR]
    assert evaluate_dataset(samples, tmp_path)["samples"]["novel"] == 0.75


def test_samples_with_roles_against_a_lexmin_dataset(tmp_path):
    splits = {"train": [PLAIN_STAR], "test": [[[0, 1]]]}
    ih.build_dataset(splits, tmp_path, scheme="lexmin", workers=1)
    with pytest.warns(IsalHGWarning, match="roles in the samples, but none in the training set an"):
        scores = evaluate_dataset([IN_STAR, OUT_STAR, PLAIN_STAR, PLAIN_STAR], tmp_path)["samples"]
    assert [scores[key] for key in ("unique", "novel", "known_role_patterns")] == [0.75, 0.5, 0.5]


def test_samples_without_roles_do_not_pass_for_those_with():
    for chosen in ["degree"], None:
        with pytest.warns(IsalHGWarning, match="roles in the reference, but none in the samples"):
            scores = evaluate([PLAIN_STAR], None, [IN_STAR], scores=chosen)["samples"]
    assert [scores[key] for key in DISTANCES] == pytest.approx([1, 8 / 3, 1])
    assert scores["known_role_patterns"] == 0


def test_without_roles_the_scores_do_not_apply():
    for column in evaluate([PLAIN_STAR], [PLAIN_STAR], [PLAIN_STAR]).values():
        assert {column[key] for key in (*DISTANCES, "known_role_patterns")} == {None}


@pytest.mark.filterwarnings("ignore:there are roles")
def test_sets_without_edges_are_scored_and_drawn():
    for ours, theirs in (ih.decode(""), IN_STAR), (IN_STAR, ih.decode("")):
        scores = evaluate([ours], [theirs], [theirs])
        assert json.loads(json.dumps(scores, allow_nan=False)) == scores
        assert [scores["samples"][key] for key in DISTANCES] == pytest.approx([None, 4 / 3, 0.5])
    titles = [ax.get_title() for ax in draw_comparison([ih.decode("")], [IN_STAR]).axes]
    assert "degree as tail" in titles


def test_opposite_arrows_are_a_cycle_and_equal_ones_are_not():
    opposite, equal = (Hypergraph.directed([([0], [1]), e]) for e in (([1], [0]), ([0], [1])))
    for family in "tree", "hypertree":
        assert [is_valid(h, family) for h in (opposite, equal, IN_STAR)] == [False, True, True]
    assert is_valid(opposite, "planar")


def test_the_table_has_the_scores_beside_the_floor(tmp_path, capsys):
    for name, h in {"in": IN_STAR, "out": OUT_STAR}.items():
        (tmp_path / f"{name}.txt").write_text(ih.encode(h) + "\n")
    ours, theirs = str(tmp_path / "out.txt"), str(tmp_path / "in.txt")
    assert main(["evaluate", ours, theirs, "--train", theirs]) == 0
    table = " ".join(capsys.readouterr().out.split())
    assert "only known role patterns 100.0% 100.0%" in table
    assert "role degree (Wasserstein) 1.333 0.000 role balance (Wasserstein) 0.3333 0.0000" in table


def test_the_plot_shows_patterns_and_degrees_by_role(tmp_path):
    name = r"$\oops$"
    ours = Hypergraph([[0, 1], [0, 2]], roles=[[name, "b"], [name, name]])
    theirs = Hypergraph([[0, 1]], roles=[[name, "b"]])
    figure = draw_comparison([ours], [theirs])
    figure.savefig(tmp_path / "roles.svg")
    panels = {ax.get_title(): ax for ax in figure.axes}
    patterns = panels["role patterns of edges"]
    assert [text.get_text() for text in patterns.get_yticklabels()] == [f"{name}  b", f"{name} (2)"]
    assert [list(bars.datavalues) for bars in patterns.containers] == [[0.5, 0.5], [1, 0]]
    shares = {p.get_label(): list(p.get_data().values) for p in panels[f"degree as {name}"].patches}
    assert (shares["samples"], shares["reference"]) == ([1 / 3] * 3, [0.5, 0.5, 0])
