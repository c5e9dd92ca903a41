"""Notices that a model is learning its training data by heart, and says how long to train instead.

A shorter run from the start is better than the weights of an earlier step, because those were taken
at a high learning rate.
"""

from __future__ import annotations

from typing import Any

History = list[dict[str, Any]]

RESTART = "restarts_with_steps"
# Samples stay novel well past the least validation loss, and until then they keep improving.
_TOLERATED_RISE = 1.05
_STEPS_OVER_BEST = 2
_FIRST_CHECK = 32


def next_check(steps: int) -> int:
    """A small dataset is learned by heart within the first percent of a long budget."""
    return max(_FIRST_CHECK, steps * 3 // 2)


def restart_steps(history: History) -> int | None:
    """The budget of the second run, if there has been one."""
    return next((int(entry[RESTART]) for entry in history if RESTART in entry), None)


def overfitted_since(history: History) -> int | None:
    """The step of the least validation loss, if the latest is clearly above it. Once only."""
    if restart_steps(history):
        return None
    best = min(history, key=lambda entry: entry["validation_loss"])
    # One bad report is noise.
    recent = min(entry["validation_loss"] for entry in history[-2:])
    return int(best["step"]) if recent > _TOLERATED_RISE * best["validation_loss"] else None


def shorter_run(history: History, progress: float) -> int | None:
    """The steps of a run that would do better, if it fits in what is left of the budget."""
    best_step = overfitted_since(history)
    if best_step is None:
        return None
    done, least = history[-1]["step"], max(best_step, _FIRST_CHECK)
    steps = min(_STEPS_OVER_BEST * least, int(done * (1 - progress) / progress))
    return steps if least <= steps < done else None
