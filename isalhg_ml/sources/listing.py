"""What the sources of a build are, before any is read."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Iterable
from typing import Any, TypeAlias

from isalhg_ml import formats
from isalhg_ml.checks import missing_folder_hint
from isalhg_ml.errors import InputError
from isalhg_ml.formats.locations import STANDARD_STREAM, is_url, locate
from isalhg_ml.formats.objects import is_inline
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.raw_edges import is_one_foreign_hypergraph, table_library_of
from isalhg_ml.interop.conversion import HypergraphLike, is_row
from isalhg_ml.sources import generators
from isalhg_ml.sources.options import DEFAULT_SAMPLES, SourceOptions

_Source: TypeAlias = str | os.PathLike[str] | HypergraphLike
Sources: TypeAlias = _Source | Iterable[_Source]
"""A path, a URL, a generator's spec, a table or a hypergraph, or any iterable of these."""


def is_path_or_spec(item: object) -> bool:
    """Whether `item` is a path or a generator's spec, and no instruction string or SMILES."""
    return isinstance(item, str | os.PathLike) and not is_inline(item)


def as_source_list(sources: Any) -> Iterable[Any]:
    """The paths, specs and hypergraphs in `sources`. Mistyped names fail here, before any work."""
    # Other libraries' objects are iterable, yet each is one hypergraph.
    if isinstance(sources, str):
        check_name(sources)
    is_object = is_one_foreign_hypergraph(sources) or table_library_of(sources)
    if is_object or isinstance(sources, str | os.PathLike | Hypergraph):
        sources = [sources]
    elif not isinstance(sources, Iterable) and hasattr(sources, "__getitem__"):
        sources = iter(sources)
    if not isinstance(sources, Iterable) or isinstance(sources, bytes | dict):
        raise InputError(
            "a source is a path, a generator such as 'er:n=16,c=1.5,count=1000' or an iterable of "
            f"hypergraphs, not {type(sources).__name__}"
        )
    for item in sources if isinstance(sources, list | tuple) else ():
        if is_path_or_spec(item):
            check_name(item)
    return sources


def check_name(name: str | os.PathLike[str]) -> None:
    """Refuse what is neither a valid spec nor a file or folder."""
    if is_url(name):
        locate(name)
    elif generators.is_generator(name):
        generators.parse(str(name))
    elif name != STANDARD_STREAM and not os.path.exists(name):
        families = ":, ".join(generators.FAMILIES)
        like_spec = re.fullmatch(r"\w{2,}(:[^/]*)?", str(name))
        hint = f"; a generator starts with {families}:" if like_spec else ""
        raise InputError(f"{name}: no such file or folder{hint}{missing_folder_hint(name)}")


def fingerprint(sources: Sources) -> str | None:
    """Hash the sources of a build, to tell later whether they have changed.

    Args:
        sources: As in `build_dataset`.

    Returns:
        A hash of the specs and of the files' names and contents. None for sources that reading
        uses up, such as standard input, for URLs, and for hypergraphs in memory.

    Raises:
        InputError: A path does not exist, or a spec is not valid.

    Example:
        >>> fingerprint("design:fano") == fingerprint(["design:fano"]), fingerprint("-")
        (True, None)
    """
    items = as_source_list(sources)
    if not isinstance(items, list | tuple) or not all(
        is_path_or_spec(i) and i != "-" for i in items
    ):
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


def expected_count(sources: Sources, options: SourceOptions) -> int | None:
    """Count the inputs that sources will give before filters, without reading any.

    Args:
        sources: As in `build_dataset`.
        options: Only the sampler's settings matter.

    Returns:
        The count, or None if only reading can tell.

    Raises:
        InputError: A path does not exist, or a spec is not valid.

    Example:
        >>> expected_count(["hypertree:count=5", "design:fano"], SourceOptions())
        6
    """
    items = as_source_list(sources)
    if not isinstance(items, list | tuple):
        return None
    count = 0
    for item in items:
        if generators.is_generator(item):
            count += generators.parse(item).count
        elif is_path_or_spec(item) or table_library_of(item) or is_row(item):
            return None
        else:
            count += 1
    return count * (options.samples or DEFAULT_SAMPLES) if options.sampler else count
