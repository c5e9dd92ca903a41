"""Imports flow one way, and torch stays in modeling."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "isalhg_ml"
LAYERS = [
    *[
        "__version__",
        "_core",
        "_tracker",
        "lazy",
        "errors",
        "versions",
        "labels",
        "exports",
        "hypergraph",
        "records",
        "draft",
    ],
    *["interop", "codec", "formats", "sources", "tokenizer", "dataset", "metrics", "draw"],
    *["modeling", "cli", "__init__", "__main__"],
]


def imported_names(path):
    tree = ast.parse(path.read_text())
    tree.body = [node for node in tree.body if not ast.unparse(node).startswith("if TYPE_CHECKING")]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_flow_one_way():
    wrong = []
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imported_names(path):
            top, *rest = name.split(".")
            upward = top == "isalhg_ml" and LAYERS.index(rest[0]) > LAYERS.index(layer)
            if upward or (top in ("torch", "transformers") and layer != "modeling"):
                wrong.append(f"{path.relative_to(PACKAGE)} imports {name}")
    assert not wrong
