"""Strings from a `StateLlama`, with a referee's word on each token."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from transformers import Cache

from isalhg_ml import _tracker
from isalhg_ml.language.instructions import (
    EDGE_LABEL,
    NODE_LABEL,
    OPERATIONS,
    ROLES,
    parse,
    roles_in,
)
from isalhg_ml.modeling.request import Request
from isalhg_ml.modeling.rules import Call, Referee, Rules
from isalhg_ml.tokenizer import Tokenizer

BATCH_ROWS = 100
_LABEL_CALLS = {NODE_LABEL: Call("label_node"), EDGE_LABEL: Call("label_edge")}
_OPERATION_OF_CALL = {"label_node": NODE_LABEL, "label_edge": EDGE_LABEL, "give_roles": ROLES}


class RefereedString:
    """One sample's text, with the machine and the referee that follow it."""

    def __init__(self, referee: Referee, prompt: str) -> None:
        self._referee, self._cursor = referee, _tracker.Cursor()
        self._pieces: list[str] = []
        self._write(prompt)

    @property
    def text(self) -> str:
        return " ".join(filter(None, self._pieces))

    def append(self, piece: str) -> bool:
        """Takes all the instructions of a token, or none."""
        calls = _calls_of(piece)
        if calls:
            edges = iter(self._cursor.try_out(piece))
            if not self._referee.take(call or Call("add_edge", next(edges)) for call in calls):
                return False
        self._write(piece)
        return True

    def end(self) -> bool:
        return self._referee.end()

    def complete(self) -> None:
        for name, arguments in self._referee.completion():
            if name == "add_edge":
                self._write_edge(*arguments)
            elif name == "start_component":
                self._write(OPERATIONS["component"].word())
            elif name != "end":
                self._write(_OPERATION_OF_CALL[name].label_word(*arguments))

    def _write_edge(self, placed: tuple[int, ...], new_nodes: int) -> None:
        for pointer, node in enumerate(placed, 1):
            moves = self._cursor.moves_to(pointer, node)
            word = OPERATIONS["advance" if moves > 0 else "retreat"].word(pointer)
            self._write(" ".join([word] * abs(moves)))
        self._write(OPERATIONS["grow"].word(len(placed), new_nodes))

    def _write(self, text: str) -> None:
        self._cursor.run(text)
        self._pieces.append(text)


@lru_cache(maxsize=2**16)
def _calls_of(piece: str) -> tuple[Call | None, ...]:
    """None stands for an edge, whose members depend on the pointers."""
    calls: list[Call | None] = []
    for operation, word in parse(piece):
        if operation.pointer_effect == "join":
            calls.append(None)
        elif operation.pointer_effect == "reset":
            calls.append(Call("start_component"))
        elif operation == ROLES:
            calls.append(Call("give_roles", roles_in([word])))
        elif operation in _LABEL_CALLS:
            calls.append(_LABEL_CALLS[operation]._replace(arguments=operation.labels_in([word])))
    return tuple(calls)


def refereed_strings(
    network: Any,
    tokenizer: Tokenizer,
    start: list[int],
    max_length: int,
    rules: Rules,
    request: Request,
    show_finished: Callable[[int], object],
) -> list[tuple[str, bool]]:
    """Each string, with whether it reached the length limit and was completed by the referee."""
    prompt = tokenizer.decode(start)
    new_referee = partial(
        Referee,
        rules,
        tokenizer.node_labels,
        tokenizer.edge_labels,
        tokenizer.max_arity,
        request.edge_test,
        tokenizer.to_hypergraph(start) if prompt else None,
        tokenizer.roles,
    )
    noise = np.random.default_rng(request.seed)
    finished: dict[int, tuple[str, bool]] = {}
    for first in range(0, request.count, BATCH_ROWS):
        places = range(first, min(first + BATCH_ROWS, request.count))
        going = {place: RefereedString(new_referee(), prompt) for place in places}
        batch = _Batch(network, start, len(going))
        while going and batch.length < max_length:
            scores = batch.scores() / request.temperature
            scores += noise.gumbel(size=scores.shape)
            next_ids = {}
            for row, (place, string) in enumerate(list(going.items())):
                chosen = _first_accepted(scores[row], string, tokenizer)
                if chosen == tokenizer.eos_id:
                    finished[place] = going.pop(place).text, False
                else:
                    next_ids[row] = chosen
            batch.extend(next_ids)
            show_finished(len(finished))
        for place, string in going.items():
            string.complete()
            finished[place] = string.text, True
    return [finished[place] for place in range(request.count)]


def _first_accepted(
    scores: NDArray[np.float64], string: RefereedString, tokenizer: Tokenizer
) -> int:
    """With Gumbel noise on the scores, this is a draw among the accepted ids. `W` is always one."""

    def takes(token: int) -> bool:
        piece = tokenizer.pieces[token]
        return string.append(piece) if piece else token == tokenizer.eos_id and string.end()

    best = int(scores.argmax())
    return best if takes(best) else next(filter(takes, np.argsort(-scores).tolist()))


class _Batch:
    """Rows of ids and the network's cache of them. Rows that end leave both."""

    def __init__(self, network: Any, start: list[int], rows: int) -> None:
        self._network = network
        self._ids = torch.tensor([start] * rows, device=network.device)
        # By keyword, whose name depends on the version of transformers.
        self._caches: dict[str, Any] = {}

    @property
    def length(self) -> int:
        return self._ids.shape[1]

    @torch.inference_mode()
    def scores(self) -> NDArray[np.float64]:
        unseen = self._ids[:, -1:] if self._caches else self._ids
        outputs = self._network(
            unseen, all_ids=self._ids, use_cache=True, logits_to_keep=1, **self._caches
        )
        self._caches = {name: value for name, value in outputs.items() if isinstance(value, Cache)}
        return np.asarray(outputs.logits[:, -1].float().cpu().numpy(), dtype=np.float64)

    @torch.inference_mode()
    def extend(self, id_of_row: dict[int, int]) -> None:
        """Keeps only these rows."""
        if len(id_of_row) < len(self._ids):
            rows = self._ids.new_tensor(list(id_of_row))
            self._ids = self._ids[rows]
            for cache in self._caches.values():
                cache.reorder_cache(rows)
        column = self._ids.new_tensor(list(id_of_row.values()))
        self._ids = torch.cat([self._ids, column[:, None]], 1)
