"""The paper's machine and rules C1-C5, written for clarity and sharing no code with the core."""

from itertools import permutations
from typing import NamedTuple

KIND_ORDER = "WNPVC"


class Machine:
    def __init__(self):
        self.num_nodes, self.edges = 0, []
        self.run(".")

    def under(self, pointer):
        return self.pointers.get(pointer, self.start)

    def run(self, word):
        if word == ".":
            self.start, self.ring, self.pointers = self.num_nodes, [self.num_nodes], {}
            self.num_nodes += 1
        elif word[0] in "NP":
            at = self.ring.index(self.under(int(word[1:]))) + (1 if word[0] == "P" else -1)
            self.pointers[int(word[1:])] = self.ring[at % len(self.ring)]
        elif word != "W":
            i, j = map(int, f"{word[1:]},0".split(",")[:2])
            new = list(range(self.num_nodes, self.num_nodes + j))
            self.num_nodes += j
            at = self.ring.index(self.under(1)) + 1
            self.ring[at:at] = new
            edge = tuple(sorted({self.under(p) for p in range(1, i + 1)} | set(new)))
            if edge not in self.edges:
                self.edges.append(edge)


def xi(edges, node):
    seen, counts = {node}, []
    for _ in range(3):
        reached = {v for edge in edges if seen.intersection(edge) for v in edge} - seen
        counts.append(len(reached))
        seen |= reached
    return tuple(counts)


def etas(edges):
    of_node = {v: xi(edges, v) for v in set().union(*edges)}
    return [tuple(map(sum, zip(*(of_node[v] for v in edge), strict=True))) for edge in edges]


def park(ring, pointers, targets, first=1):
    """The cheapest, then smallest, movement tokens, by trying every assignment."""
    options = []
    for order in permutations(targets):
        tokens = []
        for pointer, target in enumerate(order, first):
            ahead = (ring.index(target) - ring.index(pointers[pointer - 1])) % len(ring)
            behind = len(ring) - ahead
            tokens += [(2, pointer)] * ahead if ahead < behind else [(1, pointer)] * behind
        options.append((len(tokens), sorted(tokens)))
    return min(options)[1]


class State(NamedTuple):
    """An encoder's state, in the input's own node numbers."""

    ring: tuple
    pointers: tuple
    waiting: frozenset

    @classmethod
    def start(cls, edges, node):
        return cls((node,), (node,) * max(map(len, edges), default=1), frozenset(range(len(edges))))

    def choices(self, edges, eta=None):
        """The block that C1-C4 pick and the edges that tie for it. Without `eta`, a sweep's."""
        ranked = {}
        for e in self.waiting:
            placed = [v for v in edges[e] if v in self.ring]
            if not placed or (eta is None and self.pointers[0] not in placed):
                continue
            if eta is None:
                others = [v for v in placed if v != self.pointers[0]]
                moves = park(self.ring, self.pointers, others, first=2)
            else:
                moves = park(self.ring, self.pointers, placed)
            new = len(edges[e]) - len(placed)
            token = (3, len(placed), new) if new else (4, len(placed))
            ranked.setdefault((len(moves), (*moves, token), eta and eta[e]), []).append(e)
        best = min(ranked)
        return best[1], ranked[best]

    def after(self, moves, edge=None, new_nodes=()):
        pointers = list(self.pointers)
        for kind, pointer in moves:
            at = self.ring.index(pointers[pointer - 1]) + (1 if kind == 2 else -1)
            pointers[pointer - 1] = self.ring[at % len(self.ring)]
        at = self.ring.index(pointers[0]) + 1
        ring = (*self.ring[:at], *new_nodes, *self.ring[at:])
        return State(ring, tuple(pointers), self.waiting - {edge})


def spell(tokens):
    return [
        token[1] if token[0] == 5 else KIND_ORDER[token[0]] + ",".join(map(str, token[1:]))
        for token in tokens
    ]


def label_tokens(kind, names, items):
    return tuple((5, f"{kind}={names[item]}") for item in items) if names else ()


def runs(h, start):
    """The tokens of every C5 branch of a connected hypergraph with one-letter labels or none."""
    edges, eta = h.edges, etas(h.edges)

    def completions(state, written):
        if not state.waiting:
            yield written
            return
        block, tied = state.choices(edges, eta)
        for e in tied:
            for new in permutations(v for v in edges[e] if v not in state.ring):
                labels = label_tokens("e", h.edge_labels, [e])
                labels += label_tokens("n", h.node_labels, new)
                yield from completions(state.after(block[:-1], e, new), written + block + labels)

    return completions(State.start(edges, start), label_tokens("n", h.node_labels, [start]))


def lexmin(h):
    keys = [(xi(h.edges, v), label_tokens("n", h.node_labels, [v])) for v in range(h.num_nodes)]
    starts = [v for v, key in enumerate(keys) if key == max(keys)]
    return " ".join(spell(min(run for v in starts for run in runs(h, v))))
