import gzip
import io
import json
import tracemalloc
import zipfile

import pandas
import pyarrow
import pyarrow.feather
import pyarrow.parquet
import pytest

from isalhg_ml import InputError, LimitError, read
from isalhg_ml.formats import limits

MATRIX_MARKET = "%%MatrixMarket matrix coordinate pattern general\n"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "1\n1000000000 1 0\n0 0\n0 1\n"),
        ("a.txt", "1\n2 1000000000 0\n0 0\n0 1\n"),
        ("a.hgr", "1 1000000000\n1 2\n"),
        ("a.off", "OFF\n1000000000 1 0\n"),
        ("a.json", '{"edges": [[0]], "num_nodes": 1000000000}'),
        ("a.txt", "V1,999999999\n"),
        ("a.json", "[" * 100_000),
        ("a.json", "[[" + "9" * 5000 + "]]"),
        ("a.txt", " ".join(map(str, range(100_001)))),
        ("a.json", json.dumps([list(range(100_001))])),
        ("a.mtx", f"{MATRIX_MARKET}1000000000 2 1\n1 1\n"),
        ("a.mtx", f"{MATRIX_MARKET}2 3 900000000000\n1 1\n"),
        ("a.s6", ":~~~~~~~~\n"),
        ("a.jsonl", '{"edge_index": [[0], [1000000000]]}'),
        ("a.graphml", "<graphml>" + "<a>" * 1000 + "</a>" * 1000 + "</graphml>"),
    ],
    ids=lambda value: value[:24],
)
def test_past_a_limit_nothing_large_is_made(load, name, content):
    tracemalloc.start()
    try:
        with pytest.raises(LimitError, match=name):
            load(content, name)
        assert tracemalloc.get_traced_memory()[1] < 30 * limits.MIB
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.hic", "999999999999\n1 0\n0\n"),
        ("a.hic", "1\n9000000 90000000\n0\n"),
        ("a.hgr", "90000000 9000000\n1 2\n"),
        ("a.off", "OFF\n9000000 90000000 0\n0 0 0\n"),
        ("a.mtx", f"{MATRIX_MARKET}9000000 90 90000000\n1 1\n"),
    ],
)
def test_a_header_that_lies_within_the_limits(load, name, content):
    with pytest.raises(InputError, match="the file ends"):
        load(content, name)


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.hgr", "1 9000000\n1 2\n"), ("a.json", '{"num_nodes": 9000000, "edges": [[0, 1]]}')],
)
def test_declared_isolated_nodes_cost_no_objects(load, name, content):
    tracemalloc.start()
    try:
        assert load(content, name).num_nodes == 9_000_000
        assert tracemalloc.get_traced_memory()[1] < 30 * limits.MIB
    finally:
        tracemalloc.stop()


def test_nesting_is_counted_exactly_and_not_in_strings(load):
    def nested(depth):
        inner = "[" * (depth - 1) + json.dumps('"[' * 99 + "\\") + "]" * (depth - 1)
        return f'{{"edges": [[0]], "target": {inner}}}'

    assert load(nested(limits.MAX_NESTING)).num_nodes == 1
    with pytest.raises(LimitError, match="nested"):
        load(nested(limits.MAX_NESTING + 1))


def test_a_bomb_is_refused_before_any_of_it_is_parsed(save):
    bomb = gzip.compress(b"V1,1\n" * limits.MIB) * 200
    with pytest.raises(LimitError, match="expands past"):
        next(read(save(bomb, "a.gz")))


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def workbook_members():
    content = io.BytesIO()
    pandas.DataFrame({"node": ["ann", "bo"], "edge": [0, 0]}).to_excel(content, index=False)
    with zipfile.ZipFile(content) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_containers_are_held_to_the_same_expansion(load, monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "ALWAYS_EXPANDED", limits.MIB)
    padding = b" " * 8 * limits.MIB
    members = workbook_members()
    members["xl/worksheets/sheet1.xml"] += padding
    for name, content in (
        ("a.zip", zipped({"a.txt": padding})),
        ("many.zip", zipped({f"{n}.txt": padding[: limits.MIB // 2] for n in range(16)})),
        ("twice.zip", zipped({"a.txt.gz": gzip.compress(padding, 0)[: limits.MIB // 2]})),
        ("a.xlsx", zipped(members)),
    ):
        with pytest.raises(LimitError, match=f"{name}.*past the limit"):
            load(content, name)
    table = pyarrow.table({"edges": [[[0] * 4_000_000]]})
    pyarrow.parquet.write_table(table, tmp_path / "a.parquet", compression="zstd")
    pyarrow.feather.write_feather(table, tmp_path / "a.arrow", compression="zstd")
    for name in "a.parquet", "a.arrow":
        with pytest.raises(LimitError, match=f"{name}.*past the limit"):
            list(read(tmp_path / name))


def test_a_sheet_with_a_row_past_the_last(load):
    members = workbook_members()
    sheet = members["xl/worksheets/sheet1.xml"]
    members["xl/worksheets/sheet1.xml"] = sheet.replace(b'<row r="3"', b'<row r="3000000000"')
    with pytest.raises(LimitError, match="rows"):
        load(zipped(members), "a.xlsx")


def test_xml_entities_are_never_expanded(load, save):
    other = save("elsewhere", "other.txt").as_uri()
    for entity in '"x"', f'SYSTEM "{other}"':
        doctype = f"<!DOCTYPE graphml [<!ENTITY e {entity}>]>"
        with pytest.raises(InputError, match="entities, which are never expanded"):
            load(f'{doctype}<graphml><graph><node id="a">&e;</node></graph></graphml>', "a.graphml")
        members = workbook_members()
        sheet = members["xl/worksheets/sheet1.xml"].partition(b"<worksheet")
        members["xl/worksheets/sheet1.xml"] = doctype.encode() + sheet[1] + sheet[2]
        with pytest.raises(InputError, match=r"a\.xlsx"):
            load(zipped(members), "a.xlsx")


def test_a_small_file_may_expand_by_any_ratio(load):
    assert load(gzip.compress(b"# " + b"x" * limits.MIB + b"\n1 2 3\n")).num_nodes == 3


@pytest.mark.parametrize(
    ("limit", "name", "start", "message"),
    [
        ("MAX_LINE", "a.hgr", "1 2\n", "line 2: the line is longer"),
        ("MAX_RECORD", "a.jsonl", "\n", "line 2: the line is longer"),
        ("MAX_RECORD", "a.json", "[", "the document is longer"),
    ],
)
def test_long_lines_and_documents(load, monkeypatch, limit, name, start, message):
    monkeypatch.setattr(limits, limit, limits.MIB)
    with pytest.raises(LimitError, match=message):
        load(start + "1 " * limits.MIB, name)
