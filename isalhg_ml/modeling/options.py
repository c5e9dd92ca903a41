"""The settings of a training run. The command line reads them here, without loading torch."""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from typing import Literal, TypedDict, get_args

from isalhg_ml.checks import MAX_INT, MAX_SEED, positive_number
from isalhg_ml.errors import InputError
from isalhg_ml.options import check_options, option
from isalhg_ml.versions import SECOND_FORMAT

DEFAULT_STEPS = 2000
DEFAULT_SCAFFOLDS = 0.2
ModelName = Literal["llama", "pointer"]


class TrainKeywords(TypedDict, total=False):
    """The fields of `TrainOptions`, for type checkers and editors."""

    steps: int | None
    minutes: float | None
    width: int
    layers: int
    state: bool
    random_strings: bool
    batch_tokens: int
    learning_rate: float
    max_length: int
    seed: int
    model: ModelName
    early_stop: bool
    scaffolds: float | None


@dataclass(frozen=True)
class TrainOptions:
    """Each field is a flag of `train`, a keyword of the function, and stored in a checkpoint."""

    steps: int | None = option(
        None, f"default: {DEFAULT_STEPS}, without --minutes", bounds=(1, MAX_INT)
    )
    minutes: float | None = option(None, "a time budget", metavar="M", parse=float)
    width: int = option(64, "hidden size, a multiple of 16", bounds=(1, MAX_INT))
    layers: int = option(2, "transformer layers", bounds=(1, MAX_INT))
    state: bool = option(True, "train a plain Llama, which sees only the tokens", flag="--no-state")
    random_strings: bool = option(
        True, "use the dataset's rows, not fresh random strings", flag="--stored-strings"
    )
    batch_tokens: int = option(2048, "tokens in a batch, without padding", bounds=(1, MAX_INT))
    learning_rate: float = option(0.01, "the peak learning rate", metavar="X", parse=float)
    max_length: int = option(2048, "use only this many tokens of a string", bounds=(2, MAX_INT))
    seed: int = option(
        0, "decides the first weights, the order and the strings", bounds=(0, MAX_SEED)
    )
    model: ModelName = option(
        "llama",
        "pointer chooses nodes, and generates far better; llama is a model of transformers",
        choices=get_args(ModelName),
        since_format=SECOND_FORMAT,
    )
    early_stop: bool = option(
        True,
        "let a pointer model use its whole budget, even if it learns the data by heart",
        flag="--no-early-stop",
        since_format=SECOND_FORMAT,
    )
    scaffolds: float | None = option(
        None,
        f"the share of strings that teach growing a prompt (default: {DEFAULT_SCAFFOLDS}; "
        "0 with --stored-strings, and for a llama that is otherwise format 1)",
        metavar="SHARE",
        parse=float,
        since_format=SECOND_FORMAT,
    )

    def __post_init__(self) -> None:
        check_options(self)
        for name in ("state", "max_length"):
            if self.model == "pointer" and getattr(self, name) != getattr(TrainOptions, name):
                raise InputError(
                    f"{name} is an option of the llama model, not of the pointer model"
                )
        checked = {"learning_rate": positive_number("learning_rate", self.learning_rate)}
        if self.minutes is not None:
            checked["minutes"] = positive_number("minutes", self.minutes)
        elif self.steps is None:
            checked["steps"] = DEFAULT_STEPS
        if self.scaffolds is not None:
            is_number = (
                isinstance(self.scaffolds, numbers.Real) and type(self.scaffolds) is not bool
            )
            if not (is_number and 0 <= self.scaffolds < 1):
                raise InputError(f"scaffolds must be from 0 to below 1, not {self.scaffolds!r}")
            checked["scaffolds"] = float(self.scaffolds)
        switches = self.state, self.random_strings, self.early_stop
        if not all(isinstance(switch, bool) for switch in switches):
            raise InputError("early_stop, state and random_strings must be True or False")
        # Numbers of numpy become plain ones, which JSON can hold.
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def scaffold_share(self, tokenizer_format: int) -> float:
        """By default, never so that a model leaves the first format only for its scaffolds."""
        if self.scaffolds is not None:
            return self.scaffolds
        is_extended = self.model == "pointer" or tokenizer_format >= SECOND_FORMAT
        return DEFAULT_SCAFFOLDS if is_extended and self.random_strings else 0.0
