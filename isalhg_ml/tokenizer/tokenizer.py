"""The `Tokenizer` class."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isalhg_ml.checks import one_of, whole_number
from isalhg_ml.errors import InputError, LimitError
from isalhg_ml.graph.hypergraph import Hypergraph
from isalhg_ml.graph.labels import Label, LabelLike
from isalhg_ml.graph.roles import Roles, RolesLike
from isalhg_ml.interop.conversion import HypergraphLike
from isalhg_ml.language import codec
from isalhg_ml.language.codec import SCHEMES, Scheme
from isalhg_ml.language.instructions import (
    EDGE_LABEL,
    NODE_LABEL,
    ROLES,
    Vocabulary,
    arity_of,
    normalise,
    roles_in,
)
from isalhg_ml.tokenizer import files
from isalhg_ml.tokenizer.bad_input import explained, id_array
from isalhg_ml.tokenizer.conditions import CONDITION_TOKEN, prompt_for
from isalhg_ml.tokenizer.controls import Controls
from isalhg_ml.tokenizer.merges import learn_merges
from isalhg_ml.tokenizer.pieces import (
    BOS_ID,
    EOS_ID,
    MAX_LABELS,
    MAX_MERGED_LENGTH,
    MAX_TOKENIZER_ARITY,
    PAD_ID,
    SPECIALS,
    instruction_tokens,
    label_tokens,
)
from isalhg_ml.versions import FIRST_FORMAT, SECOND_FORMAT, format_for_scheme

_FOREIGN_TOKENS = "the tokens are not those of an isalhg-ml tokenizer, in its order"


class Tokenizer:
    """Maps strings to token ids and back. Immutable and picklable.

    `train` finds the arguments from data, and `from_pretrained` loads those of a dataset or model.

    Args:
        max_arity: The most nodes in an edge, and the highest pointer.
        node_labels: Each gets an id.
        edge_labels: Each gets an id.
        merged_tokens: Runs of 2 to 64 instructions that each get an id.
        scheme: The one that `encode` uses when it is given a hypergraph.
        roles: Each gets an id. A tuple stands for a member that has all those roles in one edge.
        control_tokens: Words that stand for no instruction, such as the condition `<rings=2>`.
            They get the last ids, and decoding skips them.

    Raises:
        InputError: An argument is not valid.
        LimitError: The arity is over 1,000, or there are over 100,000 labels and roles.

    Example:
        >>> tokenizer = Tokenizer()
        >>> tokenizer.encode("V1,2 P2 C2")
        [1, 16, 10, 11, 2]
        >>> tokenizer.to_hypergraph([1, 16, 10, 11, 2]).edges
        ((0, 1, 2), (0, 1))
    """

    pad_id = PAD_ID
    bos_id = BOS_ID
    eos_id = EOS_ID

    def __init__(
        self,
        max_arity: int = 10,
        *,
        node_labels: Iterable[LabelLike] = (),
        edge_labels: Iterable[LabelLike] = (),
        merged_tokens: Iterable[str] = (),
        scheme: Scheme = "greedy",
        roles: Iterable[RolesLike] = (),
        control_tokens: Iterable[str] = (),
    ) -> None:
        self._scheme = one_of("scheme", scheme, SCHEMES)
        self._max_arity = whole_number("max_arity", max_arity, 1, None)
        if self._max_arity > MAX_TOKENIZER_ARITY:
            raise LimitError(
                f"a tokenizer's arity is at most {MAX_TOKENIZER_ARITY:,}, not {self._max_arity:,}"
            )
        self._labels = label_tokens(NODE_LABEL, _collection(node_labels, "node_labels"))
        self._labels += label_tokens(EDGE_LABEL, _collection(edge_labels, "edge_labels"))
        self._labels += label_tokens(ROLES, _collection(roles, "roles"))
        if len(self._labels) > MAX_LABELS:
            raise LimitError(f"a tokenizer has at most {MAX_LABELS:,} labels")
        words = instruction_tokens(self._max_arity) + self._labels
        self._merged = _checked_merged(_collection(merged_tokens, "merged_tokens"), set(words))
        tokens = (*words, *self._merged)
        controls = _collection(control_tokens, "control_tokens")
        self._controls = Controls(controls, len(SPECIALS) + len(tokens), words)
        self._content = files.Content(tokens, self._scheme, self._controls.tokens)
        self._pieces = ("",) * len(SPECIALS) + tokens + ("",) * len(self._controls.tokens)
        self._vocabulary = Vocabulary(self._pieces, EOS_ID)

    @classmethod
    def train(
        cls,
        texts: Iterable[str | HypergraphLike],
        merges: int = 0,
        *,
        max_arity: int | None = None,
        node_labels: Iterable[LabelLike] = (),
        edge_labels: Iterable[LabelLike] = (),
        scheme: Scheme = "greedy",
        roles: Iterable[RolesLike] = (),
        control_tokens: Iterable[str] = (),
    ) -> Tokenizer:
        """Make a tokenizer with the arity, labels and roles of some data, and learn merged tokens.

        Args:
            texts: Strings or hypergraphs. They are all held in memory.
            merges: The most merged tokens to learn.
            max_arity: In place of that of `texts`, to cover other data too, such as a test split.
            node_labels: More labels to cover than those of `texts`.
            edge_labels: The same for edges.
            scheme: For the hypergraphs among `texts`, and for the new tokenizer.
            roles: More roles to cover than those of `texts`.
            control_tokens: More than the conditions that `texts` have.

        Returns:
            The new tokenizer.

        Raises:
            InputError: An item is neither a string nor a hypergraph, or is past `max_arity`.
            LimitError: As in the constructor.

        Example:
            >>> Tokenizer.train(["V1,1 N1 V1,1 N1 C2"], merges=8).merged_tokens
            ('V1,1 N1',)
        """
        merges = whole_number("merges", merges, 0)
        controls = dict.fromkeys(_collection(control_tokens, "control_tokens"))
        strings = []
        for item in _collection(texts, "texts"):
            strings.append(_plain_string(item, scheme))
            if isinstance(item, str) and "<" in item:
                controls |= {match[0]: None for match in CONDITION_TOKEN.finditer(item)}
        words = {word for text in strings for word in text.split()}
        base = cls(
            arity_of(" ".join(words)) if max_arity is None else max_arity,
            node_labels=[*_collection(node_labels, "node_labels"), *NODE_LABEL.labels_in(words)],
            edge_labels=[*_collection(edge_labels, "edge_labels"), *EDGE_LABEL.labels_in(words)],
            scheme=scheme,
            roles=[*_collection(roles, "roles"), *roles_in(words)],
        )
        ids, offsets = base._encode_flat(strings, 1)
        merged = learn_merges(ids, offsets, base.pieces, merges) if merges else []
        return cls._from_tokens([*base._content.tokens, *merged], scheme, list(controls))

    @classmethod
    def from_pretrained(cls, folder: str | os.PathLike[str]) -> Tokenizer:
        """Load a stored tokenizer.

        Args:
            folder: The folder or fsspec URL of a dataset, a model or a saved tokenizer.

        Returns:
            The tokenizer, with the ids that it had. Tokens that were added to it through
            `transformers` are among its `control_tokens`.

        Raises:
            InputError: The files are missing, damaged, not ours, or of a newer format; or the end
                token was replaced, or an added token is an instruction or a part of one.

        Example:
            >>> Tokenizer(max_arity=3).save_pretrained("tokenizer")
            >>> Tokenizer.from_pretrained("tokenizer").max_arity
            3
        """
        content = files.load(folder)
        try:
            return cls._from_tokens(*content)
        except InputError as error:
            raise InputError(f"{folder}: {error}") from None

    def save_pretrained(
        self, folder: str | os.PathLike[str], *, for_generation: bool = False
    ) -> None:
        """Write the files that `from_pretrained` and `transformers.AutoTokenizer` load.

        Args:
            folder: A local folder, which is made if it is missing. If it is a model's, save the
                model first: some models need a setting that keeps `AutoTokenizer` from swapping
                in their own class.
            for_generation: Make `AutoTokenizer` treat a text as a prompt, as `generate` and
                `pipeline` need. It then adds no end token, pads on the left, and starts what it
                decodes with a space. The ids of the instructions are the same either way.

        Raises:
            InputError: `folder` is a URL.
            OSError: The files cannot be written.

        Example:
            >>> Tokenizer().save_pretrained("tokenizer")
            >>> sorted(os.listdir("tokenizer"))
            ['tokenizer.json', 'tokenizer_config.json']
        """
        if "://" in os.fspath(folder):
            raise InputError(f"save_pretrained writes to a local folder, not to {folder}")
        Path(folder).mkdir(parents=True, exist_ok=True)
        beside = files.model_type_in(folder)
        rendered = files.render(self._content, self._format_version, for_generation, beside)
        for name, content in rendered.items():
            Path(folder, name).write_bytes(content)

    @property
    def max_arity(self) -> int:
        """The most nodes in an edge that has an id."""
        return self._max_arity

    @property
    def scheme(self) -> Scheme:
        """The scheme that `encode` uses for a hypergraph."""
        return self._scheme

    @property
    def node_labels(self) -> tuple[Label, ...]:
        """In id order. None, for a node without a label, is among them if any label is."""
        return NODE_LABEL.labels_in(self._labels)

    @property
    def edge_labels(self) -> tuple[Label, ...]:
        """As `node_labels`, for edges."""
        return EDGE_LABEL.labels_in(self._labels)

    @property
    def roles(self) -> tuple[Roles, ...]:
        """In id order, each as in `Hypergraph.roles`. The empty tuple is among them if any is."""
        return roles_in(self._labels)

    @property
    def control_tokens(self) -> tuple[str, ...]:
        """The words with the last ids, which stand for no instruction: conditions, and others."""
        return self._controls.tokens

    @property
    def merged_tokens(self) -> tuple[str, ...]:
        """The runs of instructions that have an id of their own, in id order."""
        return self._merged

    @property
    def pieces(self) -> tuple[str, ...]:
        """What each id stands for: instructions, or "" for a special or control token."""
        return self._pieces

    @property
    def vocab_size(self) -> int:
        """The number of ids, special tokens included."""
        return len(self._pieces)

    def prompt(self, given: Mapping[str, object]) -> str:
        """Write conditions as their control tokens, as a dataset's column `prompt` has them.

        Args:
            given: A value for some or all of the conditions. A number finds its bin.

        Returns:
            The tokens, joined by a space, in the order that a model has seen them in.

        Raises:
            InputError: A name or a value is not known. The message lists those that are.

        Example:
            >>> tokenizer = Tokenizer(control_tokens=["<rings=1>", "<rings=2>"])
            >>> tokenizer.prompt({"rings": 2})
            '<rings=2>'
            >>> tokenizer.encode("<rings=2> V1,2")
            [1, 82, 16, 2]
        """
        return prompt_for(self._controls.conditions, given)

    def encode(self, text: str | HypergraphLike, *, add_special_tokens: bool = True) -> list[int]:
        """Turn a string or a hypergraph into ids.

        Args:
            text: A string in any spelling, or a hypergraph, which stands for its canonical string.
                A string's control tokens keep their places.
            add_special_tokens: Put the start token before the ids, and the end token after them.

        Returns:
            The fewest ids that spell the string.

        Raises:
            InputError: A word is no instruction, or has no id. The message says what to change.

        Example:
            >>> Tokenizer().encode([[0, 1, 2]], add_special_tokens=False)
            [16]
        """
        ids: list[int] = []
        if isinstance(text, str):
            parts = self._controls.split(text)
        else:
            parts = [codec.encode(text, scheme=self._scheme)]
        for part in parts:
            if isinstance(part, int):
                ids.append(part)
            else:
                ids += self._encode_flat([part], 1)[0].tolist()
        return [BOS_ID, *ids, EOS_ID] if add_special_tokens else ids

    def encode_batch(
        self,
        texts: Iterable[str | HypergraphLike],
        *,
        add_special_tokens: bool = True,
        workers: int | None = None,
    ) -> list[list[int]]:
        """`encode` many strings or hypergraphs, on several threads.

        Args:
            texts: Strings, hypergraphs, or both.
            add_special_tokens: Put each row between the start token and the end token.
            workers: How many threads; by default one a core.

        Returns:
            One row of ids for each item, without padding.

        Raises:
            InputError: As in `encode`.

        Example:
            >>> Tokenizer().encode_batch(["V1,2", ""])
            [[1, 16, 2], [1, 2]]
        """
        items: list[Any] = list(_collection(texts, "texts"))
        workers = codec.worker_count(workers)
        if set(map(type, items)) - {str}:
            graphs = [item for item in items if not isinstance(item, str)]
            encoded = iter(codec.encode_batch(graphs, scheme=self._scheme, workers=workers))
            items = [item if isinstance(item, str) else next(encoded) for item in items]
        with_controls = {
            place: self.encode(items[place], add_special_tokens=add_special_tokens)
            for place in self._controls.places_among(items)
        }
        for place in with_controls:
            items[place] = ""
        frame = ([BOS_ID], [EOS_ID]) if add_special_tokens else ([], [])
        try:
            rows = self._vocabulary.encode_to_lists(items, workers, *frame)
        except InputError as error:
            raise explained(error, items, self._max_arity) from None
        for place, ids in with_controls.items():
            rows[place] = ids
        return rows

    def decode(self, ids: Iterable[int]) -> str:
        """Turn ids into their string.

        Args:
            ids: One row, as a list, an array or a tensor.

        Returns:
            The instructions up to the first end token, without special and control tokens.

        Raises:
            InputError: `ids` is not one row of integers, or an id is outside the vocabulary.

        Example:
            >>> Tokenizer().decode([1, 16, 10, 11, 2, 0])
            'V1,2 P2 C2'
        """
        return self.decode_batch([ids])[0]

    def decode_batch(self, rows: Iterable[Iterable[int]]) -> list[str]:
        """`decode` many rows of ids.

        Args:
            rows: Rows of any lengths, or a two-dimensional array or tensor.

        Returns:
            One string for each row.

        Raises:
            InputError: As in `decode`.

        Example:
            >>> Tokenizer().decode_batch([[1, 16, 2], [1, 2, 0]])
            ['V1,2', '']
        """
        return self._vocabulary.decode_batch(iter(rows), id_array)

    def to_hypergraph(self, ids: Iterable[int], *, drop_singletons: bool = False) -> Hypergraph:
        """Turn ids into their hypergraph. Every sequence of this tokenizer's ids has one.

        Args:
            ids: One row, as in `decode`.
            drop_singletons: Leave out one-node edges.

        Returns:
            The hypergraph, with its nodes numbered in creation order.

        Raises:
            InputError: As in `decode`.
            LimitError: The hypergraph is past a size limit.

        Example:
            >>> Tokenizer().to_hypergraph([1, 16, 2]).edges
            ((0, 1, 2),)
        """
        return codec.decode(self.decode(ids), drop_singletons=drop_singletons)

    def to_hypergraph_batch(
        self,
        rows: Iterable[Iterable[int]],
        *,
        drop_singletons: bool = False,
        workers: int | None = None,
    ) -> list[Hypergraph]:
        """`to_hypergraph` for many rows of ids, on several threads.

        Args:
            rows: As in `decode_batch`.
            drop_singletons: Leave out one-node edges.
            workers: How many threads; by default one a core.

        Returns:
            One hypergraph for each row.

        Raises:
            InputError: As in `to_hypergraph`.

        Example:
            >>> [h.num_nodes for h in Tokenizer().to_hypergraph_batch([[1, 16, 2], [1, 2]])]
            [3, 1]
        """
        texts = self.decode_batch(rows)
        return codec.decode_batch(texts, drop_singletons=drop_singletons, workers=workers)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tokenizer):
            return NotImplemented
        return self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    def __reduce__(self) -> tuple[Any, ...]:
        # Without control tokens, the arguments are those that format 1 takes.
        return type(self)._from_tokens, self._content[: 3 if self.control_tokens else 2]

    def __repr__(self) -> str:
        controls = f", {len(self.control_tokens)} control tokens" if self.control_tokens else ""
        return (
            f"<Tokenizer: {self.vocab_size} ids, arity {self._max_arity}, "
            f"{len(self._labels)} label tokens, {len(self._merged)} merged tokens{controls}>"
        )

    @property
    def _format_version(self) -> int:
        """The oldest format that can hold it."""
        is_extended = self.roles or self.control_tokens
        return SECOND_FORMAT if is_extended else format_for_scheme(self._scheme)

    def _files(
        self, least_format: int = FIRST_FORMAT, *, for_generation: bool = False
    ) -> dict[str, bytes]:
        """The content of each of its files, by name."""
        return files.render(self._content, max(self._format_version, least_format), for_generation)

    @classmethod
    def _from_tokens(
        cls, tokens: Sequence[str], scheme: str, control_tokens: Sequence[str] = ()
    ) -> Tokenizer:
        # Stored pickles call this, so its name and its parameters stay.
        words = [token for token in tokens if " " not in token]
        try:
            max_arity = arity_of(" ".join(words))
        except InputError:
            raise InputError(_FOREIGN_TOKENS) from None
        tokenizer = cls(
            max_arity,
            node_labels=NODE_LABEL.labels_in(words),
            edge_labels=EDGE_LABEL.labels_in(words),
            merged_tokens=[token for token in tokens if " " in token],
            scheme=one_of("scheme", scheme, SCHEMES),
            roles=roles_in(words),
            control_tokens=control_tokens,
        )
        if tokenizer._content != (tuple(tokens), scheme, tuple(control_tokens)):
            raise InputError(_FOREIGN_TOKENS)
        return tokenizer

    def _encode_flat(
        self, texts: Sequence[str], workers: int
    ) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        """The ids of strings end to end, without specials, and each row's offset."""
        try:
            return self._vocabulary.encode_batch(texts, workers)
        except InputError as error:
            raise explained(error, texts, self._max_arity) from None


def _collection(values: Iterable[Any], name: str) -> Iterable[Any]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a collection, not one {type(values).__name__}")
    return values


def _plain_string(item: str | HypergraphLike, scheme: Scheme) -> str:
    return normalise(item) if isinstance(item, str) else codec.encode(item, scheme=scheme)


def _checked_merged(tokens: Iterable[str], known: set[str]) -> tuple[str, ...]:
    merged: dict[str, None] = {}
    for token in tokens:
        words = token.split() if isinstance(token, str) else []
        if not 2 <= len(words) <= MAX_MERGED_LENGTH or not known.issuperset(words):
            raise InputError(
                f"the merged token {token!r} is not 2 to {MAX_MERGED_LENGTH} instructions "
                "of this tokenizer"
            )
        merged[" ".join(words)] = None
    return tuple(merged)
