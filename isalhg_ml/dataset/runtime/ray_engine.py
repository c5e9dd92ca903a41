"""Running a stage's tasks on a Ray cluster."""

from __future__ import annotations

import contextlib
import importlib
import logging
import os
from collections.abc import Iterable, Iterator
from typing import Any, cast

from isalhg_ml.dataset.runtime.engines import Result, Task, in_order
from isalhg_ml.errors import InputError, IsalHGError, OutOfReach

_RETRIES = 5


class RayEngine:
    """Uses this process's connection, else the cluster at `address` or RAY_ADDRESS, else a new one.

    Ray runs a task again if its worker or its node dies.
    """

    def __init__(self, address: str | None, workers: int | None) -> None:
        try:
            import ray
        except ModuleNotFoundError:
            raise InputError('the ray engine needs ray: run pip install ".[ray]"') from None
        self._ray: Any = ray
        self._workers = workers
        self._running: dict[Any, Any] = {}
        self._carries_files = False
        self._owns_connection = not ray.is_initialized()
        if self._owns_connection:
            self._connect(address or os.environ.get("RAY_ADDRESS"))
        elif address is not None:
            raise InputError("this process is connected to Ray already; leave out ray_address")
        self._remote = self._ray.remote(num_cpus=1, max_retries=_RETRIES)(_run)

    def map(self, tasks: Iterable[Task[Result]]) -> Iterator[Result]:
        return in_order(map(self._submit, tasks), self._wait, self._ahead)

    def close(self) -> None:
        for reference in self._running:
            self._ray.cancel(reference, force=True)
        if self._owns_connection:
            self._ray.shutdown()

    def _connect(self, address: str | None) -> None:
        quiet = {"logging_level": logging.ERROR, "log_to_driver": False}
        if address in (None, "local"):
            with private_cluster() as settings:
                try:
                    self._ray.init("local", num_cpus=self._workers, **settings, **quiet)
                except Exception as error:  # Ray's timeout on a busy machine has no narrower type.
                    raise IsalHGError(f"cannot start Ray on this machine: {error}") from error
            return
        try:
            self._ray.init(address, **quiet)
        except (ConnectionError, ValueError) as error:
            raise IsalHGError(f"cannot connect to Ray at {address}: {error}") from None

    def _submit(self, task: Task[Result]) -> Any:
        is_carried = self._carries_files and hasattr(task, "carried")
        reference = self._remote.remote(cast(Any, task).carried() if is_carried else task)
        self._running[reference] = task
        return reference

    def _wait(self, reference: Any) -> Any:
        try:
            result = self._ray.get(reference)
        except self._ray.exceptions.RayError as error:
            cause = getattr(error, "cause", None)
            if isinstance(cause, OutOfReach):
                # Input files need not be on every node, so from now on their content is sent.
                self._carries_files = True
                return self._wait(self._submit(self._running.pop(reference)))
            if isinstance(cause, IsalHGError | OSError | MemoryError):
                raise cause from None
            raise IsalHGError(f"Ray could not finish a task: {error}") from error
        del self._running[reference]
        return result

    def _ahead(self) -> int:
        if self._workers is not None:
            return self._workers - 1
        # Asked each time, because a cluster can grow.
        return 2 * max(1, int(self._ray.cluster_resources().get("CPU", 1)))


@contextlib.contextmanager
def private_cluster() -> Iterator[dict[str, Any]]:
    """Ray nodes started in this block, with these settings, talk to this machine only."""
    environment = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
    with contextlib.ExitStack() as undo:
        for name, value in environment.items():
            undo.callback(_set_variable, name, os.environ.get(name))
            _set_variable(name, value)

        def replace(owner: object, name: str, value: object) -> None:
            undo.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)

        try:
            # Ray read the variable above when it was imported. False means loopback, on any system.
            constants = importlib.import_module("ray._private.ray_constants")
            replace(constants, "ENABLE_RAY_CLUSTER", False)
            # Even with the dashboard and usage statistics off, this server asks the metadata
            # addresses of three clouds where it runs, and Ray has no setting to leave it out.
            node_class = importlib.import_module("ray._private.node").Node
            replace(node_class, "start_api_server", lambda *arguments, **keywords: None)
        except (AttributeError, ImportError):
            raise IsalHGError(
                "cannot keep a new cluster of this Ray release on this machine; start one "
                "yourself and give --ray-address, or use the local engine"
            ) from None
        # Counting TPUs can ask a metadata address too.
        yield {"include_dashboard": False, "num_gpus": 0, "resources": {"TPU": 0}}


def _set_variable(name: str, value: str | None) -> None:
    if value is None:
        os.environ.pop(name, None)
    else:
        os.environ[name] = value


def _run(task: Task[Result]) -> Result:
    return task(1)
