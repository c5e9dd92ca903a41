"""Tables in memory and on disk, archives and URLs. A dataset reads the same in each form."""

import functools
import http.server
import io
import shutil
import threading
import uuid
import zipfile

import datasets
import fsspec
import openpyxl
import pandas
import pyarrow
import pyarrow.parquet
import pytest

import isalhg_ml as ih
from isalhg_ml import InputError, IsalHGWarning
from isalhg_ml.dataset import read_split

pytestmark = pytest.mark.filterwarnings("error::isalhg_ml.IsalHGWarning")

QUIET = {"workers": 1, "progress": False}
TARGETS = {
    "none": lambda place: None,
    "float": lambda place: place / 4 + 0.125,
    "word": lambda place: f"class {place}",
    "list": lambda place: [place, 1],
    "dict": lambda place: {"rings": place, "name": "a,b"},
    "mixed": lambda place: [place, "x", [1, 2]][place % 3],
}


def content(hypergraphs):
    return sorted((ih.encode(h), repr(h.target)) for h in hypergraphs)


def inputs(target=TARGETS["float"]):
    paths = [[[i, i + 1, i + 2] for i in range(size)] for size in range(12)]
    return [
        ih.Hypergraph(edges, num_nodes=size + 2 if edges else 1, target=target(size))
        for size, edges in enumerate(paths)
    ]


@pytest.fixture
def built(tmp_path):
    def built(hypergraphs):
        ih.build_dataset(hypergraphs, tmp_path / "data", augment=2, splits=(8, 2, 2), **QUIET)
        return datasets.load_dataset(str(tmp_path / "data"), cache_dir=str(tmp_path / "cache"))

    return built


@pytest.mark.parametrize("target", TARGETS)
def test_a_filtered_copy_reads_the_same_in_each_form(built, tmp_path, target):
    hypergraphs = inputs(TARGETS[target])
    splits = built(hypergraphs).filter(lambda row: row["num_edges"] != 3)
    wanted = content(h for h in hypergraphs if h.num_edges != 3)
    rows = datasets.concatenate_datasets(list(splits.values()))
    splits.save_to_disk(tmp_path / "splits")
    rows.save_to_disk(tmp_path / "rows", num_shards=2)
    # It leaves a cache in the folder.
    datasets.load_from_disk(tmp_path / "rows").map(lambda row: {"count": 0})
    for name, save in ("parquet", rows.to_parquet), ("jsonl", rows.to_json), ("csv", rows.to_csv):
        save(tmp_path / f"copy.{name}")
    rows.to_pandas().to_feather(tmp_path / "copy.arrow")
    forms = [
        *(splits, rows, rows.with_format("numpy"), rows.to_iterable_dataset(), rows.to_pandas()),
        *(
            rows.with_format("arrow")[:],
            list(rows),
            pandas.read_json(tmp_path / "copy.jsonl", lines=True, dtype=False),
        ),
        *(tmp_path / "splits", tmp_path / "rows", *tmp_path.glob("copy.*")),
        shutil.make_archive(tmp_path / "packed", "zip", tmp_path / "splits"),
    ]
    for place, form in enumerate(forms):
        assert content(ih.read(form)) == wanted, place
    whole = shutil.make_archive(tmp_path / "whole", "zip", tmp_path / "data")
    assert content(ih.read(whole)) == content(hypergraphs)


def test_randomised_rows_without_their_canonical_row(built):
    rows = built(inputs())["train"]
    with pytest.warns(IsalHGWarning, match="randomised rows"):
        assert len(list(ih.read(rows.shuffle(seed=0)))) == 8
    randomised = rows.filter(lambda row: not row["is_canonical"])
    with pytest.raises(InputError, match="remove the column 'is_canonical'"):
        list(ih.read(randomised))
    assert len(list(ih.read(randomised.remove_columns("is_canonical")))) == len(randomised)


def test_a_dataset_dict_keeps_its_splits_unless_others_are_asked_for(built, tmp_path):
    splits = built(inputs())
    splits["dev"] = splits.pop("validation")

    def classes(source, **options):
        out = tmp_path / uuid.uuid4().hex
        ih.build_dataset(source, out, **QUIET, **options)
        return [read_split(out, name).num_rows for name in ("train", "validation", "test")]

    assert classes(splits) == [8, 2, 2]
    assert classes(splits, splits=(6, 3, 3)) == [6, 3, 3]
    assert classes(splits["train"], splits=(6, 1, 1)) == [6, 1, 1]
    splits["extra"] = splits["test"]
    with pytest.raises(InputError, match=r"'extra'.*splits="):
        classes(splits)


def test_strings_in_a_list_or_a_column(built, tmp_path):
    texts = ["V1,2", "", "V1,1 V1,1"]
    wanted = list(map(ih.decode, texts))
    column = datasets.Dataset.from_dict({"text": texts})["text"]
    for source in texts, iter(texts), pandas.Series(texts), column:
        assert list(ih.read(source)) == wanted
    assert (
        ih.build_dataset(texts, tmp_path / "out", splits=(3, 0, 0), **QUIET)["counts"]["rows"] == 3
    )
    with pytest.raises(InputError, match=r"iterable#1.*X"):
        list(ih.read(["V1,1", "V1,1 X"]))
    for mistyped in "", "V1,2", ["data.jsnol"]:
        with pytest.raises(InputError, match="no such file"):
            ih.build_dataset(mistyped, tmp_path / "other")


def test_a_command_takes_no_word_for_a_string(run):
    for command in "encode", "inspect":
        assert "no such file" in run(command, "V1,2")[2]


LAYOUTS = {
    "edges": {"edges": [[[0, 1], [1, 2]], []], "num_nodes": [4, 2], "target": [1, 0]},
    "graph": {
        "edge_index": [[[0, 1, 1, 2], [1, 0, 2, 1]], [[], []]],
        "num_nodes": [4, 2],
        "y": [[1], [0]],
    },
    "implied": {
        "edge_index": [[[0, 1, 1, 2], [1, 0, 2, 1]], [[], []]],
        "node_feat": [[[7]] * 4, [[7]] * 2],
        "y": [1, 0],
    },
    "hypergraph": {
        "hyperedge_index": [[[0, 1, 1, 2], [0, 0, 1, 1]], [[], []]],
        "num_nodes": [4, 2],
        "y": [1, 0],
    },
    "incidence": {
        "graph": [0, 0, 0, 0, 0, 1, 1],
        "node": [0, 1, 1, 2, 3, 0, 1],
        "edge": [0, 0, 1, 1, None, None, None],
        "target": [1, 1, 1, 1, 1, 0, 0],
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_of_columns(tmp_path, layout):
    wanted = [
        (ih.Hypergraph([[0, 1], [1, 2]], num_nodes=4), 1),
        (ih.Hypergraph([], num_nodes=2), 0),
    ]
    rows, frame = datasets.Dataset.from_dict(LAYOUTS[layout]), pandas.DataFrame(LAYOUTS[layout])
    rows.to_parquet(tmp_path / "a.parquet")
    rows.to_json(tmp_path / "a.jsonl")
    rows.to_csv(tmp_path / "numpy.csv")
    frame.to_csv(tmp_path / "python.csv")
    frame.to_excel(tmp_path / "a.xlsx")
    for source in rows, rows.to_pandas(), frame, *tmp_path.iterdir():
        assert [(h, h.target) for h in ih.read(source)] == wanted, source
    if layout != "incidence":
        assert (
            ih.as_hypergraph(rows[0])
            == ih.as_hypergraph(rows.with_format("numpy")[0])
            == wanted[0][0]
        )


def test_features_as_labels_and_columns_as_targets():
    row = {
        "edge_index": [[0, 1], [1, 0]],
        "node_feat": [[6, 0], [8, 1]],
        "edge_attr": [[2.0], [2.0]],
    }
    [h] = ih.read(
        [row | {"a": 1, "b": 2}],
        node_label="node_feat",
        edge_label="edge_attr",
        target_column="a,b",
    )
    assert (h.node_labels, h.edge_labels, h.target) == (("6/0", "8/1"), (2,), {"a": 1, "b": 2})
    [h] = ih.read([row | {"edge_attr": [1, 2]}], edge_label="edge_attr")
    assert h == ih.Hypergraph.directed([([0], [1]), ([1], [0])], edge_labels=[1, 2])


def test_frames():
    pairs = pandas.DataFrame({"Author": ["ann", "bo", "bo", "#cy, jr"], "Paper": [1, 1, 2, 2]})
    [h] = ih.read(pairs, node_column="author", edge_column="paper")
    assert (h.node_ids, h.edges) == (("ann", "bo", "#cy, jr"), ((0, 1), (1, 2)))
    assert ih.as_hypergraph(pairs.set_axis(["node", "edge"], axis=1)) == h
    assert ih.as_hypergraph(pandas.DataFrame({"source": [0, 1], "target": [1, 2]})) == h
    lists = pandas.DataFrame({"members": [["a", "b"], ["b", "c"]], "year": [2020, 2021]})
    assert list(ih.read(lists, member_columns="members")) == [h]
    for frame, cause in (pairs, "--format incidence"), (lists, "--member-columns 1"):
        with pytest.raises(InputError, match=cause):
            ih.encode(frame)
    with pytest.raises(InputError, match="several hypergraphs"):
        ih.encode(pandas.DataFrame({"text": ["V1,1", "V1,2"]}))
    with pytest.raises(InputError, match=r"row 2: .*which hypergraph"):
        list(ih.read(pandas.DataFrame({"graph": [0, 0, None], "node": [1, 2, 3], "edge": 0})))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_sheets(tmp_path):
    table = [["node", "edge"], [1, 1], [2, 1]]
    path = workbook(tmp_path / "a.xlsx", notes=[["by Ann"]], data=table)
    with pytest.raises(InputError, match="--sheet with one of 'notes', 'data'"):
        list(ih.read(path))
    assert list(ih.read(path, sheet="data")) == list(ih.read(path, sheet=3)) == [ih.decode("V1,1")]
    with pytest.raises(InputError, match="formula in B4 has no value"):
        list(ih.read(workbook(path, data=[*table, [3, "=B3"]])))
    with pytest.raises(InputError, match=r"a\.xlsx: row 4: expected 2 cells"):
        list(ih.read(workbook(path, data=[*table, [3, 1, 1]])))


def test_an_archive_is_a_folder(save):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name in "set/10.txt", "../2.txt", "__MACOSX/set/._10.txt", "set/README":
            archive.writestr(name, "1 2 3\n")
        archive.writestr("set/11.json", "[[0,")
    path = save(packed.getvalue(), "a.zip")
    *good, bad = ih.formats.read_records(path, ih.formats.ReadOptions())
    assert [record.source for record in good] == ["2.txt:0", "set/10.txt:0"]
    assert "a.zip/set/11.json, line 1" in bad.reason
    assert ih.formats.input_files(path) == [path]
    with pytest.raises(InputError, match=r"a\.zip/2\.txt: .*CRC"):
        list(ih.read(save(packed.getvalue().replace(b"1 2 3", b"1 2 4"), "a.zip")))


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The URL of `tmp_path`, on a server of this machine that gives no ranges."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_urls(built, tmp_path, served):
    rows = built(inputs())["train"]
    wanted = content(ih.read(rows))
    rows.save_to_disk(tmp_path / "up" / "saved[1]")
    rows.to_parquet(tmp_path / "up" / "a.parquet")
    rows.to_json(tmp_path / "up" / "a.jsonl.gz", compression="gzip")
    shutil.make_archive(tmp_path / "up" / "a", "zip", tmp_path / "up" / "saved[1]")
    bucket = f"memory://{uuid.uuid4().hex}"
    for file in filter(lambda path: path.is_file(), tmp_path.glob("[ud][pa]*/**/*")):
        fsspec.filesystem("memory").pipe_file(
            f"{bucket}/{file.relative_to(tmp_path)}", file.read_bytes()
        )
    for name in "a.parquet", "a.jsonl.gz", "a.zip":
        for root in bucket, served, tmp_path.as_uri():
            assert content(ih.read(f"{root}/up/{name}")) == wanted
    assert content(ih.read(f"{bucket}/up/saved[1]")) == wanted
    assert content(ih.read(f"{bucket}/data")) == content(inputs())
    url = f"{served}/up/a.parquet?key=secret"
    assert ih.build_dataset(url, tmp_path / "out", splits=(8, 0, 0), **QUIET)["sources"] == [
        "a.parquet"
    ]
    assert "secret" not in repr(read_split(tmp_path / "out", "train")["source"])
    for url, cause in (f"{served}/none.txt", "no such file"), ("nowhere://a.txt", "cannot open"):
        with pytest.raises(InputError, match=cause):
            ih.read(url)


def test_parquet_in_a_pipe(run):
    packed = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table({"text": ["V1,2"]}), packed)
    assert run("encode", stdin=packed.getvalue()) == (0, ["V1,2"], "")
