"""The output of a build: whether it may be written, and the work folder beside it."""

from __future__ import annotations

import contextlib
import os
import uuid
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from isalhg_ml.dataset.format.folder import Folder
from isalhg_ml.dataset.format.manifest import CARD_FILE, find_manifest
from isalhg_ml.dataset.runtime import locks, publishing
from isalhg_ml.errors import InputError, IsalHGWarning, ValidationError

_KEY_PREFIX = "build-"
# Raise it when inputs are divided into tasks in another way, as older receipts then fit no task.
_WORK_LAYOUT = 2


class Destination:
    """`key` identifies the inputs and options; a build without one cannot be resumed."""

    def __init__(self, out: str | os.PathLike[str], overwrite: bool, key: str | None) -> None:
        self._out = Folder.at(out)
        self._location, self._overwrite, self._key = os.fspath(out), overwrite, key
        parent, _, name = self._out.root.rpartition("/")
        self._check_location(parent, name)
        self._parent = Folder(self._out.filesystem, parent)
        self._lock_name = f".{name}.isalhg-lock"
        self._spare = self._parent / f".{name}.isalhg-build"
        self._work_name = f"{_KEY_PREFIX}{key or uuid.uuid4().hex}-{_WORK_LAYOUT}"
        self._confirm_lock: Callable[[], None] = lambda: None
        self.work = self._spare / self._work_name

    @contextlib.contextmanager
    def reserved(self) -> Iterator[None]:
        """Hold the lock. The work folder outlives the block only if resuming can help."""
        with self._locked():
            if self._out.is_local:
                publishing.restore_previous(self._out, self._spare)
            self._check_replaceable()
            self._discard_other_work()
            is_resumed = self.work.exists()
            try:
                yield
            except BaseException as error:
                would_recur = isinstance(error, InputError | ValidationError) and not is_resumed
                if self._key is None or would_recur:
                    self._remove_work()
                raise
            self._remove_work()

    def publish(self, files: Mapping[str, str]) -> None:
        self._confirm_lock()
        self._check_replaceable()
        if self._out.is_local:
            publishing.publish_by_swap(self.work, files, self._out, self._spare)
        else:
            publishing.publish_by_copy(self.work, files, self._out)

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        if self._out.is_local:
            os.makedirs(self._parent.root or "/", exist_ok=True)
            with locks.file_lock(self._parent.path(self._lock_name), self._location):
                yield
        else:
            with locks.lease(self._parent, self._lock_name, self._location) as self._confirm_lock:
                yield

    def _check_location(self, parent: str, name: str) -> None:
        root = self._out.root
        if self._out.is_local:
            unfit = os.path.ismount(root) or Path.cwd().is_relative_to(root)
        else:
            unfit = not name or not (parent or root.startswith("/"))
        if unfit:
            raise InputError(
                f"the output {self._location!r} is the top of a drive or bucket, or holds the "
                "current folder; a build puts a whole folder in place, so name a folder inside it"
            )

    def _check_replaceable(self) -> None:
        if self._out.filesystem.isfile(self._out.root):
            raise InputError(f"{self._location} is a file; the output must be a folder")
        if not self._out.names():
            return
        manifest = find_manifest(self._location)
        if manifest is None:
            if self._out.read(CARD_FILE) == publishing.UNFINISHED_CARD:
                return
            raise InputError(
                f"{self._location} is not empty and is not an isalhg-ml dataset, so it is never "
                "replaced; choose another folder"
            )
        # This very build got as far as publishing, and was stopped before it had tidied up.
        is_own = self._key and manifest.get("build_key") == self._key and self.work.exists()
        if not (self._overwrite or is_own):
            raise InputError(f"{self._location} already holds a dataset; --overwrite replaces it")

    def _discard_other_work(self) -> None:
        for name in self._spare.names():
            if name.startswith(_KEY_PREFIX) and name != self._work_name:
                warnings.warn(
                    f"the unfinished build of {self._location} had other inputs or options; "
                    "starting afresh",
                    IsalHGWarning,
                    stacklevel=5,
                )
                (self._spare / name).remove()

    def _remove_work(self) -> None:
        self._confirm_lock()
        # The work folder goes last, because it marks a published build as not yet tidied up.
        for name in sorted(self._spare.names(), key=self._work_name.__eq__):
            (self._spare / name).remove()
        self._spare.remove()
