"""Stores that can neither rename nor lock, played by fsspec's memory file system."""

import io
import itertools
import uuid
import zipfile

import fsspec
import pytest
from dataset.support import build, files_of, path_graph, rows_of
from fsspec.implementations.ftp import FTPFileSystem

import isalhg_ml as ih
from isalhg_ml.dataset.runtime import locks

OLD, NEW = "er:n=6,c=1,count=30", "er:n=8,c=2,count=30"
memory = fsspec.filesystem("memory")


@pytest.fixture
def bucket(monkeypatch):
    monkeypatch.setattr(locks, "HEARTBEAT_SECONDS", 0.05)
    name = f"memory://{uuid.uuid4().hex}"
    yield name
    memory.rm(name, recursive=True)


def stored(url):
    return dict(fsspec.get_mapper(url))


def test_a_url_gets_the_same_files(bucket, out):
    build(OLD, f"{bucket}/out")
    with pytest.raises(ih.InputError, match="--overwrite"):
        build(NEW, f"{bucket}/out")
    build(NEW, f"{bucket}/out", overwrite=True, workers=2)
    build(NEW, f"file://{out}")
    assert stored(bucket) == {f"out/{name}": content for name, content in files_of(out).items()}
    assert ih.verify_dataset(f"{bucket}/out") == ih.verify_dataset(out)


@pytest.mark.parametrize("replacing", [False, True])
def test_no_interrupted_copy_looks_finished(bucket, tmp_path, monkeypatch, replacing):
    build(OLD, tmp_path / "old")
    build(NEW, tmp_path / "new")
    cp_file = type(memory).cp_file
    for step in range(len(files_of(tmp_path / "new"))):
        url, steps = f"{bucket}/{step}", itertools.count()
        if replacing:
            build(OLD, url)

        def copy_until_step(*arguments, step=step, steps=steps):
            if next(steps) == step:
                raise KeyboardInterrupt
            cp_file(*arguments)

        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(type(memory), "cp_file", copy_until_step)
            build(NEW, url, overwrite=replacing)
        is_old = replacing and files_of(tmp_path / "old").items() <= stored(url).items()
        assert is_old or b"unfinished-build" in stored(url)["README.md"]
        assert is_old == (replacing and step < 3)
        build(NEW, url, overwrite=replacing)
        assert stored(url) == files_of(tmp_path / "new")


def test_an_unknown_protocol_is_explained():
    for call in ih.Tokenizer.from_pretrained, ih.verify_dataset, lambda url: build(NEW, url):
        with pytest.raises(ih.InputError, match="cannot open nosuch://bucket/out"):
            call("nosuch://bucket/out")


def test_load_dataset_refuses_an_unfinished_copy(out, load_dataset):
    from isalhg_ml.dataset.runtime.publishing import UNFINISHED_CARD

    build(NEW, out)
    (out / "README.md").write_bytes(UNFINISHED_CARD)
    with pytest.raises(FileNotFoundError, match="unfinished-build"):
        load_dataset(out)


def test_a_live_lease_refuses_and_a_dead_one_expires(bucket):
    def inputs():
        with pytest.raises(ih.IsalHGError, match="another build"):
            build(NEW, f"{bucket}/out")
        yield path_graph(3)

    memory.pipe_file(f"{bucket}/.out.isalhg-lock", b"left by a build that was killed")
    build(inputs(), f"{bucket}/out")
    assert [row["num_edges"] for row in rows_of(f"{bucket}/out")] == [3]


def test_a_build_that_lost_its_lease_publishes_nothing(bucket, monkeypatch):
    monkeypatch.setattr(locks, "HEARTBEAT_SECONDS", 1)

    def inputs():
        memory.pipe_file(f"{bucket}/.out.isalhg-lock", b"another build")
        yield path_graph(3)

    with pytest.raises(ih.IsalHGError, match="another build"):
        build(inputs(), f"{bucket}/out")
    assert stored(f"{bucket}/out") == {}


def test_a_name_that_the_store_would_cut_short_is_refused(bucket, monkeypatch):
    build(OLD, f"{bucket}/job")
    before, strip = stored(bucket), memory._strip_protocol

    def like_ftp(path):
        return FTPFileSystem._strip_protocol(f"ftp://host{strip(path)}")

    monkeypatch.setattr(type(memory), "_strip_protocol", staticmethod(like_ftp))
    for call in lambda url: build(NEW, url, overwrite=True), lambda url: list(ih.read(url)):
        with pytest.raises(ih.InputError, match="ends a path at the"):
            call(f"{bucket}/job?2")
    assert stored(bucket) == before


def test_the_files_of_an_archive_are_named_without_its_query(bucket, out):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("edges.txt", "1 2 3\n")
    memory.pipe_file(f"{bucket}/a.zip?key=secret", packed.getvalue())
    assert build(f"{bucket}/a.zip?key=secret", out)["sources"] == ["a.zip"]
    assert [row["source"] for row in rows_of(out)] == ["edges.txt:0"]
