"""Files in a local folder or at an fsspec URL.

Names are literal. fsspec's `rm`, `cat`, `copy`, `mv`, `get` and `put` take them as glob patterns,
so that job[1] stands for job1; `cat_file`, `cp_file`, `rm_file`, `find` and `open` do not.
"""

from __future__ import annotations

import contextlib
import glob
import hashlib
import io
import os
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, TypedDict

import pyarrow as pa
from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem

from isalhg_ml.checks import check_whole_path, checked_folder
from isalhg_ml.errors import InputError

_BLOCK = 1 << 20
# Small, because a task wants only a slice of each run.
_READ_AHEAD = 1 << 14
# Their paths start with a bucket, and they have no folders to make.
_BUCKET_PROTOCOLS = {"s3", "s3a", "gs", "gcs", "abfs", "az"}


class FileInfo(TypedDict):
    bytes: int
    sha256: str


class HashingWriter(io.RawIOBase):
    """Passes bytes on to a file, and takes their checksum on the way."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._hash, self._size = file, hashlib.sha256(), 0

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._file.write(data)
        self._hash.update(data)
        self._size += len(data)
        return len(data)

    def tell(self) -> int:
        return self._size

    def info(self) -> FileInfo:
        return {"bytes": self._size, "sha256": self._hash.hexdigest()}


@dataclass(frozen=True)
class Folder:
    """Picklable, so a task on another machine can use it. Names use forward slashes."""

    filesystem: Any
    root: str

    @classmethod
    def at(cls, location: str | os.PathLike[str]) -> Folder:
        text = checked_folder(location)
        filesystem, root = LocalFileSystem(), os.path.expanduser(text)
        if "://" in text:
            try:
                # Other processes write here too, so listings must be fresh.
                filesystem, root = url_to_fs(text, use_listings_cache=False)
                if not filesystem.exists(root) and _has_buckets(filesystem):
                    _check_bucket(filesystem, root.partition("/")[0])
            except Exception as error:  # Each store has its own, as for missing credentials.
                raise InputError(f"cannot open {text}: {error}") from error
            check_whole_path(text, root)
        if isinstance(filesystem, LocalFileSystem):
            root = Path(os.path.realpath(root)).as_posix()
        return cls(filesystem, root.rstrip("/") or "/")

    @property
    def is_local(self) -> bool:
        return isinstance(self.filesystem, LocalFileSystem)

    @property
    def is_shared(self) -> bool:
        """Whether other processes see the same files."""
        return bool(self.filesystem.protocol != "memory")

    def __truediv__(self, name: str) -> Folder:
        return Folder(self.filesystem, self.path(name))

    def path(self, name: str) -> str:
        return f"{self.root}/{name}"

    def exists(self) -> bool:
        return bool(self.filesystem.exists(self.root))

    def make(self) -> None:
        """Make this folder and those above it, but never a bucket, as `makedirs` would."""
        if not _has_buckets(self.filesystem):
            self.filesystem.makedirs(self.root, exist_ok=True)

    def names(self) -> list[str]:
        """What is directly inside; nothing if the folder is absent."""
        if not self.filesystem.isdir(self.root):
            return []
        paths = (path.rstrip("/") for path in self.filesystem.ls(self.root, detail=False))
        return sorted(path.rpartition("/")[2] for path in paths if path != self.root)

    def file_size(self, name: str) -> int | None:
        """None if there is no such file, or it is no ordinary one."""
        path = self.path(name)
        return int(self.filesystem.size(path)) if self.filesystem.isfile(path) else None

    def open(self, name: str) -> Any:
        """A seekable binary file that pyarrow reads well."""
        if self.is_local:
            return pa.OSFile(os.fsencode(self.path(name)))
        return self.filesystem.open(self.path(name), "rb", block_size=_READ_AHEAD)

    def read(self, name: str) -> bytes | None:
        """None if there is no such file."""
        try:
            return bytes(self.filesystem.cat_file(self.path(name)))
        except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
            return None

    def blocks(self, name: str) -> Iterator[bytes]:
        with self.open(name) as file:
            while block := file.read(_BLOCK):
                yield block

    def info(self, name: str) -> FileInfo | None:
        """The size and checksum of a file, by reading it; None if it is absent."""
        digest, size = hashlib.sha256(), 0
        try:
            for block in self.blocks(name):
                digest.update(block)
                size += len(block)
        except FileNotFoundError:
            return None
        return {"bytes": size, "sha256": digest.hexdigest()}

    @contextlib.contextmanager
    def create(self, name: str, *, durable: bool = False) -> Iterator[HashingWriter]:
        """Write a file. A `durable` one is on the disk before this returns."""
        path = self.path(name)
        Folder(self.filesystem, path.rpartition("/")[0]).make()
        if not self.is_local:
            with self.filesystem.open(path, "wb") as file:
                yield HashingWriter(file)
            return
        # A task that was given up for dead may still be writing the same file.
        partial = f"{path}.{uuid.uuid4().hex}.partial"
        try:
            with open(partial, "wb", buffering=_BLOCK) as file:
                yield HashingWriter(file)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            os.replace(partial, path)
        except OSError as error:
            if error.errno is None or error.filename:
                raise
            raise OSError(error.errno, error.strerror, path) from None
        finally:
            with contextlib.suppress(FileNotFoundError):
                os.unlink(partial)

    def write(self, name: str, content: bytes, *, durable: bool = False) -> FileInfo:
        with self.create(name, durable=durable) as file:
            file.write(content)
        return file.info()

    def remove(self) -> None:
        """Delete this folder or file, if it is there."""
        with contextlib.suppress(FileNotFoundError):
            if self.is_local or not glob.has_magic(self.root):
                self.filesystem.rm(self.root, recursive=True)
            else:
                self._remove_one_by_one()

    def _remove_one_by_one(self) -> None:
        """Slower than `rm`, which deletes in bulk but has no way to take a name literally."""
        for path in self.filesystem.find(self.root):
            with contextlib.suppress(FileNotFoundError):
                self.filesystem.rm_file(path)
        if _has_buckets(self.filesystem):
            return
        # The empty folders are left. The deepest go first.
        for path in sorted(self.filesystem.find(self.root, withdirs=True), reverse=True):
            with contextlib.suppress(FileNotFoundError):
                self.filesystem.rmdir(path)


def _has_buckets(filesystem: Any) -> bool:
    # A cache, as in simplecache::s3://, keeps its store in `fs`.
    protocol = getattr(filesystem, "fs", filesystem).protocol
    return not _BUCKET_PROTOCOLS.isdisjoint([protocol] if isinstance(protocol, str) else protocol)


def _check_bucket(filesystem: Any, bucket: str) -> None:
    """`exists` also denies a bucket of which the user may see only a part; `ls` tells which."""
    try:
        if not filesystem.exists(bucket):
            with contextlib.suppress(PermissionError):
                filesystem.ls(bucket)
    except FileNotFoundError:
        raise InputError(
            f"there is no bucket {bucket!r}; check its spelling, or create it first"
        ) from None
