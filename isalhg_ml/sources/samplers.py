"""Cut one large network into many small connected samples."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from isalhg_ml.checks import checked_seed, one_of
from isalhg_ml.errors import InputError
from isalhg_ml.graph.components import first_of_each_edge
from isalhg_ml.graph.hypergraph import Hypergraph, derive
from isalhg_ml.interop.conversion import HypergraphLike, as_hypergraph
from isalhg_ml.sources.chunk_sizes import spans
from isalhg_ml.sources.options import (
    DEFAULT_SAMPLE_EDGES,
    DEFAULT_SAMPLE_NODES,
    DEFAULT_SAMPLES,
    SAMPLERS,
    Sampler,
    SourceOptions,
)
from isalhg_ml.sources.randomness import Stream, sample_keys

# A sample is finished after this many edges in a row that it has already or that do not fit.
_PATIENCE = 100
# How many edges each node brings to a snowball in its turn.
_SNOWBALL_WIDTH = 3
# How many start nodes a sample may try before min_nodes is declared out of reach.
_STARTS = 1000


def sample_network(
    h: HypergraphLike,
    sampler: Sampler = "walk",
    *,
    samples: int = DEFAULT_SAMPLES,
    min_nodes: int | None = None,
    max_nodes: int = DEFAULT_SAMPLE_NODES,
    max_edges: int = DEFAULT_SAMPLE_EDGES,
    max_arity: int | None = None,
    induced: bool = False,
    seed: int = 0,
) -> Iterator[Hypergraph]:
    """Cut a large hypergraph into small connected samples, each made of whole edges.

    A sample starts at a random node, and depends only on the seed and its index.

    Args:
        h: The network, in any form that `encode` takes.
        sampler: "ego" takes the start node's edges, "walk" those of a random walk, and "snowball"
            spreads breadth first.
        samples: How many to draw.
        min_nodes: A smaller sample is drawn again.
        max_nodes: A sample ends at this many nodes. An edge that would pass it is passed over.
        max_edges: A sample ends at this many edges.
        max_arity: Larger edges are never used.
        induced: At the end, add the other edges among the sample's nodes, up to `max_edges`.
        seed: From 0 to 2**64 - 1.

    Returns:
        The samples, drawn as you iterate. They keep the network's node ids, labels, roles and
        target.

    Raises:
        InputError: An option is not valid, no edge fits, or `min_nodes` is out of reach.

    Example:
        >>> path = [[i, i + 1] for i in range(100)]
        >>> [part.num_nodes for part in sample_network(path, "snowball", samples=3, max_nodes=5)]
        [5, 5, 5]
    """
    options = SourceOptions(
        sampler=one_of("sampler", sampler, SAMPLERS),
        samples=samples,
        induced=induced,
        min_nodes=min_nodes,
        max_nodes=max_nodes,
        max_edges=max_edges,
        max_arity=max_arity,
    )
    network, seed = Network(as_hypergraph(h), options), checked_seed(seed)
    return (sample for span in network.spans() for sample in network.draw(seed, *span))


class Network:
    """A hypergraph, indexed for sampling. `number` gives each network of a build its own luck."""

    def __init__(self, h: Hypergraph, options: SourceOptions, number: int = 0) -> None:
        self._h, self._options, self._number = h, options, number
        self.members = h.edges
        self.max_nodes = options.max_nodes or DEFAULT_SAMPLE_NODES
        self.max_edges = options.max_edges or DEFAULT_SAMPLE_EDGES
        widest = min(self.max_nodes, options.max_arity or self.max_nodes)
        self._usable = [edge for edge in first_of_each_edge(h) if len(h.edges[edge]) <= widest]
        if not self._usable:
            raise InputError(f"there is no edge of at most {widest} nodes to sample")
        too_wide = sum(len(members) > widest for members in h.edges)
        self.ignored = {
            "edges too large for a sample": too_wide,
            "repeated edges of a sampled network": h.num_edges - too_wide - len(self._usable),
        }
        self.edges_of: dict[int, list[int]] = {}
        for edge in self._usable:
            for node in self.members[edge]:
                self.edges_of.setdefault(node, []).append(edge)
        self._starts = sorted(self.edges_of)

    def __reduce__(self) -> tuple[Any, ...]:
        # The index is several times the size of the hypergraph, and quick to make again.
        return Network, (self._h, self._options, self._number)

    def spans(self) -> Iterator[tuple[int, int]]:
        return spans(self._options.samples or DEFAULT_SAMPLES, self.max_nodes + 3 * self.max_edges)

    def draw(self, seed: int, start: int, stop: int) -> list[Hypergraph]:
        keys = sample_keys(f"{self._options.sampler} {self._number}", seed, start, stop)
        return [self._draw_one(Stream(key)) for key in keys.tolist()]

    def _draw_one(self, stream: Stream) -> Hypergraph:
        grow, fewest = _GROW[str(self._options.sampler)], self._options.min_nodes or 1
        for _ in range(_STARTS):
            sample = _Sample(self, stream.choice(self._starts))
            grow(sample, stream)
            if len(sample.nodes) >= fewest:
                if self._options.induced:
                    self._induce(sample, stream)
                return derive(self._h, nodes=sorted(sample.nodes), edges=sorted(sample.edges))
        raise InputError(f"no sample from {_STARTS:,} starts had {fewest} nodes; lower min_nodes")

    def _induce(self, sample: _Sample, stream: Stream) -> None:
        candidates: list[int] = []
        for node in sample.nodes:
            by_second = self._edges_by_rarest_pair.get(node, {})
            for second in sorted(by_second.keys() & sample.node_set):
                candidates += by_second[second]
        inside = (
            edge
            for edge in stream.shuffled(candidates)
            if edge not in sample.edges and sample.node_set.issuperset(self.members[edge])
        )
        sample.edges.update(list(itertools.islice(inside, self.max_edges - len(sample.edges))))

    @cached_property
    def _edges_by_rarest_pair(self) -> dict[int, dict[int, list[int]]]:
        """Each edge once, under its two members of lowest degree.

        Hubs are in most samples, and going through all their edges would take most of the time.
        """
        degree = {node: len(edges) for node, edges in self.edges_of.items()}
        index: dict[int, dict[int, list[int]]] = {}
        for edge in self._usable:
            rarest = sorted(self.members[edge], key=degree.__getitem__)[:2]
            index.setdefault(rarest[0], {}).setdefault(rarest[-1], []).append(edge)
        return index


class _Sample:
    def __init__(self, network: Network, start: int) -> None:
        self.network = network
        self.nodes = [start]
        self.node_set = {start}
        self.edges: set[int] = set()
        self.finished = False
        self._misses = 0

    def offer(self, edge: int) -> None:
        """Add `edge`, which touches the sample, if it is new and fits."""
        new = [node for node in self.network.members[edge] if node not in self.node_set]
        if edge in self.edges or len(self.nodes) + len(new) > self.network.max_nodes:
            self._misses += 1
            self.finished = self._misses >= _PATIENCE
            return
        self._misses = 0
        self.edges.add(edge)
        self.nodes += new
        self.node_set.update(new)
        self.finished = (
            len(self.nodes) == self.network.max_nodes or len(self.edges) == self.network.max_edges
        )


def _ego(sample: _Sample, stream: Stream) -> None:
    for edge in stream.shuffled(sample.network.edges_of[sample.nodes[0]]):
        sample.offer(edge)
        if sample.finished:
            return


def _walk(sample: _Sample, stream: Stream) -> None:
    network, node = sample.network, sample.nodes[0]
    while not sample.finished:
        edge = stream.choice(network.edges_of[node])
        sample.offer(edge)
        node = stream.choice(network.members[edge] if edge in sample.edges else sample.nodes)


def _snowball(sample: _Sample, stream: Stream) -> None:
    # A node that has edges left after its turn goes to the back of the queue.
    queue = deque([stream.shuffled(sample.network.edges_of[sample.nodes[0]])])
    while queue:
        waiting, known = queue.popleft(), len(sample.nodes)
        fresh = (edge for edge in waiting if edge not in sample.edges)
        turn = list(itertools.islice(fresh, _SNOWBALL_WIDTH))
        for edge in turn:
            sample.offer(edge)
            if sample.finished:
                return
        queue.extend(stream.shuffled(sample.network.edges_of[v]) for v in sample.nodes[known:])
        if len(turn) == _SNOWBALL_WIDTH:
            queue.append(waiting)


_GROW: dict[str, Callable[[_Sample, Stream], None]] = {
    "ego": _ego,
    "walk": _walk,
    "snowball": _snowball,
}
