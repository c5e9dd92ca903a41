"""Building, reading and checking datasets."""

from typing import TYPE_CHECKING

from isalhg_ml.lazy import lazy_hooks

if TYPE_CHECKING:
    from isalhg_ml.dataset.build import build_dataset
    from isalhg_ml.dataset.format.card import summary
    from isalhg_ml.dataset.format.class_ids import class_id
    from isalhg_ml.dataset.format.manifest import read_manifest
    from isalhg_ml.dataset.format.shards import read_split
    from isalhg_ml.dataset.verify import verify_dataset

__all__ = ["build_dataset", "class_id", "read_manifest", "read_split", "summary", "verify_dataset"]

# Each loads on first use, so that the file readers can import `format` without the whole builder.
_MODULE_OF = {
    "build_dataset": "build",
    "class_id": "format.class_ids",
    "read_manifest": "format.manifest",
    "read_split": "format.shards",
    "summary": "format.card",
    "verify_dataset": "verify",
}

if not TYPE_CHECKING:
    __getattr__, __dir__ = lazy_hooks(__name__, __all__, _MODULE_OF)
