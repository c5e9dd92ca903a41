"""One check on integers, one list of each kind of option, and a docstring for each public name."""

import inspect
import re
from typing import get_args, get_type_hints

import numpy as np
import pytest
from released.surface import public_objects

import isalhg_ml as ih
from isalhg_ml.dataset.options import BuildOptions
from isalhg_ml.formats import FORMATS, WRITE_FORMATS, ReadOptions
from isalhg_ml.formats.detect import READERS
from isalhg_ml.formats.rendering import WriteFormat
from isalhg_ml.metrics.validity import FAMILIES, FamilyName
from isalhg_ml.modeling import Constraints, Tracker
from isalhg_ml.modeling.options import TrainKeywords, TrainOptions
from isalhg_ml.options import declared_options
from isalhg_ml.sources.options import SourceKeywords, SourceOptions

CALLS = {
    "seed": lambda n: ih.encode([[0, 1]], seed=n),
    "workers": lambda n: ih.decode_batch([""], workers=n),
    "num_nodes": lambda n: ih.Hypergraph([], num_nodes=n),
    "max_arity": lambda n: ih.Tokenizer(n),
    "augment": lambda n: BuildOptions(augment=n).to_manifest(),
    "steps": lambda n: TrainOptions(steps=n),
    "radius": lambda n: Tracker(ih.Tokenizer(), radius=n).states([[1]])["ring"].shape,
    "max_length": lambda n: Constraints(ih.Tokenizer(), max_length=n).allowed([[1]]).tolist(),
}


@pytest.mark.parametrize("name", CALLS)
def test_integers_are_checked_alike(name):
    call = CALLS[name]
    for bad in -1, 1.0, "1", [1]:
        with pytest.raises(ih.InputError, match=f"{name} must be a whole number from"):
            call(bad)
    assert repr(call(np.int8(1))) == repr(call(1))
    with pytest.warns(ih.IsalHGWarning, match=f"{name} .*not a boolean; True counts as 1"):
        assert repr(call(True)) == repr(call(1))


def test_a_boolean_bound_is_refused():
    with pytest.raises(ih.InputError, match="max_nodes must be a whole number from 1, not True"):
        ih.sample_network([[0, 1]], max_nodes=True)


@pytest.mark.parametrize(
    ("function", "options"), [(ih.build_dataset, BuildOptions), (ih.read, ReadOptions)]
)
def test_each_option_is_a_keyword_with_its_default(function, options):
    parameters = inspect.signature(function).parameters
    for name, declared in declared_options(options).items():
        assert parameters[name].default == declared.default


def test_the_types_of_keywords_and_choices_match_their_tables():
    sources = get_type_hints(ReadOptions) | get_type_hints(SourceOptions)
    assert get_type_hints(SourceKeywords) | {"read": ReadOptions} == sources
    assert get_type_hints(TrainKeywords) == get_type_hints(TrainOptions)
    assert {*READERS, "dataset"} == set(FORMATS)
    assert (get_args(WriteFormat), get_args(FamilyName)) == (WRITE_FORMATS, tuple(FAMILIES))


def test_public_functions_describe_their_parameters_and_result_with_an_example():
    pytest.importorskip("transformers")
    # Their class shows them in use.
    without_example = ("__call__", "forward", "prepare_inputs_for_generation")
    faults, public = [], dict(public_objects())
    for path, value in public.items():
        if isinstance(value, property) and not value.__doc__:
            faults.append(f"{path} has no docstring")
        if not inspect.isroutine(value) or not hasattr(value, "__code__") or ".Chunk." in path:
            continue
        owner, _, name = path.rpartition(".")
        if name == "__init__" and owner.endswith("ReadOptions"):
            continue  # It refers to `read`.
        described = public[owner] if name == "__init__" else value
        signature = inspect.signature(value)
        wanted = [rf"\b{parameter}: " for parameter in signature.parameters if parameter != "self"]
        wanted += ["Returns:"] * (signature.return_annotation not in ("None", None))
        wanted += [">>> "] * (name not in without_example)
        text = described.__doc__ or ""
        faults += [f"{path} lacks {part}" for part in wanted if not re.search(part, text)]
    assert faults == []
