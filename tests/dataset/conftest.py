import pytest


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def small_chunks(monkeypatch):
    """Many tasks from few inputs."""
    monkeypatch.setattr("isalhg_ml.sources.chunk_sizes.CHUNK_RECORDS", 20)


@pytest.fixture
def load_dataset(tmp_path, monkeypatch):
    import datasets

    # Otherwise `datasets` reports each load to a server.
    monkeypatch.setattr(datasets.config, "HF_UPDATE_DOWNLOAD_COUNTS", False)
    cache = str(tmp_path / "cache")
    return lambda folder, **options: datasets.load_dataset(str(folder), cache_dir=cache, **options)
