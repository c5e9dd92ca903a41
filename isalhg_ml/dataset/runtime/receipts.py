"""Doing a task only once, however often its build is restarted."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from typing import TypeVar, cast

from isalhg_ml.dataset.format.folder import FileInfo, Folder

Receipt = TypeVar("Receipt", bound=Mapping[str, object])


def run_or_reuse(work: Folder, name: str, task: Callable[[], Receipt]) -> Receipt:
    """The result of `task`, which is JSON and lists the files that it wrote under "files".

    An earlier result is reused only if those files still have their checksums.
    """
    receipt = f"receipts/{name}.json"
    try:
        earlier = json.loads(work.read(receipt) or b"")
    except ValueError:
        pass
    else:
        files: dict[str, FileInfo] = earlier["files"]
        if all(work.info(file) == info for file, info in files.items()):
            return cast(Receipt, earlier)
    result = task()
    work.write(receipt, json.dumps(result).encode())
    return result
