"""The options that decide a dataset's content."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from isalhg_ml import codec
from isalhg_ml.dataset.splits import checked_splits
from isalhg_ml.errors import InputError

ON_ERROR = ("stop", "skip")
# Every row has a start token and an end token.
SPECIALS_PER_ROW = 2


@dataclass(frozen=True)
class BuildOptions:
    """Checked on creation, and then made of plain JSON values."""

    scheme: str
    seed: int
    budget: int
    augment: int
    merges: int
    splits: Sequence[float]
    keep_duplicates: bool
    max_length: int | None
    on_error: str

    def __post_init__(self) -> None:
        codec._options(self.scheme, None, codec.DEFAULT_BUDGET)
        if self.on_error not in ON_ERROR:
            raise InputError(f"on_error must be 'stop' or 'skip', not {self.on_error!r}")
        checked = {
            "seed": codec._whole_number("seed", self.seed, 0, 64),
            "budget": codec._whole_number("budget", self.budget, 1, 63),
            "augment": codec._whole_number("augment", self.augment, 0, 16),
            "merges": codec._whole_number("merges", self.merges, 0, 20),
            "splits": checked_splits(self.splits),
            "keep_duplicates": bool(self.keep_duplicates),
        }
        if self.max_length is not None:
            checked["max_length"] = codec._whole_number(
                "max_length", self.max_length, SPECIALS_PER_ROW, 63
            )
        for name, value in checked.items():
            object.__setattr__(self, name, value)
