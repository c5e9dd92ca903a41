"""The reference model: a Llama that sees the state of the machine."""

from __future__ import annotations

import inspect
from typing import Any

import torch
from torch import nn
from transformers import (
    AutoConfig,
    AutoModelForCausalLM,
    LlamaForCausalLM,
    LlamaModel,
)
from transformers.modeling_outputs import CausalLMOutputWithPast
from transformers.models.auto.modeling_auto import MODEL_FOR_CAUSAL_LM_MAPPING_NAMES

from isalhg_ml.checks import whole_number
from isalhg_ml.errors import InputError
from isalhg_ml.modeling import llama_earlier_ids as earlier_ids
from isalhg_ml.modeling.checks import id_matrix, own_tokenizer, warn_of_end_token
from isalhg_ml.modeling.llama_config import StateLlamaConfig, small_llama_settings
from isalhg_ml.modeling.llama_layers import LandingHead, State, StateEmbedding, landings_of
from isalhg_ml.modeling.packed_rows import later_starts, packed_states
from isalhg_ml.modeling.tracker import Tracker
from isalhg_ml.tokenizer import Tokenizer
from isalhg_ml.tokenizer.pieces import SPECIALS

MOST_DEFAULT_POINTERS = 5
# The name of the cache's keyword depends on the version of transformers.
_CACHE = (
    "cache" if "cache" in inspect.signature(LlamaModel.forward).parameters else "past_key_values"
)
_HAS_STATE = "isalhg_has_state"


class StateLlama(LlamaForCausalLM):  # type: ignore[no-untyped-call]
    """A Llama that runs the machine on its own `input_ids`, and adds the state to its inputs.

    So it trains, generates, saves and loads like any causal language model of `transformers`. A
    tool that calls its backbone alone, as the trainers of trl do, would skip the state, and gets
    an `InputError`. Without state it is a stock Llama, and is saved as one.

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
            self.tracker = _tracker_for(config)
            self.state_embedding = StateEmbedding(config)
            self.landing_head = LandingHead(config, self.tracker)
            self.model.register_forward_pre_hook(_refuse_to_skip_state, with_kwargs=True)
            self.post_init()  # type: ignore[no-untyped-call]

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)  # type: ignore[no-untyped-call]
        _name_as_causal(cls, f"{StateLlamaConfig.model_type}:{cls.__name__}")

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
        input_ids: torch.Tensor | None = None,
        attention_mask: torch.Tensor | None = None,
        position_ids: torch.Tensor | None = None,
        labels: torch.Tensor | None = None,
        logits_to_keep: int | torch.Tensor = 0,
        all_ids: torch.Tensor | None = None,
        *,
        inputs_embeds: torch.Tensor | None = None,
        cache: Any = None,
        past_key_values: Any = None,
        **kwargs: Any,
    ) -> Any:
        """Score the next token at each position, as a Llama does.

        Args:
            input_ids: Rows of ids. With a cache, only those that it does not have yet. In a packed
                row, the machine starts anew after an end token and where `position_ids` restart.
            attention_mask: 0 for padding.
            position_ids: By default they count from the start of the row.
            labels: With them, the result has a loss. They are shifted here, and -100 is ignored.
            logits_to_keep: Score only this many positions at the end; with 0, all. A tensor lists
                the positions.
            all_ids: The whole rows so far. Only a cache that was not filled by this model, or that
                is quantised, needs them.
            inputs_embeds: In place of `input_ids`: their embeddings, unchanged, after any soft
                prompt.
            cache: The keys and values of the earlier ids.
            past_key_values: The name that older versions of `transformers` have for `cache`.
            **kwargs: The other keywords of `transformers.LlamaForCausalLM.forward`.

        Returns:
            A `CausalLMOutputWithPast`, or a tuple with `return_dict=False`.

        Raises:
            InputError: The ids behind `inputs_embeds` or the cache cannot be told.
        """
        as_tuple = kwargs.pop("return_dict", None) is False
        if (input_ids is None) == (inputs_embeds is None):
            raise InputError("pass input_ids and not inputs_embeds, or inputs_embeds alone")
        cache = past_key_values if cache is None else cache
        embedded = self.model.embed_tokens(input_ids) if inputs_embeds is None else inputs_embeds
        state: State = {}
        if self.tracker is not None:
            rows = self._whole_rows(input_ids, embedded, all_ids, cache, attention_mask)
            state, is_packed = _state_of(self.tracker, rows, position_ids, embedded)
            embedded = embedded + self.state_embedding(state)
            kwargs[_HAS_STATE] = True
            # transformers keeps packed strings from attending to each other only without a cache.
            if cache is None and kwargs.get("use_cache") is None and is_packed:
                kwargs["use_cache"] = False
        outputs = dict(
            self.model(
                inputs_embeds=embedded,
                attention_mask=attention_mask,
                position_ids=position_ids,
                return_dict=True,
                **{_CACHE: cache},
                **kwargs,
            )
        )
        hidden = _kept(outputs.pop("last_hidden_state"), logits_to_keep)
        logits = self.lm_head(hidden)
        if state:
            logits = logits + self.landing_head(hidden, _kept(state["ring"], logits_to_keep))
            if _CACHE in outputs:
                earlier_ids.remember(outputs[_CACHE], rows)
        loss = None
        if labels is not None:
            loss = self.loss_function(logits, labels, self.config.vocab_size, **kwargs)
        result = CausalLMOutputWithPast(loss=loss, logits=logits, **outputs)
        return result.to_tuple() if as_tuple else result

    def generate(self, inputs: torch.Tensor | None = None, *args: Any, **kwargs: Any) -> Any:
        """Llama's `generate`, with a warning if a prompt has already ended.

        Args:
            inputs: The prompts as rows of ids, padded on the left; by default the start token.
            *args: Passed on to Llama's method.
            **kwargs: Passed on too.

        Returns:
            What Llama's method returns: by default the rows of ids, with their prompts.

        Example:
            >>> model = StateLlama.for_tokenizer(Tokenizer(), width=16)
            >>> model.generate(torch.tensor([[1, 16]]), max_length=3).shape
            torch.Size([1, 3])
        """
        prompts = kwargs.get("input_ids", inputs)
        if isinstance(prompts, torch.Tensor):
            warn_of_end_token(prompts)
        return super().generate(inputs, *args, **kwargs)

    def prepare_inputs_for_generation(
        self,
        input_ids: torch.Tensor,
        *args: Any,
        inputs_embeds: torch.Tensor | None = None,
        **kwargs: Any,
    ) -> dict[str, Any]:
        """Called by `generate` before each step.

        Args:
            input_ids: The rows so far.
            *args: Passed on to Llama's method.
            inputs_embeds: Passed on too. `generate` takes them only if they are named here.
            **kwargs: Passed on too.

        Returns:
            Llama's inputs, and `all_ids`.
        """
        if inputs_embeds is not None:
            kwargs["inputs_embeds"] = inputs_embeds
        inputs = super().prepare_inputs_for_generation(input_ids, *args, **kwargs)
        return {**inputs, "all_ids": input_ids}

    def resize_token_embeddings(
        self,
        new_num_tokens: int | None = None,
        pad_to_multiple_of: int | None = None,
        mean_resizing: bool = True,
    ) -> nn.Embedding:
        """Change the number of ids. New ids are control tokens, which leave the state as it is.

        Args:
            new_num_tokens: The new number; with None, nothing changes.
            pad_to_multiple_of: Round that number up to a multiple of this.
            mean_resizing: Start the new embeddings near the mean of the old.

        Returns:
            The token embeddings.

        Raises:
            InputError: An id that stands for an instruction would go.

        Example:
            >>> model = StateLlama.for_tokenizer(Tokenizer(), width=16)
            >>> model.resize_token_embeddings(82).num_embeddings
            82
        """
        if self.tracker is not None and new_num_tokens is not None:
            step = pad_to_multiple_of or 1
            _count_instruction_ids(self.config, -(-new_num_tokens // step) * step)
        embeddings = super().resize_token_embeddings(
            new_num_tokens, pad_to_multiple_of, mean_resizing
        )
        if self.tracker is not None:
            self.tracker = _tracker_for(self.config)
            self.landing_head.landings = landings_of(self.tracker).to(self.landing_head.landings)
        return embeddings

    def _init_weights(self, module: nn.Module) -> None:
        super()._init_weights(module)  # type: ignore[no-untyped-call]
        # `from_pretrained` leaves a buffer that its file lacks as raw memory.
        if isinstance(module, LandingHead) and self.tracker is not None:
            module.landings = landings_of(self.tracker).to(module.landings)

    @torch.compiler.disable  # type: ignore[untyped-decorator]
    def _whole_rows(
        self,
        input_ids: torch.Tensor | None,
        embedded: torch.Tensor,
        all_ids: torch.Tensor | None,
        cache: Any,
        attention_mask: Any,
    ) -> torch.Tensor:
        """All ids up to the last of `embedded`, with the padding id wherever the mask is 0."""
        cached = earlier_ids.cached_length(cache)
        if input_ids is None:
            every_id = torch.arange(self.config.vocab_size, device=embedded.device)
            table = self.model.embed_tokens(every_id)
            known = earlier_ids.ids_of_embeddings(embedded, table, not cached)
        else:
            known = input_ids if all_ids is None else all_ids
        rows = earlier_ids.with_earlier_ids(known, cache, cached + embedded.shape[1])
        if isinstance(attention_mask, torch.Tensor) and attention_mask.shape == rows.shape:
            return rows.masked_fill(attention_mask.to(rows.device) == 0, Tokenizer.pad_id)
        # The cache will keep them, and the caller may write to its own tensor again.
        return rows.clone()


@torch.compiler.disable  # type: ignore[untyped-decorator]
def _state_of(
    tracker: Tracker, rows: torch.Tensor, positions: torch.Tensor | None, embedded: torch.Tensor
) -> tuple[State, bool]:
    """The state at each of `embedded`, and whether any row holds several strings."""
    ids = id_matrix(rows)
    starts = later_starts(ids, None if positions is None else id_matrix(positions))
    arrays = packed_states(tracker, ids, starts, embedded.shape[1])
    state = {name: torch.from_numpy(array).to(embedded.device) for name, array in arrays.items()}
    return state, bool(starts.any())


def _count_instruction_ids(config: StateLlamaConfig, vocab_size: int) -> int:
    """With the special tokens before them. They must all be within `vocab_size`."""
    count = len(SPECIALS) + sum(map(bool, config.pieces))
    if count == len(SPECIALS):
        raise InputError("a model with state needs its tokenizer's pieces: pass pieces=...")
    if vocab_size < count:
        raise InputError(f"the tokenizer's instructions need {count} ids, not {vocab_size}")
    return count


def _tracker_for(config: StateLlamaConfig) -> Tracker:
    vocab_size = config.vocab_size
    # The machine needs the ids of the control tokens, but not their names.
    controls = [f"<{i}>" for i in range(_count_instruction_ids(config, vocab_size), vocab_size)]
    tokenizer = Tokenizer._from_tokens(list(filter(None, config.pieces)), "greedy", controls)
    return Tracker(tokenizer, config.state_pointers, config.state_radius)


def _kept(values: torch.Tensor, positions: int | torch.Tensor) -> torch.Tensor:
    """`values` by [row, token, ...], at the positions that a `logits_to_keep` stands for."""
    if not isinstance(positions, torch.Tensor) or not positions.ndim:
        return values[:, -positions:]
    if positions.ndim == 1:
        return values[:, positions]
    if positions.dtype == torch.bool:
        return values[positions]
    return values[torch.arange(len(values), device=values.device)[:, None], positions]


def _refuse_to_skip_state(
    backbone: nn.Module, args: tuple[Any, ...], kwargs: dict[str, Any]
) -> tuple[tuple[Any, ...], dict[str, Any]]:
    if not kwargs.pop(_HAS_STATE, False):
        raise InputError(
            "the backbone of a StateLlama was called alone, as trl's trainers do. That skips the "
            "machine's state, which generate() uses, so the model would be trained wrongly. Train "
            "it with transformers.Trainer, or give trl a model without state: `isalhg-ml train "
            "--no-state`, or pointers=0. For hidden states, call the whole model with "
            "output_hidden_states=True"
        )
    return args, kwargs


def _name_as_causal(model_class: type, key: str) -> None:
    """With label smoothing, `Trainer` shifts the labels only for the class names in this table."""
    MODEL_FOR_CAUSAL_LM_MAPPING_NAMES[key] = model_class.__name__


AutoConfig.register(StateLlamaConfig.model_type, StateLlamaConfig)
AutoModelForCausalLM.register(StateLlamaConfig, StateLlama)
_name_as_causal(StateLlama, StateLlamaConfig.model_type)
