"""A build that is stopped, and the folders that it must not harm."""

import errno
import itertools
import multiprocessing
import os
import shutil
import signal
import sys

import pytest
from dataset.support import build, files_of, path_graph, rows_of

import isalhg_ml as ih
from isalhg_ml.dataset.format.folder import HashingWriter
from isalhg_ml.dataset.pipeline import encoding, writing
from isalhg_ml.dataset.runtime import publishing

OLD, NEW = "er:n=6,c=1,count=10", "er:n=8,c=2,count=30"
CHANGES = {"os.rename", "os.link", "os.rmdir", "os.mkdir"}


def build_until_killed(out, step, overwrite):
    steps = itertools.count()

    def kill_at_step(event, _):
        if event in CHANGES and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(kill_at_step)
    build(NEW, out, overwrite=overwrite, splits=(1, 0, 0))


def interrupt_writing(monkeypatch, source, out, **options):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(writing, "with_tokens", interrupt)
        build(source, out, **options)


@pytest.mark.skipif(sys.platform != "linux", reason="forks, and swaps folders in one step")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("replacing", [False, True])
def test_sigkill_before_every_change_on_disk(tmp_path, replacing):
    if replacing:
        build(OLD, tmp_path / "old")
    build(NEW, tmp_path / "new", splits=(1, 0, 0))
    old, new = files_of(tmp_path / "old"), files_of(tmp_path / "new")
    states = []
    for step in itertools.count():
        out = tmp_path / str(step) / "out"
        if replacing:
            shutil.copytree(tmp_path / "old", out)
        child = multiprocessing.get_context("fork").Process(
            target=build_until_killed, args=(out, step, replacing)
        )
        child.start()
        child.join()
        if child.exitcode == 0:
            break
        assert child.exitcode == -signal.SIGKILL
        assert files_of(out) in (old, new)
        states.append(files_of(out) == new)
        all_but_tidy = states[-1] and not list(out.parent.glob(".*/build-*"))
        build(NEW, out, overwrite=replacing or all_but_tidy, splits=(1, 0, 0))
        assert files_of(out) == new
        assert list(out.parent.iterdir()) == [out]
    assert states.count(False) > 10
    assert states.count(True) > 2


def test_a_full_disk_at_any_write(tmp_path, out, monkeypatch):
    build(OLD, out)
    build(NEW, tmp_path / "new")
    old, write = files_of(out), HashingWriter.write
    for room in range(0, 10**6, 1500):
        left = [room]

        def write_while_there_is_room(self, data, left=left):
            left[0] -= len(data)
            if left[0] < 0:
                raise OSError(errno.ENOSPC, "No space left on device")
            return write(self, data)

        monkeypatch.setattr(HashingWriter, "write", write_while_there_is_room)
        try:
            build(NEW, out, overwrite=True)
            break
        except OSError as error:
            assert error.errno == errno.ENOSPC
            assert str(tmp_path) in str(error)
        assert files_of(out) == old
    assert room > 10_000
    assert files_of(out) == files_of(tmp_path / "new")


def test_resuming_redoes_only_lost_and_damaged_work(tmp_path, out, monkeypatch, small_chunks):
    spec = "er:n=8,c=2,count=100"
    build(spec, tmp_path / "calm")
    interrupt_writing(monkeypatch, spec, out)
    assert not out.exists()
    [damaged] = tmp_path.glob(".out*/*/runs/input-1-0")
    damaged.write_bytes(damaged.read_bytes()[::-1])
    next(tmp_path.glob(".out*/*/receipts/input-3.json")).write_text("")
    redone, run = [], encoding.EncodeTask._run
    monkeypatch.setattr(
        encoding.EncodeTask, "_run", lambda task, n: redone.append(task.name) or run(task, n)
    )
    build(spec, out, workers=2)
    assert redone == ["input-1", "input-3"]
    assert files_of(out) == files_of(tmp_path / "calm")


@pytest.mark.parametrize(
    ("content", "options"),
    [("[[0,1],[1,3,2]]", {}), (None, {"scheme": "sweep"}), (None, {"largest_component": True})],
)
def test_changed_inputs_and_options_are_noticed(tmp_path, out, monkeypatch, content, options):
    file = tmp_path / "in.jsonl"
    file.write_text("[[0,1],[4,3,2]]")
    interrupt_writing(monkeypatch, file, out)
    if content:
        before = file.stat()
        file.write_text(content)
        os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.warns(ih.IsalHGWarning, match="other inputs or options"):
        build(file, out, **options)
    build(file, tmp_path / "calm", **options)
    assert files_of(out) == files_of(tmp_path / "calm")


def test_an_iterable_is_never_resumed(tmp_path, out, monkeypatch):
    interrupt_writing(monkeypatch, [path_graph(1)], out)
    assert list(tmp_path.iterdir()) == []


def test_a_second_build_into_the_folder_is_refused(out):
    def inputs():
        with pytest.raises(ih.IsalHGError, match="another build"):
            build(NEW, out, overwrite=True)
        yield path_graph(3)

    build(inputs(), out)
    assert [row["num_edges"] for row in rows_of(out)] == [3]


@pytest.mark.parametrize("name", ["thesis.tex", "manifest.json", "README.md", "data/x.parquet"])
def test_a_folder_that_is_not_ours_is_never_replaced(out, name):
    (out / name).parent.mkdir(parents=True)
    (out / name).write_text("{}")
    with pytest.raises(ih.InputError, match="not an isalhg-ml dataset"):
        build(NEW, out, overwrite=True)
    assert files_of(out) == {name: b"{}"}


def test_a_folder_that_appears_during_the_build_is_not_replaced(out):
    def inputs():
        out.mkdir()
        (out / "README.md").write_text("mine")
        yield path_graph(1)

    with pytest.raises(ih.InputError, match="not an isalhg-ml dataset"):
        build(inputs(), out)
    assert files_of(out) == {"README.md": b"mine"}


def test_a_file_and_the_current_folder_are_refused(tmp_path, monkeypatch):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(ih.InputError, match="is a file"):
        build(NEW, tmp_path / "file", overwrite=True)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ih.InputError, match="current folder"):
        build(NEW, ".", overwrite=True)


@pytest.mark.parametrize("can_exchange", [True, False])
def test_overwrite_keeps_the_users_files_and_links(tmp_path, out, monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(publishing, "_exchange", lambda *_: False)
    (tmp_path / "real").mkdir()
    out.symlink_to(tmp_path / "real")
    build(OLD, out)
    with pytest.raises(ih.InputError, match="--overwrite"):
        build(OLD, out)
    mine = {"notes.txt": b"a", "data/extra.csv": b"b", "model/tokenizer.json": b"c"}
    (out / "model").mkdir()
    for name, content in mine.items():
        (out / name).write_bytes(content)
    build(NEW, out, overwrite=True)
    build(NEW, tmp_path / "new")
    assert out.is_symlink()
    assert files_of(tmp_path / "real") == files_of(tmp_path / "new") | mine


def test_without_an_exchange_the_previous_dataset_is_put_back(tmp_path, out, monkeypatch):
    build(OLD, out)
    old, rename = files_of(out), os.rename

    def fail_second_rename(source, target):
        if source.endswith("staged"):
            raise KeyboardInterrupt
        rename(source, target)

    monkeypatch.setattr(publishing, "_exchange", lambda *_: False)
    monkeypatch.setattr(os, "rename", fail_second_rename)
    with pytest.raises(KeyboardInterrupt):
        build(NEW, out, overwrite=True)
    assert files_of(out) == old
    # As SIGKILL would leave it: the next build finds the dataset and does not replace it unasked.
    rename(out, tmp_path / ".out.isalhg-build" / "previous")
    with pytest.raises(ih.InputError, match="--overwrite"):
        build(NEW, out)
    assert files_of(out) == old
