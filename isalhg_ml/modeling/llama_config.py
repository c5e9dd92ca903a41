"""The settings of a `StateLlama`."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from transformers import LlamaConfig, LlamaForCausalLM

from isalhg_ml.modeling.checks import model_shape
from isalhg_ml.modeling.tracker import DEFAULT_RADIUS
from isalhg_ml.tokenizer import Tokenizer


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

    @cached_property
    def auto_map(self) -> dict[str, str]:
        """Empty, as the model needs no remote code. trl expects it of every unknown class."""
        return {}

    def to_dict(self) -> dict[str, Any]:
        """The settings as they are saved.

        Returns:
            Without state, those of a stock Llama, so that the folder opens without this package.

        Example:
            >>> StateLlamaConfig(state_pointers=0).to_dict()["model_type"]
            'llama'
        """
        settings: dict[str, Any] = super().to_dict()
        if not self.state_pointers:
            settings["model_type"] = LlamaConfig.model_type
            if settings.get("architectures"):
                settings["architectures"] = [LlamaForCausalLM.__name__]
        return settings

    @classmethod
    def get_config_dict(cls, *args: Any, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """Read saved settings, and take a stock Llama's for those of a model without state.

        Args:
            *args: Passed on to Llama's method.
            **kwargs: Passed on too.

        Returns:
            The settings, and the keywords that were not used.

        Example:
            >>> LlamaConfig().save_pretrained("stock")
            >>> StateLlamaConfig.get_config_dict("stock")[0]["model_type"]
            'isalhg_state_llama'
        """
        settings, unused = super().get_config_dict(*args, **kwargs)
        if settings.get("model_type") == LlamaConfig.model_type:
            settings["model_type"] = cls.model_type
        return settings, unused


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
