"""What a run is asked to do, and what it gives back."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

LIST_SUFFIX = "-list"
# The keywords of `sample` for each way of sampling.
SAMPLING = {"free": {"constrained": False}, "with rules": {"like_training": True}}

# Shares and distances by name. What was not or could not be computed is absent or None.
Scores = dict[str, Any]


@dataclass(frozen=True)
class Run:
    """One model: how it is trained, and the temperatures that its validation chooses from."""

    data: str
    scheme: str
    minutes: float
    temperatures: tuple[float, ...]
    options: dict[str, Any]
    merges: int = 0
    is_ablation: bool = False
    is_baseline: bool = False

    def as_baseline(self) -> "Run":
        """The incidence list, with the same data, budget, size and temperatures."""
        shared = ("steps", "width", "layers", "batch_tokens", "learning_rate", "max_length")
        options = {name: value for name, value in self.options.items() if name in shared}
        return replace(self, options=options, is_baseline=True)


@dataclass(frozen=True)
class Settings:
    """What all runs share."""

    data: Path
    out: Path
    samples: int
    seed: int


@dataclass
class Row:
    """Samples of one kind, with their scores against the test split."""

    sampling: str
    temperature: float
    seconds: float
    scores: Scores
    trials: dict[float, Scores]


@dataclass
class Result:
    """`context` has the scores of real hypergraphs, and of DiGress's samples if there are any."""

    run: Run
    training: dict[str, Any] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    context: dict[str, Scores] = field(default_factory=dict)
