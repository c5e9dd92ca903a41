import json
import random
from dataclasses import replace
from itertools import combinations

import generation
import pytest
from field import MissingRequirement, block_model, require
from generating import data, incidence_list, judges, report, stages
from generating.cache import Cache
from generating.plan import Result, Row, Run, Settings
from generating.targets import TARGETS, choose_temperature, unmet

import isalhg_ml as ih

GOOD = {"count": 200, "valid": 0.85, "unique": 0.95, "novel": 0.95, "ratio": 3.6}
PLANAR = TARGETS["graph-planar"]["free"]
TINY = Run("hygene-tree", "sweep", 1, (0.5, 1.0), {"model": "pointer", "steps": 2, "width": 16})


@pytest.mark.parametrize(
    ("change", "minutes", "reasons"),
    [
        ({}, 10, []),
        ({"valid": 0.845}, 10, ["valid"]),
        ({"valid": None}, 10, ["valid"]),
        ({"ratio": 3.61}, 10, ["ratio"]),
        ({"ratio": float("nan")}, 10, ["ratio"]),
        ({"unique": 0.94, "novel": 0.94}, 10, ["unique", "novel"]),
        ({"cut": 11}, 10, ["finished"]),
        ({"count": 199}, 10, ["too few samples"]),
        ({}, 10.1, ["too long a training"]),
    ],
)
def test_a_row_is_met_only_if_every_part_is(change, minutes, reasons):
    assert unmet("graph-planar", PLANAR.must, GOOD | change, minutes, None) == reasons


def test_molecules_need_no_novelty_but_more_samples():
    scores, must = GOOD | {"valid": 1, "novel": 0.3}, TARGETS["qm9"]["free"].must
    assert unmet("qm9", must, scores, 1, None) == ["too few samples"]
    assert unmet("qm9", must, scores | {"count": 10_000}, 1, None) == []


@pytest.mark.parametrize(
    ("listed", "verdict"),
    [(1.6, "2: met"), (1.5, "2: **missed** (not ahead"), (None, "2: **missed** (no incidence")],
)
def test_imdb_must_be_ahead_of_the_incidence_list(listed, verdict):
    def result(run, ratio):
        row = Row("free", 0.9, 1, GOOD | {"count": 1000, "degree ratio": ratio}, {})
        return Result(run, {"seconds": 1, "threads": 1, "steps": 1}, [row])

    runs = generation.chosen_runs(["IMDB_dir_form"], 1)
    results = {n: result(r, x) for (n, r), x in zip(runs.items(), (1.5, listed), strict=True) if x}
    assert verdict in report.tables(results)


@pytest.mark.parametrize(
    ("trials", "chosen"),
    [
        ({0.6: (0.99, 3), 0.8: (0.9, 2), 1.0: (0.8, 1)}, 0.8),
        ({0.6: (0.99, 1.4), 0.8: (0.9, 1.1)}, 0.6),
        ({0.6: (0.7, 9), 1.0: (0.5, 1)}, 0.6),
        ({0.6: (0.9, 2), 1.0: (0.9, 2)}, 1.0),
    ],
)
def test_the_choice_of_temperature(trials, chosen):
    scores = {t: GOOD | {"valid": valid, "ratio": ratio} for t, (valid, ratio) in trials.items()}
    assert choose_temperature("graph-planar", PLANAR, scores) == chosen


def test_validity_is_not_bought_with_copies():
    trials = {0.5: GOOD | {"valid": 1, "unique": 0.6}, 1.0: GOOD | {"valid": 0.99}}
    assert choose_temperature("graph-tree", TARGETS["graph-tree"]["free"], trials) == 1.0


def test_the_choice_of_runs():
    everything = generation.chosen_runs(["*"], 1)
    assert [name for name in everything if name.endswith("-list")] == ["IMDB_dir_form-list"]
    assert set(TARGETS) <= set(everything)
    own, listed = generation.chosen_runs(["hygene-sbm", "hygene-sbm-list"], 0.5).values()
    assert own.minutes == listed.minutes == everything["hygene-sbm"].minutes / 2
    assert listed.is_baseline and listed.temperatures == own.temperatures
    with pytest.raises(LookupError, match="no run is named qm9-list"):
        generation.chosen_runs(["qm9-list"], 1)


def test_a_stopped_stage_leaves_no_entry(tmp_path):
    def stop(folder):
        (folder / "half").touch()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Cache(tmp_path).folder("models", 1, stop)
    folder = Cache(tmp_path).folder("models", 1, lambda folder: (folder / "whole").touch())
    assert [path.name for path in folder.iterdir()] == ["whole"]


def write_trees(folder, seed=0):
    trees = ih.generate("hypertree:n=14,count=60", seed=seed)
    lines = (json.dumps({"num_nodes": h.num_nodes, "edges": h.edges}) for h in trees)
    (folder / "generation").mkdir(exist_ok=True)
    (folder / "generation" / "hygene-tree.jsonl").write_text("\n".join(lines))


@pytest.fixture
def settings(tmp_path):
    write_trees(tmp_path)
    return Settings(tmp_path, tmp_path / "out", 40, 0)


def test_a_run_and_its_baseline_from_data_to_table(settings):
    runs = {"hygene-tree": TINY, "hygene-tree-list": TINY.as_baseline()}
    results = {name: stages.perform(name, run, settings) for name, run in runs.items()}
    assert results["hygene-tree"].context["real"]["valid"] == 1
    for name, result in results.items():
        assert result.training["steps"] == 2
        assert [(row.scores["count"], list(row.trials)) for row in result.rows] == [(40, [0.5, 1])]
        assert (settings.out / "results" / f"{name}.json").exists()
    text = report.tables(results)
    assert "too few samples" in text and "| hygene-tree | incidence list |" in text


def test_each_change_redoes_just_the_stages_that_it_touches(settings, monkeypatch):
    trained, drawn, scored = [], [], []

    def train(self, folder, options):
        trained.append(options)
        (folder / "training.json").write_text(str(len(trained)))

    def sample(self, model, options):
        drawn.append(options)
        return {"samples": [("V1,1 " * len(drawn), False)], "seconds": 0}

    monkeypatch.setattr(stages.Stages, "_train", train)
    monkeypatch.setattr(stages.Stages, "_sample", sample)
    monkeypatch.setattr(judges.Judge, "real", lambda self, count: {})
    monkeypatch.setattr(judges.Judge, "score", lambda self, _, split: scored.append(split) or GOOD)

    def work(run=TINY, settings=settings):
        before = [len(calls) for calls in (trained, drawn, scored)]
        stages.perform("name", run, settings)
        return [len(calls) - n for calls, n in zip((trained, drawn, scored), before, strict=True)]

    assert work() == [1, 3, 3]
    assert scored == ["validation", "validation", "test"]
    assert drawn[2]["seed"] not in (drawn[0]["seed"], drawn[1]["seed"])
    assert work() == [0, 0, 0]
    assert work(replace(TINY, temperatures=(0.5, 0.7, 1.0))) == [0, 1, 1]
    assert work(settings=replace(settings, samples=41)) == [0, 1, 1]
    monkeypatch.setattr(judges, "code_digest", lambda: "other")
    assert work() == [0, 0, 3]
    for change in ({"minutes": 2}, {"scheme": "greedy"}, {"options": {"width": 32}}):
        assert work(replace(TINY, **change)) == [1, 3, 3]
    assert work(settings=replace(settings, seed=1)) == [1, 3, 3]
    write_trees(settings.data, seed=1)
    assert work() == [1, 3, 3]
    monkeypatch.setattr(data, "package_digest", lambda: "other")
    assert work() == [1, 3, 3]


def test_a_cut_off_sample_is_invalid(settings):
    judge = judges.Judge(data.Dataset(TINY, settings.data, Cache(settings.out)))
    path = ih.Hypergraph([[0, 1], [1, 2]])
    assert judge.score([(path, False), (path, True)], "test")["valid"] == 0.5


def test_the_incidence_list_loses_nothing():
    for h in ih.generate("er:n=12,c=1,count=10"):
        again = incidence_list.decode(incidence_list.encode(h, random.Random(0)))
        assert ih.encode(again) == ih.encode(h)


def test_the_densities_of_two_blocks():
    # 28 of each half's 560 triples, and 4 of the 3,840 across, are the model's densities.
    rng = random.Random(0)
    inside = [rng.sample(list(combinations(range(a, a + 16), 3)), 28) for a in (0, 16)]
    h = ih.Hypergraph([*inside[0], *inside[1], *([0, 1, v] for v in range(16, 20))], num_nodes=32)
    halves = [node // 16 for node in range(32)]
    assert block_model.has_the_densities(h, halves)
    assert not block_model.has_the_densities(h, [node % 2 for node in range(32)])
    assert not block_model.has_the_densities(h, [2, *halves[1:]])


def test_a_missing_requirement_says_what_to_install(tmp_path, monkeypatch):
    with pytest.raises(MissingRequirement, match="pip install"):
        require("no_such_package")
    monkeypatch.setenv("GRAPH_TOOL_PYTHON", str(tmp_path / "python"))
    with pytest.raises(MissingRequirement, match="python3-graph-tool"):
        block_model.are_block_models([])


@pytest.mark.parametrize(
    ("edges", "atoms", "orders", "smiles"),
    [
        ([[0, 1], [1, 2]], ["C", "C", "O-"], [1, 1], "CC[O-]"),
        ([[0, 1]], ["C", "O", "N"], [2], "C=O"),
        ([[0, 1]], ["C", "F"], [2], None),
        ([[0, 1], [0, 2], [0, 3]], ["N", "O", "O", "C"], [2, 2, 1], None),
        ([[0, 1], [0, 1]], ["C", "C"], [1, 2], None),
        ([[0, 1], [1]], ["C", "C"], [1, 1], None),
        ([[0, 1]], ["C", None], [1], None),
        ([[0, 1]], ["C", "C"], None, None),
    ],
)
def test_molecules_are_not_repaired(edges, atoms, orders, smiles):
    pytest.importorskip("rdkit")
    h = ih.Hypergraph(edges, num_nodes=len(atoms), node_labels=atoms, edge_labels=orders)
    assert judges.molecules.to_smiles(h) == smiles
