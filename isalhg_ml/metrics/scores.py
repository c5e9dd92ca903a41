"""Generated hypergraphs, scored against a training set and a test set."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import Any, get_args

from isalhg_ml.checks import one_of
from isalhg_ml.errors import InputError, IsalHGWarning, LimitError, describe_counts
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.interop.conversion import HypergraphLike, as_hypergraph
from isalhg_ml.metrics.classes import class_names, novelty, without_ambiguous
from isalhg_ml.metrics.distances import (
    MAX_COMPARED,
    MAX_GROUP_SIZE,
    mean_over_groups,
    pooled_mean,
)
from isalhg_ml.metrics.measures import MEASURES, ROLE_SCORES, Profile, ScoreName
from isalhg_ml.metrics.roles import have_known_patterns, have_roles
from isalhg_ml.metrics.validity import FamilyName, is_connected, is_valid

SCORE_NAMES: tuple[ScoreName, ...] = get_args(ScoreName)

Scores = dict[str, dict[str, Any]]
TooLarge = dict[str, set[int]]


def evaluate(
    samples: Iterable[HypergraphLike],
    train: Iterable[HypergraphLike] | None,
    test: Iterable[HypergraphLike],
    *,
    family: FamilyName | None = None,
    scores: Iterable[ScoreName] | None = None,
) -> Scores:
    """Score generated hypergraphs against a training set and a test set.

    Each distance is a mean over seeded groups of one size, for the samples and the floor alike. A
    hypergraph that is too large for a score is left out of that score alone, with a warning.

    Args:
        samples: The generated hypergraphs, each in any form that `encode` takes.
        train: What novelty is checked against. Scored as the samples are, it gives the floor.
            With None there is neither.
        test: The reference, which distances are measured to.
        family: The test of validity, as in `is_valid`.
        scores: Which to compute, of "connected", "unique", "novel", "node_count", "degree",
            "edge_size", "pairs", "clustering", "spectrum", "centrality", "role_patterns" and
            "role_degrees"; by default all. The last two apply if some hypergraph has roles.

    Returns:
        `{"samples": scores, "floor": scores}`. The counts are `count`, `reference_count`,
        `group_size`, `too_large` and `reference_too_large`. The shares are `valid`, `connected`,
        `unique`, `novel`, `valid_unique_novel`, `known_role_patterns`, `pairs_in_two_edges` and
        `reference_pairs_in_two_edges`. The distances are `pairs_in_two_edges_distance`,
        `spectral_mmd`, `role_pattern_distance`, and `NAME_wasserstein` for `node_count`, `degree`,
        `edge_size`, `clustering`, `closeness`, `betweenness`, `harmonic`, `role_degree` and
        `role_balance`. What does not apply or was not chosen is None, such as `valid` without a
        `family`.

    Raises:
        InputError: A set is empty, an item is no hypergraph, or the family or a score is unknown.

    Example:
        >>> path, star = [[0, 1], [1, 2], [2, 3]], [[0, 1], [0, 2], [0, 3]]
        >>> scores = evaluate([path, path, star, star], [path], [star], family="ego")["samples"]
        >>> scores["unique"], scores["novel"], scores["valid"], scores["valid_unique_novel"]
        (0.5, 0.5, 0.5, 0.25)
        >>> evaluate([path], None, [star], scores=["degree"])["samples"]["degree_wasserstein"]
        0.5
    """
    chosen, generated = checked_scores(scores), checked_hypergraphs(samples, "samples")
    training = [] if train is None else checked_hypergraphs(train, "train")
    reference = checked_hypergraphs(test, "test")
    novel = None
    if training and "novel" in chosen:
        novel = novelty(class_names(generated), set(class_names(training)))
    return compare(generated, novel, training, reference, family, chosen)


def compare(
    samples: Sequence[Hypergraph],
    novel: Sequence[bool | None] | None,
    train: Sequence[Hypergraph],
    test: Sequence[Hypergraph],
    family: FamilyName | None,
    chosen: Sequence[ScoreName],
) -> Scores:
    """`evaluate`, once it is known which samples are new."""
    if novel:
        _warn_of_unlike_labels(samples, train)
    sets = {"samples": samples, "training set": train, "reference": test}
    with_roles = {name: have_roles(hs) for name, hs in sets.items() if hs}
    _warn_of_unlike_roles(with_roles)
    if not any(with_roles.values()):
        chosen = [name for name in chosen if name not in ROLE_SCORES]
    shares, unjudged = _shares(samples, novel, family, chosen)
    floor_shares, floor_unjudged = _shares(train, None, family, chosen)
    scores = {"samples": shares, "floor": floor_shares}
    for name, hs in ("samples", samples), ("floor", train):
        known = have_known_patterns(hs, test) if "role_patterns" in chosen else []
        scores[name]["known_role_patterns"] = _share(known)
    profiles = {
        "samples": Profile(samples, chosen),
        "floor": Profile(train, chosen, MAX_COMPARED),
    }
    reference = Profile(test, chosen)
    group_size = min(MAX_GROUP_SIZE, *(len(hs) for hs in (samples, train, test) if hs))
    smaller_groups = _add_distances(scores, profiles, reference, group_size)
    too_large = {
        "samples": unjudged | profiles["samples"].too_large,
        "floor": floor_unjudged | profiles["floor"].too_large,
        "reference": reference.too_large,
    }
    pairs = "pairs_in_two_edges_distance"
    for name, profile in profiles.items():
        scores[name] |= {
            "pairs_in_two_edges": pooled_mean(profile.values[pairs]),
            "reference_pairs_in_two_edges": pooled_mean(reference.values[pairs]),
            "reference_count": len(test),
            "group_size": group_size,
            "too_large": _count_left_out(too_large[name]),
            "reference_too_large": _count_left_out(reference.too_large),
        }
    _warn_of_too_large(too_large, smaller_groups)
    return scores


def checked_scores(names: Iterable[ScoreName] | None) -> list[ScoreName]:
    if names is None:
        return list(SCORE_NAMES)
    listed = names if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    return [one_of("score", name, SCORE_NAMES) for name in listed]


def checked_hypergraphs(values: Iterable[HypergraphLike], name: str) -> list[Hypergraph]:
    hs = []
    for index, value in enumerate(values):
        try:
            hs.append(as_hypergraph(value))
        except InputError as error:
            raise type(error)(f"{name}[{index}]: {error}") from None
        if not hs[-1].num_nodes:
            raise InputError(f"{name}[{index}] has no nodes")
    if not hs:
        raise InputError(f"there are no hypergraphs in {name}")
    return hs


def _shares(
    hs: Sequence[Hypergraph],
    novel: Sequence[bool | None] | None,
    family: FamilyName | None,
    chosen: Sequence[ScoreName],
) -> tuple[dict[str, Any], TooLarge]:
    valid = [_verdict(h, family) for h in hs] if family else []
    classes = without_ambiguous(class_names(hs)) if "unique" in chosen else []
    good = None
    if valid and classes and novel:
        judged = [row for row in zip(classes, valid, novel, strict=True) if None not in row]
        good = _ratio(len({name for name, *tests in judged if all(tests)}), len(judged))
    shares = {
        "count": len(hs),
        "valid": _share(valid),
        "connected": _share(list(map(is_connected, hs))) if "connected" in chosen else None,
        "unique": _ratio(len(set(classes) - {None}), len(classes) - classes.count(None)),
        "novel": _share(novel or []),
        "valid_unique_novel": good,
    }
    answers: dict[str, Sequence[object]] = {"valid": valid, "unique": classes, "novel": novel or []}
    return shares, {
        name: {place for place, answer in enumerate(column) if answer is None}
        for name, column in answers.items()
        if None in column
    }


def _verdict(h: Hypergraph, family: FamilyName) -> bool | None:
    try:
        return is_valid(h, family)
    except LimitError:
        return None


def _share(flags: Sequence[bool | None]) -> float | None:
    return _ratio(flags.count(True), len(flags) - flags.count(None))


def _ratio(part: int, whole: int) -> float | None:
    return part / whole if whole else None


def _add_distances(
    scores: Scores, profiles: dict[str, Profile], reference: Profile, group_size: int
) -> dict[str, int]:
    """Returns the scores that have too few hypergraphs left for `group_size`, with their own."""
    smaller_groups: dict[str, int] = {}
    for score, measure in MEASURES.items():
        for key in measure.keys:
            sets = {name: own.values[key] for name, own in profiles.items() if own.values[key]}
            for column in scores.values():
                column[key] = None
            if not sets or not reference.values[key]:
                continue
            size = min(group_size, *map(len, sets.values()))
            if size < group_size:
                smaller_groups[score] = size
            distance = measure.distance(reference.values[key])
            for name, members in sets.items():
                scores[name][key] = mean_over_groups(distance, members, size)
    return smaller_groups


def _count_left_out(too_large: TooLarge) -> int:
    return len(set().union(*too_large.values()))


def _warn_of_too_large(too_large: dict[str, TooLarge], smaller_groups: dict[str, int]) -> None:
    parts = [
        f"of the {name}, from {describe_counts({score: len(own[score]) for score in own})}"
        for name, own in too_large.items()
        if own
    ]
    if smaller_groups:
        parts.append(f"so the groups are smaller for {describe_counts(smaller_groups)}")
    if parts:
        message = f"left out hypergraphs that are too large: {'; '.join(parts)}"
        warnings.warn(message, IsalHGWarning, stacklevel=4)


def _warn_of_unlike_roles(with_roles: dict[str, bool]) -> None:
    having, lacking = (
        " and the ".join(name for name, has in with_roles.items() if has == wanted)
        for wanted in (True, False)
    )
    if having and lacking:
        message = (
            f"there are roles in the {having}, but none in the {lacking}; roles tell edges and "
            "hypergraphs apart, so the scores do not compare like with like"
        )
        warnings.warn(message, IsalHGWarning, stacklevel=4)


def _warn_of_unlike_labels(samples: Sequence[Hypergraph], train: Sequence[Hypergraph]) -> None:
    for kind in "node", "edge":
        ours, theirs = (any(getattr(h, f"{kind}_labels") for h in hs) for hs in (samples, train))
        if ours != theirs:
            owner = "samples" if ours else "training hypergraphs"
            message = f"only the {owner} have {kind} labels, so a copy can count as novel"
            warnings.warn(message, IsalHGWarning, stacklevel=4)
