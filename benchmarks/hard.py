"""Canonical strings of hard and large inputs: against nauty and bliss, and as the size grows."""

import random
import statistics
from collections.abc import Callable, Iterator
from functools import partial

import baselines
import families
from families import Edges
from measure import added_memory, data_folder, in_child, median_seconds, print_table, relabelled

import isalhg_ml as ih

SCHEMES = ("greedy", "sweep")
RELABELLINGS = 3
BASELINE_TIMEOUT = 3.0


def generated(spec: str) -> Edges:
    return list(map(list, next(ih.generate(spec)).edges))


def hard_inputs() -> Iterator[tuple[str, Edges]]:
    for q in 2, 3, 4, 5, 7, 8, 9:
        yield f"projective plane of order {q}", generated(f"design:plane,q={q}")
    yield "Hall plane of order 9", families.hall_plane()
    for n in 7, 13, 15, 19, 21, 25, 27, 31:
        yield f"cyclic STS({n})", generated(f"design:cyclic-sts,n={n}")
        yield f"hill-climbed STS({n})", generated(f"design:sts,n={n}")
    yield "complete 3-uniform, 15 nodes", generated("design:complete,n=15,r=3")
    for n in 10, 40, 100:
        pair = [families.cfi(families.regular_graph(3, n, 1), twisted) for twisted in (False, True)]
        for scheme in SCHEMES:
            if len(set(ih.encode_batch(pair, scheme=scheme))) != 2:
                raise SystemExit(f"{scheme} confuses a CFI pair")
        yield f"CFI, {10 * n} nodes", pair[0]
        yield f"CFI, {10 * n} nodes, twisted", pair[1]
    yield "balanced hypertree, 1,001 nodes", families.balanced_hypertree(1000)
    yield "star, 1,000 edges", families.star(1000)
    yield "1,000 Fano planes", families.union(*[generated("design:fano")] * 1000)


def once(call: Callable[[], object]) -> float:
    return median_seconds({"": call}, repeats=1)[""]


def baseline_seconds(method: Callable[[int, Edges], object], n: int, copies: list[Edges]) -> float:
    """The median over the copies; the timeout, a lower bound, where it passes that."""
    times = [in_child(partial(warm, method, n, edges), BASELINE_TIMEOUT) for edges in copies]
    return statistics.median(seconds or BASELINE_TIMEOUT for seconds in times)


def warm(method: Callable[[int, Edges], object], n: int, edges: Edges) -> float:
    """A fork's first call pays for page faults, so quick calls are timed again."""
    seconds = once(partial(method, n, edges))
    return seconds if seconds > 0.1 else once(partial(method, n, edges))


def against_baselines(name: str, edges: Edges) -> list[str]:
    n = 1 + max(map(max, edges))
    copies = [relabelled(n, edges, random.Random(seed)) for seed in range(RELABELLINGS)]
    ours = []
    for scheme in SCHEMES:
        if len(set(ih.encode_batch([edges, *copies], scheme=scheme))) != 1:
            raise SystemExit(f"{scheme} is not canonical on {name}")
        ours.append(statistics.median(once(partial(ih.encode, e, scheme=scheme)) for e in copies))
    theirs = [
        baseline_seconds(method, n, copies) for method in (baselines.nauty, baselines.bliss_order)
    ]
    shown = [f"{'> ' * (t == BASELINE_TIMEOUT)}{1e3 * t:.2f}" for t in ours + theirs]
    return [name, *shown, f"{max(ours) / min(theirs):.3f}"]


def growth(name: str, family: Callable[[int], Edges], size: int, scheme: str) -> list[str]:
    row, figures = [name, scheme, f"{size:,}"], []
    for edges in family(size), family(10 * size):
        text = ih.encode(edges, scheme=scheme)
        calls = {"encode": partial(ih.encode, edges, scheme=scheme)}
        seconds = median_seconds(calls | {"decode": partial(ih.decode, text)}, repeats=11)
        figures.append((len(text.split()), seconds["encode"], seconds["decode"]))
    return row + [f"{large / small:.1f}" for small, large in zip(*figures, strict=True)]


def whole(name: str, h: ih.Hypergraph, scheme: str) -> list[str]:
    encode = partial(ih.encode, h, scheme=scheme)
    memory, text = added_memory(encode), encode()
    copy = relabelled(h.num_nodes, list(map(list, h.edges)), random.Random(0))
    if ih.encode(copy, scheme=scheme) != text or not ih.is_isomorphic(ih.decode(text), h):
        raise SystemExit(f"{scheme} fails on {name}")
    seconds = [f"{once(call):.3f}" for call in (encode, partial(ih.decode, text))]
    return [name, scheme, f"{text.count(' ') + 1:,}", *seconds, f"{memory / 1e6:.0f}"]


def main() -> None:
    # First, while the allocator holds no freed memory that would hide the growth.
    names = "email-Eu", "NDC-classes"
    large = {name: next(ih.read(data_folder() / "large" / f"{name}.txt")) for name in names}
    large["path, 100,000 nodes"] = ih.Hypergraph(families.path(100_000))
    print_table(
        "Input | Scheme | Instructions | Encode s | Decode s | Added MB",
        (whole(name, h, scheme) for name, h in large.items() for scheme in SCHEMES),
    )
    print_table(
        "Input | greedy ms | sweep ms | nauty ms | bliss ms | Our slower / their faster",
        (against_baselines(name, edges) for name, edges in hard_inputs()),
    )
    classes = set(ih.encode_batch(ih.generate("design:sts,n=13,count=200")))
    print(f"\n200 hill-climbed STS(13) fall into {len(classes)} classes.")
    growing = [
        ("path", families.path, 10_000),
        ("balanced hypertree", families.balanced_hypertree, 1000),
        ("star", families.star, 1000),
        ("book", lambda k: [[0, 1, v] for v in range(2, k + 2)], 1000),
        ("two hubs", lambda k: [[hub, v] for hub in (0, 1) for v in range(2, k // 2 + 2)], 1000),
        ("identical components", lambda k: families.union(*[families.cycle(5)] * k), 1000),
        ("er, c=3", lambda n: generated(f"er:n={n},c=3"), 25),
        ("er, c=3", lambda n: generated(f"er:n={n},c=3"), 250),
    ]
    print_table(
        "Family | Scheme | From size | Length grows | Encoding time grows | Decoding time grows",
        (growth(*case, scheme) for case in growing for scheme in SCHEMES),
    )


if __name__ == "__main__":
    main()
