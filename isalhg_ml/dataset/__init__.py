"""Building, reading and checking datasets.

A build has three stages. `encoding` turns inputs into runs: files of classes sorted by class id.
`partitions` divides the runs into ranges of class ids that fit in memory. `shards` merges each
range and writes its rows. An engine runs each stage's tasks, and a finished task leaves a receipt,
which is what lets a build resume.
"""

from isalhg_ml.dataset.build import build_dataset
from isalhg_ml.dataset.card import summary
from isalhg_ml.dataset.classes import class_id
from isalhg_ml.dataset.manifest import read_manifest, read_split
from isalhg_ml.dataset.verify import verify_dataset

__all__ = ["build_dataset", "class_id", "read_manifest", "read_split", "summary", "verify_dataset"]
