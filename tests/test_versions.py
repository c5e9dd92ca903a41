"""A later release, with a newer format and more options, opens and writes format 1 as before."""

import json
import shutil
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

import pytest

import isalhg_ml as ih
from isalhg_ml import versions
from isalhg_ml.dataset import read_manifest, read_split, verify
from isalhg_ml.dataset.options import BuildOptions
from isalhg_ml.language.codec import SCHEMES
from isalhg_ml.options import option

DATASET = Path(__file__).parent / "dataset" / "format1"
MODEL = Path(__file__).parent / "modeling" / "format1"


@dataclass(frozen=True)
class LaterOptions(BuildOptions):
    extra: bool = option(False, "an option of a later release", since_format=3)


@pytest.fixture
def later_release(monkeypatch):
    monkeypatch.setattr(versions, "NEWEST_FORMAT", 3)
    monkeypatch.setattr(verify, "BuildOptions", LaterOptions)


def with_version(folder, version):
    shutil.copytree(DATASET, folder)
    manifest = json.loads((folder / "manifest.json").read_text()) | {"format_version": version}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    return folder


def test_it_opens_a_stored_dataset_and_tokenizer(later_release):
    found = ih.verify_dataset(DATASET, workers=1)
    assert len(read_split(DATASET, "train")) == found["train"]["rows"]
    assert len(list(ih.read(DATASET))) == sum(split["classes"] for split in found.values())
    assert len(ih.Tokenizer.from_pretrained(DATASET).merged_tokens) == 6


def test_it_resumes_a_stored_model(later_release, tmp_path):
    pytest.importorskip("transformers")
    from isalhg_ml.modeling import train

    folder = shutil.copytree(MODEL, tmp_path / "model")
    assert train(DATASET, folder, resume=True, steps=31)[-1]["step"] == 31


def test_it_writes_the_oldest_format_that_holds_the_content(later_release, tmp_path):
    assert ih.build_dataset("design:fano", tmp_path, splits=(1, 0, 0))["format_version"] == 1
    config = json.loads((tmp_path / "tokenizer_config.json").read_text())
    assert config["isalhg_format_version"] == 1
    unused, used = LaterOptions(), LaterOptions(extra=True)
    assert (unused.format_version, used.format_version) == (1, 3)
    assert list(unused.to_manifest()) == list(read_manifest(DATASET)["options"])
    assert LaterOptions.from_manifest(used.to_manifest(), 3) == used


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_reader_of_format_1_refuses_just_what_is_new(tmp_path, monkeypatch, scheme, published):
    spec = "er:n=7,c=1.5,count=60"
    ih.build_dataset({"train": spec} if published else spec, tmp_path, scheme=scheme, augment=1)
    assert ih.verify_dataset(tmp_path, workers=1)["train"]["rows"] > 30
    assert ih.Tokenizer.from_pretrained(tmp_path).scheme == scheme
    monkeypatch.setattr(versions, "NEWEST_FORMAT", 1)
    for read, is_new in (
        (read_manifest, published or scheme == "grow"),
        (ih.Tokenizer.from_pretrained, scheme == "grow"),
    ):
        with pytest.raises(ih.InputError, match=r"version 2.*upgrade") if is_new else nullcontext():
            read(tmp_path)


@pytest.mark.parametrize(
    "read",
    [
        read_manifest,
        ih.verify_dataset,
        ih.read,
        lambda folder: read_split(folder, "train"),
        lambda folder: list(ih.read(next(folder.glob("data/train-*")))),
    ],
    ids=["manifest", "verify", "folder", "split", "one shard"],
)
def test_every_reader_refuses_a_newer_format(read, tmp_path):
    with pytest.raises(ih.InputError, match=r"format version 99.*upgrade"):
        read(with_version(tmp_path / "data", 99))


@pytest.mark.parametrize("version", [0, -1, True, "1", 1.5, None])
def test_what_is_no_version_is_damage_that_loses_no_rows(version, tmp_path):
    folder = with_version(tmp_path / "data", version)
    for read, error in (read_manifest, ih.ValidationError), (ih.read, ih.InputError):
        with pytest.raises(error, match=r"manifest\.json is damaged"):
            read(folder)
    assert set(ih.read(folder / "data")) == set(ih.read(DATASET))
