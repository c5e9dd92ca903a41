"""Putting a finished dataset in place, so that a reader never sees a part of one.

`files` maps each name in the dataset to the name of its content in the work folder.
"""

from __future__ import annotations

import ctypes
import os
import shutil
import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from isalhg_ml.dataset.format.folder import Folder
from isalhg_ml.dataset.format.manifest import CARD_FILE, SMALL_FILES, is_dataset_file

# Names a file that does not exist, so `load_dataset` fails instead of guessing at the shards.
UNFINISHED_CARD = b"""\
---
configs:
- config_name: default
  data_files: unfinished-build.parquet
---

isalhg-ml has not finished writing this dataset. Run the same build again.
"""


def publish_by_swap(work: Folder, files: Mapping[str, str], out: Folder, spare: Folder) -> None:
    """Assemble the folder in `spare`, with the user's own files from `out`, and swap the two."""
    staged = spare / "staged"
    staged.remove()
    if out.exists():
        ours = partial(_not_carried_over, out.root)
        shutil.copytree(out.root, staged.root, symlinks=True, ignore=ours, copy_function=_link)
    os.makedirs(staged.path("data"), exist_ok=True)
    for name, content in files.items():
        _link(work.path(content), staged.path(name))
    if not out.exists():
        os.rename(staged.root, out.root)
    elif not _exchange(staged.root, out.root):
        (spare / "previous").remove()
        try:
            os.rename(out.root, spare.path("previous"))
            os.rename(staged.root, out.root)
        finally:
            restore_previous(out, spare)


def restore_previous(out: Folder, spare: Folder) -> None:
    """Undo the first of the two renames, if the second did not happen."""
    if (spare / "previous").exists() and (spare / "staged").exists() and not out.exists():
        os.rename(spare.path("previous"), out.root)


def publish_by_copy(work: Folder, files: Mapping[str, str], out: Folder) -> None:
    """For stores that cannot rename. Shards go beside the old ones, and the card goes last."""

    def copy(name: str) -> None:
        out.filesystem.cp_file(work.path(files[name]), out.path(name))

    if out.read(CARD_FILE) is None:
        out.write(CARD_FILE, UNFINISHED_CARD)
    (out / "data").make()
    for name in files:
        if name not in SMALL_FILES:
            copy(name)
    out.write(CARD_FILE, UNFINISHED_CARD)
    for name in SMALL_FILES:
        if name in files:
            copy(name)
    for name in out.names() + [f"data/{name}" for name in (out / "data").names()]:
        if is_dataset_file(name) and name not in files:
            (out / name).remove()


def _not_carried_over(root: str, parent: str, names: list[str]) -> list[str]:
    def is_ours(path: Path) -> bool:
        name = path.relative_to(root).as_posix()
        # Through a link, the new shards would land beside the old ones before the swap.
        return is_dataset_file(name) or (name == "data" and path.is_symlink())

    return [name for name in names if is_ours(Path(parent, name))]


def _link(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _exchange(first: str, second: str) -> bool:
    """Swap two folders in one step. False if this system or file system cannot."""
    paths = os.fsencode(first), os.fsencode(second)
    current_folder, swap = -100, 2  # AT_FDCWD; RENAME_EXCHANGE and RENAME_SWAP
    library = ctypes.CDLL(None) if os.name == "posix" else None
    if sys.platform == "linux" and (rename := getattr(library, "renameat2", None)):
        return not rename(current_folder, paths[0], current_folder, paths[1], swap)
    if rename := getattr(library, "renamex_np", None):
        return not rename(*paths, swap)
    return False
