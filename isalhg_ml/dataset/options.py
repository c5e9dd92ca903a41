"""The one list of the options that decide a dataset's content."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any, Literal, cast, get_args

from isalhg_ml.checks import MAX_SEED
from isalhg_ml.dataset.format.splits import DEFAULT_SHARES, checked_splits
from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.language.codec import DEFAULT_BUDGET, MAX_BUDGET, SCHEMES, Scheme
from isalhg_ml.options import check_options, declared_options, option
from isalhg_ml.versions import SECOND_FORMAT, format_for_scheme

OnError = Literal["stop", "skip"]
# Every row has a start token and an end token.
SPECIALS_PER_ROW = 2

_GROUP = "rows"


def _parse_splits(text: str) -> list[float]:
    try:
        return [int(part) if part.strip().isdigit() else float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected three numbers, such as 0.8,0.1,0.1 or 160,32,200, not {text!r}"
        ) from None


def _checked_conditions(given: object) -> tuple[str, ...]:
    # A set has no order, and a dict's values would be lost.
    is_list = isinstance(given, Iterable) and not isinstance(given, str | Set | Mapping)
    names: tuple[Any, ...] = tuple(cast("Iterable[Any]", given)) if is_list else (given,)
    if not all(isinstance(name, str) and name for name in names):
        raise InputError(
            f"conditions must be a name or a list of names, such as ['target', 'num_nodes'], not "
            f"{short_repr(given)}"
        )
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"the condition {short_repr(name)} is named twice")
    return tuple(map(str, names))


@dataclass(frozen=True)
class BuildOptions:
    """Each field is a flag of `build`, a keyword of `build_dataset` and an entry of the manifest.

    They are checked on creation, and are then plain JSON values. A new one gives `since_format`,
    and a default that builds what was built without it. `splits` is None for published splits.
    """

    scheme: Scheme = option("greedy", "the edge order", group=_GROUP, choices=SCHEMES)
    seed: int = option(
        0, "for generators, samplers and randomised rows", group=_GROUP, bounds=(0, MAX_SEED)
    )
    budget: int = option(
        DEFAULT_BUDGET,
        "the most work that lexmin spends on one input",
        group=_GROUP,
        bounds=(1, MAX_BUDGET),
    )
    augment: int = option(
        0,
        "add up to N randomised rows to each canonical row in train",
        group=_GROUP,
        bounds=(0, 2**16 - 1),
    )
    merges: int = option(0, "learn up to N merged tokens", group=_GROUP, bounds=(0, 2**20 - 1))
    splits: Sequence[float] | None = option(
        DEFAULT_SHARES,
        "shares, or whole numbers for exact counts of classes",
        group=_GROUP,
        metavar="TRAIN,VALIDATION,TEST",
        parse=_parse_splits,
    )
    keep_duplicates: bool = option(
        False, "one canonical row for each input, not for each isomorphism class", group=_GROUP
    )
    max_length: int | None = option(
        None,
        "leave out strings of over N ids, with start, end and conditions, before merging",
        group=_GROUP,
        bounds=(SPECIALS_PER_ROW, 2**63 - 1),
    )
    on_error: OnError = option(
        "stop",
        "stop at a bad input, or skip it and list it in skipped.log",
        group=_GROUP,
        choices=get_args(OnError),
    )
    conditions: Sequence[str] = ()
    """Its flag is repeated, and the manifest has it only if there are any."""

    def __post_init__(self) -> None:
        check_options(self)
        object.__setattr__(self, "conditions", _checked_conditions(self.conditions))
        if self.splits is not None:
            object.__setattr__(self, "splits", checked_splits(self.splits))
        object.__setattr__(self, "keep_duplicates", bool(self.keep_duplicates))

    @property
    def max_instructions(self) -> float:
        """What `max_length` leaves for a string. A missing value's token counts too."""
        if self.max_length is None:
            return math.inf
        return self.max_length - SPECIALS_PER_ROW - len(self.conditions)

    @property
    def format_version(self) -> int:
        """The oldest format that can hold these options."""
        options = declared_options(self).items()
        used = [
            known.since_format for name, known in options if getattr(self, name) != known.default
        ]
        if self.splits is None or self.conditions:
            used.append(SECOND_FORMAT)
        return max([format_for_scheme(self.scheme), *used])

    def to_manifest(self) -> dict[str, Any]:
        """Without the options of later formats, which an older release would not know."""
        stored = {name: getattr(self, name) for name in self._names_in(self.format_version)}
        return stored | ({"conditions": self.conditions} if self.conditions else {})

    @classmethod
    def from_manifest(cls, stored: Mapping[str, Any], format_version: int) -> BuildOptions:
        """Options of later formats get their defaults. Raises `KeyError` if another is missing."""
        values = {name: stored[name] for name in cls._names_in(format_version)}
        return cls(**values, conditions=stored.get("conditions", ()))

    @classmethod
    def _names_in(cls, format_version: int) -> list[str]:
        options = declared_options(cls).items()
        return [name for name, known in options if known.since_format <= format_version]


@dataclass(frozen=True)
class RequestedOptions(BuildOptions):
    """What a user may ask for. A build settles "auto" before its stages see the options."""

    scheme: Scheme = option(
        BuildOptions.scheme,
        "the edge order; auto picks sweep or grow from the data",
        group=_GROUP,
        choices=(*SCHEMES, "auto"),
    )
