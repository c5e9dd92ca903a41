import pytest

import isalhg_ml as ih


@pytest.fixture(scope="session")
def dataset(tmp_path_factory):
    folder = tmp_path_factory.mktemp("modeling") / "trees"
    ih.build_dataset(
        "hypertree:n=12,p=0.4,r=4,count=120",
        folder,
        scheme="sweep",
        merges=16,
        splits=(0.7, 0.15, 0.15),
        workers=1,
    )
    return folder


@pytest.fixture(scope="session")
def trained(dataset, tmp_path_factory):
    """The folder of a briefly trained model, and its history."""
    pytest.importorskip("transformers")
    from isalhg_ml.modeling import train

    folder = tmp_path_factory.mktemp("modeling") / "model"
    return folder, train(dataset, folder, steps=60, width=32, layers=1, batch_tokens=256)


@pytest.fixture
def model():
    pytest.importorskip("transformers")
    from modeling.llamas import sensitive_llama

    return sensitive_llama()
