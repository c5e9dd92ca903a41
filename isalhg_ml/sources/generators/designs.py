"""Named designs: symmetric hypergraphs that are hard for isomorphism tests."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from isalhg_ml.errors import InputError
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.limits import MAX_ARITY
from isalhg_ml.sources.generators.spec import Family, Spec, checked_size
from isalhg_ml.sources.randomness import Stream

_Blocks = Iterable[Iterable[int]]


def design(spec: Spec) -> Family:
    if spec.name not in _DESIGNS:
        raise InputError(f"name a design first, as in design:fano; there are {', '.join(_DESIGNS)}")
    return _DESIGNS[spec.name](spec)


def _fixed(blocks: _Blocks) -> Family:
    h = Hypergraph([list(block) for block in blocks])
    return Family(lambda keys: [h] * len(keys), h.num_edges * h.max_arity)


def _seeded(n: int, search: Callable[[int, Stream], _Blocks]) -> Family:
    if n % 6 not in (1, 3):
        raise InputError(f"a Steiner triple system needs n = 1 or 3 (mod 6), not {n}")
    return Family(lambda keys: [Hypergraph(search(n, Stream(key))) for key in keys.tolist()], n * n)


def _orbit(base: Sequence[int], n: int, length: int | None = None) -> list[list[int]]:
    return [[(point + shift) % n for point in base] for shift in range(length or n)]


def _affine_plane_of_order_3() -> _Blocks:
    for triple in itertools.combinations(range(9), 3):
        if sum(triple) % 3 == sum(point // 3 for point in triple) % 3 == 0:
            yield triple


def _quadrangle() -> _Blocks:
    """GQ(2,2): the pairs of six things, and the ways to split the six into pairs."""
    pairs = list(itertools.combinations(range(6), 2))
    for triple in itertools.combinations(range(15), 3):
        if len({thing for point in triple for thing in pairs[point]}) == 6:
            yield triple


def _complete(spec: Spec) -> Family:
    n = spec.integer("n", None, 1, MAX_ARITY)
    arity = spec.integer("r", 3, 1, n)
    checked_size(math.comb(n, arity) * arity)
    return _fixed(list(itertools.combinations(range(n), arity)))


def _projective_plane(spec: Spec) -> Family:
    q = spec.integer("q", None, 2, 64)
    add, times = _field(q)
    vectors = np.array(
        [(1, a, b) for a in range(q) for b in range(q)]
        + [(0, 1, a) for a in range(q)]
        + [(0, 0, 1)]
    )
    products = (times[line, vectors].T for line in vectors)
    return _fixed([np.flatnonzero(add[add[x, y], z] == 0).tolist() for x, y, z in products])


def _field(q: int) -> tuple[np.ndarray, np.ndarray]:
    """The addition and multiplication tables of GF(q); base-p digits are coefficients."""
    p = next(factor for factor in range(2, q + 1) if q % factor == 0)
    degree = round(math.log(q, p))
    if p**degree != q:
        raise InputError(f"q must be a prime power, such as 2, 3, 4, 5, 7, 8 or 9, not {q}")
    weights = p ** np.arange(degree)
    digits = np.arange(q)[:, None] // weights % p

    def multiplication(remainder: np.ndarray) -> np.ndarray:
        """In the ring where x**degree equals `remainder`."""
        times_x = np.vstack([np.eye(degree, dtype=int)[1:], remainder])
        shifts = [digits @ np.linalg.matrix_power(times_x, i) for i in range(degree)]
        return np.asarray(np.einsum("ai,ibd->abd", digits, np.array(shifts)) % p @ weights)

    times = next(table for table in map(multiplication, digits) if table[1:, 1:].all())
    return (digits[:, None] + digits) % p @ weights, times


def _climbed_triples(n: int, stream: Stream) -> _Blocks:
    """Stinson's hill-climbing: add a triple on two free pairs, evicting the one on its third."""
    free = [[other for other in range(n) if other != point] for point in range(n)]
    third: dict[tuple[int, int], int] = {}
    live = list(range(n))
    while len(third) < n * (n - 1):
        x = stream.choice(live)
        if not free[x]:
            live.remove(x)
            continue
        y, z = itertools.islice(stream.shuffled(free[x]), 2)
        if (y, z) in third:
            if third[y, z] not in live:
                live.append(third[y, z])
            for a, b in itertools.permutations((y, z, third[y, z]), 2):
                del third[a, b]
                free[a].append(b)
        for a, b, c in itertools.permutations((x, y, z)):
            third[a, b] = c
            free[a].remove(b)
    return sorted((a, b, c) for (a, b), c in third.items() if a < b < c)


def _cyclic(spec: Spec) -> Family:
    n = spec.integer("n", None, 3, 255)
    if n == 9:
        raise InputError("no Steiner triple system on 9 points is cyclic; see design:sts9")
    return _seeded(n, _cyclic_triples)


def _cyclic_triples(n: int, stream: Stream) -> _Blocks:
    """The orbits of base triples that have each difference modulo `n` once."""
    differences = [d for d in range(1, n // 2 + 1) if 3 * d != n]
    while (bases := _climb_differences(n, differences, stream)) is None:
        pass
    blocks = [block for base in bases for block in _orbit(base, n)]
    return blocks + (_orbit((0, n // 3, 2 * n // 3), n, n // 3) if n % 3 == 0 else [])


def _climb_differences(
    n: int, differences: list[int], stream: Stream
) -> list[tuple[int, int, int]] | None:
    """Hill-climbing again. None when it has run for so long that a fresh start is better."""
    free = list(differences)
    owner: dict[int, tuple[int, int, int]] = {}
    for _ in range(20 * n * n):
        if not free:
            return sorted(set(owner.values()))
        base = (0, stream.choice(free), stream.below(n))
        used = set(_differences(base, n))
        evicted = {owner[d] for d in used if d in owner}
        if len(used) < 3 or len(evicted) > 1 or any(3 * d % n == 0 for d in used):
            continue
        for old in evicted:
            for d in _differences(old, n):
                del owner[d]
                free.append(d)
        owner.update(dict.fromkeys(used, base))
        free = [d for d in free if d not in used]
    return None


def _differences(base: Sequence[int], n: int) -> Iterator[int]:
    return (min((a - b) % n, (b - a) % n) for a, b in itertools.combinations(base, 2))


_DESIGNS: dict[str, Callable[[Spec], Family]] = {
    "fano": lambda _: _fixed(_orbit((0, 1, 3), 7)),
    "sts9": lambda _: _fixed(_affine_plane_of_order_3()),
    "c13-014": lambda _: _fixed(_orbit((0, 1, 4), 13)),
    "c13-016": lambda _: _fixed(_orbit((0, 1, 6), 13)),
    "gq22": lambda _: _fixed(_quadrangle()),
    "plane": _projective_plane,
    "sts": lambda spec: _seeded(spec.integer("n", None, 3, 255), _climbed_triples),
    "cyclic-sts": _cyclic,
    "complete": _complete,
}
