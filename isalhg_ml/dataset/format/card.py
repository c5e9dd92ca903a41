"""A manifest in words: the summary that a build prints, and the dataset card."""

from __future__ import annotations

import json
import re
import textwrap
from typing import Any

import yaml

from isalhg_ml.dataset.format.manifest import SKIPPED_FILE, shard_pattern
from isalhg_ml.dataset.format.targets import JSON_TYPE

_SIZES = ("1K", "10K", "100K", "1M", "10M", "100M", "1B", "10B", "100B", "1T")

_MOST_LISTED = 12
_PROMPT_COLUMN = "| `prompt` | The control tokens that follow the start token in `input_ids` |\n"

_BODY = """\
# Hypergraphs as instruction strings

Each row is a hypergraph, written as a program that builds it, such as `V1,2 N1 C3`, in the language
of [arXiv:2607.10194](https://arxiv.org/abs/2607.10194). Two canonical strings of one scheme are
equal exactly when their hypergraphs are isomorphic, and every sequence of ids decodes to a
hypergraph. Built by isalhg-ml {version} with the `{scheme}` scheme.

## Use

`path` is this folder, or this dataset's name on the Hub.

```python
from datasets import load_dataset

data = load_dataset(path, streaming=False)  # True reads the rows as they are needed
row = next(iter(data["{split}"]))
```

`transformers.AutoTokenizer.from_pretrained(folder)` loads the tokenizer from a local copy of this
folder. Only the way back to hypergraphs needs isalhg-ml:

```python
import isalhg_ml as ih

ih.decode(row["text"]).edges
```

## Contents

{summary}

{notes}

## Columns

| Column | Meaning |
|---|---|
| `text` | The instruction string |
| `input_ids` | Its token ids, between a start token and an end token |
| `is_canonical` | False for a randomised string of the canonical row before it |
| `class_id` | The isomorphism class: 128 bits of the canonical string's SHA-256 |
| `count` | How many inputs are in the class |
| `num_nodes`, `num_edges`, `max_arity` | Sizes, after duplicate edges were merged |
| `source` | Where the row's input, or the first of its inputs, came from |
{prompt_column}{target_columns}
## Sources and options

{recipe}
"""


def summary(manifest: dict[str, Any]) -> str:
    """Describe what went into a dataset and what came out.

    Args:
        manifest: From `build_dataset` or `read_manifest`.

    Returns:
        Plain text: the counts of inputs and classes, their mean sizes, then the rows and tokens of
        each split, the roles and conditions, and why `scheme="auto"` chose as it did.

    Example:
        >>> import isalhg_ml as ih
        >>> manifest = ih.build_dataset("hypertree:count=10", "trees", splits=(8, 1, 1))
        >>> summary(manifest).splitlines()[0].split()
        ['inputs', '10']
    """
    counts, tokenizer = manifest["counts"], manifest["tokenizer"]
    overlaps = manifest.get("overlaps", [])
    figures = [
        ("inputs", counts["inputs"]),
        *((f"left out: {reason}", number) for reason, number in counts["filtered"].items()),
        (f"skipped as bad, see {SKIPPED_FILE}", counts["skipped"]),
        ("classes, added over the splits" if overlaps else "classes", counts["classes"]),
        ("classes left out, past the splits' counts", counts["surplus_classes"]),
        ("classes with several targets", counts["classes_with_several_targets"]),
    ]
    figures = [figure for figure in figures if figure[1]]
    # Manifests of the first release do not have them.
    for size, mean in manifest.get("mean_sizes", {}).items():
        figures.append((f"mean {size.removeprefix('num_')} in an input", f"{mean:,.1f}"))
    figures += [
        *((f"classes in both {' and '.join(o['splits'])}", o["classes"]) for o in overlaps),
        ("duplicate edges merged", counts["merged_edges"]),
        *((f"ignored: {what}", number) for what, number in counts["ignored"].items()),
        *(
            (f"canonical rows with no value for {own['name']}", own["missing"])
            for own in manifest.get("conditions", [])
            if own["missing"]
        ),
        (f"token ids ({_kinds_of_ids(tokenizer)})", tokenizer["vocab_size"]),
    ]
    table: list[tuple[Any, ...]] = [
        ("split", "rows", "classes", "tokens", "median", "90%", "99%", "longest")
    ]
    for name, split in manifest["splits"].items():
        lengths = (split["tokens"][key] for key in ("total", "p50", "p90", "p99", "max"))
        table.append((name, split["rows"], split["classes"], *lengths))
    parts = [_aligned(figures), _aligned(table)]
    if "roles" in manifest:
        parts.append(_listed("roles", manifest["roles"]))
    for own in manifest.get("conditions", []):
        kind = "bin(s)" if own["binned"] else "value(s)"
        parts.append(
            _listed(f"condition {own['name']}, {len(own['tokens']):,} {kind}", own["tokens"])
        )
    if "auto_scheme" in manifest:
        parts.append(_describe_choice(manifest["auto_scheme"]))
    return "\n\n".join(parts)


def describe_overlaps(manifest: dict[str, Any]) -> list[str]:
    """One line for each pair of published splits that share a class."""
    return [
        _printable(
            f"{overlap['classes']:,} class(es) are in both {' and '.join(overlap['splits'])}, and "
            "stay in both: "
            + "; ".join(" = ".join(example["sources"]) for example in overlap["examples"])
            + ("; ..." if overlap["classes"] > len(overlap["examples"]) else "")
        )
        for overlap in manifest.get("overlaps", [])
        if overlap["classes"]
    ]


def card_configs(manifest: dict[str, Any]) -> list[dict[str, Any]]:
    """What `load_dataset` reads. It serves cached rows until this changes, hence the hash."""
    content = manifest["content_hash"]
    files = [{"split": name, "path": shard_pattern(name, content)} for name in manifest["splits"]]
    return [{"config_name": "default", "description": f"content {content}", "data_files": files}]


def render_card(manifest: dict[str, Any]) -> bytes:
    header = {
        "pretty_name": "Hypergraphs as instruction strings",
        "task_categories": ["graph-ml", "text-generation"],
        "tags": ["hypergraph", "isalhg-ml"],
        "size_categories": [_size_category(manifest["counts"]["rows"])],
        "configs": card_configs(manifest),
    }
    recipe = {key: manifest[key] for key in ("sources", "options", "source_options")}
    body = _BODY.format(
        version=manifest["isalhg_ml_version"],
        scheme=manifest["options"]["scheme"],
        split=next(iter(manifest["splits"])),
        summary=_verbatim("\n\n".join([summary(manifest), *describe_overlaps(manifest)])),
        notes="\n".join(f"- {note}" for note in _notes(manifest)),
        prompt_column=_PROMPT_COLUMN if "conditions" in manifest else "",
        target_columns=_target_columns(manifest),
        recipe=_verbatim(json.dumps(recipe, indent=2)),
    )
    return f"---\n{yaml.safe_dump(header, sort_keys=False)}---\n\n{body}".encode()


def _notes(manifest: dict[str, Any]) -> list[str]:
    options = manifest["options"]
    unit = "input" if options["keep_duplicates"] else "isomorphism class"
    more = f", and in `train` up to {options['augment']} randomised" if options["augment"] else ""
    notes = [
        f"Each {unit} has one canonical row{more}.",
        _note_on_splits(manifest),
        "Rows are sorted by `class_id`, so those of one class are neighbours: shuffle to train.",
    ]
    if "roles" in manifest:
        notes.append(
            "The members of an edge have roles, such as tail and head. They are the `r=` tokens "
            "after the edge, and isomorphisms must keep them."
        )
    if "conditions" in manifest:
        notes.append(
            "A row has one control token for each condition that it has a value for. To generate, "
            "give a model the start token and the ids of a `prompt`, without an end token."
        )
    if any(own["binned"] for own in manifest.get("conditions", [])):
        notes.append(
            "A bin `<name=a:b>` has the values from a up to b. Only the last one includes b."
        )
    if manifest["source_options"]["sampler"]:
        notes.append(
            "The inputs are samples of larger networks. Samples of one network can overlap, also "
            "across splits, so a test score does not measure how a model does on a new network."
        )
    return notes


def _note_on_splits(manifest: dict[str, Any]) -> str:
    if manifest["options"]["splits"] is not None:
        return "Splits are ranges of `class_id`, so no isomorphic copy is in two of them."
    shared = "Some classes are" if describe_overlaps(manifest) else "No class is"
    return f"Splits are as they were given, and `count` is within one. {shared} in two of them."


def _kinds_of_ids(tokenizer: dict[str, int]) -> str:
    kinds = {
        "label_tokens": "for labels",
        "role_tokens": "for roles",
        "merged_tokens": "merged",
        "control_tokens": "control",
    }
    counts = (f"{tokenizer[key]} {kind}" for key, kind in kinds.items() if key in tokenizer)
    return f"arity {tokenizer['max_arity']}, {', '.join(counts)}"


def _listed(title: str, tokens: list[str]) -> str:
    if len(tokens) > _MOST_LISTED:
        tokens = [*tokens[: _MOST_LISTED - 1], "...", tokens[-1]]
    text = _printable(f"{title}: {' '.join(tokens)}")
    return textwrap.fill(
        text, 80, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def _describe_choice(choice: dict[str, Any]) -> str:
    reason = "no two nodes share an edge in the first inputs"
    if choice["inputs"]:
        reason = (
            f"in {choice['inputs']:,} input(s), on average {choice['surface_share']:.1%} of the "
            "pairs of nodes that share an edge have exactly two common neighbours; grow is for "
            f"{choice['threshold']:.1%} or more"
        )
    return textwrap.fill(f"auto chose the scheme {choice['scheme']}: {reason}", 80)


def _target_columns(manifest: dict[str, Any]) -> str:
    if manifest["target_type"] is None:
        return ""
    form = ", as JSON text" if manifest["target_type"] == JSON_TYPE else ""
    if manifest["options"]["keep_duplicates"]:
        return f"| `target` | The input's target{form} |\n"
    return (
        f"| `target` | The most frequent target of the class's inputs{form} |\n"
        "| `targets`, `target_counts` | All their different targets, and how many have each |\n"
    )


def _size_category(rows: int) -> str:
    step = len(str(rows)) - 4
    return "n<1K" if step < 0 else f"{_SIZES[step]}<n<{_SIZES[step + 1]}"


def _verbatim(text: str) -> str:
    """An indented block, in which no file name or label is read as markup."""
    return textwrap.indent(text, "    ")


def _printable(text: str) -> str:
    return re.sub(r"[^ -~]", "?", text)


def _aligned(rows: list[tuple[Any, ...]]) -> str:
    cells = [
        [f"{cell:,}" if isinstance(cell, int) else _printable(cell) for cell in row] for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in cells
    )
