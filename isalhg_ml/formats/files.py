"""Reading the files that a path stands for, here or in workers."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from isalhg_ml.errors import InputError
from isalhg_ml.formats.disk_files import DiskFile
from isalhg_ml.formats.folders import list_files
from isalhg_ml.formats.found import Found, Named, Naming, Unread, parts_read
from isalhg_ml.formats.locations import STANDARD_STREAM, Location, locate
from isalhg_ml.formats.notices import Notice, warn
from isalhg_ml.formats.opening import Reading
from isalhg_ml.formats.options import ReadOptions
from isalhg_ml.formats.parts import PART_SIZE
from isalhg_ml.formats.text.lines import NoHypergraphs, with_file_name
from isalhg_ml.graph.builder import Parsed
from isalhg_ml.records import RecordColumns

Listed = tuple[Location | None, str]
"""A file, or None for standard input, and the name for its records."""

# A worker reads a whole file if that is a small share of its folder. Others are cut into parts.
_SHARES = 32
_LARGEST_WHOLE = 64 << 20
# Opening a file and finding its format take as long as this many rows do.
_RECORDS_PER_FILE = 16


def files_of(path: str | os.PathLike[str]) -> tuple[Sequence[Listed], bool]:
    """The files, and whether they are from a folder."""
    if path == STANDARD_STREAM:
        return [(None, "stdin")], False
    listing = list_files(root := locate(path))
    for files, kind in (
        (listing.unknown, "of no known format"),
        (listing.side_files, "named as side files are"),
    ):
        if files:
            warn(
                f"{root}: passed over {len(files):,} file(s) {kind}, such as {files[0].name}; name "
                "such a file itself to read it"
            )
    return listing.files, listing.is_folder


def read_files(
    path: str | os.PathLike[str],
    options: ReadOptions,
    *,
    stays: bool = False,
    is_later: bool = False,
) -> Iterator[Found]:
    """What is wrong with the path itself is raised at the call.

    If the path `stays` until all is read, what is `Unread` says where on the disk it is, and does
    not hold it. A small file that `is_later` among many paths is not even opened here.
    """
    files, is_folder = files_of(path)
    source = _Source(storable(os.fspath(path)), options, is_folder)
    return _read_files(files, source, stays, is_later and not is_folder)


def storable(name: str) -> str:
    """File names need not be UTF-8, but datasets and reports are."""
    return name.encode(errors="backslashreplace").decode()


class _Source(NamedTuple):
    origin: str
    options: ReadOptions
    is_folder: bool

    def naming(self, path: Location | None, name: str) -> Naming:
        return Naming(self.origin, storable(name), storable(str(path or name)), self.options)


@dataclass(frozen=True)
class _WholeFile(Unread):
    file: DiskFile
    naming: Naming
    is_in_folder: bool

    @property
    def count(self) -> int:
        return _RECORDS_PER_FILE

    @property
    def size(self) -> int:
        return self.file.size

    def read(self, with_ids: bool) -> Iterator[Named | RecordColumns | Notice]:
        return parts_read(self.carried(), with_ids=with_ids)

    def carried(self) -> Iterator[Found]:
        self.file.check()
        return _read_file(self.file.path, self.naming, None, is_folder=self.is_in_folder)


def _read_files(
    files: Sequence[Listed], source: _Source, stays: bool, is_later: bool
) -> Iterator[Found]:
    on_disk = [DiskFile.at(path) if stays else None for path, _ in files]
    share = sum(file.size for file in on_disk if file) // _SHARES
    largest_whole = min(max(share, PART_SIZE), _LARGEST_WHOLE)
    # Until a file has hypergraphs, those without may yet turn out to be errors.
    held: list[tuple[str, Notice]] | None = None if is_later else []
    for (path, name), file in zip(files, on_disk, strict=True):
        naming = source.naming(path, name)
        if held is None and file and file.size <= largest_whole:
            yield _WholeFile(file, naming, source.is_folder)
            continue
        found = _read_file(path, naming, file, is_folder=source.is_folder)
        if held is not None:
            first = next(found, None)
            if isinstance(first, Notice) and first.kind == "passed over":
                held.append((f"{naming.name}:0", first))
                continue
            yield from (notice for _, notice in held)
            found, held = chain([first] if first else [], found), None
        yield from found
    yield from ((name, InputError(notice.message)) for name, notice in held or ())


def _read_file(
    path: Location | None, naming: Naming, on_disk: DiskFile | None, *, is_folder: bool
) -> Iterator[Found]:
    reading = Reading(path, naming.options, on_disk=on_disk)
    pieces = reading.pieces()
    if (first := next(pieces, None)) is None:
        return
    if is_folder and isinstance(first, NoHypergraphs):
        yield Notice(naming.origin, "passed over", "", str(with_file_name(first, naming.shown)))
        return
    # A wrong guess explains an error too.
    if reading.is_guess and reading.format and isinstance(first, InputError):
        error = with_file_name(first, naming.shown)
        if " --" not in str(error) and "(--" not in str(error):
            error = type(error)(f"{error} (it looks like --format {reading.format})")
        yield f"{naming.name}:0", error
        yield from naming.named(pieces, 1)
        return
    if reading.is_guess and reading.format and isinstance(first, Parsed):
        message = f"reading {naming.shown} as {reading.about} (--format {reading.format})"
        yield Notice(naming.origin, "guessed format", reading.about, message)
    yield from naming.named(chain([first], pieces), 0)
