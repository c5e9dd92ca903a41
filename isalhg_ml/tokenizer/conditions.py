"""Conditions as control tokens: `<rings=2>` for a value, and `<logp=0.5:1.25>` for a bin."""

from __future__ import annotations

import math
import re
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.graph.labels import Label, as_label, read_label, spell_label

_WORD = r"[A-Za-z0-9_.~/+%'-]*"
CONDITION_TOKEN = re.compile(f"<({_WORD})=({_WORD})(?::({_WORD}))?>")
_MOST_LISTED = 40


def value_token(name: str, value: object) -> str:
    """
    >>> value_token("rings", 2), value_token("my class", "a")
    ('<rings=2>', '<my%20class=a>')
    """
    return f"<{spell_label(name)}={spell_label(value)}>"


def bin_token(name: str, low: float, high: float) -> str:
    """For the values from `low` up to `high`, which only the last bin includes."""
    return f"<{spell_label(name)}={float(low)!r}:{float(high)!r}>"


@dataclass(frozen=True)
class Condition:
    """One name's tokens, in id order. Each has its value, or each has its bin."""

    name: str
    tokens: tuple[str, ...]
    values: tuple[Label, ...] = ()
    bins: tuple[tuple[float, float], ...] = ()

    def token_of(self, value: object) -> str | None:
        """None if the value is not known."""
        if not self.bins:
            return self._token_of_value.get(as_label(value))
        number = _as_number(value)
        low, high, token = self._sorted_bins[max(bisect_right(self._lows, number) - 1, 0)]
        return token if low <= number <= high else None

    def token_asked_for(self, value: object) -> str:
        """As `token_of`, but a command line's text may stand for a number. Raises if unknown."""
        readings = [value, str(as_label(value))]
        if isinstance(value, str):
            readings += [value.lower()] * (value.lower() in ("true", "false"))
            readings.append(_as_number(value))
        for reading in readings:
            if token := self.token_of(reading):
                return token
        raise InputError(self.why_unknown(value))

    def why_unknown(self, value: object) -> str:
        return f"the condition {self.name} has no value {short_repr(value)}; {self._known_values()}"

    def _known_values(self) -> str:
        if self.bins:
            bounds = sorted({bound for pair in self.bins for bound in pair})
            return f"it takes numbers in the bins between {', '.join(map('{:g}'.format, bounds))}"
        listed = ", ".join(map(short_repr, self.values[:_MOST_LISTED]))
        more = len(self.values) - _MOST_LISTED
        last = f", and {more:,} more up to {short_repr(self.values[-1])}" if more > 0 else ""
        return f"the known values are {listed}{last}"

    @cached_property
    def _token_of_value(self) -> dict[Label, str]:
        return dict(zip(self.values, self.tokens, strict=True))

    @cached_property
    def _sorted_bins(self) -> list[tuple[float, float, str]]:
        return sorted((*pair, token) for pair, token in zip(self.bins, self.tokens, strict=True))

    @cached_property
    def _lows(self) -> list[float]:
        return [low for low, _, _ in self._sorted_bins]


def conditions_in(control_tokens: Iterable[str]) -> dict[str, Condition]:
    """By name, in the order of their first tokens. Tokens of any other shape are the user's own."""
    found: dict[str, list[re.Match[str]]] = {}
    for match in filter(None, map(CONDITION_TOKEN.fullmatch, control_tokens)):
        found.setdefault(str(read_label(match[1])), []).append(match)
    return {name: _condition(name, matches) for name, matches in found.items()}


def prompt_for(conditions: Mapping[str, Condition], given: Mapping[str, object]) -> str:
    """The tokens for these values, in the order of `conditions`, as in a column `prompt`."""
    if not isinstance(given, Mapping):
        raise InputError(f"given must map names to values, as {{'rings': 2}}, not {given!r}")
    for name in given:
        if name not in conditions:
            known = f"the known ones are {', '.join(conditions)}"
            hint = known if conditions else "build the dataset with --condition"
            raise InputError(f"there is no condition {short_repr(name)}; {hint}")
    return " ".join(own.token_asked_for(given[n]) for n, own in conditions.items() if n in given)


def _condition(name: str, matches: Sequence[re.Match[str]]) -> Condition:
    tokens = tuple(match[0] for match in matches)
    if all(match[3] is None for match in matches):
        return Condition(name, tokens, values=tuple(read_label(match[2]) for match in matches))
    bins = tuple((_as_number(match[2]), _as_number(match[3])) for match in matches)
    for token, (low, high) in zip(tokens, bins, strict=True):
        if not low <= high:
            raise InputError(f"the condition {name} has bins, and {token} is not one")
    return Condition(name, tokens, bins=bins)


def _as_number(value: object) -> float:
    """NaN for what is none."""
    try:
        return math.nan if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
    except (OverflowError, TypeError, ValueError):
        return math.nan
