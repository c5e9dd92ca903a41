"""Build a dataset of small connected samples of one large network.

NETWORK is a file or, with --xgi-data, a name such as email-enron that XGI downloads.
"""

import argparse

import isalhg_ml as ih
from isalhg_ml.dataset import summary


def download(name: str) -> ih.Hypergraph:
    import xgi

    try:
        return ih.as_hypergraph(xgi.load_xgi_data(name))
    except xgi.exception.XGIError as error:
        raise SystemExit(f"error: xgi-data: {error}") from None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", metavar="NETWORK")
    parser.add_argument("out", metavar="OUT")
    parser.add_argument("--xgi-data", action="store_true")
    parser.add_argument("--sampler", default="walk", help="ego, walk or snowball")
    parser.add_argument("--samples", type=int, default=10_000)
    parser.add_argument("--min-nodes", type=int, default=8)
    parser.add_argument("--max-nodes", type=int, default=32)
    parser.add_argument("--max-edges", type=int, default=64)
    parser.add_argument("--max-arity", type=int, default=10)
    parser.add_argument("--scheme", default="sweep")
    parser.add_argument("--merges", type=int, default=0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--overwrite", action="store_true")
    options = vars(parser.parse_args())
    network = options.pop("network")
    try:
        source = [download(network)] if options.pop("xgi_data") else network
        print(summary(ih.build_dataset(source, **options)))
    except (ih.IsalHGError, OSError) as error:
        raise SystemExit(f"error: {error}") from None


if __name__ == "__main__":
    main()
