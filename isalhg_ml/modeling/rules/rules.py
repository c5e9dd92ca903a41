"""The rules that samples keep: their fields, their description and their file."""

from __future__ import annotations

import json
import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.graph.labels import Label, as_label
from isalhg_ml.graph.limits import MAX_ARITY, MAX_NODES
from isalhg_ml.graph.roles import RolesLike
from isalhg_ml.interop.conversion import HypergraphLike, as_hypergraph
from isalhg_ml.modeling.constraints import node_range
from isalhg_ml.modeling.rules.learning import common_rules, is_weight
from isalhg_ml.modeling.rules.patterns import Pattern, checked_patterns, describe
from isalhg_ml.versions import FIRST_FORMAT, SECOND_FORMAT, is_known_format

RULES_FILE = "rules.json"
_MOST_LISTED = 20
_MOST_PATTERNS_LISTED = 5


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What every sample must be. The defaults allow everything; `str` describes the rules.

    Args:
        arities: The sizes that edges may have.
        num_nodes: A node count, or a pair of the least and the most, where None is no bound.
        connected: One component only.
        node_labels: The labels that nodes may have. Unless None is among them, each node has one.
        edge_labels: The same for edges.
        max_degree: The greatest degree for each node label, where None stands for unlabelled
            nodes. A label that is not listed has no limit.
        weighted: A degree is the sum of the edges' labels, as a valence is. It needs `edge_labels`
            that are all positive integers.
        max_edges_per_pair: The most edges that may hold the same two nodes.
        acyclic: The incidence graph is a forest.
        planar: The incidence graph is planar.
        role_patterns: The roles that an edge may have. A pattern lists a role for each member, in
            any order, as `["tail", "tail", "head"]`. A tuple stands for a member with several
            roles, and None for one without.

    Raises:
        InputError: A field is not valid.

    Example:
        >>> print(Rules(arities=[2], num_nodes=(5, 9), max_degree={None: 3}, planar=True))
        edge sizes: 2
        nodes: 5-9
        greatest degree: 3
        planar
    """

    arities: Collection[int] | None = None
    num_nodes: int | tuple[int | None, int | None] | None = None
    connected: bool = False
    node_labels: Collection[Label] | None = None
    edge_labels: Collection[Label] | None = None
    max_degree: Mapping[Label, int] = field(default_factory=dict, hash=False)
    weighted: bool = False
    max_edges_per_pair: int | None = None
    acyclic: bool = False
    planar: bool = False
    role_patterns: Collection[Collection[RolesLike]] | None = None

    def __post_init__(self) -> None:
        for name, check in _CHECKS.items():
            object.__setattr__(self, name, check(name, getattr(self, name)))
        if self.weighted and not all(map(is_weight, self.edge_labels or [None])):
            raise InputError("weighted degrees need edge_labels that are all positive integers")

    @classmethod
    def learn(cls, hypergraphs: Iterable[HypergraphLike]) -> Rules:
        """Find the strictest rules that all the hypergraphs keep, in one pass.

        Args:
            hypergraphs: One or more. Duplicate edges count once, as in their strings.

        Returns:
            The rules. Degrees are weighted if all edge labels are positive integers.
            `role_patterns` is None if no member has a role.

        Raises:
            InputError: There is no hypergraph, or one is not valid.

        Example:
            >>> rules = Rules.learn([[[0, 1], [1, 2]], [[0, 1, 2], [2, 3]]])
            >>> rules.arities, rules.num_nodes, rules.max_degree, rules.acyclic
            ((2, 3), (3, 4), {None: 2}, True)
        """
        if isinstance(hypergraphs, str) or not isinstance(hypergraphs, Iterable):
            raise InputError(f"expected several hypergraphs, not {short_repr(hypergraphs)}")
        return cls(**common_rules(map(as_hypergraph, hypergraphs)))

    @classmethod
    def load(cls, folder: str | os.PathLike[str]) -> Rules:
        """Read the rules that `train` stored with a model.

        Args:
            folder: The model's.

        Returns:
            The rules in its `rules.json`.

        Raises:
            InputError: The file is missing, damaged or of a newer format.

        Example:
            >>> Rules(planar=True).save(".")
            >>> Rules.load(".").planar
            True
        """
        path = Path(folder, RULES_FILE)
        if not path.parent.is_dir():
            raise InputError(f"{folder} is no folder; give one that `isalhg-ml train` wrote")
        if not path.is_file():
            raise InputError(
                f"{folder} has no {RULES_FILE}; "
                "`isalhg-ml train --resume` writes it into the folder of an older model"
            )
        try:
            stored = json.loads(path.read_bytes())
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path} is not valid JSON: {error}") from None
        version = stored.pop("format_version", None) if isinstance(stored, dict) else None
        if not is_known_format(version, path, "rules"):
            raise InputError(f"{path} is damaged: it has no format version")
        try:
            if odd := sorted(stored.keys() ^ _fields_of(version)):
                fault = "an unknown" if odd[0] in stored else "no"
                raise InputError(f"it has {fault} field {short_repr(odd[0])}")
            return cls(**stored | {"max_degree": _from_pairs(stored["max_degree"])})
        except InputError as error:
            raise InputError(f"{path} is damaged: {error}") from None

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write `rules.json`, where `sample(like_training=True)` finds it.

        Args:
            folder: A model's. It must exist.

        Raises:
            OSError: The file cannot be written.

        Example:
            >>> Rules(connected=True).save(".")
        """
        version = FIRST_FORMAT if self.role_patterns is None else SECOND_FORMAT
        stored = {"format_version": version}
        stored |= {name: getattr(self, name) for name in _fields_of(version)}
        # As keys of an object, the labels 2 and "2" would be one.
        pairs = {"max_degree": list(self.max_degree.items())}
        lines = [f' "{name}": {json.dumps(value)}' for name, value in (stored | pairs).items()]
        Path(folder, RULES_FILE).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="ascii")

    def __str__(self) -> str:
        lines = []
        if self.arities is not None:
            lines.append(f"edge sizes: {_listing(_runs(self.arities)) or 'no edges'}")
        least, most = node_range(self.num_nodes)
        if (least, most) != (1, MAX_NODES):
            lines.append(
                f"nodes: {f'{least} or more' if most == MAX_NODES else _span(least, most)}"
            )
        lines += ["connected"] * self.connected
        for kind, labels in ("node", self.node_labels), ("edge", self.edge_labels):
            if labels == (None,):
                lines.append(f"no {kind} labels")
            elif labels is not None:
                heading = f"{kind} labels" if None in labels else f"every {kind} labelled"
                lines.append(f"{heading}: {_listing([_name(label) for label in labels])}")
        if self.max_degree:
            limits = [f"{most} for {_name(label)}" for label, most in self.max_degree.items()]
            if list(self.max_degree) == [None] and self.node_labels in (None, (None,)):
                limits = [str(self.max_degree[None])]
            kind = "sum of edge labels at a node" if self.weighted else "degree"
            lines.append(f"greatest {kind}: {_listing(limits)}")
        if self.max_edges_per_pair is not None:
            lines.append(f"most edges on one pair of nodes: {self.max_edges_per_pair}")
        lines += ["acyclic"] * self.acyclic + ["planar"] * self.planar
        if patterns := patterns_of(self):
            shown = [describe(pattern) for pattern in patterns[:_MOST_PATTERNS_LISTED]]
            lines.append(f"roles in an edge: {_and_more(shown, len(patterns))}")
        return "\n".join(lines) or "no rules"


def patterns_of(rules: Rules) -> tuple[Pattern, ...] | None:
    """`role_patterns`, with the type that it has once it is checked."""
    return cast("tuple[Pattern, ...] | None", rules.role_patterns)


def _fields_of(version: object) -> list[str]:
    return [name for name in _CHECKS if name != "role_patterns" or version != FIRST_FORMAT]


def _name(label: Label) -> str:
    return "unlabelled" if label is None else short_repr(label)


def _listing(items: list[str]) -> str:
    return _and_more(items[:_MOST_LISTED], len(items))


def _and_more(shown: list[str], total: int) -> str:
    return ", ".join(shown) + f" and {total - len(shown):,} more" * (total > len(shown))


def _span(low: int, high: int) -> str:
    return str(low) if low == high else f"{low}-{high}"


def _runs(numbers: Collection[int]) -> list[str]:
    present = set(numbers)
    lows = [number for number in numbers if number - 1 not in present]
    highs = [number for number in numbers if number + 1 not in present]
    return list(map(_span, lows, highs))


def _from_pairs(pairs: Any) -> dict[Label, Any]:
    if not isinstance(pairs, list) or not all(type(p) is list and len(p) == 2 for p in pairs):
        raise InputError("max_degree must list pairs of a label and a degree")
    return {as_label(label): most for label, most in pairs}


def _label_order(label: Label) -> tuple[bool, bool, Label]:
    return label is not None, isinstance(label, str), label


def _items(name: str, values: Any) -> Iterable[Any]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list or None, not {short_repr(values)}")
    return values


def _arities(name: str, values: Any) -> tuple[int, ...] | None:
    if values is None:
        return None
    sizes = (
        whole_number("an arity", k, 1, MAX_ARITY, allow_boolean=False) for k in _items(name, values)
    )
    return tuple(sorted(set(sizes)))


def _node_counts(name: str, value: Any) -> tuple[int, int | None]:
    least, most = node_range(value)
    return least, None if most == MAX_NODES else most


def _switch(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be True or False, not {short_repr(value)}")
    return value


def _labels(name: str, values: Any) -> tuple[Label, ...] | None:
    if values is None:
        return None
    labels = set(map(as_label, _items(name, values)))
    if not labels:
        raise InputError(f"{name} is empty; [None] allows no label, and None allows any")
    return tuple(sorted(labels, key=_label_order))


def _degree_limits(name: str, value: Any) -> dict[Label, int]:
    if not isinstance(value, Mapping):
        raise InputError(
            f"{name} must map node labels to degrees, as {{'C': 4}}, or {{None: 4}} for "
            f"unlabelled nodes, not {short_repr(value)}"
        )
    limits = {
        as_label(label): whole_number("a greatest degree", most, 0, None, allow_boolean=False)
        for label, most in value.items()
    }
    return {label: limits[label] for label in sorted(limits, key=_label_order)}


def _pair_limit(name: str, value: Any) -> int | None:
    return None if value is None else whole_number(name, value, 1, allow_boolean=False)


def _patterns(name: str, values: Any) -> tuple[Pattern, ...] | None:
    if values is None:
        return None
    if not (patterns := checked_patterns(_items(name, values))):
        raise InputError(f"{name} is empty; None allows any roles")
    return patterns


_CHECKS = {
    "arities": _arities,
    "num_nodes": _node_counts,
    "connected": _switch,
    "node_labels": _labels,
    "edge_labels": _labels,
    "max_degree": _degree_limits,
    "weighted": _switch,
    "max_edges_per_pair": _pair_limit,
    "acyclic": _switch,
    "planar": _switch,
    "role_patterns": _patterns,
}
