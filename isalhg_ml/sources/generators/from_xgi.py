"""Any of XGI's generators, by name."""

from __future__ import annotations

import ast
import inspect
import random
import warnings
from typing import Any

import numpy as np

from isalhg_ml.errors import InputError
from isalhg_ml.graph.hypergraph import Hypergraph, derive
from isalhg_ml.interop.conversion import as_hypergraph
from isalhg_ml.sources.generators.spec import Family, Spec
from isalhg_ml.sources.randomness import Keys


def xgi_generator(spec: Spec) -> Family:
    import xgi

    functions = {
        name: function
        for name, function in inspect.getmembers(xgi.generators, inspect.isfunction)
        if function.__module__.startswith("xgi.generators.") and not name.startswith("_")
    }
    if spec.name not in functions:
        raise InputError(f"name one of XGI's generators first: {', '.join(functions)}")
    function = functions[spec.name]
    arguments = {key: _literal(spec.unread.pop(key)) for key in list(spec.unread)}
    if spec.name == "uniform_HSBM" and isinstance(arguments.get("p"), list):
        # Its `p` must be an array, and no literal is one.
        arguments["p"] = np.array(arguments["p"], object)
    takes_seed = "seed" in inspect.signature(function).parameters

    def draw_one(seed: int) -> Hypergraph:
        random.seed(seed)
        np.random.seed(seed)
        try:
            made = function(**arguments, **({"seed": seed} if takes_seed else {}))
        except MemoryError:
            raise
        except Exception as error:  # XGI checks few arguments, so bad ones fail in any way.
            raise InputError(f"XGI says: {error}") from error
        h = as_hypergraph(made)
        return derive(h, node_ids=range(h.num_nodes))

    def draw(keys: Keys) -> list[Hypergraph]:
        # Some generators use the global random states, which belong to the caller.
        python_state, numpy_state = random.getstate(), np.random.get_state()
        try:
            return [draw_one(key >> 32) for key in keys.tolist()]
        finally:
            random.setstate(python_state)
            np.random.set_state(numpy_state)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (trial,) = draw(np.zeros(1, np.uint64))
    # XGI is slow, so its chunks are kept short.
    return Family(draw, 2000 + trial.num_nodes + trial.num_edges * trial.max_arity)


def _literal(text: str) -> Any:
    """A Python literal, which is never run as code, or else the text itself."""
    try:
        return ast.literal_eval({"true": "True", "false": "False"}.get(text, text))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return text
