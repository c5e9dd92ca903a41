"""The encoder on the real collections: against nauty, seeded, on two threads, and with lexmin."""

import random
import warnings
from functools import partial

import baselines
import pynauty
from measure import data_folder, median_seconds, print_table

import isalhg_ml as ih

COLLECTIONS = ("IMDB_dir_form", "IMDB_wri_genre", "RHG_10", "stream_player")
LEXMIN_BUDGET = 10**7


def compare(name: str, hs: list[ih.Hypergraph]) -> list[object]:
    lists = [(h.num_nodes, list(map(list, dict.fromkeys(h.edges)))) for h in hs]
    graphs = [baselines.levi_for_nauty(*pair) for pair in lists]

    def encode_all(**options: object) -> None:
        # A bare edge list cannot say that a node is isolated.
        for n, edges in lists:
            ih.encode(ih.Hypergraph(edges, num_nodes=n), **options)

    seconds = median_seconds(
        {
            "greedy": encode_all,
            "sweep": partial(encode_all, scheme="sweep"),
            "seeded": partial(encode_all, seed=1),
            "nauty": lambda: [baselines.nauty(*pair) for pair in lists],
            "prebuilt": lambda: [pynauty.certificate(graph) for graph in graphs],
        },
        repeats=5,
    )
    pairs = ("greedy", "nauty"), ("sweep", "nauty"), ("greedy", "prebuilt"), ("seeded", "greedy")
    ratios = [f"{seconds[ours] / seconds[theirs]:.2f}" for ours, theirs in pairs]
    sizes = sum(n for n, _ in lists), sum(len(edges) for _, edges in lists)
    return [
        name,
        *(f"{size / len(hs):.0f}" for size in sizes),
        f"{1e6 * seconds['greedy'] / len(hs):.0f}",
        *ratios,
    ]


def speed_up(hs: list[object]) -> str:
    calls = {str(w): partial(ih.encode_batch, hs, workers=w) for w in (1, 2)}
    seconds = median_seconds(calls, repeats=21)
    return f"{seconds['1'] / seconds['2']:.2f}"


def lexmin_share(hs: list[ih.Hypergraph]) -> str:
    solved = 0
    for h in hs:
        try:
            ih.encode(h, scheme="lexmin", budget=LEXMIN_BUDGET)
        except ih.BudgetError:
            continue
        solved += 1
    return f"{solved / len(hs):.1%}"


def dense_egos(count: int) -> dict[str, list[ih.Hypergraph]]:
    """Each has about 22 nodes and 85 edges of 2 to 10. Real edges are mostly the small ones."""
    email = next(ih.read(data_folder() / "large" / "email-Eu.txt"))
    bounds = {"max_nodes": 32, "max_edges": 110, "max_arity": 10}
    rng = random.Random(0)

    def drawn() -> ih.Hypergraph:
        edges = {frozenset([0, *rng.sample(range(1, 22), rng.randint(1, 9))]) for _ in range(87)}
        return ih.Hypergraph(sorted(map(sorted, edges)))

    return {
        "egos of email-Eu": list(
            ih.sample_network(email, "ego", samples=count, induced=True, **bounds)
        ),
        "egos of even sizes": [drawn() for _ in range(count)],
    }


def main() -> None:
    warnings.simplefilter("ignore", ih.IsalHGWarning)
    folder = data_folder() / "collections"
    collections = {name: list(ih.read(folder / f"{name}.txt")) for name in COLLECTIONS}
    print_table(
        "Collection | Mean nodes | Mean edges | greedy µs"
        " | greedy / nauty | sweep / nauty | greedy / prebuilt"
        f" | seeded / greedy | lexmin within a budget of {LEXMIN_BUDGET:,}",
        (
            [*compare(name, hs), lexmin_share(hs)]
            for name, hs in (collections | dense_egos(500)).items()
        ),
    )
    generated = list(ih.generate("er:n=25,c=2,count=10000"))
    batches = {
        **{name: hs * 5 for name, hs in collections.items()},
        "er:n=25,c=2": generated,
        "the same, as edge lists": [list(map(list, h.edges)) for h in generated],
    }
    print_table(
        "encode_batch | Speed-up of 2 workers", ([n, speed_up(hs)] for n, hs in batches.items())
    )


if __name__ == "__main__":
    main()
