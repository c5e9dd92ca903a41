"""Generate hypergraphs with a trained model, one string a line.

  isalhg-ml sample out/sbm-model --count 200 --like-training --out samples.txt
  isalhg-ml sample out/sbm-model --arities 3 --nodes 32 --connected
  isalhg-ml sample out/sbm-model --prompt "V1,2 V1,2" --nodes 20-40
  isalhg-ml sample out/qm9-model --given rings=2 --prompt scaffold.json

No edge has aliased pointers or is a duplicate, unless you pass --free. Samples that the length
limit cut off are written too, and counted on standard error.
"""

from __future__ import annotations

import argparse
import os
import re
import sys
import textwrap
from contextlib import suppress
from itertools import islice
from pathlib import Path

from isalhg_ml.errors import InputError
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.language.instructions import parse
from isalhg_ml.tokenizer.pieces import MAX_TOKENIZER_ARITY


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", help="a folder that `isalhg-ml train` wrote")
    parser.add_argument("--count", type=int, default=200, metavar="N", help="default: 200")
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: standard output")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument("--temperature", type=float, default=1.0, metavar="T", help="default: 1")
    parser.add_argument(
        "--max-length",
        type=int,
        metavar="N",
        help="tokens or steps in a sample (default: twice the longest training string)",
    )
    parser.add_argument(
        "--prompt", metavar="STRING", help="grow the hypergraph of this string, or of this file"
    )
    parser.add_argument(
        "--given",
        action="append",
        type=_condition,
        metavar="NAME=VALUE",
        help="ask for this value of a condition that the dataset was built with; repeatable",
    )
    parser.add_argument(
        "--like-training",
        action="store_true",
        help="keep the rules that all training hypergraphs keep; the next three replace theirs",
    )
    parser.add_argument("--arities", type=_sizes, metavar="LIST", help="edge sizes, as 3 or 2,4-6")
    parser.add_argument(
        "--nodes", type=_node_range, metavar="RANGE", help="the node count, as 32, 20-40 or 20-"
    )
    parser.add_argument("--connected", action="store_true", help="only connected hypergraphs")
    parser.add_argument("--free", action="store_true", help="sample without any constraint")
    parser.add_argument("--drop-truncated", action="store_true", help="leave out cut-off samples")
    parser.add_argument("--device", help="such as cpu or cuda:1 (default: a GPU if there is one)")
    parser.add_argument("--quiet", action="store_true", help="report only cut-off samples")


def run(arguments: argparse.Namespace) -> None:
    from isalhg_ml.modeling.rules import Rules
    from isalhg_ml.modeling.sampling import rules_in_force, sample

    if arguments.out and (arguments.out.is_dir() or not arguments.out.parent.is_dir()):
        raise InputError(f"--out {arguments.out} must be a file in a folder that exists")
    given: dict[str, str] = {}
    for name, value in arguments.given or ():
        if given.setdefault(name, value) != value:
            raise InputError(f"--given has two values for {name}: {given[name]} and {value}")
    rules = None
    if arguments.like_training:
        if arguments.free:
            raise InputError("--free lifts all rules, so it cannot go with --like-training")
        rules = rules_in_force(
            Rules.load(arguments.model), arguments.arities, arguments.nodes, arguments.connected
        )
        if not arguments.quiet:
            print(f"rules in force:\n{textwrap.indent(str(rules), '  ')}", file=sys.stderr)
    samples = sample(
        arguments.model,
        arguments.count,
        seed=arguments.seed,
        temperature=arguments.temperature,
        max_length=arguments.max_length,
        prompt=_prompt(arguments.prompt),
        given=given,
        constrained=not arguments.free,
        arities=arguments.arities,
        num_nodes=arguments.nodes,
        connected=arguments.connected,
        device=arguments.device,
        rules=rules,
        progress=not arguments.quiet and sys.stderr.isatty(),
    )
    kept = [text for text, truncated in samples if not (truncated and arguments.drop_truncated)]
    lines = "".join(f"{text}\n" for text in kept)
    if arguments.out:
        arguments.out.write_text(lines, encoding="utf-8")
    else:
        sys.stdout.write(lines)
    cut = sum(truncated for _, truncated in samples)
    fate = " and left out" if cut and arguments.drop_truncated else ""
    if cut or not arguments.quiet:
        print(f"{len(samples)} samples, {cut} cut off by the length limit{fate}", file=sys.stderr)


def _prompt(text: str | None) -> str | Hypergraph | None:
    """A text that is a string of instructions is never taken for a file's name."""
    from isalhg_ml.formats import read

    if text is None or not os.path.exists(text):
        return text
    with suppress(InputError):
        parse(text)
        return text
    found = list(islice(read(text), 2))
    if len(found) != 1:
        raise InputError(
            f"--prompt {text} must hold one hypergraph, not {'several' if found else 'none'}"
        )
    return found[0]


def _condition(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, such as rings=2, not {text!r}")
    return name, value


def _node_range(text: str) -> tuple[int, int | None]:
    match = re.fullmatch(r"(\d{1,9})(-(\d{1,9})?)?", text.strip())
    if not match:
        raise argparse.ArgumentTypeError(f"expected a count or a range such as 2-5, not {text!r}")
    if not match[2]:
        return int(match[1]), int(match[1])
    return int(match[1]), int(match[3]) if match[3] else None


def _sizes(text: str) -> list[int]:
    sizes: list[int] = []
    for low, high in map(_node_range, text.split(",")):
        if high is None or not low <= high <= MAX_TOKENIZER_ARITY:
            raise argparse.ArgumentTypeError(f"expected edge sizes such as 2,4-6, not {text!r}")
        sizes += range(low, high + 1)
    return sizes
