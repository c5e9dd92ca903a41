"""Imports flow one way, the core has one door, and torch stays in modeling."""

import ast
import graphlib
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "isalhg_ml"
# A module is in the layer with the longest name that it starts with.
LAYERS = [
    *["__version__", "_core", "_tracker", "_steps"],
    *["lazy", "errors", "versions", "checks", "options"],
    *["graph", "hypergraph", "records", "interop", "language", "tokenizer"],
    *["dataset.format", "formats", "sources", "dataset.runtime", "dataset.options"],
    *["dataset.pipeline", "dataset", "metrics", "draw", "modeling", "cli", "__init__", "__main__"],
]
TREES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_text())
    for path in PACKAGE.rglob("*.py")
}


def imported_names(module):
    """Also those inside functions and those for type checkers, which can hide a circle."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def own_imports(module):
    names = imported_names(module)
    return [name.removeprefix("isalhg_ml.") for name in names if name.startswith("isalhg_ml.")]


def layer_of(name):
    return LAYERS.index(max((at for at in LAYERS if f"{name}.".startswith(f"{at}.")), key=len))


def modules_that_read(attribute):
    def reads(node):
        return isinstance(node, ast.Attribute) and node.attr == attribute

    return {module for module, tree in TREES.items() if any(map(reads, ast.walk(tree)))}


def test_no_module_imports_a_later_layer():
    pairs = [(module, name) for module in TREES for name in own_imports(module)]
    assert [pair for pair in pairs if layer_of(pair[1]) > layer_of(pair[0])] == []


def test_imports_make_no_circle():
    def module_of(name):
        parent = name.rpartition(".")[0]
        candidates = name, f"{name}.__init__", parent, f"{parent}.__init__"
        return next((module for module in candidates if module in TREES), name)

    needs = {module: set(map(module_of, own_imports(module))) for module in TREES}
    assert set(graphlib.TopologicalSorter(needs).static_order()) >= set(TREES)


def test_torch_stays_in_modeling():
    users = {
        module.partition(".")[0]
        for module in TREES
        if any(name.split(".")[0] in ("torch", "transformers") for name in imported_names(module))
    }
    assert users == {"modeling"}


def test_only_the_graph_and_the_language_know_the_core():
    users = {module.partition(".")[0] for module in TREES if "_core" in own_imports(module)}
    assert users == {"graph", "language"}
    for attribute in ("_graph", "_graphs", "_wrap"):
        assert modules_that_read(attribute) <= {
            "graph.columns",
            "graph.hypergraph",
            "language.codec",
        }
