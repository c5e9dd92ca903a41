"""Run by test_ray.py: builds on a two-node cluster on loopback, and kills a worker meanwhile."""

import json
import os
import signal
import sys
from dataclasses import dataclass
from unittest import mock

import ray
from ray.cluster_utils import Cluster

import isalhg_ml as ih
from isalhg_ml.dataset.pipeline import stages
from isalhg_ml.dataset.runtime.ray_engine import private_cluster
from isalhg_ml.formats.disk_files import DiskFile


@dataclass
class Watched:
    """Notes where a task runs. Task 2 dies the first time, with its work done but unreported."""

    task: object
    folder: str

    def __call__(self, threads):
        result = self.task(threads)
        with open(f"{self.folder}/attempts", "a+") as log:
            print(self.task.name, ray.get_runtime_context().get_node_id(), file=log, flush=True)
            log.seek(0)
            if self.task.name == "input-2" and log.read().count("input-2 ") == 1:
                os.kill(os.getpid(), signal.SIGKILL)
        return result


@dataclass
class Blind:
    """Runs a task as on a node without the input file."""

    task: object

    def carried(self):
        return Blind(self.task.carried())

    def __call__(self, threads):
        def missing(file):
            raise file.changed()

        with mock.patch.object(DiskFile, "open", missing):
            return self.task(threads)


def main(spec, url):
    encode_tasks, here = stages.encode_tasks, os.getcwd()
    stages.encode_tasks = lambda *given: (Watched(task, here) for task in encode_tasks(*given))
    with private_cluster() as settings:
        cluster = Cluster()
        try:
            for _ in range(2):
                cluster.add_node(num_cpus=1, **settings)
            assert cluster.address.startswith("127.0.0.1:")
            options = {"engine": "ray", "ray_address": cluster.address, "progress": False}
            ih.build_dataset(spec, url, augment=1, merges=10, **options)
            stages.encode_tasks = lambda *given: map(Blind, encode_tasks(*given))
            ih.build_dataset("rows.jsonl", "sent", **options)
            stages.encode_tasks = encode_tasks
            ih.build_dataset("rows.jsonl", "read", **options)
            try:
                ih.build_dataset([[[0, 1]], 7], "bad", **options)
            except ih.InputError as error:
                print(json.dumps(str(error)))
        finally:
            cluster.shutdown()


if __name__ == "__main__":
    main(*sys.argv[1:])
