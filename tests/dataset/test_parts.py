"""Workers read their own parts of files, and give the rows that one reader would."""

import gzip
import json
import logging
import pickle
import subprocess
import sys
import warnings

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from dataset.support import build, files_of, messy, rows_of

import isalhg_ml as ih
from isalhg_ml.formats import ReadOptions, read_records
from isalhg_ml.formats.notices import Announcer
from isalhg_ml.records import BadRecord
from isalhg_ml.sources import SourceOptions
from isalhg_ml.sources.work import open_work

ROWS = [
    {"num_nodes": h.num_nodes, "edges": h.edges, "node_labels": h.node_labels, "target": place % 3}
    for place, h in enumerate(messy(900, labels=["C", "é"]))
]
ROWS[400] = ROWS[400] | {"num_nodes": 0}
LINES = [json.dumps(row, ensure_ascii=False) for row in ROWS]


def write_lines(path):
    lines = ["\ufeff# made by hand", *LINES[:500], "", *LINES[500:700], "{oops", *LINES[700:]]
    content = "\r\n".join(lines).encode()
    path.write_bytes(gzip.compress(content) if path.suffix == ".gz" else content)


def write_folder(path):
    path.mkdir()
    (path / "0.json").write_text('{"about": "no hypergraph"}')
    for index, line in enumerate(LINES[380:440], 1):
        (path / f"{index}.json").write_text(line)
    write_lines(path / "30.jsonl")


WRITERS = {
    "rows.jsonl": write_lines,
    "rows.jsonl.gz": write_lines,
    "rows.json": lambda path: path.write_text(json.dumps(ROWS)),
    "groups.parquet": lambda path: pq.write_table(pa.Table.from_pylist(ROWS), path, 50),
    "one-group.parquet": lambda path: pq.write_table(pa.Table.from_pylist(ROWS), path),
    "rows.csv": lambda path: pa.Table.from_pylist(ROWS).to_pandas().to_csv(path),
    "rows.isalhg": lambda path: path.write_text("V1,1\nV1,2 n=a\nX\n\n" * 200),
    "molecules.smi": lambda path: path.write_text("CCO\nc1ccccc1\nC1CC\nC[C@H](N)O\n" * 50),
    "folder": write_folder,
}


@pytest.fixture(autouse=True)
def small_parts(monkeypatch, small_chunks):
    monkeypatch.setattr("isalhg_ml.formats.parts.PART_SIZE", 4000)
    monkeypatch.setattr("isalhg_ml.formats.parts.PART_RECORDS", 30)
    monkeypatch.setattr("isalhg_ml.formats.files.PART_SIZE", 4000)
    monkeypatch.setattr("isalhg_ml.formats.containers.row_blocks._BATCH_ROWS", 40)


def written(tmp_path, name):
    WRITERS[name](tmp_path / name)
    return tmp_path / name


def work_of(path):
    return list(open_work(path, SourceOptions(), 0, Announcer()))


def contents(work):
    batches = [own for piece in work for own in piece.batches() if hasattr(own, "sources")]
    good = [(r.source, r.hypergraph, r.hypergraph.target) for own in batches for r in own.records()]
    return good, [bad for own in batches for bad in own.bad]


@pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")
@pytest.mark.parametrize("name", WRITERS)
def test_parts_hold_what_one_reader_finds(tmp_path, name):
    path = written(tmp_path, name)
    records = list(read_records(path, ReadOptions()))
    bad = [record for record in records if isinstance(record, BadRecord)]
    good = [(r.source, r.hypergraph, r.hypergraph.target) for r in records if r not in bad]
    work = pickle.loads(pickle.dumps(work_of(path)))
    assert len(work) > 5 and bad
    assert contents(work) == (good, bad)
    carried = pickle.dumps([piece.carried() for piece in work])
    path.rename(tmp_path / "elsewhere")
    assert contents(pickle.loads(carried)) == (good, bad)


@pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")
def test_the_files_are_the_same_for_any_workers(tmp_path, monkeypatch):
    monkeypatch.setattr("isalhg_ml.dataset.runtime.engines.SECONDS_BEFORE_WORKERS", 0)
    paths = [written(tmp_path, name) for name in WRITERS]
    for workers in 1, 2:
        build(
            paths,
            tmp_path / f"by-{workers}",
            workers=workers,
            on_error="skip",
            keep_duplicates=True,
        )
    assert files_of(tmp_path / "by-1") == files_of(tmp_path / "by-2")
    records = [own for path in paths for own in read_records(path, ReadOptions())]
    expected = [
        (r.source, ih.encode(r.hypergraph)) for r in records if not isinstance(r, BadRecord)
    ]
    assert sorted((row["source"], row["text"]) for row in rows_of(tmp_path / "by-2")) == sorted(
        expected
    )


@pytest.mark.filterwarnings("ignore::isalhg_ml.IsalHGWarning")
@pytest.mark.parametrize("name", ["rows.jsonl", "groups.parquet", "folder"])
def test_a_file_that_changes_meanwhile_is_not_misread(tmp_path, name):
    path = written(tmp_path, name)
    work = work_of(path)
    changed = path / "50.json" if path.is_dir() else path
    changed.write_bytes(b" " + changed.read_bytes())
    with pytest.raises(ih.IsalHGError, match=f"{changed.name}: the file changed"):
        contents(work)


def test_what_workers_notice_reaches_the_user(tmp_path, out, monkeypatch, caplog):
    monkeypatch.setattr("isalhg_ml.dataset.runtime.engines.SECONDS_BEFORE_WORKERS", 0)
    folder = tmp_path / "folder"
    folder.mkdir()
    for index in range(40):
        (folder / f"{index}.json").write_text('{"about": 1}' if index % 10 == 5 else "[[0, 1, 2]]")
    (folder / "50.json").write_text('{"edges": [[0, 1]], "y": 3}')
    (folder / "60.txt").write_text("1 2 3\n3 4\n")
    with warnings.catch_warnings(record=True) as told, caplog.at_level(logging.INFO, "isalhg_ml"):
        warnings.simplefilter("always", ih.IsalHGWarning)
        build(folder, out, workers=2, splits=(1, 0, 0))
    messages = [str(own.message) for own in told if own.category is ih.IsalHGWarning]
    assert messages[0].startswith("50.json: 'y' is not read")
    assert messages[1].startswith(f"passed over 4 file(s) without hypergraphs, such as {folder}/5.")
    assert f"reading {folder}/60.txt as" in caplog.text


def test_the_commands_workers_give_the_same_files_without_pandas(tmp_path):
    path = tmp_path / "rows.jsonl"
    path.write_text("\n".join(LINES[:400] * 100))
    program = (
        "import sys, isalhg_ml.cli as c; assert not c.main(); assert 'pandas' not in sys.modules"
    )
    for workers in "1", "2":
        flags = ["--out", tmp_path / workers, "--workers", workers, "--keep-duplicates", "--quiet"]
        subprocess.run([sys.executable, "-c", program, "build", path, *flags], check=True)
    assert files_of(tmp_path / "1") == files_of(tmp_path / "2")


def test_an_iterator_may_reuse_its_file(tmp_path, out):
    def paths():
        for start in range(0, 400, 100):
            (tmp_path / "part.jsonl").write_text("\n".join(LINES[start : start + 100]))
            yield tmp_path / "part.jsonl"

    assert build(paths(), out, keep_duplicates=True)["counts"]["rows"] == 400


def test_many_paths_are_left_to_the_workers(tmp_path):
    paths = [tmp_path / f"{index}.json" for index in range(40)]
    for path, line in zip(paths, LINES, strict=False):
        path.write_text(line)
    paths[30].write_text('{"about": "no hypergraph"}')
    work = work_of(paths)
    good, [bad] = contents(work)
    assert [h for _, h, _ in good] == [next(ih.read(path)) for path in paths[:30] + paths[31:]]
    assert bad.reason.startswith(f"{paths[30]}: the JSON object is no hypergraph")
    paths[20].unlink()
    with pytest.raises(ih.IsalHGError, match="went away"):
        contents(work)
