"""The reference model: a Llama that sees the state of the machine."""

from __future__ import annotations

from typing import Any

import torch
from torch import nn
from transformers import AutoConfig, AutoModelForCausalLM, Cache, LlamaConfig, LlamaForCausalLM
from transformers.modeling_outputs import CausalLMOutputWithPast

from isalhg_ml import _tracker
from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.modeling.checks import model_shape, own_tokenizer
from isalhg_ml.modeling.tracker import DEFAULT_RADIUS, Tracker
from isalhg_ml.tokenizer import Tokenizer
from isalhg_ml.tokenizer.pieces import SPECIALS

MOST_DEFAULT_POINTERS = 5
# Counts, node numbers and degrees from here up share one embedding.
_LARGEST_COUNT = 255

State = dict[str, torch.Tensor]


class StateLlamaConfig(LlamaConfig):  # type: ignore[no-untyped-call]
    """A Llama's settings, and how much of the machine's state the model sees.

    Args:
        pieces: The tokenizer's `pieces`.
        state_pointers: How many pointers the model sees; with 0, no state at all.
        state_radius: It sees the nodes within this many moves of each.
        **settings: The keywords of `transformers.LlamaConfig`.

    Example:
        >>> pieces = list(Tokenizer(max_arity=3).pieces)
        >>> StateLlamaConfig(pieces, state_pointers=3, vocab_size=len(pieces)).state_radius
        8
    """

    model_type = "isalhg_state_llama"

    def __init__(
        self,
        pieces: list[str] | None = None,
        state_pointers: int = 0,
        state_radius: int = DEFAULT_RADIUS,
        **settings: Any,
    ) -> None:
        super().__init__(**settings)
        self.pieces = pieces or []
        self.state_pointers = state_pointers
        self.state_radius = state_radius


def small_llama_settings(width: int, layers: int) -> dict[str, Any]:
    """The shape of the reference model, as keywords of `LlamaConfig`."""
    width, layers, heads = model_shape(width, layers)
    return {
        "hidden_size": width,
        "intermediate_size": 2 * width,
        "num_hidden_layers": layers,
        "num_attention_heads": heads,
        "pad_token_id": Tokenizer.pad_id,
        "bos_token_id": Tokenizer.bos_id,
        "eos_token_id": Tokenizer.eos_id,
    }


class StateEmbedding(nn.Module):
    """One vector for the state after each token."""

    def __init__(self, config: StateLlamaConfig) -> None:
        super().__init__()
        pointers, window = config.state_pointers, 2 * config.state_radius + 1
        self.counts = nn.Embedding((3 + 2 * pointers) * (_LARGEST_COUNT + 1), config.hidden_size)
        self.sizes = nn.Linear(3 + 2 * pointers, config.hidden_size)
        self.ring = nn.Linear(pointers * window * _tracker.NUM_FEATURES, config.hidden_size, False)

    def forward(self, state: State) -> torch.Tensor:
        totals = torch.stack([state["num_nodes"], state["num_edges"], state["num_passed"]], -1)
        counts = torch.cat([totals, state["nodes"], state["degrees"]], -1)
        tables = torch.arange(counts.shape[-1], device=counts.device) * (_LARGEST_COUNT + 1)
        dtype = self.ring.weight.dtype
        # The tables know each count by heart; the linear term knows that 31 is near 32.
        embedded: torch.Tensor = (
            self.counts(counts.clamp(max=_LARGEST_COUNT) + tables).sum(-2) / len(tables)
            + self.sizes(counts.to(dtype).sqrt() / 8)
            + self.ring(state["ring"].flatten(-3).to(dtype)) / self.ring.in_features**0.5
        )
        return embedded


class LandingHead(nn.Module):
    """Scores each token by the nodes that it moves the pointers to.

    `P2 P2 C2` and `N2 C2` have no weights in common in a plain output layer, so a model would learn
    anew for each which nodes are worth joining. Here it learns that once.
    """

    landings: torch.Tensor

    def __init__(self, config: StateLlamaConfig, tracker: Tracker) -> None:
        super().__init__()
        self.query = nn.Linear(
            config.hidden_size, 2 * config.state_pointers * _tracker.NUM_FEATURES
        )
        # [id, pointer, kind, window], flattened like the scores in `forward`.
        landings = torch.from_numpy(tracker._states.landings()).transpose(1, 2).flatten(1)
        self.register_buffer("landings", landings.contiguous())

    def forward(self, hidden: torch.Tensor, ring: torch.Tensor) -> torch.Tensor:
        queries = self.query(hidden).unflatten(-1, (ring.shape[-3], 2, -1))
        scores = queries @ ring.to(queries.dtype).transpose(-1, -2)
        return nn.functional.linear(scores.flatten(-3), self.landings.to(scores.dtype))


class StateLlama(LlamaForCausalLM):  # type: ignore[no-untyped-call]
    """A Llama that runs the machine on its own `input_ids`, and adds the state to its inputs.

    So it trains, generates, saves and loads like any causal language model of `transformers`.

    Args:
        config: Its shape. `for_tokenizer` makes a small one.

    Example:
        >>> ids = torch.tensor([Tokenizer().encode("V1,2 P2 C2")])
        >>> StateLlama.for_tokenizer(Tokenizer(), width=16)(ids).logits.shape
        torch.Size([1, 5, 81])
    """

    config_class = StateLlamaConfig
    config: StateLlamaConfig

    def __init__(self, config: StateLlamaConfig) -> None:
        super().__init__(config)
        self.loss_type = "ForCausalLM"
        self.tracker = None
        if config.state_pointers:
            # The machine needs the ids of the control tokens, but not their names.
            tokens = list(filter(None, config.pieces))
            controls = [f"<{i}>" for i in range(len(SPECIALS) + len(tokens), len(config.pieces))]
            tokenizer = Tokenizer._from_tokens(tokens, "greedy", controls)
            self.tracker = Tracker(tokenizer, config.state_pointers, config.state_radius)
            self.state_embedding = StateEmbedding(config)
            self.landing_head = LandingHead(config, self.tracker)
            self.post_init()  # type: ignore[no-untyped-call]

    @classmethod
    def for_tokenizer(
        cls, tokenizer: Tokenizer, *, width: int = 64, layers: int = 2, pointers: int | None = None
    ) -> StateLlama:
        """Make a small, untrained model.

        Args:
            tokenizer: The one whose ids it reads and writes.
            width: The hidden size, a multiple of 16.
            layers: How many transformer layers.
            pointers: How many pointers it sees; with 0, no state at all. By default as many as the
                tokenizer's arity, up to 5.

        Returns:
            The model, set to sample from all ids in `generate`.

        Raises:
            InputError: An argument is not valid.

        Example:
            >>> StateLlama.for_tokenizer(Tokenizer(max_arity=3), width=16).config.state_pointers
            3
        """
        if pointers is None:
            pointers = min(own_tokenizer(tokenizer).max_arity, MOST_DEFAULT_POINTERS)
        config = StateLlamaConfig(
            pieces=list(own_tokenizer(tokenizer).pieces),
            state_pointers=whole_number("pointers", pointers, 0),
            vocab_size=tokenizer.vocab_size,
            **small_llama_settings(width, layers),
        )
        model = cls(config)
        # By default `generate` would be greedy, or would sample from the 50 likeliest ids only.
        model.generation_config.do_sample, model.generation_config.top_k = True, 0
        return model

    def forward(
        self,
        input_ids: torch.Tensor,
        attention_mask: torch.Tensor | None = None,
        position_ids: torch.Tensor | None = None,
        labels: torch.Tensor | None = None,
        logits_to_keep: int = 0,
        all_ids: torch.Tensor | None = None,
        **kwargs: Any,
    ) -> Any:
        """Score the next token at each position, as a Llama does.

        Args:
            input_ids: Rows of ids. With a cache, only those that it does not have yet.
            attention_mask: 0 for padding.
            position_ids: By default they count from the start of the row.
            labels: With them, the result has a loss. They are shifted here, and -100 is ignored.
            logits_to_keep: Score only this many positions at the end; with 0, all.
            all_ids: With a cache, the whole rows so far.
            **kwargs: The other keywords of `transformers.LlamaForCausalLM.forward`.

        Returns:
            A `CausalLMOutputWithPast`, or a tuple with `return_dict=False`.

        Raises:
            InputError: It is given `inputs_embeds`, or a cache without `all_ids`.
        """
        as_tuple = kwargs.pop("return_dict", None) is False
        # Some versions of `generate` pass it as None.
        if kwargs.pop("inputs_embeds", None) is not None:
            raise InputError("pass input_ids, not inputs_embeds: the state needs the tokens")
        embedded = self.model.embed_tokens(input_ids)
        state = self._state(input_ids, all_ids, kwargs)
        if state:
            embedded = embedded + self.state_embedding(state)
        outputs = dict(
            self.model(
                inputs_embeds=embedded,
                attention_mask=attention_mask,
                position_ids=position_ids,
                return_dict=True,
                **kwargs,
            )
        )
        hidden = outputs.pop("last_hidden_state")[:, -logits_to_keep:]
        logits = self.lm_head(hidden)
        if state:
            logits = logits + self.landing_head(hidden, state["ring"][:, -logits_to_keep:])
        loss = None
        if labels is not None:
            loss = self.loss_function(logits, labels, self.config.vocab_size, **kwargs)
        result = CausalLMOutputWithPast(loss=loss, logits=logits, **outputs)
        return result.to_tuple() if as_tuple else result

    def prepare_inputs_for_generation(
        self, input_ids: torch.Tensor, *args: Any, **kwargs: Any
    ) -> dict[str, Any]:
        """Called by `generate` before each step.

        Args:
            input_ids: The whole rows so far.
            *args: Passed on to Llama's method.
            **kwargs: Passed on too.

        Returns:
            Llama's inputs, and `all_ids`.
        """
        inputs = super().prepare_inputs_for_generation(input_ids, *args, **kwargs)
        return {**inputs, "all_ids": input_ids}

    def _state(
        self, input_ids: torch.Tensor, all_ids: torch.Tensor | None, kwargs: dict[str, Any]
    ) -> State:
        if self.tracker is None:
            return {}
        # The name of the cache's keyword depends on the version of transformers.
        if all_ids is None and any(
            isinstance(value, Cache) and value.get_seq_length() for value in kwargs.values()
        ):
            raise InputError("with a cache, pass the rows so far as all_ids: the state needs them")
        rows = input_ids if all_ids is None else all_ids
        arrays = self.tracker.states(rows, last=input_ids.shape[1])
        return {name: torch.from_numpy(a).to(input_ids.device) for name, a in arrays.items()}


AutoConfig.register(StateLlamaConfig.model_type, StateLlamaConfig)
AutoModelForCausalLM.register(StateLlamaConfig, StateLlama)
