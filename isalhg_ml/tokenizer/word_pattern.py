"""A regular expression for a set of words."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from itertools import groupby

_MOST_NESTED_GROUPS = 32


def word_pattern(words: Iterable[str]) -> str:
    """Matches each of the words. Common beginnings are shared, so that many words match quickly."""
    return _branches(sorted(words), _MOST_NESTED_GROUPS)


def _branches(words: list[str], depth: int) -> str:
    if len(words) == 1 or not depth:
        return f"(?:{'|'.join(map(re.escape, words))})"
    branches = []
    for _, alike in groupby(words, key=lambda word: word[:1]):
        group = list(alike)
        shared = os.path.commonprefix(group)  # noqa: RUF071 (these are words, not paths)
        rests = [word[len(shared) :] for word in group]
        branches.append(re.escape(shared) + (_branches(rests, depth - 1) if any(rests) else ""))
    return f"(?:{'|'.join(branches)})"
