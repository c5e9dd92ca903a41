"""A row's value for each condition, and the control tokens that stand for those values."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from isalhg_ml.dataset.format.targets import JSON_TYPE
from isalhg_ml.errors import InputError, short_repr
from isalhg_ml.graph.labels import as_label
from isalhg_ml.tokenizer import Tokenizer
from isalhg_ml.tokenizer.conditions import Condition

SIZE_COLUMNS = ("num_nodes", "num_edges")

Value = str | int | float | None
"""None is a missing value. A boolean is "true" or "false", as a label is."""

_LARGEST_EXACT_FLOAT = 2.0**53


@dataclass(frozen=True)
class Prompter:
    """Works on tables with the columns `source`, `num_nodes`, `num_edges` and perhaps `target`."""

    names: Sequence[str]
    target_type: str | None

    def targets(self, rows: pa.Table) -> list[Any]:
        if self.target_type is None:
            return [None] * len(rows)
        stored: list[Any] = rows["target"].to_pylist()
        if self.target_type != JSON_TYPE:
            return stored
        try:
            parsed = {text: json.loads(text) for text in set(stored) - {None}}
        except (ValueError, RecursionError):
            raise InputError("a target is not JSON") from None
        return list(map(parsed.get, stored))

    def values(self, rows: pa.Table) -> list[list[Value]]:
        """For each name, each row's value."""
        targets = self.targets(rows) if self.names else []
        return [_values(name, rows, targets) for name in self.names]

    def tokens(self, rows: pa.Table, tokenizer: Tokenizer) -> list[list[str]]:
        """Each row's control tokens. Raises `InputError` for a value that has none."""
        prompts: list[list[str]] = [[] for _ in range(len(rows))]
        for name, values in zip(self.names, self.values(rows), strict=True):
            condition = tokenizer._controls.conditions.get(name)
            if condition is None:
                raise InputError(f"the tokenizer has no condition {short_repr(name)}")
            token_of = {value: _token(condition, value) for value in set(values) - {None}}
            for row, value in enumerate(values):
                if token := token_of.get(value):
                    prompts[row].append(token)
                elif value is not None:
                    raise InputError(f"{rows['source'][row]}: {condition.why_unknown(value)}")
        return prompts

    def first_misread(self, rows: pa.Table, tokenizer: Tokenizer) -> int | None:
        """The first row whose control ids, read back, are not its `prompt` or not its values."""
        first_control = tokenizer.vocab_size - len(tokenizer.control_tokens)
        meanings = {
            tokenizer._controls.ids[token]: (name, token, meaning)
            for name, own in tokenizer._controls.conditions.items()
            for token, meaning in zip(own.tokens, own.bins or own.values, strict=True)
        }
        column = rows["input_ids"].combine_chunks()
        ids, starts = column.values.to_numpy(), column.offsets.to_numpy()
        places = (ids >= first_control).nonzero()[0]
        owners = starts.searchsorted(places, "right") - 1
        found: list[list[Any]] = [[] for _ in range(len(rows))]
        for row, place, index in zip(
            owners.tolist(), (places - starts[owners]).tolist(), ids[places].tolist(), strict=True
        ):
            found[row].append(meanings.get(index) if place == len(found[row]) + 1 else None)
        columns = zip(found, rows["prompt"].to_pylist(), *self.values(rows), strict=True)
        for row, (read, prompt, *values) in enumerate(columns):
            given = [pair for pair in zip(self.names, values, strict=True) if pair[1] is not None]
            if (
                len(read) != len(given)
                or not all(map(_stands_for, read, given))
                or prompt != " ".join([token for _, token, _ in read])
            ):
                return row
        return None


def _values(name: str, rows: pa.Table, targets: Sequence[Any]) -> list[Value]:
    sizes: list[Value] | None = rows[name].to_pylist() if name in SIZE_COLUMNS else None
    values: list[Value] = []
    for row, target in enumerate(targets):
        if isinstance(target, dict) and name in target:
            target = target[name]
        elif name != "target":
            target = None
        try:
            value = _one_value(target)
            if sizes and value not in (None, sizes[row]):
                raise InputError(
                    f"is ambiguous: the hypergraph has {sizes[row]}, and the target's key of that "
                    f"name has {short_repr(value)}; rename the key"
                )
        except InputError as error:
            place = rows["source"][row]
            raise InputError(f"{place}: the condition {short_repr(name)} {error}") from None
        values.append(value)
    return sizes or values


def _one_value(value: Any) -> Value:
    while isinstance(value, list) and len(value) <= 1:
        value = value[0] if value else None
    if isinstance(value, dict):
        raise InputError(
            f"needs one value, not a dict with the keys {short_repr(list(value))}; a condition can "
            "name a key of the target itself"
        )
    if isinstance(value, list):
        raise InputError(
            f"needs one value, not the list {short_repr(value)}; give each value a key of its own "
            "in a dict target"
        )
    if isinstance(value, float) and value == value:
        return int(value) if value.is_integer() and abs(value) <= _LARGEST_EXACT_FLOAT else value
    return as_label(value)


def _token(condition: Condition, value: Value) -> str | None:
    return None if condition.bins and isinstance(value, str) else condition.token_of(value)


def _stands_for(read: tuple[str, str, Any] | None, given: tuple[str, Any]) -> bool:
    if read is None or read[0] != given[0]:
        return False
    meaning, value = read[2], given[1]
    if isinstance(meaning, tuple):
        return bool(meaning[0] <= float(value) <= meaning[1])
    return bool(meaning == as_label(value))
