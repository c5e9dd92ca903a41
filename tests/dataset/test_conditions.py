"""Datasets with conditions."""

import json
import math
import random
import re
from collections import Counter
from urllib.parse import unquote

import numpy as np
import pytest
from dataset.support import build, files_of, path_graph, rows_of
from dataset.test_faults import interrupt_writing
from dataset.test_verify import changed, edit_manifest, replace_train

import isalhg_ml as ih
from isalhg_ml.cli import main
from isalhg_ml.dataset import read_manifest, read_split, summary
from isalhg_ml.dataset.format import prompts
from isalhg_ml.dataset.pipeline import partitions, rows, survey
from isalhg_ml.dataset.pipeline.bins import bin_bounds

pytestmark = pytest.mark.filterwarnings("ignore:.*different targets")

NAMES = ["rings", "logp", "num_nodes", "kind"]
ALL_TRAIN = (1.0, 0.0, 0.0)


@pytest.fixture(scope="module")
def molecules(tmp_path_factory):
    rng, path = random.Random(0), tmp_path_factory.mktemp("inputs") / "molecules.jsonl"
    hs = [
        ih.Hypergraph(
            [rng.sample(range(7), rng.randint(2, 3)) for _ in range(4)],
            target={
                "rings": rng.choice([0, 2, 2.0, [10], None]),
                "logp": rng.gauss(0, 2),
                **rng.choice([{"kind": "a b"}, {"kind": "é"}, {}]),
            },
        )
        for _ in range(200)
    ]
    ih.write(hs, path)
    return path


def build_values(values, out, **options):
    """One class with a row for each value, in this order."""
    hs = [path_graph(1, value) for value in values]
    options = {"conditions": "target", "keep_duplicates": True, "splits": ALL_TRAIN} | options
    return build(hs, out, **options)


def prompts_of(folder):
    return [row["prompt"] for row in rows_of(folder)]


@pytest.mark.parametrize("options", [{"augment": 2, "merges": 20}, {"keep_duplicates": True}])
def test_each_row_has_the_tokens_of_its_own_values(molecules, tmp_path, out, options):
    manifest = build(molecules, out, conditions=NAMES, **options)
    assert (manifest["format_version"], manifest["options"]["conditions"]) == (2, NAMES)
    assert build(molecules, tmp_path / "plain", **options)["format_version"] == 1
    tokenizer, missing = ih.Tokenizer.from_pretrained(out), Counter()
    for row, plain in zip(rows_of(out), rows_of(tmp_path / "plain"), strict=True):
        values = json.loads(row["target"]) | {"num_nodes": row["num_nodes"]}
        found = dict(re.findall(r"<(\w+)=(\S+)>", row["prompt"]))
        assert list(found) == [name for name in NAMES if values.get(name) is not None]
        missing.update(set(NAMES) - set(found) if row["is_canonical"] else ())
        low, high = map(float, found["logp"].split(":"))
        assert low <= values["logp"] < high
        assert int(found["num_nodes"]) == values["num_nodes"]
        assert unquote(found.get("kind", "")) == values.get("kind", "")
        assert "rings" not in found or int(found["rings"]) == np.ravel(values["rings"])[0]
        first = tokenizer.vocab_size - len(tokenizer.control_tokens)
        ids = [first + tokenizer.control_tokens.index(word) for word in row.pop("prompt").split()]
        assert row == plain | {"input_ids": [1, *ids, *plain["input_ids"][1:]]}
    assert [own["missing"] for own in manifest["conditions"]] == [missing[name] for name in NAMES]
    assert re.search(rf"no value for rings +{missing['rings']}\n", summary(manifest))
    assert ih.verify_dataset(out, workers=1)["train"]["rows"] > 50


@pytest.mark.parametrize(
    ("values", "tokens", "expected"),
    [
        ([10, 9, -1, None], "-1 9 10", "10 9 -1 -"),
        ([True, False], "false true", "true false"),
        ([0.5, 2.0, math.nan, math.inf], "0.5 2 inf", "0.5 2 - inf"),
        ([[3], [], [[4]], [None]], "3 4", "3 - 4 -"),
        (["b", 1, True, 1.0], "1 b true", "b 1 true 1"),
        ([{"target": 1, "other": [1, 2]}, 2], "1 2", "1 2"),
        ([float(n) for n in range(20)], *[" ".join(map(str, range(20)))] * 2),
    ],
)
def test_which_values_get_a_token(out, values, tokens, expected):
    def spelled(words):
        return ["" if word == "-" else f"<target={word}>" for word in words.split()]

    [described] = build_values(values, out)["conditions"]
    assert (described["tokens"], described["binned"]) == (spelled(tokens), False)
    assert prompts_of(out) == spelled(expected)
    ih.verify_dataset(out, workers=1)


@pytest.mark.parametrize(
    "values", [range(1001), [-math.inf, *np.linspace(0, 1, 798).tolist(), math.inf]]
)
def test_many_integers_and_infinities_are_binned(out, values):
    [described] = build_values(values, out)["conditions"]
    shares = Counter(prompts_of(out))
    assert list(shares) == described["tokens"]
    assert all(0.1 < count / len(values) < 0.15 for count in shares.values())
    assert ("inf" in described["tokens"][0]) == (values[0] == -math.inf)
    ih.verify_dataset(out, workers=1)


@pytest.mark.parametrize(
    ("draw", "digits"),
    [
        (lambda rng: rng.normal(size=4000), 2),
        (lambda rng: rng.normal(size=4000) * 1e-200, 2),
        (lambda rng: np.exp(rng.normal(0, 20, 4000)), 2),
        (lambda rng: rng.normal(1e6, 0.01, 4000), 11),
        (lambda rng: rng.uniform(-1, 1, 4000) * 1.7e308, 17),
        (lambda rng: 1 + rng.integers(400, size=4000) * 2.0**-52, 17),
    ],
)
def test_bins_cover_all_values_in_equal_shares(draw, digits):
    values = draw(np.random.default_rng(0))
    bounds = bin_bounds(values, float(values.min()), float(values.max()))
    assert all(float(f"{bound:.{digits}g}") == bound for bound in bounds)
    assert bounds[0] <= values.min() <= values.max() <= bounds[-1]
    shares = np.bincount(np.searchsorted(bounds[1:-1], values, "right")) / len(values)
    assert shares.tolist() == pytest.approx([1 / 8] * 8, abs=0.03)


def test_one_frequent_value_leaves_the_other_bins_to_the_rest():
    values = np.append(np.zeros(3000), np.linspace(1, 8, 700))
    counts = np.histogram(values, bin_bounds(values, 0.0, 8.0))[0]
    assert counts.tolist() == pytest.approx([3000] + [100] * 7, abs=15)


@pytest.mark.parametrize(
    ("values", "conditions", "message"),
    [
        ([{"a": 1}, {"b": 2}], "c", r"condition 'c'; .* 'num_nodes', 'num_edges', 'a', 'b'$"),
        ([1], "rings", r"'num_edges', 'target'$"),
        ([None], "target", r"exist are 'num_nodes', 'num_edges'$"),
        ([{"a": None}], "a", "null or NaN in every row"),
        ([1, [1, 2]], "target", r"iterable#1: .* not the list \[1, 2\]"),
        ([{"a": 1}], "target", r"iterable#0: .* dict with the keys \['a'\]"),
        ([{"num_nodes": 2}, {"num_nodes": 7}], "num_nodes", "iterable#1: .* ambiguous"),
        ([f"id{n}" for n in range(1001)], "target", "over 1,000 different strings"),
        (["n/a", *(n / 7 for n in range(9))], "target", "also 'n/a'"),
        ([10**400], "target", "too large"),
        ([1], ["target", "target"], "named twice"),
        ([1], {"target": 1}, "a name or a list of names"),
        ([1], [""], "a name or a list of names"),
    ],
)
def test_bad_conditions_are_explained(out, values, conditions, message):
    with pytest.raises(ih.InputError, match=message):
        build_values(values, out, conditions=conditions)
    assert not out.exists()


def test_only_the_values_of_rows_get_tokens_and_all_splits_have_them(out):
    given = {
        "train": [path_graph(1, "often"), path_graph(1, "rare"), path_graph(1, "often")],
        "test": [path_graph(2, "new")],
    }
    build(given, out, conditions="target")
    assert ih.Tokenizer.from_pretrained(out).control_tokens == ("<target=new>", "<target=often>")
    assert prompts_of(out) == ["<target=often>", "<target=new>"]


def test_max_length_counts_the_control_tokens(out):
    build("er:n=5,c=1,count=80", out, conditions="num_edges", max_length=12, augment=2)
    assert max(len(row["input_ids"]) for row in rows_of(out)) == 12


def test_neither_workers_nor_partitions_nor_resuming_count(molecules, tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "SAMPLE_ROWS", 50)
    options = {"conditions": NAMES, "keep_duplicates": True}
    build(molecules, tmp_path / "calm", **options)
    monkeypatch.setattr(partitions, "PACKED_BYTES", 4000)
    monkeypatch.setattr(survey, "_ROWS_AT_ONCE", 7)
    build(molecules, tmp_path / "parts", **options)
    assert rows_of(tmp_path / "parts") == rows_of(tmp_path / "calm")
    monkeypatch.undo()
    build(molecules, tmp_path / "one", **options)
    interrupt_writing(monkeypatch, molecules, tmp_path / "two", **options)
    build(molecules, tmp_path / "two", workers=2, **options)
    assert files_of(tmp_path / "two") == files_of(tmp_path / "one")


def test_a_tokenizer_with_other_control_tokens_starts_afresh(molecules, out, monkeypatch):
    first, second = (ih.Tokenizer(control_tokens=[word]) for word in ("<a>", "<b>"))
    interrupt_writing(monkeypatch, molecules, out, tokenizer=first)
    with pytest.warns(ih.IsalHGWarning, match="other inputs or options"):
        assert build(molecules, out, tokenizer=second)["format_version"] == 2


def test_a_reused_tokenizer_keeps_its_ids_and_bins(tmp_path, out):
    bins = ["<target=0.0:5.0>", "<target=5.0:9.0>"]
    given = ih.Tokenizer(merged_tokens=["N1 N1"], control_tokens=[*bins, "<sep>"])
    build_values([5, 0.1, 9], out, tokenizer=given)
    assert ih.Tokenizer.from_pretrained(out) == given
    assert prompts_of(out) == [bins[1], bins[0], bins[1]]
    reuse = {"out": out, "tokenizer": given, "overwrite": True}
    for value in 9.5, "3":
        with pytest.raises(ih.InputError, match=r"not cover .* iterable#1: .* 0.0, 5.0, 9.0"):
            build_values([1, value], **reuse)
    with pytest.raises(ih.InputError, match="in the order 'target', 'num_nodes'"):
        build_values([1], conditions=["num_nodes", "target"], **reuse)
    with pytest.warns(ih.IsalHGWarning, match="has the condition 'target', but no row"):
        build_values([1], conditions=[], **reuse)
    assert ih.verify_dataset(out, workers=1)["train"]["rows"] == 1
    with pytest.warns(ih.IsalHGWarning, match="no condition 'num_nodes', so .* more ids"):
        build_values([1], conditions=["target", "num_nodes"], **reuse)
    assert rows_of(out)[0]["input_ids"] == [1, 82, given.vocab_size, 12, 2]


def test_the_command_and_the_card(tmp_path, out, capsys):
    name = "[x](y)\n# <b>"
    ih.write([path_graph(n, {name: "<i>|\n"}) for n in (1, 2)], tmp_path / "in.jsonl")
    flags = ["--condition", name, "--condition=num_edges", "--splits=2,0,0", "--workers=1"]
    assert main(["build", str(tmp_path / "in.jsonl"), "--out", str(out), *flags]) == 0
    assert "condition num_edges, 2 value(s): <num_edges=1> <num_edges=2>" in capsys.readouterr().out
    assert ih.Tokenizer.from_pretrained(out).prompt({"num_edges": 1, name: "<i>|\n"}) in prompts_of(
        out
    )
    card = (out / "README.md").read_text()
    assert "| `prompt` |" in card
    own = [line for line in card.splitlines() if "[x]" in line or "<b>" in line]
    assert own
    assert all(line.startswith("    ") for line in own)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"prompt": "<target=1>"}, "row 0: prompt is not"),
        ({"prompt": None}, "row 0: prompt is missing"),
        ({"target": 1}, "row 0: prompt is not"),
        ({"target": None}, "row 0: prompt is not"),
        ({"target": 5}, "iterable#0: the condition target has no value 5"),
        ({"input_ids": [1, 14, 12, 2]}, "row 0: input_ids are not the ids of prompt and text"),
        ({"input_ids": [1, 12, 13, 2]}, "row 0: input_ids"),
        ({"input_ids": [1, 12, 2]}, "row 0: input_ids"),
    ],
)
def test_verify_finds_wrong_control_tokens(out, change, message):
    build_values([0, 1], out)
    train = read_split(out, "train").to_pylist()
    assert train[0]["input_ids"] == [1, 13, 12, 2]
    replace_train(out, changed(train, 0, **change))
    with pytest.raises(ih.ValidationError, match=message):
        ih.verify_dataset(out, workers=1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.update(format_version=1), "later format"),
        (lambda m: m["options"].pop("conditions"), "columns"),
        (lambda m: m["options"].update(conditions=["num_nodes"]), "no condition 'num_nodes'"),
    ],
)
def test_verify_finds_wrong_conditions_in_the_manifest(out, change, message):
    build_values([0, 1], out)
    edit_manifest(out, change)
    assert read_manifest(out)
    with pytest.raises(ih.ValidationError, match=message):
        ih.verify_dataset(out, workers=1)


@pytest.mark.parametrize("values", [[0, 1], [n / 7 for n in range(20)]])
@pytest.mark.parametrize("fault", ["token", "ids", "no ids"])
def test_the_builder_catches_wrong_control_tokens(out, monkeypatch, values, fault):
    column = rows.token_column
    if fault == "token":
        monkeypatch.setattr(prompts, "_token", lambda condition, _: condition.tokens[0])
    else:
        step = slice(None, None, -1) if fault == "ids" else slice(0)
        monkeypatch.setattr(rows, "token_column", lambda *given: column(*given[:3], given[3][step]))
    with pytest.raises(ih.ValidationError, match="control tokens are not those"):
        build_values(values, out)
