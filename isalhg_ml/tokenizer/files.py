"""A vocabulary as the two files that `transformers.AutoTokenizer` loads, and back."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from isalhg_ml.errors import InputError
from isalhg_ml.tokenizer.controls import why_no_control
from isalhg_ml.tokenizer.pieces import BOS_ID, EOS_ID, PAD_ID, SPECIALS, UNK_ID
from isalhg_ml.versions import is_known_format

MODEL_FILE = "tokenizer.json"
CONFIG_FILE = "tokenizer_config.json"

_SPACE = "\u2581"
# Equal scores make Unigram take the fewest tokens. A power of two adds up exactly, and a small
# one keeps a cut inside an instruction, which costs a fixed penalty of 10, from ever paying off.
_SCORE = -(2.0**-10)


class Content(NamedTuple):
    tokens: Sequence[str]
    """Those after the specials that stand for instructions, in id order."""
    scheme: str
    control_tokens: Sequence[str]


def render(content: Content, format_version: int) -> dict[str, bytes]:
    """The content of each file, by name."""
    config = {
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
    return {
        MODEL_FILE: (_pipeline(content).to_str(pretty=True) + "\n").encode(),
        CONFIG_FILE: (json.dumps(config, indent=2) + "\n").encode(),
    }


def load(folder: str | os.PathLike[str]) -> Content:
    """Tokens that were added through `transformers` are control tokens."""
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


def _pipeline(content: Content) -> Any:
    import tokenizers
    from tokenizers import decoders, models, normalizers, pre_tokenizers, processors

    # Control tokens are in the model too, so that `AutoTokenizer`'s vocab_size counts them.
    pieces, _, controls = content
    if " " in pieces[-1]:
        tokens = [*SPECIALS, *(_SPACE + piece.replace(" ", _SPACE) for piece in pieces), *controls]
        pipeline = tokenizers.Tokenizer(models.Unigram([(t, _SCORE) for t in tokens], UNK_ID))
        pipeline.normalizer = normalizers.Sequence(
            [normalizers.Strip(), normalizers.Replace(tokenizers.Regex(r"\s+"), " ")]
        )
        pipeline.pre_tokenizer = pre_tokenizers.Metaspace(_SPACE, split=False)
        # The Metaspace decoder would drop the spaces inside the first token too.
        pipeline.decoder = decoders.Sequence(
            [decoders.Replace(_SPACE, " "), decoders.Fuse(), decoders.Strip(" ", left=1)]
        )
    else:
        vocab = {token: index for index, token in enumerate([*SPECIALS, *pieces, *controls])}
        pipeline = tokenizers.Tokenizer(models.WordLevel(vocab, SPECIALS[UNK_ID]))
        pipeline.pre_tokenizer = pre_tokenizers.WhitespaceSplit()
    pipeline.add_special_tokens([*SPECIALS, *controls])
    bos, eos = SPECIALS[BOS_ID], SPECIALS[EOS_ID]
    pipeline.post_processor = processors.TemplateProcessing(
        single=f"{bos} $A {eos}",
        pair=f"{bos} $A {eos} {bos} $B {eos}",
        special_tokens=[(bos, BOS_ID), (eos, EOS_ID)],
    )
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
        return bytes(filesystem.cat_file(f"{root.rstrip('/')}/{name}"))
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(
            f"{folder} has no {name}; give the folder of a dataset, a model or a saved tokenizer"
        ) from None
    except Exception as error:  # Each store has its own, as for missing credentials.
        raise InputError(f"cannot open {folder}: {error}") from error
