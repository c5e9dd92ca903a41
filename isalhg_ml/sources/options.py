"""The options that say how sources become the inputs of a build."""

from __future__ import annotations

import numbers
from dataclasses import dataclass, field, fields
from typing import Any

from isalhg_ml.errors import InputError
from isalhg_ml.formats import ReadOptions

SAMPLERS = ("ego", "walk", "snowball")
DEFAULT_SAMPLES = 1000
DEFAULT_SAMPLE_NODES = 32
DEFAULT_SAMPLE_EDGES = 64


@dataclass(frozen=True)
class SourceOptions:
    """Applied in this order: `largest_component`, `multiplicity`, the sampler, the bounds.

    A sampler keeps its samples within the upper bounds; without one, they leave inputs out.
    """

    read: ReadOptions = field(default_factory=ReadOptions)
    largest_component: bool = False
    multiplicity: bool = False
    sampler: str | None = None
    samples: int | None = None
    """From each network."""
    induced: bool = False
    min_nodes: int | None = None
    max_nodes: int | None = None
    max_edges: int | None = None
    max_arity: int | None = None

    def __post_init__(self) -> None:
        for name in ("samples", "min_nodes", "max_nodes", "max_edges", "max_arity"):
            value = getattr(self, name)
            if value is None:
                continue
            if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < 1:
                raise InputError(f"{name} must be a whole number from 1, not {value!r}")
            object.__setattr__(self, name, int(value))
        if self.sampler is not None and self.sampler not in SAMPLERS:
            raise InputError(f"unknown sampler {self.sampler!r}; choose from {', '.join(SAMPLERS)}")
        if self.sampler is None and (self.samples or self.induced):
            raise InputError(f"samples and induced need a sampler: {', '.join(SAMPLERS)}")
        most = self.max_nodes or (DEFAULT_SAMPLE_NODES if self.sampler else None)
        if self.min_nodes and most and self.min_nodes > most:
            raise InputError(f"min_nodes is {self.min_nodes}, but max_nodes is {most}")

    @classmethod
    def from_keywords(cls, **keywords: Any) -> SourceOptions:
        """From this class's fields and those of `ReadOptions`, side by side."""
        own = [option.name for option in fields(cls) if option.name != "read"]
        reading = [option.name for option in fields(ReadOptions)]
        for name in keywords:
            if name not in own + reading:
                known = ", ".join(own + reading)
                raise InputError(f"unknown option {name!r}; the options for sources are {known}")
        read = ReadOptions(**{name: keywords.pop(name) for name in reading if name in keywords})
        return cls(read, **keywords)
