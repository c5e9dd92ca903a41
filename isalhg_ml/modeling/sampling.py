"""Strings from a trained model: the arguments, the rules in force, and the progress bar."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from tqdm import tqdm

from isalhg_ml.checks import checked_seed, positive_number, whole_number
from isalhg_ml.errors import InputError, IsalHGWarning, short_repr
from isalhg_ml.interop.conversion import HypergraphLike
from isalhg_ml.language import codec
from isalhg_ml.modeling.constraints import checked_arities
from isalhg_ml.modeling.pointer.sampling import sample_pointer
from isalhg_ml.modeling.pointer.storage import MODEL_TYPE
from isalhg_ml.modeling.prompts import Prompt, make_prompt
from isalhg_ml.modeling.request import Request
from isalhg_ml.modeling.rules import EdgeTest, Rules
from isalhg_ml.modeling.storage import GROWS_SCAFFOLDS, read_config
from isalhg_ml.tokenizer import Tokenizer

_COLDEST = 1e-6
_SECONDS_BEFORE_PROGRESS = 2


class Sample(NamedTuple):
    """A generated string. `truncated` says that the model did not end it by itself."""

    text: str
    truncated: bool


def sample(
    model: str | os.PathLike[str],
    count: int = 200,
    *,
    seed: int = 0,
    temperature: float = 1.0,
    max_length: int | None = None,
    prompt: str | HypergraphLike | None = None,
    constrained: bool = True,
    arities: Iterable[int] | None = None,
    num_nodes: int | tuple[int | None, int | None] | None = None,
    connected: bool = False,
    device: str | None = None,
    like_training: bool = False,
    rules: Rules | None = None,
    edge_test: EdgeTest | None = None,
    progress: bool = False,
    given: Mapping[str, object] | None = None,
) -> list[Sample]:
    """Generate strings with a trained model.

    Args:
        model: The folder that `train` wrote.
        count: How many strings.
        seed: From 0 to 2**64 - 1.
        temperature: Below 1, it trades variety for validity.
        max_length: Counts all ids, or a pointer model's steps, the prompt's too.
            By default it leaves room for twice the
            longest training string and for the least node count.
        prompt: A string or a hypergraph that every sample extends. A model that was trained with
            scaffolds grows it at any of its nodes. Another goes on where the string ends.
        constrained: False lifts even the ban on aliased and duplicate edges.
        arities: The sizes that new edges may have.
        num_nodes: A node count, or a pair of the least and the most, where None is no bound.
        connected: Allow one component only.
        device: A torch device; by default a CUDA GPU if there is one.
        like_training: Keep the rules that all training hypergraphs keep. `arities`, `num_nodes`
            and `connected` replace the rule of their kind. A sample that reaches `max_length` is
            completed within the rules, past that length.
        rules: Keep these in the same way, instead of the stored ones.
        edge_test: Called as `edge_test(so_far, members, label)` with the hypergraph before a new
            edge, whose new nodes have the next numbers. The edge is allowed if it returns True.
            Equal arguments must get equal answers. A sample that it leaves no way to finish
            counts as truncated, and may have too few nodes.
        progress: Show a progress bar on standard error if sampling takes long.
        given: Values for some of the dataset's conditions, as `{"rings": 2}`. The model is asked
            for them, and may miss. Only a node count also stands in for `num_nodes`.

    Returns:
        Each string, with whether the length limit cut it off.

    Raises:
        InputError: The folder holds no model or no rules, an option is not valid, no
            hypergraph keeps all the rules, or a condition or its value is not known.

    Example:
        >>> import isalhg_ml as ih
        >>> from isalhg_ml.modeling import train
        >>> _ = ih.build_dataset("hypertree:n=8,count=20", "trees", splits=(1, 0, 0))
        >>> _ = train("trees", "model", steps=2, width=16)
        >>> [ih.decode(text).num_nodes for text, _ in sample("model", 2, num_nodes=8)]
        [8, 8]
    """
    count = whole_number("count", count, 0)
    seed = checked_seed(seed)
    temperature = max(positive_number("temperature", temperature), _COLDEST)
    needs_referee = like_training or rules is not None or edge_test is not None
    if not constrained and (arities is not None or num_nodes is not None or connected):
        raise InputError("free sampling takes no arities, node count or connectedness")
    if not constrained and needs_referee:
        raise InputError("free sampling takes no rules, learned or given, and no edge test")
    if edge_test is not None and not callable(edge_test):
        raise InputError(f"edge_test must be a function, not {short_repr(edge_test)}")
    if rules is not None and not isinstance(rules, Rules):
        raise InputError(f"rules must be an isalhg_ml.modeling.Rules, not {short_repr(rules)}")
    if like_training and rules is not None:
        raise InputError("pass like_training or rules, not both; Rules.load reads the learned")
    config, tokenizer = read_config(model), Tokenizer.from_pretrained(model)
    if like_training:
        rules = Rules.load(model)
    start = make_prompt(tokenizer, prompt, given, config.get(GROWS_SCAFFOLDS) is True)
    if constrained:
        if num_nodes is None:
            num_nodes = _node_count_asked_for(tokenizer, start)
        rules = rules_in_force(rules or Rules(), arities, num_nodes, connected)
        is_whole = start.text and not start.is_scaffold and not isinstance(prompt, str)
        if is_whole and not needs_referee and num_nodes is None and rules.arities != (1,):
            # The string of a whole hypergraph looks finished to such a model.
            rules = replace(rules, num_nodes=(codec.decode(start.text).num_nodes + 1, None))
    request = Request(
        model=model,
        count=count,
        seed=seed,
        temperature=temperature,
        max_length=max_length,
        prompt=start,
        rules=rules,
        edge_test=edge_test,
        needs_referee=needs_referee,
        device=device,
    )
    sample_strings = sample_pointer
    if config.get("model_type") != MODEL_TYPE:
        # Importing transformers takes seconds.
        from isalhg_ml.modeling.llama_sampling import sample_llama

        sample_strings = sample_llama
    with tqdm(
        total=count,
        unit="sample",
        disable=not progress,
        delay=_SECONDS_BEFORE_PROGRESS,
        miniters=0,
        smoothing=0,
    ) as bar:
        strings = sample_strings(request, lambda finished: bar.update(finished - bar.n))
        bar.update(count - bar.n)
    if start.text and not start.is_scaffold:
        _warn_if_not_grown(start.text, [text for text, _ in strings])
    return [Sample(*string) for string in strings]


def _node_count_asked_for(tokenizer: Tokenizer, prompt: Prompt) -> int | None:
    condition = tokenizer._controls.conditions.get("num_nodes")
    for token, value in zip(condition.tokens, condition.values, strict=False) if condition else ():
        if token in prompt.conditions and isinstance(value, int):
            return value
    return None


def _warn_if_not_grown(prompt: str, texts: list[str]) -> None:
    start, *samples = codec.decode_batch([prompt, *texts])
    if 2 * (same := samples.count(start)) > len(samples):
        warnings.warn(
            f"{same} of {len(samples)} samples are the prompt itself, which looks finished to this "
            "model; train with --scaffolds 0.2, or ask for more nodes than the prompt has",
            IsalHGWarning,
            stacklevel=3,
        )


def rules_in_force(
    rules: Rules,
    arities: Iterable[int] | None,
    num_nodes: int | tuple[int | None, int | None] | None,
    connected: bool,
) -> Rules:
    """`rules`, with each option that is given in place of the rule of its kind."""
    return replace(
        rules,
        arities=rules.arities if arities is None else checked_arities(arities),
        num_nodes=rules.num_nodes if num_nodes is None else num_nodes,
        connected=rules.connected or bool(connected),
    )
