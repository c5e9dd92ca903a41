"""The table that the core exports says what the parser and the machine do."""

import pytest

import isalhg_ml as ih
from isalhg_ml.language.instructions import OPERATIONS, Vocabulary, arity_of, machine_state, parse


def words_of(operation, numbers):
    if operation.operands == "labels":
        return [operation.label_word((0, i)) for i in numbers]
    return {
        "none": [operation.word()],
        "number": [operation.word(i) for i in numbers],
        "two numbers": [operation.word(i, j) for i in numbers for j in numbers],
        "label": [operation.label_word(i) for i in numbers],
    }[operation.operands]


@pytest.mark.parametrize("operation", OPERATIONS.values(), ids=OPERATIONS)
def test_each_row_parses_and_has_its_effect_on_the_pointers(operation):
    [word] = words_of(operation, [2])
    assert parse(word) == [(operation, word)]
    before = "V1,4 P2 P2"  # A ring of 0 to 4, with pointer 2 on node 2.
    wanted = {"back": [0, 1], "forward": [0, 3], "reset": [5, 5]}
    assert machine_state(f"{before} {word}")[1] == wanted.get(operation.pointer_effect, [0, 2])
    new_edges = ih.decode(f"{before} {word}").edges[1:]
    assert [edge[:2] for edge in new_edges] == [(0, 2)] * (operation.pointer_effect == "join")


def test_no_two_instructions_share_an_id():
    numbers = [*range(1, 20), 255, 256, 257, 32_768, 50_000]
    words = [word for operation in OPERATIONS.values() for word in words_of(operation, numbers)]
    ids, _ = Vocabulary(["", *words], 0).encode_batch([" ".join(words)], 1)
    assert ids.tolist() == list(range(1, len(words) + 1))


def test_the_arity_of_a_string():
    assert [arity_of(text) for text in ("", ". W n=9", "P4 C3", "V2,3 N4")] == [1, 1, 4, 5]
