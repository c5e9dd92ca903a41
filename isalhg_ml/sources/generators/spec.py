"""The text of a generator, as in `er:n=16,c=1.5,count=1000`, and the family that it names."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from isalhg_ml.errors import InputError, LimitError
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.sources.randomness import Keys

# Drawing takes some tens of bytes for each node and incidence, so this is below the core's limit.
MAX_SIZE = 20_000_000


class Family(NamedTuple):
    draw: Callable[[Keys], list[Hypergraph]]
    """One hypergraph for each key, which depends on that key alone."""
    size: float
    """About how many nodes and incidences one draw handles; it sets the length of a chunk."""


def checked_size(size: float) -> float:
    if size > MAX_SIZE:
        raise LimitError(f"one sample would have over {MAX_SIZE:,} nodes and incidences")
    return size


class Spec:
    """A generator's settings. Each is checked as it is read; `finish` refuses any left unread."""

    def __init__(self, text: str) -> None:
        self.family, _, rest = text.partition(":")
        self.name = ""
        """The word before the settings, as in `design:fano`."""
        self.unread: dict[str, str] = {}
        self._values: dict[str, object] = {}
        for place, part in enumerate(filter(None, _split(rest))):
            key, equals, value = (word.strip() for word in part.partition("="))
            if place == 0 and not equals and self.family in ("design", "xgi"):
                self.name = key
            elif not key or not value:
                raise InputError(f"expected name=value, not {part!r}")
            elif key in self.unread:
                raise InputError(f"{key} is given twice")
            else:
                self.unread[key] = value

    def integer(self, key: str, default: int | None, low: int, high: int) -> int:
        text = self._take(key, default)
        value = _integer(text)
        if value is None or not low <= value <= high:
            raise InputError(f"{key} must be a whole number from {low} to {high:,}, not {text!r}")
        self._values[key] = value
        return value

    def span(self, key: str, default: str | None, low: int, high: int) -> range:
        """One number, or `low-high` with both ends included."""
        text = self._take(key, default)
        first, last = _integer(text.partition("-")[0]), _integer(text.split("-", 1)[-1])
        if first is None or last is None or not low <= first <= last <= high:
            raise InputError(
                f"{key} must be a whole number from {low} to {high:,}, "
                f"or a range such as {low + 1}-{low + 3}, not {text!r}"
            )
        self._values[key] = f"{first}-{last}"
        return range(first, last + 1)

    def number(self, key: str, default: float | None, high: int) -> float:
        text = self._take(key, default)
        try:
            value = float(text)
        except ValueError:
            value = -1.0
        if not 0 <= value <= high:
            raise InputError(f"{key} must be a number from 0 to {high:,}, not {text!r}")
        self._values[key] = value
        return value

    def flag(self, key: str, default: bool) -> bool:
        text = self._take(key, default).lower()
        if text not in ("true", "false", "1", "0"):
            raise InputError(f"{key} must be true or false, not {text!r}")
        self._values[key] = value = text in ("true", "1")
        return value

    def finish(self) -> None:
        for key in self.unread:
            known = ", ".join(dict.fromkeys([*self._values, "count", "seed"]))
            raise InputError(f"{key} is not a setting here; this generator takes {known}")

    def identity(self) -> str:
        """What is drawn, however it was spelled: defaults filled in, and no count or seed."""
        values = sorted(item for item in self._values.items() if item[0] not in ("count", "seed"))
        return " ".join([self.family, self.name, *(f"{key}={value}" for key, value in values)])

    def _take(self, key: str, default: object) -> str:
        if default is None and key not in self.unread:
            raise InputError(f"{key}= is missing")
        return self.unread.pop(key, str(default))


def with_seed(text: str, seed: int) -> str:
    """A spec with `seed` in place of its own count and seed, to name the source of a sample."""
    family, _, rest = text.partition(":")
    kept = [part for part in _split(rest) if part and not re.match(r"(count|seed)\s*=", part)]
    return f"{family}:{','.join([*kept, f'seed={seed}'])}"


def _split(text: str) -> Iterator[str]:
    """Split at the commas outside brackets."""
    start = depth = 0
    for place, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        if character == "," and depth == 0:
            yield text[start:place].strip()
            start = place + 1
    yield text[start:].strip()


def _integer(text: str) -> int | None:
    """Also takes `1_000_000` and `1e6`."""
    match = re.fullmatch(r"\s*([0-9][0-9_]{0,30})(?:[eE]([0-9]{1,2}))?\s*", text)
    return match and int(match[1].replace("_", "")) * int("1" + "0" * int(match[2] or 0))
