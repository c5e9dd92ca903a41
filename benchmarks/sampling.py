"""Time the samplers on a large network, and the generators against the encoder, on one thread.

    python benchmarks/sampling.py $ISALHG_DATA/large/tags-math.txt

Targets: 10,000 samples of tags-math take under 30 s, reading included; generating `er:n=25,c=2`
costs less than encoding it. The exit status is 1 if either is missed.
"""

import argparse
import time

import isalhg_ml as ih
from isalhg_ml.sources import SourceOptions, open_chunks

SECONDS_PER_SAMPLE = 30 / 10_000
SPECS = [
    "er:n=25,c=2",
    "er:n=32,p2=0.1,p3=0.005,p4=0.0005",
    "sbm:n=32",
    "ego:r=2-5",
    "hypertree:n=32",
]


def samplers(network: str, samples: int) -> bool:
    print("| Sampler | Samples | Seconds | Mean nodes | Mean edges |\n|---|---|---|---|---|")
    met = True
    for sampler in ("ego", "walk", "snowball"):
        for induced in (False, True):
            options = SourceOptions(sampler=sampler, samples=samples, induced=induced)
            start = time.perf_counter()
            hs = [r.hypergraph for c in open_chunks(network, options, 0) for r in c.load().records]
            seconds = time.perf_counter() - start
            met &= len(hs) == samples and seconds < max(samples, 10_000) * SECONDS_PER_SAMPLE
            print(
                f"| {sampler}{', induced' * induced} | {len(hs):,} | {seconds:.1f} "
                f"| {sum(h.num_nodes for h in hs) / len(hs):.1f} "
                f"| {sum(h.num_edges for h in hs) / len(hs):.1f} |"
            )
    return met


def generators(count: int) -> bool:
    print("| Generator | µs to generate | µs to encode | Ratio |\n|---|---|---|---|")
    ratios = []
    for spec in SPECS:
        generating = encoding = 0.0
        for chunk in open_chunks(f"{spec},count={count}", SourceOptions(), 0):
            start = time.perf_counter()
            records = chunk.load().records
            middle = time.perf_counter()
            ih.encode_batch([record.hypergraph for record in records], workers=1)
            generating += middle - start
            encoding += time.perf_counter() - middle
        ratios.append(generating / encoding)
        print(
            f"| `{spec}` | {generating / count * 1e6:.1f} | {encoding / count * 1e6:.1f} "
            f"| {ratios[-1]:.2f} |"
        )
    return ratios[0] < 1


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("network", help="a file with one large hypergraph")
    parser.add_argument("--samples", type=int, default=10_000)
    parser.add_argument("--generated", type=int, default=50_000)
    arguments = parser.parse_args()
    met = samplers(arguments.network, arguments.samples)
    print()
    met &= generators(arguments.generated)
    print("\ntargets met" if met else "\ntargets MISSED")
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
