"""Our own datasets: one hypergraph for each canonical row of the Parquet shards."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from isalhg_ml.codec import decode
from isalhg_ml.draft import Parsed
from isalhg_ml.errors import InputError
from isalhg_ml.hypergraph import Hypergraph

_COLUMNS = ("text", "is_canonical", "target")


def read_shard(path: Path) -> Iterator[Parsed | InputError]:
    for place, row in enumerate(_rows(path)):
        if not row.get("is_canonical", True):
            continue
        try:
            if not isinstance(row["text"], str):
                raise InputError("'text' is not a string")
            yield Parsed(Hypergraph._wrap(decode(row["text"])._graph, None, row.get("target")), {})
        except InputError as error:
            yield type(error)(f"row {place}: {error}")


def _rows(path: Path) -> Iterator[dict[str, Any]]:
    import pyarrow
    from pyarrow import parquet

    try:
        with path.open("rb") as stream:
            shard = parquet.ParquetFile(stream)
            names = shard.schema_arrow.names
            if "text" in names:
                columns = [name for name in _COLUMNS if name in names]
                for batch in shard.iter_batches(1024, columns=columns, use_threads=False):
                    yield from batch.to_pylist()
                return
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"not a readable Parquet file ({str(error).strip()})") from None
    raise InputError("the Parquet file has no column 'text', so it is not one of our datasets")
