"""A file on disk, as another process finds it again."""

from __future__ import annotations

import os
import stat
import zlib
from pathlib import Path
from typing import IO, NamedTuple

from isalhg_ml.errors import OutOfReach
from isalhg_ml.formats.locations import Location


class DiskFile(NamedTuple):
    path: Path
    """Absolute, as a worker may have another current folder."""
    size: int
    modified: int

    @classmethod
    def at(cls, location: Location | None) -> DiskFile | None:
        """None for a pipe, a URL, a file in an archive, and what cannot be found."""
        if not isinstance(location, Path):
            return None
        path = location.absolute()
        # In another process, these names lead to that process's own files.
        if path.parts[1:2] in (("dev",), ("proc",)) and path.parts[2:3] != ("shm",):
            return None
        try:
            status = os.stat(path)
        except OSError:
            return None
        is_regular = stat.S_ISREG(status.st_mode)
        return cls(path, status.st_size, status.st_mtime_ns) if is_regular else None

    def check(self) -> None:
        if DiskFile.at(self.path) != self:
            raise self.changed()

    def open(self) -> IO[bytes]:
        try:
            return self.path.open("rb")
        except OSError:
            raise self.changed() from None

    def changed(self) -> OutOfReach:
        return OutOfReach(f"{self.path}: the file changed or went away while it was being read")


class FileSpan(NamedTuple):
    file: DiskFile
    start: int
    size: int
    checksum: int

    @classmethod
    def of(cls, file: DiskFile, start: int, content: bytes) -> FileSpan:
        return cls(file, start, len(content), zlib.crc32(content))

    def read(self) -> bytes:
        with self.file.open() as stream:
            stream.seek(self.start)
            content = stream.read(self.size)
        if FileSpan.of(self.file, self.start, content) != self:
            raise self.file.changed()
        return content
