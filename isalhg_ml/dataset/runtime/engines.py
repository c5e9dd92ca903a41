"""Running a stage's tasks on this machine."""

from __future__ import annotations

import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from itertools import chain, islice
from multiprocessing import resource_tracker
from typing import Any, Protocol, TypeVar

from tqdm import TMonitor

from isalhg_ml.errors import IsalHGError

Result = TypeVar("Result")
Task = Callable[[int], Result]
"""Picklable, and safe to run twice. Its argument is the number of threads that it may use."""

# Starting workers takes about as long as this, so shorter stages are quicker without them.
SECONDS_BEFORE_WORKERS = 1.0

_WORKER_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # Otherwise loky takes one large task for a leak, and restarts the worker with a warning.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "2e9",
}
_owns_process = False


def claim_process() -> None:
    """Say that no other program runs in this process, so workers can be forks and start at once."""
    global _owns_process
    _owns_process = True
    os.environ.update(_WORKER_ENVIRONMENT)
    _keep_freed_memory()
    # It counts the idle threads of NumPy and Arrow, which both prepare for a fork.
    warnings.filterwarnings("ignore", ".*use of fork", DeprecationWarning)


def _keep_freed_memory() -> None:
    """glibc hands each batch's buffers back, and getting them again slows a build."""
    trim_threshold, mmap_threshold = -1, -3
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(trim_threshold, 128 << 20)
        mallopt(mmap_threshold, 32 << 20)


def _may_fork() -> bool:
    """Not beside the threads that serve a URL, which might hold a lock."""
    threads = sum(not isinstance(thread, TMonitor) for thread in threading.enumerate())
    return _owns_process and sys.platform == "linux" and threads == 1


class Engine(Protocol):
    def map(self, tasks: Iterable[Task[Result]]) -> Iterator[Result]:
        """The results in the order of `tasks`, which are taken only a few ahead."""

    def close(self) -> None:
        """Stop every task that still runs."""


def in_order(
    pending: Iterable[Any], wait: Callable[[Any], Result], ahead: Callable[[], int]
) -> Iterator[Result]:
    """`wait` for each of `pending`, whose iteration starts the tasks."""
    started: deque[Any] = deque()
    for handle in pending:
        started.append(handle)
        while len(started) > ahead():
            yield wait(started.popleft())
    while started:
        yield wait(started.popleft())


class LocalEngine:
    """Starts in this process, on threads, and moves to worker processes if a stage takes long.

    Much of a task holds the GIL, so only processes scale. They are loky's, which do not
    import `__main__`: a script needs no guard, and a notebook works.
    """

    def __init__(self, workers: int, processes: bool, *, is_long: bool = False) -> None:
        """Work that `is_long` for sure goes to the workers at once."""
        self._workers = workers
        self._patience = 0 if is_long else SECONDS_BEFORE_WORKERS / (10 if _may_fork() else 1)
        self._may_start = processes and workers > 1 and not multiprocessing.current_process().daemon
        self._pool: Any = None
        self._forks = False

    def map(self, tasks: Iterable[Task[Result]]) -> Iterator[Result]:
        remaining = iter(tasks)
        deadline = time.monotonic() + self._patience
        while self._pool is None and not (self._may_start and time.monotonic() >= deadline):
            if (task := next(remaining, None)) is None:
                return
            yield task(self._workers)
        first = list(islice(remaining, 2))
        if len(first) > 1:
            yield from self._on_workers(chain(first, remaining))
        elif first:
            yield first[0](self._workers)

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)

    def _on_workers(self, tasks: Iterable[Task[Result]]) -> Iterator[Result]:
        if self._pool is None:
            from loky import ProcessPoolExecutor

            self._forks = _may_fork()
            start = (
                {"context": multiprocessing.get_context("fork")}
                if self._forks
                else {"env": _WORKER_ENVIRONMENT}
            )
            self._pool = ProcessPoolExecutor(
                self._workers,
                initializer=_follow_parent,
                initargs=(os.getpid(),),
                **start,
            )
        futures = map(self._submit, tasks)
        try:
            yield from in_order(futures, lambda future: future.result(), lambda: 2 * self._workers)
        except BrokenExecutor as error:
            raise IsalHGError(
                "a worker process died, perhaps for lack of memory; "
                "run the same command again, with fewer --workers"
            ) from error

    def _submit(self, task: Task[Result]) -> Any:
        if sys.platform == "win32":
            return self._pool.submit(task, 1)
        # Starting this helper unblocks signals, so it goes first.
        if not self._forks:
            resource_tracker.ensure_running()
        # Workers start here and inherit the mask, so Ctrl-C cannot catch them while they import.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return self._pool.submit(task, 1)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it, even if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # What a fork inherits is the parent's to finalise.
    gc.freeze()
    _keep_freed_memory()
    # Windows keeps reporting a parent that has died.
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
