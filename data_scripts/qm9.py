"""Build QM9 from DATA/generation, with about 10,000 each for validation and test. Needs rdkit.

The molecules are as `read` gives them. The target is {"rings": the least number of bonds whose
removal leaves no ring}.
"""

import argparse
from pathlib import Path
from typing import Any

import isalhg_ml as ih
from isalhg_ml.dataset import summary
from isalhg_ml.graph.components import component_of_nodes

NAMES = ("qm9",)


def with_rings(h: ih.Hypergraph) -> ih.Hypergraph:
    rings = h.num_edges - h.num_nodes + len(set(component_of_nodes(h)))
    return ih.Hypergraph(
        h.edges,
        num_nodes=h.num_nodes,
        node_labels=h.node_labels,
        edge_labels=h.edge_labels,
        target={"rings": rings},
    )


def files(data: Path, name: str) -> list[Path]:
    return [data / "generation" / f"{name}.csv"]


def build(data: Path, name: str, out: Path, **options: Any) -> dict[str, Any]:
    molecules = map(with_rings, ih.read(*files(data, name)))
    return ih.build_dataset(molecules, out, splits=(0.85, 0.075, 0.075), **options)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("--scheme", default="auto")
    parser.add_argument(
        "--condition", action="append", dest="conditions", default=[], metavar="NAME"
    )
    parser.add_argument("--overwrite", action="store_true")
    try:
        print(summary(build(name=NAMES[0], **vars(parser.parse_args()))))
    except (ih.IsalHGError, OSError) as error:
        raise SystemExit(f"error: {error}") from None
