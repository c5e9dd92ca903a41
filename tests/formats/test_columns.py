"""Rows that are read as arrays, against the reader that takes one row at a time."""

import gzip
import json
import random
import warnings

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from isalhg_ml import InputError
from isalhg_ml.formats import ReadOptions, parts, read_records
from isalhg_ml.formats.opening import Reading
from isalhg_ml.formats.readers import rows as row_reader
from isalhg_ml.records import BadRecord

LABELS = ["C", "N+", "é", "a b", "2", "", 2, 300, -1, 2.0, 1.5, True, None, float("nan"), 10**30]
ODD = [None, [], {}, "x", 3, -1, 1.0, True, [[]], [None], [[None]], [[0, [1]]], {"0": 1}, 10**7 + 1]
OPTIONS = [
    {},
    {"ordered": True},
    {"ignore_direction": True},
    {"node_label": "kind", "edge_label": "weights"},
    {"node_label": "label", "edge_label": "label"},
    {"target_column": "y"},
    {"target_column": "y,num_nodes"},
]


def sound_row(rng):
    n = rng.randint(1, 6)
    ids = rng.choice([range(n), range(n), range(5, 5 + 3 * n, 3), 'abcdé"', [4, "4", 0, "x", 9, 1]])
    ids = rng.sample(list(ids)[:n], n)
    edges = [rng.choices(ids, k=rng.choice([0, 1, 2, 2, 3, 3])) for _ in range(rng.randint(0, 4))]
    extras = {
        "num_nodes": n,
        "nodes": ids,
        "node_labels": rng.choices(LABELS, k=n),
        "edge_labels": rng.choices(LABELS, k=len(edges)),
        "kind": rng.choices("ab", k=n),
        "weights": rng.choices([1, 0.5], k=len(edges)),
        "roles": [rng.choices(LABELS, k=len(edge)) for edge in edges],
        "target": rng.choice([1, 0.25, "a", [1, 2], {"b": None}]),
        "y": rng.choice([0, None]),
        "meta": {"name": "x\\", "list": [1e300, {"a": []}]},
    }
    return {"edges": edges} | {key: value for key, value in extras.items() if rng.random() < 0.6}


def messy_row(rng):
    row = sound_row(rng)
    if rng.random() < 0.3:
        keys = [*row, "directed", "hyperedges", "incidences", "label", "node_weights", "text"]
        row[rng.choice(keys)] = rng.choice(ODD)
    return row["edges"] if rng.random() < 0.1 else row


def messy_line(rng):
    separators = rng.choice([(",", ":"), (", ", ": "), (" ,\t", " : ")])
    line = json.dumps(messy_row(rng), separators=separators, ensure_ascii=rng.random() < 0.5)
    if rng.random() < 0.2:
        at, pieces = (
            rng.randrange(len(line)),
            [*'"\\,]}0-.e \x0c\xa0', "", '"y":1,', "\\u00", "[" * 70],
        )
        line = line[:at] + rng.choice(pieces) + line[at + rng.randint(0, 1) :]
    return rng.choice([line] * 20 + ["", " ", "# note", f" {line}\r", f"{line} {line}"])


def described(h, ignored):
    return h, list(h.node_ids), repr(h.target), dict(ignored or {})


def check_same(source, options, monkeypatch):
    """Returns the share of the good rows that were read as arrays."""
    options = ReadOptions(**options)
    expected = list(Reading(source, options).items())
    parsed = []
    parse_row = row_reader.parse_row
    monkeypatch.setattr(
        row_reader, "parse_row", lambda *given: parsed.append(parse_row(*given)) or parsed[-1]
    )
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        found = list(read_records(source, options))
    assert len(found) == len(expected)
    for index, (record, item) in enumerate(zip(found, expected, strict=True)):
        assert record.source.endswith(f":{index}")
        if isinstance(item, InputError):
            assert isinstance(record, BadRecord) and str(item) in record.reason
        else:
            assert described(record.hypergraph, record.ignored) == described(*item[:2])
    good = [item for item in expected if not isinstance(item, InputError)]
    cautions = list(dict.fromkeys(caution for item in good for caution in item.cautions))
    assert [str(own.message).partition(": ")[2] for own in told] == cautions[:3]
    return 1 - len(parsed) / len(good)


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(parts, "PART_SIZE", 20_000)


@pytest.mark.parametrize("options", OPTIONS)
def test_messy_lines_read_alike(save, monkeypatch, options):
    rng = random.Random(repr(options))
    text = "[[0, 1]]\n" + "\n".join(messy_line(rng) for _ in range(2500))
    assert check_same(save(text, "rows.jsonl"), options, monkeypatch) > 1 / 3


@pytest.mark.parametrize("options", OPTIONS)
def test_a_messy_list_reads_alike(save, monkeypatch, options):
    rng = random.Random(repr(options))
    rows = [{"edges": [[0]]}, *(messy_row(rng) for _ in range(1000))]
    assert check_same(save(json.dumps(rows), "rows.json"), options, monkeypatch) > 1 / 3


@pytest.mark.parametrize("options", OPTIONS[:4] + OPTIONS[5:])
@pytest.mark.parametrize(
    ("ids", "labels", "listed"),
    [
        (pa.int64(), pa.string(), pa.list_),
        (pa.uint8(), pa.dictionary(pa.int32(), pa.string()), pa.large_list),
        (pa.float64(), pa.float32(), pa.list_),
        (pa.string(), pa.int16(), pa.list_),
    ],
)
def test_typed_columns_read_alike(tmp_path, monkeypatch, options, ids, labels, listed):
    rng = random.Random(repr(options))
    as_id = str if ids == pa.string() else int
    names = ["C", "2", "é", None] if "string" in str(labels) else [2, -1, 300, None]

    def row():
        n, m = rng.randint(1, 5), rng.randint(0, 4)
        members = [*map(as_id, range(n))] * 30 + [None, as_id(7)]
        edges = [rng.choices(members, k=rng.randint(0, 3)) for _ in range(m)]
        values = {
            "edges": edges,
            "nodes": rng.choice([members[:n], None]),
            "num_nodes": n,
            "node_labels": rng.choices(names, k=n),
            "edge_labels": rng.choices(names, k=m),
            "kind": rng.choices(names, k=n),
            "weights": [0.5] * m,
            "y": rng.random(),
        }
        return {key: None if rng.random() < 0.05 else value for key, value in values.items()}

    schema = {"edges": listed(listed(ids)), "nodes": listed(ids), "num_nodes": pa.int32()}
    schema |= dict.fromkeys(["node_labels", "edge_labels", "kind"], listed(labels))
    schema |= {"weights": listed(pa.float64()), "y": pa.float64()}
    table = pa.Table.from_pylist([row() for _ in range(600)], pa.schema(schema))
    pq.write_table(table, tmp_path / "rows.parquet", row_group_size=250)
    for source in tmp_path / "rows.parquet", table.slice(37):
        assert check_same(source, options, monkeypatch) > 1 / 3


def test_rows_before_damage_are_kept(save):
    packed = gzip.compress("".join(f"[[0, {v}]]\n" for v in range(1, 100_000)).encode())
    *good, last = read_records(save(packed[:-100], "rows.jsonl.gz"), ReadOptions())
    assert len(good) > 50_000 and "damaged or cut short" in last.reason
    assert [record.hypergraph.node_ids[1] for record in good] == list(range(1, len(good) + 1))


def test_a_byte_outside_the_encoding_is_found_on_its_line(save):
    lines = [b'{"edges": [[0]], "node_labels": ["a"]}'] * 3000
    lines[2000] = lines[2500] = lines[0].replace(b'"a"', b'"\xe9"')
    records = list(read_records(save(b"\n".join(lines), "rows.jsonl"), ReadOptions()))
    reasons = [record.reason for record in records if isinstance(record, BadRecord)]
    assert [reason.split(", ")[1][:9] for reason in reasons] == ["line 2001", "line 2501"]
