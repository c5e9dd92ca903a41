"""The targets, the verdict on a row, and the choice of its temperature."""

import math
from typing import NamedTuple

from generating.plan import SAMPLING, Scores

# A distance must be at most its bound. Every other score is a share, and must be at least.
DISTANCES = ("ratio", "pair distance", "degree ratio", "FCD")
SHARES = ("valid", "unique", "novel")
MOST_MINUTES = 10
NEEDS_BASELINE = {"IMDB_dir_form"}
# Its 59 validation hypergraphs alone are too few to choose a temperature by.
CHOOSES_WITH_TRAIN = {"IMDB_dir_form"}

Bounds = dict[str, float]


class Target(NamedTuple):
    must: Bounds
    aim: Bounds

    @property
    def distance(self) -> str | None:
        return next((name for name in self.must if name not in SHARES), None)


def _either_way(must: Bounds, aim: Bounds) -> dict[str, Target]:
    return dict.fromkeys(SAMPLING, Target(must, aim))


# A set is sampled in each way that has a target.
TARGETS = {
    "graph-planar": {
        "free": Target({"valid": 0.85, "ratio": 3.6}, {"valid": 0.99, "ratio": 1.5}),
        "with rules": Target({"valid": 1, "ratio": 2.5}, {"valid": 1, "ratio": 1.2}),
    },
    "graph-sbm": _either_way({"ratio": 1.2}, {"ratio": 1.0}),
    "graph-tree": {"free": Target({"valid": 0.99}, {"valid": 1})},
    "hygene-tree": {"free": Target({"valid": 0.99}, {"valid": 1})},
    "hygene-ego": {"free": Target({"valid": 0.99}, {"valid": 1})},
    "hygene-sbm": {"free": Target({"valid": 0.95}, {"valid": 0.99})},
    "qm9": {
        "free": Target({"valid": 0.97}, {"valid": 0.995}),
        "with rules": Target({"valid": 1}, {"valid": 1}),
    },
    "mesh-bookshelf": _either_way({"pair distance": 0.2}, {"pair distance": 0.05}),
    "mesh-piano": _either_way({"pair distance": 0.2}, {"pair distance": 0.05}),
    "IMDB_dir_form": _either_way({"degree ratio": 2}, {"degree ratio": 1.2}),
}


def sample_count(data: str, samples: int = 200) -> int:
    """By default, the fewest samples that a verdict needs."""
    # IMDB's degrees have so heavy a tail that a few hundred samples say little.
    return samples * {"qm9": 50, "IMDB_dir_form": 5}.get(data, 1)


def misses(data: str, bounds: Bounds, scores: Scores) -> dict[str, float]:
    """By how much each bound is missed, the general ones included. An absent score misses."""
    gaps = {}
    variety = {"unique": 0.95} if data == "qm9" else {"unique": 0.95, "novel": 0.95}
    # Where no validity is asked for, samples that never end would otherwise pass.
    scores = scores | {"finished": 1 - scores.get("cut", 0) / scores["count"]}
    for name, bound in (bounds | variety | {"finished": 0.95}).items():
        value = scores.get(name)
        if value is None or math.isnan(value):
            gaps[name] = math.inf
        else:
            gaps[name] = bound - value if name not in DISTANCES else value - bound
    return {name: gap for name, gap in gaps.items() if gap > 0}


def unmet(
    data: str, bounds: Bounds, scores: Scores, minutes: float, baseline: Scores | None
) -> list[str]:
    """All that keeps a row from being met."""
    reasons = list(misses(data, bounds, scores))
    if scores["count"] < sample_count(data):
        reasons.append("too few samples")
    if minutes > MOST_MINUTES:
        reasons.append("too long a training")
    if data in NEEDS_BASELINE:
        distance = TARGETS[data]["free"].distance
        if baseline is None:
            reasons.append("no incidence list to compare")
        elif _distance(scores, distance) >= _distance(baseline, distance):
            reasons.append("not ahead of the incidence list")
    return reasons


def choose_temperature(data: str, target: Target, trials: dict[float, Scores]) -> float:
    """From scores against the validation split, by the rule that report.py prints."""

    def rank(temperature: float) -> tuple[float, ...]:
        scores = trials[temperature]
        gaps = misses(data, target.must, scores)
        return (
            bool(misses(data, target.aim, scores)),
            sum(gap for name, gap in gaps.items() if name not in DISTANCES),
            _distance(scores, target.distance) if target.distance else -scores["valid"],
            abs(temperature - 1),
        )

    return min(trials, key=rank)


def _distance(scores: Scores, name: str) -> float:
    return math.inf if scores.get(name) is None else scores[name]
