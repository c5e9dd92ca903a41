import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import fsspec
import pytest
from dataset.support import build, files_of

import isalhg_ml as ih

pytestmark = pytest.mark.skipif(not importlib.util.find_spec("ray"), reason="needs the ray extra")

SPEC = "er:n=6,c=1,count=30000"


def run(folder, *arguments):
    """In a process of its own, and a home of its own for what Ray keeps there."""
    environment = {**os.environ, "HOME": str(folder), "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
    environment.pop("RAY_ADDRESS", None)
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True, timeout=600)


def test_two_nodes_and_a_killed_worker_give_the_local_files(tmp_path):
    # Shared by the nodes, yet not fsspec's local file system.
    url = f"dir::file://{tmp_path}/ray"
    ih.write(ih.generate(SPEC), tmp_path / "rows.jsonl")
    printed = run(tmp_path, Path(__file__).with_name("ray_cluster.py"), SPEC, url)
    attempts = [line.split() for line in (tmp_path / "attempts").read_text().splitlines()]
    assert len({node for _, node in attempts}) == 2
    assert [task for task, _ in attempts].count("input-2") == 2
    build(SPEC, tmp_path / "local", augment=1, merges=10)
    assert dict(fsspec.get_mapper(url)) == files_of(tmp_path / "local")
    build(tmp_path / "rows.jsonl", tmp_path / "here")
    assert files_of(tmp_path / "sent") == files_of(tmp_path / "read") == files_of(tmp_path / "here")
    assert printed.splitlines()[-1].startswith('"iterable#1')


def test_without_an_address_a_cluster_is_started(tmp_path):
    spec = "er:n=8,c=2,count=50"
    flags = "--out=ray", "--engine=ray", "--workers=1", "--condition=num_edges"
    run(tmp_path, "-m", "isalhg_ml", "build", spec, *flags)
    build(spec, tmp_path / "local", conditions="num_edges")
    assert files_of(tmp_path / "ray") == files_of(tmp_path / "local")


def test_a_private_cluster_leaves_ray_and_the_environment_as_they_were(monkeypatch):
    from ray._private import node, ray_constants

    from isalhg_ml.dataset.runtime.ray_engine import private_cluster

    def state():
        return dict(os.environ), ray_constants.ENABLE_RAY_CLUSTER, node.Node.start_api_server

    monkeypatch.setattr(ray_constants, "ENABLE_RAY_CLUSTER", True)
    monkeypatch.setenv("RAY_USAGE_STATS_ENABLED", "1")
    monkeypatch.delenv("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", raising=False)
    before = state()
    with pytest.raises(KeyboardInterrupt), private_cluster():
        assert all(now != then for now, then in zip(state(), before, strict=True))
        raise KeyboardInterrupt
    assert state() == before


def test_a_cluster_that_does_not_start_is_explained(out, monkeypatch):
    def time_out(*arguments, **keywords):
        raise Exception("The current node timed out during startup.")

    monkeypatch.setattr("ray.init", time_out)
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    with pytest.raises(ih.IsalHGError, match=r"cannot start Ray.*timed out"):
        build("design:fano", out, engine="ray")
