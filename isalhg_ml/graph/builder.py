"""A hypergraph as files and other libraries give it: any ids, attributes, and parts to ignore."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

from isalhg_ml.errors import InputError, LimitError, short_repr
from isalhg_ml.graph.exports import LABEL_ATTRIBUTE, METADATA_KEY, count_roles
from isalhg_ml.graph.hypergraph import Hypergraph, derive
from isalhg_ml.graph.labels import Label, as_label
from isalhg_ml.graph.limits import MAX_ARITY
from isalhg_ml.graph.roles import HEAD, TAIL

Attributes = Mapping[str, Any]
AttributeNames = Callable[[], tuple[Collection[Any], Collection[Any]]]
"""Lists what could label the nodes, and the edges. Only `inspect` calls it."""


class Parsed(NamedTuple):
    hypergraph: Hypergraph
    ignored: Mapping[str, int]
    """Counts of what was left out, by plural noun."""
    cautions: Sequence[str] = ()
    """Warnings about what was kept, and may not be what the user meant."""
    attributes: AttributeNames = lambda: ((), ())


@dataclass
class HypergraphBuilder:
    """What a reader fills with the parts that it finds; `build` then makes the `Hypergraph`.

    `nodes` need hold only those that are isolated or have attributes.
    """

    edges: Mapping[Any, Collection[Hashable]]
    nodes: Mapping[Any, Attributes] = field(default_factory=dict)
    edge_attributes: Mapping[Any, Attributes] = field(default_factory=dict)
    metadata: Attributes = field(default_factory=dict)
    target: Any = None
    ignored: Counter[str] = field(default_factory=Counter)
    span: range | None = None
    """All the node ids, where a count declares them. A large count then costs no memory."""
    roles: Mapping[Any, Sequence[Label]] | None = None
    """By edge, a role or None for each entry of `edges`. A member with several is listed again."""
    cautions: list[str] = field(default_factory=list)
    offered: AttributeNames | None = None
    """For a reader that loads only the attributes that are asked for."""

    def set_sides(self, sides: Mapping[Any, tuple[Collection[Any], Collection[Any]]]) -> None:
        """Make these the edges, each given as its tail and its head."""
        self.edges = {name: [*tail, *head] for name, (tail, head) in sides.items()}
        self.roles = {
            name: [TAIL] * len(tail) + [HEAD] * len(head) for name, (tail, head) in sides.items()
        }

    def set_arcs(
        self, arcs: Sequence[tuple[Any, Any]], labels: Sequence[Hashable] | None, undirected: bool
    ) -> None:
        """Make a graph's arcs the edges, each named by its place.

        If each arc has a reverse with the same label, the graph is undirected, and one of the two
        stands for both. With `undirected`, an arc without a reverse is an edge too.
        """
        keyed = list(zip(arcs, labels or [None] * len(arcs), strict=True))
        present = set(keyed)
        has_reverse = [((v, u), label) in present for (u, v), label in keyed]
        if not (undirected or all(has_reverse)):
            self.set_sides({place: ([u], [v]) for place, (u, v) in enumerate(arcs)})
            return
        self.edges = {i: {u, v} for i, (u, v) in enumerate(arcs) if u <= v or not has_reverse[i]}
        self.ignored["directions"] += has_reverse.count(False)

    def set_members(self, members: Mapping[Any, Iterable[tuple[Hashable, object]]]) -> None:
        """Make these the edges, each given as its nodes with a role, a list of roles, or None."""
        edges: dict[Any, list[Hashable]] = {name: [] for name in members}
        roles: dict[Any, list[Label]] = {name: [] for name in members}
        for name, pairs in members.items():
            for node, given in pairs:
                several = given if isinstance(given, list | tuple | set | frozenset) else [given]
                try:
                    labels = list(map(as_label, several)) or [None]
                except InputError as error:
                    where = f"edge {short_repr(name)}, role of node {short_repr(node)}"
                    raise unreadable_roles(f"{where}: {error}") from None
                edges[name] += [node] * len(labels)
                roles[name] += labels
        self.edges, self.roles = edges, roles

    def set_places_as_roles(self) -> None:
        """Make each edge a tuple of its members, in the order that they are listed."""
        self.roles = {name: list(range(len(members))) for name, members in self.edges.items()}

    def build(self, node_label: str | None, edge_label: str | None) -> Parsed:
        """Number the nodes, take the named attributes as labels, and count what is left out."""
        ours = our_note(self.metadata)
        node_label = node_label or (LABEL_ATTRIBUTE if ours.get("node-labels") else None)
        edge_label = edge_label or (LABEL_ATTRIBUTE if ours.get("edge-labels") else None)

        edges = {name: members for name, members in self.edges.items() if len(members)}
        # A member is listed once for each of its roles.
        entries_or_members = edges.values() if self.roles is None else map(set, edges.values())
        if max(map(len, entries_or_members), default=0) > MAX_ARITY:
            raise LimitError(f"an edge is past the limit of {MAX_ARITY:,} members")
        ids, rows = self._numbered(list(edges.values()))
        roles = None if self.roles is None else [self.roles[name] for name in edges]
        numbered = Hypergraph(
            rows,
            num_nodes=len(ids),
            node_labels=_labels("node", node_label, ids, self.nodes),
            edge_labels=_labels("edge", edge_label, edges, self.edge_attributes),
            roles=roles,
        )

        ignored = self.ignored.copy()
        ignored["empty edges"] += len(self.edges) - len(edges)
        entries: Iterable[Iterable[object]] = rows if roles is None else map(zip, rows, roles)
        ignored["repeated members"] += sum(map(len, rows)) - sum(map(len, map(set, entries)))
        for label, table in ((node_label, self.nodes), (edge_label, self.edge_attributes)):
            if label != "weight":
                ignored["weights"] += sum("weight" in attributes for attributes in table.values())
        target = ours.get("target") if self.target is None else self.target
        h = derive(numbered, node_ids=ids, target=target)
        return Parsed(h, +ignored, self.cautions, self.offered or self._attribute_names)

    def _attribute_names(self) -> tuple[set[str], set[str]]:
        return set().union(*self.nodes.values()), set().union(*self.edge_attributes.values())

    def _numbered(self, edges: list[Collection[Any]]) -> tuple[Sequence[Any], list[list[int]]]:
        if self.span is not None:
            start = self.span.start
            return self.span, [[node - start for node in members] for members in edges]
        ids = list(dict.fromkeys(chain(self.nodes, chain.from_iterable(edges))))
        ids = [node.item() if getattr(node, "ndim", None) == 0 else node for node in ids]
        if all(isinstance(node, int) for node in ids):
            ids.sort()
        index = {node: place for place, node in enumerate(ids)}
        rows = [list(map(index.__getitem__, members)) for members in edges]
        return range(len(ids)) if ids == list(range(len(ids))) else tuple(ids), rows


def our_note(metadata: Attributes) -> Attributes:
    """What `exports.metadata` wrote; empty for a stranger's hypergraph."""
    note = metadata.get(METADATA_KEY)
    return note if isinstance(note, Mapping) else {}


def with_own_labels(h: Hypergraph, node_label: str | None, edge_label: str | None) -> Parsed:
    """For an input whose only attribute is its own labels, such as a string or a `Hypergraph`.

    A request for any other attribute is counted as ignored.
    """
    ignored = {}
    for kind, name in ("node", node_label), ("edge", edge_label):
        if name is not None and (name != LABEL_ATTRIBUTE or not getattr(h, f"{kind}_labels")):
            ignored[describe_label_request(kind, name)] = 1
    return Parsed(h, ignored)


def without_roles(parsed: Parsed) -> Parsed:
    """What `ignore_direction` makes of an input. Edges that become equal all stay."""
    h = parsed.hypergraph
    if h.roles is None:
        return parsed
    plain = Hypergraph(
        h.edges, num_nodes=h.num_nodes, node_labels=h.node_labels, edge_labels=h.edge_labels
    )
    ignored = Counter(parsed.ignored) + Counter(roles=count_roles(h))
    plain = derive(plain, node_ids=h.node_ids, target=h.target)
    return parsed._replace(hypergraph=plain, ignored=ignored)


def with_target(parsed: Parsed, target: object) -> Parsed:
    return parsed._replace(hypergraph=derive(parsed.hypergraph, target=target))


def describe_label_request(kind: str, name: str | None) -> str:
    """The noun that `with_own_labels` counts under."""
    return f"{kind}_label={short_repr(name)} (--{kind}-label) for inputs without that attribute"


def unreadable_roles(cause: str) -> InputError:
    return InputError(
        f"{cause}; to read it without roles, pass --ignore-direction (ignore_direction=True)"
    )


def missing_attribute(kind: str, name: str, present: Iterable[object]) -> InputError:
    names = sorted(set(map(short_repr, present)))[:20]
    choice = f"choose from {', '.join(names)}" if names else f"the {kind}s here have no attributes"
    return InputError(f"no {kind} has the attribute {name!r} (--{kind}-label); {choice}")


def _labels(
    kind: str, name: str | None, ids: Collection[Any], table: Mapping[Any, Attributes]
) -> list[Label] | None:
    if name is None or not ids:
        return None
    if not any(name in attributes for attributes in table.values()):
        raise missing_attribute(kind, name, chain.from_iterable(table.values()))
    labels = []
    for item in ids:
        try:
            labels.append(as_label(table.get(item, {}).get(name)))
        except InputError as error:
            raise InputError(f"{kind} {short_repr(item)}, attribute {name!r}: {error}") from None
    return labels
