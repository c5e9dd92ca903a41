import argparse
import dataclasses
import json
import pickle
import random
from collections import Counter

import networkx as nx
import pytest
import xgi
from levi import is_connected
from oracle import certificate, random_hypergraph, shuffled

from isalhg_ml import Hypergraph, InputError, decode, encode, generate
from isalhg_ml.cli.inputs import add_source_flags, source_options
from isalhg_ml.sources import SourceOptions, expected_count, fingerprint, open_chunks


def load(sources, seed=0, **options):
    chunks = open_chunks(sources, SourceOptions.from_keywords(**options), seed)
    batches = [pickle.loads(pickle.dumps(chunk)).load() for chunk in chunks]
    records = [record for batch in batches for record in batch.records]
    bad = [record for batch in batches for record in batch.bad]
    return records, bad, sum((batch.filtered for batch in batches), Counter())


def only(h, **options):
    ((record,), _, _) = load([h], **options)
    return record.hypergraph


@pytest.fixture
def path(tmp_path):
    (tmp_path / "edges.txt").write_text("1 2 3\n3 4 5 6\n")
    return tmp_path / "edges.txt"


def test_files_generators_and_objects_keep_their_order(path):
    records, bad, filtered = load([path, "er:n=8,c=1,count=2", [[0, 1]], str(path)], seed=4)
    assert [record.hypergraph.num_nodes for record in records] == [6, 8, 8, 2, 6]
    assert [r.hypergraph for r in records[1:3]] == list(generate("er:n=8,c=1,count=2", seed=4))
    assert [r.source for r in records[2:4]] == ["er:n=8,c=1,seed=4#1", "iterable#2"]
    assert not bad and not filtered
    assert len(load(path.parent.glob("*.txt"))[0]) == 1


def test_one_hypergraph_is_one_source():
    for h in (Hypergraph([[0, 1], [1, 2]]), xgi.Hypergraph([[0, 1], [1, 2]])):
        assert [record.hypergraph.num_edges for record in load(h)[0]] == [2]


def test_chunks_are_bounded_and_lazy():
    huge = open_chunks("er:n=25,c=2,count=1e12", SourceOptions(), 0)
    assert len(pickle.dumps(next(huge))) < 1000
    assert len(next(huge).load().records) == 4096
    endless = open_chunks(iter(lambda: [[0, 1]], None), SourceOptions(), 0)
    assert len(next(endless).load().records) == 4096
    large = Hypergraph([], num_nodes=400_000)
    sizes = [len(chunk.load().records) for chunk in open_chunks([large] * 7, SourceOptions(), 0)]
    assert sizes == [3, 3, 1]


def test_a_bad_item_is_reported_and_the_rest_are_kept():
    records, (bad,), _ = load(iter([[[0, 1]], 7, [[1, 2]]]))
    assert len(records) == 2
    assert bad.reason.startswith("iterable#1: ")


@pytest.mark.parametrize(
    ("sources", "cause"),
    [
        (["sbm:", "missing.txt"], "missing.txt: no such file"),
        ("err:n=8", "a generator starts with er:"),
        (["sbm:", "er:n=8"], "give c="),
        (7, "not int"),
    ],
)
def test_mistyped_sources_fail_before_the_first_chunk(sources, cause):
    with pytest.raises(InputError, match=cause):
        open_chunks(sources, SourceOptions(), 0)


def test_bounds_count_what_they_leave_out():
    kept = [[0, 1, 2], [2, 3], [2, 3], [2, 3]]
    inputs = [[[0]], kept, [range(4)], [[0, 1, 2], [2, 3, 4]], [[0, 1], [1, 2], [0, 2]], [[5]]]
    records, _, filtered = load(inputs, min_nodes=2, max_nodes=4, max_edges=2, max_arity=3)
    assert [record.hypergraph for record in records] == [Hypergraph(kept)]
    assert filtered == {
        "fewer than 2 nodes": 2,
        "more than 4 nodes": 1,
        "more than 2 edges": 1,
        "an edge of more than 3 nodes": 1,
    }


def test_the_largest_component_keeps_ids_labels_and_target():
    labels = {"a": 1, "c": "x"}
    h = Hypergraph(
        [["a", "b"], ["c", "d"], ["d", "e"]], node_labels=labels, edge_labels=[1, 2, 3], target=9
    )
    ((record,), _, _) = load([h], largest_component=True, max_nodes=3)
    part = record.hypergraph
    assert (part.node_ids, part.node_labels) == (("c", "d", "e"), ("x", None, None))
    assert (part.edges, part.edge_labels, part.target) == (((0, 1), (1, 2)), (2, 3), 9)
    assert record.ignored == {
        "nodes outside the largest component": 2,
        "edges outside the largest component": 1,
    }


def test_the_largest_component_does_not_depend_on_numbering():
    rng = random.Random(0)
    path_and_star = Hypergraph([[0, 1], [1, 2], [2, 3], [4, 5], [4, 6], [4, 7]])
    cases = [random_hypergraph(rng, 12, 5, 3, labels=["a", "b"]) for _ in range(100)]
    for h in cases + [path_and_star] * 20:
        part, other = (only(g, largest_component=True) for g in (h, shuffled(h, rng)))
        assert is_connected(part)
        assert certificate(part) == certificate(other)


def test_multiplicity_becomes_a_label_that_survives_the_string():
    h = only(Hypergraph([["a", "b"], ["b", "c"], ["b", "a"]], target=1), multiplicity=True)
    assert (h.edges, h.edge_labels) == (((0, 1), (1, 2)), (2, 1))
    assert (h.node_ids, h.target) == (("a", "b", "c"), 1)
    assert sorted(decode(encode(h)).edge_labels) == [1, 2]


def test_multiplicity_keeps_every_label_and_count_apart():
    labels = [None, 2, "2", "'2'", "", "a", "a/1", "a/2", "2/1", -1, "-1", "a b"]
    made = {
        (label, count): only(
            Hypergraph([[0, 1]] * count, edge_labels=[label] * count), multiplicity=True
        ).edge_labels
        for label in labels
        for count in (1, 2)
    }
    assert len(set(made.values())) == len(made)
    assert made["a b", 2] == ("a b/2",)


def test_the_fingerprint_follows_content(path):
    before = fingerprint([path.parent, "sbm:"])
    assert before == fingerprint([str(path.parent), "sbm:"])
    assert before != fingerprint([path.parent, "sbm:count=2"])
    path.write_text("1 2 3\n3 4 5 7\n")
    assert before != fingerprint([path.parent, "sbm:"])
    assert fingerprint("-") is fingerprint([[[0, 1]]]) is fingerprint(iter([path])) is None


def test_expected_count(path):
    assert expected_count(["sbm:count=5", "design:fano", [[0, 1]]], SourceOptions()) == 7
    assert expected_count("sbm:count=5", SourceOptions(sampler="ego", samples=3)) == 15
    assert expected_count(path, SourceOptions()) is None


def test_flags_and_keywords_give_the_same_options():
    parser = argparse.ArgumentParser()
    add_source_flags(parser)
    assert source_options(parser.parse_args([])) == SourceOptions()
    flags = "--sampler ego --samples 5 --max-arity 3 --multiplicity --node-label kind"
    options = source_options(parser.parse_args(flags.split()))
    assert options == SourceOptions.from_keywords(
        sampler="ego", samples=5, max_arity=3, multiplicity=True, node_label="kind"
    )
    assert json.loads(json.dumps(dataclasses.asdict(options)))["read"]["node_label"] == "kind"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_node": 3}, "unknown option 'max_node'"),
        ({"max_nodes": 0}, "whole number"),
        ({"max_arity": "3"}, "whole number"),
        ({"sampler": "forest"}, "unknown sampler"),
        ({"samples": 5}, "need a sampler"),
        ({"sampler": "ego", "min_nodes": 40}, "max_nodes is 32"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        SourceOptions.from_keywords(**options)


def test_reading_options_apply_to_objects():
    graph = nx.DiGraph([(0, 1, {"kind": "a", "weight": 2.5})])
    options = SourceOptions.from_keywords(edge_label="kind", ignore_direction=True)
    [chunk] = open_chunks([graph], options, 0)
    [record] = chunk.load().records
    assert record.hypergraph.edge_labels == ("a",)
    assert any("weights" in noun for noun in record.ignored)


def test_a_collection_that_can_only_be_indexed_is_a_source():
    class Indexed:
        def __getitem__(self, index):
            return [[[0, 1]], [[0, 1, 2]]][index]

    [chunk] = open_chunks(Indexed(), SourceOptions(), 0)
    assert [record.hypergraph.num_nodes for record in chunk.load().records] == [2, 3]
