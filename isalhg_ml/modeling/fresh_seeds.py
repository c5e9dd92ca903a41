"""Seeds that do not repeat when their source is copied to other processes or made anew."""

from __future__ import annotations

import os
import sys
from types import FrameType
from typing import Any

import numpy as np
import torch

_MAX_WORKERS = 1024


class FreshSeeds:
    """A new run of the same program draws the same seeds."""

    def __init__(self, seed: int, calls: int = 0) -> None:
        self._seed, self._calls = seed, calls
        # Unless workers persist, each epoch's get a fresh copy of this object. Shared memory
        # outlives them, and tells each how many have had its id before.
        self._starts = _shared(torch.zeros(_MAX_WORKERS, dtype=torch.long))
        self._process = os.getpid()
        self._worker: tuple[int, ...] = ()
        self._copies_made = 0
        self._number_if_sent: int | None = None
        self._copy = 0
        self._resumed_step = 0

    def draw(self) -> int:
        if self._process != os.getpid():
            self._enter_process()
        self._calls += 1
        rank = os.environ.get("RANK", "")
        run = self._copy, int(rank) if rank.isdecimal() else 0, self._step_if_resumed()
        key = (*self._worker, self._calls, *(run if any(run) else ()))
        sequence = np.random.SeedSequence(self._seed, spawn_key=key)
        return int(sequence.generate_state(1, np.uint64)[0])

    def _enter_process(self) -> None:
        self._process = os.getpid()
        worker = torch.utils.data.get_worker_info()
        if worker is None:
            # A bare fork has nothing but its process id to tell it from its siblings.
            self._copy = self._number_if_sent or self._process
        else:
            slot = worker.id % _MAX_WORKERS
            self._worker = worker.id, int(self._starts[slot])
            self._starts[slot] += 1
        self._number_if_sent = None

    def _step_if_resumed(self) -> int:
        """`Trainer` tells a dataset nothing of a resumed run, so look for it among the callers."""
        frame: FrameType | None = sys._getframe()
        while frame is not None:
            is_train = frame.f_code.co_name == "train"
            if is_train and frame.f_locals.get("resume_from_checkpoint"):
                state = getattr(frame.f_locals.get("self"), "state", None)
                if step := getattr(state, "global_step", 0):
                    return int(step)
            frame = frame.f_back
        return self._resumed_step

    def __getstate__(self) -> dict[str, Any]:
        # `map` pickles this object once for each shard, in order. A spawned worker has no callers.
        self._copies_made += 1
        told = {"_number_if_sent": self._copies_made, "_resumed_step": self._step_if_resumed()}
        return self.__dict__ | told

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A deep copy, which `datasets` makes to drop columns, is not in shared memory.
        self.__dict__.update(state, _starts=_shared(state["_starts"]))
        if self._process == os.getpid():
            self._number_if_sent = None


def _shared(tensor: Any) -> torch.Tensor:
    shared: torch.Tensor = tensor.share_memory_()
    return shared
