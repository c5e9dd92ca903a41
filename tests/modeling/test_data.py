"""The collator and fresh strings, in a plain loop and under transformers.Trainer."""

import copy
import pickle

import pytest
from oracle import certificate

import isalhg_ml as ih

torch = pytest.importorskip("torch")
transformers = pytest.importorskip("transformers")

import datasets  # noqa: E402
from modeling.llamas import quiet_arguments  # noqa: E402

from isalhg_ml.modeling import Collator, RandomStrings, StateLlama, Tracker  # noqa: E402
from isalhg_ml.modeling.batches import Batches, by_length  # noqa: E402
from isalhg_ml.modeling.loop import Loop  # noqa: E402
from isalhg_ml.modeling.options import TrainOptions  # noqa: E402

TOKENIZER = ih.Tokenizer(3, scheme="sweep")
HYPERGRAPH = next(ih.generate("sbm:n=32,blocks=2,r=3,p=0.05,q=0.001"))


def copies(count):
    text = ih.encode(HYPERGRAPH)
    row = {"text": text, "input_ids": TOKENIZER.encode(text), "is_canonical": True, "count": 1}
    return datasets.Dataset.from_list([row] * count)


def test_the_collator_pads_masks_and_cuts():
    rows = [{"input_ids": [1, 9, 9, 9, 2], "text": "ignored"}, torch.tensor([1, 2])]
    batch = Collator(max_length=4)(rows)
    assert {name: tensor.tolist() for name, tensor in batch.items()} == {
        "input_ids": [[1, 9, 9, 9], [1, 2, 0, 0]],
        "attention_mask": [[1, 1, 1, 1], [1, 1, 0, 0]],
        "labels": [[1, 9, 9, 9], [1, 2, -100, -100]],
    }


@pytest.mark.parametrize(
    ("row", "labels"),
    [
        ({"input_ids": [1, 9, 2, 2], "attention_mask": [1, 1, 1, 0]}, [1, 9, 2]),
        ({"input_ids": [2, 1, 9, 2], "attention_mask": [0, 1, 1, 1]}, [1, 9, 2]),
        ({"input_ids": [1, 9, 2, 0]}, [1, 9, 2]),
        ({"input_ids": [0, 1, 9, 2], "labels": [0, -100, -100, 2]}, [-100, -100, 2]),
        ({"input_ids": [1, 9, 2], "labels": torch.tensor([-100, 9, 2])}, [-100, 9, 2]),
        ({"input_ids": [1, 9, 2], "labels": 5, "attention_mask": None}, [1, 9, 2]),
    ],
)
def test_the_collator_keeps_a_rows_own_mask_and_labels(row, labels):
    batch = Collator()([row, [1, 9, 9, 9, 2]])
    assert {name: tensor[0].tolist() for name, tensor in batch.items()} == {
        "input_ids": [1, 9, 2, 0, 0],
        "attention_mask": [1, 1, 1, 0, 0],
        "labels": [*labels, -100, -100],
    }


def test_the_collator_refuses_labels_of_another_length():
    with pytest.raises(ih.InputError, match="row 1 has 3 input_ids but 2 values of labels"):
        Collator()([[1, 2], {"input_ids": [1, 9, 2], "labels": [9, 2]}])


def test_the_collator_adds_states():
    batch = Collator(tracker=Tracker(TOKENIZER))([TOKENIZER.encode(t) for t in ("V1,2 V1,1", "")])
    assert batch["num_nodes"].tolist() == [[1, 3, 4, 4], [1, 1, 1, 1]]


@pytest.mark.parametrize("rows", [[], [{"text": "V1,1"}], ["V1,1"]])
def test_the_collator_refuses_rows_without_ids(rows):
    with pytest.raises(ih.InputError):
        Collator()(rows)


def test_a_fresh_row_is_the_same_hypergraph_in_every_column():
    row = copies(1).with_transform(RandomStrings(TOKENIZER))[0]
    assert row["text"] == TOKENIZER.decode(row["input_ids"]) != ih.encode(HYPERGRAPH)
    assert (row["is_canonical"], row["count"]) == (False, 1)
    assert certificate(ih.decode(row["text"])) == certificate(HYPERGRAPH)


@pytest.mark.filterwarnings("ignore:.*(fork|worker processes)")
@pytest.mark.parametrize(("workers", "persistent"), [(0, False), (2, False), (2, True)])
def test_strings_differ_across_epochs_and_workers_and_repeat_with_the_seed(workers, persistent):
    def two_epochs(seed):
        loader = torch.utils.data.DataLoader(
            copy.deepcopy(copies(8).with_transform(RandomStrings(TOKENIZER, seed=seed))),
            batch_size=2,
            collate_fn=Collator(),
            num_workers=workers,
            persistent_workers=persistent,
        )
        return [TOKENIZER.decode(ids) for _ in "12" for b in loader for ids in b["input_ids"]]

    strings = two_epochs(1)
    assert len(set(strings + two_epochs(2))) == 32
    assert two_epochs(1) == strings


def test_fresh_rows_get_masks_and_labels_that_fit_them():
    tokenizer = ih.Tokenizer(3, control_tokens=["<size=1>"])
    ids = tokenizer.encode("<size=1> " + ih.encode(HYPERGRAPH))
    batch = {
        "input_ids": [[2, 2, *ids], ids],
        "attention_mask": [[0, 0] + [1] * len(ids), [1] * len(ids)],
        "labels": [[-100] * 4 + ids[2:], 7],
    }
    fresh = RandomStrings(tokenizer)(batch)
    first = fresh["input_ids"][0]
    assert first != ids and ih.is_isomorphic(tokenizer.to_hypergraph(first), HYPERGRAPH)
    assert fresh["attention_mask"] == [[1] * len(row) for row in fresh["input_ids"]]
    assert fresh["labels"] == [[-100, -100, *first[2:]], 7]
    with pytest.raises(ih.InputError, match="labels of row 0"):
        RandomStrings(tokenizer)({"input_ids": [ids], "labels": [[-100] * 4 + ids[4:]]})


@pytest.mark.filterwarnings("ignore:.*fork")
def test_strings_differ_across_the_processes_of_map_and_repeat_with_the_seed():
    def mapped():
        return list(copies(8).map(RandomStrings(TOKENIZER), batched=True, num_proc=2)["text"])

    strings = mapped()
    assert len(set(strings)) == 8 and mapped() == strings


def test_strings_differ_across_ranks(monkeypatch):
    strings = set()
    for rank in "012":
        monkeypatch.setenv("RANK", rank)
        strings.add(copies(1).with_transform(RandomStrings(TOKENIZER))[0]["text"])
    assert len(strings) == 3


def test_a_pickled_transform_goes_on_where_it_was():
    transform, rows = RandomStrings(TOKENIZER), copies(1)[:]
    transform(rows)
    assert pickle.loads(pickle.dumps(transform))(rows) == transform(rows)


@pytest.mark.filterwarnings("ignore:.*(fork|worker processes)")
@pytest.mark.parametrize(("workers", "stop"), [(0, 3), (0, 4), (1, 4)])
def test_a_resumed_trainer_sees_no_string_again(workers, stop, tmp_path):
    seen = []
    for steps, resume in (stop, False), (2 * stop, True):
        model = StateLlama.for_tokenizer(TOKENIZER, width=16, layers=1, pointers=0)
        model.model.embed_tokens.register_forward_pre_hook(
            lambda _, args: seen.extend(TOKENIZER.decode_batch(args[0]))
        )
        arguments = quiet_arguments(
            transformers.TrainingArguments,
            tmp_path,
            max_steps=steps,
            per_device_train_batch_size=1,
            save_strategy="steps",
            save_steps=stop,
            dataloader_num_workers=workers,
        )
        rows = copies(3).with_transform(RandomStrings(TOKENIZER))
        trainer = transformers.Trainer(model, arguments, Collator(), rows)
        trainer.train(resume_from_checkpoint=resume)
    assert len(set(seen)) == len(seen) == 2 * stop


def test_trainer_sees_fresh_strings_and_learns(tmp_path):
    pytest.importorskip("accelerate")
    seen = []

    def collate(rows):
        seen.extend(tuple(row["input_ids"]) for row in rows)
        assert all(list(row) == ["input_ids"] for row in rows)
        return Collator()(rows)

    torch.manual_seed(0)
    trainer = transformers.Trainer(
        StateLlama.for_tokenizer(TOKENIZER, width=16, layers=1),
        quiet_arguments(
            transformers.TrainingArguments,
            tmp_path,
            num_train_epochs=4,
            per_device_train_batch_size=2,
            learning_rate=0.02,
        ),
        train_dataset=copies(4).with_transform(RandomStrings(TOKENIZER)),
        eval_dataset=[{"input_ids": TOKENIZER.encode(ih.encode(HYPERGRAPH, scheme="sweep"))}],
        data_collator=collate,
    )
    before = trainer.evaluate()["eval_loss"]
    seen.clear()
    trainer.train()
    assert len(set(seen)) == len(seen) >= 16
    assert trainer.evaluate()["eval_loss"] < before - 0.2


def test_batches_keep_their_budget_and_read_each_example_equally_often():
    batches = Batches(lambda indices, _: [[i] * (i + 1) for i in indices], 64, 50, seed=0)
    seen = []
    while len(seen) < 1024:
        rows = next(batches)
        assert len(rows) == 1 or sum(map(len, rows)) <= 50
        seen += [row[0] for row in rows]
    assert sorted(seen) == sorted(list(range(64)) * 16)


def test_batches_mix_lengths():
    batches = Batches(lambda indices, _: [[1] * (i + 2) for i in indices], 64, 1000, seed=0)
    for _ in range(10):
        lengths = list(map(len, next(batches)))
        assert min(lengths) < 20 and max(lengths) > 45


def test_a_step_in_groups_has_the_loss_and_gradient_of_one_padded_batch(monkeypatch):
    tokenizer = ih.Tokenizer(max_arity=3)
    rows = [tokenizer.encode("V1,2 P1 " * length) for length in (30, 1, 9, 2, 7)]
    assert len(by_length(rows)) == 3
    model = StateLlama.for_tokenizer(tokenizer, width=16, layers=1)
    loss = model(**Collator()(rows)).loss
    expected = torch.autograd.grad(loss, list(model.parameters()))
    tokens = sum(len(row) - 1 for row in rows)
    loop = Loop(model, iter([rows]), TrainOptions(batch_tokens=tokens))
    assert loop.mean_loss([rows]) == pytest.approx(loss.item(), rel=1e-5)
    found = []
    monkeypatch.setattr(
        torch.nn.utils, "clip_grad_norm_", lambda ps, _: found.extend(p.grad.clone() for p in ps)
    )
    assert loop.step() == pytest.approx(loss.item(), rel=1e-5)
    torch.testing.assert_close(found, list(expected))
