"""A vocabulary as the two files that `transformers.AutoTokenizer` loads, and back."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from isalhg_ml.checks import check_whole_path, missing_folder_hint
from isalhg_ml.errors import InputError, IsalHGWarning
from isalhg_ml.tokenizer.controls import why_no_control
from isalhg_ml.tokenizer.pieces import BOS_ID, EOS_ID, PAD_ID, SPECIALS, UNK_ID
from isalhg_ml.tokenizer.word_pattern import word_pattern
from isalhg_ml.versions import is_known_format

MODEL_FILE = "tokenizer.json"
CONFIG_FILE = "tokenizer_config.json"

_SPACE = "\u2581"
# Equal scores make Unigram take the fewest tokens. A power of two adds up exactly, and a small
# one keeps a cut inside an instruction, which costs a fixed penalty of 10, from ever paying off.
_SCORE = -(2.0**-10)
# Beside the config.json of these models, `AutoTokenizer` puts their own class in place of ours.
_OVERRIDING_MODELS = (
    "hyperclovax_vision_v2",
    "qwen2",
    "qwen3_5",
    "qwen3_5_moe",
    "qwen3_5_moe_text",
    "qwen4_exp",
    "siglip2",
)


class Content(NamedTuple):
    tokens: Sequence[str]
    """Those after the specials that stand for instructions, in id order."""
    scheme: str
    control_tokens: Sequence[str]


def render(
    content: Content, format_version: int, for_generation: bool, model_type: object = None
) -> dict[str, bytes]:
    """The content of each file, by name. `model_type` is that of a model in the same folder."""
    config: dict[str, Any] = {
        "tokenizer_class": "PreTrainedTokenizerFast",
        "pad_token": SPECIALS[PAD_ID],
        "bos_token": SPECIALS[BOS_ID],
        "eos_token": SPECIALS[EOS_ID],
        "unk_token": SPECIALS[UNK_ID],
        "model_input_names": ["input_ids", "attention_mask"],
        # The clean-up would glue `.` to the instruction before it.
        "clean_up_tokenization_spaces": False,
        "isalhg_format_version": format_version,
        "isalhg_scheme": content.scheme,
    }
    if for_generation:
        config["padding_side"] = "left"
    if model_type in _OVERRIDING_MODELS:
        # Any such entry stops the swap. For these models transformers loads no code from it.
        config["auto_map"] = {"AutoTokenizer": [None, "transformers.PreTrainedTokenizerFast"]}
    return {
        MODEL_FILE: (_pipeline(content, for_generation).to_str(pretty=True) + "\n").encode(),
        CONFIG_FILE: (json.dumps(config, indent=2) + "\n").encode(),
    }


def model_type_in(folder: str | os.PathLike[str]) -> object:
    try:
        return _read_json(folder, "config.json").get("model_type")
    except InputError:
        return None


def load(folder: str | os.PathLike[str]) -> Content:
    """Tokens that were added through `transformers` are control tokens."""
    if not isinstance(folder, str | os.PathLike):
        raise InputError(
            "give the folder of a dataset, a model or a saved tokenizer, "
            f"not a {type(folder).__name__}"
        )
    config = _read_json(folder, CONFIG_FILE)
    if not is_known_format(config.get("isalhg_format_version"), folder, "tokenizer"):
        raise InputError(f"{folder}: {CONFIG_FILE} is not from an isalhg-ml tokenizer")
    saved = _read_json(folder, MODEL_FILE)
    try:
        vocab = saved["model"]["vocab"]
        if isinstance(vocab, dict):
            token_of = {index: token for token, index in vocab.items()}
            vocab = [(token_of[index], None) for index in range(len(vocab))]
        added = {token["id"]: token["content"] for token in saved["added_tokens"]}
        count = len(vocab)
        while count > len(SPECIALS) and count - 1 in added:
            count -= 1
        tokens = [token.replace(_SPACE, " ").strip() for token, _ in vocab[:count]]
        stop = max(len(vocab), count + sum(index >= count for index in added))
        controls = [added.pop(index, None) for index in range(count, stop)]
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"{folder}: {MODEL_FILE} has no readable vocabulary") from None
    _check_special_tokens(folder, config, [*added.values()], tokens[len(SPECIALS) :])
    if tuple(tokens[: len(SPECIALS)]) != SPECIALS or not {*added.values()} <= {*SPECIALS}:
        raise InputError(f"{folder}: the special tokens are not {', '.join(SPECIALS)}")
    if None in controls:
        raise InputError(f"{folder}: the added tokens do not follow the vocabulary, id after id")
    if saved["model"].get("type") == "BPE":
        warnings.warn(
            f"{folder}: the tokenizer was saved by the class {config.get('tokenizer_class')}, "
            "which drops every instruction, so a model that was trained with it saw none. Load "
            "the files with transformers.PreTrainedTokenizerFast, not AutoTokenizer",
            IsalHGWarning,
            stacklevel=3,
        )
    return Content(tokens[len(SPECIALS) :], str(config.get("isalhg_scheme")), controls)


def _check_special_tokens(
    folder: object, config: dict[str, Any], added: list[Any], instructions: Sequence[str]
) -> None:
    """Decoding skips a new start or padding token, which is harmless unless it has a meaning."""
    named = {
        key: value.get("content") if isinstance(value, dict) else value
        for key in ("pad_token", "bos_token", "eos_token", "unk_token")
        if (value := config.get(key)) is not None
    }
    if (end := named.get("eos_token", SPECIALS[EOS_ID])) != SPECIALS[EOS_ID]:
        raise InputError(
            f"{folder}: the end token was replaced by {end!r}, but decoding stops only at "
            f"{SPECIALS[EOS_ID]}; keep that one"
        )
    for token in (*named.values(), *added):
        if token in instructions:
            raise InputError(f"{folder}: {why_no_control(str(token))}")


def _pipeline(content: Content, for_generation: bool) -> Any:
    """For generation, a text is a prompt: it gets no end token, and what is decoded follows it."""
    from tokenizers import processors

    has_merged_tokens = " " in content.tokens[-1]
    pipeline = (_run_pipeline if has_merged_tokens else _word_pipeline)(content, for_generation)
    pipeline.add_special_tokens([*SPECIALS, *content.control_tokens])
    bos, eos = SPECIALS[BOS_ID], SPECIALS[EOS_ID]
    end = "" if for_generation else f" {eos}"
    pipeline.post_processor = processors.TemplateProcessing(
        single=f"{bos} $A{end}",
        pair=f"{bos} $A {eos} {bos} $B{end}",
        special_tokens=[(bos, BOS_ID), (eos, EOS_ID)],
    )
    return pipeline


def _word_pipeline(content: Content, with_leading_space: bool) -> Any:
    from tokenizers import Regex, Tokenizer, decoders, models, pre_tokenizers

    # Control tokens are in the model too, so that `AutoTokenizer`'s vocab_size counts them.
    tokens = [*SPECIALS, *content.tokens, *content.control_tokens]
    vocab = {token: index for index, token in enumerate(tokens)}
    pipeline = Tokenizer(models.WordLevel(vocab, SPECIALS[UNK_ID]))
    pipeline.pre_tokenizer = pre_tokenizers.WhitespaceSplit()
    if with_leading_space:
        pipeline.decoder = decoders.Replace(Regex(r"\A"), " ")
    return pipeline


def _run_pipeline(content: Content, with_leading_space: bool) -> Any:
    from tokenizers import Regex, Tokenizer, decoders, models, normalizers, pre_tokenizers

    runs = (_SPACE + token.replace(" ", _SPACE) for token in content.tokens)
    tokens = [*SPECIALS, *runs, *content.control_tokens]
    pipeline = Tokenizer(models.Unigram([(token, _SCORE) for token in tokens], UNK_ID))
    pipeline.normalizer = normalizers.Sequence(
        [normalizers.Strip(), normalizers.Replace(Regex(r"\s+"), " ")]
    )
    # An unknown word loses its space, so that no token fits it: `n=Cl` must not be read as `n=C`.
    known = word_pattern(token for token in content.tokens if " " not in token)
    before_unknown = Regex(rf"{_SPACE}(?!{known}(?:{_SPACE}|\z))")
    pipeline.pre_tokenizer = pre_tokenizers.Sequence(
        [
            pre_tokenizers.Metaspace(_SPACE, split=False),
            pre_tokenizers.Split(before_unknown, "removed"),
        ]
    )
    # The Metaspace decoder would drop the spaces inside the first token too.
    steps = [decoders.Replace(_SPACE, " "), decoders.Fuse()]
    if not with_leading_space:
        steps.append(decoders.Strip(" ", left=1))
    pipeline.decoder = decoders.Sequence(steps)
    return pipeline


def _read_json(folder: str | os.PathLike[str], name: str) -> dict[str, Any]:
    stored = _read(os.fspath(folder), name)
    try:
        content = json.loads(stored)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{folder}: {name} is not valid JSON: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"{folder}: {name} is not a JSON object")
    return content


def _read(folder: str, name: str) -> bytes:
    try:
        if "://" not in folder:
            return Path(os.path.expanduser(folder), name).read_bytes()
        from fsspec.core import url_to_fs

        filesystem, root = url_to_fs(folder)
        check_whole_path(folder, root)
        return bytes(filesystem.cat_file(f"{root.rstrip('/')}/{name}"))
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(
            f"{folder} has no {name}; give the folder of a dataset, a model or a saved tokenizer"
            + missing_folder_hint(folder)
        ) from None
    except InputError:
        raise
    except Exception as error:  # Each store has its own, as for missing credentials.
        raise InputError(f"cannot open {folder}: {error}") from error
