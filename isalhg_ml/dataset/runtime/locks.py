"""One build at a time for each output."""

from __future__ import annotations

import contextlib
import os
import threading
import time
import uuid
from collections.abc import Callable, Iterator

import filelock

from isalhg_ml.dataset.format.folder import Folder
from isalhg_ml.errors import IsalHGError

HEARTBEAT_SECONDS = 5.0
# A lease that misses this many heartbeats was left by a build that died.
_MISSED_HEARTBEATS = 6


@contextlib.contextmanager
def file_lock(path: str, out: str) -> Iterator[None]:
    """The system releases this lock when its process dies."""
    lock = filelock.FileLock(path)
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise _busy(out) from None
    try:
        yield
    finally:
        # Deleted while held: whoever opened it meanwhile sees that it is gone, and starts over.
        with contextlib.suppress(OSError):
            os.unlink(path)
        lock.release()


@contextlib.contextmanager
def lease(folder: Folder, name: str, out: str) -> Iterator[Callable[[], None]]:
    """A lock for stores that have none: a file that its holder keeps rewriting.

    Gives a function that raises if another build has taken the lease. No clocks are compared.
    """
    _wait_for_expiry(folder, name, out)
    owner = uuid.uuid4().hex.encode()
    released = threading.Event()
    # Some stores show a file empty while it is rewritten.
    rewriting = threading.Lock()

    def is_held() -> bool:
        return (folder.read(name) or b"").startswith(owner)

    def confirm() -> None:
        with rewriting:
            if not is_held():
                raise _busy(out)

    def beat() -> None:
        while not released.wait(HEARTBEAT_SECONDS):
            with rewriting, contextlib.suppress(OSError):
                if is_held():
                    folder.write(name, owner + uuid.uuid4().hex.encode())

    folder.write(name, owner)
    # Of two builds that start together, the later writer wins, and the other sees that here.
    time.sleep(HEARTBEAT_SECONDS / 5)
    confirm()
    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        yield confirm
    finally:
        released.set()
        heart.join()
        if is_held():
            (folder / name).remove()


def _wait_for_expiry(folder: Folder, name: str, out: str) -> None:
    first = folder.read(name)
    for _ in range(0 if first is None else _MISSED_HEARTBEATS):
        time.sleep(HEARTBEAT_SECONDS)
        if folder.read(name) != first:
            raise _busy(out)


def _busy(out: str) -> IsalHGError:
    return IsalHGError(f"another build is writing to {out}; wait for it, or choose another folder")
