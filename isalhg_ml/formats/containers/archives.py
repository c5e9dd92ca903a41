"""A zip archive as a folder. Nothing is unpacked to disk."""

from __future__ import annotations

import io
import zipfile
from pathlib import Path
from typing import IO

from isalhg_ml.errors import InputError, LimitError, short_repr
from isalhg_ml.formats import limits
from isalhg_ml.formats.locations import (
    GuardedStream,
    Kind,
    Location,
    StoredPath,
    reported,
    without_query,
)
from isalhg_ml.formats.text.decoding import ByteStream, is_compressed

ZIP_START = b"PK\x03\x04"
_WORKBOOK_MEMBER = "[Content_Types].xml"

_NOT_FOLDERS = {
    "/data.pkl": "a file of torch.save, which is never loaded because it can run code",
    "META-INF/manifest.xml": "an OpenDocument file; save the sheet as xlsx or CSV",
}
# What is compressed already hardly shrinks again, unless it is a bomb in a bomb.
_MAX_SECOND_EXPANSION = 4


def open_zip(source: Path | IO[bytes]) -> zipfile.ZipFile:
    """Refuses one that expands too far. A member never gives more than the size it declares."""
    with reported("the zip archive or Excel workbook is damaged or cut short"):
        archive = zipfile.ZipFile(source)
    size = source.stat().st_size if isinstance(source, Path) else source.seek(0, io.SEEK_END)
    limits.check_expansion(sum(member.file_size for member in archive.infolist()), size)
    return archive


def as_folder(location: Location) -> StoredPath | None:
    """The inside of a zip archive; None for any other file, and for a workbook."""
    with location.open("rb") as stream:
        if stream.read(len(ZIP_START)) != ZIP_START:
            return None
    if isinstance(location, Path):
        archive = open_zip(location)
    else:
        with location.open("rb") as stream:
            archive = open_zip(ByteStream(stream).copy())
    names = archive.namelist()
    if _WORKBOOK_MEMBER in names:
        return None
    for ending, what in _NOT_FOLDERS.items():
        if any(name.endswith(ending) for name in names):
            raise InputError(f"the file is {what}")
    if all(name.endswith(".npy") for name in names):
        raise InputError("the file is NumPy's or SciPy's .npz; load it and use as_hypergraph")
    return StoredPath(_ZipStore(archive), f"{without_query(str(location))}/", "")


class _ZipStore:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._files: dict[str, zipfile.ZipInfo] = {}
        self._folders: dict[str, set[str]] = {"": set()}
        for member in archive.infolist():
            parts = member.filename.replace("\\", "/").split("/")
            parts = [part for part in parts if part not in ("", ".", "..")]
            if member.is_dir() or not parts:
                continue
            if len(parts) > limits.MAX_NESTING:
                raise LimitError(f"its folders are past the limit of {limits.MAX_NESTING} levels")
            if self._files.setdefault("/".join(parts), member) is not member:
                raise InputError(f"the archive has {short_repr(member.filename)} twice")
            for depth, part in enumerate(parts):
                self._folders.setdefault("/".join(parts[:depth]), set()).add(part)
        if both := self._files.keys() & self._folders.keys():
            raise InputError(f"the archive has {short_repr(min(both))} twice")

    def kind(self, path: str) -> Kind:
        return "file" if path in self._files else "directory" if path in self._folders else None

    def names(self, path: str) -> list[str]:
        return list(self._folders[path])

    def size(self, path: str) -> int | None:
        return self._files[path].file_size

    def open(self, path: str) -> IO[bytes]:
        member = self._files.get(path)
        if member is None:
            raise InputError("the archive has no such file")
        with reported("cannot unpack it"):
            stream = io.BufferedReader(GuardedStream(self._archive.open(member), can_seek=False))
        may_expand_far = member.file_size * limits.MAX_EXPANSION > limits.ALWAYS_EXPANDED
        shrinks = member.file_size > member.compress_size * _MAX_SECOND_EXPANSION
        start = stream.peek(16) if may_expand_far and shrinks else b""
        if is_compressed(start) or start.startswith(ZIP_START):
            stream.close()
            raise LimitError("it is compressed twice, past the limit; if it is sound, unzip it")
        return stream
