"""The settings of a training run. The command line reads them here, without loading torch."""

from __future__ import annotations

from dataclasses import dataclass

from isalhg_ml.errors import InputError
from isalhg_ml.modeling.checks import MAX_SEED, positive_number, whole_number

DEFAULT_STEPS = 2000


@dataclass(frozen=True)
class TrainOptions:
    """See docs/training.md."""

    steps: int | None = None
    minutes: float | None = None
    width: int = 64
    layers: int = 2
    state: bool = True
    random_strings: bool = True
    batch_tokens: int = 2048
    learning_rate: float = 0.01
    max_length: int = 2048
    seed: int = 0

    def __post_init__(self) -> None:
        checked: dict[str, object] = {
            "width": whole_number("width", self.width, 1),
            "layers": whole_number("layers", self.layers, 1),
            "batch_tokens": whole_number("batch_tokens", self.batch_tokens, 1),
            "learning_rate": positive_number("learning_rate", self.learning_rate),
            "max_length": whole_number("max_length", self.max_length, 2),
            "seed": whole_number("seed", self.seed, 0, MAX_SEED),
        }
        if self.minutes is not None:
            checked["minutes"] = positive_number("minutes", self.minutes)
        if self.steps is not None:
            checked["steps"] = whole_number("steps", self.steps, 1)
        elif self.minutes is None:
            checked["steps"] = DEFAULT_STEPS
        if not isinstance(self.state, bool) or not isinstance(self.random_strings, bool):
            raise InputError("state and random_strings must be True or False")
        # Numbers of numpy become plain ones, which JSON can hold.
        for name, value in checked.items():
            object.__setattr__(self, name, value)
