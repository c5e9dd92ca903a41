"""What readers have to tell the user. A worker collects it, and the main process says it."""

from __future__ import annotations

import logging
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from isalhg_ml.errors import IsalHGWarning

# A source with a fault in every file would otherwise bury its other warnings.
_MOST_CAUTIONS = 3
_LOGGER = logging.getLogger("isalhg_ml")


@dataclass(frozen=True)
class Notice:
    origin: str
    """The source as the user named it."""
    kind: Literal["guessed format", "caution", "passed over"]
    subject: str
    """Of the notices with one origin, kind and subject, only the first is told."""
    message: str
    count: int = 1


class Notices:
    def __init__(self) -> None:
        self._first: dict[tuple[str, str, str], Notice] = {}
        self._cautions: Counter[str] = Counter()

    def __iter__(self) -> Iterator[Notice]:
        return iter(self._first.values())

    def add(self, notice: Notice) -> bool:
        """Whether it is one to tell."""
        key = notice.origin, notice.kind, notice.subject
        if first := self._first.get(key):
            self._first[key] = replace(first, count=first.count + notice.count)
            return False
        if notice.kind == "caution":
            self._cautions[notice.origin] += 1
            if self._cautions[notice.origin] > _MOST_CAUTIONS:
                return False
        self._first[key] = notice
        return True


class Announcer:
    def __init__(self) -> None:
        self._notices = Notices()

    def add(self, notice: Notice) -> None:
        if not self._notices.add(notice):
            return
        if notice.kind == "guessed format":
            _LOGGER.info("%s", notice.message)
        elif notice.kind == "caution":
            warn(notice.message)

    def finish(self) -> None:
        """Tell what has to be counted first."""
        for own in self._notices:
            if own.kind == "passed over":
                warn(
                    f"passed over {own.count:,} file(s) without hypergraphs, such as {own.message}"
                )
        self._notices = Notices()


def warn(message: str) -> None:
    warnings.warn(message, IsalHGWarning, stacklevel=5)
