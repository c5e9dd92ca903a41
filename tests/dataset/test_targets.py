import json

import numpy as np
import pytest
from dataset.support import build, path_graph, rows_of

import isalhg_ml as ih


def by_size(out):
    return sorted(rows_of(out), key=lambda row: row["num_edges"])


@pytest.mark.parametrize(
    ("targets", "stored"),
    [
        ([1, None, np.int8(3)], [1, None, 3]),
        ([1, 0.5], [1.0, 0.5]),
        ([True, False], [True, False]),
        (["a", "é"], ["a", "é"]),
        ([2**62, 1], [2**62, 1]),
        ([[], (1, 2), np.array([0.5])], [[], [1.0, 2.0], [0.5]]),
        ([[[1]], [[], [2, None]]], [[[1]], [[], [2, None]]]),
    ],
)
def test_targets_get_a_column_type(out, targets, stored):
    build([path_graph(i + 1, target) for i, target in enumerate(targets)], out)
    assert repr([row["target"] for row in by_size(out)]) == repr(stored)
    assert ih.verify_dataset(out)


@pytest.mark.parametrize(
    "targets",
    [
        [1, "1"],
        [1, True],
        [1, [1]],
        [{"a": 1}],
        [2**62 + 1, 0.5],
        [10**30],
        ["\ud800"],
        [[1], [[]]],
    ],
)
def test_targets_without_a_common_type_are_kept_as_json(out, targets):
    manifest = build([path_graph(i + 1, target) for i, target in enumerate(targets)], out)
    assert manifest["target_type"] == "json"
    assert repr([json.loads(row["target"]) for row in by_size(out)]) == repr(targets)


def test_no_targets_no_column(out):
    build([path_graph(1)], out)
    assert "target" not in rows_of(out)[0]


def test_different_targets_of_one_class_are_all_kept(out, small_chunks):
    targets = [None] * 30 + ["z", "b", "a"] * 10 + ["a", "b"]
    inputs = [path_graph(1, target) for target in targets] + [path_graph(2, "c")]
    with pytest.warns(ih.IsalHGWarning, match="1 class.* different targets"):
        build(inputs, out)
    assert [(row["target"], row["targets"], row["target_counts"]) for row in by_size(out)] == [
        ("b", ["b", "a", "z", None], [11, 11, 10, 30]),
        ("c", ["c"], [1]),
    ]
    build(inputs, out, keep_duplicates=True, overwrite=True)
    assert [row["target"] for row in by_size(out)] == [*targets, "c"]


def test_too_many_targets_for_one_row_are_refused(out, small_chunks):
    with pytest.raises(ih.LimitError, match="--keep-duplicates"):
        build([path_graph(1, i / 7) for i in range(1001)], out)


@pytest.mark.parametrize(
    ("first", "same", "other"),
    [
        (1, 1.0, 2),
        (0.0, -0.0, 0.5),
        (np.float32(3), np.int8(3), 4),
        (1e22, 10**22, 10**22 + 1),
        ([1, 2.0], (1.0, 2), [2, 1]),
        ([1, 0.5, "é"], [1.0, 0.5, "é"], [1]),
        ({"a": 1, "b": [{"x": 2, "y": 3}]}, {"b": [{"y": 3, "x": 2.0}], "a": 1}, {"a": 1}),
        (1, 1.0, True),
        (1.0, 1, "1"),
    ],
)
@pytest.mark.parametrize("apart", [0, 25], ids=["in one chunk", "in several"])
def test_targets_that_are_equal_in_value_count_as_one(out, small_chunks, first, same, other, apart):
    inputs = []
    for target in (other, first, same, other, first, same, other):
        inputs += [path_graph(1, target), *[path_graph(2)] * apart]
    with pytest.warns(ih.IsalHGWarning, match="1 class.* different targets"):
        manifest = build(inputs, out)
    row = by_size(out)[0]
    if manifest["target_type"] == "json":
        assert row["target"] == json.dumps(first, separators=(",", ":"))
    else:
        assert row["target"] == first
    assert row["target_counts"] == [4, 3]


@pytest.mark.filterwarnings("error:.*different targets")
def test_equal_targets_are_no_conflict(out):
    build([path_graph(1, target) for target in ({"a": 1, "b": 2}, {"b": 2.0, "a": 1})], out)
    [row] = rows_of(out)
    assert (row["targets"], row["target_counts"]) == (['{"a":1,"b":2}'], [2])
