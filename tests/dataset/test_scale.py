"""The paths that only a large build takes, with their thresholds turned down."""

import subprocess
import sys

import pytest
from dataset.support import build, files_of, messy, path_graph, rows_of

import isalhg_ml as ih
from isalhg_ml.dataset.pipeline import partitions


@pytest.mark.filterwarnings("ignore:.*different targets")
@pytest.mark.parametrize(
    ("keep_duplicates", "splits"),
    [(False, (0.6, 0.2, 0.2)), (False, (60, 10, 20)), (True, (95, 5, 5))],
)
def test_rows_do_not_depend_on_partitions(tmp_path, monkeypatch, request, keep_duplicates, splits):
    # Half of the inputs are one class.
    inputs = [h for i, other in enumerate(messy(400)) for h in (other, path_graph(6, i % 3))]
    options = {"keep_duplicates": keep_duplicates, "splits": splits, "augment": 1, "merges": 10}
    whole = build(inputs, tmp_path / "whole", **options)

    request.getfixturevalue("small_chunks")
    monkeypatch.setattr(partitions, "MAX_PARTITION_BYTES", 8000)
    monkeypatch.setattr(partitions, "PACKED_BYTES", 8000)
    monkeypatch.setattr("isalhg_ml.dataset.pipeline.encoding.RUN_BYTES", 3000)
    monkeypatch.setattr("isalhg_ml.dataset.pipeline.runs._MERGE_EVERY_BYTES", 2000)
    monkeypatch.setattr("isalhg_ml.dataset.pipeline.rows.BLOCK_BYTES", 3000)
    monkeypatch.setattr("isalhg_ml.dataset.pipeline.writing.MIN_SHARD_BYTES", 30_000)
    reads, read_runs = [], partitions.read_runs

    def spy(*arguments):
        reads.append(read_runs(*arguments))
        return reads[-1]

    monkeypatch.setattr(partitions, "read_runs", spy)
    cut = build(inputs, tmp_path / "cut", **options)

    assert rows_of(tmp_path / "cut") == rows_of(tmp_path / "whole")
    assert cut["counts"] == whole["counts"]
    assert len(cut["splits"]["train"]["shards"]) > 1
    assert max(row["count"] for row in rows_of(tmp_path / "cut")) == 400
    assert max(map(len, reads)) < 100
    assert ih.verify_dataset(tmp_path / "cut") == ih.verify_dataset(tmp_path / "whole")


def test_worker_processes_give_the_same_files_from_a_script_without_a_guard(tmp_path):
    spec, script = "er:n=6,c=1,count=9000", tmp_path / "script.py"
    script.write_text(
        "import sys\n"
        "import isalhg_ml as ih\n"
        "import isalhg_ml.dataset.runtime.engines as engines\n"
        "engines.SECONDS_BEFORE_WORKERS = 0\n"
        f"ih.build_dataset({spec!r}, 'two', workers=2, augment=1)\n"
        "print('loky' in sys.modules)\n"
    )
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True) == "True\n"
    build(spec, tmp_path / "one", augment=1)
    assert files_of(tmp_path / "one") == files_of(tmp_path / "two")


def test_inputs_are_taken_only_as_they_are_needed(out, small_chunks):
    taken = []

    def inputs():
        for index in range(10_000):
            taken.append(index)
            yield 7 if index == 30 else path_graph(1)

    with pytest.raises(ih.InputError, match="iterable#30"):
        build(inputs(), out)
    assert len(taken) < 100
