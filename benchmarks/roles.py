"""Canonical strings of hypergraphs with roles, against nauty on the role-coloured incidences."""

import random
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import permutations

import baselines
import pynauty
from measure import data_folder, in_child, median_seconds, print_table

import isalhg_ml as ih

SCHEMES = ("greedy", "sweep", "grow")
PIECES = 300
NAUTY_SECONDS = 60
# nauty keeps an adjacency matrix, and this is about 300 MB of it.
NAUTY_VERTICES = 50_000


def small_inputs(networks: dict[str, ih.Hypergraph]) -> Iterator[tuple[str, list[ih.Hypergraph]]]:
    rng, arcs = random.Random(0), [([a], [b]) for a, b in permutations(range(5), 2)]
    digraphs = [rng.sample(arcs, rng.randint(1, len(arcs))) for _ in range(2000)]
    yield "digraphs on 5 nodes", [ih.Hypergraph.directed(own, num_nodes=5) for own in digraphs]
    cohort = list(ih.generate(f"er:n=25,c=2,count={PIECES}"))
    tuples = [[rng.sample(edge, len(edge)) for edge in h.edges] for h in cohort]
    yield "er:n=25,c=2 as tuples", list(map(ih.Hypergraph.ordered, tuples))
    for name, network in networks.items():
        yield f"pieces of {name}", list(ih.sample_network(network, "snowball", samples=PIECES))


def compare(name: str, hs: list[ih.Hypergraph], repeats: int) -> list[object]:
    lists = [(h.num_nodes, *distinct(h)) for h in hs]

    def encode_all(scheme: str) -> None:
        for n, edges, roles in lists:
            ih.encode(ih.Hypergraph(edges, num_nodes=n, roles=roles), scheme=scheme)

    def nauty() -> bool:
        return all(pynauty.certificate(baselines.levi_with_roles(*own)) for own in lists)

    calls = {scheme: partial(encode_all, scheme) for scheme in SCHEMES}
    vertices = max(n + len(edges) + sum(map(len, edges)) for n, edges, _ in lists)
    ratios = ["nauty not run"] * (len(SCHEMES) + 1)
    if vertices <= NAUTY_VERTICES and in_child(nauty, NAUTY_SECONDS):
        graphs = [baselines.levi_with_roles(*own) for own in lists]
        calls |= {"nauty": nauty, "prebuilt": lambda: list(map(pynauty.certificate, graphs))}
    seconds = median_seconds(calls, repeats)
    if "nauty" in seconds:
        pairs = [*((scheme, "nauty") for scheme in SCHEMES), ("greedy", "prebuilt")]
        ratios = [f"{seconds[ours] / seconds[theirs]:.2g}" for ours, theirs in pairs]
    elif vertices <= NAUTY_VERTICES:
        ratios = [f"< {seconds[scheme] / NAUTY_SECONDS:.1g}" for scheme in (*SCHEMES, "greedy")]
    return [name, *(f"{1e3 * seconds[scheme] / len(hs):.3g}" for scheme in SCHEMES), *ratios]


def distinct(h: ih.Hypergraph) -> tuple[list[list[int]], list[list[object]]]:
    """Edges and roles as a user would list them, without labels."""
    pairs = dict.fromkeys(zip(h.edges, h.roles, strict=True))
    roles = [[role[0] if len(role) == 1 else role for role in own] for _, own in pairs]
    return [list(members) for members, _ in pairs], roles


def main() -> None:
    warnings.simplefilter("ignore", ih.IsalHGWarning)
    data = data_folder()
    paths = [data / "hif" / "e-coli.json", *sorted((data / "directed").glob("*.cnf"))]
    networks = {path.stem: next(ih.read(path)) for path in paths}
    facts = data / "directed" / "wd50k-66.txt"
    networks[facts.stem] = next(ih.read(facts, ordered=True, relation_column=2))
    rows = [compare(name, hs, repeats=5) for name, hs in small_inputs(networks)]
    rows += (compare(name, [network], repeats=3) for name, network in networks.items())
    print_table(
        "Input | greedy ms | sweep ms | grow ms | greedy / nauty | sweep / nauty | grow / nauty"
        " | greedy / prebuilt",
        rows,
    )


if __name__ == "__main__":
    main()
