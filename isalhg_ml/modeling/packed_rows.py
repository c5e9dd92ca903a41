"""The machine's state in rows that may each hold several strings."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.errors import IsalHGWarning
from isalhg_ml.modeling.tracker import Tracker
from isalhg_ml.tokenizer import Tokenizer


def later_starts(ids: NDArray[np.int64], positions: NDArray[np.int64] | None) -> NDArray[np.bool_]:
    """Where a row's second or later string starts: after an end token, or where positions restart.

    `positions` may cover only the end of the rows.
    """
    restarts = np.zeros(ids.shape, dtype=np.bool_)
    restarts[:, 1:] = ids[:, :-1] == Tokenizer.eos_id
    if positions is not None and positions.shape[-1] > 1:
        restarts[:, 1 - positions.shape[-1] :] |= np.diff(positions) <= 0
    if not restarts.any():
        return restarts
    # Padding may lie between two strings, and belongs to the first.
    is_content = (ids != Tokenizer.pad_id) & (ids != Tokenizer.eos_id)
    seen = restarts.cumsum(1)
    seen_by_content = np.maximum.accumulate(np.where(is_content, seen, 0), 1)
    has_begun = np.logical_or.accumulate(ids != Tokenizer.pad_id, 1)
    restarts[:, 1:] = (np.diff(seen_by_content) > 0) & has_begun[:, :-1]
    return restarts


def packed_states(
    tracker: Tracker, ids: NDArray[np.int64], starts: NDArray[np.bool_], last: int
) -> dict[str, NDArray[Any]]:
    """As `tracker.states`, with a new machine at each of `starts`."""
    if not starts.any():
        return tracker.states(ids, last=last)
    _warn_of_cut_strings(ids, starts)
    is_first = starts.copy()
    is_first[:, 0] = True
    string = is_first.cumsum().reshape(ids.shape) - 1
    place = np.arange(ids.size).reshape(ids.shape) - np.flatnonzero(is_first)[string]
    strings = np.full((string.max() + 1, place.max() + 1), Tokenizer.pad_id)
    strings[string, place] = ids
    wanted = string[:, -last:], place[:, -last:]
    return {name: array[wanted] for name, array in tracker.states(strings).items()}


def _warn_of_cut_strings(ids: NDArray[np.int64], starts: NDArray[np.bool_]) -> None:
    in_first_string = starts.cumsum(1) == 0
    has_start_token = ((ids == Tokenizer.bos_id) & in_first_string).any(1)
    is_padding = ((ids == Tokenizer.pad_id) | (ids == Tokenizer.eos_id) | ~in_first_string).all(1)
    others_have_it = (starts & (ids == Tokenizer.bos_id)).any(1)
    if (others_have_it & ~has_start_token & ~is_padding).any():
        warnings.warn(
            "a packed row begins in the middle of a string, whose state is then wrong; pack whole "
            "strings, as DataCollatorWithFlattening does",
            IsalHGWarning,
            stacklevel=2,
        )
