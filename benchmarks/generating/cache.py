"""Results on disk, each under a digest of everything that decides it."""

import hashlib
import json
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from filelock import FileLock


class Cache:
    """Processes may share one. An entry is whole or absent, so a stopped run leaves no half."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def folder(self, kind: str, key: Any, fill: Callable[[Path], object]) -> Path:
        """The folder for this key. If there is none, `fill` is first given an empty one."""
        folder = self._root / kind / digest(key)
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(folder.with_suffix(".lock")):
            if not folder.exists():
                partial = folder.with_suffix(".partial")
                shutil.rmtree(partial, ignore_errors=True)
                partial.mkdir()
                fill(partial)
                partial.rename(folder)
        return folder

    def value(self, kind: str, key: Any, compute: Callable[[], Any]) -> Any:
        """The same for a value that JSON can hold."""

        def fill(folder: Path) -> None:
            (folder / "value.json").write_text(json.dumps(compute()))

        return json.loads((self.folder(kind, key, fill) / "value.json").read_text())


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]


def digest_of_files(paths: Iterable[Path]) -> str:
    """Of their names and contents, wherever they lie."""
    return digest(sorted((p.name, hashlib.sha256(p.read_bytes()).hexdigest()) for p in paths))
