"""What the sources of a build are, before any is read."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Iterable
from typing import Any

from isalhg_ml import formats
from isalhg_ml.errors import InputError
from isalhg_ml.hypergraph import Hypergraph, library_of
from isalhg_ml.sources import generators
from isalhg_ml.sources.options import DEFAULT_SAMPLES, SourceOptions


def is_name(item: object) -> bool:
    """Whether `item` is a path or a generator's spec."""
    return isinstance(item, str | os.PathLike)


def listed(sources: Any) -> Iterable[Any]:
    """The paths, specs and hypergraphs in `sources`. Mistyped names fail here, before any work."""
    # Other libraries' objects are iterable, yet each is one hypergraph.
    if is_name(sources) or isinstance(sources, Hypergraph) or _is_one_object(sources):
        sources = [sources]
    elif not isinstance(sources, Iterable) and hasattr(sources, "__getitem__"):
        sources = iter(sources)
    if not isinstance(sources, Iterable) or isinstance(sources, bytes | dict):
        raise InputError(
            "a source is a path, a generator such as 'er:n=16,c=1.5,count=1000' or an iterable of "
            f"hypergraphs, not {type(sources).__name__}"
        )
    for item in sources if isinstance(sources, list | tuple) else ():
        if generators.is_generator(item):
            generators.parse(item)
        elif is_name(item) and item != "-" and not os.path.exists(item):
            families = ":, ".join(generators.FAMILIES)
            like_spec = re.fullmatch(r"\w{2,}(:[^/]*)?", str(item))
            hint = f"; a generator starts with {families}:" if like_spec else ""
            raise InputError(f"{item}: no such file or folder{hint}")
    return sources


def _is_one_object(value: object) -> bool:
    # PyTorch Geometric's datasets come from the same library as its single graphs.
    is_dataset = any(kind.__name__ == "Dataset" for kind in type(value).__mro__)
    return library_of(value) is not None and not is_dataset


def fingerprint(sources: Any) -> str | None:
    """A hash of the specs and of the files' names and contents; None if reading uses them up."""
    items = listed(sources)
    if not isinstance(items, list | tuple) or not all(is_name(i) and i != "-" for i in items):
        return None
    parts = []
    for item in items:
        if generators.is_generator(item):
            parts.append(item)
            continue
        if not os.path.isfile(item) and not os.path.isdir(item):
            return None
        for path in formats.input_files(item):
            digest = hashlib.sha256()
            with open(path, "rb") as file:
                while block := file.read(1 << 20):
                    digest.update(block)
            parts.append([os.path.relpath(path, os.path.dirname(item) or "."), digest.hexdigest()])
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def expected_count(sources: Any, options: SourceOptions) -> int | None:
    """How many inputs there will be before filters, where that is known without reading."""
    items = listed(sources)
    if not isinstance(items, list | tuple):
        return None
    count = 0
    for item in items:
        if generators.is_generator(item):
            count += generators.parse(item).count
        elif is_name(item):
            return None
        else:
            count += 1
    return count * (options.samples or DEFAULT_SAMPLES) if options.sampler else count
