"""What `sample` asks of a model of either kind."""

from __future__ import annotations

import os
from dataclasses import dataclass

from isalhg_ml.modeling.prompts import Prompt
from isalhg_ml.modeling.rules import EdgeTest, Rules


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `sample`. Only the model can check `max_length` and `device`."""

    model: str | os.PathLike[str]
    count: int
    seed: int
    temperature: float
    max_length: int | None
    prompt: Prompt
    rules: Rules | None
    """None for free sampling."""
    edge_test: EdgeTest | None
    needs_referee: bool
    """False if `Constraints` can say all that was asked for."""
    device: str | None
