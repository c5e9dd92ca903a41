"""Build a dataset of small connected pieces of iJO1366, E. coli's metabolic network. Needs cobra.

A node is a metabolite in one compartment. An edge is a reaction, with its substrates as the tail
and its products as the head. A piece is 30 to 36 neighbouring metabolites, with up to 60 of the
reactions among them.

- The currency metabolites in CURRENCY, such as H+, water and ATP, are taken out of all reactions.
  They would make neighbours of reactions that have nothing else in common.
- A reaction that then has no substrate or no product is left out, as every exchange reaction is.
- So are the biomass reactions, which are bookkeeping for growth and have up to 106 metabolites.
- A reversible reaction is one edge, directed as the model writes it and labelled "reversible".
- Stoichiometric coefficients are dropped, so no piece is balanced in mass.
- Reactions that are equal after all this are one edge.

Pieces of one network overlap, also across the splits. So the test split shows how well a model has
learned this network, and not how it does on others.
"""

import argparse
from collections import Counter
from importlib.resources import files
from pathlib import Path
from typing import Any

import isalhg_ml as ih
from isalhg_ml.dataset import summary

# By their BiGG ids, without the compartment.
CURRENCY = {
    *("h", "h2o", "pi", "ppi", "co2", "o2", "nh4", "na1"),
    *("atp", "adp", "amp", "coa", "ACP"),
    *("nad", "nadh", "nadp", "nadph", "fad", "fadh2", "q8", "q8h2", "mqn8", "mql8"),
}


def load_model() -> Any:
    # `cobra.io.load_model` may turn to the network; this reads the file in the package.
    from cobra.io import read_sbml_model

    return read_sbml_model(str(files("cobra") / "data" / "iJO1366.xml.gz"))


def from_model(model: Any) -> tuple[ih.Hypergraph, Counter[str]]:
    """The network of a cobra model, and how many reactions are left out of it, by reason."""
    edges, labels, left_out = [], [], Counter[str]()
    for reaction in model.reactions:
        tail, head = (
            [
                metabolite.id
                for metabolite in side
                if metabolite.id.rsplit("_", 1)[0] not in CURRENCY
            ]
            for side in (reaction.reactants, reaction.products)
        )
        if "biomass" in reaction.id.lower():
            left_out["for biomass"] += 1
        elif not tail or not head:
            left_out["with an empty side"] += 1
        else:
            only_backwards = reaction.lower_bound < 0 and reaction.upper_bound <= 0
            edges.append((head, tail) if only_backwards else (tail, head))
            labels.append("reversible" if reaction.lower_bound < 0 < reaction.upper_bound else None)
    return ih.Hypergraph.directed(edges, edge_labels=labels), left_out


def build(out: Path, **options: Any) -> dict[str, Any]:
    network, left_out = from_model(load_model())
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in left_out.items())
    print(f"{network.num_edges:,} reactions of {network.num_nodes:,} metabolites")
    print(f"reactions left out: {reasons}")
    bounds = {"min_nodes": 30, "max_nodes": 36, "max_edges": 60}
    return ih.build_dataset([network], out, sampler="snowball", induced=True, **bounds, **options)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("--samples", type=int, default=5000, help="how many pieces")
    parser.add_argument("--scheme", default="auto")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--overwrite", action="store_true")
    try:
        print(summary(build(**vars(parser.parse_args()))))
    except ModuleNotFoundError as error:
        raise SystemExit(f"error: {error}; run `pip install cobra`") from None
    except (ih.IsalHGError, OSError) as error:
        raise SystemExit(f"error: {error}") from None
