"""S3, played by moto's server on loopback. Every process gets its address and dummy keys."""

import os
import re
import subprocess
import sys
import uuid
from pathlib import Path

import fsspec
import pytest
from dataset.support import build, files_of, rows_of

import isalhg_ml as ih
from isalhg_ml.cli import main
from isalhg_ml.dataset import read_manifest
from isalhg_ml.dataset.runtime import locks
from isalhg_ml.dataset.runtime.destination import Destination

OLD, NEW = "er:n=6,c=1,count=30", "er:n=8,c=2,count=30"
# As patterns, each of these matches job1.
NAMES = ["job[1]", "job*", "job?"]


@pytest.fixture(scope="module")
def s3():
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(("AWS_", "FSSPEC_S3"))]:
            patch.delenv(name)
        endpoint = "http://{}:{}".format(*server.get_host_and_port())
        patch.setitem(fsspec.config.conf, "s3", {"endpoint_url": endpoint})
        settings = {
            "AWS_ENDPOINT_URL": endpoint,
            "FSSPEC_S3_ENDPOINT_URL": endpoint,  # An older botocore ignores the one above.
            "AWS_ACCESS_KEY_ID": "dummy",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        }
        for name, value in settings.items():
            patch.setenv(name, value)
        filesystem = fsspec.filesystem("s3", use_listings_cache=False)
        yield filesystem
        filesystem.clear_instance_cache()
    server.stop()


@pytest.fixture(autouse=True)
def _short_leases(monkeypatch):
    monkeypatch.setattr(locks, "HEARTBEAT_SECONDS", 0.2)


@pytest.fixture
def bucket(s3):
    name = f"s3://{uuid.uuid4().hex}"
    s3.mkdir(name)
    return name


@pytest.fixture(params=["s3://", "memory://", "file://", ""], ids=lambda name: name or "local")
def store(request, tmp_path):
    if request.param == "s3://":
        yield request.getfixturevalue("bucket")
    else:
        yield f"{request.param}{tmp_path}/store"
        fsspec.filesystem("memory").store.clear()


def stored(url):
    filesystem, root = fsspec.core.url_to_fs(url, use_listings_cache=False)
    paths = filesystem.find(root)
    return {path.removeprefix(f"{root}/"): filesystem.cat_file(path) for path in paths}


def put(url, files):
    filesystem, root = fsspec.core.url_to_fs(url, use_listings_cache=False)
    for name, content in files.items():
        filesystem.makedirs(f"{root}/{name}".rpartition("/")[0], exist_ok=True)
        filesystem.pipe_file(f"{root}/{name}", content)


def inside(folder, files):
    return {f"{folder}/{name}": content for name, content in files.items()}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Two datasets on the disk, by their sources."""
    folders = {source: tmp_path_factory.mktemp("built") for source in (OLD, NEW)}
    for source, folder in folders.items():
        build(source, folder)
    return folders


@pytest.mark.parametrize("name", NAMES)
def test_overwriting_leaves_alone_what_the_name_matches(store, name, built):
    old = files_of(built[OLD])
    neighbour = inside("job1", old)
    neighbour |= {".job1.isalhg-lock": b"held", ".job1.isalhg-build/build-1/runs/0": b"work"}
    put(store, neighbour | inside(name, old) | {f".{name}.isalhg-build/build-1/runs/0": b"stale"})
    with pytest.warns(ih.IsalHGWarning, match="starting afresh"):
        build(NEW, f"{store}/{name}", overwrite=True)
    assert stored(store) == neighbour | inside(name, files_of(built[NEW]))


def test_a_build_resumes_below_a_folder_named_like_a_pattern(store, built, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Destination, "publish", interrupt)
        build(NEW, f"{store}/job[1]/out")
    work = stored(f"{store}/job[1]")
    assert work and not any(name.endswith("lock") for name in work)
    put(f"{store}/job1", work)
    monkeypatch.setattr("isalhg_ml.dataset.pipeline.encoding.EncodeTask._run", interrupt)
    build(NEW, f"{store}/job[1]/out")
    assert stored(store) == inside("job1", work) | inside("job[1]/out", files_of(built[NEW]))


@pytest.mark.parametrize("name", NAMES)
def test_a_dataset_is_read_by_its_literal_name(store, name, built):
    put(store, inside("job1", files_of(built[OLD])) | inside(name, files_of(built[NEW])))
    url, local = f"{store}/{name}", built[NEW]
    assert ih.verify_dataset(url, workers=1) == ih.verify_dataset(local, workers=1)
    assert ih.Tokenizer.from_pretrained(url).pieces == ih.Tokenizer.from_pretrained(local).pieces
    assert [ih.encode(h) for h in ih.read(url)] == [ih.encode(h) for h in ih.read(local)]


@pytest.mark.parametrize("name", NAMES)
def test_inputs_are_read_by_their_literal_names(store, name):
    formula, star = b"p cnf 2 1\n1 -2 0\n", b"1 2 5\n1 3\n1 4\n"
    put(store, {"job1/job1.txt": b"1 2 3\n", f"{name}/{name}.txt": star, f"{name}/z.cnf": formula})
    put(store, {f"{name}/notes.pdf": b"no data"})
    with pytest.warns(ih.IsalHGWarning, match="notes.pdf"):
        assert [h.num_edges for h in ih.read(f"{store}/{name}")] == [3, 1]
    manifest = build(f"{store}/{name}/{name}.txt", f"{store}/out")
    assert manifest["sources"] == [f"{name}.txt"]
    assert [row["source"] for row in rows_of(f"{store}/out")] == [f"{name}.txt:0"]


def test_evaluating_and_training_read_the_literal_name(bucket, built, tmp_path, capsys):
    pytest.importorskip("torch")
    put(bucket, inside("job1", files_of(built[OLD])) | inside("job[1]?", files_of(built[NEW])))
    results = []
    for number, folder in enumerate([f"{bucket}/job[1]?", str(built[NEW])]):
        assert main(["evaluate", NEW, folder, "--json", "--scores", "novel"]) == 0
        scores, model = capsys.readouterr().out, tmp_path / f"model{number}"
        assert main(["train", folder, "--out", str(model), "--model", "pointer", "--steps=1"]) == 0
        capsys.readouterr()
        results.append((scores, (model / "model.safetensors").read_bytes()))
    assert results[0] == results[1]


def test_inputs_that_another_program_added_are_read(bucket):
    put(bucket, {"inputs/a.txt": b"1 2 3\n"})
    assert len(list(ih.read(f"{bucket}/inputs"))) == 1
    put(bucket, {"inputs/b.txt": b"1 2 3\n"})
    assert len(list(ih.read(f"{bucket}/inputs"))) == 2


def test_a_mistyped_bucket_is_named_and_not_created(s3):
    for call in lambda url: build(NEW, url), ih.verify_dataset, read_manifest:
        with pytest.raises(ih.InputError, match="there is no bucket 'mistyped'"):
            call("s3://mistyped/out")
    assert not s3.exists("mistyped")


def test_a_bucket_deleted_during_a_build_is_not_made_again(s3, bucket):
    def inputs():
        s3.rm(bucket, recursive=True)
        yield [[0, 1]]

    with pytest.raises((OSError, ih.IsalHGError)):
        build(inputs(), f"{bucket}/out")
    assert not s3.exists(bucket)


def test_a_user_who_may_see_only_one_folder_of_a_bucket_can_build(s3, bucket, built, monkeypatch):
    call = type(s3)._call_s3

    async def restricted(self, method, *arguments, **request):
        if "Delete" not in request and not request.get("Key", request.get("Prefix")):
            raise PermissionError("Access Denied")
        return await call(self, method, *arguments, **request)

    monkeypatch.setattr(type(s3), "_call_s3", restricted)
    build(NEW, f"{bucket}/mine/out")
    assert stored(f"{bucket}/mine") == inside("out", files_of(built[NEW]))


@pytest.mark.parametrize("store", ["s3://", ""], indirect=True)
@pytest.mark.parametrize("streaming", [False, True])
def test_the_documented_way_to_load_from_a_store(
    store, built, load_dataset, streaming, monkeypatch
):
    # Offline, `datasets` refuses every URL. The Hub's own client stays offline.
    monkeypatch.setattr("datasets.config.HF_HUB_OFFLINE", False)
    page = (Path(__file__).parents[2] / "docs" / "scaling.md").read_text()
    [code] = re.findall(r"```python\n([^`]*data_files[^`]*)```", page)
    code = code.replace("from datasets import load_dataset", "")
    code = code.replace("streaming=True", f"streaming={streaming}")
    names = {"load_dataset": load_dataset}
    # The second must not get the rows that the first has left in the cache.
    for source in OLD, NEW:
        put(store, inside("job[1]", files_of(built[source])))
        exec(code.replace("s3://my-bucket/er", f"{store}/job[1]"), names)
        rows = [{"split": name, **row} for name, split in names["data"].items() for row in split]
        assert rows == rows_of(built[source])


def test_worker_processes_write_to_the_bucket(bucket, built):
    script = (
        "import sys; from isalhg_ml import cli; from isalhg_ml.dataset.runtime import engines;"
        "engines.SECONDS_BEFORE_WORKERS = 0; sys.exit(cli.main())"
    )
    arguments = "build", NEW, "--out", f"{bucket}/job[1]", "--workers", "2"
    subprocess.run([sys.executable, "-c", script, *arguments], check=True, timeout=120)
    assert stored(bucket) == inside("job[1]", files_of(built[NEW]))
