"""Where a file is: on this machine, at an fsspec URL, or in a zip archive."""

from __future__ import annotations

import io
import os
import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Literal, Protocol, TypeAlias

from isalhg_ml.checks import check_whole_path, missing_folder_hint
from isalhg_ml.errors import InputError

STANDARD_STREAM = "-"
COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz")

Kind = Literal["file", "directory"] | None

_URL = re.compile(r"(\w+::)*[A-Za-z][\w+.-]+://")
_WEB_URL = re.compile(r"(\w+::)*https?://")
_QUERY = re.compile(r"\?[^/?=]+=.*")


class Store(Protocol):
    """Files that are not on this machine's disk. Paths use forward slashes."""

    def kind(self, path: str) -> Kind: ...
    def names(self, path: str) -> list[str]: ...
    def size(self, path: str) -> int | None: ...
    def open(self, path: str) -> IO[bytes]: ...


@dataclass(frozen=True)
class StoredPath:
    """As much of `Path` as the readers use. `prefix` and `path` make up the name for messages."""

    store: Store
    prefix: str
    path: str

    def __str__(self) -> str:
        return f"{self.prefix}{self.path}".rstrip("/")

    def __truediv__(self, name: str) -> StoredPath:
        return StoredPath(self.store, self.prefix, posixpath.join(self.path, name))

    @property
    def name(self) -> str:
        return last_name(str(self))

    @property
    def parent(self) -> StoredPath:
        return StoredPath(self.store, self.prefix, posixpath.dirname(self.path))

    def absolute(self) -> StoredPath:
        return self

    def exists(self) -> bool:
        return self.store.kind(self.path) is not None

    def is_file(self) -> bool:
        return self.store.kind(self.path) == "file"

    def is_dir(self) -> bool:
        return self.store.kind(self.path) == "directory"

    def iterdir(self) -> Iterator[StoredPath]:
        return (self / name for name in self.store.names(self.path))

    def open(self, mode: Literal["rb"]) -> IO[bytes]:
        return self.store.open(self.path)


Location: TypeAlias = Path | StoredPath


def is_url(name: object) -> bool:
    return isinstance(name, str) and bool(_URL.match(name))


def locate(name: str | os.PathLike[str]) -> Location:
    """Raises unless there is such a file or folder."""
    location: Location = _at_url(str(name)) if is_url(name) else Path(name)
    if not (os.path.exists(location) if isinstance(location, Path) else location.exists()):
        raise InputError(f"{name}: no such file or folder{missing_folder_hint(name)}")
    return location


def last_name(name: str) -> str:
    """Without the folders, and without a URL's query, which may hold a key."""
    if not is_url(name):
        return Path(os.path.abspath(name)).name
    return re.split("[/@]", without_query(name).rstrip("/"))[-1]


def without_query(name: str) -> str:
    """Off the web, a `?` may be part of a name, so only such as `?key=value` is a query."""
    if _WEB_URL.match(name):
        return name.partition("?")[0]
    return _QUERY.sub("", name) if is_url(name) else name


def plain_name(location: Location) -> str:
    """The file's name in lower case, without the suffix of its compression."""
    name = location.name.lower()
    return name.rpartition(".")[0] if name.endswith(COMPRESSION_SUFFIXES) else name


def format_suffix(location: Location) -> str:
    stem, dot, ending = plain_name(location).rpartition(".")
    return dot + ending if stem and ending else ""


def size_of(location: Location) -> int | None:
    if isinstance(location, StoredPath):
        return location.store.size(location.path)
    return location.stat().st_size if location.is_file() else None


def sibling(location: Location, name: str) -> Location | None:
    """The file of this name in the same folder, which may be compressed."""
    candidates = (location.parent / f"{name}{suffix}" for suffix in ("", *COMPRESSION_SUFFIXES))
    return next((candidate for candidate in candidates if candidate.is_file()), None)


class GuardedStream(io.RawIOBase):
    """A store's file, whose faults are of any type that the store likes. They become ours."""

    def __init__(self, stream: IO[bytes], *, can_seek: bool) -> None:
        self._stream, self._can_seek = stream, can_seek

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._can_seek

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._stream.seek(offset, whence)
        return self._stream.tell()

    def tell(self) -> int:
        return self._stream.tell()

    def readinto(self, buffer: Any) -> int:
        with reported("cannot read it"):
            data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        self._stream.close()
        super().close()


@contextmanager
def reported(failure: str) -> Iterator[None]:
    """For a call into a library that has no one type for the faults of its input."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"{failure} ({cause.encode('unicode_escape').decode()})") from None


class _UrlStore:
    def __init__(self, filesystem: Any, url: str) -> None:
        self._filesystem, self._failure = filesystem, f"cannot open {url}"
        self._is_web = "http" in filesystem.protocol

    def kind(self, path: str) -> Kind:
        with reported(self._failure):
            try:
                found = self._filesystem.info(path)["type"]
            except FileNotFoundError:
                return None
        return "directory" if found == "directory" else "file"

    def names(self, path: str) -> list[str]:
        with reported(self._failure):
            inside = [name.rstrip("/") for name in self._filesystem.ls(path, detail=False)]
        return [posixpath.basename(name) for name in inside if name != path]

    def size(self, path: str) -> int | None:
        with reported(self._failure):
            size: int | None = self._filesystem.size(path)
        return size

    def open(self, path: str) -> IO[bytes]:
        # Not every web server can give a range of a file.
        streamed = {"block_size": 0} if self._is_web else {}
        with reported("cannot open it"):
            stream = self._filesystem.open(path, "rb", **streamed)
        return io.BufferedReader(GuardedStream(stream, can_seek=not self._is_web))


def _at_url(url: str) -> Location:
    from fsspec.archive import AbstractArchiveFileSystem
    from fsspec.core import url_to_fs
    from fsspec.implementations.local import LocalFileSystem

    with reported(f"cannot open {url}"):
        filesystem, path = url_to_fs(url)
        # fsspec keeps listings for as long as the process lives, and the files may have changed.
        filesystem.invalidate_cache()
    if isinstance(filesystem, LocalFileSystem):
        return Path(path)
    if isinstance(filesystem, AbstractArchiveFileSystem):
        raise InputError(f"{url}: name the archive itself, so that its size can be checked")
    check_whole_path(url, path)
    prefix = "" if is_url(path) else f"{url.partition('://')[0]}://"
    return StoredPath(_UrlStore(filesystem, url), prefix, path.rstrip("/") or path)
